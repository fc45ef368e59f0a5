"""The Quality page's tab for the assessor's PDF."""

from datetime import timedelta
from uuid import UUID

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from apps.accounts.access import MANAGERS, allow, user_of
from apps.core.errors import RefusalError
from apps.core.files import read_file
from apps.core.pages import page_of, posted, show_refusal
from apps.reports.models import AssessorPack

from .services import request_pack

_DATE = forms.DateInput({"type": "date"}, "%Y-%m-%d")


class PeriodForm(forms.Form):
    date_from = forms.DateField(label="From", widget=_DATE)
    date_to = forms.DateField(label="To", widget=_DATE)


@allow(MANAGERS)
@never_cache
def packs(request: HttpRequest) -> HttpResponse:
    today = timezone.localdate()
    form = PeriodForm(posted(request), initial={"date_from": today - timedelta(365), "date_to": today})
    if form.is_valid():
        try:
            request_pack(actor=user_of(request), **form.cleaned_data)
            return redirect("assessor-packs")
        except RefusalError as refusal:
            show_refusal(form, refusal)
    page = page_of(request, AssessorPack.objects.select_related("created_by").order_by("-created_at"))
    return render(request, "reports/assessor.html", {"form": form, "page": page})


@allow(MANAGERS)
@require_safe
def file(request: HttpRequest, pk: UUID) -> HttpResponse:
    pack = get_object_or_404(AssessorPack, pk=pk, status=AssessorPack.Status.DONE)
    name = f"quality-record-{pack.date_from}-to-{pack.date_to}.pdf"
    headers = {"Content-Disposition": f'inline; filename="{name}"', "Cache-Control": "private"}
    return HttpResponse(read_file(pack.file), content_type="application/pdf", headers=headers)
