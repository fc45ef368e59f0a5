"""What the phone's copy of the formula is told of each kind and specification, so that it restates none of it."""

from collections.abc import Iterator
from decimal import Decimal
from typing import NotRequired, TypedDict

from apps.domain.calculation.declaration import Kind
from apps.domain.calculation.fields import ResultSpec, bounds_of, result_specs
from apps.domain.calculation.shapes import owner_of
from apps.domain.measures.shown_units import shown_unit
from apps.domain.measures.units import convert, unit_of, unit_sizes
from apps.domain.presentation.tree import Branch, Cell, readings_tree, walk
from apps.domain.specifications.rules import Rules, limitable

SHOWN_RESULTS = (
    "relative_compaction_pct",
    "dry_density_mg_m3",
    "water_content_pct",
    "bulk_density_mg_m3",
    "from_optimum_pct",
    "max_dry_density_mg_m3",
    "oversize_pct",
    "hole_volume_cm3",
)


class Number(TypedDict):
    stored_in: str
    bounds: dict[str, float]


class Figure(TypedDict):
    """How a result is shown: in which unit, and rounded to a `step` or to significant `figures`."""

    label: str
    unit: str
    size: float
    step: NotRequired[str]
    figures: NotRequired[int]


class Limit(TypedDict):
    result: str
    label: str
    least: str | None
    most: str | None
    unit: str
    size: float
    kinds: list[str]
    of_curve: bool  # it means nothing against a curve of another effort


def _number_paths(kind: Kind) -> Iterator[str]:
    places = walk(readings_tree(kind.readings), into=Branch)
    return (place.path for place in places if isinstance(place.node, Cell) and place.node.type == "number")


def numbers_of(kind: Kind) -> dict[str, Number]:
    """Return each numerical reading by its path, without row numbers."""
    return {
        path: {"stored_in": unit_of(path), "bounds": bounds_of(*owner_of(kind.readings, path))}
        for path in _number_paths(kind)
    }


def spellings_of(kinds: list[Kind]) -> dict[str, dict[str, float]]:
    """Return, for each unit that readings are stored in, the size of every unit that they may be typed in."""
    return {unit_of(path): unit_sizes(path) for kind in kinds for path in _number_paths(kind)}


def figures_of(kind: Kind, standard: str, units: str) -> dict[str, Figure]:
    specs = result_specs(kind.results)
    return {name: _figure(name, specs[name], standard, units) for name in SHOWN_RESULTS if name in specs}


def _figure(name: str, spec: ResultSpec, standard: str, units: str) -> Figure:
    unit = shown_unit(name, units, bulk=spec.bulk)
    figure: Figure = {"label": spec.label, "unit": unit.symbol, "size": unit.size}
    # A rounding is a function, so its rule is read from what it makes of 1.111… and of 11.11….
    rounding = spec.rounding_under(standard) or str
    small, large = (Decimal(rounding(value)).as_tuple() for value in (10 / 9, 100 / 9))
    if small.exponent != large.exponent:
        figure["figures"] = len(small.digits)
    elif unit.step and unit.symbol != "kg/m³":
        figure["step"] = spec.steps.get((standard, unit.symbol), unit.step)
    else:
        figure["step"] = f"{Decimal(1).scaleb(int(small.exponent) + (3 if unit.step else 0)):f}"
    return figure


def limits_of(rules: Rules, kinds: list[Kind]) -> list[Limit]:
    """Return the ranges that a specification holds these kinds to."""
    limits: list[Limit] = []
    of_curve = {
        "relative_compaction_pct": ("Compaction", rules.least_compaction_pct, None),
        "from_optimum_pct": ("Water content from optimum", rules.least_from_optimum_pct, rules.most_from_optimum_pct),
    }
    for result, (label, least, most) in of_curve.items():
        if least or most:
            names = [kind.name for kind in kinds]
            limits.append(
                Limit(result=result, label=label, least=least, most=most, unit="%", size=1, kinds=names, of_curve=True)
            )
    for each in rules.limits:
        if touched := [kind.name for kind in kinds if each.touches(kind.name, {})]:
            limits.append(
                Limit(
                    result=each.result,
                    label=limitable(touched[0])[each.result],
                    least=each.least,
                    most=each.most,
                    unit=each.unit or unit_of(each.result),
                    size=convert(1, each.unit, each.result) if each.unit else 1,
                    kinds=touched,
                    of_curve=False,
                )
            )
    return limits
