"""The sample store: what is past its retention date, what is kept, what has gone, and recording a disposal."""

from contextlib import suppress
from datetime import date
from typing import Any
from uuid import UUID

from django.contrib import messages
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.http import url_has_allowed_host_and_scheme

from apps.accounts.access import STAFF, allow, user_of
from apps.core.pages import form_page, page_of, posted, searched
from apps.labtests.pages.filters import Filters
from apps.samples.forms import ReasonForm
from apps.samples.models import Sample
from apps.samples.search import SEARCHED

from . import selectors, services
from .forms import DisposalForm


@allow(STAFF)
def past_retention(request: HttpRequest) -> HttpResponse:
    usual = selectors.usual_days()
    return _list(request, "past", selectors.past_retention(timezone.localdate(), usual), usual)


@allow(STAFF)
def in_store(request: HttpRequest) -> HttpResponse:
    return _list(request, "store", selectors.in_store(), selectors.usual_days())


@allow(STAFF)
def disposed_of(request: HttpRequest) -> HttpResponse:
    return _list(request, "gone", selectors.disposed_of(), selectors.usual_days())


def _list(request: HttpRequest, segment: str, samples: QuerySet[Sample], usual: int | None) -> HttpResponse:
    filters = Filters(request)
    found = searched(request, filters.narrow(samples), *SEARCHED)
    page = page_of(request, found[: selectors.MOST_LISTED])
    context = {
        "segment": segment,
        "filters": filters,
        "page": page,
        "rows": [selectors.kept(sample, usual) for sample in page],
        "count": selectors.counted(found, request.path),
        "usual_days": usual,
    }
    return render(request, "management/store.html", context)


@allow(STAFF)
def dispose(request: HttpRequest) -> HttpResponse:
    """Record the disposal of the samples that the address names."""
    back, keys = request.GET.get("back", ""), _ticked(request)
    if not (back.startswith("/") and url_has_allowed_host_and_scheme(back, allowed_hosts=None)):
        back = reverse("retention")
    samples = list(selectors.samples_to_list().filter(pk__in=keys).order_by("lab_number"))
    if not samples:
        messages.error(request, "Tick the samples that were disposed of.")
        return redirect(back)

    def save(**fields: Any) -> str:
        services.dispose(samples=keys, actor=user_of(request), **fields)
        return back

    doubts, usual = services.doubts_about(samples, _typed_day(request)), selectors.usual_days()
    return form_page(
        request,
        DisposalForm(posted(request), doubted=bool(doubts)),
        save,
        title=f"Dispose of {len(samples)} samples" if samples[1:] else f"Dispose of {samples[0]}",
        back=back,
        button="Record disposal",
        template="management/dispose.html",
        doubts=doubts,
        rows=[selectors.kept(sample, usual) for sample in samples],
    )


def _ticked(request: HttpRequest) -> set[UUID]:
    with suppress(ValueError):
        return {UUID(key) for key in request.GET.getlist("samples")}
    return set()


def _typed_day(request: HttpRequest) -> date:
    """An earlier day may fall within the retention period, although today does not."""
    with suppress(ValueError):
        return date.fromisoformat(request.POST.get("disposed_on", ""))
    return timezone.localdate()


@allow(STAFF)
def undo(request: HttpRequest, pk: UUID) -> HttpResponse:
    sample, back = get_object_or_404(Sample.objects, pk=pk), reverse("sample", args=[pk])

    def save(reason: str) -> str:
        services.undo_disposal(sample_id=pk, actor=user_of(request), reason=reason)
        return back

    title, note = f"Undo the disposal of {sample}", "For a disposal that was recorded in error. The history keeps both."
    return form_page(request, ReasonForm(posted(request)), save, title=title, back=back, note=note, button="Undo")
