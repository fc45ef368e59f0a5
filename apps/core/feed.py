"""`updated_since`: the changes to a table, in an order that lets a mirror miss none.

A row is stamped when it is written but seen only when its transaction commits, which an import does minutes later.
So the feed stops short of the start of the oldest transaction that is still writing to the table.
"""

from datetime import UTC, datetime
from typing import Any

import django_filters
from django.db import connection
from django.db.models import F, QuerySet

from .errors import InvalidError
from .paging import FEED_ORDER

# A writer locks the table before its first row is stamped (see `Stamped`), and lets go once its rows can be seen.
# Another database role's activity may be hidden, and then nothing is known to be settled.
_SETTLED_UNTIL = """
    SELECT least(statement_timestamp(), min(CASE WHEN state IS NULL THEN 'epoch' ELSE xact_start END))
    FROM pg_locks JOIN pg_stat_activity USING (pid)
    WHERE relation = %s::regclass AND mode = 'RowExclusiveLock'
      AND datname = current_database() AND pid <> pg_backend_pid()
"""


def changes(records: QuerySet[Any], since: datetime, stamp: str = "updated_at") -> QuerySet[Any]:
    try:
        since = since.astimezone(UTC)  # PostgreSQL takes no offset above 16 hours
    except OverflowError:
        raise InvalidError.at("updated_since", "This time is off the calendar.") from None
    # A statement of its own: the rows must be read from a snapshot taken after it.
    with connection.cursor() as cursor:
        cursor.execute(_SETTLED_UNTIL, [records.model._meta.db_table])
        (settled,) = cursor.fetchone()
    return records.filter(**{f"{stamp}__gte": since, f"{stamp}__lt": settled}).annotate(**{FEED_ORDER: F(stamp)})


class Mirrored(django_filters.FilterSet):
    """The filters of a table that has the `Stamped` trigger."""

    updated_since = django_filters.IsoDateTimeFilter(
        method="changed", help_text="In order of change. To mirror, pass the greatest `updated_at` that this gave you."
    )

    def changed(self, records: QuerySet[Any], name: str, since: datetime) -> QuerySet[Any]:
        return changes(records, since)
