"""Writing a page of tests as JSON, quickly.

`ListedTestSerializer` says what a listed test holds, and this gives the same from bare rows. PostgreSQL writes most of
the JSON, and a test's working never leaves it. Python writes the times, which the two spell differently.
"""

import codecs
import json
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from functools import cache, lru_cache
from typing import Any

from django.db.models import (
    Case,
    DateTimeField,
    F,
    FloatField,
    Func,
    OuterRef,
    Q,
    QuerySet,
    Subquery,
    TextField,
    Value,
    When,
)
from django.db.models.functions import Cast, Coalesce, Concat, NullIf, Trim
from django.utils import timezone
from pydantic_core import to_json

from apps.accounts.models import User
from apps.core.paging import FEED_ORDER, place_in_order
from apps.labtests.models import Content, LabTest, Status
from apps.labtests.selectors import INTERNAL

from .serializers import ListedTestSerializer

_NO_RESULT = {"readings": {}, "method": "", "results": {}, "reported": {}, "findings": [], "inputs": {}}
_CONTENT = {field.name: field for field in Content._meta.fields}
_PEOPLE = ("tested_by", "submitted_by", "approved_by")
_LAYOUTS_KEPT = 64
_JSON_ESCAPE = "geolab.json_escape"


@dataclass(frozen=True)
class _Layout:
    """The names in a list, by where they come from."""

    times: list[str]
    others: list[str]
    calculated: list[str]  # keys of the stored calculation


@cache
def listed_fields() -> dict[str, Any]:
    return dict(ListedTestSerializer().fields)


@lru_cache(_LAYOUTS_KEPT)
def _layout(names: tuple[str, ...]) -> _Layout:
    layout = _Layout([], [], [])
    for name in names:
        if str(listed_fields()[name].source).startswith("calculated."):
            layout.calculated.append(name)
        elif isinstance(LabTest._meta.get_field(name), DateTimeField):
            layout.times.append(name)
        else:
            layout.others.append(name)
    return layout


def _clients_own() -> dict[str, Any]:
    """Return what `as_seen_by` gives a client in place of a test's columns, beside the revision's content.

    A test that has become a control test reads as void.
    """
    return {name: Value(None, TextField()) for name in (*INTERNAL, "duplicate_of")} | {
        "status": Case(
            When(~Q(control=""), then=Value(Status.VOID)),
            When(status__in=(Status.VOID, Status.IMPORTED), then="status"),
            default=Value(Status.APPROVED),
        ),
        "reason": Value(""),
        "control": Value(""),
        "version": Case(When(control="", then=Coalesce("standing__number", 0)), default=0),
        "updated_at": F("released_at"),
        "standard": Coalesce("standing__standard", "project__standard"),
    }


@lru_cache(_LAYOUTS_KEPT)
def _selected(names: tuple[str, ...], for_client: bool) -> dict[str, Any]:
    layout = _layout(names)
    content, own = ("standing__", _clients_own()) if for_client else ("", {})

    def column(name: str) -> Any:
        if name in own:
            return own[name]
        if name in _PEOPLE:
            called = Coalesce(NullIf(Trim(Concat("first_name", Value(" "), "last_name")), Value("")), "username")
            return Subquery(User.objects.filter(pk=OuterRef(content + name)).values_list(called))
        if name == "assignee":  # the API gives every id as a string
            return Cast(name, TextField())
        value = F(content + name if name in _CONTENT else name)
        if isinstance(LabTest._meta.get_field(name), FloatField):  # 12.0, not 12, which a client would read as whole
            return Func(value, template="(%(expressions)s::text::numeric + 0.0)", output_field=FloatField())
        return value

    def as_json(rows: str, *expressions: Any) -> Func:
        return Func(*expressions, template=f"(SELECT row_to_json(part)::text FROM {rows})", output_field=TextField())

    # As text, since Django is slow to parse a time.
    selected: dict[str, Any] = {f"_{name}": Cast(column(name), TextField()) for name in layout.times}
    if layout.others:
        others = ", ".join(f'"{name}"' for name in layout.others)
        selected["_others"] = as_json(f"(SELECT %(expressions)s) part({others})", *map(column, layout.others))
    if layout.calculated:
        # One call unpacks the stored calculation once; an operator for each key would unpack it for each.
        keys = ", ".join(f'"{key}" jsonb' for key in layout.calculated)
        selected["_calculated"] = as_json(f"jsonb_to_record(%(expressions)s) part({keys})", content + "calculated")
    return selected | {"_version": column("version")}


def rows_of(tests: QuerySet[LabTest], user: User, names: tuple[str, ...] = ()) -> QuerySet[Any]:
    """Return the rows for `page_json`, with these of the listed fields, or all."""
    order = FEED_ORDER if FEED_ORDER in tests.query.annotations else "created_at"
    return tests.values(**place_in_order(order), **_selected(names or tuple(listed_fields()), user.is_client))


def page_json(rows: list[dict[str, Any]], next_link: str | None, names: tuple[str, ...] = ()) -> str:
    tests = list(_written(rows, _layout(names or tuple(listed_fields())))) or [""]
    # A page has megabytes, so its ends go on before the one join that copies them.
    tests[0] = f'{{"next":{json.dumps(next_link)},"results":[{tests[0]}'
    tests[-1] += "]}"
    return ",".join(tests)


def _written(rows: list[dict[str, Any]], layout: _Layout) -> Iterator[str]:
    for row, times in zip(rows, _times(rows, layout.times), strict=True):
        parts = row.get("_others"), times, row.get("_calculated")
        # The objects become one, without the braces between them.
        test = f"{{{','.join([part[1:-1] for part in parts if part])}}}"
        if not test.isascii():  # one such letter makes the whole page slower to encode and to parse
            test = test.encode("ascii", _JSON_ESCAPE).decode()
        yield test if row["_version"] else _withdrawn(test)


def _times(rows: list[dict[str, Any]], names: list[str]) -> Iterator[str]:
    """Yield each row's times as a JSON object, in the laboratory's zone."""
    zone, columns = timezone.get_current_timezone(), [(name, f"_{name}") for name in names]
    for row in rows:
        times = {name: row[column] and datetime.fromisoformat(row[column]).astimezone(zone) for name, column in columns}
        yield to_json(times).decode() if times else ""


def _escape(error: Any) -> tuple[str, int]:
    return json.dumps(error.object[error.start : error.end])[1:-1], error.end


codecs.register_error(_JSON_ESCAPE, _escape)


def _withdrawn(test: str) -> str:
    """With no revision of theirs standing, a client learns only that the test is void. Its content reads as blank."""
    values = json.loads(test)
    blank = {name: field.get_default() for name, field in _CONTENT.items() if name in values and name != "standard"}
    return json.dumps(values | blank | {name: value for name, value in _NO_RESULT.items() if name in values})
