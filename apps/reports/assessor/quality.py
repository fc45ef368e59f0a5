"""The assessor's pages of quality control: precision, control charts, what was done, and proficiency."""

from collections.abc import Iterator

from django.utils import timezone

from apps.domain.measures.words import day_text
from apps.quality.models import Alert
from apps.quality.scores import Judged, ScoredRound
from apps.quality.selectors import QualityRecord
from apps.reports.pdf import blocks
from apps.reports.pdf.blocks import Block, Pair, Section

_CHART_HEIGHT = 175
_SCORES = (
    "z = (result − assigned) / σ. Up to 2 in size is satisfactory, and 3 or more is unsatisfactory. "
    "En = (result − assigned) / √(U² + Uref²). Up to 1 in size is satisfactory."
)


def quality_sections(record: QualityRecord) -> Iterator[Section]:
    yield _section("Precision from duplicates", _precision(record), "No pair of duplicates had been approved.")
    charts = [
        block
        for chart in record.charts
        for block in (*blocks.charts([chart.drawing], _CHART_HEIGHT), blocks.notes("", [("", chart.caption)]))
    ]
    yield _section("Control charts", charts, "No duplicate or reference soil of this period is approved.")
    yield _section("Alerts, and what was done", _alerts(record), "No point of this period broke a control rule.")
    rounds = [block for each in record.rounds for block in _round(each)]
    rounds += [blocks.notes("Notes", [("Scores", _SCORES)])] if rounds else []
    yield _section("Proficiency rounds", rounds, "No round was held in this period.")


def _section(title: str, parts: list[Block], otherwise: str) -> Section:
    """An assessor must see that a part is empty, and not wonder whether it was left out."""
    return Section(title, "", parts or [blocks.notice("None.", otherwise)])


def _heads(*labels: str) -> list[Pair]:
    return [(label, "") for label in labels]


def _precision(record: QualityRecord) -> list[Block]:
    rows = [
        [
            *(each.measure.method, each.measure.label, str(each.precision.pairs), each.text),
            "Yes" if each.precision.is_enough else "Not yet",
            "\n".join(f"{one.operator}: {one.text} ({one.precision.pairs} pairs)" for one in each.operators),
        ]
        for each in record.precisions
    ]
    heads = _heads("Method", "Result", "Pairs", "Standard deviation", "Used in budgets", "By operator")
    how = blocks.notes("", [("Standard deviation", "√(Σd² / 2n) of the newest pairs, as on the period's last day.")])
    return [blocks.table("", heads, rows, words=(0, 1, 4, 5)), how] if rows else []


def _alerts(record: QualityRecord) -> list[Block]:
    rows = [
        [f"{day_text(each.tested_on)}\n{each.test.sample.lab_number}", each.chart, each.words, _done(each)]
        for each in record.alerts
    ]
    heads = _heads("Tested", "Chart", "What was seen", "What was done")
    return [blocks.table("", heads, rows, words=range(len(heads)))] if rows else []


def _done(alert: Alert) -> str:
    if not alert.answered_at:
        return "Open: nothing has been recorded yet."
    return f"{alert.action}\n{alert.answered_by}, {day_text(timezone.localdate(alert.answered_at))}"


def _round(scored: ScoredRound) -> Iterator[Block]:
    yield blocks.heading(f"{scored.round}, {day_text(scored.round.held_on)}")
    rows = [
        [
            *(f"{line.measure.label}\n{line.score.test}", line.result_text),
            *(f"{line.assigned_text}\n{line.scheme_text}", line.expanded_text),
            *(_score(line.z), _score(line.en), line.note),
        ]
        for line in scored.lines
    ]
    heads = _heads("Result", "Ours", "Assigned", "Our U", "z", "En", "Note")
    yield blocks.table("", heads, rows, words=(0, 4, 5, 6)) if rows else blocks.notes("", [("", "Not scored yet.")])


def _score(judged: Judged | None) -> str:
    return f"{judged.text}, {judged.verdict}" if judged else ""
