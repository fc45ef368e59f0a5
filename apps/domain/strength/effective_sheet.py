"""The readings and results of a consolidated triaxial test."""

from typing import Literal

from ..calculation.dimensions import Angle, Duration, Length, Percent, Stress, Volume
from ..calculation.fields import Derived, Readings, Results, reading, result
from ..calculation.series import Recording
from ..compaction import ranges
from ..compaction.density import HUNDREDTH, TENTH
from . import figures
from .certificate import CRITERIA
from .compression import AxialRow, StressCurve, curve_result
from .figures import MOST_KPA
from .readings import (
    engineers_reading,
    pressure_reading,
    rows_reading,
    set_angle_reading,
    set_cohesion_reading,
    specimens_reading,
)
from .specimen import SpecimenState
from .triaxial import CORRECTIONS, IN_PLACE_OF_ROWS, PRESSURES, Failed, TriaxialSpecimen, TriaxialTest

_SATURATION, _CONSOLIDATION = "Saturation", "Consolidation"
_UNDRAINED, _DRAINED = {"drainage": ("undrained",)}, {"drainage": ("drained",)}
_LEAST_PORE_KPA = -1000  # a suction that no gauge can hold
_MOST_CM3 = 1e6


class EffectiveRow(AxialRow):
    pore_pressure_kpa: Stress | None = reading(
        "Pore pressure", ge=_LEAST_PORE_KPA, le=MOST_KPA, usual=(-100, 3500), when=_UNDRAINED,
        help="As read, with the back pressure in it.", aliases=("pwp", "pore water pressure"),
    )  # fmt: skip
    volume_change_cm3: Volume | None = reading(
        "Volume change", ge=-_MOST_CM3, le=_MOST_CM3, usual=(-500, 500), when=_DRAINED,
        help="Since the start of shear. Water out is positive.",
    )  # fmt: skip

    order = ("displacement_mm", "load_n", "load_divisions", "pore_pressure_kpa", "volume_change_cm3")


class ConsolidationRow(Readings):
    elapsed_min: Duration | None = reading("Elapsed time", ge=0, le=1e7, usual=(0, 100_000))
    volume_change_cm3: Volume | None = reading(
        "Volume change", ge=-_MOST_CM3, le=_MOST_CM3, usual=(-500, 1000),
        help="Since the start of consolidation. Water out is positive.",
    )  # fmt: skip


class EffectiveSpecimen(TriaxialSpecimen):
    back_pressure_kpa: Stress | None = pressure_reading("Back pressure", section=PRESSURES)
    b_cell_rise_kpa: Stress | None = reading(
        "Rise in cell pressure", gt=0, le=MOST_KPA, usual=(10, 300), section=_SATURATION
    )
    b_pore_rise_kpa: Stress | None = pressure_reading("Rise in pore pressure", usual=(0, 300), section=_SATURATION)
    b_value: float | None = reading(
        "B value", ge=0, le=2, usual=(0.3, 1.05), section=_SATURATION, help="Worked out from the two rises, or typed.",
        given_by=("b_pore_rise_kpa",),
    )  # fmt: skip
    consolidation_volume_cm3: Volume | None = reading(
        "Volume lost in consolidation", ge=-_MOST_CM3, le=_MOST_CM3, usual=(-200, 1000), section=_CONSOLIDATION,
        help="Water out is positive. Left blank, it is the last of the consolidation readings.",
    )  # fmt: skip
    consolidation_mm: Length | None = reading(
        "Height lost in consolidation", ge=-1000, le=5000, usual=(-10, 40), bulk=True, section=_CONSOLIDATION,
        help="Left blank, it is worked out from the volume.",
    )  # fmt: skip
    rows: list[EffectiveRow] = rows_reading()
    recording: Recording | None = reading("Logger's file")
    consolidation_rows: list[ConsolidationRow] = rows_reading("Consolidation readings", more=True)
    consolidation_recording: Recording | None = reading("Logger's file of the consolidation", more=True)
    pore_pressure_kpa: Stress | None = reading(
        "Pore pressure at failure", ge=_LEAST_PORE_KPA, le=MOST_KPA, usual=(-100, 3500), more=True,
        section=IN_PLACE_OF_ROWS, help="As read, with the back pressure in it.",
    )  # fmt: skip

    order = (
        *("diameter_mm", "height_mm", "wet_mass_g", "tin", "tare_g", "wet_g", "dry_g", "water_content_pct"),
        *("b_cell_rise_kpa", "b_pore_rise_kpa", "b_value", "cell_pressure_kpa", "back_pressure_kpa"),
        *("consolidation_volume_cm3", "consolidation_mm", "rows", "consolidation_rows", "failure_mode"),
        *("deviator_kpa", "pore_pressure_kpa", "failure_strain_pct"),
    )
    derived = (*TriaxialSpecimen.derived, Derived("b_value", "B value", HUNDREDTH, section=_SATURATION))


class EffectiveReadings(TriaxialTest):
    drainage: Literal["undrained", "drained"] = reading(
        "Drainage", default="undrained", setup=True, choices={"undrained": "Undrained (CU)", "drained": "Drained (CD)"}
    )
    failure_criterion: Literal["max_deviator", "max_stress_ratio", "at_strain"] = reading(
        "Failure criterion", default="max_deviator", setup=True, choices=CRITERIA
    )
    side_drains_pct: Percent | None = reading(
        "Side drains", ge=0, le=100, usual=(0, 100), setup=True, section=CORRECTIONS,
        help="The share of the perimeter that they cover.",
    )  # fmt: skip
    specimens: list[EffectiveSpecimen] = specimens_reading(3, staged_by="multistage")
    set_total_cohesion_kpa: Stress | None = set_cohesion_reading("Total cohesion")
    set_total_friction_angle_deg: Angle | None = set_angle_reading("Total friction angle")
    set_total_envelope_because: str | None = engineers_reading("Reason for setting the total envelope")

    order = (
        *("drainage", "failure_criterion", "preparation", "rate_mm_min", "multistage", "specific_gravity"),
        *("load_read_in", "load_cell", "ring", "ring_n_per_division", "capacity_n"),
        *("membrane_thickness_mm", "membrane_modulus_kpa", "side_drains_pct", "specimens", "strain_limit_pct"),
    )


class EffectiveCurve(StressCurve):
    effective_minor_kpa: list[Stress] = figures.plotted("Effective minor stress")
    excess_pore_pressure_kpa: list[Stress] = figures.plotted("Excess pore pressure")
    volume_strain_pct: list[Percent] = figures.plotted("Volume strain")


class ConsolidationCurve(Results):
    elapsed_min: list[Duration] = figures.plotted("Elapsed time")
    volume_change_cm3: list[Volume] = figures.plotted("Volume change")


class EffectiveFailure(Failed):
    effective_minor_kpa: Stress | None = figures.stress("Effective minor stress σ3′")
    effective_major_kpa: Stress | None = figures.stress("Effective major stress σ1′")
    a_value: float | None = result("A value", HUNDREDTH, **ranges.of((-1.5, 3), ranges.SIGNED))
    b_value: float | None = result("B value", HUNDREDTH, **ranges.of((0, 1.05)))
    back_pressure_kpa: Stress | None = figures.stress("Back pressure", hidden=True)
    consolidation_pressure_kpa: Stress | None = figures.stress("Effective consolidation pressure", hidden=True)
    pore_pressure_kpa: Stress | None = figures.stress("Pore pressure at failure", hidden=True)
    volume_strain_pct: Percent | None = result(
        "Volume strain at failure", TENTH, hidden=True, **ranges.of((-20, 30), ranges.SIGNED)
    )
    side_drains_correction_kpa: Stress | None = figures.stress("Side drain correction", TENTH, hidden=True)
    computed_effective_minor_kpa: Stress | None = figures.stress("Effective minor stress as computed", hidden=True)
    curve: EffectiveCurve | None = curve_result()
    consolidation: ConsolidationCurve | None = result("Consolidation", hidden=True)


class EffectiveSpecimenResults(SpecimenState, EffectiveFailure):
    pass


class EffectiveResults(Results):
    cohesion_kpa: Stress | None = figures.cohesion("Effective cohesion c′", headline=True)
    friction_angle_deg: Angle | None = figures.friction_angle("Effective friction angle φ′", headline=True)
    total_cohesion_kpa: Stress | None = figures.cohesion("Total cohesion")
    total_friction_angle_deg: Angle | None = figures.friction_angle("Total friction angle")
    computed_cohesion_kpa: Stress | None = figures.cohesion("Effective cohesion as computed")
    computed_friction_angle_deg: Angle | None = figures.friction_angle("Effective friction angle as computed")
    computed_total_cohesion_kpa: Stress | None = figures.cohesion("Total cohesion as computed")
    computed_total_friction_angle_deg: Angle | None = figures.friction_angle("Total friction angle as computed")
    specimens: list[EffectiveSpecimenResults] = result("Specimens", table=True, row_label="Specimen")
