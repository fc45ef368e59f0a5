"""Telling the triggers who is writing, why, and by which way in."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from contextvars import ContextVar
from dataclasses import dataclass, replace
from functools import cache, wraps
from typing import Any, ParamSpec, TypeVar

from django.db import transaction
from django.http import HttpRequest, HttpResponse

from apps.core.refusals import Handler

from .triggers import Tracked, Tracking, models_with

Arguments = ParamSpec("Arguments")
Returned = TypeVar("Returned")
LONGEST_REASON = 2000
_WRITE = re.compile(r'\s*(?:INSERT INTO|UPDATE|DELETE FROM)\s+"?(\w+)', re.IGNORECASE)
_ANNOUNCE = (
    "SELECT set_config('geolab.who', %s, true), set_config('geolab.why', %s, true), set_config('geolab.via', %s, true)"
)


@dataclass(frozen=True)
class Origin:
    who: Any = None
    why: str = ""
    via: str = "command line"
    request: HttpRequest | None = None  # the API learns its user only after the middleware has run

    @property
    def user_id(self) -> int | None:
        return getattr(self.who or getattr(self.request, "user", None), "pk", None)


_origin: ContextVar[Origin | None] = ContextVar("origin", default=None)


def origin() -> Origin:
    return _origin.get() or Origin()


def current_via() -> str:
    return origin().via


@contextmanager
def acting(who: Any = None, **known: Any) -> Iterator[None]:
    """Put the writes within to `who`'s name, with a `why` and a `via`. What is left out stays as it was."""
    given = {name: value for name, value in {"who": who, **known}.items() if value}
    token = _origin.set(replace(origin(), **given))
    try:
        yield
    finally:
        _origin.reset(token)


def attributed(service: Callable[Arguments, Returned]) -> Callable[Arguments, Returned]:
    """Put a service's writes to its `actor`'s name, wherever it is called from."""

    @wraps(service)
    def call(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Returned:
        with acting(kwargs.get("actor")):
            return service(*args, **kwargs)

    return call


def attribute_requests(get_response: Handler) -> Handler:
    def middleware(request: HttpRequest) -> HttpResponse:
        with acting(request=request, via="API" if "HTTP_AUTHORIZATION" in request.META else "browser"):
            return get_response(request)

    return middleware


@cache
def _tracked_tables() -> set[str]:
    links = (field.m2m_db_table() for model in models_with(Tracked) for field in model._meta.many_to_many)
    return {*(model._meta.db_table for model in models_with(Tracking)), *links}


def _announce(execute: Callable[..., Any], sql: Any, params: Any, many: bool, context: dict[str, Any]) -> Any:
    """The settings last only for the transaction, so a pooled connection never carries them to someone else."""
    if not (isinstance(sql, str) and (write := _WRITE.match(sql)) and write[1] in _tracked_tables()):
        return execute(sql, params, many, context)
    connection = context["connection"]
    with nullcontext() if connection.in_atomic_block else transaction.atomic(connection.alias):
        announce(connection)
        return execute(sql, params, many, context)


def announce(connection: Any) -> None:
    known = origin()
    with connection.wrap_database_errors:
        connection.connection.execute(_ANNOUNCE, [str(known.user_id or ""), known.why, known.via])


def watch_writes(*, connection: Any, **_: Any) -> None:
    if _announce not in connection.execute_wrappers:
        connection.execute_wrappers.insert(0, _announce)
