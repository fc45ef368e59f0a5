"""The certificate of one field density test: its point on its curve, and what it was held to."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial

from apps.domain.calculation.charts import Chart, Mark
from apps.domain.calculation.equipment import named_equipment
from apps.domain.compaction.in_place_sheet import ON_FIELD, ON_LABORATORY
from apps.domain.compaction.proctor_sheet import PEAK_KEYS
from apps.domain.measures.words import day_text
from apps.domain.presentation.display import Shown
from apps.domain.presentation.transcript import with_unit
from apps.domain.specifications.charts import THIS_TEST, charts_with_limits
from apps.domain.specifications.decisions import decision_words
from apps.domain.specifications.verdicts import check_text, how_judged

from . import blocks, verdicts
from .blocks import Block, Pair, Section
from .field_words import (
    checks_of,
    depths_of,
    figures_of,
    method_words,
    own_reference,
    reference_of,
    retest_words,
    whole_density,
    zone_caveat,
)
from .particulars import place_of, project_facts, scope_mark, scope_notes, signatures_of, spelt_remarks, stale_alert
from .readings import ReadingSheet, weighings_of
from .records import LabTestRecord, ProjectRecord
from .uncertainty import StatedUncertainties, least_chart_height

_IN_PLACE = {
    "from_optimum_pct": "Wet (+) or dry (−) of optimum",
    "oversize_pct": "Oversize particles, by dry mass",
    "fines_dry_density_mg_m3": "Dry density without the oversize",
    "fines_water_content_pct": "Water content without the oversize",
    "air_voids_pct": "Air voids",
    "saturation_pct": "Saturation",
    "void_ratio": "Void ratio",
    "hole_volume_cm3": "Volume of the hole",
}
_OF_FINES = ("air_voids_pct", "saturation_pct", "void_ratio")  # worked out without any oversize
_OVERSIZE = {
    ON_LABORATORY: "The soil here holds stones too large for the laboratory mould. They were added to the curve by "
    "calculation, and compaction is judged against the corrected maximum.",
    ON_FIELD: "The soil here holds stones too large for the laboratory mould. They were taken from the field density "
    "by calculation, and compaction is judged on the soil without them.",
}


def field_sheet_of(project: ProjectRecord, test: LabTestRecord) -> Section:
    shown = figures_of(project, test)
    uncertainties, results = StatedUncertainties(project), test.calculation.results
    leading = [uncertainties.in_unit(each, results.get(key), [test]) for key, each in shown.items() if each.headline]
    figures = [(each.label, each.text, each.unit) for each in leading if each.text]
    title = f"Field density test {test.number}".strip()
    return Section(
        title=title,
        subtitle=method_words(test) + scope_mark(test),
        entry=f"{test.sample.number}: {title}",
        blocks=[
            *stale_alert([test]),
            blocks.two_lists([*project_facts(project), *_of_soil(project, test)], _of_place(project, test)),
            blocks.headline([*figures, *verdicts.verdict_figure(test)]),
            _rules(test),
            *blocks.filling_charts(_charts(project, test), least_chart_height([test])),
            blocks.abreast((_in_place(project, shown), 1), (_curve(project, test, shown), 1)),
            blocks.notes("Notes", [uncertainties.note(), *_notes(project, test)]),
        ],
        signatures=signatures_of([test]),
        weighings=partial(weighings_of, project, [test]),
    )


def _of_soil(project: ProjectRecord, test: LabTestRecord) -> Iterator[Pair]:
    sample = test.sample
    yield "Lab number", ", ".join(filter(None, (sample.number, own_reference(test))))
    yield "Description", sample.description
    for label, day in (("Sampled", sample.sampled_on), ("Received", sample.received_on)):
        yield label, "" if day == test.tested_on else day_text(day)
    if reference := reference_of(project, test):
        yield "Curve's soil", reference.curve.soil if reference.curve else ""
        yield "Curve's method" if reference.curve else "Given maximum", reference.method


def _of_place(project: ProjectRecord, test: LabTestRecord) -> Iterator[Pair]:
    yield "Tested at", place_of(test)
    yield "Location", test.sample.location
    yield from test.position.facts(project)
    yield "Elevation", with_unit(test.position.length("elevation_m", project), project.unit("elevation_m"))
    yield "Depth", ", ".join(depths_of(project, test))
    items = named_equipment(test.kind.readings, test.calculation.readings)
    yield "Equipment", ", ".join(f"{spec.label} {code}" for *_, spec, code in items if spec.setup)
    yield "Retest", ". ".join(retest_words(test))


def _rules(test: LabTestRecord) -> Block:
    """The figures stand elsewhere on the page, so a rule gives its result only where that is in words or weighed."""
    rules = []
    for check in checks_of(test):
        in_words = check["value"][:1].isalpha()
        rule = f"{check['rule']} ({check['value']})" if in_words else check["rule"]
        rules.append((check_text(check) if "decision" in check else rule, decision_words(check)))
    title = f"Specification: {test.judgement['specification']['name']}" if rules else ""
    return blocks.facts(rules, title=title, ruled=True) | {"verdicts": True}


def _charts(project: ProjectRecord, test: LabTestRecord) -> list[Chart]:
    """On a page of its own the test's point is named where it lies, with lines to both axes."""
    charts = charts_with_limits(test.kind, test.calculation, test.judgement, project.units)
    for chart in charts:
        for index, series in enumerate(chart.series):
            if series.name.startswith(THIS_TEST):
                name = series.name.replace(THIS_TEST, test.number or THIS_TEST)
                chart.marks.append(Mark(name, series.x[0], series.y[0], role=series.role))
                chart.series[index] = replace(series, name="", symbol="diamond")
    return charts


def _text(shown: Mapping[str, Shown], key: str) -> str:
    return with_unit(shown[key].text, shown[key].unit) if key in shown else ""


def _in_place(project: ProjectRecord, shown: Mapping[str, Shown]) -> Block:
    part = " without the oversize" if _text(shown, "oversize_corrected_on") else ""
    labels = {"bulk_density_mg_m3": whole_density(project)} | _IN_PLACE
    figures = [(label + (part if key in _OF_FINES else ""), _text(shown, key)) for key, label in labels.items()]
    return blocks.facts(figures, title="In place", columns=1, ruled=True)


def _curve(project: ProjectRecord, test: LabTestRecord, shown: Mapping[str, Shown]) -> Block:
    if not (reference := reference_of(project, test)):
        return blocks.facts([])
    curve, (maximum, optimum) = reference.curve, (shown[key].unit for key in PEAK_KEYS)
    given = ", as given" if reference.optimum_given else ""
    figures = [
        ("Maximum dry density", with_unit(reference.maximum, maximum)),
        (f"Optimum water content{given}", with_unit(reference.optimum, optimum)),
    ]
    if _text(shown, "oversize_corrected_on") == ON_LABORATORY:
        figures += [
            ("Maximum, corrected for oversize", _text(shown, PEAK_KEYS[0])),
            ("Optimum, corrected for oversize", _text(shown, PEAK_KEYS[1])),
        ]
    title = f"Curve {curve.number}, of sample {curve.sample}" if curve else "Maximum given with the test"
    return blocks.facts(figures, title=title, columns=1, ruled=True)


def _notes(project: ProjectRecord, test: LabTestRecord) -> Iterator[Pair]:
    calculation = test.calculation
    yield from scope_notes([test])
    yield "Oversize", project.spelt(_OVERSIZE.get(calculation.results.get("oversize_corrected_on") or "", ""))
    if test.judgement:
        yield "Decision rule", how_judged(test.judgement)
    yield "Acceptance zone", zone_caveat([test])
    yield (
        "Assumed, not measured",
        project.spelt(ReadingSheet(test.kind, test.typed, calculation, project.units).assumed()),
    )
    yield from spelt_remarks(project, test)
    yield "Sample remarks", test.sample.remarks
