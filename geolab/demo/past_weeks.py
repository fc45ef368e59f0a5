"""Deliveries of the past weeks, tested and reported, so that the manager's page has a turnaround to show."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta
from random import Random
from unittest.mock import patch

from django.utils import timezone

from apps.accounts.models import User
from apps.accounts.services import save_laboratory
from apps.core.jobs.runner import execute
from apps.labtests.models import LabTest
from apps.labtests.scheduling import schedule_tests
from apps.labtests.services import create_test
from apps.labtests.workflow import take_step
from apps.management.retention.services import dispose
from apps.projects.models import Project
from apps.projects.services import save_project
from apps.reports.services import request_report
from apps.samples.models import Sample
from apps.samples.receiving import receive_samples

from . import readings

STOCKPILE = readings.Soil("Brown gravelly clay", 0.05, 1.4, 36, 19, 15.0, 1.82, 14.0)
# How many days ago each delivery was received, tested, submitted, approved and issued.
_DELIVERIES = (
    (53, 48, 46, 43, 42),
    (47, 41, 39, 37, 35),
    (37, 33, 31, 29, 28),
    (30, 26, 24, 23, 21),
    (21, 18, 16, 15, 14),
    (14, 11, 9, 8, 7),
    (7, 5, 3, 2, 1),
)
_RETENTION_DAYS = 28
# The work still to do on the last delivery: its kind, who has it, and in how many days it is due.
_PLANS = (("sieve", "engineer", -2), ("proctor", "technician", 4), ("specific_gravity", "", 5))


def work_through(users: dict[str, User]) -> None:
    technician, dice = users["technician"], Random(698)  # noqa: S311, RUF100
    save_laboratory(actor=users["manager"], retention_days=_RETENTION_DAYS)
    with _days_ago(_DELIVERIES[0][0]):
        about = {"code": "Q-18", "name": "Quarry stockpile checks", "standard": "astm"}
        project = save_project(Project(), actor=users["engineer"], **about)
    deliveries = [_deliver(project, week, days, users, dice) for week, days in enumerate(_DELIVERIES, 1)]
    with _days_ago(20):
        dispose(samples=[each.pk for each in deliveries[0]], method="returned", actor=technician, note="Collected.")
    for kind, role, days in _PLANS:
        plan = {"assignee": users.get(role), "due_on": timezone.localdate() + timedelta(days)}
        schedule_tests(project=project, wanted=[(each.pk, kind) for each in deliveries[-1]], actor=technician, **plan)


def _deliver(project: Project, week: int, days: tuple[int, ...], users: dict[str, User], dice: Random) -> list[Sample]:
    technician, engineer = users["technician"], users["engineer"]
    received, tested, submitted, approved, issued = days
    with _days_ago(received):
        about = {"type": "Bulk", "description": STOCKPILE.description, "received_on": timezone.localdate()}
        rows = [about | {"reference": f"Week {week}, {face} face"} for face in ("north", "south")]
        samples = receive_samples(project=project, rows=rows, actor=technician)
    tests: list[LabTest] = []
    with _days_ago(tested):
        for sample in samples:
            typed = readings.atterberg(STOCKPILE, dice, cone=False)
            tests.append(create_test(sample=sample, kind="atterberg", actor=technician, readings=typed))
    for step, actor, day in (("submit", technician, submitted), ("approve", engineer, approved)):
        with _days_ago(day):
            tests = [take_step(step, test_id=test.pk, version=test.version, actor=actor) for test in tests]
    with _days_ago(issued):
        report = request_report(actor=engineer, tests=[test.pk for test in tests])
        execute(report._meta.label, str(report.pk))
    return samples


@contextmanager
def _days_ago(days: int) -> Iterator[None]:
    """Set Django's clock back, since the database refuses to redate history, approvals and issued reports.

    It holds for the whole process. Seeding runs only in `migrate` and `prepare`, which serve no request and no queue.
    """
    now = timezone.now
    with patch.object(timezone, "now", lambda: now() - timedelta(days)):
        yield
