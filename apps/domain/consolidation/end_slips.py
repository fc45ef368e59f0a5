"""Slips at the two ends of an oedometer test, where a wrong reading still moves the specimen the way of its load."""

import math
from collections.abc import Sequence
from itertools import pairwise

from ..calculation.sheet import Sheet
from ..calculation.slips import best_slip
from ..measures.messages import say, with_unit
from ..mechanics.consolidation_curve import fall
from .gauge import ReadStage
from .readings import OedometerReadings

_RESET = 'If the gauge was set back before each load, tick "Gauge is reset at each stage".'
_LEAP = 4  # one stage moves so many times as far as its neighbours
_LEAST_LEAP = 0.025  # of the specimen's height; bedding is less
_NEXT_LOAD = 1.5  # times the first; a smaller step says nothing of how soft the soil is
_LONE_REBOUND = 1.5  # times the steepest loading, where there is no other unloading to go by
_UNLOADED_KPA = 1  # stands for no stress on a log scale


def check_start(test: OedometerReadings, stages: Sequence[ReadStage], sheet: Sheet) -> None:
    """A wrong or missing initial reading goes whole into the first stage, and shifts every void ratio after it."""
    if len(stages) < 2 or stages[0].start_kpa != 0 or stages[0].typed.flooded:
        return
    first, second = stages[:2]
    moved, next_moved = first.settlement_mm, second.settlement_mm
    if moved is None or next_moved is None or second.stress_kpa < _NEXT_LOAD * first.stress_kpa:
        return
    if moved > _LEAST_LEAP * (test.height_mm or 0) and moved > _LEAP * abs(next_moved):
        facts = say("The specimen sank by ", with_unit(moved, "_mm", places=3), " under its first load, but moved ")
        facts = say(facts, with_unit(abs(next_moved), "_mm", places=3), " under the next. ")
        advice = "Check the initial reading: every void ratio rests on it."
        if test.initial_reading_mm is None:
            advice = "If the gauge did not start at 0, give the initial reading."
        sheet.warn("unusual", say(facts, advice), "initial_reading_mm")


def _steepest_rebound(stresses: Sequence[float], heights: Sequence[float], least_mm: float) -> int | None:
    """Return the place of an unloading far steeper than the others, and steeper than the loading before the top."""
    points = [(max(stress, _UNLOADED_KPA), height) for stress, height in zip(stresses, heights, strict=True)]
    chords = list(enumerate(pairwise(points), 1))
    loading = [fall(start, end) for _, (start, end) in chords if end[0] > _NEXT_LOAD * start[0]]
    rebounds = {place: fall(end, start) for place, (start, end) in chords if start[0] > _NEXT_LOAD * end[0]}
    if len(loading) < 2 or not rebounds:
        return None
    place = max(rebounds, key=rebounds.__getitem__)
    others = [slope for other, slope in rebounds.items() if other != place]
    most = max(*loading[:-1], _LEAP * max(others)) if others else _LONE_REBOUND * max(loading)
    return place if rebounds[place] > most and heights[place] - heights[place - 1] > least_mm else None


def check_rebound(test: OedometerReadings, stages: Sequence[ReadStage], sheet: Sheet) -> bool:
    """Query an unloading that gives back too much, and return whether there is one. A flooded clay may do that."""
    stresses, heights = [each.stress_kpa for each in stages], [each.height_mm for each in stages]
    least_mm = _LEAST_LEAP * (test.height_mm or 0)
    place = _steepest_rebound(stresses, heights, least_mm)
    if place is None or any(each.typed.flooded for each in stages[place - 1 : place + 1]):
        return False

    def miss(path: str, meant: float) -> float:
        tried = [each.height_if(path, meant) for each in stages]
        near = range(max(place - 1, 1), min(place + 2, len(stages)))
        follows_load = all((tried[at] - tried[at - 1]) * (stresses[at] - stresses[at - 1]) <= 0 for at in near)
        return 0 if follows_load and _steepest_rebound(stresses, tried, least_mm) is None else math.inf

    before, stage = stages[place - 1 : place + 1]
    slip = best_slip({each.cell: each.reading_mm for each in (before, stage) if each.rows is None}, miss, 0)
    facts = say("The specimen rose by ", with_unit(stage.height_mm - before.height_mm, "_mm", places=3))
    facts = say(facts, " from ", with_unit(before.stress_kpa, "_kpa"), " to ", with_unit(stage.stress_kpa, "_kpa"))
    advice = "Check both readings." if test.dial_restarts else f"Check both readings. {_RESET}"
    facts = say(facts, ", which is steeper than it was compressed, and may put Cc and Cr out. ")
    sheet.warn("off_line", say(facts, slip.message if slip else advice), slip.path if slip else stage.cell)
    return True
