"""The readings and results of a CBR test, and what each standard fixes."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal

from ..calculation.designations import Method
from ..calculation.dimensions import Density, Force, Length, Mass, Percent, Volume
from ..calculation.fields import Derived, Results, reading, reading_of, result
from ..calculation.series import Recording
from ..calculation.slips import UNCHECKED
from ..calculation.tin import MOST_MASS_G, Tin
from ..compaction import ranges
from ..compaction.density import DENSITY_ROUNDING, HUNDREDTH, LARGEST_CM3, TENTH, WHOLE, density_reading
from ..measures import rounding
from ..measures.units import GRAVITY
from . import figures
from .readings import LoadedTest, LoadRow, Specimen, engineers_reading, rows_reading, size_reading, specimens_reading
from .specimen import SpecimenState


@dataclass(frozen=True)
class Procedure:
    method: Method
    penetrations_mm: tuple[float, float]
    standard_loads_n: tuple[float, float]
    rate_mm_min: float
    height_mm: float  # of a specimen in its mould
    takes_higher: bool = False  # else a higher second value stands only once a repeat confirms it
    in_inches: bool = False

    @property
    def names(self) -> tuple[str, str]:
        return ("0.1 in", "0.2 in") if self.in_inches else ("2.5 mm", "5 mm")


_US = ((2.54, 5.08), (13_345, 20_017), 1.27, 116.43)
_BRITISH = Procedure(Method("BS 1377-4", "1990"), (2.5, 5), (13_200, 20_000), 1.0, 127, takes_higher=True)
PROCEDURES = {
    "astm": Procedure(Method("ASTM D1883", "21"), *_US, in_inches=True),
    "aashto": Procedure(Method("AASHTO T 193", "22"), *_US, in_inches=True),
    "is": Procedure(Method("IS 2720-16", "1987"), (2.5, 5), (1370 * GRAVITY, 2055 * GRAVITY), 1.25, 127.3),
    "bs": _BRITISH,
    "iso": _BRITISH,
}
CBR_ROUNDING = {"bs": rounding.figures(2), "iso": rounding.figures(2), "*": TENTH}

_MOULD, _SOAKING, _TARGET = "Mould", "Soaking", "CBR at a density"
_SOAKED = {"condition": ("soaked", None)}
_INCHES = (0, 0.025, 0.05, 0.075, 0.1, 0.125, 0.15, 0.175, 0.2, 0.3, 0.4, 0.5)
# Each has its unit, because the column may be headed with another.
_ASTM, _BS, _IS = "ASTM and AASHTO, to 0.5 in", "BS, every 0.25 mm to 7.5 mm", "IS, to 12.5 mm"
_PENETRATIONS = {
    _ASTM: [f"{each:g} in" for each in _INCHES],
    _BS: [f"{count / 4:g} mm" for count in range(31)],
    _IS: [f"{each:g} mm" for each in (0, 0.5, 1, 1.5, 2, 2.5, 3, 4, 5, 7.5, 10, 12.5)],
}
_PRESETS = {name: tuple({"displacement_mm": each} for each in steps) for name, steps in _PENETRATIONS.items()}

_PRINTED = {"astm": _ASTM, "aashto": _ASTM, "bs": _BS, "iso": _BS, "is": _IS}


def _penetrations_reading(label: str, **spec: Any) -> Any:
    return rows_reading(label, presets=_PRESETS, printed_preset=_PRINTED, **spec)


def _mass_reading(label: str, usual: tuple[float, float], **spec: Any) -> Any:
    return reading(label, gt=0, le=MOST_MASS_G, usual=usual, bulk=True, section=_MOULD, **spec)


def _dial_reading(label: str, **spec: Any) -> Any:
    return reading(label, ge=-1000, le=1000, usual=(-5, 50), bulk=True, section=_SOAKING, when=_SOAKED, **spec)


def _toe_reading(label: str) -> Any:
    return engineers_reading(label, ge=0, le=50, usual=(0, 5), bulk=True, help="0 is no correction.")


class PenetrationRow(LoadRow):
    displacement_mm: Length | None = reading_of(
        LoadRow, "displacement_mm", label="Penetration", usual=(-1, 40), aliases=("penetration", "displacement")
    )


class CbrSpecimen(Specimen):
    blows: int | None = reading("Blows a layer", ge=1, le=1000, usual=(5, 130), section=_MOULD)
    mould: str | None = reading(
        "Mould", equipment="mould", fills={"mould_g": "mass_g", "mould_volume_cm3": "volume_cm3"}, section=_MOULD
    )
    mould_g: Mass | None = _mass_reading("Mould mass", (1500, 15_000))
    mould_volume_cm3: Volume | None = reading(
        "Mould volume", gt=0, le=LARGEST_CM3, usual=(1900, 3400), bulk=True, section=_MOULD, given_by=("diameter_mm",),
        help="That of the specimen, without the spacer disc.",
    )  # fmt: skip
    mould_and_soil_g: Mass | None = _mass_reading("Mould + soil", (4000, 22_000))
    wet_mass_g: Mass | None = _mass_reading(
        "Specimen mass", (2000, 8500), given_by=("mould_and_soil_g",),
        help="Without it there is no density, but the CBR is still given.",
    )  # fmt: skip
    diameter_mm: Length | None = size_reading("Diameter", (140, 160), section="Size", more=True, setup=True)
    height_mm: Length | None = size_reading(
        "Height", (110, 180), section="Size", more=True, setup=True,
        help="Left blank, the swell is a share of the standard mould's height.",
    )  # fmt: skip
    dry_density_mg_m3: Density | None = density_reading(
        "Dry density", section="Water content", given_by=("mould_and_soil_g", "wet_mass_g"),
        help="Worked out from the masses, or typed when there are none.",
    )  # fmt: skip
    swell_start_mm: Length | None = _dial_reading("Dial at start")
    swell_end_mm: Length | None = _dial_reading("Dial at end", help="It rises as the soil swells.")
    rows: list[PenetrationRow] = _penetrations_reading("Penetration")
    recording: Recording | None = reading("Logger's file")
    base_rows: list[PenetrationRow] = _penetrations_reading("Penetration of the base", more=True)
    base_recording: Recording | None = reading("Logger's file of the base", more=True)
    top_after: Tin | None = reading("Top after the test", more=True)
    base_after: Tin | None = reading("Base after the test", more=True)
    failure_mode: str | None = reading_of(
        Specimen, "failure_mode", more=True, section="Mode of failure", help="Such as a stone under the plunger."
    )
    toe_mm: Length | None = _toe_reading("Toe correction, as set")
    set_toe_because: str | None = engineers_reading("Reason for setting the toe")
    base_toe_mm: Length | None = _toe_reading("Toe correction of the base, as set")
    set_base_toe_because: str | None = engineers_reading("Reason for setting the toe of the base")

    order = (
        *("blows", "mould", "mould_g", "mould_volume_cm3", "mould_and_soil_g", "wet_mass_g"),
        *("diameter_mm", "height_mm", "tin", "tare_g", "wet_g", "dry_g", "water_content_pct", "dry_density_mg_m3"),
        *("swell_start_mm", "swell_end_mm", "rows", "base_rows", "top_after", "base_after"),
    )
    derived = (
        *Specimen.derived,
        Derived("mould_volume_cm3", "Mould volume", WHOLE, bulk=True, section=_MOULD),
        Derived("wet_mass_g", "Specimen mass", WHOLE, bulk=True, section=_MOULD),
        Derived("swell_pct", "Swell", HUNDREDTH, section=_SOAKING, when=_SOAKED),
    )


class CbrReadings(LoadedTest):
    condition: Literal["soaked", "unsoaked"] | None = reading(
        "Condition", choices={"soaked": "Soaked", "unsoaked": "Unsoaked"},
        help="Left blank, a test with swell readings or days of soaking is taken as soaked.",
    )  # fmt: skip
    soaked_days: float | None = reading("Days soaked", gt=0, le=1000, usual=(1, 28), when=_SOAKED)
    compacted_by: str | None = reading("Compacted by", setup=True, help="Such as a 2.5 kg rammer, or static pressure.")
    surcharge_kg: Mass | None = reading("Surcharge", ge=0, le=1000, usual=(0, 40), bulk=True, setup=True)
    oversize_pct: Percent | None = reading(
        "Oversize removed", ge=0, lt=100, usual=(0, 50), more=True, help="What was coarser than 19 or 20 mm."
    )
    target_compaction_pct: Percent | None = reading(
        "Target compaction", gt=0, le=150, usual=(85, 105), more=True, section=_TARGET,
        help="With specimens at three densities, the CBR is read at this share of the maximum.",
    )  # fmt: skip
    max_dry_density_mg_m3: Density | None = density_reading(
        "Maximum dry density", more=True, section=_TARGET, help="Left blank, it comes from the linked Proctor test."
    )
    specimens: list[CbrSpecimen] = specimens_reading(1)
    confirmed_by_repeat: bool | None = reading(
        "Confirmed by a repeat", section="Repeat", when={"standard": ("astm", "aashto", "is")},
        help="A repeat also gave the higher CBR at the second penetration, so that one is reported.",
    )  # fmt: skip

    order = ("condition", "soaked_days", "preparation", "compacted_by", "surcharge_kg", "rate_mm_min")


def cbr_result(label: str, **spec: Any) -> Any:
    """The usual range runs from a soaked clay to a crushed rock."""
    return result(label, CBR_ROUNDING, **ranges.of((0.3, 400)), **spec)


def _toe_result(label: str) -> Any:
    return figures.length(label, HUNDREDTH)


def _swell_result(**spec: Any) -> Any:
    return result("Swell", HUNDREDTH, **ranges.of((-5, 25), (-100, 1000)), **spec)


def _drawn(label: str) -> Any:
    return result(label, hidden=True, possible=UNCHECKED, usual=UNCHECKED)


class PenetrationCurve(Results):
    displacement_mm: list[Length] = figures.plotted("Penetration")
    load_n: list[Force] = figures.plotted("Load")
    steepest_mm: Length | None = _drawn("Penetration at the steepest stretch")
    steepest_load_n: Force | None = _drawn("Load at the steepest stretch")


class Bearing(Results):
    blows: int | None = result("Blows a layer", WHOLE, hidden=True, **ranges.of((1, 1000)))
    cbr_pct: Percent | None = cbr_result("CBR")
    cbr_2_5_pct: Percent | None = cbr_result("At 2.5 mm or 0.1 in")
    cbr_5_pct: Percent | None = cbr_result("At 5 mm or 0.2 in")
    toe_mm: Length | None = _toe_result("Toe correction")
    computed_toe_mm: Length | None = _toe_result("Toe as computed")
    computed_cbr_pct: Percent | None = cbr_result("CBR as computed")
    top_cbr_pct: Percent | None = cbr_result("CBR of the top")
    base_cbr_pct: Percent | None = cbr_result("CBR of the base")
    base_cbr_2_5_pct: Percent | None = cbr_result("Base at 2.5 mm or 0.1 in")
    base_cbr_5_pct: Percent | None = cbr_result("Base at 5 mm or 0.2 in")
    base_toe_mm: Length | None = _toe_result("Toe correction of the base")
    computed_base_toe_mm: Length | None = _toe_result("Toe of the base as computed")
    swell_pct: Percent | None = _swell_result()
    swell_mm: Length | None = result(
        "Rise in soaking", HUNDREDTH, hidden=True, bulk=True, **ranges.of((-1e4, 1e4), ranges.SIGNED)
    )
    relative_compaction_pct: Percent | None = result("Compaction", TENTH, **ranges.of((70, 115)))
    top_water_content_pct: Percent | None = result("Water content of the top, after", TENTH, **ranges.WATER)
    base_water_content_pct: Percent | None = result("Water content of the base, after", TENTH, **ranges.WATER)
    curve: PenetrationCurve | None = result("Curve", hidden=True)
    base_curve: PenetrationCurve | None = result("Curve of the base", hidden=True)


class CbrSpecimenResults(SpecimenState, Bearing):
    pass


class CbrResults(Results):
    cbr_pct: Percent | None = cbr_result("CBR", headline=True)
    soaked_cbr_pct: Percent | None = cbr_result("Soaked CBR")  # so that a limit on it passes no unsoaked test
    top_cbr_pct: Percent | None = cbr_result("CBR of the top")
    base_cbr_pct: Percent | None = cbr_result("CBR of the base")
    swell_pct: Percent | None = _swell_result()
    computed_cbr_pct: Percent | None = cbr_result("CBR as computed")
    condition: str | None = result("Condition")
    target_compaction_pct: Percent | None = result("Target compaction", **ranges.of((0, 150)))
    max_dry_density_mg_m3: Density | None = result("Maximum dry density", DENSITY_ROUNDING, **ranges.DENSITY)
    target_dry_density_mg_m3: Density | None = result("Target dry density", DENSITY_ROUNDING, **ranges.DENSITY)
    specimens: list[CbrSpecimenResults] = result("Specimens", table=True, row_label="Specimen")

    @classmethod
    def restyled(cls, results: Mapping[str, Any], standard: str) -> Mapping[str, tuple[str, bool]]:
        """The headline says which CBR it is. Two ends that are too far apart to average both lead."""
        label = f"{results.get('condition') or ''} CBR".strip()
        if target := results.get("target_compaction_pct"):
            label += f" at {rounding.plain(target)} % compaction"
        both_lead = results.get("cbr_pct") is None and results.get("base_cbr_pct") is not None
        return {
            "cbr_pct": ("" if both_lead else label, not both_lead),
            "soaked_cbr_pct": ("", False),
            "top_cbr_pct": ("CBR of the top", both_lead),
            "base_cbr_pct": ("CBR of the base", both_lead),
            "swell_pct": ("Swell", results.get("swell_pct") is not None),
        }
