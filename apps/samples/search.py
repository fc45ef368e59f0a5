"""Finding samples by a label or by words."""

import re
from typing import Any
from uuid import UUID

from django.contrib.postgres.expressions import ArraySubquery
from django.db.models import BooleanField, Func, Q, QuerySet

from apps.accounts.models import User
from apps.core.words import begins_a_word
from apps.projects.models import Location, Project

from .models import WORDS, Sample
from .selectors import visible_samples

SEARCHED = (*WORDS, "location__name", "project__code")
# A scanner set to another keyboard layout types some other sign for the hyphen.
_LABEL = re.compile(r"S([0-9]{2})[^0-9A-Z]([0-9]{5,12})", re.IGNORECASE)


def lab_number_in(typed: str) -> str:
    """Return the lab number that was scanned or typed, such as "S26-00012", or else ""."""
    found = _LABEL.fullmatch(typed.strip())
    return f"S{found[1]}-{found[2]}" if found else ""


def labelled_sample(user: User, typed: str) -> UUID | None:
    """Return the id of the sample with this label. Staff also reach a void one, whose bag may be on the shelf."""
    if not (number := lab_number_in(typed)):
        return None
    return visible_samples(user, void_too=True).filter(lab_number=number).values_list("pk", flat=True).first()


def with_words(samples: QuerySet[Sample], words: list[str]) -> QuerySet[Sample]:
    """Keep the samples in which each of `words` begins a word, without reading the others."""
    conditions = [
        own
        | one_of("location", Location.objects.filter(begins_a_word(word, "name")))
        | one_of("project", Project.objects.filter(code__icontains=word))
        for word in words
        if (own := begins_a_word(word, *WORDS))
    ]
    return samples.filter(*conditions) if conditions else samples.none()


def one_of(field: str, records: QuerySet[Any]) -> Q:
    """As `field__in`, but in the form for which PostgreSQL can use an index within an OR."""
    keys = ArraySubquery(records.values("pk"))
    return Q(Func(field, keys, template="%(expressions)s)", arg_joiner=" = ANY(", output_field=BooleanField()))
