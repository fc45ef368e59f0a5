"""Where on its curve a specimen failed: as computed, and as an engineer may have set it."""

from collections.abc import Callable
from dataclasses import dataclass

from ..calculation.series import Columns
from ..calculation.sheet import Finding, Sheet
from ..measures.messages import say, with_unit
from ..mechanics.curves import Column, Place, Values, reaching
from .loading import TRAVEL
from .specimen import Which

STRAIN_LIMIT_PCT = {"astm": 15, "aashto": 15, "is": 20, "bs": 20, "iso": 15}
TRAVEL_LIMIT_PCT = {"astm": 10, "aashto": 10, "is": 20, "bs": 20, "iso": 20}  # of a shear box's length
_STILL_RISING = 0.99  # of the highest value
_MAY_BE_HIGHER = "The strength may be higher."

REASON = "set_failure_because"


@dataclass(frozen=True)
class Failure:
    place: Place
    end: Place  # the limit, or the last row if that comes first
    reached_limit: bool
    has_peak: bool


def find_failure(rows: Columns, measure: Callable[[Values], Column], limit_mm: float) -> Failure | None:
    """Return where `measure` is highest, among the rows up to the limit and a point interpolated at it.

    None if the rows start beyond the limit.
    """
    limit = reaching(rows[TRAVEL], limit_mm)
    if limit is None and rows[TRAVEL][0] > limit_mm:
        return None
    end = limit or Place(len(rows) - 1)
    measured = measure({name: column[: end.row + 1] for name, column in rows.values.items()})
    peak = Place(int(measured.argmax()))
    highest, at_end = peak.of(measured), float(measure(end.row_of(rows.values))[0])
    return Failure(end if at_end > highest else peak, end, limit is not None, at_end < _STILL_RISING * highest)


def warn_of_no_peak(failure: Failure, what: str, limit: str, sheet: Sheet, rows: Columns) -> None:
    """`what` did not fall, and `limit` is in words, such as "15 % strain"."""
    if failure.has_peak:
        return
    if failure.reached_limit:
        message = say(f"The {what} has no peak before the limit of ", limit, ", so its highest value so far is taken.")
    else:
        facts = say(f"The readings end before the {what} has a peak, and short of the limit of ", limit)
        message = say(facts, f". {_MAY_BE_HIGHER}")
    sheet.warn("no_peak", message, rows.path)


def stops_early(finding: Finding) -> bool:
    """Whether it says that the readings end short of both a peak and the limit, which the method does not allow."""
    return finding["code"] == "no_peak" and _MAY_BE_HIGHER in finding["message"]


@dataclass(frozen=True)
class Override:
    """The failure point as an engineer typed it, in the reading called `name`: a strain or a travel."""

    name: str
    value: float | None
    reason: str | None
    mm_per_unit: float = 1

    def place_in(self, rows: Columns, sheet: Sheet, which: Which) -> Place | None:
        """Return the point on the curve, once it has been given with a reason."""
        if self.value is None:
            return None
        place = reaching(rows[TRAVEL], self.value * self.mm_per_unit)
        if place is None:
            ends = (float(end) / self.mm_per_unit for end in (rows[TRAVEL][0], rows[TRAVEL].max()))
            first, last = (with_unit(end, self.name, 4) for end in ends)
            facts = say(with_unit(self.value, self.name), " is outside the readings, which run from ", first)
            sheet.refuse(which.at(self.name), say(facts, " to ", last, "."))
            return None
        if not self.reason:
            sheet.incomplete("Give the reason for setting the failure point.", which.at(REASON))
            return None
        return place

    def tell(self, found_kpa: float, computed_kpa: float, sheet: Sheet, which: Which) -> None:
        """Raise the departure that every certificate prints."""
        at = with_unit(self.value or 0, self.name, 4)
        found, computed = (with_unit(each, "_kpa", 4) for each in (found_kpa, computed_kpa))
        facts = say("The failure point was set by hand at ", at, ", which gives ", found, " in place of ", computed)
        sheet.warn("departure", say(facts, f". The engineer's reason: {self.reason}"), which.at(REASON))
