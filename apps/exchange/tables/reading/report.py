"""What the user may say about a file, and what the reader has to say back."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TypedDict

from apps.domain.sheet import Finding, Level
from apps.domain.words import listed

MOST_FINDINGS = 200
MOST_CHOICES = 200
ALL = "*"


@dataclass(frozen=True)
class Options:
    """Corrections to the column match, by heading, and answers to questions, by name."""

    columns: Mapping[str, str] = field(default_factory=dict)  # a field's path, or "" to leave the column out
    units: Mapping[str, str] = field(default_factory=dict)
    answers: Mapping[str, str] = field(default_factory=dict)
    remembered: Mapping[str, tuple[str, str]] = field(default_factory=dict)  # field and unit, by `heading_key`


class OpenQuestionError(ValueError):
    """The cell cannot be read until the user answers."""


class Question(TypedDict):
    name: str
    message: str
    choices: list[tuple[str, str]]
    answer: str


@dataclass
class Report:
    options: Options = field(default_factory=Options)
    findings: list[Finding] = field(default_factory=list)
    questions: dict[str, Question] = field(default_factory=dict)

    def say(self, level: Level, code: str, message: str, field: str | None = None) -> None:
        finding: Finding = {"code": code, "level": level, "message": message, "field": field}
        alike = sum(each["level"] == level for each in self.findings)
        if alike == MOST_FINDINGS:
            finding |= {"code": "more", "message": f"Only the first {MOST_FINDINGS} of these are listed."}
        if alike <= MOST_FINDINGS and finding not in self.findings:
            self.findings.append(finding)

    def ask(self, name: str, message: str, choices: Mapping[str, str], default: str = "") -> str:
        """Return the user's answer, or "" while there is none. A question with a default needs none."""
        if name not in self.questions:
            answer = self.options.answers.get(name, "")
            answer = answer if answer in choices else default
            offered = [each for index, each in enumerate(choices.items()) if index < MOST_CHOICES or each[0] == answer]
            self.questions[name] = {"name": name, "message": message, "choices": offered, "answer": answer}
        return self.questions[name]["answer"]

    @property
    def open_questions(self) -> list[Question]:
        return [question for question in self.questions.values() if not question["answer"]]

    @property
    def errors(self) -> list[Finding]:
        return [finding for finding in self.findings if finding["level"] == "error"]


def quoted(cell: object) -> str:
    text = str(cell)
    return f'"{text[:60]}…"' if len(text) > 60 else f'"{text}"'


def some(items: list[str], most: int = 12) -> str:
    return listed(items if len(items) <= most else [*items[:most], f"{len(items) - most} more"])
