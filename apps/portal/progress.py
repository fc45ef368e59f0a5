"""How far a project's testing has come. Of work that is not approved, a client learns only how much there is."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from django.db.models import Count, Func, Q, QuerySet

from apps.domain.measures.spelling import spelt
from apps.labtests.models import LabTest, Status
from apps.labtests.selectors import KIND_KEY, kinds_among
from apps.projects.models import Project

# A test that is being amended still has its approved result, and counts as approved.
_STAGES = {
    "approved": Q(standing__isnull=False),
    "in_review": Q(standing=None, status=Status.SUBMITTED),
    "under_way": Q(standing=None, status=Status.DRAFT),
    "scheduled": Q(standing=None, status=Status.SCHEDULED),
}


@dataclass(frozen=True)
class Progress:
    approved: int = 0
    in_review: int = 0
    under_way: int = 0
    scheduled: int = 0

    @property
    def total(self) -> int:
        return self.approved + self.in_review + self.under_way + self.scheduled

    @property
    def stages(self) -> list[tuple[str, int]]:
        """The stages that have tests, each in the words that follow its count."""
        counts = {
            "approved": self.approved,
            "in review": self.in_review,
            "under way": self.under_way,
            "scheduled": self.scheduled,
        }
        return [(words, count) for words, count in counts.items() if count]


def with_progress(projects: Iterable[Project]) -> list[tuple[Project, Progress]]:
    projects = list(projects)
    counted = _counted(LabTest.objects.filter(project__in=projects), by="project")
    return [(project, counted[project.pk]) for project in projects]


def progress_by_kind(project: Project) -> list[tuple[str, Progress]]:
    counted = _counted(project.tests.all(), by=KIND_KEY)
    kinds = kinds_among(project.tests.filter(control=""), list(counted))
    return [(spelt(kind.label, project.standard), counted[kind.key]) for kind in kinds]


def _counted(tests: QuerySet[LabTest], *, by: "str | Func[Any]") -> dict[Any, Progress]:
    counts = {stage: Count("pk", filter=match) for stage, match in _STAGES.items()}
    rows = tests.filter(control="").exclude(status=Status.VOID).values_list(by).annotate(**counts).order_by()
    return defaultdict(Progress, {key: Progress(*numbers) for key, *numbers in rows})
