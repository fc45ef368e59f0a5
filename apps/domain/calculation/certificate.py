"""What a kind's certificate shows, and in which order. A report lays it out, and names no kind.

Every certificate also has the common frame: the project and sample, any verdict, the notes and the sign-off.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from .charts import Chart
from .outcome import Calculation
from .sheet import Finding


@dataclass(frozen=True)
class Result:
    key: str
    label: str = ""  # in place of the result's own


@dataclass(frozen=True)
class Reading:
    """A condition of the test, such as its preparation, as it was entered."""

    path: str
    label: str = ""


@dataclass(frozen=True)
class OfSample:
    """A property that the tests in `Kind.reported_with` give the sample. This test's result `own` goes before it."""

    key: str
    label: str
    own: str = ""


@dataclass(frozen=True)
class Stated:
    """What the kind puts into words itself, given a calculation and a system of units."""

    label: str
    words: Callable[[Calculation, str], str]
    own: str = ""  # the result that it stands in for


@dataclass(frozen=True)
class OtherResults:
    """Each single result that the certificate does not name anywhere."""


Entry = Result | Reading | OfSample | Stated | OtherResults


@dataclass(frozen=True)
class Figures:
    """Labelled figures. Those that were not determined are left out."""

    title: str
    entries: tuple[Entry, ...]


@dataclass(frozen=True)
class Curves:
    """The kind's charts, which get all the room that the page has left."""

    most: int | None = None  # only the first so many print


@dataclass(frozen=True)
class Points:
    """The plotted points, from a table of results, with a column for each point."""

    table: str
    heading: str  # what one is called, if they are numbered as on the sheet
    rows: tuple[Result, ...]
    # The labels that depend on the test, by key. That of `table` is the heading.
    labels: Callable[[Calculation], dict[str, str]] = lambda calculation: {}


@dataclass(frozen=True)
class PointsAbreast:
    """Tables of points side by side while the points are few."""

    tables: tuple[Points, ...]


@dataclass(frozen=True)
class Rows:
    """A table of specimens or stages, with a numbered row for each. A column that is blank throughout is left out."""

    table: str
    columns: tuple[Result, ...]


@dataclass(frozen=True)
class PassingTable:
    """Each sieve's name and opening, the percent passing and the specified limits, with figures beside them."""

    beside: Figures


@dataclass(frozen=True)
class Abreast:
    groups: tuple[Figures, ...]


@dataclass(frozen=True)
class ResultTables:
    """Every result that comes in rows."""


Part = Figures | Curves | Points | PointsAbreast | Rows | PassingTable | Abreast | ResultTables


@dataclass(frozen=True, kw_only=True)
class Certificate:
    title: str = ""  # in place of the kind's label
    number_label: str = ""  # what the test's lasting number is called, if the certificate leads with it
    headline: tuple[str, ...] = ()  # in place of the results declared as headlines, if any of these is determined
    classified: bool = False  # the soil's class stands under them
    parts: tuple[Part, ...] = (Curves(), Figures("Results", (OtherResults(),)), ResultTables())
    # Groups of small charts, for the pages after the first. Given a calculation and a system of units.
    further_charts: Callable[[Calculation, str], list[list[Chart]]] = lambda calculation, units: []
    on_site: bool = False  # it is tested in the ground, though it is no field density test
    whole_curve: bool = False  # the sample's sieving and sedimentation make one certificate
    shares_table: bool = False  # several such tests in one report are rows of a table, without a page each
    with_weighings: tuple[str, ...] = ()  # the results that only the page of raw readings shows
    bench_only: tuple[str, ...] = ()  # the readings and results that no report shows
    # Picks the kind's own warnings that print whether or not the engineer ticks them.
    must_tell: Callable[[Finding], bool] = lambda finding: False

    def entries(self) -> Iterator[Entry]:
        for part in self.parts:
            if isinstance(part, Figures):
                yield from part.entries
            elif isinstance(part, PassingTable):
                yield from part.beside.entries
            elif isinstance(part, Abreast):
                yield from (entry for group in part.groups for entry in group.entries)

    def named_results(self) -> set[str]:
        """Return the results that have a place of their own, and so are not among the `OtherResults`."""
        named = {*self.headline, *self.with_weighings}
        for entry in self.entries():
            if isinstance(entry, Result):
                named.add(entry.key)
            elif isinstance(entry, OfSample | Stated) and entry.own:
                named.add(entry.own)
        return named


SMALL_TEST = Certificate(shares_table=True)
