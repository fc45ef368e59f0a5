"""Which of a project's samples a page is about: one delivery, those found by a search, or all."""

from urllib.parse import urlencode

from django.db.models import QuerySet
from django.http import HttpRequest
from django.shortcuts import get_object_or_404

from apps.core.pages import searched
from apps.projects.models import Project
from apps.samples.models import Sample
from apps.samples.search import SEARCHED, lab_number_in


def batch_query(first: Sample, last: Sample) -> str:
    return urlencode({"first": first.lab_number, "last": last.lab_number})


def chosen_samples(request: HttpRequest, project: Project) -> QuerySet[Sample]:
    """Return those from `?first=` to `?last=` in order, or else the newest first; in either case narrowed by `?q=`."""
    samples = searched(request, project.samples.select_related("location"), *SEARCHED)
    if "first" not in request.GET:
        return samples.order_by("-created_at", "-lab_number")
    ends = [
        get_object_or_404(project.samples, lab_number=lab_number_in(request.GET.get(end, request.GET["first"])))
        for end in ("first", "last")
    ]
    return samples.filter(created_at__range=[end.created_at for end in ends]).order_by("created_at", "lab_number")
