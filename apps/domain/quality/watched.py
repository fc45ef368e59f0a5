"""Which results quality control follows, and when two tests make a pair."""

from collections.abc import Mapping
from typing import Any

from ..across_tests.together import source_of
from ..calculation.declaration import Kind
from ..calculation.fields import result_specs
from ..calculation.outcome import Calculation
from ..calculation.shapes import shape_of
from ..registry import KINDS

# Where a kind lets repeats differ by a share of their size, the scatter grows with the level. A cohesion is often
# nil, and a share of nothing says nothing.
_RELATIVE = {
    name for kind in KINDS.values() for name, within in kind.tolerances.items() if within.share or within.factor
} - {"cohesion_kpa"}


def is_relative(result: str) -> bool:
    """Whether the scatter of this result is stated as a share of the result, and not in its unit."""
    return result in _RELATIVE


def numeric_results(kind: Kind) -> list[str]:
    """Return the names of the results that are one number each."""
    shapes = {name: shape_of(kind.results, name) for name in result_specs(kind.results)}
    return [name for name, shape in shapes.items() if shape.number and not shape.many]


def charted_results(kind: Kind) -> list[str]:
    """Return the results that get a range chart: the headlines, and those by which repeats are compared."""
    specs = result_specs(kind.results)
    return [name for name in numeric_results(kind) if specs[name].headline or name in kind.tolerances]


def number_in(results: Mapping[str, Any], name: str) -> float | None:
    """Return a result, or None where it is undetermined or a word such as "NP"."""
    value = results.get(name)
    return float(value) if isinstance(value, int | float) and not isinstance(value, bool) else None


def why_no_pair(kind: Kind, first: Calculation, second: Calculation) -> str:
    """Say why two tests of one kind do not measure the same thing in the same way, or return ""."""
    if (first.standard, first.method) != (second.standard, second.method):
        return "the two follow different methods"
    if kind.definition:
        return ""
    variants = {kind.variant(source_of(kind, each, id="", label="", approved=True)) for each in (first, second)}
    return "the two were prepared or run differently" if len(variants) > 1 else ""
