"""Importing a list of samples, tins or tests: all of it, or none."""

from collections import Counter
from collections.abc import Callable

from django.db import transaction

from apps.core.errors import RefusalError
from apps.core.files import read_file
from apps.core.jobs import JobError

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
    fields = fields_of(job.subject, job.units)
    try:
        options = options_for(job.subject, job.corrections)
        table = read_table(read_file(job.file), fields, options, holds=job.holds)
        run = Run(job, table, progress)
        with transaction.atomic():
            if not (table.report.open_questions or table.report.errors):
                _IMPORTERS[job.holds](run)
            for name, value in table.preview().items():
                setattr(job, name, value)
            transaction.set_rollback(job.dry_run or bool(job.obstacles))
    except RefusalError as refusal:
        raise JobError(str(refusal)) from None
    job.rows = run.rows[:MOST_ROWS_SHOWN]
    if not (obstacles := job.obstacles):
        job.counts = {"added": 0, "changed": 0, "unchanged": 0} | Counter(row["outcome"] for row in run.rows)
    if job.dry_run:
        return
    if obstacles:
        more = f" And {len(obstacles) - 3} more." if len(obstacles) > 3 else ""
        raise JobError(f"Nothing was imported. {' '.join(obstacles[:3])}{more}")
    remember_match(subject=job.subject, table=table, actor=job.created_by)
