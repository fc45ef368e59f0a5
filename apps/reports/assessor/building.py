"""The worker's part: from a period's records to the assessor's PDF."""

from collections.abc import Callable
from itertools import groupby

from django.conf import settings
from django.utils import timezone

from apps.accounts.models import Laboratory
from apps.core.files import keep_file
from apps.domain.measures.words import day_text
from apps.domain.verification import Outcome, verify
from apps.domain.verification.summary import facts_of_run, printed_lines
from apps.quality.selectors import quality_record
from apps.reports.gathering import one_line
from apps.reports.logo import logo_svg
from apps.reports.models import AssessorPack
from apps.reports.pdf import blocks
from apps.reports.pdf.blocks import Document, Section
from apps.reports.pdf.render import render

from .budgets import budget_sections
from .quality import quality_sections


def build(pack: AssessorPack, progress: Callable[[int], None]) -> None:
    budgets = list(budget_sections(pack.date_from, pack.date_to))
    record = quality_record(since=pack.date_from, until=pack.date_to)
    progress(25)
    outcomes = verify()
    progress(60)
    laboratory, made = Laboratory.current(), f"{day_text(timezone.localdate())} by {pack.created_by}"
    unanswered = sum(not alert.answered_at for alert in record.alerts)
    document = Document(
        number=f"QC-{pack.date_to:%Y%m%d}",
        title="Quality record",
        draft=False,
        paper=laboratory.paper,
        laboratory=laboratory.name,
        address=list(filter(None, (one_line(laboratory.address), laboratory.contact))),
        authority=f"Made {made}",
        statements=["This is a record of the laboratory's own checks, and is not a test report."],
        sections=[*budgets, *quality_sections(record), _verification(outcomes)],
        subject="Measurement uncertainty and quality control",
        cover=[
            ("Period", pack.period),
            ("Control charts", str(len(record.charts))),
            ("Alerts", f"{len(record.alerts)}, of which {unanswered} open" if record.alerts else "None"),
            ("Proficiency rounds", str(len(record.rounds))),
            ("Software", printed_lines(outcomes)[-1]),
            ("Made", made),
        ],
        logo=logo_svg(laboratory),
    )
    rendered = render(document, font_folder=settings.DATA_DIR / "fonts")
    pack.file, pack.warnings = keep_file(rendered.pdf), rendered.warnings


def _verification(outcomes: list[Outcome]) -> Section:
    rows = []
    for subject, group in groupby(outcomes, lambda outcome: outcome.subject):
        own = list(group)
        rows.append(
            [subject, f"{sum(each.passed for each in own)} of {len(own)}", str(sum(len(e.checks) for e in own))]
        )
    *misses, total = printed_lines(outcomes)
    return Section(
        title="Verification of the software",
        subtitle="The output of ./run verify",
        blocks=[
            blocks.alert("Not verified.", total) if misses else blocks.notice("Verified.", total),
            blocks.notes("", [("", line) for line in misses]),
            blocks.facts(facts_of_run(), columns=1),
            blocks.folded("", [("Calculation", ""), ("Examples that agree", ""), ("Checks", "")], rows, 2, words=[0]),
        ],
    )
