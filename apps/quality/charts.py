"""The control charts: one of ranges for each method's result, and one of results for each reference soil's."""

from dataclasses import dataclass, replace
from datetime import date
from typing import Any
from uuid import UUID

from django.urls import reverse

from apps.domain.calculation.charts import Chart
from apps.domain.calculation.declaration import Kind
from apps.domain.quality.chart import Point, control_chart
from apps.domain.quality.limits import (
    BASELINE_POINTS,
    FIRST_POINTS,
    Limits,
    limits_from_ranges,
    limits_from_results,
    rules_broken,
)
from apps.domain.quality.measure import Measure
from apps.domain.quality.watched import charted_results, number_in, numeric_results
from apps.domain.registry import declaration_of
from apps.labtests.models import LabTest

from .models import AssignedValue, ReferenceSoil
from .pairs import DAY, approved_pairs, by_method, by_procedure

MOST_DRAWN = 300


@dataclass(frozen=True)
class ControlChart:
    measure: Measure
    soil: ReferenceSoil | None  # None on a range chart
    points: list[Point]  # oldest first
    limits: Limits | None
    is_assigned: bool = False  # its centre is an assigned value

    @property
    def title(self) -> str:
        return f"{self.measure.label}: {self.soil or 'range of duplicates'} ({self.measure.method})"

    @property
    def drawing(self) -> Chart:
        """The latest points and the limits, for Plotly or the PDF's SVG writer."""
        measure = self.measure
        quantity, unit = (measure.label, measure.unit) if self.soil else ("Range", measure.range_unit)
        return control_chart(self.title, quantity, unit, self.points[-MOST_DRAWN:], self.limits)

    @property
    def caption(self) -> str:
        """Says what the limits are, and where they came from."""
        points = "results" if self.soil else "pairs"
        if not (limits := self.limits):
            return f"No limits yet. They need {FIRST_POINTS} approved {points} with some scatter."
        stated = f"Warning {self.bounds_text(limits.warning)}; action {self.bounds_text(limits.action)}."
        if not limits.set_by:
            return f"{stated} The value and its standard deviation are assigned."
        source = "The value is assigned, and the scatter is that of" if self.is_assigned else "These were set by"
        later = f", until there are {BASELINE_POINTS}" if limits.is_provisional else ", and later ones do not move them"
        return f"{stated} {source} the first {limits.set_by} {points}{later}."

    def text(self, value: float) -> str:
        return self.measure.text(value) if self.soil else self.measure.range_text(value)

    def bounds_text(self, bounds: tuple[float, float]) -> str:
        low, high = bounds
        return f"outside {self.text(low)} to {self.text(high)}" if self.soil else f"above {self.text(high)}"

    def between(self, since: date | None, until: date | None) -> "ControlChart":
        """Keep a period's points. They stay judged as they are on the whole chart."""
        kept = [each for each in self.points if (since or date.min) <= each.day <= (until or date.max)]
        return replace(self, points=kept)


def address_of(*, soil_id: UUID | None, kind_key: str, standard: str) -> str:
    """Return the page that shows a chart."""
    if soil_id:
        return reverse("reference-soil", args=[soil_id])
    return reverse("quality-method", args=[kind_key, standard])


def _point(test_id: UUID, lab_number: str, day: date, value: float) -> Point:
    return Point(str(test_id), lab_number, day, value, reverse("test", args=[test_id]))


def _judged(points: list[Point], limits: Limits | None) -> list[Point]:
    if not limits:
        return points
    rules = rules_broken([each.value for each in points], limits)
    return [replace(point, rule=rule) for point, rule in zip(points, rules, strict=True)]


def range_charts(*, kind_key: str = "", standard: str = "") -> list[ControlChart]:
    """Return the range charts that have a point, in one query."""
    charts = []
    for pairs in by_method(approved_pairs(kind_key=kind_key, standard=standard)):
        newest = pairs[-1]
        for result in charted_results(newest.kind):
            for procedure, alike in by_procedure(pairs, result).items():
                ranges = ((pair, pair.range_of(result)) for pair in alike)
                points = [_point(p.test_id, p.lab_number, p.day, found) for p, found in ranges if found is not None]
                if points:
                    limits = limits_from_ranges([each.value for each in points])
                    measure = Measure(newest.kind, newest.standard, result, newest.units, procedure)
                    charts.append(ControlChart(measure, None, _judged(points, limits), limits))
    return charts


@dataclass(frozen=True)
class _Run:
    """One approved test of a reference soil."""

    test_id: UUID
    lab_number: str
    day: date
    units: str
    results: dict[str, Any]
    kind: Kind


def _runs_by_method(soils: list[ReferenceSoil]) -> dict[tuple[UUID, str, str], list[_Run]]:
    """Return the runs, oldest first, by soil, kind and standard."""
    tests = LabTest.objects.filter(membership__soil__in=soils, standing__isnull=False).annotate(day=DAY)
    rows = tests.order_by("day", "created_at").values_list(
        *("membership__soil", "kind", "definition", "standing__standard"),
        *("pk", "sample__lab_number", "day", "project__units", "standing__calculated__results"),
    )
    found: dict[tuple[UUID, str, str], list[_Run]] = {}
    for soil_id, name, definition, standard, pk, lab_number, day, units, results in rows:
        kind = declaration_of(name, definition)
        found.setdefault((soil_id, kind.key, standard), []).append(_Run(pk, lab_number, day, units, results, kind))
    return found


def reference_charts(soils: list[ReferenceSoil]) -> list[ControlChart]:
    """Return these soils' charts that have a point, in two queries. A result with an assigned value is charted too."""
    by_id = {soil.pk: soil for soil in soils}
    values = AssignedValue.objects.filter(soil__in=soils)
    assigned = {(each.soil_id, each.kind, each.standard, each.result): each for each in values}
    charts = []
    for (soil_id, kind_key, standard), runs in _runs_by_method(soils).items():
        kind = runs[-1].kind
        for result in numeric_results(kind):
            given = assigned.get((soil_id, kind_key, standard, result))
            if given or result in charted_results(kind):
                charts.append(
                    _reference_chart(by_id[soil_id], Measure(kind, standard, result, runs[-1].units), runs, given)
                )
    return sorted((chart for chart in charts if chart.points), key=lambda chart: str(chart.soil).casefold())


def _reference_chart(
    soil: ReferenceSoil, measure: Measure, runs: list[_Run], given: AssignedValue | None
) -> ControlChart:
    results = ((run, number_in(run.results, measure.result)) for run in runs)
    points = [_point(run.test_id, run.lab_number, run.day, value) for run, value in results if value is not None]
    values = [each.value for each in points]
    limits = limits_from_results(values, given.value, given.deviation) if given else limits_from_results(values)
    return ControlChart(measure, soil, _judged(points, limits), limits, is_assigned=bool(given))
