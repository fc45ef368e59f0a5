"""Importing a list of samples, tins or tests: all of it, or none."""

from collections import Counter
from collections.abc import Callable

from django.db import transaction

from apps.core.errors import RefusalError
from apps.core.files import read_file
from apps.core.jobs import JobError

from ...forms.as_list import import_by_form
from ..models import Holds, TableImport
from ..reading.table import read_table
from ..selectors import fields_of, options_for
from ..services import remember_match
from .readings import import_tests
from .run import Run
from .samples import import_samples
from .tins import import_tins

MOST_ROWS_SHOWN = 100
_IMPORTERS = {Holds.SAMPLES.value: import_samples, Holds.TINS.value: import_tins, Holds.TESTS.value: import_tests}


def run_import(job: TableImport, progress: Callable[[int], None]) -> None:
    table = None
    try:
        content = read_file(job.file)
        if (rows := import_by_form(job, content)) is None:
            fields, options = fields_of(job.subject, job.units), options_for(job.subject, job.corrections)
            table = read_table(content, fields, options, holds=job.holds)
            rows = _import_table(Run(job, table, progress))
    except RefusalError as refusal:
        raise JobError(str(refusal)) from None
    job.rows = rows[:MOST_ROWS_SHOWN]
    if not (obstacles := job.obstacles):
        job.counts = {"added": 0, "changed": 0, "unchanged": 0} | Counter(row["outcome"] for row in rows)
    if job.dry_run:
        return
    if obstacles:
        more = f" And {len(obstacles) - 3} more." if len(obstacles) > 3 else ""
        raise JobError(f"Nothing was imported. {' '.join(obstacles[:3])}{more}")
    if table:
        remember_match(subject=job.subject, table=table, actor=job.created_by)


def _import_table(run: Run) -> list[dict[str, str]]:
    with transaction.atomic():
        if not (run.report.open_questions or run.report.errors):
            _IMPORTERS[run.job.holds](run)
        for name, value in run.table.preview().items():
            setattr(run.job, name, value)
        transaction.set_rollback(run.job.dry_run or bool(run.job.obstacles))
    return run.rows
