"""PostgreSQL's settings for our sessions. They are sent after connecting, as PgBouncer refuses them at the start."""

from typing import Any
from weakref import WeakKeyDictionary

from .locks import lock_timeout_ms

_SETTINGS = {
    # A page joins a dozen tables to fetch fifty rows. Weighing every order of them, or starting parallel workers,
    # takes far longer than the fetch.
    "join_collapse_limit": "5",
    "max_parallel_workers_per_gather": "0",
    "jit": "off",
    # While this is unset, each trigger's call fails a subtransaction, at a cost that grows with the rows written.
    "pgtrigger.ignore": "{}",
}
_SET_UNLESS_IN_URL = """
    SELECT set_config(name, value, false) FROM unnest(%s::text[], %s::text[]) AS wanted (name, value)
    WHERE name NOT IN (SELECT name FROM pg_settings WHERE source = 'client')
"""
# Of each session that has been set up. The pool hands one out many times, and then this costs no query.
_lock_timeouts: WeakKeyDictionary[Any, int | None] = WeakKeyDictionary()


def set_up_session(*, connection: Any, **_: Any) -> None:
    session, timeout_ms = connection.connection, lock_timeout_ms()
    with connection.wrap_database_errors:
        if session not in _lock_timeouts:
            session.execute(_SET_UNLESS_IN_URL, [list(_SETTINGS), list(_SETTINGS.values())])
            _lock_timeouts[session] = None
        if _lock_timeouts[session] != timeout_ms:
            session.execute(f"SET lock_timeout TO {timeout_ms or 'DEFAULT'}")
            _lock_timeouts[session] = timeout_ms
