"""Pages that draw on several tests: a sample's classification, a project's summary and the field density log."""

from collections.abc import Iterable, Sequence
from datetime import date
from typing import Any

from apps.domain.charts import Axis, Chart, Series
from apps.domain.classification import OWN_SYSTEM, SYSTEMS
from apps.domain.classification.results import Classification
from apps.domain.curve import grading_chart, points_of
from apps.domain.display import Shown, show_results
from apps.domain.fields import result_specs
from apps.domain.plasticity import Limits, plasticity_chart
from apps.domain.summary import summarise
from apps.reports.columns import INDEX, KEY, PEAK

from . import blocks
from .blocks import Block, Pair, Section
from .readings import ReadingSheet, with_unit
from .records import LabTestRecord, ProjectRecord, SampleRecord, day
from .sheets import OUTSIDE_MARK, approval_of, project_facts, remarks_on, sample_facts

_PEAK = {column.key: column.head for column in PEAK}
_LOGGED = {"water_content_pct": "Water content", "dry_density_mg_m3": "Dry density"} | _PEAK
_LOGGED |= {"from_optimum_pct": "From optimum", "relative_compaction_pct": "Compaction"}


def _governing(tests: Iterable[LabTestRecord]) -> dict[str, LabTestRecord]:
    """Of each kind the latest counts, a finished one before an unfinished. Tests come oldest first."""
    return {test.kind_name: test for test in sorted(tests, key=lambda test: test.is_finished)}


def _summary(governing: dict[str, LabTestRecord]) -> dict[str, Any]:
    """Sum up a sample, with each figure written as on the page of the test that it comes from."""
    summary = summarise({kind: test.source for kind, test in governing.items()})
    for key, value in summary["properties"].items():
        for calculation in (test.calculation for test in governing.values()):
            if value is not None and calculation.results.get(key) == value:
                summary["reported"][key] = calculation.reported[key]
    return summary


def _shown(project: ProjectRecord, test: LabTestRecord) -> dict[str, Shown]:
    return {shown.key: shown for shown in show_results(test.kind, test.calculation, project.units)}


def _system_name(system: str) -> str:
    return result_specs(Classification)[system].label


def _notes(project: ProjectRecord, tests: Sequence[LabTestRecord], first: Sequence[Pair] = ()) -> Block:
    """Say each remark once, with the tests that it concerns."""
    concerned: dict[Pair, list[str]] = {}
    for test in tests:
        assumed = ReadingSheet(test.kind, test.typed, test.calculation, project.units).assumed()
        unapproved = "" if test.revision else "These results may still change."
        for remark in (
            ("Not approved", unapproved),
            ("Assumed, not measured", assumed),
            *remarks_on(test, project.units),
        ):
            if remark[1] and remark[0] != "Note":
                concerned.setdefault(remark, []).append(test.name)
    remarks = [(f"{lead} ({_naming(names, len(tests))})", words) for (lead, words), names in concerned.items()]
    return blocks.notes("Notes", [*first, *remarks])


def _naming(names: list[str], total: int) -> str:
    return "all tests" if len(names) == total > 1 else ", ".join(names)


def _provenance(tests: Sequence[LabTestRecord]) -> list[Pair]:
    days = sorted(test.tested_on for test in tests if test.tested_on)
    return [
        ("Tested", " to ".join(dict.fromkeys(map(day, days[:1] + days[-1:])))),
        ("Tested by", ", ".join(sorted({test.tester for test in tests} - {""}))),
        ("Approved by", ", ".join(sorted({test.approved_by for test in tests} - {""}))),
    ]


def _methods(tests: Sequence[LabTestRecord]) -> Pair:
    used = {f"{test.kind.label}, {test.calculation.method}" for test in tests if test.calculation.method}
    return "Methods", "; ".join(sorted(used))


def classification_sheet(project: ProjectRecord, sample: SampleRecord, tests: Sequence[LabTestRecord]) -> Section:
    governing = _governing(tests)
    summary, used = _summary(governing), list(governing.values())
    reported, values, own = summary["reported"], summary["properties"], OWN_SYSTEM[project.standard]
    charts = []
    if summary["curve"]:
        charts += blocks.charts([grading_chart({sample.number: points_of(summary["curve"])}, project.standard)], 180)
    if values["liquid_limit"] and values["plasticity_index"]:
        limits = Limits(values["liquid_limit"], values["plasticity_index"])
        charts += blocks.charts([plasticity_chart([limits], project.standard)], 140)
    properties = [(each.label, with_unit(reported[each.key] or "", each.unit(project.units))) for each in INDEX]
    classes = {system: summary["classification"][system] for system in SYSTEMS}
    others = [(_system_name(s), found["text"]) for s, found in classes.items() if s != own and not found["needs"]]
    sources = [
        (test.kind.label, test.calculation.method, day(test.tested_on), test.tester, approval_of(test)) for test in used
    ]
    heads = [(label, "") for label in ("Test", "Method", "Tested", "By", "Approved by")]
    warnings = [("Warning", each["message"]) for each in summary["findings"] if each["level"] == "warning"]
    return Section(
        title="Soil classification",
        subtitle=f"Sample {sample.number}",
        blocks=[
            blocks.facts([*project_facts(project), *sample_facts(project, sample)]),
            blocks.headline([(_system_name(own), classes[own]["text"], "")]),
            blocks.facts(others),
            *charts,
            blocks.facts(properties, title="Properties", columns=4, ruled=True),
            blocks.table("Tests", heads, sources, words=range(5)),
            _notes(project, used, [*warnings, ("Sample remarks", sample.remarks)]),
        ],
    )


def summary_table(project: ProjectRecord, tests: Sequence[LabTestRecord]) -> Section:
    by_sample: dict[SampleRecord, list[LabTestRecord]] = {}
    for test in tests:
        by_sample.setdefault(test.sample, []).append(test)
    own, rows = OWN_SYSTEM[project.standard], []
    used: list[LabTestRecord] = []
    for sample, its_tests in by_sample.items():
        governing = _governing(its_tests)
        used += governing.values()
        summary = _summary(governing)
        peak = _shown(project, governing["proctor"]) if "proctor" in governing else {}
        field = next((_shown(project, test) for test in governing.values() if test.kind.in_place), {})
        found = summary["classification"][own]
        outside = OUTSIDE_MARK if any(test.outside_lab for test in governing.values()) else ""
        rows.append(
            [
                *(sample.location, sample.depth(project), sample.number + outside, sample.reference),
                *(summary["reported"][column.key] or "" for column in INDEX),
                *(peak[key].text if peak else "" for key in _PEAK),
                field["relative_compaction_pct"].text if field else "",
                "" if found["needs"] else found["text"],
            ]
        )
    heads = [("Location", ""), ("Depth", project.unit("depth_m")), ("Lab number", ""), ("Reference", "")]
    heads += [(column.head, column.unit(project.units)) for column in INDEX]
    heads += [(head, project.unit(key)) for key, head in _PEAK.items()] + [("Compaction", "%")]
    heads.append((f"Class, {_system_name(own)}", ""))
    key = ("Key", f"{KEY} A blank was not determined. Where a test was repeated, the latest counts.")
    return Section(
        title="Summary of results",
        subtitle=f"{_count(len(rows), 'sample')}, {_count(len(tests), 'test')}",
        wide=True,
        blocks=[
            blocks.facts([*project_facts(project), *_provenance(used)]),
            blocks.table("", heads, rows, words=[0, 1, 2, 3, len(heads) - 1], width=blocks.WIDE_PAGE_WIDTH),
            _notes(project, used, [key, _methods(used)]),
        ],
    )


def _count(number: int, noun: str) -> str:
    return f"{number} {noun}{'' if number == 1 else 's'}"


def density_log(project: ProjectRecord, tests: Sequence[LabTestRecord], period: str) -> Section:
    rows, tests = [], sorted(tests, key=lambda test: test.tested_on or date.max)
    for index, test in enumerate(tests, 1):
        shown, sample = _shown(project, test), test.sample
        proctor = test.calculation.inputs.get("max_dry_density_mg_m3")
        rows.append(
            [
                *(str(index), day(test.tested_on), sample.number, sample.reference, sample.location),
                *(test.kind.label, proctor["label"] if proctor else "", shown["oversize_corrected_on"].text),
                *(shown[key].text for key in _LOGGED),
            ]
        )
    words = ["No.", "Date", "Lab number", "Reference", "Location", "Method", "Maximum from", "Oversize corrected on"]
    heads = [(label, "") for label in words] + [(head, project.unit(key)) for key, head in _LOGGED.items()]
    return Section(
        title="Field density tests",
        subtitle=period,
        wide=True,
        blocks=[
            blocks.facts([*project_facts(project), *_provenance(tests)]),
            blocks.table("", heads, rows, words=range(len(words)), width=blocks.WIDE_PAGE_WIDTH),
            *blocks.charts(_compaction_chart(tests), 140, blocks.WIDE_PAGE_WIDTH),
            _notes(project, tests, [_methods(tests)]),
        ],
    )


def _compaction_chart(tests: Sequence[LabTestRecord]) -> list[Chart]:
    points = Series("", [], [])
    for index, test in enumerate(tests, 1):
        if (compaction := test.calculation.results.get("relative_compaction_pct")) is not None:
            points.x.append(index)
            points.y.append(compaction)
    ticks = tuple((float(number), str(number)) for number in range(1, len(tests) + 1, 1 + len(tests) // 40))
    across = Axis("No. in the table", low=0, high=len(tests) + 1, ticks=ticks)
    return [Chart("Compaction", across, Axis("Compaction (%)"), [points])] if len(points.x) > 2 else []
