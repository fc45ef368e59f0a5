"""The field density report: the curves cited, the log, then its points over time, in plan and on their curves."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict
from datetime import date
from itertools import count
from math import ceil

from apps.domain.calculation.charts import Chart
from apps.domain.compaction.in_place_sheet import ON_FIELD, ON_LABORATORY
from apps.domain.measures.words import day_text
from apps.domain.presentation.dialect import spelt_chart
from apps.domain.presentation.display import Shown
from apps.domain.specifications.charts import FieldTest
from apps.domain.specifications.control_charts import by_curve, control_charts, curve_chart
from apps.domain.specifications.verdicts import check_text, deciding_checks

from . import blocks, verdicts
from .blocks import WIDE_PAGE_WIDTH, Block, Pair, Section
from .field_words import (
    Reference,
    checks_of,
    depths_of,
    figures_of,
    method_words,
    own_reference,
    reference_of,
    requirement,
    retest_words,
    whole_density,
    zone_caveat,
)
from .joint import joint_notes, provenance
from .notes import OUTSIDE_MARK
from .particulars import project_facts, scope_mark, scope_notes, stale_alert
from .records import LabTestRecord, ProjectRecord
from .svg import chart_svg
from .uncertainty import StatedUncertainties

MOST_CURVES = 24
_CHARTS_ABREAST, _CHART_HEIGHT = 3, 170
_FIGURES = {
    "water_content_pct": "Water content",
    "dry_density_mg_m3": "Dry density",
    "air_voids_pct": "Air voids",
    "from_optimum_pct": "From optimum",
    "relative_compaction_pct": "Compaction",
}
_ON_COMPACTION = "Compaction at least "
_GIVEN = "Given"  # names a maximum that was entered with its test


def density_log(project: ProjectRecord, tests: Sequence[LabTestRecord], period: str) -> Section:
    tests = sorted(tests, key=_order)
    references = {test.id: reference for test in tests if (reference := reference_of(project, test))}
    names = _names(list(references.values()))
    cited = {test_id: names[reference] for test_id, reference in references.items()}
    charts, left_out = _charts(project, tests, cited)
    about = dict(provenance(tests))
    # A test in place is sampled as it is tested, so the other days are given only where they differ.
    about |= {label: "" for label in ("Sampled", "Received") if about[label] == about["Tested"]}
    methods = " ".join(sorted({f"{method_words(test)}." for test in tests}))
    notes = [*scope_notes(tests), *_decision_rules(tests), ("Methods", methods)]
    notes += [("Acceptance zone", zone_caveat(tests)), ("Not drawn", left_out)]
    uncertainties = StatedUncertainties(project)
    log = _log(project, tests, cited, uncertainties)
    return Section(
        title="Field density tests",
        subtitle=period,
        wide=True,
        blocks=[
            *stale_alert(tests),
            blocks.facts([*project_facts(project), *about.items(), _tally(tests)], columns=3),
            blocks.notes("Requirements", _requirements(project, tests)),
            _curves(project, names, corrected=any(test.calculation.results.get("oversize_pct") for test in tests)),
            log,
            joint_notes(project, tests, [uncertainties.note(), *notes]),
            *_in_rows(charts),
        ],
    )


def _order(test: LabTestRecord) -> tuple[object, ...]:
    """By day, and then by number: FD-9, FD-9R, FD-9R2, FD-10."""
    first, _, attempt = test.number.partition("R")
    return test.tested_on or date.max, len(first), first, len(test.number), attempt


def _tally(tests: Sequence[LabTestRecord]) -> Pair:
    verdicts_given = [verdicts.verdict_of(test).lower() or "not judged" for test in tests]
    counts = ", ".join(f"{verdicts_given.count(each)} {each}" for each in sorted(set(verdicts_given), reverse=True))
    failed = [test for test in tests if test.outcome == "fail"]
    still = f"; failures still open: {sum(not test.cleared_by for test in failed)}" if failed else ""
    return "Verdicts", counts + still if any(test.outcome for test in tests) else ""


def _requirements(project: ProjectRecord, tests: Sequence[LabTestRecord]) -> Iterator[Pair]:
    rules: dict[str, dict[str, None]] = {}
    for test in tests:
        for check in checks_of(test):
            rules.setdefault(test.judgement["specification"]["name"], {})[check["rule"]] = None
    for name, its_rules in rules.items():
        on_compaction = [rule for rule in its_rules if rule.startswith(_ON_COMPACTION)]
        # Where a specification names no effort, each test is held to that of its own curve.
        either = ", or ".join(rule.removeprefix(_ON_COMPACTION) for rule in on_compaction)
        others = [rule for rule in its_rules if rule not in on_compaction]
        yield name, project.spelt(". ".join(filter(None, (either and _ON_COMPACTION + either, *others)))) + "."


def _decision_rules(tests: Sequence[LabTestRecord]) -> Iterator[Pair]:
    yield from (("Decision rule", test.judgement["decision_rule"]) for test in tests if test.judgement)
    if late := [test.number for test in tests if "after_approval" in test.judgement]:
        yield "Judged after approval", f"{', '.join(late)}. The results were not changed by it."


def _names(references: Sequence[Reference]) -> dict[Reference, str]:
    """Name each peak after its curve. Those that would share a name are told apart, as "Given (1)" and "Given (2)"."""
    names = {each: each.curve.number if each.curve else _GIVEN for each in references}
    shared = {name: count(1) for name, times in Counter(names.values()).items() if times > 1}
    in_order = sorted(names.items(), key=lambda item: (not item[0].curve, len(item[1]), item[1]))
    return {each: f"{name}\u00a0({next(shared[name])})" if name in shared else name for each, name in in_order}


def _curves(project: ProjectRecord, names: Mapping[Reference, str], *, corrected: bool) -> Block:
    heads = [("Curve", ""), ("Soil", ""), ("Lab number", ""), ("Method", "")]
    heads += [("Maximum", project.unit("dry_density_mg_m3")), ("Optimum", "%")]
    title = "Curves cited, before any correction for oversize" if corrected else "Curves cited"
    rows = []
    for each, name in names.items():
        soil, sample = (each.curve.soil, each.curve.sample) if each.curve else ("Maximum given with the test", "")
        optimum = f"{each.optimum}, as given" if each.optimum_given else each.optimum
        rows.append([name, soil, sample, each.method, each.maximum, optimum])
    return blocks.table(title, heads, rows, words=range(4), width=WIDE_PAGE_WIDTH)


def _log(
    project: ProjectRecord, tests: Sequence[LabTestRecord], cited: Mapping[str, str], uncertainties: StatedUncertainties
) -> Block:
    rules = {check["rule"] for test in tests for check in test.judgement.get("checks", ())}
    limits_air = any(rule.startswith(_FIGURES["air_voids_pct"]) for rule in rules)
    figures = {"bulk_density_mg_m3": whole_density(project)} | _FIGURES
    if not limits_air:
        del figures["air_voids_pct"]
    # What is true of every row stands once, above the table.
    days_differ = len({test.tested_on for test in tests}) > 1
    requirements_differ = len({requirement(test) for test in tests}) > 1
    retests = {test.retest_of: test.number for test in tests}
    length = project.unit("station_m")
    before = [("Test", ""), ("Date", ""), ("Method", ""), ("Place", length), ("Lift", ""), ("Elevation", length)]
    before += [("Depth", ""), ("Curve", "")]
    after = [("Required", ""), (blocks.VERDICT, ""), ("Retest", ""), ("Remarks", "")]
    heads = [*before, *((label, project.unit(key)) for key, label in figures.items()), *after]
    rows = []
    for test in tests:
        shown = figures_of(project, test)
        rows.append(
            [
                f"{test.number}{OUTSIDE_MARK if test.outside_lab else ''}\n{test.sample.number}",
                day_text(test.tested_on) if days_differ else "",
                test.kind.label + scope_mark(test),
                "\n".join(filter(None, _place(project, test))),
                test.position.lift,
                test.position.length("elevation_m", project),
                "\n".join(depths_of(project, test)),
                cited.get(test.id, ""),
                *(uncertainties.in_text(shown[key], test.calculation.results.get(key), [test]).text for key in figures),
                requirement(test) if requirements_differ else "",
                verdicts.verdict_of(test),
                "\n".join(retest_words(test, retests.get(test.id, ""))),
                project.spelt("\n".join(filter(None, (*_reasons(test), _oversize(test, shown))))),
            ]
        )
    words = [index for index, head in enumerate(heads) if head in before + after]
    return blocks.table("Tests", heads, rows, words=words, width=WIDE_PAGE_WIDTH)


def _reasons(test: LabTestRecord) -> Iterator[str]:
    for check in deciding_checks(test.judgement):
        if check["outcome"] == "fail" and "decision" not in check:
            yield f"Not met: {check['rule']}".replace(" %", "\u00a0%")
        else:
            yield check_text(check)
    yield from (check["rounding"] for check in test.judgement.get("checks", ()) if "rounding" in check)


def _place(project: ProjectRecord, test: LabTestRecord) -> Iterator[str]:
    yield ", ".join(filter(None, (test.sample.location, own_reference(test))))
    yield from (text.replace("offset ", "") for label, text in test.position.facts(project) if label != "Lift")


def _oversize(test: LabTestRecord, shown: Mapping[str, Shown]) -> str:
    """Give the figures that the compaction was worked out from, where they are not those of the tables."""

    def point(density: str, water: str) -> str:
        at = shown[water].text and f" at {shown[water].text}\u00a0%"
        return f"{shown[density].text}\u00a0{shown[density].unit}{at}"

    side, share = shown["oversize_corrected_on"].text, f"{shown['oversize_pct'].text}\u00a0% oversize"
    if (given := test.calculation.inputs.get("oversize.retained_pct")) and given["origin"] == "test":
        share += " (the curve's, not measured here)"
    if side == ON_LABORATORY and shown["max_dry_density_mg_m3"].text:
        return f"With {share}, the maximum is {point('max_dry_density_mg_m3', 'optimum_water_content_pct')}"
    if side == ON_FIELD and shown["fines_dry_density_mg_m3"].text:
        return f"Without its {share}, the dry density is {point('fines_dry_density_mg_m3', 'fines_water_content_pct')}"
    return ""


def _point(test: LabTestRecord, curve: str) -> FieldTest:
    about = {name: value for name, value in asdict(test.position).items() if name not in ("lift", "elevation_m")}
    return FieldTest(
        test.calculation.results,
        test.judgement,
        cleared=bool(test.cleared_by),
        proctor=f"Curve {curve}" if test.curve else curve.replace(_GIVEN, "Given maximum"),
        tested_on=test.tested_on,
        **about,
    )


def _charts(
    project: ProjectRecord, tests: Sequence[LabTestRecord], cited: Mapping[str, str]
) -> tuple[list[Chart], str]:
    """Return the charts, and words for the curves that are too many to draw."""
    points = [_point(test, cited.get(test.id, "")) for test in tests]
    curves = by_curve(points)
    # One day's tests make no line over time, and one test none at all.
    charts = [each for each in control_charts(points, project.units) if len({x for s in each.series for x in s.x}) > 1]
    charts += [curve_chart(group, project.units) for group in curves[:MOST_CURVES]]
    left_out = len(curves[MOST_CURVES:])
    charts = [spelt_chart(chart, project.standard) for chart in charts]
    return charts, f"{left_out} curves; each is on its test's own report." if left_out else ""


def _in_rows(charts: Sequence[Chart]) -> Iterator[Block]:
    """Share the charts evenly among as few rows as hold them: four make two and two."""
    rows = ceil(len(charts) / _CHARTS_ABREAST)
    for number in range(rows):
        row = charts[number * len(charts) // rows : (number + 1) * len(charts) // rows]
        drawn = [(each.title, chart_svg(each, WIDE_PAGE_WIDTH / len(row), _CHART_HEIGHT)) for each in row]
        yield {"type": "charts", "items": drawn}
