"""Which of a project's samples a page is about: one delivery, those found by a search, or all."""

from urllib.parse import urlencode

from django.db.models import Q, QuerySet
from django.http import HttpRequest
from django.shortcuts import get_object_or_404

from apps.core.pages import search_words, searched
from apps.labtests.models import Status
from apps.labtests.pages.sample_list import every_test, made_in_place
from apps.projects.models import Project
from apps.samples.models import Sample
from apps.samples.search import SEARCHED, lab_number_in


def batch_query(first: Sample, last: Sample) -> str:
    return urlencode({"first": first.lab_number, "last": last.lab_number})


def chosen_samples(request: HttpRequest, project: Project) -> QuerySet[Sample]:
    """Return those from `?first=` to `?last=` in order, or else the newest first; in either case narrowed by `?q=`.

    The spot of a field test that has been made needs no schedule or label, so only a search or a range finds it.
    """
    samples = searched(request, project.samples.select_related("location"), *SEARCHED)
    if "first" not in request.GET:
        if not search_words(request):
            samples = samples.exclude(every_test(made_in_place() & ~Q(status=Status.SCHEDULED)))
        return samples.order_by("-created_at", "-lab_number")
    ends = [
        get_object_or_404(project.samples, lab_number=lab_number_in(request.GET.get(end, request.GET["first"])))
        for end in ("first", "last")
    ]
    return samples.filter(created_at__range=[end.created_at for end in ends]).order_by("created_at", "lab_number")
