"""Reading the register, and an item's state on a given day."""

from collections.abc import Collection
from datetime import date, timedelta
from typing import Any

from django.db.models import Exists, OuterRef, QuerySet
from django.utils import timezone

from apps.accounts.models import User
from apps.accounts.selectors import offered_menu
from apps.core.prepared import Given, Prepared, among
from apps.domain.calculation.equipment import Calibrated, Calibrations, equipment_types, value_text
from apps.domain.measures.spelling import spelt
from apps.domain.measures.words import day_text
from apps.domain.registry import EQUIPMENT_TYPES
from apps.projects.house_style import house_style

from .models import Calibration, Item, key_of

DUE_SOON = timedelta(days=30)
MOST_CHOICES = 2000
_ANY_LABORATORY = ("tin", "balance", "oven", "thermometer", "timer", "calipers")
STATUSES = {
    "in_date": "In date",
    "due_soon": "Due soon",
    "overdue": "Overdue",
    "uncalibrated": "Not calibrated",
    "withdrawn": "Withdrawn",
}


def visible_items(user: User) -> QuerySet[Item]:
    return Item.objects.none() if user.is_client else Item.objects.prefetch_related("calibrations")


def visible_calibrations(user: User) -> QuerySet[Calibration]:
    found = Calibration.objects.select_related("item", "recorded_by", "voided_by")
    return found.none() if user.is_client else found


def types_in_use(*, also: str = "") -> list[tuple[str, str]]:
    """Return, as choices, the types that an offered test can name and those that the register holds."""
    wanted = {also, *_ANY_LABORATORY, *Item.objects.order_by().values_list("type", flat=True).distinct()}
    for kind in offered_menu().kinds:
        wanted |= {*kind.equipment, *equipment_types(kind.readings)}
    dialect = house_style().dialect
    return [(name, type_label(name, dialect)) for name in EQUIPMENT_TYPES if name in wanted]


def type_label(item_type: str, dialect: str) -> str:
    """A tin stays a tin here, because in the register "Tare" is its mass."""
    label = EQUIPMENT_TYPES[item_type].label
    return label if item_type == "tin" else spelt(label, dialect)


def in_house_words(record: Item | Calibration) -> str:
    """Return its name as the laboratory says it: "Mold M6" where every project is a US one."""
    item_type = record.item.type if isinstance(record, Calibration) else record.type
    return type_label(item_type, house_style().dialect) + str(record).removeprefix(EQUIPMENT_TYPES[item_type].label)


def calibrations_due(day: date) -> QuerySet[Calibration]:
    """Return the standing calibration of each item in use that is overdue or due soon, the most pressing first."""
    valid = Calibration.objects.filter(voided_at__isnull=True, calibrated_on__lte=day)
    later = valid.filter(item=OuterRef("item"), calibrated_on__gt=OuterRef("calibrated_on"))
    due = valid.filter(~Exists(later), due_on__lte=day + DUE_SOON).exclude(item__withdrawn_on__lte=day)
    return due.select_related("item").order_by("due_on")


def status_on(item: Item, day: date) -> str:
    return _status(item, item.calibration_on(day), day)


def _status(item: Item, calibration: Calibration | None, day: date) -> str:
    if item.withdrawn_on and item.withdrawn_on <= day:
        return "withdrawn"
    if not calibration:
        return "uncalibrated"
    if not calibration.due_on or calibration.due_on - day > DUE_SOON:
        return "in_date"
    return "overdue" if calibration.due_on < day else "due_soon"


def with_status(items: QuerySet[Item], status: str) -> QuerySet[Item]:
    today = timezone.localdate()
    return items.filter(pk__in=[item.pk for item in items if status_on(item, today) == status])


def _calibrated(item: Item, calibration: Calibration | None, day: date) -> Calibrated:
    due = day_text(calibration.due_on) if calibration else ""
    warning = {
        "withdrawn": f"{item} was withdrawn on {day_text(item.withdrawn_on)}.",
        "uncalibrated": f"{item} has no calibration on or before the test date.",
        "overdue": f"{item} was overdue on the test date: its calibration ran to {due}.",
    }.get(_status(item, calibration, day), "")
    if not calibration:
        return Calibrated(None, str(item), {}, warning)
    calibration.item = item
    return Calibrated(str(calibration.pk), str(calibration), calibration.values, warning)


@Prepared
def _items() -> QuerySet[Item]:
    return Item.objects.filter(among("key", "keys"))


@Prepared
def _standing() -> QuerySet[Calibration]:
    valid = Calibration.objects.filter(among("item", "items"), voided_at=None, calibrated_on__lte=Given("day"))
    return valid.order_by("item", "-calibrated_on", "created_at").distinct("item")


def calibrations_on(day: date, keys: Collection[str]) -> Calibrations:
    """Return a look-up of the items with these keys, as they stood on `day`."""
    items = _items(keys=list(keys))
    standing = {each.item_id: each for each in _standing(items=[item.pk for item in items], day=day)} if items else {}
    found = {item.key: _calibrated(item, standing.get(item.pk), day) for item in items}
    return lambda item_type, code: found.get(key_of(item_type, code))


def shown_values(calibration: Calibration, *, in_full: bool = False) -> str:
    """Of a table, only the last point is given unless it is wanted `in_full`."""
    if table := EQUIPMENT_TYPES[calibration.item.type].table:
        points = calibration.values[table.name]
        return table.in_full(points) if in_full else table.in_brief(points)
    labels, values = EQUIPMENT_TYPES[calibration.item.type].values, calibration.values
    return " · ".join(f"{labels[name]} {value_text(name, values[name])}" for name in labels if name in values)


def choices_on(day: date, types: Collection[str]) -> dict[str, list[dict[str, Any]]]:
    """Return by type the items in use on `day`: each one's code, warning, values in words, and their names."""
    choices: dict[str, list[dict[str, Any]]] = {}
    items = Item.objects.filter(type__in=types).exclude(withdrawn_on__lte=day).order_by("key")
    for item in items.prefetch_related("calibrations")[:MOST_CHOICES]:
        calibration, status = item.calibration_on(day), status_on(item, day)
        choice = {
            "code": item.code,
            "warning": STATUSES[status] if status in ("overdue", "uncalibrated") else "",
            "note": shown_values(calibration) if calibration else "",
            "values": list(calibration.values) if calibration else [],
        }
        choices.setdefault(item.type, []).append(choice)
    return choices


def item_row(item: Item, dialect: str = "") -> dict[str, Any]:
    """Return the item as it stands today, for a page."""
    today = timezone.localdate()
    calibration, status = item.calibration_on(today), status_on(item, today)
    return {
        "item": item,
        "name": f"{type_label(item.type, dialect)} {item.code}",
        "calibration": calibration,
        "values": shown_values(calibration) if calibration else "",
        "status": status,
        "status_label": STATUSES[status],
        "badge": {"in_date": "approved", "overdue": "error", "withdrawn": "void"}.get(status, "warning"),
    }
