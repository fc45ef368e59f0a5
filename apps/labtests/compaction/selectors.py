"""Reading a project's field density tests as a user may see them."""

from django.db.models import Count, QuerySet
from django.urls import reverse

from apps.accounts.models import User
from apps.domain.registry import IN_PLACE, REFERENCE
from apps.domain.specifications.charts import FieldTest
from apps.labtests.failures import is_open_failure, with_verdict
from apps.labtests.models import LabTest, Status
from apps.labtests.selectors import visible_tests
from apps.projects.models import Project

METHODS = {name: kind.label for name, kind in IN_PLACE.items()}
MOST_CHARTED = 2000
_PLACED = ("tested_on", "station_m", "offset_m", "easting_m", "northing_m", "latitude_deg", "longitude_deg")


def seen_path(user: User, name: str) -> str:
    """Return the path to a test's content: a client's is in the revision that stands."""
    return f"standing__{name}" if user.is_client else name


def field_tests(project: Project, user: User) -> QuerySet[LabTest]:
    """Return the tests in a project's log, the latest first."""
    tests = visible_tests(user).filter(project=project, kind__in=METHODS, control="")
    return tests.exclude(status__in=(Status.VOID, Status.SCHEDULED)).order_by(
        f"-{seen_path(user, 'tested_on')}", "-created_at"
    )


def curve_numbers(project: Project) -> dict[str, str]:
    """Return the number of each of a project's compaction curves, by its test's id."""
    return {str(pk): number for pk, number in project.tests.filter(kind=REFERENCE.name).values_list("pk", "number")}


def tally(tests: QuerySet[LabTest], user: User) -> dict[str, int]:
    counts = {f"{name}ed": Count("pk", filter=with_verdict(name, user)) for name in ("pass", "fail")}
    counts["unsure"] = Count("pk", filter=with_verdict("cannot_tell", user))
    return tests.aggregate(tests=Count("pk"), open=Count("pk", filter=is_open_failure(user)), **counts)


def points_of(tests: QuerySet[LabTest], user: User) -> list[FieldTest]:
    """Return the latest tests as points, without reading their readings or working."""
    content = ("calculated__results", "judgement", "calculated__inputs__max_dry_density_mg_m3__label", "lift", *_PLACED)
    rows = tests.values_list("pk", "number", "cleared_by", *(seen_path(user, name) for name in content))
    points = []
    for pk, number, cleared_by, results, judgement, proctor, lift, *placed in rows[:MOST_CHARTED]:
        percent = results.get("relative_compaction_pct")
        note = ", ".join(filter(None, (number, lift and f"lift {lift}", percent and f"{percent:.1f} %")))
        link = reverse("test", args=[pk])
        points.append(FieldTest(results, judgement, note, link, bool(cleared_by), proctor or "", *placed))
    return points
