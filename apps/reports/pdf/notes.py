"""The notes that a report prints on a test, and which of them the engineer may choose."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from hashlib import sha256
from typing import Literal

from apps.domain.calculation.engine import SOURCE_SET_ASIDE
from apps.domain.calculation.sheet import Finding
from apps.domain.presentation.restating import restate_finding, restate_message

from .blocks import Pair
from .records import LabTestRecord
from .verdicts import reasons

STALE = "A test, calibration or specification that it draws on has changed since it was approved."
SELF_APPROVED = "The person who submitted the results also approved them, as this laboratory allows."
OUTSIDE_MARK = "§"
FAILS = "Fails the specification"

# The codes of the findings that a client must be told.
_DEPARTURES = {
    *("departure", "other_method", "wrong_method", "nominal_depth", "oven_temperature", "out_of_range", "extrapolated"),
    *("few_points", "few_trials", "few_pours", "not_saturated", "negative_intercept", "small_specimen", "small_hole"),
    *("coarse_soil", "too_many_fines", "too_much_oversize", "oversize_uncorrected"),
}
_ASSUMPTIONS = {"assumed", "whole_sample", "worked_out", "no_temperature", "oversize_from_proctor"}
_CONFLICTS = {"ambiguous_source", "source_in_conflict", SOURCE_SET_ASIDE}
_PARTS = {"joined", "part_tested", "incomplete"}
_REQUIRED = _DEPARTURES | _ASSUMPTIONS | _CONFLICTS | _PARTS
# Notes that speak to the technician, as every other warning does.
_FOR_THE_BENCH = {"next_point", "dry_back", "too_wet", "no_tare", "no_points", "no_reference", "open_window", "unusual"}
_FOR_THE_BENCH |= {"row_skipped"}

Prints = Literal["always", "unless_unticked", "if_ticked"]


@dataclass(frozen=True)
class Note:
    lead: str
    words: str
    prints: Prints = "always"

    @property
    def key(self) -> str:
        """The same note on several tests is chosen once."""
        return sha256(f"{self.lead}: {self.words}".encode()).hexdigest()[:16]

    def is_printed(self, chosen: Mapping[str, bool] | None) -> bool:
        if self.prints == "always" or chosen is None:
            return True
        return chosen.get(self.key, self.prints == "unless_unticked")


def remarks_on(test: LabTestRecord, units: str = "mg_m3") -> Iterator[Pair]:
    """Yield all that a reader must know to rely on the test's results, and what else the engineer chose."""
    return ((note.lead, note.words) for note in notes_on(test, units) if note.is_printed(test.chosen_notes))


def notes_on(test: LabTestRecord, units: str) -> list[Note]:
    """Return every note that the test could print."""
    # The pages of a field test explain its correction for oversize themselves.
    findings = [each for each in test.calculation.findings if each["code"] != "with_oversize" or not test.kind.in_place]
    notes = [
        Note(f"{OUTSIDE_MARK} Outside laboratory", test.outside_lab and f"Results supplied by {test.outside_lab}."),
        Note("Departure from the method", test.departures),
        *(_of_finding(test, finding, units) for finding in findings),
        Note("Open conflict", restate_message(test.conflict, units)),
        Note("Set aside: does not count for its sample", restate_message(test.set_aside, units)),
        Note("Self-approved", SELF_APPROVED if test.self_approved else ""),
        Note("Amended", test.amendment, "if_ticked"),
        Note("Out of date", STALE if test.stale else ""),
        *(
            Note("Unapproved source", f"A value was taken from {source}, which is not approved yet.")
            for source in test.unapproved_sources
        ),
        *(note for other in test.beside for note in notes_on_supporting(other, units)),
        Note("Remarks", test.remarks, "if_ticked" if test.remarks == test.asked_for else "unless_unticked"),
    ]
    return [note for note in dict.fromkeys(notes) if note.words]


def _of_finding(test: LabTestRecord, finding: Finding, units: str) -> Note:
    level, code = finding["level"], finding["code"]
    lead = {"info": "Note", "warning": "Warning", "error": "Error"}[level]
    if level == "warning" and finding["message"] in test.warnings_seen:
        lead = "Warning, seen at approval"
    words = restate_finding(test.kind, finding, units)["message"]
    if level == "error" or code in _REQUIRED or test.kind.certificate.must_tell(finding):
        return Note(lead, words)
    return Note(lead, words, "if_ticked" if level == "warning" or code in _FOR_THE_BENCH else "unless_unticked")


def notes_on_supporting(other: LabTestRecord, units: str) -> Iterator[Note]:
    """A certificate that shows another test's results also says what puts them in doubt."""
    name = other.label
    yield Note(f"{OUTSIDE_MARK} Outside laboratory", other.outside_lab and f"{name} by {other.outside_lab}.")
    yield Note("Departure from the method", other.departures and f"{name}: {other.departures}")
    yield Note(FAILS, f"{name}: {reasons(other)}." if other.outcome == "fail" else "")
    yield Note("Open conflict", restate_message(other.conflict, units))
    yield Note("Out of date", f"{name}: {STALE}" if other.stale else "")
