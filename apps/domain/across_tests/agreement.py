"""When two tests of one sample say the same thing, and in what they differ when they do not."""

from ..calculation.fields import result_specs
from ..calculation.sheet import Source
from ..index.gradation import SAME_PASSING_PCT
from ..measures.messages import say, written_as
from ..measures.rounding import plain
from ..measures.scientific import number_of
from ..measures.units import unit_of
from ..mechanics.grading import SETTLED, SIEVED, Point, around_size, points_of
from ..registry import KINDS

_BARELY_PLASTIC = 3  # up to this plasticity index, one operator rolls a thread where another cannot


def has_figures(test: Source) -> bool:
    """Whether the test says anything yet that another could agree or disagree with."""
    keys = KINDS[test.kind].tolerances or ("bulk_density_mg_m3",)
    said = any(test.results.get(key) is not None for key in keys)
    return said or bool(test.results.get("passing") or test.results.get("non_plastic"))


def difference_of(first: Source, second: Source) -> str:
    """Name the first figure in which two tests of one property disagree, or return "" when they agree."""
    tolerances = KINDS[first.kind].tolerances
    if not tolerances:
        return ""
    curves = points_of(first.results.get("passing")), points_of(second.results.get("passing"))
    if all(curves):
        return difference_of_curves(*curves)
    if first.kind in SIEVED + SETTLED and first.standard != second.standard:
        return "their fractions lie between the sizes of different standards"
    for key, tolerance in tolerances.items():
        ours, theirs = _figure(first, key), _figure(second, key)
        if ours is not None and theirs is not None and not tolerance.allows(ours, theirs):
            label = result_specs(KINDS[first.kind].results)[key].label
            label = label[0].lower() + label[1:]
            return say(f"{label} ", _text(first, key, ours), " against ", _text(second, key, theirs))
    for plastic, other in ((first, second), (second, first)):
        index = plastic.results.get("plasticity_index") or 0
        if other.results.get("non_plastic") and index > _BARELY_PLASTIC:
            return f"one is non-plastic, and the other has a plasticity index of {plain(index)}"
    return ""


def _figure(test: Source, key: str) -> float | None:
    """A Proctor with no oversize is used as it is, so that is what a corrected one is set against."""
    value: float | None = test.results.get(key)
    return test.results.get(key.removeprefix("corrected_")) if value is None else value


def _text(test: Source, key: str, value: float) -> str:
    return written_as(f"{test.reported.get(key) or number_of(key, value, 4)} {unit_of(key)}".strip(), value, key)


def difference_of_curves(first: list[Point], second: list[Point], *, may_part: bool = False) -> str:
    """Each measured point must lie near what the other curve's neighbouring points allow. Nothing is interpolated.

    With `may_part`, curves that share no size are taken to agree.
    """
    gaps = []
    for measured, other in ((first, second), (second, first)):
        for size, pct in measured:
            if pair := around_size(other, size):
                low, high = sorted(point[1] for point in pair)
                nearest = min(max(pct, low), high)
                ours, theirs = (pct, nearest) if measured is first else (nearest, pct)
                gaps.append((abs(pct - nearest), size, ours, theirs))
    if not gaps:
        return "" if may_part else "their curves have no size in common, so how they join is not known"
    gap, size, ours, theirs = max(gaps)
    return f"{ours:.0f} % against {theirs:.0f} % passing {plain(size, 3)} mm" if gap > SAME_PASSING_PCT else ""
