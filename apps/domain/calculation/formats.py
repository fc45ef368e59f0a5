"""How a kind is written in AGS and DIGGS. The readers and writers in `apps/exchange` go by this alone."""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple, TypeVar

from .outcome import Calculation

Name = TypeVar("Name")
Fields = dict[str, str]  # one AGS row, by heading
SPECIMEN_KEYS = ("SPEC_REF", "SPEC_DPTH")


def _asks_nothing(words: str, standard: str) -> dict[str, str | bool]:
    return {}


@dataclass(frozen=True)
class Words:
    """How free text in a file, such as a client's schedule, names a kind.

    Where the words of several kinds fit, the lowest `rank` wins: "linear shrinkage" is tried before "shrinkage".
    """

    pattern: str  # a regular expression, in which case does not matter
    rank: float = 0
    # The readings, such as the method, that a schedule's words ask for under a standard.
    set_up: Callable[[str, str], dict[str, str | bool]] = _asks_nothing

    @property
    def sets_up(self) -> bool:
        """Whether words can choose the method. Their silence then chooses too."""
        return self.set_up is not _asks_nothing


def named_by(words: Mapping[str, Words], texts: Iterable[str]) -> str | None:
    """Return the key of the words that best fit the first text to hold any."""
    ranked = sorted(words, key=lambda name: words[name].rank)
    return first_match({name: words[name].pattern for name in ranked}, *texts)


def first_match(patterns: Mapping[Name, str], *texts: str) -> Name | None:
    """Return the name of the first pattern that is in the first text to hold any."""
    for text in texts:
        for name, pattern in patterns.items():
            if re.search(pattern, text, re.IGNORECASE):
                return name
    return None


class Added(NamedTuple):
    """A heading that the AGS dictionary lacks. An export defines it in its DICT group."""

    result: str
    unit: str
    description: str


@dataclass(frozen=True)
class ChildRows:
    """A group with one row for each row of a table of results, such as a curve's points or a test's specimens.

    Where AGS has no child group, this is the test's own group: each specimen's row repeats the test's fields.
    """

    group: str
    # Its two main headings. Unless the rows are numbered, `x` tells them apart.
    x: str
    y: str
    table: str = ""  # the result that holds the rows
    columns: Mapping[str, str] = field(default_factory=dict)  # the name in that table of each heading, with x and y
    numbered_by: str = ""  # the key heading that counts the rows
    is_curve: bool = False  # a point without x or y is left out, where a specimen is kept with what it has
    written: Callable[[Calculation], list[Fields]] | None = None  # in place of the table as it is reported
    added: Mapping[str, Added] = field(default_factory=dict)
    may_be_empty: bool = False  # some programs write a row of keys alone before each test's rows, which is no fault
    repeated: tuple[str, ...] = ()  # headings that such a row may hold too, as they are the same in every row
    # Columns that some files give in another sort of unit, and the added heading that they are then read as.
    instead: Mapping[str, str] = field(default_factory=dict)
    needs_figure: bool = False  # a row with only a remark beside its keys is taken as keys alone

    @cached_property
    def names(self) -> dict[str, str]:
        """The name in the table of results of each heading, the added ones too."""
        return {**self.columns, **{heading: added.result for heading, added in self.added.items()}}


@dataclass(frozen=True)
class Layers:
    """A group whose rows lie at depths down a test in the ground. AGS ties them to it by their location alone."""

    group: str
    marks: Mapping[str, str]  # a row without these fields is of another test
    written: Callable[[Calculation], list[tuple[float, Fields]]]  # each with its depth below the test's start, in m


@dataclass(frozen=True)
class Ags:
    """A kind's row in a group of the AGS 4.1.1 dictionary. Each heading has the unit of its result."""

    group: str
    figures: Mapping[str, str]  # the dictionary's headings, and the result that each holds
    added: Mapping[str, Added] = field(default_factory=dict)
    keys: tuple[str, ...] = SPECIMEN_KEYS
    rows: ChildRows | None = None
    # Fields that every such row has. A row of the group without them is of another test, and is not imported.
    marks: Mapping[str, str] = field(default_factory=dict)
    # Further fields of an exported row, such as the apparatus.
    describe: Callable[[Calculation], Fields] = lambda calculation: {}
    # Where kinds share a group, a row is imported as the kind that its type, method or remarks name, and else as the
    # first kind that is `imported`.
    named: Words | None = None
    imported: bool = True
    # Rows of one sample that do not differ in these headings, and hold one specimen each, are one test.
    joined_by: tuple[str, ...] = ()
    bounded: tuple[str, ...] = ()  # headings that may hold a limit, such as ">130", in place of a figure
    layers: Layers | None = None
    also: tuple["Ags", ...] = ()  # other groups that files put the kind in. Such a test goes out as it came in
    # Other names that files have for its headings and those of its rows, such as edition 3's.
    read_as: Mapping[str, str] = field(default_factory=dict)

    @property
    def has_row_per_specimen(self) -> bool:
        return self.rows is not None and self.rows.group == self.group


class Increment(NamedTuple):
    """One step of a probe that is driven into the ground."""

    top_m: float  # below the test's start
    blows: int
    advance_mm: float


class Element(NamedTuple):
    """An element of a procedure in DIGGS's geotechnical schema. One with neither text nor parts is left out."""

    name: str
    text: str | None = None
    unit: str = ""
    holds: str = ""  # the object inside it, which has the parts
    parts: tuple["Element", ...] = ()


@dataclass(frozen=True)
class Diggs:
    procedure: str  # the element, in the DIGGS 2.6 schema
    properties: Mapping[str, str]  # the code in DIGGS's dictionary of each result that has one
    describe: Callable[[Calculation], Mapping[str, str]] = lambda calculation: {}  # the procedure's own elements
    increments: Callable[[Calculation], list[Increment]] | None = None  # a probe's results, in place of `properties`
    elements: Callable[[Calculation], list[Element]] = lambda calculation: []  # its elements with units or parts
