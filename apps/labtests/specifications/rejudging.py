"""Bringing stored verdicts up to date with a project's specifications. The caller holds the project's lock.

One change may move thousands of verdicts and no result, so this writes in batches and recalculates nothing.
"""

from collections.abc import Iterator
from itertools import islice
from typing import Any
from uuid import UUID

from django.db.models import F, Q, prefetch_related_objects
from django.utils import timezone

from apps.accounts.models import User
from apps.domain.calculation.sheet import Finding
from apps.domain.registry import REFERENCE
from apps.labtests import history
from apps.labtests.failures import settle
from apps.labtests.judging import assess, weighs_uncertainty
from apps.labtests.models import Change, LabTest, Revision, Staleness, Status
from apps.labtests.propagation.knock_on import refresh
from apps.labtests.uncertainties import Uncertainties, uncertainties_of
from apps.projects.models import Project
from apps.samples.models import Sample

_LATE = "after_approval"
_BATCH = 200

Judged = tuple[LabTest, dict[str, Any]]


def judged_anew(project: Project, which: Q) -> Iterator[Judged]:
    """Yield each test with what the specifications say of it now."""
    return ((test, judgement) for test, judgement, _ in _assessed(project, which))


def _assessed(project: Project, which: Q) -> Iterator[tuple[LabTest, dict[str, Any], list[Finding]]]:
    project = Project.objects.get(pk=project.pk)  # the caller's copy must not keep these specifications
    prefetch_related_objects([project], "specifications")
    proctors = project.tests.filter(kind=REFERENCE.name).values_list("pk", "sample__material")
    materials = {str(pk): material for pk, material in proctors}
    tests = project.tests.filter(which).exclude(status__in=(Status.VOID, Status.SCHEDULED))
    tests = tests.select_related("sample", "staleness").defer("sample__summary", "sample__approved_summary")
    found = tests.annotate(revision_number=F("standing__number")).order_by("created_at").iterator(_BATCH)
    # An approved test's budget is only read. One in review is worked out, so only where its verdict hangs on it.
    weighs = any(weighs_uncertainty(each) for each in project.specifications.all() if not each.withdrawn)
    while batch := list(islice(found, _BATCH)):
        in_review = [test for test in batch if weighs and test.status == Status.SUBMITTED]
        budgeted = [test for test in in_review if "decision" in assess(test, test.calculation, materials)[0]]
        budgeted += [test for test in batch if test.approved_at]
        known: dict[UUID, Uncertainties] = {test.pk: {} for test in budgeted}
        known |= uncertainties_of(budgeted) if budgeted else {}
        for test in batch:
            yield test, *assess(test, test.calculation, materials, known.get(test.pk))


def differs(test: LabTest, judgement: dict[str, Any]) -> bool:
    return judgement != {key: value for key, value in test.judgement.items() if key != _LATE}


def rejudge(project: Project, *, actor: User, why: str, which: Q | None = None, approved_too: bool = False) -> int:
    """Return how many tests were given a new judgement.

    Without `approved_too`, a verdict that was approved stands, and is marked stale if it would change.
    """
    batch, count = _Batch(actor, why), 0
    for test, judgement, unspecified in _assessed(project, which or Q()):
        stands = test.status == Status.APPROVED and test.verdict and not approved_too
        follows = not stands and differs(test, judgement)
        # An approved revision is frozen, so its findings change only with a new one.
        if (follows or test.editable or test.status == Status.SUBMITTED) and unspecified != test.unspecified:
            test.note_unspecified(unspecified)
            batch.noted.append(test)
        batch.add(test, judgement, follows=follows)
        count += follows
        if len(batch.tests) + len(batch.noted) >= _BATCH:
            batch.write()
            batch = _Batch(actor, why)
    batch.write()
    return count


class _Batch:
    def __init__(self, actor: User, why: str) -> None:
        self.actor, self.why = actor, why
        self.tests: list[LabTest] = []
        self.revisions: list[Revision] = []
        self.stale: list[Staleness] = []
        self.changes: list[Change] = []
        self.to_recalculate: list[LabTest] = []
        self.noted: list[LabTest] = []  # whose `no_specification` came or went

    def add(self, test: LabTest, judgement: dict[str, Any], *, follows: bool) -> None:
        outcome, known = judgement.get("outcome", ""), getattr(test, "staleness", None)
        amended = test.standing_id and test.status in (Status.DRAFT, Status.SUBMITTED)
        # Where more than the verdict may be out of date, only a recalculation can tell.
        recalculate = amended or (test.stale and not (known and known.calculated == test.calculated))
        if recalculate:
            self.to_recalculate.append(test)
        would_be = known.verdict if known else test.verdict
        if not follows and (recalculate or outcome == would_be):
            return
        before = history.snapshot(test)
        if follows:
            self._give(test, judgement, revise=bool(test.standing_id and not amended))
        if not recalculate:
            test.stale = outcome != test.verdict
            if test.stale:
                self.stale.append(Staleness(test=test, causes=[self.why], calculated=test.calculated, verdict=outcome))
        old, new = history.difference(before, history.snapshot(test))
        action = "rejudged" if follows else "flagged"
        self.changes.append(Change(test=test, who=self.actor, action=action, why=self.why, before=old, after=new))
        self.tests.append(test)

    def _give(self, test: Any, judgement: dict[str, Any], *, revise: bool) -> None:
        """An approved test gets a revision that differs only in its verdict, and says who gave it."""
        if judgement and test.status == Status.APPROVED:
            judgement = judgement | {_LATE: {"by": str(self.actor), "on": timezone.localdate().isoformat()}}
        test.take_judgement(judgement)
        if revise:
            test.standing = Revision(test=test, number=test.revision_number + 1, **test.content())
            self.revisions.append(test.standing)
        if test.status == Status.SUBMITTED:  # its reviewer must see the new verdict
            test.version += 1

    def write(self) -> None:
        Revision.objects.bulk_create(self.revisions)
        LabTest.objects.bulk_update(self.tests, ["verdict", "judgement", "standing", "stale", "version"])
        LabTest.objects.bulk_update(self.noted, ["calculated"])
        Staleness.objects.filter(test__in=set(self.tests) - set(self.to_recalculate)).delete()
        Staleness.objects.bulk_create(self.stale)
        Change.objects.bulk_create(self.changes)
        for test in self.to_recalculate:
            refresh(test.pk, actor=self.actor, why=self.why)
        for revision in self.revisions:
            settle(revision.test.retest_of_id, actor=self.actor)


def follow_material(*, sample: Sample, actor: User, **_: Any) -> None:
    """Judge again the tests of a sample whose material changed, and the field tests that cite its Proctor."""
    citing = LabTest.objects.filter(sources__sample=sample, sources__kind=REFERENCE.name).values_list("pk", flat=True)
    which = Q(pk__in=[*sample.tests.values_list("pk", flat=True), *citing])
    rejudge(
        sample.project, actor=actor, why=f"The material of {sample} became {sample.material or 'blank'}", which=which
    )
