"""Writing a page of tests as JSON, quickly.

`ListedTestSerializer` says what a listed test holds, and this gives the same from bare rows. PostgreSQL writes most of
the JSON, and a test's working never leaves it. Python writes what the two spell differently: times and floats.
"""

import json
import re
from collections.abc import Iterator
from datetime import datetime, tzinfo
from functools import cache
from typing import Any

from django.db.models import (
    Case,
    DateTimeField,
    F,
    FloatField,
    Func,
    OuterRef,
    QuerySet,
    Subquery,
    TextField,
    Value,
    When,
)
from django.db.models.functions import Cast, Coalesce, Concat, NullIf, Trim
from django.utils import timezone

from apps.accounts.models import User
from apps.core.paging import FEED_ORDER
from apps.labtests.models import Content, LabTest, Status
from apps.labtests.selectors import INTERNAL

from .serializers import ListedTestSerializer

_NO_RESULT = {"readings": {}, "method": "", "results": {}, "reported": {}, "findings": [], "inputs": {}}
_CONTENT = {field.name: field for field in Content._meta.fields}
_PEOPLE = ("tested_by", "submitted_by", "approved_by")


@cache
def _layout() -> tuple[list[str], list[str], list[str]]:
    """Return the listed names of the columns that Python writes, of the others, and of the calculation's keys."""
    fields = dict(ListedTestSerializer().fields)
    keys = [name for name, field in fields.items() if str(field.source).startswith("calculated.")]
    columns = [name for name in fields if name not in keys]
    in_python = [name for name in columns if isinstance(LabTest._meta.get_field(name), DateTimeField | FloatField)]
    return in_python, [name for name in columns if name not in in_python], keys


def _clients_own() -> dict[str, Any]:
    """Return what `as_seen_by` gives a client in place of a test's columns, beside the revision's content."""
    return {name: Value(None, TextField()) for name in INTERNAL} | {
        "status": Case(When(status__in=(Status.VOID, Status.IMPORTED), then="status"), default=Value(Status.APPROVED)),
        "reason": Value(""),
        "version": Coalesce("standing__number", 0),
        "updated_at": F("released_at"),
        "standard": Coalesce("standing__standard", "project__standard"),
    }


@cache
def _selected(for_client: bool) -> dict[str, Any]:
    in_python, others, keys = _layout()
    content, own = ("standing__", _clients_own()) if for_client else ("", {})

    def column(name: str) -> Any:
        if name in own:
            return own[name]
        if name in _PEOPLE:
            called = Coalesce(NullIf(Trim(Concat("first_name", Value(" "), "last_name")), Value("")), "username")
            return Subquery(User.objects.filter(pk=OuterRef(content + name)).values_list(called))
        if name == "assignee":  # the API gives every id as a string
            return Cast(name, TextField())
        return F(content + name if name in _CONTENT else name)

    def bare(name: str) -> Any:
        is_time = isinstance(LabTest._meta.get_field(name), DateTimeField)
        return Cast(column(name), TextField()) if is_time else column(name)  # Django is slow to parse a time

    def as_json(rows: str, *expressions: Any) -> Func:
        return Func(*expressions, template=f"(SELECT row_to_json(part)::text FROM {rows})", output_field=TextField())

    names, typed_keys = ", ".join(f'"{name}"' for name in others), ", ".join(f'"{key}" jsonb' for key in keys)
    return {
        **{f"_{name}": bare(name) for name in in_python},
        "_others": as_json(f"(SELECT %(expressions)s) part({names})", *map(column, others)),
        # One call unpacks the stored calculation once; an operator for each key would unpack it for each.
        "_calculated": as_json(f"jsonb_to_record(%(expressions)s) part({typed_keys})", content + "calculated"),
        "_version": column("version"),
    }


def rows_of(tests: QuerySet[LabTest], user: User) -> QuerySet[Any]:
    order = FEED_ORDER if FEED_ORDER in tests.query.annotations else "created_at"
    return tests.values("id", order, **_selected(user.is_client))


def page_json(rows: list[dict[str, Any]], next_link: str | None) -> str:
    return f'{{"next":{json.dumps(next_link)},"results":[{",".join(_written(rows))}]}}'


def _written(rows: list[dict[str, Any]]) -> Iterator[str]:
    zone, columns = timezone.get_current_timezone(), [(name, f"_{name}") for name in _layout()[0]]
    for row in rows:
        members = ",".join([f'"{name}":{_json(row[column], zone)}' for name, column in columns])
        # Two objects become one, without the braces between them.
        test = f"{_escaped(row['_others'])[:-1]},{members},{row['_calculated'][1:]}"
        yield test if row["_version"] else _withdrawn(test)


def _escaped(text: str) -> str:
    """A single letter beyond ASCII, as in a name, makes the whole page slower to encode and to parse."""
    return text if text.isascii() else re.sub(r"[^\x00-\x7f]+", lambda run: json.dumps(run[0])[1:-1], text)


def _json(value: str | float | None, zone: tzinfo) -> str:
    """Write a float, or a time that was read as text."""
    if isinstance(value, str):
        return f'"{datetime.fromisoformat(value).astimezone(zone).isoformat()}"'.replace("+00:00", "Z")
    return "null" if value is None else repr(value)


def _withdrawn(test: str) -> str:
    """With no revision standing, a client learns only that the test is void. Its content reads as blank."""
    values = json.loads(test)
    blank = {name: field.get_default() for name, field in _CONTENT.items() if name in values and values[name] is None}
    return json.dumps(values | blank | _NO_RESULT)
