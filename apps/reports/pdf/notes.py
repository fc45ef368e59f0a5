"""The notes that a report prints on a test."""

from collections.abc import Iterator

from apps.domain.presentation.restating import restate_finding, restate_message

from .blocks import Pair
from .records import LabTestRecord

STALE = "A test, calibration or specification that it draws on has changed since it was approved."
SELF_APPROVED = "The person who submitted the results also approved them, as this laboratory allows."
OUTSIDE_MARK = "§"


def remarks_on(test: LabTestRecord, units: str = "mg_m3") -> Iterator[Pair]:
    """Yield all that a reader must know to rely on the test's results."""
    if test.outside_lab:
        yield f"{OUTSIDE_MARK} Outside laboratory", f"Results supplied by {test.outside_lab}."
    yield "Departure from the method", test.departures
    for finding in test.calculation.findings:
        lead = {"info": "Note", "warning": "Warning", "error": "Error"}[finding["level"]]
        seen = lead == "Warning" and finding["message"] in test.warnings_seen
        yield "Warning, seen at approval" if seen else lead, restate_finding(test.kind, finding, units)["message"]
    yield "Open conflict", restate_message(test.conflict, units)
    yield "Set aside: does not count for its sample", restate_message(test.set_aside, units)
    yield "Self-approved", SELF_APPROVED if test.self_approved else ""
    yield "Amended", test.amendment
    yield "Out of date", STALE if test.stale else ""
    for source in test.unapproved_sources:
        yield "Unapproved source", f"A value was taken from {source}, which is not approved yet."
    yield "Remarks", test.remarks
