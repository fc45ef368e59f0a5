"""What is learnt from an example. It is stored with the form as JSON, so a new field needs a default."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal

from pydantic import TypeAdapter

from ..outcomes import Problem
from .page import Page, Place
from .texts import is_wordy, key_of


@dataclass
class Signpost:
    """A text that stands only once, near one of a label's several occurrences."""

    text: str
    at: Place
    firm: bool  # it is a title, which every file of the form must have


@dataclass
class Label:
    texts: list[str]  # the nearest to the value first, such as "g", "W1", "Mass of tin"
    at: Place  # of the nearest
    down: bool  # they stand above the value, not to its left
    own: bool = False  # it shares its cell with the value
    twins: list[Place] = field(default_factory=list)  # wherever the example has these texts
    signposts: list[Signpost] = field(default_factory=list)

    @property
    def words(self) -> str:
        return " ".join(" ".join(reversed(self.texts)).split())


@dataclass
class Single:
    """One taught cell."""

    key: str
    at: Place
    label: Label
    # It follows its label in a line; shares its cell; is in the pan's line; or has no label, and must stay put.
    way: Literal["after", "inside", "pan", "unlabelled"]
    filled: bool = True
    under: str = ""  # in the pan's line: the key of the range that it follows
    measured: bool = False  # it is a reading, not a detail or an answer
    is_answer: bool = False  # it is the sheet's own result, which is only compared
    heading: Label | None = None  # tells it from the other values after the same label
    run: list[int] = field(default_factory=list)  # how far from the label each of those values stands
    first: bool = True  # nothing stands between it and its label
    beyond: int = 0  # how far from the label the next thing after it stands, if anything does
    value_beyond: bool = False  # that thing is a value too
    holds_text: bool = False
    around: int = 0  # how many values touch its label on the other three sides
    mates: list[str] = field(default_factory=list)  # texts in its column, which move with it when one is inserted
    unit: str = ""  # as written after it
    beside: str = ""  # a figure that names its row, such as a sieve's size


@dataclass
class Strip:
    """One taught range: a column of a table whose trials run down."""

    key: str
    label: Label
    counts: bool  # a figure in it makes a trial; names and the sheet's answers make none
    always: bool  # every trial of the example has it
    near: bool  # no figure stands between its label and its range
    clear: bool = False  # nothing stands straight before its label
    over: str = ""  # or else the upper heading that does, such as "Retained" over "Mass" and "Share"


@dataclass
class Block:
    """Ranges that run side by side, and what the example has before and after them."""

    down: bool
    strips: list[Strip]  # in the worksheet's order
    lines: list[int]  # of the example's trials
    widest_gap: int = 0  # of blank lines, among the trials or at the end of the taught range
    names_count: bool = False  # it holds no figures, only names
    lead: list[list[str]] = field(default_factory=list)  # the filled strips of each line between labels and trials
    opening: str = ""  # the text at which the trials start, where other figures come first
    closings: dict[str, bool] = field(default_factory=dict)  # texts after it, and whether their line is like a trial
    needed_closing: str = ""  # the one text that tells the next line from a trial
    divider: str = ""  # the text beside the first line of figures after it, such as the next table's title
    tail: list[list[str]] = field(default_factory=list)  # the filled strips of each unlabelled line after the trials
    rigid: list[int] = field(default_factory=list)  # if nothing tells the trials from their neighbours: all those lines
    posts: dict[str, int] = field(default_factory=dict)  # words beside those lines, and how far each is from the first
    strays: int | None = 0  # unread lines like trials after the closing one; None if that heads a table of any length
    worded: bool = False  # its trials have words of their own beside them
    constants: list[tuple[str, int]] = field(default_factory=list)  # heading and offset of what all trials share
    names: list[str] = field(default_factory=list)  # of its lines, where fixed values stand for them


@dataclass
class SheetPattern:
    name: str
    singles: list[Single] = field(default_factory=list)
    blocks: list[Block] = field(default_factory=list)
    texts: list[str] = field(default_factory=list)  # all that was not taught as a value: labels and data alike
    titles: list[str] = field(default_factory=list)
    captions: int = 0  # how many of its texts stand before a figure
    alike: int = 1  # how many sheets of the example have its labels

    @property
    def labels(self) -> list[Label]:
        headings = [each.heading for each in self.singles if each.heading]
        return [each.label for each in self.singles] + headings + [s.label for b in self.blocks for s in b.strips]

    @cached_property
    def label_texts(self) -> set[str]:
        return {text for label in self.labels for text in label.texts}

    @cached_property
    def words(self) -> set[str]:
        return self.label_texts | set(filter(is_wordy, self.texts))

    @cached_property
    def keys(self) -> set[str]:
        return set(map(key_of, self.texts))


@dataclass
class Pattern:
    sheets: list[SheetPattern] = field(default_factory=list)
    cells: dict[str, Any] = field(default_factory=dict)  # as taught, with what the example implies: a unit, the pan
    shared: list[list[str]] = field(default_factory=list)  # pairs of keys that were taught the same cell
    other_sheets: list[str] = field(default_factory=list)
    decimal_mark: str = ""
    date_order: str = ""
    answers: dict[str, str] = field(default_factory=dict)  # to the questions about the example


PATTERN = TypeAdapter(Pattern)


@dataclass
class Found:
    """Where a file has one table's cells."""

    page: Page
    down: bool
    lines: dict[int, dict[str, Place]]  # each trial's cells, by key


@dataclass
class Placement:
    """Where a file has a form's cells."""

    singles: dict[str, tuple[Page, Place]] = field(default_factory=dict)
    inside: set[str] = field(default_factory=set)  # the keys whose cell starts with its label
    tables: list[Found] = field(default_factory=list)
    warnings: list[Problem] = field(default_factory=list)

    def add(self, other: "Placement") -> None:
        self.singles |= other.singles
        self.inside |= other.inside
        self.tables += other.tables
        self.warnings += other.warnings

    def cells(self) -> list[tuple[str, Page, Place]]:
        found = [(key, page, place) for key, (page, place) in self.singles.items()]
        return found + [(key, t.page, at) for t in self.tables for line in t.lines.values() for key, at in line.items()]
