"""The oedometer test: one-dimensional consolidation in stages, with swell or collapse on flooding."""

from ..calculation.charts import Chart
from ..calculation.declaration import Kind, Tolerance
from ..calculation.designations import Method
from ..calculation.loading import Loading
from ..calculation.outcome import Calculation
from ..calculation.sheet import Sheet, Source
from ..consolidation import exchange
from ..consolidation.certificate import CERTIFICATE
from ..consolidation.curve_plots import curve_charts
from ..consolidation.exchange_reading import read_reported
from ..consolidation.frame import EQUIPMENT, SCHEDULES, with_deflections
from ..consolidation.gauge import Conditions, read_stages
from ..consolidation.in_project import OEDOMETER, typical_figures
from ..consolidation.indices import record_indices
from ..consolidation.readings import OedometerReadings
from ..consolidation.results import OedometerResults, StageResults
from ..consolidation.specimen import check_final_water, check_saturation, record_specimen
from ..consolidation.stage_slips import check_stages
from ..consolidation.stages import record_stage
from ..consolidation.time_plots import stage_charts, time_charts
from ..consolidation.wetting import record_wetting
from ..measures.standards import Standard
from ..strength.specimen import preparation_of

_METHODS = {
    "astm": Method("ASTM D2435", "11"),
    "aashto": Method("AASHTO T 216", "22"),
    "is": Method("IS 2720-15", "1986"),
    "bs": Method("BS 1377-5", "1990"),
    "iso": Method("ISO 17892-5", "2017"),
}


def calculate(readings: OedometerReadings, sheet: Sheet) -> OedometerResults:
    results = OedometerResults(stages=[StageResults(stress_kpa=each.stress_kpa) for each in readings.stages])
    record_specimen(readings, results, sheet)
    stages = read_stages(readings, results.solids_height_mm, sheet)
    conditions = Conditions(
        sheet.standard,
        readings.height_mm or 0,
        results.solids_height_mm,
        readings.drained_faces,
        readings.temperature_c,
    )
    for stage in stages:
        results.stages[stage.index] = record_stage(stage, conditions, sheet)
    if any(each.cv_root_m2_yr or each.cv_log_m2_yr for each in results.stages):
        results.cv_temperature_c = conditions.cv_temperature_c
    is_sound = check_stages(readings, stages, results.solids_height_mm, sheet)
    record_indices(readings, stages, results, sheet, is_sound=is_sound)
    record_wetting(readings, stages, results, sheet)
    if stages:
        results.test_type = "Oedometer"
        results.deflection_corrected = any(stage.typed.deflection_mm for stage in stages)
    check_saturation(readings, results, sheet)
    if is_sound:
        check_final_water(readings, results, sheet)
    return results.model_copy(update=typical_figures([*map(vars, results.stages)], results.in_situ_stress_kpa))


def _charts(calculation: Calculation, units: str) -> list[Chart]:
    return [*curve_charts(calculation, units), *time_charts(calculation, units)]


def _method(readings: OedometerReadings, standard: Standard) -> str:
    has_letter = readings.procedure and standard in ("astm", "aashto")
    return _METHODS[standard].designation + (f" Method {readings.procedure}" if has_letter else "")


def _variant(test: Source) -> str:
    """Swell and collapse depend on the stress at flooding, so a flooded test repeats no ordinary one."""
    is_flooded = any(stage.get("flooded") for stage in test.results.get("stages") or ())
    wetted = "flooded under load" if is_flooded else ""
    if test.results.get("swelling_pressure_kpa") is not None and test.results.get("compression_index") is None:
        wetted = wetted or "swelling pressure"
    return ", ".join(filter(None, (preparation_of(test), wetted)))


KIND = Kind(
    name="oedometer",
    label="Oedometer",
    family="consolidation",
    help="Load a specimen in stages, to find mv, cv, Cc and the preconsolidation stress, or swell and collapse.",
    readings=OedometerReadings,
    results=OedometerResults,
    calculate=calculate,
    charts=_charts,
    method=_method,
    published=tuple(_METHODS.values()),
    equipment=EQUIPMENT,
    from_calibrations=with_deflections,
    schedules=SCHEDULES,
    loading=Loading(curve_charts, stage_charts),
    uses=("specific_gravity",),
    properties=("compression_index", "recompression_index", "preconsolidation_kpa", "ocr"),
    certificate=CERTIFICATE,
    in_project=OEDOMETER,
    ags=exchange.AGS,
    diggs=exchange.DIGGS,
    asked_as=exchange.WORDS,
    from_reported=read_reported,
    variant=_variant,
    tolerances={"compression_index": Tolerance(0.02, 0.2), "preconsolidation_kpa": Tolerance(10, 0.3)},
)
