"""The results of an oedometer test. The hidden groups hold each construction, so that a chart needs no calculation."""

from collections.abc import Mapping
from typing import Any

from ..calculation.dimensions import (
    Compressibility,
    Density,
    Diffusivity,
    Duration,
    Length,
    Percent,
    Speed,
    Stress,
    Temperature,
)
from ..calculation.fields import Results, result, result_specs
from ..calculation.reported import worked_out_here
from ..calculation.slips import UNCHECKED
from ..compaction import ranges
from ..compaction.density import HUNDREDTH, TENTH, THOUSANDTH, WHOLE
from ..measures.rounding import Rounding, figures, plain
from ..measures.scientific import scientific
from ..measures.standards import STANDARDS
from ..strength.figures import plotted

FIGURES = {"bs": figures(2), "iso": figures(2), "*": figures(3)}
_AS_GAUGED = {(standard, "in"): "0.0001" for standard in STANDARDS}


def _unchecked(label: str, rounding: Rounding | Mapping[str, Rounding] | None = None, **spec: Any) -> Any:
    """Declare a result that has no range of its own: what is wrong in it is told at the reading that it came from."""
    return result(label, rounding, possible=UNCHECKED, usual=UNCHECKED, **spec)


def _as_applied(stress: float) -> str:
    return plain(stress, 4)


def _stress(label: str, rounding: Rounding | Mapping[str, Rounding] = FIGURES, **spec: Any) -> Any:
    return _unchecked(label, rounding, same_figures=True, **spec)


def _void_ratio(label: str, **spec: Any) -> Any:
    return result(label, THOUSANDTH, **ranges.VOID_RATIO, **spec)


def _index(label: str, **spec: Any) -> Any:
    return result(label, FIGURES, **ranges.of((0, 15)), **spec)


def _cv(label: str, **spec: Any) -> Any:
    return result(label, FIGURES, same_figures=True, **ranges.of((0.003, 3000)), **spec)


class TimeCurve(Results):
    """A stage's settlement since it began, less the apparatus's deflection. Swelling is negative."""

    elapsed_min: list[Duration] = plotted("Elapsed time")
    settlement_mm: list[Length] = plotted("Settlement")


class RootTimeLines(Results):
    d0_mm: Length | None = _unchecked("d0")
    d90_mm: Length | None = _unchecked("d90")


class LogTimeLines(Results):
    d0_mm: Length | None = _unchecked("d0")
    d100_mm: Length | None = _unchecked("d100")
    t100_min: Duration | None = _unchecked("t100")
    tangent_mm: Length | None = _unchecked("Steepest slope, per log cycle")
    tail_mm: Length | None = _unchecked("Slope of the tail, per log cycle")


class StageResults(Results):
    stress_kpa: Stress | None = _stress("Stress", _as_applied)
    height_mm: Length | None = _unchecked("Height", THOUSANDTH, bulk=True, steps=_AS_GAUGED)
    strain_pct: Percent | None = result("Strain", HUNDREDTH, **ranges.of((-50, 90), ranges.SIGNED))
    void_ratio: float | None = _void_ratio("Void ratio")
    mv_m2_mn: Compressibility | None = result("mv", FIGURES, same_figures=True, **ranges.of((-50, 100), ranges.SIGNED))
    t90_min: Duration | None = _unchecked("t90", figures(3))
    cv_root_m2_yr: Diffusivity | None = _cv("cv, root time")
    t50_min: Duration | None = _unchecked("t50", figures(3))
    cv_log_m2_yr: Diffusivity | None = _cv("cv, log time")
    cv_m2_yr: Diffusivity | None = _cv("cv, method not stated")  # only another laboratory's
    c_alpha: float | None = _unchecked("Cα", figures(2))
    c_alpha_strain: float | None = _unchecked("Cα as strain", figures(2))
    k_m_s: Speed | None = _unchecked("k", scientific())
    remark: str | None = result("Remark")  # why a value is missing, or that it was set by hand

    start_void_ratio: float | None = _void_ratio("Void ratio at the start", hidden=True)
    temperature_c: Temperature | None = _unchecked("Temperature", TENTH, hidden=True)
    flooded: bool | None = result("Flooded", hidden=True)
    computed_t90_min: Duration | None = _unchecked("t90 as computed", figures(3), hidden=True)
    computed_cv_root_m2_yr: Diffusivity | None = _cv("cv by root time as computed", hidden=True)
    computed_t50_min: Duration | None = _unchecked("t50 as computed", figures(3), hidden=True)
    computed_cv_log_m2_yr: Diffusivity | None = _cv("cv by log time as computed", hidden=True)
    curve: TimeCurve | None = result("Curve", hidden=True)
    root_time: RootTimeLines | None = result("Root-time construction", hidden=True)
    log_time: LogTimeLines | None = result("Log-time construction", hidden=True)


class VirginLine(Results):
    from_kpa: Stress | None = _unchecked("From")
    to_kpa: Stress | None = _unchecked("To")
    from_void_ratio: float | None = _unchecked("Void ratio at its start")
    to_void_ratio: float | None = _unchecked("Void ratio at its end")


class Bend(Results):
    stress_kpa: Stress | None = _unchecked("Stress")
    void_ratio: float | None = _unchecked("Void ratio")
    slope: float | None = _unchecked("Fall of the tangent, per log cycle")


class WorkLines(Results):
    """Work per unit volume is a stress: 1 kJ/m³ is 1 kPa. Both lines pass through the point of yield."""

    stress_kpa: list[Stress] = plotted("Stress")
    work_kpa: list[Stress] = plotted("Work")
    yield_work_kpa: Stress | None = _unchecked("Work at yield")
    slope_before: float | None = _unchecked("Slope before yield")
    slope_after: float | None = _unchecked("Slope after yield")


_OF_WETTING = ("swell_pct", "collapse_potential_pct", "swelling_pressure_kpa")
_ONLY_IF_GIVEN = (
    *("computed_compression_index", "computed_preconsolidation_kpa", "preconsolidation_method"),
    *("no_preconsolidation_because", *_OF_WETTING),
)


class OedometerResults(Results):
    initial_void_ratio: float | None = _void_ratio("Initial void ratio", headline=True)
    compression_index: float | None = _index("Compression index Cc", headline=True)
    computed_compression_index: float | None = _index("Cc as computed")
    recompression_index: float | None = _index("Recompression index Cr")
    preconsolidation_kpa: Stress | None = _stress("Preconsolidation stress σ′p", headline=True)
    computed_preconsolidation_kpa: Stress | None = _stress("σ′p as computed")
    preconsolidation_method: str | None = result("σ′p found by")
    no_preconsolidation_because: str | None = result("No σ′p because")
    preconsolidation_casagrande_kpa: Stress | None = _stress("σ′p, Casagrande")
    preconsolidation_pacheco_silva_kpa: Stress | None = _stress("σ′p, Pacheco Silva")
    preconsolidation_work_kpa: Stress | None = _stress("σ′p, work")
    ocr: float | None = result("OCR", figures(2), **ranges.of((0.3, 100)))
    disturbance_ratio: float | None = _unchecked("Disturbance Δe/e0", THOUSANDTH)
    sample_quality: str | None = result("Sample quality")
    swell_pct: Percent | None = result("Swell on flooding", TENTH, **ranges.of((-35, 50), ranges.SIGNED))
    collapse_potential_pct: Percent | None = result("Collapse potential", TENTH, **ranges.of((0, 35)))
    swelling_pressure_kpa: Stress | None = _stress("Swelling pressure")

    water_content_pct: Percent | None = result("Initial water content", TENTH, **ranges.WATER)
    final_water_content_pct: Percent | None = result("Final water content", TENTH, **ranges.WATER)
    bulk_density_mg_m3: Density | None = result("Bulk density", HUNDREDTH, **ranges.DENSITY)
    dry_density_mg_m3: Density | None = result("Dry density", HUNDREDTH, **ranges.DENSITY)
    saturation_pct: Percent | None = result("Initial saturation", WHOLE, **ranges.SATURATION)
    solids_height_mm: Length | None = _unchecked("Height of solids", THOUSANDTH, bulk=True, steps=_AS_GAUGED)
    stages: list[StageResults] = result("Stages", table=True, row_label="Stage")

    # These repeat or sum up the readings, for the certificate and for files. An imported test has only these.
    test_type: str | None = result("Type of test", hidden=True)
    condition: str | None = result("Condition", hidden=True)
    diameter_mm: Length | None = _unchecked("Diameter", HUNDREDTH, hidden=True, bulk=True)
    height_mm: Length | None = _unchecked("Height", HUNDREDTH, hidden=True, bulk=True)
    specific_gravity: float | None = result("Specific gravity", HUNDREDTH, hidden=True, **ranges.GRAVITY)
    specific_gravity_assumed: bool | None = result("Gs is assumed", hidden=True)
    temperature_c: Temperature | None = _unchecked("Temperature", TENTH, hidden=True)
    cv_temperature_c: Temperature | None = _unchecked("cv referred to", WHOLE, hidden=True)
    in_situ_stress_kpa: Stress | None = _stress("Effective stress in situ", _as_applied, hidden=True)
    deflection_corrected: bool | None = result("Corrected for apparatus deflection", hidden=True)
    flooding_height_change_pct: Percent | None = _unchecked("Rise on flooding, of the first height", TENTH, hidden=True)

    # The stage that stands for the test in a project's summary and charts.
    typical_stress_kpa: Stress | None = _stress("Stress of mv and cv", _as_applied, hidden=True)
    typical_mv_m2_mn: Compressibility | None = _unchecked("mv", FIGURES, same_figures=True, hidden=True)
    typical_cv_m2_yr: Diffusivity | None = _unchecked("cv", FIGURES, same_figures=True, hidden=True)
    typical_cv_method: str | None = result("cv found by", hidden=True)
    # The results of an imported test that are not the other laboratory's, but come from its void ratios.
    worked_out_here: list[str] = result("Worked out here", hidden=True, table=True)

    virgin_line: VirginLine | None = result("Virgin line", hidden=True)
    computed_virgin_line: VirginLine | None = result("Virgin line as computed", hidden=True)
    bend: Bend | None = result("Point of greatest curvature", hidden=True)
    work: WorkLines | None = result("Work construction", hidden=True)

    @classmethod
    def restyled(cls, results: Mapping[str, Any], standard: str) -> Mapping[str, tuple[str, bool]]:
        """Leave out what most tests lack, and lead a flooded test with its swell or collapse."""
        styles = {name: ("", False) for name in _ONLY_IF_GIVEN if results.get(name) is None}
        collapsed = results.get("collapse_potential_pct")
        leading = ("collapse_potential_pct",) if collapsed else ("swell_pct", "swelling_pressure_kpa")
        if given := [name for name in leading if name not in styles]:
            specs = result_specs(cls)
            styles |= {name: (specs[name].label, True) for name in given}
            styles |= {name: (specs[name].label, False) for name in ("compression_index", "preconsolidation_kpa")}
        for name in worked_out_here(results):
            spec = result_specs(cls)[name]
            styles[name] = (f"{spec.label}, worked out here", styles.get(name, ("", spec.headline))[1])
        return styles
