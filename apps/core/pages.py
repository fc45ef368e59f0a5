"""What the record pages share: a form that saves through a service, a search and a pager."""

from collections.abc import Callable
from typing import Any

from django import forms
from django.contrib import messages
from django.core.paginator import Page, Paginator
from django.db.models import Q, QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from .errors import InvalidError, RefusalError
from .rivals import merge

PAGE_SIZE = 50
MOST_SEARCH_WORDS = 8


def posted(request: HttpRequest) -> Any:
    return request.POST if request.method == "POST" else None


def show_refusal(form: forms.BaseForm, refusal: RefusalError) -> None:
    for field, _, message in refusal.faults if isinstance(refusal, InvalidError) else [(None, "", str(refusal))]:
        form.add_error(field if field in form.fields else None, message)


def form_page(
    request: HttpRequest, form: forms.BaseForm, save: Callable[..., str], *, title: str, back: str = "", note: str = ""
) -> HttpResponse:
    """Show `form`, or give its values to `save` and go to the address that it returns. A refusal keeps the entries."""
    rivalry = merge(form)
    if form.is_valid() and not rivalry.get("clashes"):
        try:
            address = save(**form.cleaned_data)
        except RefusalError as refusal:
            show_refusal(form, refusal)
        else:
            messages.success(request, "Saved.")
            return redirect(address)
    return render(request, "records/form.html", {"form": form, "title": title, "back": back, "note": note} | rivalry)


def search_words(request: HttpRequest) -> list[str]:
    return request.GET.get("q", "").replace("\0", " ").split()[:MOST_SEARCH_WORDS]


def searched(request: HttpRequest, records: QuerySet[Any], *fields: str) -> QuerySet[Any]:
    """Keep the records that hold each word of `?q=` in one of `fields`."""
    for word in search_words(request):
        records = records.filter(Q(*((f"{field}__icontains", word) for field in fields), _connector=Q.OR))
    return records


def page_of(request: HttpRequest, records: QuerySet[Any]) -> "Page[Any]":
    return Paginator(records, PAGE_SIZE).get_page(request.GET.get("page"))
