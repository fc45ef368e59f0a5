"""Reading a JSON body within limits."""

from io import BytesIO
from typing import IO, Any

from rest_framework import exceptions, parsers

from .errors import TooLargeError
from .text import require_storable

MOST_JSON_BYTES = 1_000_000
_MOST_DEPTH = 12


def require_small(size_bytes: int) -> None:
    if size_bytes > MOST_JSON_BYTES:
        raise TooLargeError("A request may hold at most 1 MB of JSON.")


class BoundedJSONParser(parsers.JSONParser):
    def parse(self, stream: IO[Any], media_type: str | None = None, parser_context: Any = None) -> Any:
        body = stream.read(MOST_JSON_BYTES + 1)
        require_small(len(body))
        try:
            data = super().parse(BytesIO(body), media_type, parser_context)
        except RecursionError:
            raise exceptions.ParseError("The JSON is nested too deeply.") from None
        _require_shallow(data)
        require_storable(data)
        return data


def _require_shallow(data: Any, depth: int = 0) -> None:
    if depth > _MOST_DEPTH:
        raise exceptions.ParseError("The JSON is nested too deeply.")
    if isinstance(data, dict | list):
        for each in data.values() if isinstance(data, dict) else data:
            _require_shallow(each, depth + 1)
