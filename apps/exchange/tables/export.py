"""A project's locations, samples and results as a workbook, or as one flat CSV table."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

from apps.core.spreadsheets import Rows, as_number, write_csv, write_xlsx
from apps.domain.across_tests.together import CONFLICT, SET_ASIDE, standing_of
from apps.domain.calculation.fields import result_specs
from apps.domain.calculation.reported import worked_out_here
from apps.domain.calculation.shapes import shape_of
from apps.domain.classification import settled_text
from apps.domain.classification.results import Classification
from apps.domain.compaction.proctor_sheet import is_corrected
from apps.domain.measures.shown_units import shown_unit
from apps.domain.measures.standards import STANDARD_NAMES
from apps.domain.presentation.display import Shown, show_result, show_results
from apps.domain.presentation.restating import restate_finding, restate_message
from apps.domain.presentation.result_tables import ResultTable, tables_of
from apps.domain.registry import KINDS
from apps.labtests.models import LabTest, Status
from apps.labtests.selectors import as_seen_by, visible_tests
from apps.projects.models import Location
from apps.samples.models import Sample
from apps.samples.selectors import for_the_client, summary_for

from ..models import Export

Record = dict[str, object]  # a row's cells, by heading
_STANDINGS = {CONFLICT: "In an open conflict", SET_ASIDE: "Set aside: does not count"}
_SYSTEMS = {
    name: spec.label for name, spec in result_specs(Classification).items() if shape_of(Classification, name).model
}


def write_workbook(export: Export, progress: Callable[[int], None]) -> bytes:
    """A sheet of locations, one of samples, one for each kind of test, and one for each kind's table of points."""
    project = _Project(export, progress)
    sheets: dict[str, list[Record]] = {
        "Samples": [project.named(each) | project.sample(each) for each in project.samples.values()],
        "Locations": [{"Location": each.name} | project.location(each) for each in project.locations.values()],
    }
    by_kind: dict[str, dict[str, list[Record]]] = {name: defaultdict(list) for name in KINDS}
    for test in project.tests():
        named, kind = project.named(project.samples[test.sample_id]), test.declaration
        by_kind[kind.name][kind.label].append(named | project.results(test) | project.test(test))
        for table in tables_of(kind, test.calculation, project.units):
            # The tables of all specimens share a sheet, on which each row says whose it is.
            ending: Record = {"Status": test.status, "Test ID": test.pk}
            points = (named | _cells([*table.within, *row]) | ending for row in table.rows)
            label = " ".join([*(each.label for each in table.within), table.label]).lower()
            by_kind[kind.name][f"{kind.label[:14].strip()}, {label}"] += points
    for kind_name, tables in by_kind.items():
        for name, records in tables.items():
            sheets[f"{kind_name}, {name}" if name in sheets else name] = records  # two kinds' labels may start alike
    return write_xlsx({name: _rows(records, name.removesuffix("s")) for name, records in sheets.items()})


def write_table(export: Export, progress: Callable[[int], None]) -> bytes:
    """A row for each test, for each sample with no test, and for each location with no sample."""
    project = _Project(export, progress)
    tests: dict[Any, list[tuple[str, Record, Record]]] = defaultdict(list)
    for test in project.tests():
        lists: Record = {}
        for table in tables_of(test.declaration, test.calculation, project.units):
            lists |= _on_one_row(table)
        tests[test.sample_id].append((test.declaration.label, project.test(test), project.results(test) | lists))
    records = []
    for sample in project.samples.values():
        place = project.locations.get(sample.location_id)
        about = project.named(sample) | project.sample(sample) | project.location(place or Location())
        rows = [_beside(about | {"Test": kind} | test, results, kind) for kind, test, results in tests[sample.pk]]
        records += rows or [about]
    sampled = {sample.location_id for sample in project.samples.values()}
    records += [
        {"Location": each.name} | project.location(each) for pk, each in project.locations.items() if pk not in sampled
    ]
    return write_csv(_rows(records, "Sample"))


def _on_one_row(table: ResultTable) -> Record:
    """Give each result of each specimen a column, and any other table one cell of text."""
    if not table.numbered:
        points = (" ".join(f"{cell.text} {cell.unit}".strip() for cell in row) for row in table.rows)
        return {table.title: "; ".join(points)}
    return {
        f"{number.label} {number.text}: {heading}": cell
        for number, *results in table.rows
        for heading, cell in _cells(results).items()
    }


def _beside(record: Record, results: Record, kind: str) -> Record:
    """Add a test's results to its row. One whose heading is taken, such as "Description", is named with its kind."""
    return record | {f"{kind}: {heading}" if heading in record else heading: cell for heading, cell in results.items()}


def _rows(records: list[Record], otherwise: str) -> Rows:
    headings = list({heading: None for record in records for heading in record}) or [otherwise]
    yield headings
    yield from ([record.get(heading) for heading in headings] for record in records)


def _cells(results: list[Shown]) -> Record:
    return {
        f"{each.label} ({each.unit})" if each.unit else each.label: as_number(each.text or None) for each in results
    }


class _Project:
    """The records that the person who asked may see."""

    def __init__(self, export: Export, progress: Callable[[int], None]) -> None:
        self.project, self.user, self.progress = export.project, export.created_by, progress
        self.units = export.project.units
        self.samples = {each.pk: each for each in self.project.samples.filter(for_the_client()).order_by("lab_number")}
        self.locations: dict[Any, Location] = {each.pk: each for each in self.project.locations.order_by("name")}

    def tests(self) -> Iterator[LabTest]:
        tests = visible_tests(self.user).filter(project=self.project, control="")
        tests = tests.exclude(status=Status.VOID).order_by("sample__lab_number", "created_at")
        count = tests.count()
        for done, test in enumerate(tests.iterator(500)):
            self.progress(90 * done // max(count, 1))
            if test.sample_id in self.samples:  # else it was received while this ran
                yield as_seen_by(test, self.user)

    def _lengths(self, record: object, **labels: str) -> Record:
        cells: Record = {}
        for name, label in labels.items():
            unit, metres = shown_unit(name, self.units), getattr(record, name)
            cells[f"{label} ({unit.symbol})"] = None if metres is None else round(unit.of(metres), 6)
        return cells

    def location(self, location: Location) -> Record:
        lengths = self._lengths(location, easting_m="Easting", northing_m="Northing", ground_level_m="Ground level")
        return lengths | {"Location description": location.description}

    def named(self, sample: Sample) -> Record:
        place = self.locations.get(sample.location_id)
        names: Record = {
            "Lab number": sample.lab_number,
            "Reference": sample.reference,
            "Location": place and place.name,
        }
        return names | self._lengths(sample, depth_top_m="Top depth")

    def sample(self, sample: Sample) -> Record:
        summary = summary_for(sample, self.user)
        classes = summary.get("classification", {})
        conflicts = (each["message"] for each in summary.get("findings", ()) if each["code"] == CONFLICT)
        verdicts = {label: classes.get(name) or {} for name, label in _SYSTEMS.items()}
        return {
            **self._lengths(sample, depth_base_m="Base depth"),
            "Type": sample.type,
            "Material": sample.material,
            "Sampled on": sample.sampled_on,
            "Received on": sample.received_on,
            "Description": sample.description,
            "Remarks": sample.remarks,
            **{f"{label} class": settled_text(each) or None for label, each in verdicts.items()},
            "Open conflict": restate_message(" ".join(conflicts), self.units),
        }

    def results(self, test: LabTest) -> Record:
        """As reported, in the project's units."""
        calculation, model = test.calculation, test.declaration.results
        empty: tuple[Any, Any, str, str] = ({}, {}, test.standard, self.units)
        # "NP" is shown without a unit, but belongs in the same column as the numbers.
        shown = show_results(test.declaration, calculation, self.units, as_declared=True)
        cells = _cells(
            [
                replace(each, unit=show_result(model, each.key, *empty).unit) if each.text == "NP" else each
                for each in shown
            ]
        )
        if ours := worked_out_here(calculation.results):
            cells["Worked out here"] = "; ".join(each.label for each in shown if each.key in ours)
        # The headings are the same for every test, so this says which of a Proctor's two peaks counts.
        return (
            cells | {"Peak to use": "Corrected: the one with oversize"} if is_corrected(calculation.results) else cells
        )

    def test(self, test: LabTest) -> Record:
        place: Record = {}
        if test.declaration.in_place:
            place = self._lengths(
                test, station_m="Station", offset_m="Offset", easting_m="Test easting", northing_m="Test northing"
            )
            place |= self._lengths(test, elevation_m="Test elevation") | {"Number": test.number}
            place |= {"Lift": test.lift, "Latitude": test.latitude_deg, "Longitude": test.longitude_deg}
        findings = test.calculation.findings
        standing = standing_of(str(test.pk), summary_for(self.samples[test.sample_id], self.user).get("findings", ()))
        is_part = bool(test.calculation.whole)  # its figures alone would mislead
        told = [each for each in findings if each["level"] != "info" or (is_part and each["code"] == "joined")]
        return {
            "Status": test.status,
            "Verdict": test.verdict_label or None,
            "Test method": test.calculation.method or STANDARD_NAMES.get(test.standard),
            "Tested on": test.tested_on,
            "Outside laboratory": test.outside_lab or test.declaration.subcontractor(test.calculation),
            **place,
            "Warnings": " ".join(restate_finding(test.declaration, each, self.units)["message"] for each in told),
            "Test remarks": test.remarks,
            "Departures from the method": test.departures,
            "Test ID": test.pk,
            "Among its repeats": standing and _STANDINGS[standing["code"]],
        }
