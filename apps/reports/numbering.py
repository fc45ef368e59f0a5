"""The number of a new report."""

from django.utils import timezone

from apps.accounts.models import Laboratory
from apps.core.number_patterns import Series
from apps.core.numbering import advance, take_numbers

from .models import Report

_ISSUING = "issuing"  # a counter that every issue advances, for its lock


def next_number(*, draft: bool) -> str:
    """Other issues wait until the caller commits, even if the pattern changes meanwhile."""
    if draft:
        return take_numbers("D")[0]
    advance(_ISSUING)
    series = Series.of(Laboratory.current().number_pattern, timezone.localdate())
    count = advance(series.name)
    if not Report.objects.filter(number=series.number(count)).exists():
        return series.number(count)
    # Another pattern has given this number: R{yy}-0{nnnn} and R{yy}-{nnnnn} both start at R26-00001.
    taken = set(Report.objects.filter(number__startswith=series.before).values_list("number", flat=True))
    free = count
    while series.number(free) in taken:
        free += 1
    return series.number(advance(series.name, free - count))
