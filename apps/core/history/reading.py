"""History as people read it: labels for columns, and names in place of keys."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from datetime import date, datetime
from functools import cache
from typing import Any

from django.db import models
from django.utils import timezone
from django.utils.text import capfirst

from apps.domain.measures.scientific import number_of
from apps.domain.measures.units import unit_of
from apps.domain.measures.words import day_text

Link = tuple[Any, Any]  # a model and a key
_UNIT_WORDS = {"mg", "kn", "kj", "m3", "cm3", "cm2", "m2", "mm", "cm", "m", "g", "kg", "pct"}


@dataclass(frozen=True)
class Row:
    name: str
    before: str
    after: str
    overwritten: tuple[str, ...] = ()


@dataclass(frozen=True)
class Entry:
    """One entry of a history page. `source` is an Event or a test's Change."""

    source: Any
    subject: str
    address: str  # of the subject's own history
    rows: list[Row]
    ended_at: datetime | None = None


@cache
def fields_of(model: Any) -> dict[str, Any]:
    """Return the model's fields by column, in their declared order."""
    return {field.attname: field for field in (*model._meta.fields, *model._meta.many_to_many)}


def links_in(model: Any, *states: Mapping[str, Any]) -> Iterator[Link]:
    for state in states:
        for column, value in state.items():
            if value is not None and (field := fields_of(model).get(column)) and field.is_relation:
                yield field.related_model, value


class Names:
    """The present names of some records, read with one query for each model."""

    def __init__(self, links: Iterable[Link]) -> None:
        keys = defaultdict(set)
        for model, key in links:
            keys[model].add(key)
        self._names = {}
        for model, wanted in keys.items():
            bulky = (field.name for field in model._meta.fields if isinstance(field, models.JSONField))
            named_after = [name for name in ("sample", "item") if f"{name}_id" in fields_of(model)]
            found = model._base_manager.filter(pk__in=wanted).defer(*bulky)
            for record in found.select_related(*named_after) if named_after else found:
                self._names[model, str(record.pk)] = str(record)

    def of(self, model: Any, key: Any) -> str:
        return self._names.get((model, str(key)), "")


def label_of(model: Any, path: str) -> str:
    """Name a column, or a value inside a JSON column, with the unit that it is stored in."""
    column, *keys = path.split(".")
    field, unit = fields_of(model).get(column), unit_of(path)
    words = " ".join(str(int(key) + 1) if key.isdecimal() else key for key in keys).replace("_", " ").split()
    while unit and words and words[-1] in _UNIT_WORDS:
        words.pop()
    label = capfirst(field.verbose_name if field else column.replace("_", " "))
    return label + (f": {' '.join(words)}" if words else "") + (f" ({unit})" if unit else "")


def text_of(model: Any, path: str, value: Any, names: Names) -> str:
    field = fields_of(model).get(path)
    if value is None:
        return ""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if field and field.is_relation:
        return names.of(field.related_model, value) or f"a deleted {field.related_model._meta.verbose_name}"
    if isinstance(field, models.DateTimeField):
        moment = timezone.localtime(datetime.fromisoformat(value))
        return f"{day_text(moment)}, {moment:%H:%M %Z}"
    if isinstance(field, models.DateField):
        return day_text(date.fromisoformat(str(value)))
    if field and field.choices:
        return str(dict(field.flatchoices).get(value, value))
    return number_of(path, value, 12) if isinstance(value, float) else str(value)


def in_declared_order(model: Any, paths: Iterable[str]) -> list[str]:
    places = {column: place for place, column in enumerate(fields_of(model))}

    def rank(path: str) -> tuple[int, list[str]]:
        keys = path.split(".")
        return places.get(keys[0], len(places)), [key.zfill(4) for key in keys]

    return sorted(paths, key=rank)
