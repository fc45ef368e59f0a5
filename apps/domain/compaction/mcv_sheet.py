"""The readings and results of a moisture condition test."""

from collections.abc import Mapping
from typing import Any, Literal

from ..calculation.dimensions import Length, Percent
from ..calculation.fields import Derived, Readings, Results, reading, result
from ..calculation.slips import UNCHECKED
from ..calculation.tin import MOST_WATER_PCT, Tin
from ..measures.rounding import plain
from ..measures.standards import STANDARDS
from . import ranges
from .density import HUNDREDTH, TENTH, THOUSANDTH

BLOWS = (1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64, 96, 128, 192, 256)
INTERPRETATIONS = {"steepest": "Steepest straight line", "best_fit": "Best fit line"}
TOO_WET, TOO_DRY = "Too wet", "More than 18"
_SET = "BS 1377-4, to 256 blows"
_MOST_POINTS, _MOST_ROWS = 12, 60


class BlowRow(Readings):
    blows: int | None = reading(
        "Blows", ge=1, le=10_000, usual=(1, 512), help="Counted from the first.",
        aliases=("n", "number of blows", "total blows", "cumulative blows"),
    )  # fmt: skip
    penetration_mm: Length | None = reading(
        "Penetration", ge=0, le=1000, usual=(0, 250), aliases=("protrusion", "rammer penetration")
    )

    derived = (Derived("change_mm", "Change to 4 × blows", TENTH),)


class McvPoint(Tin):
    rows: list[BlowRow] = reading(
        "Blows", table=True, rows=8, most_rows=_MOST_ROWS, ends_early=True,
        presets={_SET: tuple({"blows": count} for count in BLOWS)}, printed_preset=dict.fromkeys(STANDARDS, _SET),
    )  # fmt: skip

    @property
    def is_untested(self) -> bool:
        """Whether it holds nothing but counts of blows that were laid out beforehand."""
        return not self.has_water_readings and all(row.penetration_mm is None for row in self.rows)


class McvReadings(Readings):
    interpretation: Literal["steepest", "best_fit"] = reading(
        "Interpretation", default="steepest", setup=True, choices=INTERPRETATIONS
    )
    scale_reads: Literal["penetration", "protrusion"] = reading(
        "The scale reads", default="penetration", setup=True,
        choices={"penetration": "Penetration, which rises", "protrusion": "Protrusion, which falls"},
    )  # fmt: skip
    points: list[McvPoint] = reading("Points", table=True, row_label="Point", rows=1, most_rows=_MOST_POINTS)
    oversize_pct: Percent | None = reading(
        "Retained on 20 mm", ge=0, lt=100, usual=(0, 60), section="Sample", help="It is removed before the test."
    )
    natural_water_content_pct: Percent | None = reading(
        "Natural water content", ge=0, le=MOST_WATER_PCT, usual=(1, 150), section="Sample",
        help="Of the soil that passes 20 mm, as it was received.",
    )  # fmt: skip


def _mcv_result(label: str, **spec: Any) -> Any:
    return result(label, TENTH, possible=(0, 1e12), usual=(0, 20), **spec)


def _drawn(label: str, **spec: Any) -> Any:
    return result(label, hidden=True, possible=UNCHECKED, usual=UNCHECKED, **spec)


class ChangeCurve(Results):
    blows: list[float] = _drawn("Blows", table=True)
    change_mm: list[Length] = _drawn("Change in penetration", table=True)
    line_from: int | None = _drawn("Place of the point at which the line starts")


class McvPointResults(Results):
    mcv: float | None = _mcv_result("MCV")
    water_content_pct: Percent | None = result("Water content", TENTH, **ranges.WATER)
    no_value: str | None = result("No MCV")
    curve: ChangeCurve | None = result("Curve", hidden=True)


def _line_result(label: str, rounding: Any) -> Any:
    return result(label, rounding, **ranges.of(ranges.SIGNED, ranges.SIGNED))


class McvResults(Results):
    mcv: float | None = _mcv_result("Moisture condition value", headline=True)
    no_value: str | None = result("No MCV")
    water_content_pct: Percent | None = result("Water content", TENTH, headline=True, **ranges.WATER)
    interpretation: str | None = result("Interpretation")
    # The calibration line, of water content on MCV.
    intercept_pct: Percent | None = _line_result("Calibration: water content at MCV 0", TENTH)
    slope_pct: Percent | None = _line_result("Calibration: change for one MCV", HUNDREDTH)
    correlation: float | None = _line_result("Calibration: correlation", THOUSANDTH)
    oversize_pct: Percent | None = result("Retained on 20 mm", plain, **ranges.SHARE)
    natural_water_content_pct: Percent | None = result("Natural water content", TENTH, **ranges.WATER)
    points: list[McvPointResults] = result("Points", table=True, row_label="Point")

    @classmethod
    def restyled(cls, results: Mapping[str, Any], standard: str) -> Mapping[str, tuple[str, bool]]:
        """Of several points, the headline names the one that it is of. Where that has no MCV, the reason leads."""
        tested = [number for number, row in enumerate(results.get("points") or (), 1) if any(row.values())]
        whose = f", point {tested[0]}" if len(tested) > 1 else ""
        label = f"MCV{whose}" if whose else "Moisture condition value"
        water = {"water_content_pct": (f"Water content{whose}", True)}
        if results.get("no_value"):
            return water | {"mcv": ("", False), "no_value": (label, True)}
        return water | {"mcv": (label, True)}
