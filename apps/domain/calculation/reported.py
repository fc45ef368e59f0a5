"""Another laboratory's figures, as a kind's `from_reported` sees them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from ..measures.rounding import figures
from ..measures.standards import Standard
from .fields import MOST_ROWS, Results, result_specs
from .formats import Ags, ChildRows, Fields
from .sheet import Sheet


def worked_out_here(results: Mapping[str, Any]) -> Sequence[str]:
    """Return the results of an imported test that are GeoLab's reading of its curve, and must be marked as such."""
    return results.get("worked_out_here") or ()


@dataclass
class Supplied:
    """Numbers are text, with the digits reported, and each has passed `is_possible`."""

    kind: str
    standard: Standard
    method: str
    figures: Mapping[str, str]  # by the name of the result
    points: Sequence[tuple[str, ...]] = ()  # in the order of the kind's `ChildRows.names`, and "" where blank
    assumed: frozenset[str] = frozenset()
    non_plastic: bool = False
    effort: str | None = None
    faults: Sequence[tuple[str, str]] = ()  # the code and message of what was wrong in the report itself
    form: Ags | None = None  # the group that it came in, if the kind has several
    # All that was read, by heading and in the dictionary's units: of the test, of each point and of each layer.
    fields: Mapping[str, str] = field(default_factory=dict)
    point_fields: Sequence[Fields] = ()
    layer_fields: Sequence[Fields] = ()


@dataclass
class OutsideReport:
    """One report as it is being read. Its figures stay as they are; ours only fill gaps and raise findings."""

    supplied: Supplied
    model: type[Results]
    child: ChildRows | None
    sheet: Sheet
    given: dict[str, float]
    results: dict[str, Any] = field(default_factory=dict)  # ours
    readings: dict[str, Any] = field(default_factory=dict)
    texts: dict[str, Any] = field(default_factory=dict)  # reported otherwise than by our rounding

    def label(self, name: str) -> str:
        return result_specs(self.model)[name].label

    def compare(self, name: str, ours: float | None, allowed: float, basis: str) -> None:
        """Warn where the reported figure is further than `allowed` from the one that `basis` leads to."""
        if name in self.given and ours is not None and abs(self.given[name] - ours) > allowed + 1e-9:
            facts = f"{self.label(name)} is reported as {self.supplied.figures[name]}, but {basis} {figures(3)(ours)}"
            self.sheet.warn("inconsistent", f"{facts}. The reported figure stands.")

    def take_rows(self) -> None:
        """Put the reported rows in their table of results, with the digits that they came with."""
        if not self.child:
            return
        names = self.child.names.values()
        rows = [dict(zip(names, point, strict=True)) for point in self.supplied.points]
        self.texts[self.child.table] = [{name: text or None for name, text in row.items()} for row in rows]
        self.results[self.child.table] = [{name: float(text) for name, text in row.items() if text} for row in rows]

    def take_curve(self, table: str) -> list[tuple[float, float]]:
        """Take rows of two columns that are readings as well as results, and return them as points."""
        self.take_rows()
        if self.supplied.points:
            self.readings[table] = self.results[table][:MOST_ROWS]
        return [(float(x), float(y)) for x, y in self.supplied.points]
