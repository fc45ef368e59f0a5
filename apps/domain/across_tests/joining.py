"""Tests that complete each other: limits found on two sheets, and a curve that was sieved in two parts."""

import math
from collections.abc import Sequence
from dataclasses import replace

from ..calculation.engine import report
from ..calculation.sheet import Sheet, Source
from ..index.consistency import WHOLE
from ..index.gradation import SAME_PASSING_PCT, GradingResults, describe, passing_rows
from ..index.sedimentation import sieve_passed_mm
from ..measures.rounding import plain
from ..mechanics.grading import FINEST_SIEVE_MM, Point, coarse_to_fine, passing_at, points_of

_SUBSAMPLE_PASSES_PCT = 98  # ASTM D6913 lets a subsample leave 2 % on the sieve that it was split on
_FINEST_SPLIT_MM = 0.4


def _joined(first: Source, second: Source, how: str, **changes: object) -> Source:
    notes = (*first.joins, how)
    return replace(first, completed_by=(*first.completed_by, second.id), joins=notes, **changes)  # type: ignore[arg-type]


def join_limits(first: Source, second: Source) -> Source | None:
    """Return one Atterberg test of two, when the second has the limit that the first lacks."""
    liquid, plastic = first.results.get("liquid_limit"), first.results.get("plastic_limit")
    if first.results.get("plasticity_index") is not None:
        return None
    results, reported = dict(first.results), dict(first.reported)
    taken = []
    for key, held in (("liquid_limit", liquid), ("plastic_limit", plastic)):
        if held is None and second.results.get(key) is not None:
            results[key], reported[key] = second.results[key], second.reported.get(key)
            taken.append(key)
    if second.results.get("non_plastic") and not results.get("non_plastic"):
        results["non_plastic"] = True
        taken.append("non_plastic")
    if not taken:
        return None
    if "liquid_limit" in taken:
        results["apparatus"] = second.results.get("apparatus")
    if results.get("liquid_limit") and results.get("plastic_limit") and not results.get("non_plastic"):
        index = float(WHOLE(results["liquid_limit"])) - float(WHOLE(results["plastic_limit"]))
        if index > 0:
            results["plasticity_index"], reported["plasticity_index"] = index, WHOLE(index)
        else:
            results["non_plastic"] = True
    for key in ("oven_dried_liquid_limit", "natural_water_content_pct"):
        if results.get(key) is None:
            results[key], reported[key] = second.results.get(key), second.reported.get(key)
    how = "The liquid and plastic limits come from two sheets, which are taken together."
    return _joined(first, second, how, results=results, reported=reported)


def join_sievings(first: Source, second: Source) -> Source | None:
    """Return one curve of two, when one is a sieving of what passed the other's finest sieve."""
    curves = points_of(first.results.get("passing")), points_of(second.results.get("passing"))
    for coarse, fine in (curves, curves[::-1]):
        if scaled := _as_subsample(coarse, fine):
            size, share = coarse[-1]
            how = (
                f"The finer sieving is taken to be of the {share:.1f} % that passed {plain(size)} mm in the coarser "
                "one, and is scaled by that share."
            )
            return _joined(_with_curve(first, coarse_to_fine([*coarse, *scaled])), second, how)
    return None


def _as_subsample(coarse: Sequence[Point], fine: Sequence[Point]) -> list[Point]:
    """Return `fine` scaled to the whole sample, or nothing unless it can only be of what passed `coarse`."""
    if not coarse or not fine:
        return []
    split, share = coarse[-1]
    below = [(size, pct) for size, pct in fine if size < split and not math.isclose(size, split, rel_tol=0.02)]
    above = [pct for _, pct in fine[: len(fine) - len(below)]]
    if split < _FINEST_SPLIT_MM or not below or any(pct < _SUBSAMPLE_PASSES_PCT for pct in above):
        return []
    # Without the splitting sieve, only more passing than the whole sample could have shows it to be a subsample.
    if not above and below[0][1] <= share + SAME_PASSING_PCT:
        return []
    return [(size, pct * share / 100) for size, pct in below]


def scaled_to_sample(settled: Source, sieved: Source) -> Source:
    """Scale a sedimentation test that took its specimen for the whole sample, as one approved before the sieving."""
    if "fraction_of_sample_pct" not in settled.assumed:
        return settled
    size = sieve_passed_mm(settled.readings, settled.standard)
    share = passing_at(points_of(sieved.results.get("passing")), size)
    if share is None or round(share, 1) == 100:
        return settled
    points = [(each, pct * share / 100) for each, pct in points_of(settled.results.get("passing"))]
    results = GradingResults(passing=passing_rows(points)).model_dump()
    how = f"It knew of no sieving, so here it is scaled by the {share:.1f} % that passes {plain(size)} mm."
    return replace(settled, results=results, reported={}, joins=(*settled.joins, how))


def extend_curve(first: Source, second: Source) -> Source | None:
    """Return the first curve with the sizes beyond its ends that the second, which agrees with it, has measured."""
    own, other = points_of(first.results.get("passing")), points_of(second.results.get("passing"))
    if not own:
        return None
    finer = [point for point in other if point[0] < own[-1][0]]
    coarser = [point for point in other if point[0] > own[0][0] and own[0][1] < 100]
    if not (finer or coarser):
        return None
    how = "Two curves of this sample agree where they overlap, and are joined."
    whole = _joined(_with_curve(first, coarse_to_fine([*coarser, *own, *finer])), second, how)
    if coarser:
        return whole
    # What the first had determined stands, with the digits that its method reports.
    kept = [key for key, value in first.results.items() if isinstance(value, float)]
    return replace(
        whole,
        results={**whole.results, **{key: first.results[key] for key in kept}},
        reported={**whole.reported, **{key: first.reported.get(key) for key in kept}},
    )


def without_sedimentation(test: Source) -> Source:
    """Return a finished curve with only its sieves, for another test to give the finer sizes."""
    return _with_curve(test, [point for point in points_of(test.results.get("passing")) if point[0] >= FINEST_SIEVE_MM])


def _with_curve(test: Source, curve: list[Point]) -> Source:
    sheet = Sheet(test.standard)  # type: ignore[arg-type]
    results = GradingResults(passing=passing_rows(curve), **describe(curve, sheet)).model_dump()
    return replace(test, results=results, reported=report(GradingResults, results, test.standard))
