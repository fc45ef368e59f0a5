"""A sheet that is only part of a test: a sieving of the coarse or the fine soil, or one of the two limits."""

from collections.abc import Collection, Sequence

from ..calculation.outcome import Calculation
from ..calculation.sheet import Source, finding_of
from ..mechanics.grading import SIEVED
from .joining import join_limits, join_sievings
from .repeats import standings

IN_PARTS = (*SIEVED, "atterberg")  # the kinds that may come on several sheets


def may_be_part(test: Source) -> bool:
    if test.kind not in IN_PARTS or not test.finished:
        return False
    return test.kind in SIEVED or test.results.get("plasticity_index") is None


def whole_of(own: Source, tests: Sequence[Source], governing: Collection[str]) -> Source | None:
    """Return the test joined with those that count and complete it. `tests` are the sample's alike, oldest first."""
    tests = [own if test.id == own.id else test for test in tests]
    if own not in tests:
        tests.append(own)
    if len(tests) < 2 or not may_be_part(own):
        return None
    (standing,) = standings(tests, governing)
    if any(rival.test.id == own.id for rival in (*standing.disputed, *standing.set_aside)):
        return None
    join, whole = join_sievings if own.kind in SIEVED else join_limits, own
    for other in tests:
        if other is not own and other.id in standing.counts.ids and other.finished:
            whole = join(whole, other) or whole
    return whole if whole.completed_by else None


def note_whole(calculation: Calculation, whole: Source) -> None:
    """Keep the joined results beside the sheet's own, and say so."""
    calculation.whole = {
        "results": calculation.results | dict(whole.results),
        "reported": calculation.reported | dict(whole.reported),
    }
    how = " ".join(dict.fromkeys(whole.joins))
    message = f"This sheet is one part of the test. {how} The sample and any specification go by the parts together."
    calculation.findings.append(finding_of("joined", "info", message, None))
