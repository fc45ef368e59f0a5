"""What other apps ask of quality control."""

from datetime import date

from apps.domain.quality.precision import Precision, precision_of
from apps.domain.quality.watched import is_relative, numeric_results

from .pairs import approved_pairs, ranges_of

MOST_PAIRS = 100  # the newest ones, so that a precision describes the laboratory as it is


def precision_from_duplicates(*, kind_key: str, standard: str, until: date | None = None) -> dict[str, Precision]:
    """Return the laboratory's precision for a method, by the name of each result that has enough approved pairs.

    `kind_key` is a test's `kind_key`, and `until` leaves out the duplicates tested after that day. It takes one query.
    `precision.at(value)` is the standard uncertainty to put in the budget of a result of that size.
    """
    pairs = approved_pairs(kind_key=kind_key, standard=standard, until=until, newest=MOST_PAIRS)
    found = {}
    for result in numeric_results(pairs[-1].kind) if pairs else ():
        if ranges := ranges_of(pairs, result):
            found[result] = precision_of(ranges, relative=is_relative(result))
    return {result: precision for result, precision in found.items() if precision.is_enough}
