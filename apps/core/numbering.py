"""Lab numbers and report numbers."""

import secrets
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar

import psycopg
from django.db import connection
from django.utils import timezone

_ADVANCE = """
    INSERT INTO core_counter (series, last) VALUES (%s, %s)
    ON CONFLICT (series) DO UPDATE SET last = core_counter.last + excluded.last RETURNING last
"""
_GIVE_BACK = "UPDATE core_counter SET last = last - %s WHERE series = %s AND last = %s"

Source = Callable[[str, int], list[str]]  # from a series and a count to the numbers
_source: ContextVar[Source | None] = ContextVar("numbers", default=None)


def take_numbers(prefix: str, count: int = 1) -> list[str]:
    """Return the next numbers of this year's series, such as "S26-00012".

    The series stays locked until the caller commits, so a refusal leaves no gap. Long work must not hold it up: see
    `numbers_reserved_on` and `stand_in_numbers`.
    """
    series = f"{prefix}{timezone.localdate():%y}"
    if source := _source.get():
        return source(series, count)
    return _numbers(series, advance(series, count), count)


def advance(series: str, count: int = 1) -> int:
    """Move a counter on and return where it stands. It stays locked until the caller commits."""
    with connection.cursor() as cursor:
        cursor.execute(_ADVANCE, [series, count])
        (last,) = cursor.fetchone()
    return int(last)


@contextmanager
def numbers_reserved_on(side: psycopg.Connection) -> Iterator[None]:
    """Take numbers on a second connection, which commits at once. Enter this around the atomic block that uses them.

    If that block fails its numbers are given back, unless someone has taken a later one: then they stay unused.
    """
    reserved: list[tuple[int, str, int]] = []

    def reserve(series: str, count: int) -> list[str]:
        [(last,)] = side.execute(_ADVANCE, [series, count])
        reserved.append((count, series, last))
        return _numbers(series, last, count)

    try:
        with _taken_from(reserve):
            yield
    except Exception:
        for block in reversed(reserved):
            side.execute(_GIVE_BACK, block)
        raise


def stand_in_numbers() -> AbstractContextManager[None]:
    """For a preview, which is rolled back. Its numbers are of no series, so it neither uses any up nor holds any."""
    return _taken_from(lambda series, count: [f"new-{secrets.token_hex(8)}" for _ in range(count)])


@contextmanager
def _taken_from(source: Source) -> Iterator[None]:
    token = _source.set(source)
    try:
        yield
    finally:
        _source.reset(token)


def _numbers(series: str, last: int, count: int) -> list[str]:
    return [f"{series}-{number:05}" for number in range(last - count + 1, last + 1)]
