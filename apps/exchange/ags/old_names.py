"""Wording findings in the names that an edition 3 file has, though it is read under those of edition 4."""

import re
from collections.abc import Callable

from .reader import Document

_GROUPS = {"LOCA": "HOLE", "GRAG": "GRAD", "GRAT": "GRAD", "TREG": "TRIG", "TRIT": "TRIX", "TRET": "TRIX"}
_QUOTED_OR_NAME = re.compile(r'"[^"]*"|\b[A-Z]{4}(?:_[A-Z0-9]+)?\b')


def as_written(document: Document) -> Callable[[str], str]:
    """Return a function that puts the file's own names into a message. What it quotes stays as it is."""
    groups = dict(_GROUPS)
    headings: dict[str, str] = {}
    for name, rows in document.rows.items():
        for table in {id(row.table): row.table for row in rows}.values():
            groups[name] = table.name
            headings |= {heading: table.headings[index] for heading, index in table.columns.items()}
    own = {name for table in document.tables for name in (table.name, *table.headings)}

    def old_name(match: re.Match[str]) -> str:
        name = match[0]
        if name in own:
            return name
        return headings.get(name) or groups.get(name[:4], name[:4]) + name[4:]

    return lambda message: _QUOTED_OR_NAME.sub(old_name, message)
