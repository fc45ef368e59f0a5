"""What a report says of a project, its samples and their tests, apart from how those are stored."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from apps.domain.across_tests.together import source_of
from apps.domain.calculation.declaration import Kind
from apps.domain.calculation.outcome import Calculation
from apps.domain.calculation.sheet import Source
from apps.domain.measures.position import show_length
from apps.domain.measures.rounding import nearest
from apps.domain.measures.shown_units import is_us, shown_unit
from apps.domain.measures.spelling import US_STANDARDS, spelt, us_spelt
from apps.domain.registry import KINDS, declaration_of
from apps.uncertainty.records import LabTestBudget


@dataclass(frozen=True)
class ProjectRecord:
    code: str
    name: str
    standard: str = "astm"
    units: str = "mg_m3"
    client: str = ""
    client_contact: str = ""
    site: str = ""

    def length(self, metres: float | None) -> str:
        return length_in(self.units, metres)

    def unit(self, name: str) -> str:
        return shown_unit(name, self.units).symbol

    @property
    def us_spelling(self) -> bool:
        return self.standard in US_STANDARDS

    def spelt(self, words: str, typed: Iterable[str] = ()) -> str:
        """Spell GeoLab's own `words` as this project does, but for what a user `typed` within them."""
        return us_spelt(words, typed) if self.us_spelling else words


@dataclass(frozen=True)
class SampleRecord:
    number: str
    reference: str
    location: str = ""
    depth_top_m: float | None = None
    depth_base_m: float | None = None
    type: str = ""
    description: str = ""
    sampled_on: date | None = None
    received_on: date | None = None
    remarks: str = ""
    governing: tuple[str, ...] = ()  # the ids of the tests that an engineer chose

    def depth(self, project: ProjectRecord) -> str:
        return "–".join(project.length(each) for each in (self.depth_top_m, self.depth_base_m) if each is not None)

    def place(self, project: ProjectRecord) -> str:
        depth = self.depth(project)
        return ", ".join(filter(None, (self.location, depth and f"{depth} {project.unit('depth_m')}")))


@dataclass(frozen=True)
class Position:
    """Where a test in place was made."""

    station_m: float | None = None
    offset_m: float | None = None
    lift: str = ""
    easting_m: float | None = None
    northing_m: float | None = None
    latitude_deg: float | None = None
    longitude_deg: float | None = None
    elevation_m: float | None = None

    def length(self, name: str, project: ProjectRecord) -> str:
        """Return one length without its unit, as it is surveyed: to a millimetre, or a hundredth of a foot."""
        metres, step = getattr(self, name), "0.01" if is_us(project.units) else "0.001"
        return "" if metres is None else show_length(metres, name, project.units, step)

    def facts(self, project: ProjectRecord) -> list[tuple[str, str]]:
        def length(name: str, lead: str = "") -> str:
            text = self.length(name, project)
            return text and lead + text

        def angle(degrees: float | None, sides: str) -> str:
            return "" if degrees is None else f"{abs(degrees):.6f}° {sides[degrees < 0]}"

        unit, grid = project.unit("station_m"), (length("easting_m", "E "), length("northing_m", "N "))
        globe = angle(self.latitude_deg, "NS"), angle(self.longitude_deg, "EW")
        return [
            (f"Station ({unit})", ", ".join(filter(None, (length("station_m"), length("offset_m", "offset "))))),
            ("Lift", self.lift),
            (f"Coordinates ({unit})", ", ".join(filter(None, grid))),
            ("Lat., long.", ", ".join(filter(None, globe))),
        ]


@dataclass(frozen=True)
class CurveRecord:
    """The compaction curve that a field test cites."""

    number: str
    sample: str  # its lab number
    soil: str
    method: str


@dataclass(frozen=True)
class LabTestRecord:
    id: str
    kind_name: str
    sample: SampleRecord
    typed: Any
    calculation: Calculation
    revision: int = 0  # 0 until it is approved
    tested_on: date | None = None
    tested_by: str = ""
    approved_on: date | None = None
    approved_by: str = ""
    amendment: str = ""  # why this revision was made
    stale: bool = False
    unapproved_sources: tuple[str, ...] = ()  # the names of tests that it draws on, where it is itself approved
    departures: str = ""
    remarks: str = ""
    outside_lab: str = ""  # who tested it, when its results were imported or it was subcontracted
    self_approved: bool = False
    warnings_seen: tuple[str, ...] = ()  # the messages that stood when it was approved
    position: Position = Position()
    judgement: dict[str, Any] = field(default_factory=dict)
    retest_of: str = ""  # the id of the test that it repeats
    cleared_by: str = ""  # the id of the retest that passed
    conflict: str = ""  # how it disagrees with another test of its sample, while nobody has chosen
    set_aside: str = ""  # the same, once an engineer has chosen the other
    number: str = ""  # its lasting number in the project: that of a field test, or of a compaction curve
    retest_of_number: str = ""
    cleared_by_number: str = ""
    curve: CurveRecord | None = None  # of a field test, unless its maximum was typed
    outside_scope: bool = False  # the laboratory is accredited, but not for this method
    chosen_notes: Mapping[str, bool] | None = None  # the engineer's ticks, by a note's key. With None, all print
    beside: tuple["LabTestRecord", ...] = ()  # the sample's other tests that its certificate draws on
    definition: Mapping[str, Any] | None = None  # of a defined test
    # Where the report states uncertainties. The revision fixes it, so a preview's digest can do without it.
    budget: LabTestBudget | None = field(default=None, repr=False)
    asked_for: str = field(default="", repr=False)  # the remark that a client's schedule gave it

    @property
    def outcome(self) -> str:
        return str(self.judgement.get("outcome", ""))

    @property
    def decision(self) -> str:
        return str(self.judgement.get("decision") or "")

    @property
    def kind(self) -> Kind:
        return declaration_of(self.kind_name, self.definition)

    @property
    def kind_order(self) -> int:
        return list(KINDS).index(self.kind_name)

    @property
    def name(self) -> str:
        """A field test and its retests share a sample, so only their numbers tell them apart."""
        number = f" {self.number}" if self.kind.in_place and self.number else ""
        return f"{self.label}{number} on {self.sample.number}"

    @property
    def label(self) -> str:
        return self.spelt(self.kind.label)

    @property
    def method(self) -> str:
        return self.spelt(self.calculation.method)

    def spelt(self, words: str) -> str:
        """Return GeoLab's own `words` in the dialect of this test's standard."""
        return spelt(words, self.calculation.standard)

    @property
    def tester(self) -> str:
        return self.outside_lab or self.tested_by

    @property
    def source(self) -> Source:
        return source_of(self.kind, self.calculation, id=self.id, label=self.name, approved=bool(self.revision))

    @property
    def is_finished(self) -> bool:
        return self.calculation.is_finished


def length_in(units: str, metres: float | None) -> str:
    """Return a depth or distance in a project's unit, without the unit."""
    unit = shown_unit("depth_m", units)
    return "" if metres is None else nearest(unit.step or "0.01")(unit.of(metres))
