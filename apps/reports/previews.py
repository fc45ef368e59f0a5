"""What a draft remembers of its pages, so that the report which is issued is the one that was looked at."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from hashlib import sha256
from typing import Any, TypedDict

from apps.core.errors import RefusalError
from apps.domain.measures.words import listed

from .changes import changes_of
from .contents import entries_of, omissions_of, subject_of
from .gathering import project_record, records_of
from .identity import fingerprint
from .models import Entry, Report
from .pdf.notes import Note, notes_on
from .pdf.records import LabTestRecord, ProjectRecord

MOST_NOTES_LISTED = 400  # of those that always print, and again of the others
MOST_TESTS_NAMED = 3
_PARTS = {
    "tests": "the tests that it holds, or their revisions",
    "omissions": "the tests that it leaves out",
    "particulars": "the particulars of the project or a sample",
    "notes": "the notes on its tests",
    "replaces": "the report that it replaces",
    "laboratory": "the laboratory's details",
}


class ListedNote(TypedDict):
    key: str
    lead: str
    words: str
    tests: str
    optional: bool
    printed: bool


def listed_notes(report: Report, tests: Sequence[LabTestRecord]) -> list[ListedNote]:
    """List each note that the report could print once, with the tests that it concerns."""
    concerned: dict[Note, list[str]] = {}
    for test in tests:
        in_tables_only = not report.certifies(in_place=test.kind.in_place)  # which print no mere "Note"
        for note in notes_on(test, report.project.units):
            if not (in_tables_only and note.lead == "Note"):
                concerned.setdefault(note, []).append(test.name)
    required = [note for note in concerned if note.prints == "always"]
    optional = [note for note in concerned if note.prints != "always"]
    return [
        ListedNote(
            key=note.key,
            lead=note.lead,
            words=note.words,
            tests=_some(concerned[note]),
            optional=note.prints != "always",
            printed=note.is_printed(report.chosen_notes),
        )
        for note in (*required[:MOST_NOTES_LISTED], *optional[:MOST_NOTES_LISTED])
    ]


def _some(names: list[str]) -> str:
    others = names[MOST_TESTS_NAMED:]
    return str(listed([*names[:MOST_TESTS_NAMED], f"{len(others)} more"] if others else names))


def digests_of(report: Report, project: ProjectRecord, tests: Sequence[LabTestRecord]) -> dict[str, str]:
    """Digest what a report prints that its revisions do not fix. `tests` are as `records_of` gave them."""
    every = [each for test in tests for each in (test, *test.beside)]
    bare: dict[str, Any] = dict.fromkeys(("typed", "calculation", "sample", "beside", "chosen_notes"))
    previewer = (report.preview or report).created_by
    return {
        "particulars": _digest([project, *(test.sample for test in tests)]),
        "notes": _digest(replace(test, **bare) for test in every),
        "replaces": _digest(changes_of(report)),
        "laboratory": fingerprint(report.project, previewer),
    }


def _digest(records: Iterable[object]) -> str:
    return sha256("\n".join(map(repr, records)).encode()).hexdigest()


def differences(draft: Report, digests: dict[str, str]) -> list[str]:
    return [part for part, digest in digests.items() if digest != draft.digests.get(part)]


def changed_since(draft: Report) -> list[str]:
    """Return the parts of a finished draft that would print otherwise now."""
    stored = list(draft.entries.all())
    try:
        subject = subject_of(draft)
        entries = entries_of(draft, subject.get("tests", ()), subject.get("project"))
    except RefusalError:  # nothing is left of it
        return ["tests"]
    if _held(entries) != _held(stored):
        return ["tests"]
    parts = ["omissions"] if omissions_of(draft, entries) != draft.omissions else []
    return parts + differences(draft, digests_of(draft, project_record(draft.project), records_of(draft)))


def _held(entries: Iterable[Entry]) -> set[tuple[object, ...]]:
    return {(entry.test_id, entry.revision_id, entry.supporting) for entry in entries}


def out_of_date(draft: Report, parts: Sequence[str]) -> str:
    changed = "; ".join(_PARTS[part] for part in parts)
    return f"Changed since {draft} was made: {changed}. Preview it again."
