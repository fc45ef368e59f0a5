"""What a page says once for several tests: their notes, dates, people and methods."""

from collections.abc import Iterable, Sequence
from datetime import date

from apps.domain.measures.words import day_text

from . import blocks
from .blocks import Block, Pair
from .notes import FAILS
from .particulars import (
    approval_of,
    named_method,
    place_of,
    scope_notes,
    spelt_remarks,
)
from .readings import ReadingSheet
from .records import LabTestRecord, ProjectRecord


def joint_notes(
    project: ProjectRecord, tests: Sequence[LabTestRecord], first: Sequence[Pair] = (), *, in_full: bool = False
) -> Block:
    """Say each remark once, with the tests that it concerns. Mere notes are said only `in_full`."""
    concerned: dict[Pair, list[LabTestRecord]] = {}
    for test in tests:
        assumed = ReadingSheet(test.kind, test.typed, test.calculation, project.units).assumed()
        unapproved = "" if test.revision else "These results may still change."
        for remark in (
            ("Not approved", unapproved),
            ("Assumed, not measured", project.spelt(assumed)),
            *spelt_remarks(project, test),
            ("Sample remarks", test.sample.remarks),
        ):
            if remark[1] and remark[0] != FAILS and (in_full or remark[0] != "Note"):  # failures have their own lines
                concerned.setdefault(remark, []).append(test)
    remarks = [(lead, f"{words} ({_naming(named, len(tests))})") for (lead, words), named in concerned.items()]
    return blocks.notes("Notes", [*scope_notes(tests), *first, *sorted(remarks, key=lambda remark: remark[0])])


def _naming(tests: list[LabTestRecord], total: int) -> str:
    if len(tests) == total > 1:
        return "all tests"
    if all(test.kind.in_place and test.number for test in tests):
        return ", ".join(test.number for test in tests)
    numbers: dict[str, dict[str, None]] = {}
    for test in tests:
        numbers.setdefault(test.label, {})[test.sample.number] = None
    return "; ".join(f"{label} on {', '.join(samples)}" for label, samples in numbers.items())


def _span(given: Iterable[date | None]) -> str:
    days = sorted(filter(None, given))
    return " to ".join(dict.fromkeys(map(day_text, days[:1] + days[-1:])))


def places_of(tests: Sequence[LabTestRecord]) -> Pair:
    return "Tested at", "; ".join(sorted({place_of(test) for test in tests}))


def provenance(tests: Sequence[LabTestRecord]) -> list[Pair]:
    return [
        ("Sampled", _span(test.sample.sampled_on for test in tests)),
        ("Received", _span(test.sample.received_on for test in tests)),
        ("Tested", _span(test.tested_on for test in tests)),
        places_of(tests),
        ("Tested by", ", ".join(sorted({test.tester for test in tests} - {""}))),
        ("Approved by", ", ".join(sorted({test.approved_by for test in tests} - {""}))),
    ]


def joint_signatures(tests: Sequence[LabTestRecord]) -> list[Pair]:
    """Say who tested and approved tests that are too many for a date each."""
    testers = ", ".join(sorted({test.tester or "Not recorded" for test in tests}))
    approvers = "; ".join(sorted({test.approved_by or approval_of(test) for test in tests}))
    days = _span(test.approved_on for test in tests)
    return [("Tested by", testers), ("Approved by", ", ".join(filter(None, (approvers, days))))]


def methods_of(tests: Sequence[LabTestRecord]) -> Pair:
    used = {named_method(test) for test in tests if test.calculation.method}
    return "Methods", " ".join(f"{each}." for each in sorted(used))
