"""Telling PostgreSQL's planner of a bulk write at once. By itself it learns a minute or more later."""

from collections import Counter

from django.db import connection

_FEWEST_ROWS = 500
_LEAST_SHARE = 0.02  # of a table; less hardly moves its statistics


def rows_written() -> Counter[str]:
    """Return this session's recent writes to each table. Only a difference within one transaction is exact."""
    with connection.cursor() as cursor:
        cursor.execute(
            "SELECT relid::regclass::text, n_tup_ins + n_tup_upd + n_tup_del FROM pg_stat_xact_user_tables"
            " WHERE n_tup_ins + n_tup_upd + n_tup_del > 0"
        )
        return Counter(dict(cursor.fetchall()))


def analyse_after(written: Counter[str]) -> None:
    """Run ANALYZE on each table that these writes changed much. It holds up neither readers nor writers."""
    with connection.cursor() as cursor:
        for table, rows in written.items():
            if rows < _FEWEST_ROWS:
                continue
            cursor.execute("SELECT reltuples FROM pg_class WHERE oid = %s::regclass", [table])
            (rows_known,) = cursor.fetchone()
            if rows >= _LEAST_SHARE * rows_known:
                cursor.execute(f"ANALYZE (SKIP_LOCKED) {table}")  # PostgreSQL has quoted the name
