"""Reading imports and exports as a user may see them."""

from collections.abc import Callable, Iterator
from typing import Any
from uuid import UUID

from django.db.models import F, QuerySet

from apps.accounts.models import User
from apps.core.errors import ConflictError
from apps.core.files import read_file
from apps.domain.across_tests.parts import IN_PARTS, note_whole, whole_of
from apps.domain.across_tests.repeats import alike
from apps.domain.across_tests.together import CONFLICT, SET_ASIDE, standing_of
from apps.labtests.models import LabTest, Revision
from apps.labtests.sources import live_tests
from apps.projects.models import Project
from apps.projects.selectors import shared_with
from apps.samples.models import Sample
from apps.samples.selectors import for_the_client

from .findings import Findings
from .models import Export, Import

_IN_CONFLICT = "Open conflict: another test of this sample disagrees."


def visible_imports(user: User) -> QuerySet[Import]:
    imports = Import.objects.select_related("project", "created_by")
    return imports.none() if user.is_client else imports


def visible_exports(user: User) -> QuerySet[Export]:
    """A client sees only the exports that they asked for, as those of the staff may hold unapproved work."""
    exports = Export.objects.select_related("project", "created_by")
    return exports.filter(shared_with(user), created_by=user) if user.is_client else exports


def file_of(export: Export) -> bytes:
    if export.status != Export.Status.DONE:
        raise ConflictError(f"This export is {export.status}, so it has no file. {export.error}".strip())
    return read_file(export.file)


def samples_in_order(project: Project) -> Iterator[Sample]:
    samples = project.samples.filter(for_the_client()).select_related("location").defer("summary", "approved_summary")
    return samples.order_by("location__name", "depth_top_m", "created_at").iterator()


def standing_tests(
    project: Project, progress: Callable[[float], None], findings: Findings | None = None
) -> Iterator[tuple[LabTest, Revision]]:
    """Yield the approved and imported results that count, oldest first. A revision in conflict says so in its remarks.

    AGS and DIGGS cannot mark a result as not counting, so one that an engineer set aside is left out. Nor can they mark
    a result as a part, so a test that was made here on two sheets goes out once, whole.
    """
    findings = findings or Findings()
    tests = project.tests.filter(standing__isnull=False, control="").select_related("standing")
    tests = tests.defer("readings", "calculated", "standing__readings").order_by("created_at", "pk")
    total = max(tests.count(), 1)  # one may be approved before they are read
    together = {"together": F("sample__approved_summary__findings"), "lab_number": F("sample__lab_number")}
    with_samples: Any = tests.annotate(**together)
    joined_in: set[str] = set()
    for done, test in enumerate(with_samples.iterator(500)):
        progress(done / total)
        if not test.standing or (str(test.pk) in joined_in and not test.external):
            continue
        standing = standing_of(str(test.pk), test.together or ())
        if standing and standing["code"] == SET_ASIDE:
            findings.inform(SET_ASIDE, f"{test.lab_number}: a test is left out. {standing['message']}")
            continue
        if standing:
            findings.warn(CONFLICT, f"{test.lab_number}: {standing['message']}")
            test.standing.remarks = f"{_IN_CONFLICT} {test.standing.remarks}".strip()  # for this file alone
        if (
            test.kind in IN_PARTS
            and not test.external
            and any(each["code"] == "joined" for each in test.together or ())
        ):
            joined_in.update(_make_whole(test, test.standing))
        yield test, test.standing


def _make_whole(test: LabTest, revision: Revision) -> tuple[str, ...]:
    """Give this copy of the revision the results of all its approved parts, and return the ids of the others."""
    tests, governing = live_tests(test.sample_id, alike(test.kind))
    approved = [each for each in tests if each.approved]
    own = next((each for each in approved if each.id == str(test.pk)), None)
    if not own or not (whole := whole_of(own, approved, governing)):
        return ()
    calculation = revision.calculation
    note_whole(calculation, whole)
    others = Revision.objects.filter(test__in=[UUID(pk) for pk in whole.completed_by], test__standing=F("pk"))
    method = "; ".join(dict.fromkeys([calculation.method, *others.values_list("calculated__method", flat=True)]))
    revision.calculated = revision.calculated | calculation.whole | {"method": method}
    revision.remarks = " ".join([*dict.fromkeys(whole.joins), revision.remarks]).strip()
    return whole.completed_by
