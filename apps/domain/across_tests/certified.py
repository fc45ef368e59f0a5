"""What a certificate takes from the sample's other tests: the rest of its curve, its properties and its class."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from ..calculation.engine import report
from ..calculation.fields import result_specs
from ..calculation.outcome import Calculation
from ..calculation.sheet import Sheet, Source
from ..classification import PROJECT_SYSTEMS, classify, settled_text
from ..classification.results import Classification
from ..classification.soil import Soil
from ..index.gradation import FRACTION_NAMES, GradingResults, describe, passing_rows
from ..measures.rounding import nearest
from ..mechanics.grading import FINEST_SIEVE_MM, SETTLED, SIEVED, Point, curve_of, passing_at, points_of
from .repeats import alike
from .together import sum_together

_LIMITS_SIEVE_MM = 0.425
_MOST_POSSIBLE_CLASSES = 3


@dataclass(frozen=True)
class Company:
    """One test, with those of its sample that agree with it and add to it."""

    summary: Mapping[str, Any]
    others: list[Source]

    @property
    def curve_parts(self) -> list[Source]:
        return [test for test in self.others if test.kind in SIEVED + SETTLED]

    @property
    def reported(self) -> dict[str, str | None]:
        passing = passing_at(points_of(self.summary["curve"]), _LIMITS_SIEVE_MM)
        return {**self.summary["reported"], "passing_425_pct": None if passing is None else nearest("1")(passing)}


def company_of(own: Source, whole: Mapping[str, Any], beside: Sequence[Source], governing: Collection[str]) -> Company:
    """Sum a test up with those `beside` it. No repeat or rival may put its figures on this test's certificate.

    `whole` is the test's `Calculation.whole`. It is what was judged, so it is used as it was stored.
    """
    summary = sum_together([*beside, own], governing)
    counted = summary["counted"]
    if whole or own.id not in counted:
        own = replace(own, results=whole["results"], reported=whole["reported"]) if whole else own
        summary = sum_together([*(test for test in beside if test.kind not in alike(own.kind)), own], governing)
        other_sheets = [test.id for test in beside if test.kind in alike(own.kind) and test.id in counted]
        counted = [*summary["counted"], *(other_sheets if own.id in counted else ())]
    if own.id not in summary["counted"]:
        return Company(sum_together([own]), [])
    return Company(summary, [test for test in beside if test.id in counted])


def with_whole_curve(calculation: Calculation, company: Company) -> Calculation:
    """Return a grading's calculation with the curve, fractions and sizes of all its parts together."""
    calculation, curve = calculation.as_whole(), points_of(company.summary["curve"])
    if not company.curve_parts or calculation.errors:
        curve = curve_of(calculation.results)
    results = GradingResults(passing=passing_rows(curve), **describe(curve, Sheet(calculation.standard))).model_dump()
    reported = report(GradingResults, results, calculation.standard)
    # A figure keeps the digits that its own method reports, such as the tenths of ASTM D6913 Method B.
    parts: list[Calculation | Source] = [calculation, *company.curve_parts]
    texts: dict[Point, dict[str, str]] = {}
    for part in sorted(parts, key=lambda each: bool(each.results.get("joined")), reverse=True):
        rows = zip(part.results.get("passing") or (), part.reported.get("passing") or (), strict=False)
        texts |= {(row["size_mm"], row["passing_pct"]): text for row, text in rows}
    reported["passing"] = [texts.get(point, text) for point, text in zip(curve, reported["passing"], strict=True)]
    if curve == curve_of(calculation.results):
        results, reported = {"passing": results["passing"]}, {"passing": reported["passing"]}
    else:
        reported |= {name: company.reported[name] for name in FRACTION_NAMES}
        results |= {name: company.summary["properties"][name] for name in FRACTION_NAMES}
    results["joined"] = []
    return replace(calculation, results=calculation.results | results, reported=calculation.reported | reported)


def classes_of(summary: Mapping[str, Any], standard: str) -> list[tuple[str, str]]:
    """Return the soil's class in each system that a project of this standard uses, as far as the tests settle it."""
    names = {system: result_specs(Classification)[system].label for system in PROJECT_SYSTEMS[standard]}
    found = {name: summary["classification"][system] for system, name in names.items()}
    if settled := [(name, settled_text(each)) for name, each in found.items() if settled_text(each)]:
        return settled
    if summary["curve"]:
        name, own = next(iter(found.items()))
        if 0 < len(own["possible"]) <= _MOST_POSSIBLE_CLASSES:
            return [(name, own["text"])]
    return _classes_of_fines(summary["properties"], names)


def _classes_of_fines(properties: Mapping[str, Any], names: Mapping[str, str]) -> list[tuple[str, str]]:
    """Without a grading, the limits still place the fines on the plasticity chart."""
    liquid, plastic = properties["liquid_limit"], properties["plastic_limit"]
    if not (liquid and plastic and properties["plasticity_index"]):
        return []
    fines = Soil(curve=[(FINEST_SIEVE_MM, 100)], liquid_limit=liquid, plastic_limit=plastic)
    found = classify(fines, Sheet("astm")).model_dump()
    symbols = {name: found[system].get("symbol") for system, name in names.items()}
    return [(f"{name}, on the plasticity chart", symbol) for name, symbol in symbols.items() if symbol]
