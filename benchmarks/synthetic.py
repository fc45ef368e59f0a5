"""A large laboratory, made in SQL by copying the demo's projects. Each copy lies further in the past."""

import os
from concurrent.futures import ThreadPoolExecutor

import psycopg

COPIES_IN_PROJECT = 10
OPEN_WORK_EVERY = 20  # only one copy in so many has the demo's unfinished tests too
REPORTED_COPIES = 340  # the newest, which span the eight weeks of the manager's page, have the demo's reports too
_WITH_OPEN_WORK = f"n %% {OPEN_WORK_EVERY} = 0"
_APPROVED = "model.labtests_labtest WHERE status = 'approved'"
_OF_COPIED_TEST = f"({_WITH_OPEN_WORK} OR {{}} IN (SELECT id FROM {_APPROVED}))"
_REPORTED = f"n < {REPORTED_COPIES}"
_SUBMISSION = f"action = 'submitted' AND test_id IN (SELECT id FROM {_APPROVED})"
_COPIED_REPORTS = "SELECT id FROM model.reports_report WHERE status = 'done' AND sample_id IS NULL"
# Which of the demo's rows go into copy n.
_PER_PROJECT = dict.fromkeys(
    ("projects_project", "projects_location", "projects_specification"), f"n %% {COPIES_IN_PROJECT} = 0"
)
_TABLES = _PER_PROJECT | {
    "samples_sample": f"({_WITH_OPEN_WORK} OR id IN (SELECT sample_id FROM {_APPROVED}))",
    "labtests_labtest": _OF_COPIED_TEST.format("id"),
    "labtests_revision": _OF_COPIED_TEST.format("test_id"),
    "labtests_labtest_sources": _OF_COPIED_TEST.format("from_labtest_id"),
    "labtests_staleness": _OF_COPIED_TEST.format("test_id"),
    "billing_charge": _OF_COPIED_TEST.format("test_id"),
    "labtests_change": f"({_WITH_OPEN_WORK} OR {_REPORTED} AND {_SUBMISSION})",
    "reports_report": f"{_REPORTED} AND id IN ({_COPIED_REPORTS})",
    "reports_entry": f"{_REPORTED} AND {_OF_COPIED_TEST.format('test_id')} AND report_id IN ({_COPIED_REPORTS})",
}
# The demo's lab numbers may be of two years, so a copy keeps the year's last digit.
_OWN_TEXT = {"code": "code || '-' || n", "lab_number": "'S0' || substr(lab_number, 3, 2) || n || right(lab_number, 3)"}
_BATCH = 200


def _copied_columns(database: psycopg.Connection, table: str) -> dict[str, str]:
    """Return each column with the SQL for its value in copy n."""
    columns = database.execute(
        """
        SELECT attname, atttypid::regtype::text, (
            SELECT confrelid::regclass::text FROM pg_constraint
            WHERE conrelid = attrelid AND contype = 'f' AND conkey = ARRAY[attnum]
        ) FROM pg_attribute WHERE attrelid = %s::regclass AND attnum > 0 AND NOT attisdropped AND attgenerated = ''
        """,
        [table],
    )
    values = {}
    for name, kind, target in columns:
        target = table if name == "id" else target
        copy = f"n / {COPIES_IN_PROJECT}" if target in _PER_PROJECT else "n"
        if target in _TABLES and kind == "uuid":
            values[name] = f"(lpad(to_hex({copy}), 8, '0') || substr({name}::text, 9))::uuid"
        elif target in _TABLES:
            values[name] = f"{name} + {copy} * 1000000::bigint"
        elif kind == "timestamp with time zone":
            values[name] = f"{name} - n * interval '4 hours'"
        elif (table, name) == ("labtests_labtest", "number"):  # a project holds several copies
            values[name] = "coalesce(nullif(number, '') || '.' || n, '')"
        elif (table, name) == ("reports_report", "number"):
            values[name] = "number || '.' || n"
        else:
            values[name] = _OWN_TEXT.get(name, f'"{name}"')
    return values


def _tables_in(database: psycopg.Connection) -> dict[str, str]:
    """An earlier release has not all of them."""
    present = {name for [name] in database.execute("SELECT tablename FROM pg_tables WHERE schemaname = 'public'")}
    return {table: wanted for table, wanted in _TABLES.items() if table in present}


def _copy(url: str, copies: range) -> None:
    with psycopg.connect(url) as database:
        database.execute("SET session_replication_role = replica")  # no triggers: the copies need no history
        for table, wanted in _tables_in(database).items():
            values = _copied_columns(database, table)
            names = ", ".join(f'"{name}"' for name in values)
            database.execute(
                f"INSERT INTO {table} ({names}) SELECT {', '.join(values.values())} "
                f"FROM generate_series(%s::int, %s::int) n, model.{table} WHERE {wanted} ORDER BY n",
                [copies.start, copies.stop - 1],
            )


def grow(url: str, tests: int) -> int:
    """Add copies to a demo's database until it holds `tests` tests or a few more, and return how many."""
    with psycopg.connect(url, autocommit=True) as database:

        def ask(query: str) -> int:
            return int(database.execute(query).fetchall()[0][0])

        database.execute("CREATE SCHEMA IF NOT EXISTS model")
        for table in _tables_in(database):
            database.execute(f"CREATE TABLE IF NOT EXISTS model.{table} AS TABLE public.{table}")
        projects = ask("SELECT count(*) FROM projects_project") // ask("SELECT count(*) FROM model.projects_project")
        all_tests = ask("SELECT count(*) FROM model.labtests_labtest")
        approved = ask(f"SELECT count(*) FROM {_APPROVED}")
        in_project = COPIES_IN_PROJECT * (approved + (all_tests - approved) / OPEN_WORK_EVERY)
        missing = tests - ask("SELECT count(*) FROM labtests_labtest")
        first = projects * COPIES_IN_PROJECT
        copies = range(first, first + (int(missing / in_project) + 2 if missing > 0 else 0) * COPIES_IN_PROJECT)
        with ThreadPoolExecutor(os.cpu_count()) as pool:
            list(pool.map(lambda start: _copy(url, copies[start : start + _BATCH]), range(0, len(copies), _BATCH)))
        database.execute("VACUUM ANALYZE")
        return ask("SELECT count(*) FROM labtests_labtest")
