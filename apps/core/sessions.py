"""Django's database sessions, read by a prepared query, as every autosave reads one."""

from django.contrib.sessions.backends import db
from django.contrib.sessions.models import Session
from django.db.models import QuerySet
from django.utils import timezone

from .prepared import Given, Prepared
from .text import is_storable


@Prepared
def _unexpired() -> QuerySet[Session]:
    return Session.objects.filter(session_key=Given("key"), expire_date__gt=Given("now"))


class SessionStore(db.SessionStore):  # the name is part of each stored session's signature
    def _get_session_from_db(self) -> Session | None:
        if is_storable(self.session_key or "") and (found := _unexpired(key=self.session_key, now=timezone.now())):
            return found[0]
        self._session_key = None
        return None
