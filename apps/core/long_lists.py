"""Making a long list of the API lighter: only the fields that are asked for, and gzip."""

import gzip
import re
from collections.abc import Collection
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.utils.cache import patch_vary_headers
from drf_spectacular.extensions import OpenApiSerializerExtension
from drf_spectacular.utils import OpenApiParameter, extend_schema

from .errors import InvalidError

_ACCEPTS_GZIP = re.compile(r"(?:^|,)\s*gzip\s*(?:,|$|;\s*q=[0.]*[1-9])", re.IGNORECASE)
_GZIP_LEVEL = 1  # a seventh of the size; higher levels cost more time than they save on the wire
_SHORTEST_GZIPPED = 1000


class _AnyFields:
    """Marks a record in the OpenAPI schema whose fields may each be left out."""


class _NoneRequired(OpenApiSerializerExtension):  # type: ignore[no-untyped-call]
    target_class, match_subclasses = _AnyFields, True

    def map_serializer(self, auto_schema: Any, direction: Any) -> dict[str, Any]:
        schema = auto_schema._map_serializer(self.target, direction, bypass_extensions=True)
        return {key: value for key, value in schema.items() if key != "required"}


def takes_fields(serializer: type, name: str) -> Any:
    """Describe a list of `serializer`'s records, called `name` in the schema, that takes `fields=`."""
    about = "Give each record only these fields, such as `id,updated_at`, and not all. An unknown name is refused."
    names = {"type": "array", "items": {"type": "string"}}
    return extend_schema(
        parameters=[OpenApiParameter("fields", names, style="form", explode=False, description=about)],
        responses=type(name, (_AnyFields, serializer), {"__doc__": "All its fields, unless `fields` is given."})(
            many=True
        ),
    )


def wanted_fields(request: Any, known: Collection[str]) -> tuple[str, ...]:
    """Return those of `known` that `fields=` names, or all of them when it is not given."""
    if not (given := request.query_params.getlist("fields")):
        return tuple(known)
    names = [name.strip() for text in given for name in text.split(",")]
    for name in names:
        if name not in known:
            message = f'There is no field "{name[:60]}". The fields are {", ".join(known)}.'
            raise InvalidError.at("fields", message, "unknown_field")
    return tuple(name for name in known if name in names)


def compress(request: HttpRequest, response: HttpResponse) -> HttpResponse:
    patch_vary_headers(response, ["Accept-Encoding"])
    if _ACCEPTS_GZIP.search(request.headers.get("Accept-Encoding", "")) and len(response.content) >= _SHORTEST_GZIPPED:
        response.content = gzip.compress(response.content, _GZIP_LEVEL, mtime=0)
        response["Content-Encoding"] = "gzip"
    return response
