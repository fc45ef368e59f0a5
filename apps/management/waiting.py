"""What waits for an engineer, and the calibrations that are due."""

from dataclasses import dataclass
from datetime import date, datetime

from django.db.models import Count, Min, Q
from django.urls import reverse

from apps.equipment.models import Calibration
from apps.equipment.selectors import calibrations_due
from apps.labtests.models import LabTest, Status
from apps.reports.finding import unreported

from .figures import Figure, address_of

LATEST_APPROVALS = 2000
MOST_NAMED = 3


@dataclass(frozen=True)
class Wait:
    label: str
    tests: Figure
    oldest: datetime | None


@dataclass(frozen=True)
class ForIssue:
    whole: Wait
    by_project: list[Wait]  # those that have waited longest
    since: datetime | None  # set where earlier approvals were not looked at


@dataclass(frozen=True)
class CalibrationsDue:
    overdue: Figure
    soon: Figure
    first: list[Calibration]


def for_review() -> Wait:
    found = LabTest.objects.filter(status=Status.SUBMITTED).aggregate(count=Count("*"), oldest=Min("updated_at"))
    return Wait("For review", Figure(found["count"], reverse("review")), found["oldest"])


def for_issue() -> ForIssue:
    """Look only among the latest approvals, as a test must be read to learn that it needs no report."""
    approvals = LabTest.objects.filter(status=Status.APPROVED).order_by("-approved_at")
    edge = list(approvals.values_list("approved_at", flat=True)[LATEST_APPROVALS - 1 : LATEST_APPROVALS + 1])
    since = edge[0] if edge[1:] else None
    tests = unreported().filter(approved_at__gte=since) if since else unreported()
    groups = tests.values_list("project", "project__code").annotate(count=Count("*"), oldest=Min("approved_at"))
    projects = list(groups.order_by("oldest", "project__code"))

    def figure(count: int, project: object = None) -> Figure:
        return Figure(count, address_of("report-waiting", project=project, since=since and since.isoformat()))

    named = [Wait(code, figure(count, pk), oldest) for pk, code, count, oldest in projects[:MOST_NAMED]]
    total = sum(count for _, _, count, _ in projects)
    return ForIssue(Wait("For issue", figure(total), named[0].oldest if named else None), named, since)


def calibrations(today: date) -> CalibrationsDue:
    due = calibrations_due(today)
    counts = due.aggregate(
        overdue=Count("pk", filter=Q(due_on__lt=today)), soon=Count("pk", filter=Q(due_on__gte=today))
    )
    return CalibrationsDue(
        Figure(counts["overdue"], address_of("equipment", status="overdue")),
        Figure(counts["soon"], address_of("equipment", status="due_soon")),
        list(due[:MOST_NAMED]),
    )
