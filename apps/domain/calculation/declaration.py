"""The one declaration of a kind of test, or of a tool. Code outside the domain asks it, and names no kind."""

from collections.abc import Callable, Mapping
from copy import deepcopy
from dataclasses import dataclass, field
from typing import Any, Literal

from ..measures.standards import STANDARDS, Standard
from .certificate import Certificate
from .charts import Chart
from .definition import DefinedTest
from .designations import Method
from .equipment import EquipmentType
from .fields import Readings, Results
from .formats import Ags, Diggs, Words
from .in_project import InProject
from .loading import Loading
from .outcome import Calculation
from .reported import OutsideReport
from .sheet import Sheet, Source

Family = Literal["index", "compaction", "strength", "consolidation", "other"]
FAMILIES: dict[Family, str] = {
    "index": "Index tests",
    "compaction": "Compaction and density",
    "strength": "Strength",
    "consolidation": "Consolidation and permeability",
    "other": "Other tests",
}


def key_of(name: str, definition_id: str | None) -> str:
    return f"{name}-{definition_id}" if definition_id else name


def split_key(key: str) -> tuple[str, str]:
    """Return the kind's name in a `Kind.key`, and its definition's id or else ""."""
    name, _, definition_id = key.partition("-")
    return name, definition_id


@dataclass(frozen=True)
class Tolerance:
    """Two values agree within `amount`, or within `share` of their mean where that is more.

    A quantity that spans powers of ten has a `factor` in their place: the most that one value may be times the other.
    """

    amount: float = 0
    share: float = 0
    factor: float = 0

    def allows(self, first: float, second: float) -> bool:
        if self.factor:
            return max(first, second) <= self.factor * min(first, second)
        return round(abs(first - second), 9) <= max(self.amount, self.share * abs(first + second) / 2)


@dataclass(frozen=True)
class NextTool:
    """A tool that carries on from an open sheet, which offers it as a button."""

    name: str
    button: str
    givens: Callable[[Calculation], dict[str, float | None]]  # by the path of the tool's reading


@dataclass(frozen=True)
class OpenChoice:
    """A term of a kind's own in its budgets: how far a value could differ by a choice that the method leaves open."""

    key: str  # under which `calculate` passes the value through `Sheet.estimate`
    label: str
    source: str
    standard: float


@dataclass(frozen=True, kw_only=True, eq=False)
class Calculator:
    """Readings in, results out. A tool is just this."""

    name: str
    label: str
    help: str
    readings: type[Readings]
    results: type[Results]
    # Pure. It never raises for any readings that the model accepts: it tells the sheet and returns what can be had.
    calculate: Callable[[Any, Sheet], Results]
    # Takes a calculation, which may be a stored or imported one with little in it, and a unit system.
    charts: Callable[[Calculation, str], list[Chart]] = lambda calculation, units: []


@dataclass(frozen=True, kw_only=True, eq=False)
class Kind(Calculator):
    """A kind of test."""

    family: Family = "other"  # its heading in menus
    is_main: bool = False  # one of the five that every laboratory offers, and that lead every menu
    # The method's designation, such as "ASTM D1557 Method A", for these readings under this standard.
    method: Callable[[Any, Standard], str]
    # The designation for a sheet with no readings yet. A variant, such as "dry sieving", follows from them.
    without_variant: Callable[[str], str] = lambda designation: designation.partition(",")[0]
    search_words: tuple[str, ...] = ()  # in place of those of its name and label. These count however short they are
    published: tuple[Method, ...] = ()  # each standard that a designation may name, with its edition
    standards: tuple[Standard, ...] = STANDARDS
    equipment: Mapping[str, EquipmentType] = field(default_factory=dict)  # the types that it brings to the register
    schedules: Mapping[str, tuple[float, ...]] = field(default_factory=dict)  # minutes, by method or standard
    timed: tuple[str, ...] = ()  # the readings of which any one shows that a timed row has been read
    loading: Loading | None = None  # it is loaded in timed stages
    # Returns the readings with those blanks filled that the tables of `sheet.equipment` give.
    from_calibrations: Callable[[Any, Sheet], Any] = lambda readings, sheet: readings
    next_tool: NextTool | None = None
    open_choices: Callable[[Mapping[str, Any]], list[OpenChoice]] = lambda results: []  # asked only for a budget
    # The results whose precision follows from that of others, which `calculate` passes through `Sheet.estimate`.
    precision_from: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    # How a test found the named result, where each way has a precision of its own, as the cup and the cone have.
    procedure: Callable[[Source, str], str] = lambda test, result: ""

    # Among other tests.
    uses: tuple[str, ...] = ()  # the kinds that it may draw inputs from
    # Whether these readings need the project's approved tests of this kind.
    wants_family: Callable[[Any], bool] = lambda readings: False
    has_family: bool = False  # whether some readings do
    in_place: bool = False  # a field density test, which joins the compaction log
    is_reference: bool = False  # it gives the maximum that field density tests are compared with
    properties: tuple[str, ...] = ()  # the results that it gives the sample
    precedence: int = 0  # where several kinds give one property, the sample takes it from the lowest
    # What makes two tests of this kind two properties and not repeats, such as a Proctor's effort.
    variant: Callable[[Source], str] = lambda test: ""
    # How near the results of two tests of one sample must be to count as repeats. These are our own figures, of the
    # size of one laboratory's repeatability. Tests in place have none: each is of its own spot.
    tolerances: Mapping[str, Tolerance] = field(default_factory=dict)

    in_project: InProject | None = None  # its columns in a project's summary, and its points on the charts
    certificate: Certificate = field(default_factory=Certificate)
    reported_with: tuple[str, ...] = ()  # the kinds whose results its certificate also shows

    # In other people's files. An export warns of the tests that it has no place for.
    ags: Ags | None = None
    diggs: Diggs | None = None
    asked_as: Words | None = None  # in a client's schedule
    from_reported: Callable[[OutsideReport], None] = OutsideReport.take_rows

    # For the kind whose readings and results a laboratory defines. `defined_as` makes the declaration of each test.
    definition: DefinedTest | None = None
    defined_as: "Callable[[DefinedTest], Kind] | None" = None
    subcontractor: Callable[[Calculation], str] = lambda calculation: ""  # who did the test, if the laboratory did not

    # Across releases.
    readings_version: int = 1  # raise it, and add an upgrade, whenever stored readings no longer fit `readings`
    # Each brings readings from one version to the next, the first from version 1. They may hold anything typed.
    upgrades: tuple[Callable[[dict[str, Any]], dict[str, Any]], ...] = ()
    calculation_version: int = 1  # raise it whenever the same readings give other results

    def __post_init__(self) -> None:
        if len(self.upgrades) != self.readings_version - 1:
            raise TypeError(f"{self.name} needs an upgrade to each version of its readings after the first.")
        summed_up = self.in_project.figures if self.in_project else ()
        named = (*self.properties, *self.tolerances, *self.precision_from, *summed_up)
        for name in (*named, *self.certificate.named_results()):
            if name not in self.results.model_fields:
                raise TypeError(f"{self.name} has no result called {name}.")

    @property
    def key(self) -> str:
        """What tells it from the others in a menu: its name, with the id of any definition."""
        return key_of(self.name, self.definition.id if self.definition else "")

    def upgraded(self, readings: dict[str, Any], version: int) -> dict[str, Any]:
        """Return readings that were stored under `version`, as this release names them."""
        for upgrade in self.upgrades[version - 1 :]:
            readings = upgrade(deepcopy(readings))
        return readings
