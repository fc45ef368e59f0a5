"""The work in hand on each of a list's projects."""

from collections.abc import Iterable

from django import template
from django.db.models import Count, Q
from django.utils import timezone

from apps.accounts.models import User
from apps.labtests.failures import is_open_failure
from apps.labtests.models import OPEN, LabTest, Status
from apps.projects.models import Project

register = template.Library()


@register.simple_tag
def work_in_hand(projects: Iterable[Project], user: User) -> list[tuple[Project, dict[str, int]]]:
    """Finished tests are not counted, so a long project costs no more than a short one."""
    projects = list(projects)
    stages = {status.value: Q(status=status) for status in (*OPEN, Status.SUBMITTED)}
    late = Q(status__in=OPEN, due_on__lt=timezone.localdate())
    matches = stages | {"late": late, "failures": is_open_failure(user)}
    tests = LabTest.objects.filter(Q(status__in=stages) | is_open_failure(user), project__in=projects)
    counts = {name: Count("pk", filter=match) for name, match in matches.items()}
    rows = tests.values_list("project").annotate(**counts).order_by()
    by_project = {pk: dict(zip(counts, numbers, strict=True)) for pk, *numbers in rows}
    return [(project, by_project.get(project.pk, {})) for project in projects]
