"""Pages that draw on several tests: a sample's classification and a project's summary."""

from collections.abc import Mapping, Sequence
from typing import Any

from apps.domain.across_tests.defined import Figure
from apps.domain.across_tests.overlays import Result, Specimen, overlays
from apps.domain.across_tests.strengths import Strength, key_of
from apps.domain.across_tests.together import CONFLICT, SET_ASIDE, sum_together
from apps.domain.calculation.fields import result_specs
from apps.domain.classification import OWN_SYSTEM, PROJECT_SYSTEMS, settled_text
from apps.domain.classification.results import Classification
from apps.domain.compaction.peaks import peak_words, show_peak
from apps.domain.index.grading_chart import grading_chart
from apps.domain.index.plasticity_chart import Limits, plasticity_chart
from apps.domain.measures.words import count_of, day_text
from apps.domain.mechanics.grading import points_of
from apps.domain.presentation.dialect import spelt_chart
from apps.domain.presentation.display import Shown, show_results
from apps.domain.presentation.restating import message_in
from apps.domain.presentation.transcript import with_unit
from apps.reports.columns import (
    COMPACTION,
    DRY_DENSITY,
    INDEX,
    KEY,
    PEAK,
    STRENGTH,
    STRENGTH_TEST,
    field_reference,
    how_sound,
    summary_columns,
)

from . import blocks, verdicts
from .blocks import Pair, Section
from .defined_summary import defined_tables
from .joint import joint_notes, joint_signatures, methods_of, places_of, provenance
from .notes import OUTSIDE_MARK
from .particulars import (
    project_facts,
    sample_facts,
    scope_mark,
    stale_alert,
)
from .records import LabTestRecord, ProjectRecord, SampleRecord
from .strength_summary import NAMING, strength_section, strength_table

_CONFLICT_MARK = "¶"
_SEE_CONFLICT = 'Its class may change once an engineer has chosen between them. See "Open conflict" in the notes.'
_DEFINED_BY = {
    "uscs": "USCS by ASTM D2487",
    "aashto": "AASHTO M 145",
    "is1498": "IS 1498",
    "bs5930": "BS 5930",
    "iso14688": "ISO 14688-2",
}


def _summed(tests: Sequence[LabTestRecord]) -> tuple[dict[str, Any], list[LabTestRecord]]:
    """Return the summary of one sample's tests, which come oldest first, and those of them that count."""
    summary = sum_together([test.source for test in tests], tests[0].sample.governing)
    return summary, [test for test in tests if test.id in summary["counted"]]


def _how_summed(project: ProjectRecord, summary: Mapping[str, Any], where: str = "") -> list[Pair]:
    """Say what was joined or chosen. An open conflict is among the remarks on the tests that are in it."""
    leads = {"joined": "Joined", "repeated": "Repeated", SET_ASIDE: "Chosen"}
    told = (each for each in summary["findings"] if each["code"] in leads)
    return [(leads[each["code"]], message_in(each, project.units) + where) for each in told]


def shown_by_key(project: ProjectRecord, test: LabTestRecord) -> dict[str, Shown]:
    return {shown.key: shown for shown in show_results(test.kind, test.calculation, project.units)}


def _system_name(system: str) -> str:
    return result_specs(Classification)[system].label


def classification_sheet(project: ProjectRecord, sample: SampleRecord, tests: Sequence[LabTestRecord]) -> Section:
    summary, used = _summed(tests)
    reported, values, own = summary["reported"], summary["properties"], OWN_SYSTEM[project.standard]
    verdict = verdicts.joint_verdict(tests)
    grading = (
        [grading_chart({sample.number: points_of(summary["curve"])}, project.standard)] if summary["curve"] else []
    )
    properties = [(each.label, with_unit(reported[each.key] or "", each.unit(project.units))) for each in INDEX]
    figures = blocks.facts(properties, title="Properties", columns=2, ruled=True)
    if values["liquid_limit"] and values["plasticity_index"]:
        plasticity = plasticity_chart([Limits(values["liquid_limit"], values["plasticity_index"])], project.standard)
        [drawn] = blocks.charts([plasticity], 140 if grading else 220, blocks.PAGE_WIDTH / 2)
        figures = blocks.abreast((drawn, 1), (figures, 1))
    classes = {system: summary["classification"][system] for system in PROJECT_SYSTEMS[project.standard]}
    others = [(_system_name(s), found["text"]) for s, found in classes.items() if s != own and not found["needs"]]
    leading = [(_system_name(own), classes[own]["text"], ""), *((name, text, "") for name, text in others)]
    sources = [(t.label, t.method + scope_mark(t), day_text(t.tested_on), verdicts.verdict_of(t)) for t in used]
    heads = [(label, "") for label in ("Test", "Method", "Tested", blocks.VERDICT)]
    doubts = (each for each in summary["findings"] if each["level"] == "warning" and each["code"] != CONFLICT)
    warnings = [*(("Warning", message_in(each, project.units)) for each in doubts), *_how_summed(project, summary)]
    return Section(
        title="Soil classification",
        subtitle="; ".join(_DEFINED_BY[system] for system in classes),
        blocks=[
            *stale_alert(used),
            *([blocks.alert("This sample's tests disagree.", _SEE_CONFLICT)] if any(t.conflict for t in used) else []),
            blocks.two_lists([*project_facts(project), places_of(used)], sample_facts(project, sample)),
            blocks.headline([*leading, *([(blocks.VERDICT, verdict, "")] if verdict else [])]),
            *blocks.filling_charts(grading, 140),
            figures,
            blocks.table("", heads, sources, words=range(4)),
            joint_notes(project, used, [*warnings, *verdicts.rules_used(tests), *verdicts.failures(tests)]),
        ],
        signatures=joint_signatures(used),
    )


def _by_sample(tests: Sequence[LabTestRecord]) -> dict[SampleRecord, list[LabTestRecord]]:
    grouped: dict[SampleRecord, list[LabTestRecord]] = {}
    for test in tests:
        grouped.setdefault(test.sample, []).append(test)
    return grouped


def summary_charts(project: ProjectRecord, tests: Sequence[LabTestRecord]) -> list[Section]:
    """The samples together, as on the project's Charts page. One sample has nothing to be compared with."""
    specimens = []
    for sample, own in _by_sample(tests).items():
        summary, counted = _summed(own)
        found = summary["classification"][OWN_SYSTEM[project.standard]]
        groups = {
            "sample": sample.number,
            "location": sample.location,
            "soil": found.get("symbol") or found.get("group"),
        }
        results = [
            Result(t.kind_name, t.calculation.standard, t.source.results, t.calculation.reported) for t in counted
        ]
        specimens.append(Specimen(sample.number, groups, sample.depth_top_m, points_of(summary["curve"]), results))
    drawn = [spelt_chart(c, project.standard) for c in overlays(specimens, project.standard, project.units) if c]
    if len(specimens) < 2:
        return []
    content = [blocks.facts(project_facts(project)), *blocks.charts(drawn, 175 if len(drawn) > 3 else 240)]
    of_index = [Section("Summary charts", count_of(len(specimens), "sample"), content)] if drawn else []
    return [*of_index, *strength_section(project, zip(specimens, _by_sample(tests).values(), strict=True))]


def _how_sound(test: LabTestRecord) -> tuple[bool, bool, bool, bool, float]:
    return how_sound(test.outcome, test.calculation.results.get(COMPACTION.key), cleared=bool(test.cleared_by))


def _reference(field_test: LabTestRecord) -> str:
    return field_reference(field_test.number, field_test.sample.reference, field_test.kind.label)


def summary_table(project: ProjectRecord, tests: Sequence[LabTestRecord]) -> Section:
    own, rows = OWN_SYSTEM[project.standard], []
    columns = [each for each in summary_columns(project.standard) if each not in (STRENGTH_TEST, *STRENGTH)]
    strengths: list[tuple[dict[str, str], Strength]] = []
    defined: list[tuple[dict[str, str], list[Figure]]] = []
    used: list[LabTestRecord] = []
    choices: list[Pair] = []
    samples = _by_sample(tests)
    for sample, its_tests in samples.items():
        summary, counted = _summed(its_tests)
        used += counted
        choices += _how_summed(project, summary, f" ({sample.number})")
        deciding = min((test for test in its_tests if test.kind.in_place), key=_how_sound, default=None)
        field = shown_by_key(project, deciding) if deciding else {}
        used += [deciding] if deciding and deciding not in counted else []
        lumps = (shown_by_key(project, test) for test in counted if DRY_DENSITY.key in test.kind.properties)
        density = field or next(lumps, {})
        found = summary["classification"][own]
        outside = f"\u00a0{OUTSIDE_MARK}" if any(test.outside_lab for test in counted) else ""
        outside += f"\u00a0{_CONFLICT_MARK}" if any(test.conflict for test in counted) else ""
        outside += max(map(scope_mark, [*counted, *filter(None, [deciding])]), default="")
        cells = {
            "location": sample.location,
            "depth_m": sample.depth(project),
            "sample": sample.number + outside,
            "reference": _reference(deciding) if deciding else sample.reference,
            **{column.key: summary["reported"][column.key] or "" for column in INDEX},
            DRY_DENSITY.key: density[DRY_DENSITY.key].text if density else "",
            **{
                column.key: "\n".join(show_peak(peak, column.key, project.units).text for peak in summary["peaks"])
                for column in PEAK
            },
            "effort": "\n".join(peak_words(peak).replace(" ", "\u00a0") for peak in summary["peaks"]),
            COMPACTION.key: field[COMPACTION.key].text if field else "",
            "soil": settled_text(found),
            "verdict": verdicts.joint_verdict(its_tests),
        }
        if "defined" in summary:
            defined.append((cells, summary["defined"]))
        if summary.keys().isdisjoint(("strengths", "defined")) or any(
            text for key, text in cells.items() if key not in NAMING
        ):
            rows.append([cells[column.key] for column in columns])
        strengths += [(cells, line) for line in summary.get("strengths", ())]
    heads = [(column.head, column.unit(project.units)) for column in columns]
    marked = f" {_CONFLICT_MARK} The sample's tests disagree." if any(test.conflict for test in used) else ""
    explained = f"{KEY} {key_of([line for _, line in strengths])}".strip()
    key = ("Key", f"{project.spelt(explained)} A blank was not determined.{marked}")
    words = [index for index, column in enumerate(columns) if column.words]
    return Section(
        title="Summary of results",
        subtitle=f"{count_of(len(samples), 'sample')}, {count_of(len(tests), 'test')}",
        wide=True,
        blocks=[
            *stale_alert(used),
            blocks.two_lists(project_facts(project), provenance(used)),
            blocks.table("", heads, rows, words=words, width=blocks.WIDE_PAGE_WIDTH),
            *strength_table(project, strengths),
            *defined_tables(project, defined),
            joint_notes(
                project, used, [key, *choices, methods_of(used), *verdicts.rules_used(tests), *verdicts.failures(tests)]
            ),
        ],
    )
