"""The register's list and its forms. An item's own page lists tests, so it is in `labtests`."""

from typing import Any
from uuid import UUID

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse

from apps.accounts.access import ENGINEERS, STAFF, allow, user_of
from apps.core.pages import form_page, page_of, posted, searched
from apps.projects.house_style import house_style

from . import services
from .forms import CalibrationForm, ItemFilters, ItemForm, UncertaintyForm, VoidForm
from .models import Calibration, Item
from .selectors import in_house_words, item_row, visible_calibrations, visible_items, with_status

_KNOCK_ON = "Open tests that it affects are recalculated. Approved tests stay as they are, and are marked if affected."


@allow(STAFF)
def equipment(request: HttpRequest) -> HttpResponse:
    found = searched(request, visible_items(user_of(request)), "type", "code", "maker", "serial").order_by("key")
    filters = ItemFilters(request.GET)
    chosen = filters.cleaned_data if filters.is_valid() else {}
    if chosen.get("type"):
        found = found.filter(type=chosen["type"])
    if chosen.get("status"):
        found = with_status(found, chosen["status"])
    page = page_of(request, found)
    dialect = house_style().dialect
    rows = [item_row(item, dialect) for item in page]
    return render(request, "equipment/list.html", {"page": page, "filters": filters, "rows": rows})


@allow(STAFF)
def edit_item(request: HttpRequest, pk: UUID | None = None) -> HttpResponse:
    user = user_of(request)
    item = get_object_or_404(visible_items(user), pk=pk) if pk else Item()
    address, title = reverse("equipment-item", args=[item.pk]), f"Edit {in_house_words(item)}" if pk else "New item"
    form = ItemForm(posted(request), instance=item)
    for name in ("type", "code") if pk else ("withdrawn_on",):
        del form.fields[name]

    def save(**fields: Any) -> str:
        services.save_item(item, actor=user, **fields)
        return address if pk else reverse("calibration-new", args=[item.pk])  # without one it fills in nothing

    return form_page(request, form, save, title=title, back=address if pk else reverse("equipment"))


@allow(STAFF)
def add_calibration(request: HttpRequest, pk: UUID) -> HttpResponse:
    user, back = user_of(request), reverse("equipment-item", args=[pk])
    item = get_object_or_404(visible_items(user), pk=pk)

    def save(**fields: Any) -> str:
        services.add_calibration(Calibration(), actor=user, item=item, **fields)
        return back

    form = CalibrationForm(posted(request), item)
    title, template = f"New calibration of {in_house_words(item)}", "equipment/calibration.html"
    return form_page(request, form, save, title=title, back=back, note=_KNOCK_ON, template=template)


@allow(ENGINEERS)
def state_uncertainty(request: HttpRequest, pk: UUID) -> HttpResponse:
    user = user_of(request)
    calibration = get_object_or_404(visible_calibrations(user), pk=pk)
    back = reverse("equipment-item", args=[calibration.item_id])

    def save(**fields: Any) -> str:
        services.state_uncertainty(calibration, actor=user, **fields)
        return back

    note = "Copy the expanded uncertainty U, and k, from the certificate. Approved tests keep their budgets."
    form = UncertaintyForm(posted(request), calibration)
    return form_page(request, form, save, title=f"Uncertainty of {in_house_words(calibration)}", back=back, note=note)


@allow(ENGINEERS)
def void_calibration(request: HttpRequest, pk: UUID) -> HttpResponse:
    user = user_of(request)
    calibration = get_object_or_404(visible_calibrations(user), pk=pk)
    back = reverse("equipment-item", args=[calibration.item_id])

    def save(reason: str) -> str:
        services.void_calibration(calibration, actor=user, reason=reason)
        return back

    form = VoidForm(posted(request))
    return form_page(
        request, form, save, title=f"Void {in_house_words(calibration)}", back=back, note=_KNOCK_ON, button="Void"
    )
