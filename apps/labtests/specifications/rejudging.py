"""Bringing stored verdicts up to date with a project's specifications. The caller holds the project's lock."""

from collections.abc import Iterator
from typing import Any

from django.db.models import Q, QuerySet, prefetch_related_objects
from django.utils import timezone

from apps.accounts.models import User
from apps.labtests import history
from apps.labtests.failures import settle
from apps.labtests.judging import judgement_of
from apps.labtests.knock_on import refresh
from apps.labtests.models import LabTest, Revision, Status
from apps.projects.models import Project
from apps.samples.models import Sample

_LATE = "after_approval"


def judged_anew(project: Project, which: Q) -> Iterator[tuple[LabTest, dict[str, Any]]]:
    """Yield each test with what the specifications say of it now."""
    project = Project.objects.get(pk=project.pk)  # the caller's copy must not keep these specifications
    prefetch_related_objects([project], "specifications")
    tests: QuerySet[LabTest] = project.tests.filter(which).exclude(status__in=(Status.VOID, Status.SCHEDULED))
    for test in tests.select_related("sample").order_by("created_at").iterator(500):
        yield test, judgement_of(test, test.calculation)


def differs(test: LabTest, judgement: dict[str, Any]) -> bool:
    return judgement != {key: value for key, value in test.judgement.items() if key != _LATE}


def rejudge(project: Project, *, actor: User, why: str, which: Q | None = None) -> None:
    """A verdict that was approved stands, and is marked stale if it would change. Every other one follows."""
    for test, judgement in judged_anew(project, which or Q()):
        stands = test.status == Status.APPROVED and test.verdict
        if not stands and differs(test, judgement):
            give_verdict(test, judgement, actor=actor, why=why)
        elif test.standing_id and (test.stale or judgement.get("outcome", "") != test.verdict):
            refresh(test.pk, actor=actor, why=why)


def give_verdict(test: LabTest, judgement: dict[str, Any], *, actor: User, why: str) -> None:
    """Where the test is approved, this makes a revision that differs only in its verdict, and says who gave it."""
    before, was_amended = history.snapshot(test), test.standing_id and test.status in (Status.DRAFT, Status.SUBMITTED)
    if judgement and test.status == Status.APPROVED:
        judgement = judgement | {_LATE: {"by": str(actor), "on": timezone.localdate().isoformat()}}
    test.take_judgement(judgement)
    if test.standing_id and not was_amended:
        test.standing = Revision.objects.create(test=test, number=test.revisions.count() + 1, **test.content())
    if test.status == Status.SUBMITTED:  # its reviewer must see the new verdict
        test.version += 1
    test.save(update_fields=["verdict", "judgement", "standing", "version", "updated_at"])
    if not history.record(test, before, actor=actor, action="rejudged", why=why):
        history.note(test, actor=actor, action="rejudged", why=why)
    if was_amended or test.stale:
        refresh(test.pk, actor=actor, why=why)
    settle(test.retest_of_id, actor=actor)


def follow_material(*, sample: Sample, actor: User, **_: Any) -> None:
    """Judge again the tests of a sample whose material changed, and the field tests that cite its Proctor."""
    citing = LabTest.objects.filter(sources__sample=sample, sources__kind="proctor").values_list("pk", flat=True)
    why = f"The material of {sample} became {sample.material or 'blank'}"
    rejudge(sample.project, actor=actor, why=why, which=Q(sample=sample) | Q(pk__in=list(citing)))
