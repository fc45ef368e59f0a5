"""A new test made in the pages starts from the project's last set-up."""

from typing import Any

from django.db.models import QuerySet

from apps.accounts.definitions.selectors import definition_in_use
from apps.accounts.models import User
from apps.domain.calculation.declaration import split_key
from apps.domain.presentation.setup import setup_of
from apps.domain.registry import KINDS
from apps.projects.models import Project
from apps.samples.models import Sample

from .models import LabTest, Status
from .services import create_test

_WORKED_ON = (Status.DRAFT, Status.SUBMITTED, Status.APPROVED)


def standard_for(project: Project, kind: str) -> str:
    """Return the project's standard, or else the first that has a method for this kind."""
    if kind in KINDS and project.standard not in KINDS[kind].standards:
        return KINDS[kind].standards[0]
    return project.standard


def worked_on(kind: str) -> QuerySet[LabTest]:
    """Return the tests of this kind that someone here has typed into, newest first."""
    return LabTest.objects.filter(kind=kind, status__in=_WORKED_ON).order_by("-created_at")


def last_setup(project: Project, kind: str, standard: str) -> dict[str, Any]:
    """Return the method, apparatus and sieves of the project's newest test of this kind that has readings."""
    typed = worked_on(kind).filter(project=project, standard=standard).values_list("readings", flat=True).first()
    return setup_of(KINDS[kind].readings, typed) if typed else {}


def start_test(*, sample: Sample, kind: str, actor: User, **fields: Any) -> LabTest:
    """Make a test with the last set-up filled in. It stays scheduled, undated and nobody's work until someone types.

    `kind` is a `Kind.key`, as a menu gives it.
    """
    kind, definition_id = split_key(kind)
    if definition_id:
        fields["definition"] = definition_in_use(definition_id).defined
    standard = fields.pop("standard", None) or standard_for(sample.project, kind)
    readings = {} if definition_id else last_setup(sample.project, kind, standard)
    return create_test(
        sample=sample, kind=kind, actor=actor, lenient=True, begun=False, standard=standard, readings=readings, **fields
    )
