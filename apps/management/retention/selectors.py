"""The samples in store, how long each is kept, and those that have gone."""

from dataclasses import dataclass
from datetime import date, timedelta

from django.db.models import OuterRef, Q, QuerySet, Subquery
from django.db.models.lookups import IsNull
from django.urls import reverse
from django.utils import timezone

from apps.accounts.models import Laboratory
from apps.core.time_zones import start_of
from apps.labtests.models import OPEN, LabTest, Status
from apps.management.figures import Figure
from apps.projects.models import Project
from apps.samples.models import IN_STORE, Sample

MOST_LISTED = 1000
MOST_NAMED = 3
UNFINISHED = (*OPEN, Status.SUBMITTED)  # a reviewer may still ask for a repeat


@dataclass(frozen=True)
class Kept:
    """A sample in store, and the last day that it must be kept, if there is one."""

    sample: Sample
    until: date | None

    @property
    def is_past(self) -> bool:
        return self.until is not None and self.until < timezone.localdate()


@dataclass(frozen=True)
class Overstay:
    samples: Figure
    first: list[Kept]
    usual_days: int | None


def usual_days() -> int | None:
    return Laboratory.current().retention_days


def kept(sample: Sample, usual: int | None) -> Kept:
    """`usual` is the laboratory's period. It runs from receipt, or from registering where no receipt was dated."""
    own = sample.project.retention_days
    days = usual if own is None else own
    arrived = sample.received_on or timezone.localdate(sample.created_at)
    if days is None or (date.max - arrived).days < days:
        return Kept(sample, None)
    return Kept(sample, arrived + timedelta(days))


def samples_to_list() -> QuerySet[Sample]:
    """Return every sample, with `has_open_tests` and without the bulky columns."""
    unfinished = LabTest.objects.filter(sample=OuterRef("pk"), status__in=UNFINISHED)
    samples = Sample.objects.select_related("project", "disposed_by").defer("summary", "approved_summary", "external")
    # For `Exists`, PostgreSQL would read all the laboratory's open tests, however few samples are shown.
    return samples.annotate(has_open_tests=IsNull(Subquery(unfinished.values("pk")[:1]), False))


def in_store() -> QuerySet[Sample]:
    """Return them in the order of their index: the longest here first, and then those with no date of receipt."""
    return samples_to_list().filter(IN_STORE).order_by("received_on", "created_at", "pk")


def past_retention(today: date, usual: int | None) -> QuerySet[Sample]:
    own_periods = Project.objects.exclude(retention_days=None).values_list("retention_days", flat=True).distinct()
    past = Q(pk=None)
    for own in (None, *own_periods):
        if (days := usual if own is None else own) is not None:
            past |= Q(project__retention_days=own) & _arrived_before(today - timedelta(days))
    return in_store().filter(past)


def _arrived_before(day: date) -> Q:
    return Q(received_on__lt=day) | Q(received_on=None, created_at__lt=start_of(day))


def disposed_of() -> QuerySet[Sample]:
    return samples_to_list().filter(disposed_on__isnull=False).order_by("-disposed_on", "-lab_number")


def counted(samples: QuerySet[Sample], address: str) -> Figure:
    """Count only so far, as a laboratory that has just set a period may have years of samples past it."""
    count = samples.order_by().values("pk")[: MOST_LISTED + 1].count()
    return Figure(min(count, MOST_LISTED), address, capped=count > MOST_LISTED)


def overstay(today: date) -> Overstay:
    usual = usual_days()
    samples = past_retention(today, usual)
    first = [kept(sample, usual) for sample in samples[:MOST_NAMED]]
    return Overstay(counted(samples, reverse("retention")), first, usual)
