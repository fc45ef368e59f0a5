"""What the reader needs to know of the laboratory."""

from collections.abc import Mapping
from functools import cache
from typing import Any

from apps.accounts.models import User
from apps.domain.calculation.declaration import Kind
from apps.equipment.models import Item, key_of

from ..sheets.field import Fields
from ..sheets.report import Options
from .models import ColumnMatch, Holds
from .reading.building import Registered
from .reading.detail_fields import TIN_FIELDS, sample_fields
from .reading.fields import kind_fields
from .reading.one_test import read_one_test
from .reading.table import Table


def fields_of(subject: str, units: str) -> Fields:
    if subject == Holds.TINS:
        return TIN_FIELDS
    return sample_fields(units) if subject == Holds.SAMPLES else kind_fields(subject, units)


def options_for(subject: str, corrections: Mapping[str, Any]) -> Options:
    matches = ColumnMatch.objects.filter(subject=subject)
    return Options(**corrections, remembered={each.heading: (each.field, each.unit) for each in matches})


def items_in_sets() -> Registered:
    """Return a check for codes such as "B/12", which is tin 12 of set B. It asks the database once, if at all."""
    keys = cache(lambda: set(Item.objects.filter(code__contains="/").values_list("key", flat=True)))
    return lambda item_type, code: key_of(item_type, code) in keys()


def read_for(
    user: User, content: bytes, kind: Kind, corrections: Mapping[str, Any], units: str
) -> tuple[Table, dict[str, Any]]:
    """Read one test's table. Only staff have the laboratory's remembered matches and its equipment."""
    if user.is_client:
        return read_one_test(content, kind, Options(**corrections), units)
    return read_one_test(content, kind, options_for(kind.name, corrections), units, items_in_sets())
