"""The field density report: the log, then its points over time, along the job, in plan and on their curves."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict
from datetime import date

from apps.domain.measures.words import day_text
from apps.domain.specifications.charts import FieldTest
from apps.domain.specifications.control_charts import by_curve, control_charts, curve_chart
from apps.reports.columns import DRY_DENSITY, PEAK

from . import blocks, verdicts
from .blocks import WIDE_PAGE_WIDTH, Pair, Section
from .notes import OUTSIDE_MARK
from .overviews import joint_notes, methods_of, provenance, shown_by_key
from .particulars import project_facts, stale_alert
from .records import LabTestRecord, ProjectRecord

MOST_CURVES = 24
_FIGURES = {"water_content_pct": "Water content"} | {each.key: each.head for each in (DRY_DENSITY, *PEAK)}
_FIGURES |= {"from_optimum_pct": "From optimum", "relative_compaction_pct": "Compaction"}


def _proctor(test: LabTestRecord) -> str:
    drawn = test.calculation.inputs.get("max_dry_density_mg_m3")
    return drawn["label"] if drawn else ""


def _point(test: LabTestRecord) -> FieldTest:
    about = {name: value for name, value in asdict(test.position).items() if name not in ("lift", "elevation_m")}
    return FieldTest(
        test.calculation.results,
        test.judgement,
        cleared=bool(test.cleared_by),
        proctor=_proctor(test),
        tested_on=test.tested_on,
        **about,
    )


def _remarks(test: LabTestRecord, side: str, numbers: dict[str, int]) -> Iterator[str]:
    def named(test_id: str) -> str:
        return f"No. {numbers[test_id]}" if test_id in numbers else f"test record {test_id[:8]}"

    yield verdicts.reasons(test)
    if test.cleared_by and test.outcome != "pass":
        yield f"Cleared by {named(test.cleared_by)}"
    elif test.outcome == "fail":
        yield "Not cleared"
    yield test.retest_of and f"Retest of {named(test.retest_of)}"
    yield side and f"Oversize corrected on {side}"


def _row(project: ProjectRecord, test: LabTestRecord, numbers: dict[str, int]) -> list[str]:
    shown, sample = shown_by_key(project, test), test.sample
    station, lift, *coordinates = (text for _, text in test.position.facts(project))
    typed = "Typed" if shown["max_dry_density_mg_m3"].text else ""
    return [
        f"{numbers[test.id]}{OUTSIDE_MARK if test.outside_lab else ''}",
        *(day_text(test.tested_on), f"{sample.reference}\n{sample.number}", test.kind.label),
        "\n".join(filter(None, (station.replace("offset ", ""), *coordinates))) or sample.location,
        lift,
        "\n".join(filter(None, (_proctor(test).rpartition(" on ")[2] or typed, shown["proctor_effort"].text))),
        *(shown[key].text for key in _FIGURES),
        verdicts.verdict_of(test),
        "\n".join(filter(None, _remarks(test, shown["oversize_corrected_on"].text, numbers))),
    ]


def _tally(tests: Sequence[LabTestRecord]) -> Pair:
    verdicts_given = [verdicts.verdict_of(test).lower() or "not judged" for test in tests]
    counts = ", ".join(f"{verdicts_given.count(each)} {each}" for each in sorted(set(verdicts_given), reverse=True))
    failed = [test for test in tests if test.outcome == "fail"]
    still = f"; failures still open: {sum(not test.cleared_by for test in failed)}" if failed else ""
    return "Verdicts", counts + still if any(test.outcome for test in tests) else ""


def density_log(project: ProjectRecord, tests: Sequence[LabTestRecord], period: str) -> Section:
    tests = sorted(tests, key=lambda test: (test.tested_on or date.max, bool(test.retest_of), test.sample.number))
    numbers = {test.id: number for number, test in enumerate(tests, 1)}
    heads = [(label, "") for label in ("No.", "Date", "Sample", "Method")]
    heads += [("Position", project.unit("station_m")), ("Lift", ""), ("Proctor", "")]
    heads += [*((head, project.unit(key)) for key, head in _FIGURES.items()), ("Verdict", ""), ("Remarks", "")]
    words = [*range(7), len(heads) - 2, len(heads) - 1]
    points = [_point(test) for test in tests]
    curves = by_curve(points)
    # One day's tests make no line over time, and one test none at all.
    charts = [each for each in control_charts(points, project.units) if len({x for s in each.series for x in s.x}) > 1]
    charts += [curve_chart(group, project.units) for group in curves[:MOST_CURVES]]
    left_out = f"{len(curves) - MOST_CURVES} curves; each is on its test's own report." if curves[MOST_CURVES:] else ""
    rows = [_row(project, test, numbers) for test in tests]
    return Section(
        title="Field density tests",
        subtitle=period,
        wide=True,
        blocks=[
            *stale_alert(tests),
            blocks.facts([*project_facts(project), *provenance(tests), _tally(tests)]),
            blocks.table("", heads, rows, words=words, width=WIDE_PAGE_WIDTH),
            joint_notes(project, tests, [*verdicts.rules_used(tests), methods_of(tests), ("Not drawn", left_out)]),
            *blocks.charts(charts, 175, WIDE_PAGE_WIDTH),
        ],
    )
