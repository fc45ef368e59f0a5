"""Writing a page of tests as JSON, quickly.

`ListedTestSerializer` says what a listed test holds, and this gives the same from bare rows. Stored JSON passes through
as text, and a test's working never leaves the database.
"""

import json
from collections.abc import Iterator
from datetime import datetime
from functools import cache
from typing import Any

from django.db.models import (
    Case,
    DateField,
    DateTimeField,
    F,
    Func,
    JSONField,
    OuterRef,
    QuerySet,
    Subquery,
    TextField,
    UUIDField,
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
    """Return the listed names that are plain columns, columns of JSON, and keys of the stored calculation."""
    fields = dict(ListedTestSerializer().fields)
    inner = [name for name, field in fields.items() if str(field.source).startswith("calculated.")]
    whole = [name for name in fields if name not in inner and isinstance(LabTest._meta.get_field(name), JSONField)]
    return [name for name in fields if name not in inner + whole], whole, inner


@cache
def _columns(for_client: bool) -> dict[str, Any]:
    """Return what to select. A client's choices here are those of `as_seen_by`."""
    plain, whole, inner = _layout()
    stands = "standing__" if for_client else ""
    own: dict[str, Any] = {}
    if for_client:
        status = Case(When(status__in=(Status.VOID, Status.IMPORTED), then="status"), default=Value(Status.APPROVED))
        own = {name: Value(None, TextField()) for name in INTERNAL} | {"status": status, "reason": Value("")}
        own |= {"version": Coalesce("standing__number", 0), "updated_at": Cast("released_at", TextField())}
        own["standard"] = Coalesce("standing__standard", "project__standard")

    def column(name: str) -> Any:
        if name in own:
            return own[name]
        if name in _PEOPLE:
            called = Coalesce(NullIf(Trim(Concat("first_name", Value(" "), "last_name")), Value("")), "username")
            return Subquery(User.objects.filter(pk=OuterRef(stands + name)).values_list(called))
        field, path = LabTest._meta.get_field(name), stands + name if name in _CONTENT else name
        as_text = field.is_relation or isinstance(field, JSONField | UUIDField | DateField)
        return Cast(path, TextField()) if as_text else F(path)

    # One call unpacks the stored calculation once; an operator for each key would unpack it for each.
    keys = ", ".join(f"{name} {'text' if name == 'method' else 'json'}" for name in inner)
    template = f"(SELECT row_to_json(part)::text FROM jsonb_to_record(%(expressions)s) part({keys}))"
    calculation = Func(stands + "calculated", template=template, output_field=TextField())
    return {f"_{name}": column(name) for name in plain + whole} | {"_calculated": calculation}


def rows_of(tests: QuerySet[LabTest], user: User) -> QuerySet[Any]:
    order = FEED_ORDER if FEED_ORDER in tests.query.annotations else "created_at"
    return tests.values("id", order, **_columns(user.is_client))


def page_json(rows: list[dict[str, Any]], next_link: str | None) -> str:
    return f'{{"next":{json.dumps(next_link)},"results":[{",".join(_written(rows))}]}}'


def _written(rows: list[dict[str, Any]]) -> Iterator[str]:
    zone = timezone.get_current_timezone()
    encode = json.JSONEncoder(separators=(",", ":"), check_circular=False).encode
    times = [name for name in _layout()[0] if isinstance(LabTest._meta.get_field(name), DateTimeField)]
    plain, whole = ([(name, f"_{name}") for name in names] for names in _layout()[:2])
    for row in rows:
        values = {name: row[column] for name, column in plain}
        for name in times:  # read as text: Django parses a time in Python, which would be a third of the work
            if values[name]:
                values[name] = datetime.fromisoformat(values[name]).astimezone(zone).isoformat().replace("+00:00", "Z")
        if not values["version"]:  # no revision stands: a client learns only that the test is void
            values |= {name: field.get_default() for name, field in _CONTENT.items() if values.get(name) is None}
            del values["calculated"]
            yield encode(values | _NO_RESULT)
        else:
            stored = "".join([f',"{name}":{row[column]}' for name, column in whole])
            yield f"{encode(values)[:-1]}{stored},{row['_calculated'][1:]}"
