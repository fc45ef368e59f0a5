"""What comes of reading a file by a form."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, TypedDict

from apps.domain.calculation.outcome import Calculation
from apps.domain.calculation.sheet import Finding, Level

from ..sheets.report import Question, quoted, some

if TYPE_CHECKING:
    from .models import TaughtForm


@dataclass(frozen=True)
class Problem:
    level: Level
    code: str
    message: str
    key: str = ""  # the entry of `cells`, such as "sieves.retained_g" or "more.0.cells.liquid_limit"
    at: str = ""  # the cell, such as "B4" or "Sheet2!B4"

    def as_finding(self) -> Finding:
        return {"code": self.code, "level": self.level, "message": self.message, "field": None}


class MisfitError(Exception):
    """The file's layout is not the form's, in the way that the message says."""

    def __init__(self, message: str, key: str = "", at: str = "") -> None:
        super().__init__(message)
        self.problem = Problem("error", "misfit", message, key, at)


@dataclass(frozen=True)
class Answer:
    """One of the sheet's own results."""

    key: str
    path: str  # of GeoLab's result or derived cell, with its row numbers
    label: str
    at: str
    text: str  # as the sheet has it, without a unit
    number: float | None = None  # in the sheet's unit
    unit: str = ""
    unit_size: float = 1.0  # of the sheet's unit, in the stored one
    beside: dict[str, float] = field(default_factory=dict)  # the numbers on its line, which tell its row


class Comparison(TypedDict):
    key: str
    label: str
    at: str
    theirs: str
    ours: str  # to the sheet's precision, in its unit; empty if GeoLab has no such result
    unit: str
    agrees: bool


@dataclass
class ReadTest:
    kind: str
    entry: int  # 0 for the form's own kind, 1 for the first of `more`
    place: str = ""  # what tells it from the file's other tests: a sheet's name, a row
    part: str = ""  # its number among the file's tests of its kind
    readings: dict[str, Any] = field(default_factory=dict)  # as typed: numbers are text, with a unit if need be
    details: dict[str, Any] = field(default_factory=dict)  # "sample", "tested_on" and the like
    answers: list[Answer] = field(default_factory=list)
    cells: dict[str, str] = field(default_factory=dict)  # the cell that each reading came from, by its path
    keys: dict[str, str] = field(default_factory=dict)  # and its entry of `cells`
    # Set once it has been calculated.
    calculation: Calculation | None = None
    comparisons: list[Comparison] = field(default_factory=list)

    @property
    def sample(self) -> str:
        return str(self.details.get("sample", ""))

    @property
    def differences(self) -> list[Comparison]:
        return [each for each in self.comparisons if not each["agrees"]]


@dataclass
class FormReading:
    """A file as a form reads it. Its tests may be used only if it `is_sound`."""

    form: "TaughtForm | None" = None  # None in a trial, and while it is open which form is meant
    tests: list[ReadTest] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)  # answered ones too
    labels: dict[str, list[str]] = field(default_factory=dict)  # in a trial: the texts that label each entry of `cells`

    @property
    def errors(self) -> list[Problem]:
        return [each for each in self.problems if each.level == "error"]

    @property
    def open_questions(self) -> list[Question]:
        return [each for each in self.questions if not each["answer"]]

    @property
    def obstacles(self) -> list[str]:
        return [each.message for each in self.errors] + [each["message"] for each in self.open_questions]

    @property
    def is_sound(self) -> bool:
        return not self.obstacles

    @property
    def findings(self) -> list[Finding]:
        return [each.as_finding() for each in self.problems]


def as_fault(question: Question) -> tuple[str, str, str]:
    choices = some([quoted(value) for value, _ in question["choices"]]).replace('" and ', '" or ')
    hint = f"Set {quoted(question['name'])} in answers to {choices}."
    return f"answers.{question['name']}", "ambiguous", f"{question['message']} {hint}"
