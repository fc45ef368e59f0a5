"""The summary table: a row for each sample, from what is stored of its tests together."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any
from uuid import UUID

from django.db.models import F, QuerySet

from apps.core.spreadsheets import as_number
from apps.domain.across_tests.defined import Figure
from apps.domain.across_tests.strengths import Strength, in_order, name_of, show_strength
from apps.domain.across_tests.together import in_conflict
from apps.domain.calculation.fields import Results
from apps.domain.classification import OWN_SYSTEM
from apps.domain.compaction.peaks import Peak, peak_words, show_peak
from apps.domain.compaction.proctor_sheet import PEAK_KEYS, ProctorResults
from apps.domain.kinds.wax_density import WaxResults
from apps.domain.presentation.display import show_result
from apps.labtests.models import Status
from apps.projects.models import Project
from apps.reports.columns import (
    COMPACTION,
    DRY_DENSITY,
    PEAK,
    STRENGTH,
    Column,
    defined_cells,
    defined_columns,
    stacked_strength_cells,
)
from apps.reports.pdf.records import length_in

from .judged import JudgedTest, judged_cells, judged_tests
from .selection import COLUMNS, Selection, has_one_of

_CONVERTED: dict[str, type[Results]] = {DRY_DENSITY.key: WaxResults, PEAK[0].key: ProctorResults}


@dataclass(frozen=True)
class Row:
    id: UUID
    number: str
    reference: str
    location: str
    top: str
    base: str
    figures: list[str]  # one for each of COLUMNS
    soil: str
    soil_in_full: str
    unapproved: bool
    outside: bool
    peaks: list[Peak]  # the one in `figures` first
    conflict: bool
    compaction: str = ""
    verdict: str = ""
    field_reference: str = ""  # with the number of the field test that is shown
    strengths: Sequence[Strength] = ()
    standard: str = ""  # the project's, in whose dialect those are named
    defined: Sequence[Figure] = ()

    @property
    def efforts(self) -> list[str]:
        return [peak_words(peak) for peak in self.peaks]


def stored_rows(selection: Selection) -> QuerySet[Any]:
    """Take only what the table prints: a whole summary also holds each system's reasoning."""
    summary = selection.summary
    return selection.samples().values(
        *("pk", "lab_number", "reference", "location__name", "depth_top_m", "depth_base_m", "soil"),
        properties=F(f"{summary}__properties"),
        reported=F(f"{summary}__reported"),
        peaks=F(f"{summary}__peaks"),
        strengths=F(f"{summary}__strengths"),
        approved_strengths=F("approved_summary__strengths"),
        defined=F(f"{summary}__defined"),
        approved_defined=F("approved_summary__defined"),
        findings=F(f"{summary}__findings"),
        approved=F("approved_summary__properties"),
        soil_in_full=F(f"{summary}__classification__{OWN_SYSTEM[selection.project.standard]}__text"),
        soil_name=F(f"{summary}__classification__{OWN_SYSTEM[selection.project.standard]}__soil_name"),
        outside=has_one_of(selection.tests().filter(status=Status.IMPORTED)),
    )


def rows_of(stored: Iterable[dict[str, Any]], selection: Selection) -> list[Row]:
    stored = list(stored)
    tests = judged_tests(selection, [each["pk"] for each in stored])
    return [row_of(each, selection.project, tests[each["pk"]]) for each in stored]


def row_of(stored: dict[str, Any], project: Project, tests: Sequence[JudgedTest] = ()) -> Row:
    values, reported, approved = (stored[name] or {} for name in ("properties", "reported", "approved"))

    peaks: list[Peak] = stored["peaks"] or []
    judged, judged_as_approved = judged_cells(tests), judged_cells([test for test in tests if test.approved])
    strengths: list[Strength] = stored.get("strengths") or []
    differs = judged != judged_as_approved or strengths != (stored.get("approved_strengths") or [])
    differs = differs or stored.get("defined") != stored.get("approved_defined")

    def figure(key: str) -> str:
        if key in judged:
            return judged[key]
        if peaks and key in PEAK_KEYS:
            return show_peak(peaks[0], key, project.units).text
        if key in _CONVERTED:
            return show_result(_CONVERTED[key], key, values, reported, project.standard, project.units).text
        return reported.get(key) or ""

    return Row(
        id=stored["pk"],
        number=stored["lab_number"],
        reference=stored["reference"],
        location=stored["location__name"] or "",
        top=length_in(project.units, stored["depth_top_m"]),
        base=length_in(project.units, stored["depth_base_m"]),
        figures=[figure(column.key) for column in COLUMNS],
        soil=stored["soil"] or "",
        soil_in_full=stored["soil_in_full"] if stored["soil"] else stored["soil_name"] or "",
        unapproved=differs or any(value != approved.get(key) for key, value in values.items()),
        outside=stored["outside"],
        peaks=peaks,
        conflict=in_conflict(stored["findings"]),
        compaction=judged.get(COMPACTION.key, ""),
        verdict=judged["verdict"],
        field_reference=judged.get("reference", ""),
        strengths=strengths,
        standard=project.standard,
        defined=stored.get("defined") or (),
    )


def heading(column: Column, units: str) -> str:
    return f"{column.label} ({unit})" if (unit := column.unit(units)) else column.label


def spreadsheet_rows(selection: Selection) -> Iterator[list[object]]:
    project, depth = selection.project, selection.depth_unit.symbol
    rows = rows_of(stored_rows(selection), selection)
    by_test = _strength_columns(rows, project.standard)
    defined = defined_columns(figure for row in rows for figure in row.defined)
    yield [
        *("Location", f"Top depth ({depth})", f"Base depth ({depth})", "Lab number", "Reference"),
        *(heading(column, project.units) for column in COLUMNS),
        *("Class", "Class in full", "Holds unapproved results", "Holds outside results", "Tests disagree"),
        *("Proctor", *(f"{heading(column, project.units)}, other effort" for column in PEAK), "Other Proctor"),
        # New columns go last, as programs may read the others by their place.
        *(heading(COMPACTION, project.units), "Verdict"),
        *(f"{name}: {heading(column, project.units)}" for name, column in by_test),
        *(heading(column, project.units) for column in defined),
    ]
    for row in rows:
        own = defined_cells(row.defined)
        shown = {name_of(line, project.standard): show_strength(line, project.units) for line in row.strengths}
        yield [
            *(row.location, as_number(row.top or None), as_number(row.base or None)),
            *(row.number, row.reference, *(as_number(text or None) for text in row.figures)),
            *(row.soil, row.soil_in_full, row.unapproved, row.outside, row.conflict),
            peak_words(row.peaks[0]) if row.peaks else None,
            *_other_peak(row.peaks[1:2], project.units),
            *(as_number(row.compaction or None), row.verdict),
            *(as_number(shown.get(name, {}).get(column.key) or None) for name, column in by_test),
            *(as_number(own.get(column.key)) for column in defined),
        ]


def _strength_columns(rows: Sequence[Row], standard: str) -> list[tuple[str, Column]]:
    """A spreadsheet's cell holds one number, so each sort of test that these samples have gets its own columns."""
    given: dict[str, set[str]] = {}
    for line in sorted((line for row in rows for line in row.strengths), key=in_order):
        given.setdefault(name_of(line, standard), set()).update(line["values"])
    return [(name, column) for name, keys in given.items() for column in STRENGTH if column.key in keys]


def _other_peak(peaks: list[Peak], units: str) -> list[object]:
    if not peaks:
        return [None] * 3
    return [*(as_number(show_peak(peaks[0], key, units).text or None) for key in PEAK_KEYS), peak_words(peaks[0])]


def cells_of(row: Row, units: str) -> list[str]:
    """Return the figures as the page's table has them: a peak has a line for each effort."""
    cells = dict(zip(COLUMNS, row.figures, strict=True))
    for column in PEAK if row.peaks else ():
        cells[column] = "\n".join(show_peak(peak, column.key, units).text for peak in row.peaks)
    return list(cells.values())


def cells_by_key(row: Row, units: str) -> dict[str, str]:
    """Return the text of each of `summary_columns`."""
    return {
        "location": row.location,
        "depth_m": "–".join(dict.fromkeys(filter(None, (row.top, row.base)))),
        "sample": row.number,
        "reference": row.field_reference or row.reference,
        **{column.key: text for column, text in zip(COLUMNS, cells_of(row, units), strict=True)},
        "effort": "\n".join(row.efforts),
        COMPACTION.key: row.compaction,
        "soil": row.soil_in_full,
        **stacked_strength_cells(row.strengths, row.standard, units),
        **defined_cells(row.defined),
        "verdict": row.verdict,
    }
