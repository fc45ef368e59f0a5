"""What an import says of each file. These are stored with the job as JSON."""

from typing import Literal, TypedDict

from ..sheets.report import Question
from .outcomes import Comparison

Outcome = Literal["added", "unchanged", "refused"]


class TestLine(TypedDict):
    kind: str
    label: str  # of the kind, in the project's words
    place: str  # its sheet or row, where the file has several
    sample: str
    new_sample: bool  # the import adds it to the project
    tested_on: str  # as 2025-03-30, or empty
    outcome: Outcome
    id: str  # of the test that was made, or that was there already; empty for a new one in a dry run
    results: list[str]  # the headlines, such as "Fines 12.4 %"
    warnings: list[str]
    compared: int  # how many of the sheet's own answers there were
    differences: list[Comparison]


class Line(TypedDict):
    file: str
    outcome: Outcome
    form: str  # its id, or empty if the file is like none
    form_name: str
    tests: list[TestLine]  # none if it was refused
    reason: str  # why it was refused
    code: str  # of that reason: no_form, misfit, unreadable, no_sample, question and others
    questions: list[Question]  # those that are open; `answers` takes them by name
    warnings: list[str]
