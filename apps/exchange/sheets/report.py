"""What the user may say about a file, and what the reader has to say back."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TypedDict

from apps.domain.calculation.sheet import Finding, Level
from apps.domain.measures.words import listed
from apps.exchange.findings import quoted as quoted_text

MOST_FINDINGS = 200
MOST_CHOICES = 200
ALL = "*"
TEACH = "GeoLab can be taught this form, and then reads every file like it."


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
    _said: dict[str, set[str]] = field(default_factory=dict)  # the messages, by level

    def say(self, level: Level, code: str, message: str, field: str | None = None) -> None:
        if len(said := self._said.setdefault(level, set())) > MOST_FINDINGS or message in said:
            return
        if code == "unsure" and any(each["code"] == code for each in self.findings):
            return
        said.add(message)
        if len(said) > MOST_FINDINGS:
            code, message = "more", f"Only the first {MOST_FINDINGS} of these are listed."
        self.findings.append({"code": code, "level": level, "message": message, "field": field})

    def doubt(self, cause: str) -> None:
        """Refuse a file that might be misread. Only the first cause is told."""
        self.say("error", "unsure", f"{cause} {TEACH}")

    def keep_first(self, count: int) -> None:
        """Take back what was said after the first `count` findings."""
        kept, self.findings, self._said = self.findings[:count], [], {}
        self.repeat(kept)

    def repeat(self, findings: list[Finding]) -> None:
        for each in findings:
            self.say(each["level"], each["code"], each["message"], each["field"])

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
    return quoted_text(str(cell))


def some(items: list[str], most: int = 12) -> str:
    return listed(items if len(items) <= most else [*items[:most], f"{len(items) - most} more"])
