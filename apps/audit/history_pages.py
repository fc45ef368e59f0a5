"""The history of one record, and of the whole laboratory."""

from typing import Any
from uuid import UUID

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import NoReverseMatch, reverse

from apps.accounts.access import MANAGERS, STAFF, allow, user_of
from apps.core.history.reading import Names
from apps.core.newest import newest_page
from apps.labtests.selectors import visible_tests
from apps.projects.models import Project

from .forms import HistoryFilters
from .history import TEST, history_of, read, record_called, record_types

_PAGES = {"item": "equipment-item", "user": "user-edit", "client": "client-edit"}  # where not named for the type


def _entries(request: HttpRequest, **which: Any) -> dict[str, Any]:
    page = newest_page(request, history_of(user_of(request), **which))
    return {"page": page, "entries": read(page.records)}


@allow(MANAGERS)
def laboratory(request: HttpRequest) -> HttpResponse:
    filters = HistoryFilters(request.GET)
    found = _entries(request, **filters.cleaned_data) if filters.is_valid() else {}
    return render(request, "history/laboratory.html", {"filters": filters, **found})


@allow(STAFF)
def record(request: HttpRequest, type: str, pk: str) -> HttpResponse:
    filters = HistoryFilters({"type": type, "record": pk})
    if type == TEST or not filters.is_valid():
        raise Http404
    found, model, pk = _entries(request, **filters.cleaned_data), record_types()[type], filters.cleaned_data["record"]
    name = Names([(model, pk)]).of(model, pk)
    if not (name or found["entries"]):
        raise Http404
    if name and model is Project:
        return render(request, "project/history.html", {"project": Project.objects.get(pk=pk), **found})
    try:
        address = reverse(_PAGES.get(type, type), args=[pk]) if name else ""
    except NoReverseMatch:  # it has no page of its own
        address = ""
    context = {"name": record_called(model, name or "(deleted)"), "address": address, **found}
    return render(request, "history/record.html", context)


@allow(STAFF)
def test(request: HttpRequest, pk: UUID) -> HttpResponse:
    shown = get_object_or_404(visible_tests(user_of(request)), pk=pk)
    context = {"name": shown, "test": shown, "address": reverse("test", args=[pk])}
    return render(request, "history/record.html", context | _entries(request, type=TEST, record=str(pk)))
