"""Finding records by the beginnings of their words, through PostgreSQL's own full-text index."""

import re
from typing import Any

from django.contrib.postgres.search import SearchQuery, SearchVector
from django.db.models import Func, Q, TextField, Value
from django.db.models.functions import Concat

# Punctuation parts words and leading zeros do not count, so "TP1/007" holds "TP1" and "7". Indexes are built on this.
_BREAK = r"(?:^|[\s!-/:-@\[-`{-~])0*"


def words_in(*fields: str) -> SearchVector:
    """Return the expression to index. A query must name the same fields in the same order to use that index."""
    parts: list[Any] = [part for field in fields for part in (field, Value(" "))]
    spaced = Func(
        Concat(*parts, output_field=TextField()),
        Value(_BREAK),
        Value(" "),
        Value("g"),
        function="regexp_replace",
        output_field=TextField(),
    )
    return SearchVector(spaced, config="simple")


def begins_a_word(typed: str, *fields: str) -> Q:
    """Return the condition that the fields hold `typed`, whose end may be cut short. Empty for bare punctuation."""
    if not (parts := re.sub(_BREAK, " ", typed).split()):
        return Q()
    query = SearchQuery(" & ".join(f"'{part}'" for part in parts) + ":*", config="simple", search_type="raw")
    vector = words_in(*fields)
    return Q(vector.output_field.get_lookup("exact")(vector, query))  # type: ignore[misc]
