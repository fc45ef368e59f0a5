"""The grid in which a delivery of samples is received."""

from typing import Any
from uuid import UUID

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone
from django.views.decorators.cache import never_cache
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from apps.accounts.access import STAFF, allow, user_of
from apps.core.api import by_id
from apps.core.errors import ConflictError, InvalidError, RefusalError
from apps.core.pages import page_of, searched
from apps.domain.calculation.fields import MOST_ROWS
from apps.domain.measures.shown_units import shown_unit
from apps.domain.measures.typed_dates import is_day_first, read_date
from apps.domain.measures.words import day_text
from apps.labtests.worksheet.changes import ChangesSerializer, SheetView
from apps.projects.models import Project
from apps.projects.selectors import known_materials, materials_of, visible_projects
from apps.samples.findings import doubts_of_delivery
from apps.samples.models import Sample
from apps.samples.receiving import dates_as_read, receive_samples

from .batches import batch_query
from .models import Suite
from .suites.selectors import offers_of, suites_in_use
from .suites.services import schedule_suite

_COLUMNS = {
    "reference": "Reference",
    "location": "Location",
    "depth_top_m": "Top depth",
    "depth_base_m": "Base depth",
    "type": "Type",
    "sampled_on": "Sampled on",
    "description": "Description",
    "material": "Material",
    "remarks": "Remarks",
}
_CELLS = {f"rows.{row}.{column}": (row, column) for row in range(MOST_ROWS) for column in _COLUMNS}


@allow(STAFF)
def choose_project(request: HttpRequest) -> HttpResponse:
    projects = searched(request, visible_projects(user_of(request)), "code", "name", "client__name")
    page = page_of(request, projects.order_by("-created_at"))
    if page.paginator.count == 1:
        return redirect("receive", page[0].pk)
    return render(request, "workday/choose_project.html", {"page": page})


def _layout(project: Project, *, with_material: bool) -> list[dict[str, Any]]:
    """Describe the grid as `presentation.layout` describes a worksheet, so that the same code draws it."""
    columns = [
        {
            "name": name,
            "label": label,
            "unit": (unit := shown_unit(name, project.units).symbol),
            "type": "number" if unit else "text",
            "more": name == "remarks" or (name == "material" and not with_material),
        }
        for name, label in _COLUMNS.items()
    ]
    return [
        {"name": "received_on", "label": "Received on", "type": "text", "longest": 40},
        {"name": "rows", "label": "Samples", "type": "table", "rows": 8, "fields": columns},
    ]


@allow(STAFF)
@never_cache
def receive(request: HttpRequest, pk: UUID) -> HttpResponse:
    project = get_object_or_404(visible_projects(user_of(request)), pk=pk)
    materials = materials_of(project)
    grid = {
        "url": reverse("receive-rows", args=[pk]),
        "user": user_of(request).pk,
        "units": project.units,
        "depthUnit": shown_unit("depth_m", project.units).symbol,
        "today": day_text(timezone.localdate()),
        "layout": _layout(project, with_material=bool(materials)),
        "known": {
            "location": list(project.locations.values_list("name", flat=True)),
            "material": known_materials(project),
        },
    }
    context = {"project": project, "grid": grid, "most": MOST_ROWS, "offers": offers_of(list(suites_in_use()))}
    return render(request, "workday/receive.html", context)


class DeliverySerializer(ChangesSerializer):
    key = serializers.UUIDField()
    suite = by_id(Suite.objects.all(), required=False)


class Delivery(SheetView):
    def post(self, request: Request, pk: UUID) -> Response:
        """Receive the grid's rows, and answer with the page to go on to."""
        user, body = user_of(request), self.sent(request, DeliverySerializer)
        project = get_object_or_404(visible_projects(user), pk=pk)
        if body["units"] != project.units:
            raise ConflictError("The project's units have changed. Reload this page: your entries are kept.")
        rows = _rows(body["changes"], project)
        samples = receive_samples(project=project, rows=rows, actor=user, key=body["key"])
        numbers = f"{len(samples)} samples, {samples[0]} to {samples[-1]}" if samples[1:] else samples[0]
        list(messages.get_messages(request._request))  # drops the same message from a try whose reply was lost
        if suite := body.get("suite"):
            messages.success(request._request, f"Received {numbers}. Print the labels.")
            _schedule(request._request, suite, project, samples)
        else:
            messages.success(request._request, f"Received {numbers}. Print the labels, and schedule the tests.")
        if dates := dates_as_read(project, rows):
            messages.info(request._request, dates)
        for doubt in doubts_of_delivery(samples):
            messages.warning(request._request, doubt)
        return Response({"next": f"{reverse('schedule', args=[pk])}?{batch_query(samples[0], samples[-1])}"})


def _schedule(request: HttpRequest, suite: Suite, project: Project, samples: list[Sample]) -> None:
    """This follows the delivery's transaction, which holds the lab numbers for every project while it lasts."""
    try:
        done = schedule_suite(
            suite=suite,
            project=project,
            samples=[sample.pk for sample in samples],
            start_on=samples[0].received_on,
            actor=user_of(request),
        )
    except RefusalError as refusal:
        messages.error(request, f"{suite} was not scheduled. {refusal}")
    else:
        messages.success(request, str(done))


def _rows(cells: dict[str, str], project: Project) -> list[dict[str, Any]]:
    try:
        if received := cells.pop("received_on", "").strip():
            read_date(received, day_first=is_day_first(project.standard))  # so that a fault is told once, at its cell
    except ValueError as problem:
        raise InvalidError.at("received_on", str(problem)) from None
    rows: list[dict[str, Any]] = [{} for _ in range(MOST_ROWS)]
    for name, text in cells.items():
        if name not in _CELLS:
            raise InvalidError.at("changes", f'This grid has no cell "{name[:60]}".')
        if text.strip():
            row, column = _CELLS[name]
            rows[row] |= {column: text, "received_on": received}
    return rows
