"""An item of equipment with its calibrations and the tests that used it."""

from uuid import UUID

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render

from apps.accounts.access import STAFF, allow, user_of
from apps.domain.registry import EQUIPMENT_TYPES
from apps.equipment.selectors import item_row, shown_values, visible_calibrations, visible_items
from apps.equipment.uncertainties import shown_uncertainty
from apps.projects.house_style import house_style

from .models import Status
from .pages.filters import LabTestFilters
from .pages.paging import sorted_page
from .pages.rows import lab_test_rows
from .pages.sorting import Sorting
from .selectors import visible_tests


@allow(STAFF)
def equipment_item(request: HttpRequest, pk: UUID) -> HttpResponse:
    user = user_of(request)
    item = get_object_or_404(visible_items(user), pk=pk)
    calibrations = visible_calibrations(user).filter(item=item).order_by("-calibrated_on", "-created_at")
    used = visible_tests(user).filter(named_items__key=item.key).exclude(status=Status.SCHEDULED)
    filters, sorting = LabTestFilters(request), Sorting(request)
    fields = ("kind", "number", "sample__lab_number", "sample__reference")
    page = sorted_page(request, filters.narrow(used), sorting, fields, lambda tests, _: tests)
    context = {
        "row": item_row(item, house_style().dialect),
        "item": item,
        "calibrations": [(each, shown_values(each, in_full=True), shown_uncertainty(each)) for each in calibrations],
        "takes_uncertainty": bool(EQUIPMENT_TYPES[item.type].certified),
        "changes": item.changes.select_related("who").order_by("-pk"),
        "filters": filters,
        "sorting": sorting,
        "page": page,
        "rows": lab_test_rows(page.records, user),
    }
    return render(request, "equipment/item.html", context)
