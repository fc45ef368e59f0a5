"""The readings and results of a Proctor test."""

from collections.abc import Mapping
from typing import Any, Literal

from pydantic import field_validator

from ..calculation.dimensions import Density, EnergyPerVolume, Length, Mass, Percent, Volume
from ..calculation.fields import Derived, Readings, Results, reading, result
from ..calculation.tin import MOST_WATER_PCT, Tin
from ..measures.rounding import figures, nearest
from . import ranges
from .curve import FITS, CurvePoint, Fit
from .density import (
    DENSITY_ROUNDING,
    HEAVIEST_G,
    HUNDREDTH,
    LARGEST_CM3,
    TENTH,
    THOUSANDTH,
    WHOLE,
    density_reading,
    gravity_reading,
)
from .oversize import Oversize

_MOULD, _CURVE, _RAMMER, _BATCH, _SET = "Mould", "Curve", "Other rammer", "Water to add", "Peak set by the engineer"

PEAK_KEYS = ("max_dry_density_mg_m3", "optimum_water_content_pct")
EFFORT_NAMES = {"standard": "Standard (light)", "modified": "Modified (heavy)"}
USUAL_OPTIMUM_PCT = (2, 100)


def is_corrected(results: Mapping[str, Any]) -> bool:
    """Whether a stored Proctor has a peak with its oversize, which is then the one that field tests are held to."""
    return results.get("corrected_max_dry_density_mg_m3") is not None


class Specimen(Tin):
    mould_and_soil_g: Mass | None = reading(
        "Mould + soil", gt=0, le=HEAVIEST_G, usual=(800, 25_000), bulk=True,
        aliases=("filled cylinder mass", "mould and wet soil", "filled mould", "full mould", "gross mass",
                 "total mass"),
    )  # fmt: skip
    soil_g: Mass | None = reading(
        "Soil alone", gt=0, le=HEAVIEST_G, usual=(800, 7000), bulk=True, more=True,
        help="In place of mould + soil, when it was weighed without its mould.",
        given_by=("mould_and_soil_g",),
    )  # fmt: skip
    bulk_density_mg_m3: Density | None = density_reading(
        "Bulk density", aliases=("wet density", "total density", "ρ", "γ"), given_by=("mould_and_soil_g", "soil_g")
    )
    dry_density_mg_m3: Density | None = density_reading(
        "Dry density",
        aliases=("dry unit weight", "ρd", "γd"),
        given_by=("mould_and_soil_g", "soil_g", "bulk_density_mg_m3"),
    )
    left_out_because: str | None = reading(
        "Left out because", engineer=True, more=True, help="A reason here takes the point out of the curve."
    )

    order = ("mould_and_soil_g", "soil_g")
    derived = (
        *Tin.derived,
        Derived("bulk_density_mg_m3", "Bulk density", THOUSANDTH),
        Derived("dry_density_mg_m3", "Dry density", THOUSANDTH),
    )


class ProctorReadings(Readings):
    effort: Literal["standard", "modified"] = reading(
        "Effort", default="standard", setup=True, aliases=("compaction effort",),
        choices=EFFORT_NAMES,
    )  # fmt: skip
    method: Literal["A", "B", "C", "D"] | None = reading(
        "Method", setup=True, when={"standard": ("astm", "aashto")},
        help="ASTM: A and B in the 4 in. mould, C in the 6 in. AASHTO: A and C in the 4 in., B and D in the 6 in.",
        if_blank={"*": "Not stated"},
    )  # fmt: skip
    mould: str | None = reading(
        "Mould", section=_MOULD, setup=True, equipment="mould", aliases=("mold", "mould no", "mold no"),
        fills={"mould_g": "mass_g", "mould_volume_cm3": "volume_cm3"},
    )  # fmt: skip
    mould_g: Mass | None = reading(
        "Mould mass", ge=0, le=HEAVIEST_G, usual=(0, 15_000), section=_MOULD, bulk=True, setup=True,
        help="0 when the soil was weighed alone.",
        aliases=("empty cylinder mass", "mold mass", "empty mould", "empty mold", "mass of mould"),
    )  # fmt: skip
    mould_volume_cm3: Volume | None = reading(
        "Mould volume", ge=1, le=LARGEST_CM3, usual=(800, 3500), section=_MOULD, bulk=True, setup=True,
        help="As calibrated, not the nominal volume.",
        aliases=("cylinder vol", "cylinder volume", "mold volume", "volume of mould", "volume"),
    )  # fmt: skip
    specific_gravity: float | None = gravity_reading()
    points: list[Specimen] = reading("Points", table=True, rows=5)
    oversize: Oversize | None = reading("Oversize correction", more=True)

    preparation: Literal["moist", "dry"] | None = reading(
        "Preparation", more=True, setup=True, choices={"moist": "Moist", "dry": "Air-dried"},
        help="Printed on the certificate.",
    )  # fmt: skip

    fit: Fit = reading("Fit", default="makima", choices=FITS, section=_CURVE, more=True, setup=True)
    target_compaction_pct: Percent | None = reading(
        "Target compaction", gt=0, le=100, usual=(80, 100), section=_CURVE, more=True, setup=True,
        help="Gives the water contents between which the curve reaches it.",
    )  # fmt: skip
    air_voids_lines_pct: list[Percent] = reading(
        "Air-voids lines", usual=(0, 30), table=True, section=_CURVE, more=True, setup=True
    )
    saturation_lines_pct: list[Percent] = reading(
        "Saturation lines", usual=(40, 100), table=True, section=_CURVE, more=True, setup=True
    )
    one_point: bool | None = reading(
        "One-point test", section=_CURVE, more=True, help="Reads the peak from the project's approved curves."
    )

    batch_g: Mass | None = reading(
        "Moist soil in the batch", gt=0, le=HEAVIEST_G, usual=(1000, 50_000), bulk=True, section=_BATCH, more=True
    )
    batch_water_content_pct: Percent | None = reading(
        "Water content of the batch", ge=0, le=MOST_WATER_PCT, usual=(0, 100), section=_BATCH, more=True
    )
    wanted_water_content_pct: Percent | None = reading(
        "Water content wanted", ge=0, le=MOST_WATER_PCT, usual=USUAL_OPTIMUM_PCT, section=_BATCH, more=True,
        help="Left blank, it is that of the next point, or else the optimum.",
    )  # fmt: skip

    rammer_kg: Mass | None = reading("Rammer mass", gt=0, le=100, usual=(2, 16), bulk=True, section=_RAMMER, more=True)
    drop_mm: Length | None = reading("Drop", gt=0, le=2000, usual=(200, 650), bulk=True, section=_RAMMER, more=True)
    layers: int | None = reading("Layers", gt=0, le=50, usual=(1, 8), section=_RAMMER, more=True)
    blows: int | None = reading(
        "Blows per layer", gt=0, le=1000, usual=(5, 130), section=_RAMMER, more=True, aliases=("number of blows",)
    )

    set_max_dry_density_mg_m3: Density | None = density_reading(
        "Maximum dry density, as set", engineer=True, section=_SET, more=True
    )
    set_optimum_water_content_pct: Percent | None = reading(
        "Optimum water content, as set",
        ge=0,
        le=MOST_WATER_PCT,
        usual=USUAL_OPTIMUM_PCT,
        engineer=True,
        section=_SET,
        more=True,
    )
    set_peak_because: str | None = reading("Reason for setting the peak", engineer=True, section=_SET, more=True)

    @field_validator("effort", "method", mode="before")
    @classmethod
    def _other_spellings(cls, typed: Any) -> Any:
        if not isinstance(typed, str):
            return typed
        word = typed.strip().lower()
        return word.upper() if len(word) == 1 else {"light": "standard", "heavy": "modified"}.get(word, word)


def _indian_optimum(water: float) -> str:
    return nearest("0.2" if water < 5 else "0.5" if water <= 10 else "1")(water)


def peak_density(label: str, **spec: Any) -> Any:
    return result(label, DENSITY_ROUNDING, steps={("astm", "kN/m³"): "0.02"}, **ranges.DENSITY, **spec)


def peak_water(label: str, **spec: Any) -> Any:
    return result(
        label, {"astm": TENTH, "aashto": TENTH, "is": _indian_optimum, "*": figures(2)}, **ranges.WATER, **spec
    )


class SpecimenResults(CurvePoint):
    bulk_density_mg_m3: Density | None = result("Bulk density", THOUSANDTH, **ranges.DENSITY)
    saturation_pct: Percent | None = result("Saturation", TENTH, **ranges.SATURATION)
    air_voids_pct: Percent | None = result("Air voids", TENTH, **ranges.AIR_VOIDS)
    left_out: bool | None = result("Left out")


class ProctorResults(Results):
    max_dry_density_mg_m3: Density | None = peak_density("Maximum dry density", headline=True)
    optimum_water_content_pct: Percent | None = peak_water("Optimum water content", headline=True)
    corrected_max_dry_density_mg_m3: Density | None = peak_density("Maximum dry density with oversize")
    corrected_optimum_water_content_pct: Percent | None = peak_water("Optimum water content with oversize")
    oversize_pct: Percent | None = result("Oversize", TENTH, **ranges.SHARE)
    oversize_specific_gravity: float | None = result(
        "Specific gravity of the oversize", THOUSANDTH, hidden=True, **ranges.GRAVITY
    )
    oversize_water_content_pct: Percent | None = result(
        "Water content of the oversize", TENTH, hidden=True, **ranges.WATER
    )
    peak_from: str | None = result("Peak from")
    computed_max_dry_density_mg_m3: Density | None = peak_density("Maximum as computed from all points")
    computed_optimum_water_content_pct: Percent | None = peak_water("Optimum as computed from all points")
    specific_gravity: float | None = result("Specific gravity", HUNDREDTH, **ranges.GRAVITY)
    void_ratio_at_optimum: float | None = result("Void ratio at the optimum", THOUSANDTH, **ranges.VOID_RATIO)
    saturation_at_optimum_pct: Percent | None = result("Saturation at the optimum", TENTH, **ranges.SATURATION)
    air_voids_at_optimum_pct: Percent | None = result("Air voids at the optimum", TENTH, **ranges.AIR_VOIDS)
    energy_kj_m3: EnergyPerVolume | None = result("Compactive energy", WHOLE, **ranges.of((100, 6000)))
    window_dry_pct: Percent | None = result("Driest for the target compaction", TENTH, **ranges.WATER)
    window_wet_pct: Percent | None = result("Wettest for the target compaction", TENTH, **ranges.WATER)
    next_point_side: str | None = result("Side of the next point", hidden=True)
    next_water_content_pct: Percent | None = result(
        "Water content of the next point", TENTH, hidden=True, **ranges.of((0, 300))
    )
    water_to_add_g: Mass | None = result(
        "Water to add", WHOLE, bulk=True, **ranges.of((-20_000, 20_000), ranges.SIGNED)
    )
    fit: str | None = result("Fit", hidden=True)
    points: list[SpecimenResults] = result("Points", table=True, hidden=True)
    parallel_curve: list[CurvePoint] = result("Curve of a one-point test", table=True, hidden=True)

    @classmethod
    def restyled(cls, results: Mapping[str, Any], standard: str) -> Mapping[str, tuple[str, bool]]:
        """With oversize, the corrected peak leads, and each of the two says which it is."""
        if not is_corrected(results):
            return {}
        styles = {}
        for key, label in zip(PEAK_KEYS, ("Maximum dry density", "Optimum water content"), strict=True):
            styles[key], styles[f"corrected_{key}"] = (f"{label}, uncorrected", False), (f"{label}, corrected", True)
        return styles
