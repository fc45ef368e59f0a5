"""Writing many records quickly.

They go as one JSON value. `bulk_create` prepares and quotes each column of each row in Python, which would be most of
an import's time. Triggers fire as they do for it.
"""

from collections.abc import Iterable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any, Self

import psycopg
from django.db import connection, models
from django.db.models.expressions import DatabaseDefault
from pydantic_core import to_json

from .history.origin import announce

_ROWS_AT_ONCE = 500
Row = dict[str, Any]  # values by column


def rows_of(records: Sequence[models.Model]) -> list[Row]:
    """Return the rows of new records of one model, which leave the same columns to the database's defaults."""
    meta = records[0]._meta
    fields = [
        field
        for field in meta.concrete_fields
        if not (field.generated or field is meta.auto_field)
        and not isinstance(getattr(records[0], field.attname), DatabaseDefault)
    ]
    self_setting = [field for field in fields if type(field).pre_save is not models.Field.pre_save]
    names = [(str(field.column), field.attname) for field in fields]
    rows = []
    for record in records:
        for field in self_setting:
            field.pre_save(record, True)
        values = vars(record)
        rows.append({column: values[name] for column, name in names})
    return rows


def listed(columns: Iterable[str]) -> str:
    return ", ".join(f'"{column}"' for column in columns)


def given_rows(model: type[models.Model]) -> str:
    """Return the SQL that reads a statement's one parameter as rows of this model's table."""
    return f'jsonb_populate_recordset(NULL::"{model._meta.db_table}", %s::jsonb)'


def _insert(model: type[models.Model], row: Row) -> str:
    return f'INSERT INTO "{model._meta.db_table}" ({listed(row)}) SELECT {listed(row)} FROM {given_rows(model)}'


def _json(rows: Sequence[Row]) -> str:
    return to_json(rows, fallback=str).decode()


def mark_stored(records: Iterable[models.Model]) -> None:
    for record in records:
        record._state.adding, record._state.db = False, connection.alias


def insert_all(records: Sequence[models.Model]) -> None:
    """Insert new records of one model, which leave the same columns to the database's defaults."""
    with connection.cursor() as cursor:
        for start in range(0, len(records), _ROWS_AT_ONCE):
            batch = records[start : start + _ROWS_AT_ONCE]
            model, rows = type(batch[0]), rows_of(batch)
            cursor.execute(f'{_insert(model, rows[0])} RETURNING "{model._meta.pk.column}"', [_json(rows)])
            for record, (pk,) in zip(batch, cursor.fetchall(), strict=True):
                record.pk = pk
            mark_stored(batch)


class Writer:
    """Stores one batch of rows while the caller works out the next, so that Python and PostgreSQL each have a core.

    It writes in order, within the caller's transaction. From `start` until `wait`, the caller must write nothing.
    """

    def __init__(self) -> None:
        self._queued: list[tuple[str, str]] = []
        self._thread = ThreadPoolExecutor(1, "writer")
        self._writing: Future[None] | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, failure: object, *_: object) -> None:
        with self._thread:  # a statement under way ends before the transaction does
            if failure:
                self.wait()  # its own failure would be the cause
            else:
                self.finish()

    def add(self, sql: str, rows: Sequence[Row]) -> None:
        """Queue a statement that reads `given_rows`."""
        self._queued += [(sql, _json(rows[at : at + _ROWS_AT_ONCE])) for at in range(0, len(rows), _ROWS_AT_ONCE)]

    def insert(self, model: type[models.Model], rows: Sequence[Row]) -> None:
        if rows:
            self.add(_insert(model, rows[0]), rows)

    def start(self) -> None:
        """Begin to write what is queued."""
        self.wait()
        statements, self._queued = self._queued, []
        if statements:
            announce(connection)
            self._writing = self._thread.submit(_execute, connection.connection, statements)

    def wait(self) -> None:
        writing, self._writing = self._writing, None
        if writing:
            with connection.wrap_database_errors:
                writing.result()

    def finish(self) -> None:
        self.start()
        self.wait()


def _execute(session: Any, statements: list[tuple[str, str]]) -> None:
    with psycopg.Cursor(session) as cursor:
        for sql, rows in statements:
            cursor.execute(sql, [rows])
