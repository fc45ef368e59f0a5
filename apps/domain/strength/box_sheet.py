"""The readings and results of a shear box test."""

from typing import Any, Literal

from ..calculation.dimensions import Angle, Force, Length, Percent, Stress
from ..calculation.fields import Derived, Results, reading, result
from ..calculation.series import Recording
from ..compaction.density import HUNDREDTH, TENTH
from ..measures import rounding
from . import figures
from .compression import curve_result, limit_reading
from .figures import MOST_KPA
from .readings import (
    MOST_LOAD_N,
    EnvelopeTest,
    LoadRow,
    Specimen,
    engineers_reading,
    pressure_reading,
    rows_reading,
    set_angle_reading,
    set_cohesion_reading,
    size_reading,
    specimens_reading,
)
from .specimen import SpecimenState
from .triaxial import IN_PLACE_OF_ROWS

_SQUARE, _ROUND, _NORMAL = {"box": ("square",)}, {"box": ("round",)}, "Normal stress"
_USUAL_BOX_MM = (45, 320)


class BoxRow(LoadRow):
    vertical_mm: Length | None = reading(
        "Vertical movement", ge=-1000, le=1000, usual=(-15, 15), bulk=True, help="Settlement is positive.",
        aliases=("vertical displacement", "settlement"),
    )  # fmt: skip

    order = ("displacement_mm", "load_n", "load_divisions", "vertical_mm")
    derived = (Derived("shear_kpa", "Shear stress", TENTH),)


def _shear_reading(label: str) -> Any:
    return reading(label, gt=0, le=MOST_KPA, usual=(2, 3000), more=True, section=IN_PLACE_OF_ROWS)


class BoxSpecimen(Specimen):
    width_mm: Length | None = size_reading("Width", _USUAL_BOX_MM, setup=True, when=_SQUARE)
    length_mm: Length | None = size_reading("Length", _USUAL_BOX_MM, setup=True, when=_SQUARE, help="Along the travel.")
    diameter_mm: Length | None = size_reading("Diameter", _USUAL_BOX_MM, setup=True, when=_ROUND)
    height_mm: Length | None = size_reading("Height", (10, 200))
    normal_kpa: Stress | None = pressure_reading(
        "Normal stress", usual=(2, 3500), section=_NORMAL, help="On the initial area."
    )
    normal_load_n: Force | None = reading(
        "Normal load", ge=0, le=MOST_LOAD_N, usual=(10, 200_000), bulk=True, section=_NORMAL, given_by=("normal_kpa",),
        help="In place of the stress: the force on the soil, with the hanger's weight and the lever's ratio in it.",
    )  # fmt: skip
    rows: list[BoxRow] = rows_reading()
    recording: Recording | None = reading("Logger's file")
    residual_rows: list[BoxRow] = rows_reading("Last traverse, for the residual", more=True)
    residual_recording: Recording | None = reading("Logger's file of the last traverse", more=True)
    peak_shear_kpa: Stress | None = _shear_reading("Peak shear stress")
    residual_shear_kpa: Stress | None = _shear_reading("Residual shear stress")
    set_peak_displacement_mm: Length | None = engineers_reading(
        "Travel at failure, as set", gt=0, le=5000, usual=(0.1, 80), bulk=True
    )
    set_failure_because: str | None = engineers_reading("Reason for setting the failure point")

    order = (
        *("width_mm", "length_mm", "diameter_mm", "height_mm", "wet_mass_g"),
        *("tin", "tare_g", "wet_g", "dry_g", "water_content_pct", "normal_kpa", "normal_load_n"),
        *("rows", "residual_rows", "failure_mode", "peak_shear_kpa", "residual_shear_kpa"),
    )
    derived = (*Specimen.derived, Derived("normal_kpa", "Normal stress", TENTH, section=_NORMAL))


class BoxReadings(EnvelopeTest):
    box: Literal["square", "round"] = reading(
        "Box", default="square", setup=True, choices={"square": "Square", "round": "Round"}
    )
    specimens: list[BoxSpecimen] = specimens_reading(3)
    strain_limit_pct: Percent | None = limit_reading(
        "Travel limit", "Of the box's length. Left blank, it is 10 % under ASTM and AASHTO, and 20 % otherwise."
    )
    area_correction: bool | None = reading(
        "Correct for the area in contact", more=True, setup=True, section="Failure",
        help="Left blank, both stresses are corrected under IS only.",
    )  # fmt: skip
    set_residual_cohesion_kpa: Stress | None = set_cohesion_reading("Residual cohesion")
    set_residual_friction_angle_deg: Angle | None = set_angle_reading("Residual friction angle")
    set_residual_envelope_because: str | None = engineers_reading("Reason for setting the residual envelope")

    order = (
        *("box", "preparation", "rate_mm_min", "specific_gravity"),
        *("load_read_in", "load_cell", "ring", "ring_n_per_division", "capacity_n"),
        *("specimens", "strain_limit_pct", "area_correction"),
    )


class BoxCurve(Results):
    displacement_mm: list[Length] = figures.plotted("Travel")
    shear_kpa: list[Stress] = figures.plotted("Shear stress")
    vertical_mm: list[Length | None] = figures.plotted("Vertical movement")


class BoxFailure(Results):
    normal_kpa: Stress | None = figures.stress("Normal stress", TENTH)
    peak_shear_kpa: Stress | None = figures.strength("Peak shear stress", TENTH)
    peak_displacement_mm: Length | None = figures.length("Travel at the peak", HUNDREDTH)
    residual_shear_kpa: Stress | None = figures.strength("Residual shear stress", TENTH)
    computed_peak_shear_kpa: Stress | None = figures.stress("Peak shear stress as computed", TENTH)
    computed_peak_displacement_mm: Length | None = figures.length("Travel as computed", HUNDREDTH, hidden=True)
    computed_normal_kpa: Stress | None = figures.stress("Normal stress as computed", TENTH, hidden=True)
    initial_normal_kpa: Stress | None = figures.stress("Normal stress on the initial area", TENTH, hidden=True)
    width_mm: Length | None = figures.length("Width", hidden=True)
    length_mm: Length | None = figures.length("Length", hidden=True)
    curve: BoxCurve | None = curve_result()
    residual_curve: BoxCurve | None = result("Last traverse", hidden=True)


class BoxSpecimenResults(SpecimenState, BoxFailure):
    pass


def _cohesion(label: str, **spec: Any) -> Any:
    return figures.cohesion(label, rounding.figures(2), **spec)


def _angle(label: str, **spec: Any) -> Any:
    return figures.friction_angle(label, {"bs": rounding.nearest("0.5"), "*": TENTH}, **spec)


class BoxResults(Results):
    cohesion_kpa: Stress | None = _cohesion("Cohesion", headline=True)
    friction_angle_deg: Angle | None = _angle("Friction angle", headline=True)
    residual_cohesion_kpa: Stress | None = _cohesion("Residual cohesion")
    residual_friction_angle_deg: Angle | None = _angle("Residual friction angle")
    computed_cohesion_kpa: Stress | None = _cohesion("Cohesion as computed")
    computed_friction_angle_deg: Angle | None = _angle("Friction angle as computed")
    computed_residual_cohesion_kpa: Stress | None = _cohesion("Residual cohesion as computed")
    computed_residual_friction_angle_deg: Angle | None = _angle("Residual friction angle as computed")
    area_corrected: bool | None = result("Corrected for the area in contact", hidden=True)
    specimens: list[BoxSpecimenResults] = result("Specimens", table=True, row_label="Specimen")
