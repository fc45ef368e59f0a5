"""Finding and reading the history of records."""

from collections.abc import Sequence
from typing import Any
from uuid import UUID

from django.db.models import Q, QuerySet
from django.urls import reverse
from django.utils.text import capfirst

from apps.accounts.access import ENGINEERS, MANAGERS, STAFF, require_role
from apps.accounts.models import User
from apps.core.history.reading import Entry, Names, Row, in_declared_order, label_of, links_in, text_of
from apps.core.history.triggers import Tracked, models_with
from apps.core.models import Event
from apps.domain.calculation.fields import is_blank
from apps.domain.calculation.paths import leaves
from apps.labtests.history import difference
from apps.labtests.history.differences import read_changes
from apps.labtests.history.sittings import entries_of
from apps.labtests.models import Change

TEST = "test"
_READERS = {"user": MANAGERS, "token": MANAGERS, "laboratory": MANAGERS, "client": ENGINEERS}
_READERS |= dict.fromkeys(("price", "pricelist", "charge"), MANAGERS)  # only managers see money
_READERS |= {"mailsettings": MANAGERS, "subscription": MANAGERS, "signinsettings": MANAGERS}
# What the pages call a record, where its model's name says too little outside its own app.
_CALLED = {
    "alert": "Quality alert",
    "assignedvalue": "Reference soil's value",
    "calendar": "Working days",
    "charge": "Billed test",
    "definition": "Defined test",
    "item": "Equipment",
    "score": "Proficiency score",
    "subscription": "Choice of notices",
    "token": "API token",
    "withdrawal": "Withdrawal of a report",
}


def record_types() -> dict[str, Any]:
    return {model._meta.model_name or "": model for model in models_with(Tracked)}


def type_choices() -> list[tuple[str, str]]:
    choices = [(TEST, "Test"), *((name, _type_label(model)) for name, model in record_types().items())]
    return sorted(choices, key=lambda choice: choice[1])


def _type_label(model: Any) -> str:
    return _CALLED.get(model._meta.model_name) or str(capfirst(model._meta.verbose_name))


def record_called(model: Any, name: str) -> str:
    """Such as "Price of Atterberg limits". Some records' names mean nothing without their type."""
    return f"{_type_label(model)} {name}".strip()


def model_of(table: str) -> Any:
    return next(model for model in models_with(Tracked) if model._meta.db_table == table)


def history_of(user: User, *, type: str = "", record: str = "", who: User | None = None) -> QuerySet[Any]:
    """Return the Changes of tests, or else the Events of other records. Only a manager reads beyond one record."""
    require_role(user, _READERS.get(type, STAFF) if type and record else MANAGERS, "read this history")
    found: QuerySet[Any]
    if type == TEST:
        found = entries_of(Change.objects.filter(test=UUID(record)) if record else Change.objects.all())
        found = found.select_related("test__project", "test__sample").defer(
            "test__readings", "test__calculated", "test__external"
        )
    else:
        found = Event.objects.select_related("who")
        if type:
            table = record_types()[type]._meta.db_table
            own = Q(table=table)
            found = found.filter(own & Q(record=record) | Q(parent=f"{table}:{record}") if record else own)
    return found.filter(who=who) if who else found


def read(found: Sequence[Any]) -> list[Entry]:
    if found and isinstance(found[0], Change):
        return read_changes(found)
    models = [model_of(event.table) for event in found]
    names = Names(
        link
        for model, event in zip(models, found, strict=True)
        for link in ((model, event.record), *links_in(model, event.before, event.after))
    )
    return [_entry(event, model, names) for model, event in zip(models, found, strict=True)]


def _entry(event: Event, model: Any, names: Names) -> Entry:
    whole = event.action != "changed"  # then only what was filled in is worth a line

    def filled(state: dict[str, Any]) -> dict[str, Any]:
        return {path: value for path, value in leaves(state) if not (is_blank(value) or (whole and value is False))}

    before, after = difference(filled(event.before), filled(event.after))

    def text(path: str, value: Any) -> str:
        if value and path.startswith("governing."):
            return f"test record {value[:8]}"  # as its report names it
        return text_of(model, path, value, names)

    paths = in_declared_order(model, after)
    rows = [Row(label_of(model, path), text(path, before[path]), text(path, after[path])) for path in paths]
    name = names.of(model, event.record) or (event.before | event.after).get("name", "")
    address = reverse("record-history", args=[model._meta.model_name, event.record])
    return Entry(event, record_called(model, name), address, rows)
