"""Finding samples by a label or by words."""

import re
from typing import Any

from django.contrib.postgres.expressions import ArraySubquery
from django.db.models import BooleanField, Func, Q, QuerySet

from apps.core.words import begins_a_word
from apps.projects.models import Location, Project

from .models import WORDS, Sample

SEARCHED = (*WORDS, "location__name", "project__code")
# A scanner set to another keyboard layout types some other sign for the hyphen.
_LABEL = re.compile(r"S(\d\d)[^\dA-Z]([0-9]{1,12})", re.IGNORECASE)


def lab_number_in(typed: str) -> str:
    """Return the lab number that was scanned or typed, such as "S26-00012" for "s26-12", or else ""."""
    found = _LABEL.fullmatch(typed.strip())
    return f"S{found[1]}-{int(found[2]):05}" if found else ""


def with_words(samples: QuerySet[Sample], words: list[str]) -> QuerySet[Sample]:
    """Keep the samples in which each of `words` begins a word, by the indexes alone."""
    conditions = [
        own
        | _one_of("location", Location.objects.filter(begins_a_word(word, "name")))
        | _one_of("project", Project.objects.filter(begins_a_word(word, "code")))
        for word in words
        if (own := begins_a_word(word, *WORDS))
    ]
    return samples.filter(*conditions) if conditions else samples.none()


def _one_of(field: str, records: QuerySet[Any]) -> Q:
    """As `field__in`, but in the form for which PostgreSQL can use an index within an OR."""
    keys = ArraySubquery(records.values("pk"))
    return Q(Func(field, keys, template="%(expressions)s)", arg_joiner=" = ANY(", output_field=BooleanField()))
