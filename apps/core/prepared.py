"""Queries that run at every keystroke. Django writes their SQL once, and PostgreSQL plans it once.

Building and planning a query costs several times what it takes to fetch a few rows by their key.
"""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Generic, TypeVar

import psycopg
from django.db import DEFAULT_DB_ALIAS, connections
from django.db.models import BooleanField, Expression, Field, Func, JSONField, Model, QuerySet
from django.db.models.expressions import DatabaseDefault
from django.db.models.query import ModelIterable, get_related_populators  # type: ignore[attr-defined]
from psycopg.types.json import Jsonb
from pydantic_core import from_json, to_json

from .history.origin import origin

Row = TypeVar("Row")


def run(sql: str, values: Sequence[Any]) -> list[tuple[Any, ...]]:
    """Run a statement and return its rows.

    Only a request keeps the plan. A job may fill a table within one transaction, and so outgrow it.
    """
    connection = connections[DEFAULT_DB_ALIAS]
    connection.ensure_connection()
    session = connection.connection
    usual, session.prepare_threshold = session.prepare_threshold, 0 if origin().request else None
    try:
        with connection.wrap_database_errors:
            # Django can log only what its own cursor runs.
            cursor: Any = connection.cursor() if connection.queries_logged else _cursor_for(sql, connection)
            cursor.execute(sql, values)
            return cursor.fetchall() if cursor.rownumber is not None else []
    finally:
        session.prepare_threshold = usual


def _cursor_for(sql: str, connection: Any) -> Any:
    """A cursor that runs one statement again keeps what it has worked out about the types."""
    cursors: dict[str, psycopg.Cursor] = vars(connection.connection).setdefault("prepared_cursors", {})
    if sql not in cursors:
        cursors[sql] = psycopg.Cursor(connection.connection)
    return connection.make_cursor(cursors[sql])


class Given(Expression):
    """Stands in a prepared query for the argument of this name."""

    def __init__(self, name: str) -> None:
        super().__init__(Field())
        self.name = name

    def as_sql(self, compiler: Any, connection: Any) -> tuple[str, tuple[Any, ...]]:
        return "%s", (self,)


def among(column: str, name: str) -> Func:
    """Match the rows whose `column` is in the list given as `name`."""
    template = "(%(expressions)s))"
    return Func(column, Given(name), arg_joiner=" = ANY(", template=template, output_field=BooleanField())


@dataclass(frozen=True)
class _Compiled:
    sql: str
    values: Sequence[Any]
    read: Callable[[list[tuple[Any, ...]]], list[Any]]


class Prepared(Generic[Row]):
    """Decorates a function that returns a queryset of records, or a `values_list`. Nothing is prefetched.

    @Prepared
    def tests_of() -> QuerySet[LabTest]:
        return LabTest.objects.filter(sample=Given("sample"))

    tests_of(sample=sample.pk)  # a list
    """

    def __init__(self, build: Callable[[], QuerySet[Any, Row]]) -> None:
        self.build = build

    def __call__(self, **given: Any) -> list[Row]:
        query = self._compiled
        values = [given[value.name] if isinstance(value, Given) else value for value in query.values]
        return query.read(run(query.sql, values))

    @cached_property
    def _compiled(self) -> _Compiled:
        queryset: Any = self.build()
        compiler = queryset.query.get_compiler(DEFAULT_DB_ALIAS)
        sql, values = compiler.as_sql()
        converters = compiler.get_converters([column for column, *_ in compiler.select])
        for place, (_, column) in converters.items():
            if isinstance(column.output_field, JSONField):
                converters[place] = [_read_json], column
        make = _record_maker(compiler) if queryset._iterable_class is ModelIterable else tuple
        return _Compiled(sql, values, lambda rows: [make(row) for row in compiler.apply_converters(rows, converters)])


def _read_json(text: str | None, *_: object) -> Any:
    return text and from_json(text)


def _record_maker(compiler: Any) -> Callable[[list[Any]], Model]:
    model, places = compiler.klass_info["model"], compiler.klass_info["select_fields"]
    names = [compiler.select[place][0].target.attname for place in places]
    related = get_related_populators(compiler.klass_info, compiler.select, DEFAULT_DB_ALIAS)  # type: ignore[call-arg]

    def make(row: list[Any]) -> Model:
        record: Model = model.from_db(DEFAULT_DB_ALIAS, names, [row[place] for place in places])
        for each in related:
            each.populate(row, record)
        return record

    return make


def update(record: Model, names: Collection[str]) -> None:
    """Write these fields of a stored record, as `save(update_fields=names)` does, but with no signals."""
    fields = [field for field in record._meta.concrete_fields if field.name in names]
    columns = ", ".join(f'"{field.column}" = %s' for field in fields)
    sql = f'UPDATE "{record._meta.db_table}" SET {columns} WHERE id = %s'
    run(sql, [*_values(record, fields, adding=False), record.pk])


def insert(record: Model) -> None:
    """Store a new record that the database numbers, with no signals. The database's defaults are not read back."""
    fields = [
        field
        for field in record._meta.concrete_fields
        if not (field.primary_key or isinstance(getattr(record, field.attname), DatabaseDefault))
    ]
    columns, marks = ", ".join(f'"{field.column}"' for field in fields), ", ".join(["%s"] * len(fields))
    sql = f'INSERT INTO "{record._meta.db_table}" ({columns}) VALUES ({marks}) RETURNING id'
    [(record.pk,)] = run(sql, _values(record, fields, adding=True))
    record._state.adding, record._state.db = False, DEFAULT_DB_ALIAS


def _values(record: Model, fields: Sequence[Any], *, adding: bool) -> list[Any]:
    connection = connections[DEFAULT_DB_ALIAS]
    values = [field.get_db_prep_save(field.pre_save(record, adding), connection) for field in fields]
    return [as_jsonb(value.obj) if isinstance(value, Jsonb) else value for value in values]


def as_jsonb(value: Any) -> Jsonb:
    """Wrap a value for `run`. Pydantic writes JSON three times as quickly as the standard library."""
    return Jsonb(value, to_json)
