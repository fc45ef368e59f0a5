"""Approved tests and issued reports that rest on something since corrected or voided."""

from dataclasses import dataclass
from typing import Any

from django.db.models import Case, Count, F, IntegerField, OuterRef, Prefetch, Q, QuerySet, Subquery, When
from django.db.models.functions import Coalesce

from apps.accounts.models import User
from apps.core.history.reading import Row
from apps.domain.calculation.outcome import Calculation
from apps.domain.presentation.moved_figures import moved_figures
from apps.domain.specifications.verdicts import OUTCOMES
from apps.labtests.models import Change, Content, LabTest, Revision, Staleness, Status
from apps.labtests.propagation.staleness import staleness_now
from apps.labtests.selectors import visible_tests
from apps.reports.models import Entry, Report
from apps.reports.selectors import OUTDATED, lacking, misprints, visible_reports

MOST_TESTS_SHOWN = 10  # of one report
NOW_FAILS = Q(standing__verdict="pass", staleness__verdict="fail")
SAME_VERDICT = Q(standing__verdict=F("staleness__verdict"))
WORST_FIRST = (Case(When(NOW_FAILS, then=0), When(SAME_VERDICT, then=2), default=1), F("created_at"))


@dataclass(frozen=True)
class Shift:
    """How a test's results moved from those of an approved revision."""

    test: LabTest
    causes: list[str]
    values: list[Row]
    verdict_before: str
    verdict_after: str

    @property
    def now_fails(self) -> bool:
        return (self.verdict_before, self.verdict_after) == ("pass", "fail")

    @property
    def now_passes(self) -> bool:
        return (self.verdict_before, self.verdict_after) == ("fail", "pass")

    @property
    def verdict_change(self) -> str:
        before, after = (OUTCOMES.get(each, "No verdict") for each in (self.verdict_before, self.verdict_after))
        return f"Still {before.lower()}" if before == after else f"{before} → {after.lower()}"


def stale_tests(user: User) -> QuerySet[LabTest]:
    return visible_tests(user).filter(stale=True, standing__isnull=False).select_related("standing", "staleness")


def failures_first(tests: QuerySet[LabTest]) -> QuerySet[LabTest]:
    return tests.order_by(*WORST_FIRST)


def shift_of(test: LabTest, revision: Revision | None = None, cause: str = "") -> Shift:
    """Compare `revision`, or else the one that stands, with what the test says now or would say once amended."""
    then = revision or test.standing
    assert then
    causes = [cause] if cause and then != test.standing else []
    if not test.standing:
        return Shift(test, causes, _moved(test, then.calculation, None), then.verdict, "")
    now: Revision | Staleness = test.standing
    if test.stale:  # one that an earlier version flagged has nothing stored
        now = getattr(test, "staleness", None) or staleness_now(test, test.standing)
        causes += now.causes or ["Something that it draws on changed"]
    values = _moved(test, then.calculation, Calculation(**now.calculated))
    return Shift(test, causes, values, then.verdict, now.verdict)


def shift_between(test: LabTest, then: Content, now: Content | Staleness) -> Shift:
    return Shift(test, [], _moved(test, then.calculation, Calculation(**now.calculated)), then.verdict, now.verdict)


def _moved(test: LabTest, then: Calculation, now: Calculation | None) -> list[Row]:
    moved = moved_figures(test.declaration, then, now, test.project.units)
    return [Row(each.label, each.before, each.after) for each in moved]


def stale_reports(user: User) -> QuerySet[Report]:
    """Return the issued reports that await a reissue, each with its first `outdated` entries and `corrected` values."""
    # Found from the few tests that moved, so that no other report is read.
    moved = (
        LabTest.objects.filter(stale=True)
        .values("pk")
        .union(
            LabTest.objects.filter(status=Status.VOID).values("pk"),
            Revision.objects.filter(number__gt=1).values("test"),
            all=True,
        )
    )
    entries = Entry.objects.filter(OUTDATED, revision__isnull=False)
    reports = visible_reports(user).filter(
        Q(replaced=False, withdrawn=False),
        pk__in=entries.filter(test__in=moved)
        .order_by()
        .values("report")
        .union(misprints().order_by().values("report"), visible_reports(user).filter(lacking()).values("pk")),
        draft=False,
        status=Report.Status.DONE,
    )
    of_report = Entry.objects.filter(report=OuterRef("pk"))
    reopened = Change.objects.filter(test=OuterRef("test"), action__in=("amended", "voided", "rejudged"))
    verdict_now = Case(When(test__stale=True, then="test__staleness__verdict"), default="test__standing__verdict")
    shown = (
        entries.select_related("revision", "test__standing", "test__staleness", "test__sample", "test__project")
        .annotate(why=Subquery(reopened.order_by("-pk").values("why")[:1]), verdict_now=verdict_now)
        .order_by(Case(When(revision__verdict="pass", verdict_now="fail", then=0), default=1), "pk")
    )
    unsettled = Q(test__stale=True) | Q(test__status__in=(Status.DRAFT, Status.SUBMITTED))
    counts = {
        "outdated_count": _count(of_report.filter(OUTDATED)),
        "unsettled_count": _count(of_report.filter(unsettled)),
        "live_count": _count(of_report.filter(supporting=False).exclude(test__status=Status.VOID)),
    }
    first = Prefetch("entries", shown[:MOST_TESTS_SHOWN], to_attr="outdated")
    corrected = Prefetch("corrections", misprints().select_related("sample")[:MOST_TESTS_SHOWN], to_attr="corrected")
    return reports.annotate(**counts).prefetch_related(first, corrected).order_by("created_at")


def shifts_in(report: Any) -> list[Shift]:
    def cause(entry: Any) -> str:
        return f"{'Revised' if entry.test.standing_id else 'Voided'}: {entry.why}"

    return [shift_of(entry.test, entry.revision, cause(entry)) for entry in report.outdated]


def _count(entries: QuerySet[Entry]) -> Coalesce:
    counted = entries.order_by().values("report").annotate(count=Count("pk")).values("count")
    return Coalesce(Subquery(counted, output_field=IntegerField()), 0)
