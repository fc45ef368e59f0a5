"""The sheet of an imported test."""

from typing import Any


def only_reported(fields: list[dict[str, Any]], readings: dict[str, Any]) -> list[dict[str, Any]]:
    """Keep the cells that were reported. A blank one would show our default as the other laboratory's choice."""
    return _reported_in(fields, [readings])


def _reported_in(fields: list[dict[str, Any]], rows: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """A column stays if any row has it, and a specimen's table if any specimen has one."""
    kept = []
    for field in fields:
        values = [row[field["name"]] for row in rows if field["name"] in row]
        if not values or field["type"] == "derived":
            continue
        inner = [row for table in values for row in table] if field["type"] == "table" else values
        kept.append(field | {"fields": _reported_in(field["fields"], inner)})
    return kept
