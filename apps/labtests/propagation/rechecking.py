"""After an upgrade, going once through what earlier releases calculated.

Approved results stay as they are. Where this release would report another figure, the test is listed for an engineer.
"""

import hashlib
from collections.abc import Collection
from datetime import timedelta
from functools import reduce
from operator import or_
from uuid import UUID

from django.db import transaction
from django.db.models import Exists, F, OuterRef, Q, QuerySet

from apps.accounts.access import ENGINEERS, require_role
from apps.accounts.models import User
from apps.core.errors import InvalidError
from apps.core.history import acting
from apps.domain.across_tests.together import SUMMARY_VERSION
from apps.domain.classification import OWN_SYSTEM
from apps.domain.presentation.display import moved_results
from apps.domain.registry import KINDS
from apps.domain.specifications.verdicts import OUTCOMES
from apps.labtests import history
from apps.labtests.calculating import calculate, sum_up
from apps.labtests.judging import judgement_of
from apps.labtests.models import LabTest, Recheck, RecheckRun, Revision, Status
from apps.samples.models import Sample
from apps.samples.services import lock_project

from .knock_on import refresh
from .staleness import as_approved, results_moved

INTERVAL = timedelta(seconds=20)
_BATCH = 200
_WHY = "GeoLab was upgraded, and calculates this otherwise"
_NOT_OURS = (Status.VOID, Status.SCHEDULED, Status.IMPORTED)


def _stamp() -> str:
    versions = [SUMMARY_VERSION, *sorted((name, kind.calculation_version) for name, kind in KINDS.items())]
    return hashlib.sha256(repr(versions).encode()).hexdigest()


def _older(prefix: str = "") -> Q:
    kinds = (
        Q((f"{prefix}calculation_version__lt", each.calculation_version), kind=name) for name, each in KINDS.items()
    )
    return reduce(or_, kinds)


def recheck() -> None:
    """Check each sample once for this release's calculations. It can be cut off, and goes on where it stopped."""
    run, _ = RecheckRun.objects.get_or_create(stamp=_stamp())
    while not run.finished:
        tested = Sample.objects.filter(Exists(LabTest.objects.filter(sample=OuterRef("pk"))))
        later = tested.filter(pk__gt=run.last_sample) if run.last_sample else tested
        batch = list(later.order_by("pk").values_list("pk", "project", "summary__version")[:_BATCH])
        for pk, project, version in batch:
            if (
                version != SUMMARY_VERSION
                or LabTest.objects.filter(_older() | _older("standing__"), sample=pk).exists()
            ):
                _recheck_sample(pk, project)
            run.last_sample = pk
        run.finished = len(batch) < _BATCH
        run.save()


def is_rechecking() -> bool:
    return RecheckRun.objects.filter(stamp=_stamp(), finished=False).exists()


@transaction.atomic
def _recheck_sample(pk: UUID, project_id: UUID) -> None:
    lock_project(project_id)
    sample = Sample.objects.select_related("project").get(pk=pk)
    tests = sample.tests.exclude(status__in=_NOT_OURS).select_related("standing", "project").order_by("created_at")
    with acting(via="upgrade"):
        for test in tests.filter(_older() | _older("standing__")):
            if test.standing:
                _list_if_changed(test, test.standing)
            if test.status != Status.APPROVED and _would_change(test):
                refresh(test.pk, actor=None, why=_WHY)
        before = _approved_class(sample)
        sum_up(sample)
    sample.refresh_from_db(fields=["approved_summary"])
    if before and before != (after := _approved_class(sample)):
        Recheck.objects.create(sample=sample, moved=[("Class", before, after)])


def _would_change(test: LabTest) -> bool:
    now = calculate(test)
    return results_moved(test.calculation, now) or len(now.errors) > len(test.calculation.errors)


def _approved_class(sample: Sample) -> str:
    found = sample.approved_summary.get("classification", {}).get(OWN_SYSTEM[sample.project.standard], {})
    return " ".join(filter(None, (found.get("symbol") or found.get("group"), found.get("name"))))


def _list_if_changed(test: LabTest, revision: Revision) -> None:
    """A stale test is on the engineer's list already, and amending it takes in every correction."""
    if test.stale:
        return
    approved, then = as_approved(test, revision), revision.calculation
    now = calculate(approved)
    moved = [
        (each.label, each.before, each.after) for each in moved_results(test.declaration, then, now, test.project.units)
    ]
    if not any(before for _, before, _ in moved):  # a blank that could now be filled makes nothing approved wrong
        moved = []
    moved += [("Readings", "accepted", f"refused: {error['message']}") for error in now.errors[:1]]
    verdict = judgement_of(approved, now).get("outcome", "")
    if (moved or now.whole) and approved.verdict and verdict != approved.verdict:
        moved.append(("Verdict", OUTCOMES[revision.verdict], OUTCOMES.get(verdict, "")))
    if moved:
        Recheck.objects.update_or_create(revision=revision, defaults={"sample": test.sample, "moved": moved})


def open_rechecks() -> QuerySet[Recheck]:
    """An entry goes when its test is approved again or voided, or an engineer lets it stand."""
    standing = Q(revision=None) | Q(revision__test__standing=F("revision"))
    return Recheck.objects.filter(standing, accepted=False).order_by("pk")


@transaction.atomic
def let_stand(*, ids: Collection[int], actor: User, reason: str) -> int:
    """Take entries off the list with their approved results unchanged, and say so in each test's history."""
    require_role(actor, ENGINEERS, "let approved results stand")
    if not reason.strip():
        raise InvalidError.at("reason", "Say why these results may stand.", "required")
    entries = list(open_rechecks().filter(pk__in=ids).select_related("revision__test"))
    for entry in entries:
        if entry.revision:
            history.note(entry.revision.test, actor=actor, action="let stand", why=reason.strip())
    return Recheck.objects.filter(pk__in=[entry.pk for entry in entries]).update(accepted=True)
