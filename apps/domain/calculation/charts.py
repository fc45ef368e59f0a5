"""A chart, described once. Plotly draws it in the browser and an SVG writer draws it in the PDF."""

from dataclasses import dataclass, field
from typing import Any, Literal

# A role picks the colour: "result" is the accent, "reference" a grey guide, "limit" a boundary not to cross,
# "other" the next colour of a palette, for overlays.
Role = Literal["result", "reference", "limit", "pass", "fail", "other"]
Symbol = Literal["circle", "open", "square", "diamond", "triangle", "cross"]


@dataclass(frozen=True)
class Axis:
    title: str  # with its unit
    log: bool = False
    low: float | None = None  # None fits the data
    high: float | None = None
    reverse: bool = False  # depth runs downwards
    ticks: tuple[tuple[float, str], ...] = ()  # in place of automatic ones
    names: tuple[tuple[float, str], ...] = ()  # a second row on the far side, such as sieve names
    dates: bool = False  # values are days since 1970-01-01
    to_scale: bool = False  # of y, on a map or for Mohr circles: a unit is as long as it is on x


@dataclass(frozen=True)
class Series:
    name: str  # in the legend; "" leaves it out. Series of one name share their line there
    x: list[float]
    y: list[float]
    draw: Literal["points", "line", "both", "area"] = "points"  # an area is a closed, shaded outline
    role: Role = "result"
    dash: Literal["solid", "dash", "dot"] = "solid"
    symbol: Symbol = "circle"
    guide: bool = False  # left out when the axes are fitted to the data, and clipped to them
    notes: list[str] = field(default_factory=list)  # shown on hovering, one for each point
    links: list[str] = field(default_factory=list)  # opened on clicking, one for each point
    link: str = ""  # the same for the whole series
    hue: int | None = None  # which colour of the palette an "other" takes; None is the next
    provisional: bool = False  # hollow or dotted in the browser


@dataclass(frozen=True)
class Band:
    """A named stretch of the x axis, such as the sand fraction."""

    label: str
    low: float
    high: float


@dataclass(frozen=True)
class Mark:
    """A "point" is a marked result with lines to both axes, a "label" bare text, a "rule" a line at x or at y."""

    label: str
    x: float | None = None
    y: float | None = None
    draw: Literal["point", "label", "rule"] = "point"
    role: Role = "result"


@dataclass(frozen=True)
class Setting:
    """A reading that a handle writes."""

    path: str  # inside the readings, such as "specimens.0.set_failure_strain_pct"
    values: list[float]  # one for each of the handle's stops, in the unit that heads the reading's cell
    places: int  # the decimal places that it is typed with
    computed: float | None = None  # what holds while it is not set, in the same unit


@dataclass(frozen=True)
class LineEnd:
    """The other end of a line that a handle moves."""

    x: float
    y: float
    follows: bool = False  # it moves with the handle. Otherwise the line turns about it


@dataclass(frozen=True)
class Handle:
    """A point that an engineer may drag, to set by hand what was computed.

    It moves `along` one axis, from the first of its `stops` to the last. Where it is dropped, each setting's value is
    read on a straight line between the two stops around that place, and typed into its cell. So a browser needs no
    formula: a relation that is not straight has more stops. The engineer then gives a reason.
    """

    label: str
    x: float
    y: float
    along: Literal["x", "y"]
    stops: list[float]  # rising
    sets: list[Setting]
    reason: str  # the path of the reading that must say why
    track: list[float] = field(default_factory=list)  # its other coordinate at each stop; with none, that stays
    is_set: bool = False  # it stands where an engineer put it. Clearing its readings and the reason puts it back
    line_to: LineEnd | None = None  # that line is drawn while the handle moves. Such a label is "The line: its part"

    def as_json(self) -> dict[str, Any]:
        line_to = vars(self.line_to).copy() if self.line_to else None
        return vars(self) | {"sets": [vars(each).copy() for each in self.sets], "line_to": line_to}


@dataclass(frozen=True)
class Chart:
    """All values are in the units that the axes' titles name."""

    title: str
    x: Axis
    y: Axis
    series: list[Series]
    bands: list[Band] = field(default_factory=list)
    marks: list[Mark] = field(default_factory=list)
    handles: list[Handle] = field(default_factory=list)

    def as_json(self) -> dict[str, Any]:
        # Not `asdict`, which copies every number: a project's chart has tens of thousands.
        parts = {name: [vars(each).copy() for each in getattr(self, name)] for name in ("series", "bands", "marks")}
        parts["handles"] = [each.as_json() for each in self.handles]
        return {"title": self.title, "x": vars(self.x).copy(), "y": vars(self.y).copy(), **parts}
