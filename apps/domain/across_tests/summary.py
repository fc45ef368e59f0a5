"""What a sample's tests say together: its properties, its whole curve, its classification and its phases."""

from collections.abc import Mapping
from typing import Any

from ..calculation.fields import result_specs
from ..calculation.sheet import Finding, Sheet, Source
from ..classification import classify
from ..classification.soil import Soil
from ..index.gradation import FRACTION_NAMES
from ..measures.rounding import nearest
from ..mechanics.grading import BOUNDARIES, CLAY_MM, SETTLED, SIEVED, Point, curve_of, fractions, join, points_of
from ..registry import KINDS, REFERENCE, SUPPLIERS
from ..tools.phases import Water
from ..tools.state import settle

_CORRECTED = ("corrected_max_dry_density_mg_m3", "corrected_optimum_water_content_pct")


def summarise(sources: Mapping[str, Source]) -> dict[str, Any]:
    """Combine a sample's governing test of each kind, by kind name, into plain JSON values."""
    sheet = Sheet("astm", prefix="")
    properties: dict[str, Any] = dict.fromkeys(SUPPLIERS)
    reported: dict[str, str | None] = dict.fromkeys(SUPPLIERS)
    stand_ins: dict[str, str] = {}  # the kind that gave a property, where it is not the best one for it

    def take(name: str, value: Any, kind: str, standard: str, own: str | None = None) -> None:
        """`own` is the figure as its test reports it, which may be finer than the standard's usual rounding."""
        if value is not None and properties[name] is None:
            properties[name], reported[name] = value, own or _text(name, value, kind, standard)
            if any(each.name == kind for each in SUPPLIERS[name][1:]):
                stand_ins[name] = kind

    curve = _curve(sources)
    graded = next((kind for kind in SIEVED + SETTLED if kind in sources), None)
    standard = sources[graded].standard if graded else ""
    # Fractions come from the first grading test, then from the whole curve, so that all share one set of boundaries.
    for name, kinds in SUPPLIERS.items():
        for kind in (each.name for each in kinds):
            if kind in sources and (name not in FRACTION_NAMES or kind == graded):
                source = sources[kind]
                take(name, source.results.get(name), kind, source.standard, source.reported.get(name))
    if graded:
        for name, value in fractions(curve, standard).items():
            if name in FRACTION_NAMES:
                take(name, value, graded, standard)
    limits = sources["atterberg"].results if "atterberg" in sources else {}
    if limits:
        source, natural = sources["atterberg"], "natural_water_content_pct"
        take("water_content_pct", limits.get(natural), "water_content", source.standard, source.reported.get(natural))
    if properties["non_plastic"]:
        reported["plastic_limit"] = reported["plasticity_index"] = "NP"

    proctor = sources.get(REFERENCE.name)
    for name in _CORRECTED:
        properties[name] = proctor.results.get(name) if proctor else None
        reported[name] = proctor.reported.get(name) if proctor else None
    return {
        "classification": classify(soil_of(sources, curve), sheet).model_dump(),
        "properties": properties,
        "reported": reported,
        "stand_ins": stand_ins,
        "curve": [{"size_mm": size, "passing_pct": pct} for size, pct in curve],
        "phase": _phases(sources, properties, sheet),
        # None of these is a cell of one sheet, and none stops anything being stored.
        "findings": [
            finding | {"field": None, "level": "info" if _is_note(finding) else "warning"} for finding in sheet.findings
        ],
    }


def soil_of(sources: Mapping[str, Source], curve: list[Point] | None = None) -> Soil:
    """Return what a sample's tests give the classifiers. `curve` saves joining their curves again."""
    graded = next((sources[kind] for kind in SIEVED + SETTLED if kind in sources), None)
    limits = sources["atterberg"].results if "atterberg" in sources else {}
    liquid, plastic, index = (limits.get(name) for name in ("liquid_limit", "plastic_limit", "plasticity_index"))
    return Soil(
        curve=curve or _curve(sources) or (_curve_of_fractions(graded) if graded else []),
        liquid_limit=liquid,
        plastic_limit=liquid - index if plastic is None and liquid and index is not None else plastic,
        non_plastic=bool(limits.get("non_plastic")),
        oven_dried_liquid_limit=limits.get("oven_dried_liquid_limit"),
    )


def _is_note(finding: Finding) -> bool:
    return finding["level"] == "info" or finding["code"] == "incomplete"


def _text(name: str, value: Any, kind: str, standard: str) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    spec = result_specs(KINDS[kind].results).get(name) if kind in KINDS else None
    return ((spec and spec.rounding_under(standard)) or nearest("0.1"))(value)


def _curve(sources: Mapping[str, Source]) -> list[Point]:
    curve: list[Point] = []
    for kind in SIEVED + SETTLED:
        if kind in sources:
            results = sources[kind].results
            curve = join(curve, points_of(results.get("passing")) if curve else curve_of(results))
    return curve


def _curve_of_fractions(source: Source) -> list[Point]:
    """Return the points that fractions amount to. Imported gradings often come with nothing else."""
    limits, results = BOUNDARIES[source.standard], source.results
    gravel, sand, fines, silt, clay = (results.get(name) for name in FRACTION_NAMES)
    if fines is None and silt is not None and clay is not None:
        fines = silt + clay
    top = 100 - (results.get("cobbles_pct") or 0)
    below_gravel = fines + sand if fines is not None and sand is not None else None if gravel is None else top - gravel
    points = ((limits.sand, below_gravel), (limits.fines, fines), (CLAY_MM, clay))
    known = [(size, min(pct, top)) for size, pct in points if pct is not None]
    return [(limits.gravel, top), *known] if below_gravel is not None else known


def _phases(sources: Mapping[str, Source], properties: Mapping[str, Any], sheet: Sheet) -> dict[str, Any] | None:
    """Return the phase quantities when a density test, with the sample's other tests, determines them."""
    for kind in (each.name for each in SUPPLIERS["dry_density_mg_m3"]):
        if kind not in sources:
            continue
        results = sources[kind].results
        if results.get("oversize_pct"):  # its density is of the whole material, and Gs is of the finer part
            continue
        bulk, dry = results.get("bulk_density_mg_m3"), results.get("dry_density_mg_m3")
        givens = {
            "specific_gravity": properties["specific_gravity"] or sources[kind].readings.get("specific_gravity"),
            "bulk_density_mg_m3": bulk,
            "dry_density_mg_m3": dry,
            "water_content_pct": results.get("water_content_pct"),
        }
        if givens["water_content_pct"] is None and not (bulk and dry):
            givens["water_content_pct"] = properties["water_content_pct"]
        if sum(value is not None for value in givens.values()) >= 3 and givens["specific_gravity"]:
            solution = settle(givens, Water(), sheet)
            if solution.soils.freedom == 0:
                return solution.values
    return None
