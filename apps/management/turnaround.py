"""How long tests took from their sample's receipt to their first report, in the laboratory's calendar days."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from statistics import fmean, median
from uuid import UUID

from django.db.models import Exists, OuterRef, Subquery
from django.db.models.functions import Coalesce, TruncDate

from apps.core.time_zones import start_of
from apps.labtests.models import Change, Status
from apps.reports.finding import IN_FULL, NOT_WITHDRAWN
from apps.reports.models import Entry, Report

from .figures import Figure, address_of

WEEKS = 8
MOST_TESTS = 1000
STAGES = {
    "queue": "Waiting for the bench",
    "bench": "At the bench",
    "review": "In review",
    "issue": "Waiting for issue",
}
_LATEST_FIRST = ("-report__created_at", "-pk")


@dataclass(frozen=True)
class Passage:
    """One test's way through the laboratory. No day is before the one above it."""

    test_id: UUID
    received: date
    begun: date
    submitted: date
    approved: date
    issued: date

    @property
    def days(self) -> int:
        return (self.issued - self.received).days

    @property
    def stages(self) -> dict[str, int]:
        return {
            "queue": (self.begun - self.received).days,
            "bench": (self.submitted - self.begun).days,
            "review": (self.approved - self.submitted).days,
            "issue": (self.issued - self.approved).days,
        }


@dataclass(frozen=True)
class Span:
    """So many days, and the tests that they were worked out from."""

    label: str
    days: float | None
    tests: Figure


@dataclass(frozen=True)
class Turnaround:
    whole: Span  # the median
    weeks: list[Span]  # medians
    stages: list[Span]  # means, which unlike medians add up
    since: date
    capped: bool


def monday_of(day: date) -> date:
    return day - timedelta(days=day.weekday())


def mondays(today: date) -> list[date]:
    return [monday_of(today) - timedelta(weeks=back) for back in reversed(range(WEEKS))]


def passages(today: date) -> tuple[list[Passage], bool]:
    """Return the tests that were first issued in the last weeks, the latest first, and whether more were left out."""
    issued = Entry.objects.filter(
        NOT_WITHDRAWN,
        supporting=False,
        report__draft=False,
        report__status=Report.Status.DONE,
        report__template__in=IN_FULL,
    )
    earlier = issued.filter(test=OuterRef("test"), pk__lt=OuterRef("pk"))
    first = issued.filter(~Exists(earlier), report__created_at__gte=start_of(mondays(today)[0]))
    # Read by themselves, since as a subquery they would be picked out only after every entry had been joined.
    latest = list(first.order_by(*_LATEST_FIRST).values_list("pk", flat=True)[: MOST_TESTS + 1])
    submissions = Change.objects.filter(
        test=OuterRef("test"), action="submitted", created_at__lte=OuterRef("revision__approved_at")
    )
    last_submitted = Subquery(submissions.order_by("-created_at").values("created_at")[:1])
    rows = list(
        Entry.objects.filter(pk__in=latest)
        .order_by(*_LATEST_FIRST)
        .values_list(
            "test__status",
            "test",
            "test__sample__received_on",
            TruncDate("test__sample__created_at"),
            "revision__tested_on",
            TruncDate(Coalesce(last_submitted, "revision__approved_at")),
            TruncDate("revision__approved_at"),
            TruncDate("report__created_at"),
        )
    )
    found = [_passage(*row[1:]) for row in rows[:MOST_TESTS] if row[0] not in (Status.VOID, Status.IMPORTED)]
    return found, len(rows) > MOST_TESTS


def _passage(
    test_id: UUID,
    received_on: date | None,
    registered: date,
    tested_on: date | None,
    submitted: date,
    approved: date,
    issued: date,
) -> Passage:
    """People type the days of receipt and testing, so these give way to the days that GeoLab saw for itself."""
    begun = min(tested_on or submitted, submitted)
    received = min(received_on, submitted) if received_on else min(registered, begun)
    return Passage(test_id, received, max(begun, received), submitted, approved, issued)


def issued_in(found: Sequence[Passage], monday: date) -> list[Passage]:
    following = monday + timedelta(weeks=1)
    return [each for each in found if monday <= each.issued < following]


def median_days(found: Sequence[Passage]) -> float | None:
    return median(each.days for each in found) if found else None


def mean_days(found: Sequence[Passage]) -> dict[str, float]:
    """Return the mean length of each stage, or nothing if there are no tests."""
    lengths = [each.stages for each in found]
    return {stage: fmean(each[stage] for each in lengths) for stage in STAGES} if found else {}


def turnaround(today: date) -> Turnaround:
    found, capped = passages(today)

    def span(label: str, days: float | None, count: int, **filters: object) -> Span:
        return Span(label, days, Figure(count, address_of("manage-turnaround", **filters)))

    since = found[-1].issued if capped and found else mondays(today)[0]
    by_week = {monday: issued_in(found, monday) for monday in mondays(today) if monday >= monday_of(since)}
    return Turnaround(
        whole=span("Turnaround", median_days(found), len(found)),
        weeks=[span(f"{day.day} {day:%b}", median_days(own), len(own), week=day) for day, own in by_week.items()],
        stages=[span(STAGES[name], days, len(found), stage=name) for name, days in mean_days(found).items()],
        since=since,
        capped=capped,
    )
