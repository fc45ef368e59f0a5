"""The laboratory's time zone. It is Django's current one during each request and each job."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, datetime, time
from functools import cache
from typing import Any
from zoneinfo import available_timezones

from django.apps import apps
from django.core.exceptions import ValidationError
from django.db.models import QuerySet, Subquery
from django.utils import timezone


@cache
def zone_names() -> list[str]:
    return sorted(available_timezones() - {"localtime", "Factory"})


def validate_zone(name: str) -> None:
    if name not in zone_names():
        raise ValidationError("This is not the name of a time zone, such as Asia/Kolkata.")


def stored_zone() -> Subquery:
    """Its name, to be read along with a row that a request needs anyway: the session or the token."""
    return Subquery(_stored())


def activate_zone(name: str | None) -> None:
    if name:
        timezone.activate(name)
    else:
        timezone.deactivate()


def leave_zone(**_: Any) -> None:
    """Receives `request_finished`, which comes only after a streamed answer has been written."""
    timezone.deactivate()


@contextmanager
def laboratory_time() -> Iterator[None]:
    """For work outside a request."""
    with timezone.override(_stored().first() or None):
        yield


def start_of(day: date) -> datetime:
    """Return the moment at which that day begins in the laboratory."""
    return timezone.make_aware(datetime.combine(day, time.min))


def end_of(day: date) -> datetime:
    return timezone.make_aware(datetime.combine(day, time.max))


def _stored() -> QuerySet[Any, str]:
    laboratory = apps.get_model("accounts", "Laboratory")  # by name, as Django names the user's model
    return laboratory._default_manager.filter(pk=1).values_list("time_zone", flat=True)
