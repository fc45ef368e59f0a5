"""Unconfined compression: the strength of a cylinder of clay with nothing around it."""

from statistics import fmean

from ..calculation.declaration import Kind, Tolerance
from ..calculation.designations import Method
from ..calculation.dimensions import Percent, Stress
from ..calculation.fields import Results, reading, result
from ..calculation.series import Recording, series_of
from ..calculation.sheet import Sheet, Source
from ..compaction import ranges
from ..compaction.density import TENTH, gravity_of, needs
from ..measures.messages import with_unit
from ..measures.rounding import plain, round_to
from ..mechanics.strength import circle_area_mm2
from ..strength import figures
from ..strength.certificate import AXIAL_CONDITIONS, strength_certificate
from ..strength.compression import (
    AxialRow,
    AxialSpecimen,
    Compression,
    Criterion,
    StressCurve,
    check_slenderness,
    curve_result,
    shear,
    show_stress,
    strain_limit_reading,
)
from ..strength.compression_exchange import UNCONFINED_AGS, UNCONFINED_DIGGS, UNCONFINED_WORDS, read_reported_unconfined
from ..strength.in_project import UNCONFINED
from ..strength.loading import LOAD, loading_of, rate_of, rows_to_draw
from ..strength.plots import stress_strain_chart
from ..strength.readings import LOAD_GAUGES, SIZE, LoadedTest, rows_reading, specimens_reading
from ..strength.specimen import (
    SpecimenState,
    Which,
    cylinder_volume_cm3,
    preparation_of,
    record_mean,
    record_state,
    work_out_each,
)

_METHODS = {
    "astm": Method("ASTM D2166", "16"),
    "aashto": Method("AASHTO T 208", "15"),
    "is": Method("IS 2720-10", "1991"),
    "bs": Method("BS 1377-7", "1990"),
    "iso": Method("ISO 17892-7", "2017"),
}
_RATE_PCT_MIN = (0.5, 2)
_LEAST_INDIAN_DIAMETER_MM = 38


class Cylinder(AxialSpecimen):
    remoulded: bool | None = reading("Remoulded", section=SIZE, help="Beside an intact one, it gives the sensitivity.")
    rows: list[AxialRow] = rows_reading()
    recording: Recording | None = reading("Logger's file")

    order = (
        *("diameter_mm", "height_mm", "wet_mass_g", "remoulded"),
        *("tin", "tare_g", "wet_g", "dry_g", "water_content_pct", "rows", "failure_mode"),
    )


class UnconfinedReadings(LoadedTest):
    specimens: list[Cylinder] = specimens_reading(1)
    strain_limit_pct: Percent | None = strain_limit_reading()


class Strength(Results):
    unconfined_strength_kpa: Stress | None = figures.strength("Unconfined strength qu")
    undrained_strength_kpa: Stress | None = figures.strength("Undrained strength su")
    failure_strain_pct: Percent | None = figures.strain("Strain at failure")
    computed_unconfined_strength_kpa: Stress | None = figures.stress("Unconfined strength as computed")
    computed_failure_strain_pct: Percent | None = figures.strain("Strain at failure as computed", hidden=True)
    remoulded: bool | None = result("Remoulded")
    curve: StressCurve | None = curve_result()


class CylinderResults(SpecimenState, Strength):
    pass


class UnconfinedResults(Results):
    unconfined_strength_kpa: Stress | None = figures.strength("Unconfined strength qu", headline=True)
    undrained_strength_kpa: Stress | None = figures.strength("Undrained strength su", headline=True)
    remoulded_strength_kpa: Stress | None = figures.strength("Remoulded undrained strength")
    sensitivity: float | None = result("Sensitivity", TENTH, **ranges.of((0.8, 150)))
    computed_unconfined_strength_kpa: Stress | None = figures.stress("Unconfined strength as computed")
    specimens: list[CylinderResults] = result("Specimens", table=True, row_label="Specimen")


def calculate(readings: UnconfinedReadings, sheet: Sheet) -> UnconfinedResults:
    gravity = gravity_of(sheet, readings.specific_gravity)

    def work_out(specimen: Cylinder, found: CylinderResults, which: Which) -> None:
        found.remoulded = specimen.remoulded or None
        record_state(specimen, cylinder_volume_cm3(specimen), gravity, found, sheet, which)
        _compress(specimen, readings, found, sheet, which)

    results = UnconfinedResults(specimens=work_out_each(readings.specimens, CylinderResults, sheet, work_out))
    # An intact specimen that is unfinished, or was left out, must not let a remoulded one stand for the soil.
    has_intact = any(not (each.is_untested or each.remoulded) for each in readings.specimens)
    standing = [each for each in results.specimens if not (has_intact and each.remoulded)]
    _record_strength(standing, results, sheet)
    intact_left_out = all(each.is_untested or each.remoulded or each.left_out_because for each in readings.specimens)
    if has_intact and intact_left_out and not sheet.has_queried("specimens"):
        sheet.incomplete("The test needs an intact specimen that is not left out.", "specimens")
    if remoulded := _strengths([each for each in results.specimens if each.remoulded and not each.left_out]):
        halves = [each / 2 for each in remoulded]
        results.remoulded_strength_kpa = record_mean(halves, "remoulded_strength_kpa", "Remoulded strength", sheet)
    if has_intact and (intact := results.undrained_strength_kpa) and (soft := results.remoulded_strength_kpa):
        numbers = {"su": with_unit(intact, "_kpa"), "sur": with_unit(soft, "_kpa")}
        results.sensitivity = sheet.step("sensitivity", "Sensitivity", "{su} / {sur}", intact / soft, **numbers)
    return results


def _compress(specimen: Cylinder, test: UnconfinedReadings, found: CylinderResults, sheet: Sheet, which: Which) -> None:
    diameter, height = specimen.diameter_mm, specimen.height_mm
    needs(specimen, sheet, "diameter_mm", "height_mm", at=which.at(""))
    given = series_of(specimen.rows, specimen.recording, AxialRow, sheet, which.at("rows"))
    zero_load, zero_travel = specimen.zero_load_n, specimen.zero_displacement_mm
    rows = loading_of(given, test, sheet, zero_load_n=zero_load, zero_displacement_mm=zero_travel)
    if diameter is None or height is None:
        return
    found.rate_mm_min = rate_of(rows, test)
    _check_method(diameter, height, found.rate_mm_min, sheet, which)
    cylinder = Compression(height, circle_area_mm2(diameter))
    criterion = Criterion("Highest stress up to", cylinder.deviator, wants_peak=True)
    if rows is None or not (sheared := shear(specimen, rows, cylinder, criterion, test.strain_limit_pct, sheet, which)):
        return
    point = sheared.failure
    strength = show_stress(point, "unconfined_strength_kpa", "Unconfined strength", sheet, which)
    found.unconfined_strength_kpa, found.failure_strain_pct = strength, point.strain_pct
    found.undrained_strength_kpa = strength / 2
    found.curve = StressCurve(**point.curve(rows_to_draw(rows, LOAD)))
    if sheared.is_set:
        found.computed_unconfined_strength_kpa = sheared.computed.deviator_kpa
        found.computed_failure_strain_pct = sheared.computed.strain_pct


def _check_method(diameter: float, height: float, rate_mm_min: float | None, sheet: Sheet, which: Which) -> None:
    check_slenderness(diameter, height, sheet, which)
    if sheet.standard == "is" and round(diameter) < _LEAST_INDIAN_DIAMETER_MM:
        message = f"The diameter is under the {_LEAST_INDIAN_DIAMETER_MM} mm that the method asks for."
        sheet.warn("small_specimen", message, which.at("diameter_mm"))
    least, most = _RATE_PCT_MIN
    if rate_mm_min and not least <= round_to(rate := 100 * rate_mm_min / height, "0.1") <= most:
        message = f"It was strained at {plain(rate, 2)} % a minute, where the method asks for {least} to {most} %."
        sheet.warn("departure", which.label(message), "rate_mm_min")


def _strengths(specimens: list[CylinderResults]) -> list[float]:
    return [each.unconfined_strength_kpa for each in specimens if each.unconfined_strength_kpa]


def _record_strength(specimens: list[CylinderResults], results: UnconfinedResults, sheet: Sheet) -> None:
    kept = _strengths([each for each in specimens if not each.left_out])
    every = [qu for each in specimens if (qu := each.computed_unconfined_strength_kpa or each.unconfined_strength_kpa)]
    if every != kept:
        results.computed_unconfined_strength_kpa = fmean(every)
    if not kept:
        return
    strength = results.unconfined_strength_kpa = record_mean(
        kept, "unconfined_strength_kpa", "Unconfined strength", sheet
    )
    key, numbers = "undrained_strength_kpa", {"qu": with_unit(strength, "_kpa")}
    results.undrained_strength_kpa = sheet.step(key, "Undrained strength", "{qu} / 2", strength / 2, **numbers)


def _variant(test: Source) -> str:
    tested = [each for each in test.results.get("specimens") or () if each.get("unconfined_strength_kpa")]
    if tested and all(each.get("remoulded") for each in tested):
        return "remoulded"
    return preparation_of(test)


_ROWS = ("remoulded", "unconfined_strength_kpa", "undrained_strength_kpa", "failure_strain_pct")

KIND = Kind(
    name="unconfined",
    label="Unconfined compression",
    family="strength",
    in_project=UNCONFINED,
    help="Compress a cylinder of clay to failure to find its undrained strength and, remoulded, its sensitivity.",
    readings=UnconfinedReadings,
    results=UnconfinedResults,
    calculate=calculate,
    charts=lambda calculation, units: stress_strain_chart(calculation, units, "Axial stress"),
    method=lambda readings, standard: _METHODS[standard].designation,
    published=tuple(_METHODS.values()),
    equipment=LOAD_GAUGES,
    uses=("specific_gravity",),
    properties=("unconfined_strength_kpa", "undrained_strength_kpa", "sensitivity"),
    precedence=1,
    variant=_variant,
    tolerances={"unconfined_strength_kpa": Tolerance(10, 0.25)},
    ags=UNCONFINED_AGS,
    diggs=UNCONFINED_DIGGS,
    asked_as=UNCONFINED_WORDS,
    from_reported=read_reported_unconfined,
    certificate=strength_certificate(_ROWS, AXIAL_CONDITIONS),
)
