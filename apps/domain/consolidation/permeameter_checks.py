"""Whether a permeameter's trials agree, and whether the soil suits the method."""

from collections.abc import Callable, Sequence
from math import inf, log
from statistics import median
from typing import TypeVar

from ..calculation.sheet import Sheet
from ..calculation.slips import Slip, best_slip
from ..measures.messages import say, with_unit
from ..measures.rounding import plain
from .permeameter_sheet import K_AS_MEASURED, K, PermeameterResults, Trial

AGREEMENT = 0.25  # of the mean
_EXPLAINED = 0.15  # a guess at a slip must bring its trial this near to the others
_LEAST_TO_TELL = 3  # of two trials, either may be the wrong one
_LIKENESS = 0.05  # how much it counts that the guess also looks like the rest of its column

AnyTrial = TypeVar("AnyTrial", bound=Trial)


def check_agreement(
    trials: Sequence[AnyTrial],
    results: PermeameterResults,
    columns: Sequence[str],
    k_of: Callable[[AnyTrial], float | None],
    sheet: Sheet,
) -> None:
    """Query the trial that stands furthest from the others, at the cell whose slip would explain it."""
    key = K if results.k_m_s else K_AS_MEASURED
    mean: float = getattr(results, key)
    values: dict[int, float] = {index: k for index, each in enumerate(results.trials) if (k := getattr(each, key))}
    if all(round(abs(k / mean - 1), 9) <= AGREEMENT for k in values.values()):
        return
    middle = median(values.values())
    odd = max(values, key=lambda index: (round(abs(log(values[index] / middle)), 9), index))
    facts = say("It gives ", with_unit(values[odd], K, 2), ", against a mean of ", with_unit(mean, K, 2))
    facts = say(facts, f". Every trial should be within {100 * AGREEMENT:.0f} % of the mean. ")
    others = [trials[index] for index in values if index != odd]
    if len(values) >= _LEAST_TO_TELL and (slip := _slip_in(trials[odd], others, columns, k_of)):
        sheet.warn("repeatability", say(facts, slip.message), f"trials.{odd}.{slip.path}")
    else:
        advice = "Look for trapped air or a leak, and go on until the flow is steady."
        sheet.warn("repeatability", say(facts, advice), f"trials.{odd}.{K}")


def _slip_in(
    trial: AnyTrial, others: Sequence[AnyTrial], columns: Sequence[str], k_of: Callable[[AnyTrial], float | None]
) -> Slip | None:
    """Ten times the volume and a tenth of the time give the same k, so the other trials' cells decide between them."""
    usual_k = median(k for each in others if (k := k_of(each)))

    def miss(name: str, meant: float) -> float:
        if not meant or not (k := k_of(trial.model_copy(update={name: meant}))):
            return inf
        column = [value for each in others if (value := getattr(each, name))] or [meant]
        return abs(log(k / usual_k)) + _LIKENESS * abs(log(meant / median(column)))

    return best_slip({name: getattr(trial, name) for name in (*columns, trial.time_cell)}, miss, _EXPLAINED)


def check_minutes(trials: Sequence[Trial], long_min: float, what: str, sheet: Sheet) -> None:
    """Seconds typed as minutes make k sixty times too small, and the trials still agree."""
    times = {index: trial.elapsed_min for index, trial in enumerate(trials) if trial.elapsed_min}
    if times and min(times.values()) >= long_min:
        index, minutes = next(iter(times.items()))
        advice = f"If it was seconds, type {plain(minutes)} s, or choose seconds in the set-up."
        sheet.warn("unusual", f"{what} for {plain(minutes)} minutes. {advice}", f"trials.{index}.elapsed_min")


def check_scope(results: PermeameterResults, method: str, scope_m_s: tuple[float, float], sheet: Sheet) -> None:
    """Warn of a soil that is more or less permeable than its method is for."""
    if not (k := results.k_m_s or results.k_test_m_s):
        return
    least, most = scope_m_s
    if least <= (reported := float(f"{k:.2g}")) <= most:
        return
    side, limit = ("at least", least) if reported < least else ("at most", most)
    facts = say(f"{method} is for soil with a permeability of {side} ", with_unit(limit, K), ", and this has ")
    sheet.warn("out_of_range", say(facts, with_unit(k, K, 2), "."), "trials")
