"""What a key of `cells` names: a reading, a detail of the test, or one of the sheet's own answers."""

from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any, Literal

from apps.domain.calculation.fields import MOST_ROWS
from apps.domain.presentation.tree import Branch, Cell, DerivedCell, Place, readings_tree, results_tree, walk
from apps.domain.registry import KINDS

from ..sheets.field import Field
from ..sheets.grid import Area
from ..sheets.report import quoted

ANSWER = "results."
EACH = "*"  # in a path, stands for the number of the row
DETAILS = {
    each.path: each
    for each in (
        Field("@sample", "Sample"),
        Field("@location", "Location"),
        Field("@depth_top_m", "Top depth", type="number"),
        Field("@test", "Test"),
        Field("@specimen", "Specimen"),
        Field("@tested_on", "Tested on", type="date"),
        Field("@remarks", "Remarks"),
        Field("@station_m", "Station", type="number"),
        Field("@offset_m", "Offset", type="number"),
        Field("@lift", "Lift"),
        Field("@elevation_m", "Elevation", type="number"),
    )
}
IDENTITY = ("@sample", "@location", "@depth_top_m", "@test", "@specimen")  # these tell whose a row is


@dataclass(frozen=True)
class Target:
    """One entry of `cells`."""

    name: str  # as it was written
    role: Literal["reading", "detail", "answer"]
    path: str  # with EACH for every table whose row is not named: "specimens.0.rows.*.load_n"
    field: Field
    order: int = 0  # its place among its neighbours on the worksheet
    entry: int = 0
    sheet: str = ""
    area: Area | None = None
    unit: str = ""
    value: Any = None  # a fixed one, or a list with one for each row
    label_at: tuple[int, int] | None = None  # where the teacher says that its label is
    means: tuple[tuple[str, Any], ...] = ()  # the choice that each of the form's own words stands for

    @property
    def key(self) -> str:
        return f"more.{self.entry - 1}.cells.{self.name}" if self.entry else self.name

    @property
    def table(self) -> str:
        """The path of the rows that a range of it fills, such as "sieves.*"; empty if it is the test's own."""
        return self.path[: self.path.rfind(EACH) + 1]

    @property
    def is_range(self) -> bool:
        return self.area is not None and self.area[:2] != self.area[2:]

    @property
    def holds_figures(self) -> bool:
        return self.field.type in ("number", "time")


@lru_cache(maxsize=4096)
def target_named(kind: str, name: str) -> Target:
    """Raises ValueError for a name that this kind of test does not have."""
    readings = readings_tree(KINDS[kind].readings)
    if name == "@specimen":
        if specimens := next((each for each in walk(readings, into=None) if each.holds_specimens), None):
            return Target(name, "detail", f"{specimens.path}.{EACH}.{name}", DETAILS[name])
    elif name in DETAILS:
        return Target(name, "detail", name, DETAILS[name])
    elif name.startswith(ANSWER):
        path = name.removeprefix(ANSWER)
        result, derived = _resolve(results_tree(KINDS[kind].results), path), _resolve(readings, path)
        if found := result or (derived if derived and derived.field.derived else None):
            return replace(found, name=name, role="answer")
    elif (found := _resolve(readings, name, typed=True)) is not None:
        return found
    raise ValueError(f"{KINDS[kind].label} has no {'result' if name.startswith(ANSWER) else 'reading'} {quoted(name)}.")


def _resolve(top: Place[Any], name: str, *, typed: bool = False) -> Target | None:
    place, path, order, keys = top, list[str](), 0, name.split(".")
    while keys:
        if not isinstance(place.node, Branch) or keys[0] not in place.node.by_name:
            return None
        order = list(place.node.by_name).index(keys[0])
        place = place.child(place.node.by_name[keys[0]])
        path.append(keys.pop(0))
        if place.is_table or place.is_list:
            numbered = bool(keys) and keys[0].isascii() and keys[0].isdecimal() and len(keys[0]) < 4
            if numbered and int(keys[0]) >= MOST_ROWS:
                return None
            path.append(str(int(keys.pop(0))) if numbered else EACH)
    node = place.node
    if isinstance(node, Cell):
        type_ = "number" if node.type == "numbers" else node.type
        field = Field(node.name, node.label, type=type_, choices=node.choices, derived=node.can_be_derived)
    elif isinstance(node, DerivedCell) and not typed:
        field = Field(node.name, node.label, type="number", derived=True)
    else:
        return None
    return Target(name, "reading", ".".join(path), field, order)
