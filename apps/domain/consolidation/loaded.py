"""An oedometer test as its charts against stress see it."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from ..calculation.charts import Axis, Series
from ..calculation.outcome import Calculation
from ..mechanics import consolidation_curve as curves
from ..mechanics.consolidation_curve import Point, Virgin
from ..mechanics.fit import Line
from ..strength.plots import Quantity
from .results import FIGURES


@dataclass(frozen=True)
class Loaded:
    """A test's stored results, which may be only the figures that another laboratory reported."""

    calculation: Calculation
    units: str

    @cached_property
    def results(self) -> Mapping[str, Any]:
        return self.calculation.results

    @cached_property
    def stress(self) -> Quantity:
        return Quantity("Effective stress", "stress_kpa", self.units)

    @property
    def log_axis(self) -> Axis:
        return self.stress.axis(log=True)

    def stages_with(self, name: str) -> list[tuple[int, Mapping[str, Any]]]:
        """Return the stages that have this result and can stand on a log axis, each with its number."""
        rows = enumerate(self.results.get("stages") or (), 1)
        return [(number, row) for number, row in rows if (row.get("stress_kpa") or 0) > 0 and row.get(name) is not None]

    @cached_property
    def envelope(self) -> list[Point]:
        rows = [row for _, row in self.stages_with("void_ratio")]
        kept = curves.envelope_rows([row["stress_kpa"] for row in rows], [bool(row.get("flooded")) for row in rows])
        return [(rows[each]["stress_kpa"], rows[each]["void_ratio"]) for each in kept]

    def virgin(self, name: str = "virgin_line") -> Virgin | None:
        if not (line := self.results.get(name)):
            return None
        start, end = (line["from_kpa"], line["from_void_ratio"]), (line["to_kpa"], line["to_void_ratio"])
        fall = curves.fall(start, end)
        return Virgin(start[0], end[0], Line(-fall, start[1] + fall * math.log10(start[0]))) if fall > 0 else None

    def line(self, name: str, points: list[Point], **style: Any) -> Series:
        xs, ys = [self.stress.shown(x) for x, _ in points], [round(y, 5) for _, y in points]
        return Series(name, xs, ys, **{"draw": "line"} | style)

    def stages(self, name: str, y: Quantity, rows: list[tuple[int, Mapping[str, Any]]], **style: Any) -> Series:
        xs, ys = [self.stress.shown(row["stress_kpa"]) for _, row in rows], [y.shown(row[y.name]) for _, row in rows]
        return Series(name, xs, ys, notes=[f"Stage {number}" for number, _ in rows], **{"draw": "both"} | style)

    def in_words(self, stress_kpa: float) -> str:
        rounding = FIGURES.get(self.calculation.standard, FIGURES["*"])
        return f"{rounding(self.stress.unit.of(stress_kpa))} {self.stress.unit.symbol}"

    def is_set(self, reason: str) -> bool:
        """Whether what goes with this reason was taken, which is when its departure was raised."""
        return any(
            each["code"] == "departure" and each["field"] == f"readings.{reason}" for each in self.calculation.findings
        )
