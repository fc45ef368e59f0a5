"""Cursor pages for the API."""

from base64 import urlsafe_b64decode, urlsafe_b64encode
from datetime import UTC, datetime
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import Func, Q, TextField
from rest_framework.pagination import CursorPagination
from rest_framework.response import Response
from rest_framework.utils.urls import replace_query_param

from .errors import InvalidError

FEED_ORDER = "changed_at"  # records with this annotation are paged by it, and others by `created_at`
_PLACE = "_place_in_order"


def place_in_order(order: str) -> dict[str, Func]:
    """Return a column for `values()` that saves Django from parsing a time and an id in every row of a long page."""
    time = Func(order, template="(to_json(%(expressions)s) #>> '{}')")
    return {_PLACE: Func(time, "id", template="(%(expressions)s)", arg_joiner=" || ' ' || ", output_field=TextField())}


class CursorPages(CursorPagination):
    """The cursor is the last row's time and id. DRF's own counts rows of one time, which slips when they change."""

    page_size = 100
    page_size_query_param = "page_size"
    max_page_size = 1000
    next_link: str | None = None

    def paginate_queryset(self, queryset: Any, request: Any, view: Any = None) -> list[Any]:
        """Return a page of records, or of `values()` that include the id and the time, or else `place_in_order`."""
        order = FEED_ORDER if FEED_ORDER in queryset.query.annotations else getattr(view, "paged_by", "created_at")
        if cursor := request.query_params.get("cursor"):
            queryset = _after(queryset, order, cursor)
        size = self.get_page_size(request) or self.page_size
        rows = list(queryset.order_by(order, "pk")[: size + 1])
        if len(rows) > size:
            last = rows[size - 1] if isinstance(rows[0], dict) else vars(rows[size - 1])
            place = last.get(_PLACE) or f"{last[order].isoformat()} {last['id']}"
            cursor = urlsafe_b64encode(place.encode()).decode().rstrip("=")
            self.next_link = replace_query_param(request.build_absolute_uri(), "cursor", cursor)
        return rows[:size]

    def get_paginated_response(self, data: Any) -> Response:
        return Response({"next": self.next_link, "results": data})

    def get_paginated_response_schema(self, schema: Any) -> dict[str, Any]:
        properties = {"next": {"type": "string", "format": "uri", "nullable": True}, "results": schema}
        return {"type": "object", "required": list(properties), "properties": properties}


def _after(records: Any, order: str, cursor: str) -> Any:
    try:
        text, pk = urlsafe_b64decode(cursor + "==").decode().split()
        time = datetime.fromisoformat(text).astimezone(UTC)
        return records.filter(Q(**{f"{order}__gt": time}) | Q(pk__gt=pk), **{f"{order}__gte": time})
    except (ValueError, OverflowError, ValidationError):
        raise InvalidError.at("cursor", "This is not a cursor. Follow `next` as it was given.") from None
