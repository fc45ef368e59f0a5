"""The oedometer's certificate: the curve, the stages and the specimen on one page, and the constructions after it."""

from ..calculation.certificate import Abreast, Certificate, Curves, Figures, Result, Rows, Stated
from ..calculation.charts import Chart
from ..calculation.outcome import Calculation
from ..calculation.sheet import Finding
from .curve_plots import curve_charts
from .time_plots import time_charts

# Each says why a value is missing or unsure, or that it is not the outside laboratory's own.
_TOLD = ("no_bend", "gentle_bend", "off_the_curve", "not_restored", "primary_unfinished", "off_line", "worked_out")


def _must_tell(finding: Finding) -> bool:
    return finding["code"] in _TOLD or "virgin line may not have been reached" in finding["message"]


def _gravity(calculation: Calculation, units: str) -> str:
    text = calculation.reported.get("specific_gravity") or ""
    is_unmarked = text and calculation.results.get("specific_gravity_assumed") and "assumed" not in text
    return f"{text} (assumed)" if is_unmarked else text


def _drainage(calculation: Calculation, units: str) -> str:
    if not calculation.readings.get("stages"):
        return ""
    return "One face" if calculation.readings.get("drained_faces") == 1 else "Both faces"


def _deflection(calculation: Calculation, units: str) -> str:
    return {True: "Corrected", False: "Not corrected", None: ""}[calculation.results.get("deflection_corrected")]


def _further_charts(calculation: Calculation, units: str) -> list[list[Chart]]:
    """A test that has no construction but those on its first page, as an imported one, keeps to that page."""
    timed = time_charts(calculation, units)
    on_stress = [chart for chart in curve_charts(calculation, units)[1:] if chart.title != "Strain"]
    return [on_stress, timed] if timed or calculation.results.get("work") else []


_STAGES = (
    *(Result("stress_kpa"), Result("height_mm"), Result("strain_pct"), Result("void_ratio"), Result("mv_m2_mn")),
    *(Result("t90_min"), Result("cv_root_m2_yr"), Result("t50_min"), Result("cv_log_m2_yr"), Result("cv_m2_yr")),
    *(Result("c_alpha"), Result("c_alpha_strain"), Result("k_m_s", "k, root time"), Result("remark")),
)
_SPECIMEN = (
    *(Result("condition"), Result("diameter_mm"), Result("height_mm"), Result("water_content_pct")),
    *(Result("final_water_content_pct"), Result("bulk_density_mg_m3"), Result("dry_density_mg_m3")),
)
_CONDITIONS = (
    *(Stated("Specific gravity", _gravity), Result("saturation_pct"), Result("initial_void_ratio")),
    *(Stated("Drainage", _drainage), Stated("Apparatus deflection", _deflection)),
    *(Result("temperature_c"), Result("cv_temperature_c"), Result("in_situ_stress_kpa", "Stress in situ σ′v0")),
)
_FROM_THE_CURVE = (
    *(
        Result("compression_index"),
        Result("preconsolidation_kpa"),
        Result("preconsolidation_method"),
        Result("preconsolidation_casagrande_kpa"),
    ),
    *(Result("preconsolidation_pacheco_silva_kpa"), Result("preconsolidation_work_kpa")),
    *(Result("recompression_index"), Result("ocr"), Result("disturbance_ratio"), Result("sample_quality")),
    *(Result("swell_pct"), Result("collapse_potential_pct"), Result("swelling_pressure_kpa")),
)

CERTIFICATE = Certificate(
    parts=(
        Curves(1),
        Rows("stages", _STAGES),
        Abreast(
            (Figures("Specimen", _SPECIMEN), Figures("Conditions", _CONDITIONS), Figures("Results", _FROM_THE_CURVE))
        ),
    ),
    further_charts=_further_charts,
    must_tell=_must_tell,
)
