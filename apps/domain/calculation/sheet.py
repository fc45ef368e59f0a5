"""What a calculation writes on as it goes: findings, derived cells, the working, and where its inputs came from."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from string import Formatter
from typing import TYPE_CHECKING, Any, ClassVar, Literal, NotRequired, TypedDict, TypeVar

from ..measures.messages import Message, Quantity, quantities_of, say, without_unit
from ..measures.rounding import Rounding, plain
from ..measures.standards import Standard
from ..measures.units import unit_of
from .definition import DefinedTest
from .fields import Readings
from .paths import value_at
from .recording import Recording, Recordings

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

Row = TypeVar("Row", bound=Readings)
Level = Literal["info", "warning", "error"]
_FORMATTER = Formatter()


class Finding(TypedDict):
    """An "error" is an impossible or unreadable reading. `field` is a path such as "readings.trials.0.dry_g"."""

    code: str
    level: Level
    message: str
    field: str | None
    choices: NotRequired[list[str]]  # the two readings of an ambiguous number
    tests: NotRequired[list[str]]  # the ids of the tests that it is about
    quantities: NotRequired[list[Quantity]]  # those in the message that a project may read in other units


def finding_of(code: str, level: Level, message: str, field: str | None) -> Finding:
    finding: Finding = {"code": code, "level": level, "message": str(message), "field": field}
    if quantities := quantities_of(message):
        finding["quantities"] = list(quantities)
    return finding


class Step(TypedDict):
    key: str  # the path of the result or derived cell that it gives
    label: str
    formula: str
    numbers: str
    value: float | str
    unit: str
    quantities: NotRequired[list[Quantity]]  # those in `numbers`
    outcome: NotRequired[list[Quantity]]  # those in a `value` that is text


class Input(TypedDict):
    value: Any
    origin: Literal["typed", "test", "equipment", "assumed", "recording"]
    label: str  # the origin in words
    source: str | None  # the id of the test, calibration or recording


@dataclass(frozen=True)
class Source:
    """Another test that this one may draw on."""

    id: str
    label: str
    standard: str
    results: Mapping[str, Any]
    readings: Mapping[str, Any] = field(default_factory=dict)  # as numbers
    reported: Mapping[str, Any] = field(default_factory=dict)
    kind: str = ""
    approved: bool = False
    finished: bool = True
    assumed: frozenset[str] = frozenset()  # the readings that were left blank and given a usual value
    completed_by: tuple[str, ...] = ()  # the ids of the tests whose results are joined to its own
    joins: tuple[str, ...] = ()  # how they were joined, in words
    disputed: bool = False  # another test of its sample disagrees, and nobody has chosen between them
    set_aside: bool = False  # an engineer chose another test of its sample
    definition: DefinedTest | None = None  # of a test that a laboratory defined

    @property
    def ids(self) -> tuple[str, ...]:
        return self.id, *self.completed_by


@dataclass(frozen=True)
class Calibrated:
    """An item's calibration as it stood on the day of the test."""

    id: str | None  # None when it had none
    label: str
    values: Mapping[str, Any]  # numbers, and the points of its table if it has one
    warning: str = ""  # such as being overdue


Numbers = Mapping[str, float | Message]  # of one formula, by their symbols


@lru_cache(maxsize=2048)
def _pieces(formula: str) -> tuple[tuple[str, str], ...]:
    """Return each stretch of a formula's text, with the name of the number that follows it."""
    return tuple((text, name or "") for text, name, _, _ in _FORMATTER.parse(formula))


def _in_formula(number: float | Message) -> str:
    text = without_unit(number) if isinstance(number, Message) else plain(number)
    return say("(", text, ")") if text.startswith("-") else text


@dataclass
class Sheet:
    """Paths given to a sheet start inside the readings: "trials.0.dry_g"."""

    is_shown: ClassVar[bool] = True  # a budget's sheets are not, so they need no search for a slip

    standard: Standard
    sources: Mapping[str, Source] = field(default_factory=dict)
    family: Sequence[Source] = ()  # the project's approved tests of this kind, when the kind asks for them
    prefix: str = "readings."
    recordings: Recordings | None = field(default=None, kw_only=True)
    typed: Any = field(default=None, kw_only=True)  # the readings as they were written, with their units
    recorded: set[str] = field(default_factory=set, kw_only=True)  # the rows taken from recordings so far
    equipment: dict[str, Calibrated] = field(default_factory=dict, kw_only=True)  # by the cell that names each item
    findings: list[Finding] = field(default_factory=list)
    working: list[Step] = field(default_factory=list)
    cells: dict[str, float] = field(default_factory=dict)
    inputs: dict[str, Input] = field(default_factory=dict)
    wording: dict[str, str] = field(default_factory=dict)
    used: dict[str, str] = field(default_factory=dict)  # kind to id, of the sources drawn on
    asked: set[str] = field(default_factory=set)  # the kinds that it looked to for an input, found or not
    also_by: list[str] = field(
        default_factory=list
    )  # further methods that were applied, such as a correction, and departures

    def as_typed(self, path: str) -> str:
        """Return a cell's text, such as "4 in". It is "" for a cell that was sent as a number."""
        text = value_at(self.typed, path)
        return text.strip() if isinstance(text, str) else ""

    def refuse(self, path: str, message: str, code: str = "impossible") -> None:
        """Mark a physically impossible reading. Go on as if it were missing: the rest of the sheet still counts."""
        self._find(code, "error", message, path)

    def warn(self, code: str, message: str, path: str = "") -> None:
        """Something is doubtful, or outside the method's limits."""
        self._find(code, "warning", message, path)

    def inform(self, code: str, message: str, path: str = "") -> None:
        self._find(code, "info", message, path)

    def incomplete(self, message: str, path: str = "") -> None:
        """A needed reading is missing, so the test cannot be submitted yet."""
        self._find("incomplete", "warning", message, path)

    def has_queried(self, path: str) -> bool:
        """Whether the cell has a finding already, so that one slip is not told twice."""
        return any(finding["field"] == self.prefix + path for finding in self.findings)

    def has_doubted(self, path: str) -> bool:
        """Whether the cell has a warning or an error already."""
        return path in self.doubted()

    def doubted(self) -> set[str]:
        """Return the paths that have a warning or an error. A note, or a call for more readings, doubts nothing."""
        return {
            each["field"].removeprefix(self.prefix)
            for each in self.findings
            if each["field"] and each["level"] != "info" and each["code"] != "incomplete"
        }

    def _find(self, code: str, level: Level, message: str, path: str) -> None:
        where = (self.prefix + path).rstrip(".") if path or level == "error" else ""
        self.findings.append(finding_of(code, level, message, where or None))

    def rows(self, path: str, rows: Iterable[Row]) -> Iterator[tuple[str, Row]]:
        """Yield each row that is not blank, with its path."""
        return ((f"{path}.{index}", row) for index, row in enumerate(rows) if not row.is_empty)

    def cell(self, path: str, value: float) -> float:
        """Fill a derived cell."""
        self.cells[path] = value
        return value

    def step(self, key: str, label: str, formula: str, value: float, **numbers: float | Message) -> float:
        """Record a step of the working and return its value. `formula` names its numbers in braces.

        sheet.step("dry_density_mg_m3", "Dry density", "{ρ} / (1 + {w}/100)", dry, ρ=mg_m3(bulk), w=w)

        Give numbers with their units where the formula holds in any units. It is then shown in the project's.
        """
        parts: list[str] = []
        for text, name in _pieces(formula):
            parts += [text, _in_formula(numbers[name])] if name else [text]
        filled = say(*parts)
        step: Step = {
            "key": key,
            "label": label,
            "formula": "".join(text + name for text, name in _pieces(formula)),
            "numbers": str(filled),
            "value": value,
            "unit": unit_of(key),
        }
        self._record(step, filled)
        return value

    def reason(self, key: str, label: str, rule: str, facts: str, outcome: str) -> None:
        """Record a step that is a decision, not a sum."""
        step: Step = {
            "key": key,
            "label": label,
            "formula": rule,
            "numbers": str(facts),
            "value": str(outcome),
            "unit": "",
        }
        if quantities := quantities_of(outcome):
            step["outcome"] = list(quantities)
        self._record(step, facts)

    def _record(self, step: Step, numbers: str) -> None:
        if quantities := quantities_of(numbers):
            step["quantities"] = list(quantities)
        self.working.append(step)

    def report_as(self, path: str, text: str) -> None:
        """Report the result at `path` as `text`, such as "NP", in place of its usual rounding."""
        self.wording[path] = text

    # A budget calculates on a sheet that overrides the next three.

    def as_reported(self, value: float, rounding: Rounding) -> float:
        """Return a value rounded, where a standard calculates on from the figure as it is reported."""
        return float(rounding(value))

    def estimate(self, key: str, value: float) -> float:
        """Return a value that a budget may move by itself. See `Kind.open_choices` and `Kind.precision_from`."""
        return value

    def logged(
        self, path: str, recording: Recording, values: Mapping[str, "NDArray[np.float64]"]
    ) -> Mapping[str, "NDArray[np.float64]"]:
        """Return the columns of the recording that stands in for the table at `path`."""
        return values

    def source(self, kind: str) -> Source | None:
        """Return the linked test of that kind, and note that the results now rest on it."""
        self.asked.add(kind)
        if found := self.sources.get(kind):
            self.used[kind] = found.id
        return found

    def draw(self, path: str, typed: float | None, kind: str, key: str, *, assume: float | None = None) -> float | None:
        """Return the typed value, else result `key` of the linked test of `kind`, else the assumed value."""
        if typed is not None:
            self.inputs.setdefault(path, {"value": typed, "origin": "typed", "label": "typed", "source": None})
            return typed
        self.asked.add(kind)
        if kind in self.sources and (value := self.sources[kind].results.get(key)) is not None:
            return self.drawn(path, value, kind)
        if assume is not None:
            self.inputs[path] = {"value": assume, "origin": "assumed", "label": "assumed", "source": None}
        return assume

    def drawn(self, path: str, value: float, kind: str) -> float:
        """Record that the blank reading at `path` took `value` from the linked test of `kind`."""
        source = self.sources[kind]
        self.asked.add(kind)
        self.used[kind] = source.id
        self.inputs[path] = {"value": value, "origin": "test", "label": source.label, "source": source.id}
        return value
