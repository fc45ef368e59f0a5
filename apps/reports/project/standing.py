"""How a project stands. Each count comes with the address of the list that holds exactly what it counts."""

from collections import Counter
from dataclasses import dataclass
from urllib.parse import urlencode

from django.db.models import Count, QuerySet
from django.urls import reverse

from apps.accounts.models import User
from apps.domain.calculation.declaration import Kind
from apps.labtests.failures import open_failures
from apps.labtests.models import LabTest, Status
from apps.labtests.pages.rows import listed_tests
from apps.labtests.queues import late
from apps.labtests.selectors import KIND_KEY, kinds_among
from apps.projects.models import Project
from apps.reports.finding import unreported
from apps.samples.models import IN_CONFLICT, Sample
from apps.samples.selectors import visible_samples

MOST_NAMED = 4
# The furthest first, as the bars fill from the left. A void test is no part of the work.
STAGES = (Status.APPROVED, Status.IMPORTED, Status.SUBMITTED, Status.DRAFT, Status.SCHEDULED)


@dataclass(frozen=True)
class Figure:
    label: str
    count: int
    address: str
    tone: str = ""  # how it is marked while it is above 0


@dataclass(frozen=True)
class KindProgress:
    label: str
    address: str
    stages: list[Figure]


@dataclass(frozen=True)
class Standing:
    progress: list[KindProgress]  # each kind, then all of them together if there are several
    figures: dict[str, Figure]
    failures: list[LabTest]
    late: list[LabTest]
    conflicts: list[Sample]


def standing_of(project: Project, user: User) -> Standing:
    by_kind_and_status = project.tests.exclude(status=Status.VOID).values_list(KIND_KEY, "status").order_by()
    counts = {(kind, status): count for kind, status, count in by_kind_and_status.annotate(Count("pk"))}
    submitted = sum(count for (_, status), count in counts.items() if status == Status.SUBMITTED)
    failed = open_failures(user).filter(project=project)
    overdue = late(listed_tests(user).filter(project=project))
    disputed = visible_samples(user).filter(IN_CONFLICT, project=project).order_by("-created_at")
    to_report = unreported().filter(project=project)

    tests, samples = (reverse(name, args=[project.pk]) for name in ("project-tests", "project-samples"))
    chosen = f"?project={project.pk}"
    figures = {
        "failures": Figure("Open failures", failed.count(), reverse("open-failures") + chosen, "urgent"),
        "conflicts": Figure("Conflicts", disputed.count(), f"{samples}?conflict=on", "warning"),
        "late": Figure("Late", overdue.count(), f"{tests}?late=on", "warning"),
        "stale": Figure("Stale", project.tests.filter(stale=True).count(), f"{tests}?stale=on", "warning"),
        "submitted": Figure("Awaiting review", submitted, f"{tests}?status=submitted"),
        "unreported": Figure("Not yet reported", to_report.count(), reverse("report-waiting") + chosen),
    }
    progress = _progress(counts, kinds_among(project.tests.all(), {key for key, _ in counts}), tests)
    return Standing(progress, figures, _first(failed), _first(overdue), list(disputed[:MOST_NAMED]))


def _first(tests: QuerySet[LabTest]) -> list[LabTest]:
    return list(tests[:MOST_NAMED])


def _progress(counts: dict[tuple[str, str], int], kinds: list[Kind], listing: str) -> list[KindProgress]:
    totals: Counter[str] = Counter()
    for (_, status), count in counts.items():
        totals[status] += count
    stages = [status for status in STAGES if status != Status.IMPORTED or totals[status]]

    def row(label: str, by_status: Counter[str], **filters: str) -> KindProgress:
        figures = [
            Figure(each.label, by_status[each], f"{listing}?{urlencode(filters | {'status': each.value})}", each.value)
            for each in stages
        ]
        return KindProgress(label, f"{listing}?{urlencode(filters)}", figures)

    rows = []
    for kind in kinds:
        own = Counter({status: count for (key, status), count in counts.items() if key == kind.key})
        rows.append(row(kind.label, own, kind=kind.key))
    return [*rows, row("All kinds", totals)] if len(rows) > 1 else rows
