"""What would follow from approving a correction, or from voiding a test.

The step is really taken, looked at and rolled back, so the forecast cannot differ from what the step does.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import partial
from uuid import UUID

from django.db import transaction
from django.db.models import Max

from apps.accounts.models import User
from apps.labtests.models import Change, LabTest, Status
from apps.labtests.propagation.knock_on import drawing_on
from apps.labtests.review.account import refusal_of
from apps.labtests.workflow import take_step
from apps.projects.models import Project
from apps.reports.models import Entry
from apps.reports.selectors import STATES, visible_reports
from apps.samples.services import lock_project

from .stale import Shift, shift_between

MOST_FORESEEN = 500  # tests reached. The project is locked meanwhile, so its technicians' saves wait.


@dataclass
class Forecast:
    step: str
    project: Project
    sources: list[LabTest]
    too_many: int = 0  # how many tests it reaches, where that is too many to work out
    stale: int = 0
    no_longer_stale: int = 0
    recalculated: int = 0
    reports: list[str] = field(default_factory=list)  # the numbers of those that turn stale
    verdicts: list[Shift] = field(default_factory=list)  # those that change

    @property
    def now_failing(self) -> list[Shift]:
        return [shift for shift in self.verdicts if shift.now_fails]

    @property
    def now_passing(self) -> list[Shift]:
        return [shift for shift in self.verdicts if shift.now_passes]

    @property
    def other_verdicts(self) -> list[Shift]:
        return [shift for shift in self.verdicts if not (shift.now_fails or shift.now_passes)]

    @property
    def is_quiet(self) -> bool:
        return not (self.too_many or self.stale or self.no_longer_stale or self.recalculated or self.reports)


def forecast_together(step: str, tests: Sequence[LabTest], user: User) -> list[Forecast]:
    """Return a forecast for each project. A first approval changes no figure that others draw on, so it has none."""
    by_project = defaultdict(list)
    for test in tests:
        if step == "void" or test.standing_id:
            by_project[test.project].append(test)
    return [_forecast(step, project, own, user) for project, own in by_project.items()]


def _forecast(step: str, project: Project, tests: list[LabTest], user: User) -> Forecast:
    forecast = Forecast(step, project, tests)
    reached = {test.pk: drawing_on(test, settled=True) for test in tests}
    if (count := len(set().union(*reached.values()))) > MOST_FORESEEN:
        forecast.too_many = count
        return forecast
    printed = set(Entry.objects.filter(test__in=tests, report__draft=False).values_list("test", flat=True))
    if not (taken := [test for test in tests if reached[test.pk] or test.pk in printed]):
        return forecast
    with transaction.atomic():
        lock_project(project.pk)
        after, reports = _rehearse(step, project, taken, user)
        before = _read([test.pk for test in after])
        forecast.reports = sorted(reports - _stale_reports(project, user))
    for test in after:
        if step != "void" or test not in tests:
            _note(forecast, before[test.pk], test)
    return forecast


@transaction.atomic
def _rehearse(step: str, project: Project, tests: list[LabTest], user: User) -> tuple[list[LabTest], set[str]]:
    """Return the tests that the step reached, as it left them, and the reports that were stale by then."""
    last_change = Change.objects.aggregate(last=Max("pk", default=0))["last"]
    rehearse = partial(take_step, step, actor=user, reason="Rehearsal", rehearsal=True)
    for test in tests:
        refusal_of(partial(rehearse, test_id=test.pk, version=test.version))
    changes = Change.objects.filter(pk__gt=last_change, test__project=project, action__in=("flagged", "recalculated"))
    # A test that was stale already gets other figures to be amended to, and no entry in its history.
    still_stale = project.tests.filter(stale=True, sources__in=tests)
    reached = {*changes.values_list("test", flat=True), *still_stale.values_list("pk", flat=True)}
    found = list(_read(list(reached)).values()), _stale_reports(project, user)
    transaction.set_rollback(True)
    return found


def _read(keys: list[UUID]) -> dict[UUID, LabTest]:
    tests = LabTest.objects.filter(pk__in=keys).select_related("project", "sample", "staleness")
    bulky = ("readings", "external", "sample__summary", "sample__approved_summary")
    return {test.pk: test for test in tests.defer(*bulky).order_by("created_at")}


def _stale_reports(project: Project, user: User) -> set[str]:
    return set(visible_reports(user).filter(STATES["stale"], project=project).values_list("number", flat=True))


def _note(forecast: Forecast, before: LabTest, after: LabTest) -> None:
    if after.status != Status.APPROVED:
        forecast.recalculated += 1
        shift = shift_between(before, before, after)
    elif after.stale:
        forecast.stale += 1
        shift = shift_between(before, before, after.staleness)
    else:
        forecast.no_longer_stale += before.stale
        return
    if shift.verdict_before != shift.verdict_after:
        forecast.verdicts.append(shift)
