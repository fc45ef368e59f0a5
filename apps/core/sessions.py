"""Django's database sessions, read by a prepared query, as every autosave reads one.

The same query brings the laboratory's time zone.
"""

from datetime import datetime

from django.contrib.sessions.backends import db
from django.contrib.sessions.models import Session
from django.db.models import QuerySet
from django.utils import timezone

from .prepared import Given, Prepared
from .text import is_storable
from .time_zones import activate_zone, stored_zone


@Prepared
def _unexpired() -> QuerySet[Session, tuple[str, datetime, str | None]]:
    sessions = Session.objects.filter(session_key=Given("key"), expire_date__gt=Given("now"))
    return sessions.values_list("session_data", "expire_date", stored_zone())


class SessionStore(db.SessionStore):  # the name is part of each stored session's signature
    def _get_session_from_db(self) -> Session | None:
        key = self.session_key or ""
        if is_storable(key) and (found := _unexpired(key=key, now=timezone.now())):
            [(data, expires, zone)] = found
            activate_zone(zone)
            return Session(session_key=key, session_data=data, expire_date=expires)
        self._session_key = None
        return None
