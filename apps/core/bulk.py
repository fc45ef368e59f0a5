"""Inserting many records quickly."""

import json
from collections.abc import Sequence

from django.db import connection, models
from django.db.models.expressions import DatabaseDefault

_ROWS_AT_ONCE = 500


def insert_all(records: Sequence[models.Model]) -> None:
    """Insert new records of one model, which leave the same columns to the database's defaults.

    They go as one JSON value. `bulk_create` prepares and quotes each column of each row in Python, which would be
    most of an import's time. Triggers fire as they do for it.
    """
    if not records:
        return
    meta, quote = records[0]._meta, connection.ops.quote_name
    fields = [
        field
        for field in meta.concrete_fields
        if not (field.generated or field is meta.auto_field)
        and not isinstance(getattr(records[0], field.attname), DatabaseDefault)
    ]
    table, columns = quote(meta.db_table), ", ".join(quote(str(field.column)) for field in fields)
    insert = (
        f"INSERT INTO {table} ({columns}) SELECT {columns} FROM jsonb_populate_recordset(NULL::{table}, %s::jsonb) "
        f"RETURNING {quote(str(meta.pk.column))}"
    )
    with connection.cursor() as cursor:
        for start in range(0, len(records), _ROWS_AT_ONCE):
            batch = records[start : start + _ROWS_AT_ONCE]
            rows = [{field.column: field.pre_save(record, True) for field in fields} for record in batch]
            cursor.execute(insert, [json.dumps(rows, default=str, allow_nan=False)])
            for record, (pk,) in zip(batch, cursor.fetchall(), strict=True):
                record.pk, record._state.adding, record._state.db = pk, False, connection.alias
