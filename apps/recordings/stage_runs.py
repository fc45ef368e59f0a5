"""Finding where the stages of a loading test begin in one long table, from its clock, stresses or stage marks."""

from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

Numbers = NDArray[np.float64]

MOST_RUNS = 3000  # past this, the stress does not move in steps
_STEP_SHARE, LEAST_STEP_KPA = 0.05, 1.0  # a smaller change of stress is noise
_LONGEST_RAMP_MIN = 1.0


def filled_down(values: Numbers) -> Numbers:
    """A spreadsheet often names the stage, or gives the stress, on its first row only."""
    known = np.where(np.isnan(values), 0, np.arange(len(values)))
    return values[np.maximum.accumulate(known)]


def starts_by_mark(marks: Numbers) -> list[int]:
    """Return the first row of each stretch with one mark. A mark that comes again starts a stage of its own."""
    known = np.nan_to_num(marks, nan=-np.inf)
    return [0, *(np.flatnonzero(known[1:] != known[:-1]) + 1).tolist()]


def starts_by_clock(minutes: Numbers) -> list[int]:
    """Return the rows at which the clock starts again. One that is a little behind the last is no new stage."""
    restarts = (minutes[1:] < minutes[:-1] / 2) & (minutes[:-1] > _LONGEST_RAMP_MIN)
    return [0, *(np.flatnonzero(restarts) + 1).tolist()]


def starts_by_stress(stress_kpa: Numbers, minutes: Numbers) -> list[int]:
    """Return the first row of each level of stress, which may be noisy. The ramp to a level belongs to that level."""
    stress_kpa = np.nan_to_num(stress_kpa)
    starts = _levels(stress_kpa)
    if len(starts) > MOST_RUNS:
        return starts
    ends = [*starts[1:], len(stress_kpa)]
    kept, level, ramp_from = [], None, None
    for start, end in zip(starts, ends, strict=True):
        is_passing = end < len(minutes) and 0 < minutes[end] - minutes[start] < _LONGEST_RAMP_MIN
        if is_passing and stress_kpa[start:end].any():
            ramp_from = start if ramp_from is None else ramp_from
            continue
        held = float(np.median(stress_kpa[start:end]))
        if level is None or _differs(held, level):
            kept.append(start if ramp_from is None else ramp_from)
        level, ramp_from = held, None
    return _with_restarts(kept, minutes)


def _differs(stress_kpa: float | Numbers, level: float) -> NDArray[np.bool_]:
    return np.asarray(np.abs(stress_kpa - level) > max(_STEP_SHARE * abs(level), LEAST_STEP_KPA))


def _levels(stress_kpa: Numbers) -> list[int]:
    starts, row = [0], 0
    while row < len(stress_kpa) and len(starts) <= MOST_RUNS:
        moved = _differs(stress_kpa[row : row + 4096], stress_kpa[starts[-1]])
        if moved.any():
            starts.append(row := row + int(moved.argmax()))
        else:
            row += len(moved)
    return starts


def _with_restarts(starts: list[int], minutes: Numbers) -> list[int]:
    """The clock may restart a moment before the stress moves, and it restarts alone when a specimen is flooded."""
    restarts = starts_by_clock(minutes)
    merged = [0]
    for start in sorted({*starts, *restarts} - {0}):
        is_same_load = merged[-1] in restarts[1:] and start not in restarts and minutes[start] < _LONGEST_RAMP_MIN
        if not is_same_load:
            merged.append(start)
    return merged


def own_start(minutes: Numbers) -> float:
    """Return the time of a stage's first row after its load went on. It is 0 where the clock was running already."""
    later = minutes[minutes > minutes[0]]
    return float(minutes[0]) if not len(later) or 0 <= minutes[0] <= 2 * (later[0] - minutes[0]) else 0.0


def first_times(stages: list[Numbers]) -> list[float]:
    """Return the time that each stage's first row should have, which is its own unless the clock runs on.

    A logger reads every stage on one schedule, so the first stage shows how soon after a load the first row comes.
    """
    lead = own_start(stages[0])
    schedule = stages[0] - stages[0][0] + lead
    never_restarts = all(now[0] >= before[-1] for before, now in pairwise(stages)) and stages[-1][-1] > stages[0][-1]
    times = [lead]
    for before, now in pairwise(stages):
        gap = float(now[0] - before[-1])
        is_late = _follows(now - before[-1], schedule[schedule > 0]) and not _follows(now - now[0], schedule)
        if not (never_restarts or (gap >= 0 and len(now) > 1)):
            times.append(float(now[0]))
        elif len(now) == 1 or is_late:
            times.append(gap)
        elif _follows(now[1:] - now[0], schedule[schedule > 0]) and not _follows(now - now[0] + lead, schedule):
            times.append(0)  # it has a row at time 0, which the first stage lacks
        else:
            times.append(lead)
    return times


def _follows(minutes: Numbers, schedule: Numbers) -> bool:
    count = min(3, len(minutes), len(schedule))
    return count > 1 and np.allclose(minutes[:count], schedule[:count], rtol=0.05, atol=0.005)


def is_reset_each_stage(gauges: list[Numbers], initial: float) -> bool:
    """Whether the stages start nearer to the initial reading than to where the last one ended. Leave out time 0."""
    pairs = [(before[-1], now[0]) for before, now in pairwise(gauges) if len(now) > 1]
    return bool(sum(abs(first - initial) for _, first in pairs) < sum(abs(first - last) for last, first in pairs))
