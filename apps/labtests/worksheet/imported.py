"""The sheet of an imported test."""

from typing import Any


def only_reported(fields: list[dict[str, Any]], readings: dict[str, Any]) -> list[dict[str, Any]]:
    """Keep the cells that were reported. A blank one would show our default as the other laboratory's choice."""
    kept = []
    for field in fields:
        if field["name"] in readings and field["type"] != "derived":
            rows = readings[field["name"]]
            kept.append(field | {"fields": only_reported(field["fields"], rows[0])} if field["fields"] else field)
    return kept
