"""Writing items and calibrations. A calibration is never edited: it is voided, and a new one is added."""

from datetime import date
from typing import Any

from django.db import OperationalError, connection, transaction
from django.dispatch import Signal
from django.utils import timezone

from apps.accounts.access import ENGINEERS, STAFF, require_role
from apps.accounts.models import User
from apps.core.errors import ConflictError, InvalidError
from apps.core.history import attributed
from apps.core.locks import lock_timeout_ms
from apps.core.prepared import run
from apps.core.services import save_checked
from apps.domain.calculation.calibration_tables import CalibrationTable
from apps.domain.calculation.equipment import is_possible, value_text
from apps.domain.measures.dates import FIRST_YEAR, doubt_of_date
from apps.domain.measures.quantities import parse_quantity
from apps.domain.measures.units import unit_of
from apps.domain.measures.words import day_text
from apps.domain.registry import EQUIPMENT_TYPES

from .models import Calibration, Item, ItemChange, key_of
from .selectors import in_house_words
from .uncertainties import STATED, checked_uncertainty

# Sent inside the transaction, with `item`, `actor`, `why` and `since`: the first day whose values may have changed,
# or None when only warnings may have.
equipment_changed = Signal()

LARGEST_VALUE = 1_000_000
_REGISTER_LOCK = 17025
_FOLLOWED = ("code", "maker", "serial", "withdrawn_on")


def hold_register() -> None:
    """Keep calibrations as they are until this transaction ends, so that no test is saved with a replaced value."""
    run("SELECT pg_advisory_xact_lock_shared(%s)", [_REGISTER_LOCK])


def _lock_register() -> None:
    """Wait for the tests being saved, but not for long: other saves queue behind this one."""
    usual_ms = lock_timeout_ms()
    with connection.cursor() as cursor:
        cursor.execute(f"SET LOCAL lock_timeout TO {usual_ms // 2 if usual_ms else 5000}")
        try:
            cursor.execute("SELECT pg_advisory_xact_lock(%s)", [_REGISTER_LOCK])
        except OperationalError:
            raise ConflictError("Many tests are being saved just now. Try again in a moment.") from None
        cursor.execute(f"SET LOCAL lock_timeout TO {usual_ms or 'DEFAULT'}")


@transaction.atomic
@attributed
def save_item(item: Item, *, actor: User, **fields: Any) -> Item:
    require_role(actor, STAFF, "change equipment")
    _lock_register()
    stored = Item.objects.filter(pk=item.pk).first()
    key = key_of(fields.get("type", item.type), fields.get("code", item.code))
    if stored and key != stored.key:
        raise InvalidError.at(
            "code", "Tests name an item by type and code, so these stay. Withdraw it and add another."
        )
    if not stored and (twin := Item.objects.filter(key=key).first()):
        raise InvalidError.at("code", f"{twin} is in the register already.", "unique")
    before = {name: _text(stored, name) for name in _FOLLOWED}
    item = save_checked(stored or item, key=key, **({"version": item.version} | fields))
    for name, old in before.items():
        if (new := _text(item, name)) != old:
            what = name.replace("_", " ").capitalize()
            ItemChange.objects.create(item=item, who=actor, what=what, before=old, after=new)
    equipment_changed.send(Item, item=item, actor=actor, why=f"{in_house_words(item)} changed", since=None)
    return item


def _text(item: Item | None, name: str) -> str:
    value = getattr(item, name, None)
    return day_text(value) if isinstance(value, date) else value or ""


def _number(text: str, name: str) -> float:
    """Read it as a worksheet does: with a decimal comma, or another unit such as "93.5 pcf"."""
    try:
        return parse_quantity(text, name)
    except ValueError as problem:
        raise InvalidError.at(f"values.{name}", str(problem)) from None


def _checked_table(item: Item, table: CalibrationTable, values: Any) -> dict[str, Any]:
    if not isinstance(values, dict) or set(values) != {table.name}:
        raise InvalidError.at("values", f"A calibration of {item} holds a list of points, called {table.name}.")
    try:
        return {table.name: table.checked(values[table.name])}
    except ValueError as problem:
        raise InvalidError.at(f"values.{table.name}", str(problem)) from None


def _checked_values(item: Item, values: Any) -> dict[str, Any]:
    if table := EQUIPMENT_TYPES[item.type].table:
        return _checked_table(item, table, values)
    labels = EQUIPMENT_TYPES[item.type].values
    if not isinstance(values, dict) or set(values) - set(labels) or (labels and not values):
        wanted = f"one or more of {', '.join(f'{labels[name]} ({name})' for name in labels)}" if labels else "no values"
        raise InvalidError.at("values", f"A calibration of {item} holds {wanted}.")
    values = {name: _number(value, name) if isinstance(value, str) else value for name, value in values.items()}
    for name, value in values.items():
        if isinstance(value, bool) or not isinstance(value, int | float) or not abs(value) <= LARGEST_VALUE:
            raise InvalidError.at(f"values.{name}", f"{labels[name]} must be a number up to {LARGEST_VALUE:,}.")
        if unit_of(name) and value <= 0:  # a hydrometer's marks have no unit, and may lie below zero
            raise InvalidError.at(f"values.{name}", f"{labels[name]} must be above zero.")
        if not is_possible(name, value):
            advice = "If it is in another unit, type that unit after the number."
            raise InvalidError.at(f"values.{name}", f"{labels[name]} cannot be {value_text(name, value)}. {advice}")
    return values


@transaction.atomic
@attributed
def add_calibration(calibration: Calibration, *, actor: User, item: Item, **fields: Any) -> Calibration:
    require_role(actor, STAFF, "record calibrations")
    fields["values"] = _checked_values(item, fields.get("values", {}))
    fields |= checked_uncertainty(EQUIPMENT_TYPES[item.type], fields["values"], fields)
    day, due = fields["calibrated_on"], fields.get("due_on")
    if day > timezone.localdate():
        raise InvalidError.at("calibrated_on", "A calibration cannot be dated in the future.")
    if day.year < FIRST_YEAR:
        raise InvalidError.at("calibrated_on", doubt_of_date("The date", day, timezone.localdate()))
    if due and due < day:
        raise InvalidError.at("due_on", "The due date is before the calibration.")
    _lock_register()
    if Calibration.objects.filter(item=item, calibrated_on=day, voided_at=None).exists():
        raise InvalidError.at("calibrated_on", f"{item} has a calibration of that day. Void it first.", "unique")
    save_checked(calibration, item=item, recorded_by=actor, **fields)
    equipment_changed.send(Item, item=item, actor=actor, why=f"{in_house_words(calibration)}, was added", since=day)
    return calibration


@transaction.atomic
@attributed
def state_uncertainty(calibration: Calibration, *, actor: User, **fields: Any) -> Calibration:
    """Add or correct a calibration's `STATED` fields. Budgets that were frozen at approval stay as they are."""
    require_role(actor, ENGINEERS, "change a calibration's uncertainty")
    calibration = Calibration.objects.select_for_update(no_key=True).get(pk=calibration.pk)
    if calibration.voided_at:
        raise ConflictError("This calibration is void.")
    given = {name: fields.get(name, getattr(calibration, name)) for name in STATED}
    declared = EQUIPMENT_TYPES[calibration.item.type]
    return save_checked(calibration, **checked_uncertainty(declared, calibration.values, given))


@transaction.atomic
@attributed
def void_calibration(calibration: Calibration, *, actor: User, reason: str) -> Calibration:
    require_role(actor, ENGINEERS, "void calibrations")
    if not (reason := reason.strip()):
        raise InvalidError.at("reason", "Say why this calibration is being voided.", "required")
    _lock_register()
    calibration.refresh_from_db()
    if calibration.voided_at:
        raise ConflictError("This calibration is void already.")
    save_checked(calibration, voided_at=timezone.now(), voided_by=actor, void_reason=reason)
    why = f"{in_house_words(calibration)}, was voided: {reason}"
    equipment_changed.send(Item, item=calibration.item, actor=actor, why=why, since=calibration.calibrated_on)
    return calibration
