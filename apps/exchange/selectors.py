"""Reading imports and exports as a user may see them."""

from collections.abc import Callable, Iterator

from django.db.models import QuerySet

from apps.accounts.models import User
from apps.core.errors import ConflictError
from apps.core.files import read_file
from apps.labtests.models import LabTest, Revision
from apps.projects.models import Project
from apps.samples.models import Sample

from .models import Export, Import


def visible_imports(user: User) -> QuerySet[Import]:
    imports = Import.objects.select_related("project", "created_by")
    return imports.none() if user.is_client else imports


def visible_exports(user: User) -> QuerySet[Export]:
    """A client sees only the exports that they asked for, as those of the staff may hold unapproved work."""
    exports = Export.objects.select_related("project", "created_by")
    return exports.filter(created_by=user, project__client__users=user) if user.is_client else exports


def file_of(export: Export) -> bytes:
    if export.status != Export.Status.DONE:
        raise ConflictError(f"This export is {export.status}, so it has no file. {export.error}".strip())
    return read_file(export.file)


def samples_in_order(project: Project) -> Iterator[Sample]:
    samples = project.samples.select_related("location").defer("summary", "approved_summary")
    return samples.order_by("location__name", "depth_top_m", "created_at").iterator()


def standing_tests(project: Project, progress: Callable[[float], None]) -> Iterator[tuple[LabTest, Revision]]:
    """Yield the approved and imported results, oldest first: of two on a sample, the later speaks for it."""
    tests = project.tests.filter(standing__isnull=False).select_related("standing")
    tests = tests.defer("readings", "calculated", "standing__readings").order_by("created_at", "pk")
    total = max(tests.count(), 1)  # one may be approved before they are read
    for done, test in enumerate(tests.iterator(500)):
        progress(done / total)
        if test.standing:
            yield test, test.standing
