"""Reading recordings as a user may see them."""

import re
from collections.abc import Iterable
from functools import cache
from typing import Any

from django.db.models import Exists, OuterRef, Q, QuerySet, TextField
from django.db.models.functions import Cast

from apps.accounts.models import User
from apps.core import prepared
from apps.domain.calculation.fields import Readings
from apps.domain.calculation.recording import RecordedTable, Recordings, named_recordings
from apps.projects.selectors import shared_with

from .models import Recording, Use

_ID = re.compile(r"[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}")


def visible_recordings(user: User | None) -> QuerySet[Recording]:
    """A recording is its uploader's alone until a test uses it, and is then seen by those who see that test.

    A client sees only those of the approved revision that stands. With no user, these are all that tests use.
    """
    if user and user.is_client:
        uses = Use.objects.filter(recording=OuterRef("pk"))
        released = uses.filter(shared_with(user, "test__project"), test__control="").alias(
            approved=Cast("test__standing__readings", TextField())
        )
        return Recording.objects.filter(Exists(released.filter(approved__contains=Cast("recording", TextField()))))
    return _seen_by_staff(user)


def _seen_by_staff(user: User | prepared.Given | None) -> QuerySet[Recording]:
    return Recording.objects.filter(Q(Exists(Use.objects.filter(recording=OuterRef("pk")))) | Q(added_by=user))


@prepared.Prepared
def _among_for_staff() -> QuerySet[Recording]:
    return _seen_by_staff(prepared.Given("user")).filter(prepared.among("pk", "ids"))


def _is_id(typed: object) -> bool:
    return isinstance(typed, str) and bool(_ID.fullmatch(typed))


def among(ids: Iterable[str], user: User | None) -> QuerySet[Recording]:
    """Return those with these ids that `user` may see. An id may be anything that was typed."""
    return visible_recordings(user).filter(pk__in=list(filter(_is_id, ids)))


def tables_for(model: type[Readings], typed: Any, user: User | None) -> Recordings:
    """Return what `evaluate` fetches these readings' recordings with. It takes one query, and none without any."""

    @cache
    def found() -> dict[str, RecordedTable]:
        from .arrays import StoredTable

        ids = [pk for _, pk in named_recordings(model, typed) if _is_id(pk)]
        named = _among_for_staff(ids=ids, user=user.pk) if ids and user and not user.is_client else among(ids, user)
        return {str(each.pk): StoredTable(each) for each in named}

    return lambda pk: found().get(pk)


def purpose_of(kind: str, path: str) -> str:
    return " ".join([kind, *(key for key in path.split(".") if not key.isdecimal())])


def last_use(recording: Recording, purpose: str) -> Use | None:
    """Return the latest choice made for a file with the same headings. One for the same purpose comes first."""
    uses = Use.objects.filter(recording__layout=recording.layout).exclude(choice={}).select_related("recording")
    latest = uses.order_by("-chosen_at")
    return latest.filter(purpose=purpose).first() or latest.first()
