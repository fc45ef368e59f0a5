"""The assessor's pages of budgets: one worked budget for each method that was used in the period."""

from collections.abc import Iterator, Sequence
from datetime import date
from html import escape

from django.utils import timezone

from apps.domain.measures.words import day_text
from apps.domain.registry import DEFINABLE, KINDS
from apps.labtests.models import LabTest, Status
from apps.reports.pdf import blocks
from apps.reports.pdf.blocks import PAGE_WIDTH, Block, Section
from apps.reports.pdf.svg import COLOURS, INK, SIZE, TINT
from apps.uncertainty.selectors import MethodBudget, budgets_by_method
from apps.uncertainty.showing import ShownBudget, ShownRow, show_budgets

_MOST_BARS, _BAR_PITCH, _LABEL_WIDTH, _LONGEST_LABEL = 6, 11, 210, 55
_HOW = (
    "Each input is moved a little and the test is calculated again, which gives its sensitivity (JCGM 100). A result "
    "that jumps is drawn at random with a fixed seed. A certificate counts as U/k, and a resolution d as d/√12. "
    "k is Student's t for the effective degrees of freedom."
)
_WHICH = "Each approval freezes its own budget. For each method, these pages show that of the period's last approval."
_INSTRUMENTS_ONLY = "A budget with no precision term is not printed on reports."


def budget_sections(since: date, until: date) -> Iterator[Section]:
    methods = [(each, _headlines(each)) for each in budgets_by_method(since, until)]
    methods = [(method, shown) for method, shown in methods if shown]
    rows = [
        [
            f"{method.test.kind_label}\n{method.name}" if not n else "",
            "" if n else f"{method.count:,}",
            *_in_brief(each),
        ]
        for method, shown in methods
        for n, each in enumerate(shown)
    ]
    heads = [(label, "") for label in ("Method", "Budgets", "Result", "Last approved", "k", "Largest cause")]
    summary = [blocks.table("", heads, rows, words=(0, 2, 5), strong=[3])]
    if not rows:
        summary = [blocks.notice("None.", "No test that was approved in this period has a budget.")]
    notes = [("Method", _HOW), ("Which", _WHICH), ("Instruments only", _INSTRUMENTS_ONLY)]
    if lacking := _kinds_approved(since, until) - {method.test.kind for method, _ in methods}:
        labels = (kind.label for name, kind in KINDS.items() if name in lacking)
        notes.append(("No budget, though tests were approved", "; ".join(labels) + "."))
    yield Section("Measurement uncertainty", "", [*summary, blocks.notes("Notes", notes)])
    for method, shown in methods:
        test, approved = method.test, day_text(timezone.localdate(method.revision.approved_at))
        about = [("Test", test.cited_as), ("Revision", str(method.revision.number))]
        about += [("Tested", day_text(method.revision.tested_on)), ("Approved", approved)]
        parts = [blocks.facts(about), *(block for each in shown for block in _budget(each))]
        title = f"Budget: {test.kind_label}"
        yield Section(title, method.name, parts, entry=", ".join(filter(None, (title, method.name))))


def _kinds_approved(since: date, until: date) -> set[str]:
    """Other laboratories' results and defined tests are left out, as no readings of theirs are held."""
    tests = LabTest.objects.filter(standing__approved_at__date__range=(since, until))
    tests = tests.exclude(status=Status.IMPORTED).exclude(kind=DEFINABLE.name)
    return set(tests.values_list("kind", flat=True).distinct())


def _headlines(method: MethodBudget) -> list[ShownBudget]:
    test = method.test
    shown = show_budgets(test.declaration, method.revision.calculation, method.budget, test.project.units, test.dialect)
    return [each for each in shown if each.headline and each.rows]


def _in_brief(shown: ShownBudget) -> list[str]:
    largest = f"{shown.causes[0].label} ({shown.causes[0].share} %)"
    return [shown.label, shown.stated, shown.k, "Instruments only" if shown.budget.instruments_only else largest]


def _budget(shown: ShownBudget) -> Iterator[Block]:
    budget, unit = shown.budget, shown.unit
    yield blocks.heading(f"{shown.label}: {shown.stated}{', instruments only' if budget.instruments_only else ''}")
    yield {"type": "charts", "items": [("", _bars(shown.causes[:_MOST_BARS]))]}
    heads = [("Input", ""), ("Source", ""), ("Standard uncertainty", ""), ("Sensitivity", ""), ("Contribution", unit)]
    rows, told = [], set()
    for row in shown.rows:
        source = "As above" if row.source in told else row.source
        rows.append([row.label, source, row.standard, row.sensitivity, row.contribution, row.share])
        told.add(row.source)
    yield blocks.table("", [*heads, ("Share", "%")], rows, words=(0, 1))
    sums = f"{shown.standard} {unit}".strip() + f"; degrees of freedom: {shown.degrees.lower()}; k = {shown.k}"
    sampling = "Sampling is included." if shown.includes_sampling else "Sampling is not included."
    notes = [("Combined standard uncertainty", f"{sums}, for a coverage of about {budget.coverage_pct} %. {sampling}")]
    notes += [("Not included", f"{each.label}. {each.why}") for each in shown.omissions]
    yield blocks.notes("", [*notes, *(("Stays off reports", gap) for gap in budget.gaps)])


def _bars(causes: Sequence[ShownRow]) -> str:
    """Return each cause's share of the variance as an SVG bar."""
    full, parts = PAGE_WIDTH - _LABEL_WIDTH - 40, []
    for number, cause in enumerate(causes):
        top, baseline = number * _BAR_PITCH, number * _BAR_PITCH + SIZE - 1
        label = cause.label if len(cause.label) <= _LONGEST_LABEL else f"{cause.label[: _LONGEST_LABEL - 1]}…"
        parts.append(f'<text y="{baseline}">{escape(label)}</text>')
        for width, colour in ((full, TINT), (full * cause.share_pct / 100, COLOURS["result"])):
            parts.append(f'<rect x="{_LABEL_WIDTH}" y="{top}" width="{width:.1f}" height="8" fill="{colour}"/>')
        parts.append(f'<text x="{PAGE_WIDTH - 3}" y="{baseline}" text-anchor="end">{escape(cause.share)} %</text>')
    font = f'font-family="Source Sans Pro" font-size="{SIZE}" fill="{INK}"'
    box = f"0 0 {PAGE_WIDTH} {len(causes) * _BAR_PITCH}"
    return f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="{box}" {font}>{"".join(parts)}</svg>'
