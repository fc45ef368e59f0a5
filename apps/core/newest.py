"""Pages of a long list, newest first. Nothing is counted or skipped, so every page costs the same."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any
from uuid import UUID

from django.core.exceptions import ValidationError
from django.db.models import Func, QuerySet
from django.http import HttpRequest

from .pages import PAGE_SIZE, search_words, searched

NEWEST_SEARCHED = 1000
_NEWEST_FIRST = ("-created_at", "-pk")

Narrowing = Callable[[QuerySet[Any], list[str]], QuerySet[Any]]


@dataclass(frozen=True)
class NewestPage:
    records: list[Any]
    older: str  # the `?before=` of the next page, if there is one


def newest_page(
    request: HttpRequest, records: QuerySet[Any], fields: tuple[str, ...] = (), narrow: Narrowing | None = None
) -> NewestPage:
    """Return the page that `?before=` and `?q=` ask for. `narrow` finds the candidates for some words by an index."""
    listed = _before(records, request.GET.get("before", "")).order_by(*_NEWEST_FIRST)
    if skipped := _skipped(request):
        keys = _keys(searched(request, listed, *fields)[skipped:] if fields else listed[skipped:])
    else:
        keys = first_keys(request, listed, _NEWEST_FIRST, fields, narrow)
    found = list(records.filter(pk__in=keys).order_by(*_NEWEST_FIRST)[: PAGE_SIZE + 1])  # joins only what is shown
    last = found[PAGE_SIZE - 1] if len(found) > PAGE_SIZE else None
    return NewestPage(found[:PAGE_SIZE], f"{last.created_at.isoformat()}_{last.pk}" if last else "")


def first_keys(
    request: HttpRequest,
    records: QuerySet[Any],
    ordering: Sequence[str],
    fields: tuple[str, ...],
    narrow: Narrowing | None,
) -> set[UUID]:
    """Return the keys of the first records that `?q=` finds: more than a page of them, if there are more.

    A common word fills the page from the first records, and a rare one has few candidates, so neither reads them all.
    """
    listed, words = records.order_by(*ordering), search_words(request)
    if not (narrow and words):
        return _keys(listed)
    first = records.model.objects.filter(pk__in=listed.values("pk")[:NEWEST_SEARCHED])
    keys = _keys(searched(request, first, *fields).order_by(*ordering))
    if len(keys) <= PAGE_SIZE:
        # An order that no index gives, or the planner would walk every record in the hope of an early match.
        unindexed = Func(ordering[0].removeprefix("-"), function="GREATEST")
        leading = unindexed.desc() if ordering[0].startswith("-") else unindexed.asc()
        keys |= _keys(searched(request, narrow(listed, words), *fields).order_by(leading, *ordering[1:]))
    return keys


def _skipped(request: HttpRequest) -> int:
    """Honour a bookmark with `?page=`. No page links so, because a far one reads all that it skips."""
    number = request.GET.get("page", "")
    return (int(number) - 1) * PAGE_SIZE if re.fullmatch("[1-9][0-9]{0,5}", number) else 0


def _keys(records: QuerySet[Any]) -> set[UUID]:
    return set(records.values_list("pk", flat=True)[: PAGE_SIZE + 1])


def _before(records: QuerySet[Any], mark: str) -> QuerySet[Any]:
    try:
        time, key = mark.split("_")
        moment, pk = datetime.fromisoformat(time), records.model._meta.pk.to_python(key)
    except (ValueError, ValidationError):
        return records
    return records.filter(created_at__lte=moment).exclude(created_at=moment, pk__gte=pk) if moment.tzinfo else records
