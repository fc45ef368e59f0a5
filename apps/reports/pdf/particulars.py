"""What every page says besides its results: whose sample it is, and who tested and approved it."""

from collections.abc import Iterator, Sequence
from datetime import date

from apps.domain.calculation.paths import leaves
from apps.domain.measures.words import day_text, listed
from apps.domain.presentation.restating import restate_finding

from . import blocks
from .blocks import Block, Pair
from .notes import OUTSIDE_MARK, remarks_on
from .records import LabTestRecord, ProjectRecord, SampleRecord

SCOPE_MARK = "#"
OUTSIDE_SCOPE = (f"{SCOPE_MARK} Not accredited", "This method is outside the scope of the laboratory's accreditation.")


def project_facts(project: ProjectRecord) -> list[Pair]:
    return [
        ("Project", f"{project.code}  {project.name}"),
        ("Site", project.site),
        ("Client", project.client),
        ("Client contact", project.client_contact),
    ]


def sample_facts(project: ProjectRecord, sample: SampleRecord) -> list[Pair]:
    return [
        ("Lab number", sample.number),
        ("Reference", sample.reference),
        ("Location, depth", sample.place(project)),
        ("Sample type", sample.type),
        ("Description", sample.description),
        ("Sampled", day_text(sample.sampled_on)),
        ("Received", day_text(sample.received_on)),
    ]


def stale_alert(tests: Sequence[LabTestRecord]) -> list[Block]:
    count = sum(test.stale for test in tests)
    which = "This test is" if len(tests) == 1 else f"{count} of these tests {'is' if count == 1 else 'are'}"
    words = f'{which} stale, and may change when amended. See "Out of date" in the notes.'
    return [blocks.alert("Do not rely on this yet.", words)] if count else []


def place_of(test: LabTestRecord) -> str:
    if test.outside_lab:
        return f"{OUTSIDE_MARK} Outside laboratory: {test.outside_lab}"
    return "The site" if test.kind.in_place or test.kind.certificate.on_site else "The laboratory named above"


def _signed(name: str, when: str) -> str:
    return ", ".join(filter(None, (name, when)))


def approval_of(test: LabTestRecord) -> str:
    if test.outside_lab and not test.approved_by:
        return "Imported as reported; not checked here"
    return _signed(test.approved_by, day_text(test.approved_on)) if test.revision else "Not approved"


def scope_mark(test: LabTestRecord) -> str:
    """Return what follows the name or method of a test that the laboratory is not accredited for."""
    return f"\u00a0{SCOPE_MARK}" if test.outside_scope else ""


def named_method(test: LabTestRecord, between: str = ", ") -> str:
    """Return a test's kind and method. A grading's method may name its kind itself, as "BS 1377-2, pipette" does."""
    own_words = set(test.label.lower().split()) & set(test.method.lower().replace(",", "").split())
    said = test.kind.certificate.whole_curve and own_words
    return between.join(filter(None, ("" if said else test.label, test.method))) + scope_mark(test)


def scope_notes(tests: Sequence[LabTestRecord]) -> list[Pair]:
    return [OUTSIDE_SCOPE] if any(test.outside_scope for test in tests) else []


def spelt_remarks(project: ProjectRecord, test: LabTestRecord) -> Iterator[Pair]:
    """Yield the notes on a test. Its findings are GeoLab's own words, but for any reading that they quote."""
    typed = [value for _, value in leaves(test.typed) if isinstance(value, str)]
    findings = {restate_finding(test.kind, each, project.units)["message"] for each in test.calculation.findings}
    for lead, words in remarks_on(test, project.units):
        yield lead, project.spelt(words, typed) if words in findings else words


def signatures_of(tests: Sequence[LabTestRecord]) -> list[Pair]:
    """Say who tested and who approved the tests of one certificate."""
    days: dict[str, set[date]] = {}
    for test in tests:
        days.setdefault(test.tester, set()).update(filter(None, [test.tested_on]))
    testers = (_signed(name, listed([*map(day_text, sorted(own))])) or "Not recorded" for name, own in days.items())
    approvers = (approval_of(test) + (f" (revision {test.revision})" if test.revision > 1 else "") for test in tests)
    return [("Tested by", "; ".join(dict.fromkeys(testers))), ("Approved by", "; ".join(dict.fromkeys(approvers)))]
