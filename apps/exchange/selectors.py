"""Reading imports and exports as a user may see them."""

from django.db.models import QuerySet

from apps.accounts.models import User
from apps.core.errors import ConflictError
from apps.core.files import read_file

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
