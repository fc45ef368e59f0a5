"""Slips that show when the stages are put side by side: in the gauge's direction, the stresses and the deflections."""

import math
from collections.abc import Sequence
from itertools import pairwise

from ..calculation.sheet import Sheet
from ..calculation.slips import Slip, best_slip
from ..measures.messages import Message, kpa, say, with_unit
from ..mechanics.consolidation_curve import Point, envelope_rows, fall
from .end_slips import check_rebound, check_start
from .gauge import GAUGE, TIME, ReadStage
from .readings import OedometerReadings

_NOISE_MM = 0.02
_GROSS_MM = 0.1  # creep or a sticking gauge moves a specimen the wrong way by less than this
_USUAL_RATIO, _ODD_RATIO = 2.6, 8  # of one stress to the one before
_STEP_SHARE, _STEP_MM = 0.6, 0.3  # a chord this much flatter than both beside it, and by so much a log cycle
_SAME_DEFLECTION_MM = 0.002


def check_stages(test: OedometerReadings, stages: Sequence[ReadStage], solids_mm: float | None, sheet: Sheet) -> bool:
    """Query what is doubtful. Return False if the curve is too wrong for anything to be read from it."""
    if not stages:
        return True
    _check_deflections(stages, sheet)
    if _runs_backwards(test, stages, sheet) or _restarts(test, stages, sheet):
        return False
    _check_increments(stages, sheet)
    if not _check_directions(stages, solids_mm or 0, sheet):
        return False
    check_start(test, stages, sheet)
    if not check_rebound(test, stages, sheet):
        _check_smoothness(stages, sheet)
    return True


def _mm(value: float) -> Message:
    return with_unit(value, "_mm", places=3)


def _runs_backwards(test: OedometerReadings, stages: Sequence[ReadStage], sheet: Sheet) -> bool:
    highest = max(reversed(stages), key=lambda stage: stage.stress_kpa)
    rise = highest.height_mm - (test.height_mm or 0)
    if round(rise, 9) <= 0 or not highest.stress_kpa or any(stage.typed.flooded for stage in stages):
        return False
    facts = say("The specimen stands ", _mm(rise), " taller under ", kpa(highest.stress_kpa), " than at the start.")
    advice = 'If compression lowers the reading, tick "Gauge falls".'
    if test.dial_falls:
        advice = 'If compression raises the reading, untick "Gauge falls".'
    sheet.warn("inconsistent", say(facts, f" {advice} Otherwise check the initial reading."), highest.cell)
    return True


def _restarts(test: OedometerReadings, stages: Sequence[ReadStage], sheet: Sheet) -> bool:
    """Look for a loading stage whose readings leap back towards the initial one, and then show compression."""
    initial = test.initial_reading_mm or 0
    for before, stage in pairwise(stages):
        rows = stage.rows
        if test.dial_restarts or rows is None or len(rows) < 3 or stage.stress_kpa <= before.stress_kpa:
            continue
        first = min(int(rows[TIME].searchsorted(0, side="right")), len(rows) - 2)
        reached = stage.sense * (before.reading_mm - initial)
        begun, next_one = (stage.sense * (rows[GAUGE][first : first + 2] - initial)).tolist()
        is_compressing = stage.sense * (stage.reading_mm - initial) > begun
        if is_compressing and reached > _GROSS_MM and max(begun, next_one) < reached * 0.75:
            facts = say("The readings begin at ", _mm(rows[GAUGE][first]), f", but {before.name.lower()} ended at ")
            advice = '. If the gauge is set back before each load, tick "Gauge is reset at each stage".'
            rows.warn(sheet, "inconsistent", first, GAUGE, say(facts, _mm(before.reading_mm), advice))
            return True
    return False


def _check_increments(stages: Sequence[ReadStage], sheet: Sheet) -> None:
    """Query the first load that leaps out of a sequence of doublings."""
    highest = 0.0
    for first, second, stage in zip(stages, stages[1:], stages[2:], strict=False):
        highest = max(highest, first.stress_kpa, second.stress_kpa)
        was_doubling = first.stress_kpa < second.stress_kpa <= _USUAL_RATIO * first.stress_kpa
        if was_doubling and stage.stress_kpa >= _ODD_RATIO * highest:
            facts = say(kpa(stage.stress_kpa), " follows ", kpa(first.stress_kpa), " and ", kpa(second.stress_kpa))
            sheet.warn("unusual", say(facts, ". Is the decimal point misplaced?"), stage.at("stress_kpa"))
            return


def _wrong_way_mm(start: tuple[float, float], end: tuple[float, float]) -> float:
    """Return how far a specimen rose under more load or sank under less, between two pairs of stress and height."""
    if start[0] == end[0]:
        return 0
    return end[1] - start[1] if end[0] > start[0] else start[1] - end[1]


def _check_directions(stages: Sequence[ReadStage], least_mm: float, sheet: Sheet) -> bool:
    """Query the stage that moves most against its load. A clay may swell under its first loads, and that is no slip."""
    wrong, has_compressed = {}, False
    for place, (before, stage) in enumerate(pairwise(stages), 1):
        has_compressed = not before.typed.flooded and (has_compressed or (before.settlement_mm or 0) > _NOISE_MM)
        if has_compressed and not stage.typed.flooded:
            wrong[place] = _wrong_way_mm((before.stress_kpa, before.height_mm), (stage.stress_kpa, stage.height_mm))
    place = max(wrong, key=wrong.__getitem__, default=0)
    if not place or wrong[place] <= _NOISE_MM:
        return True
    before, stage, is_gross = stages[place - 1], stages[place], wrong[place] > _GROSS_MM
    moved = "rose" if stage.height_mm > before.height_mm else "sank"
    facts = say(f"The specimen {moved} by ", _mm(wrong[place]), " as the stress went from ", kpa(before.stress_kpa))
    facts = say(facts, " to ", kpa(stage.stress_kpa), ". ")
    if is_gross and (slip := _slip_near(stages, place, least_mm)):
        sheet.warn("inconsistent", say(facts, slip.message), slip.path)
    elif not sheet.has_doubted(stage.cell):
        advice = "Check both readings, both stresses and the order of the stages."
        if is_gross and moved == "rose":
            advice += " If the gauge was reset here, correct this reading and the later ones by what it lost."
        sheet.warn("inconsistent", say(facts, advice), stage.cell if moved == "rose" else stage.at("stress_kpa"))
    return not is_gross


def _slip_near(stages: Sequence[ReadStage], place: int, least_mm: float) -> Slip | None:
    """Return the slip in this stage or the one before that leaves every stage near them moving with its load."""
    near = stages[max(place - 2, 0) : place + 2]
    cells = {}
    for stage in stages[place - 1 : place + 1]:
        cells[stage.at("stress_kpa")] = stage.stress_kpa
        if stage.rows is None:
            cells[stage.cell] = stage.reading_mm

    def miss(path: str, meant: float) -> float:
        stresses = [meant if path == each.at("stress_kpa") else each.stress_kpa for each in near]
        points = [(stress, each.height_if(path, meant)) for stress, each in zip(stresses, near, strict=True)]
        if any(_wrong_way_mm(*pair) > 0 or not pair[1][0] or pair[1][1] <= least_mm for pair in pairwise(points)):
            return math.inf
        # Loads are doubled or halved, so the guess that comes nearest to that is the best.
        ratios = [abs(math.log2(high / low)) for (low, _), (high, _) in pairwise(points) if low]
        return max((abs(ratio - 1) for ratio in ratios), default=0)

    return best_slip(cells, miss, 1.1)


def _step_in(points: Sequence[Point]) -> int | None:
    """Return the first chord that is far flatter than those on both sides. A soil's curve has no such step."""
    falls = [fall(*chord) for chord in pairwise(points)]
    for chord in range(1, len(falls) - 1):
        beside = min(falls[chord - 1], falls[chord + 1])
        if falls[chord] < _STEP_SHARE * beside and beside - falls[chord] > _STEP_MM:
            return chord
    return None


def _check_smoothness(stages: Sequence[ReadStage], sheet: Sheet) -> None:
    """A wrong reading that keeps its order makes a false steep chord, which would be taken for the virgin line."""
    rows = envelope_rows([each.stress_kpa for each in stages], [bool(each.typed.flooded) for each in stages])
    loaded = [stages[row] for row in rows]
    if (chord := _step_in([(each.stress_kpa, each.height_mm) for each in loaded])) is None:
        return

    def miss(path: str, meant: float) -> float:
        points = [(each.stress_kpa, each.height_if(path, meant)) for each in loaded]
        is_falling = all(fall(*pair) > 0 for pair in pairwise(points[chord - 1 : chord + 3]))
        return 0 if is_falling and _step_in(points) is None else math.inf

    first, second = loaded[chord : chord + 2]
    slip = best_slip({each.cell: each.reading_mm for each in (first, second) if each.rows is None}, miss, 0)
    facts = say("The curve has a step between ", kpa(first.stress_kpa), " and ", kpa(second.stress_kpa))
    advice = slip.message if slip else "Check the readings and the stresses of both stages."
    sheet.warn("off_line", say(facts, ", which may put Cc and σ′p out. ", advice), slip.path if slip else second.cell)


def _check_deflections(stages: Sequence[ReadStage], sheet: Sheet) -> None:
    """The apparatus's deflection rises and falls with the stress. Query the first stage in which it does not."""
    for before, stage in pairwise(stages):
        last, this, path = before.typed.deflection_mm, stage.typed.deflection_mm, stage.at("deflection_mm")
        if not last or not stage.stress_kpa:
            continue
        if this is None:
            message = "It has no apparatus deflection, though the stage before has. None is taken off."
        elif stage.stress_kpa <= before.stress_kpa and this > last + _SAME_DEFLECTION_MM:
            message = "The apparatus deflection grows though the stress does not. Were the deflections added up?"
        elif stage.stress_kpa > before.stress_kpa and this < last - _SAME_DEFLECTION_MM:
            message = "The apparatus deflection falls as the stress rises. Give the whole of it, and not the increment."
        else:
            continue
        sheet.warn("inconsistent", message, path)
        return
