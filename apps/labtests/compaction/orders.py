"""The orders of the compaction log. It is one project's and is counted anyway, so they need no index."""

from django.db.models import Q, QuerySet
from django.http import HttpRequest

from apps.accounts.access import user_of
from apps.core.ordering import naturally
from apps.labtests.models import LabTest
from apps.labtests.pages.sorting import Order, Sorting, orders_for

from .selectors import seen_path

_RISING, _FALLING = "lowest first", "highest first"
_FIGURES = {
    "density": ("Dry density", "dry_density_mg_m3"),
    "water": ("Water", "water_content_pct"),
    "compaction": ("Compaction", "relative_compaction_pct"),
}


def sorted_log(request: HttpRequest, tests: QuerySet[LabTest]) -> tuple[Sorting, QuerySet[LabTest]]:
    user = user_of(request)
    station, lift = seen_path(user, "station_m"), seen_path(user, "lift")
    orders = {name: order for name, order in orders_for(user).items() if name in ("tested", "verdict", "status")}
    orders["number"] = Order("Test", "natural_number", _RISING, _FALLING)
    orders["station"] = Order("Station", station, _RISING, _FALLING, filled=Q((f"{station}__isnull", False)))
    orders["lift"] = Order("Lift", "natural_lift", _RISING, _FALLING, filled=~Q((lift, "")))
    for name, (label, key) in _FIGURES.items():
        path = seen_path(user, f"calculated__results__{key}")
        orders[name] = Order(label, path, _RISING, _FALLING, filled=Q((f"{path}__gte", 0)))
    sorting = Sorting(request, orders, usual="-tested")
    return sorting, sorting.sort(tests.alias(natural_number=naturally("number"), natural_lift=naturally(lift)))
