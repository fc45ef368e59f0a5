"""Pages of a long list of tests, in any of its orders. A page goes on from the last row of the one before."""

from dataclasses import dataclass
from datetime import datetime
from uuid import UUID

from django.core.exceptions import ValidationError
from django.db.models import BooleanField, F, Field, Func, Q, QuerySet, Value
from django.http import HttpRequest

from apps.core.newest import Narrowing, NewestPage, first_keys, newest_page
from apps.core.pages import PAGE_SIZE
from apps.labtests.models import LabTest

from .sorting import Sorting

_BLANKS_ORDERING = ["-created_at", "-pk"]


@dataclass(frozen=True)
class _Mark:
    """The last row of a page. It holds the value that the row was sorted by, as that may have changed since."""

    value: object  # None among the blanks
    created_at: datetime
    pk: UUID


def sorted_page(
    request: HttpRequest,
    tests: QuerySet[LabTest],
    sorting: Sorting,
    fields: tuple[str, ...] = (),
    narrow: Narrowing | None = None,
) -> NewestPage:
    """As `newest_page`, in the order of `sorting`. The filled rows and the blank ones are each read along an index."""
    if sorting.chosen == "-added":
        return newest_page(request, tests, fields, narrow)
    order, mark = sorting.order, _mark_in(request, sorting)
    filled = tests.filter(order.filled)
    blanks = tests.exclude(order.filled) if order.filled else tests.none()
    if mark and mark.value is None:
        filled, blanks = tests.none(), blanks.filter(_beyond({"created_at": mark.created_at, "pk": mark.pk}, True))
    elif mark:
        place = {order.path: mark.value, "created_at": mark.created_at, "pk": mark.pk}
        filled = filled.filter(_beyond(place, sorting.falling))

    shown: list[tuple[LabTest, object]] = []
    for part, ordering in ((filled, sorting.ordering), (blanks, _BLANKS_ORDERING)):
        if len(shown) <= PAGE_SIZE:
            keys = first_keys(request, part, ordering, fields, narrow)
            found = tests.filter(pk__in=keys).annotate(sorted_by=F(order.path)).order_by(*ordering)
            shown += [(test, test.sorted_by if part is filled else "") for test in found[: PAGE_SIZE + 1]]
    records = [test for test, _ in shown[:PAGE_SIZE]]
    if len(shown) <= PAGE_SIZE:
        return NewestPage(records, "")
    last, value = shown[PAGE_SIZE - 1]
    return NewestPage(records, f"{value}_{last.created_at.isoformat()}_{last.pk}")


def _mark_in(request: HttpRequest, sorting: Sorting) -> _Mark | None:
    """A mark that cannot be read gives the first page."""
    column = LabTest.objects.annotate(value=F(sorting.order.path)).query.annotations["value"].output_field
    try:
        value, time, key = request.GET.get("before", "").rsplit("_", 2)
        mark = _Mark(column.to_python(value) if value else None, datetime.fromisoformat(time), UUID(key))
    except (ValueError, ValidationError):
        return None
    return mark if mark.created_at.tzinfo and value.isprintable() else None


def _beyond(place: dict[str, object], falling: bool) -> Q:
    """Compare whole rows, so that PostgreSQL starts from that place in the index."""
    columns = Func(*map(F, place), function="ROW", output_field=Field())
    values = Func(*map(Value, place.values()), function="ROW", output_field=Field())
    sign = " < " if falling else " > "
    beyond = Q(Func(columns, values, arg_joiner=sign, template="(%(expressions)s)", output_field=BooleanField()))
    path, value = next(iter(place.items()))
    if "__" in path:  # no index spans two tables, so the other table needs a bound of its own
        beyond &= Q((f"{path}__{'lte' if falling else 'gte'}", value))
    return beyond
