"""The unconsolidated undrained triaxial test: undrained strength under a cell pressure, in one stage or several."""

from statistics import fmean

from ..calculation.charts import Chart
from ..calculation.declaration import Kind, Tolerance
from ..calculation.designations import Method
from ..calculation.dimensions import Angle, Stress
from ..calculation.fields import Results, reading, result
from ..calculation.outcome import Calculation
from ..calculation.series import Recording, series_of
from ..calculation.sheet import Sheet
from ..compaction.density import gravity_of, needs
from ..measures.messages import with_unit
from ..measures.standards import Standard
from ..mechanics.strength import circle_area_mm2
from ..strength import figures
from ..strength.certificate import AXIAL_CONDITIONS, strength_certificate
from ..strength.compression import AxialRow, Compression, Criterion, StressCurve, check_slenderness, curve_result, shear
from ..strength.compression_exchange import QUICK_AGS, QUICK_DIGGS, QUICK_WORDS, read_reported_quick
from ..strength.envelope import EnvelopeOf, record_envelope
from ..strength.envelope_plots import mohr_chart
from ..strength.in_project import QUICK_TRIAXIAL
from ..strength.loading import LOAD, loading_of, rate_of, rows_to_draw
from ..strength.plots import plotted_specimens, stress_strain_chart
from ..strength.readings import LOAD_GAUGES, rows_reading, specimens_reading
from ..strength.specimen import (
    SpecimenState,
    Which,
    cylinder_volume_cm3,
    preparation_of,
    record_mean,
    record_state,
    work_out_each,
)
from ..strength.triaxial import Failed, TriaxialSpecimen, TriaxialTest, in_membrane, record_failure, take_typed_failure

_METHODS = {
    "astm": Method("ASTM D2850", "15"),
    "aashto": Method("AASHTO T 296", "10"),
    "is": Method("IS 2720-11", "1993"),
    "bs": Method("BS 1377-7", "1990"),
    "iso": Method("ISO 17892-8", "2018"),
}
_ENVELOPE = EnvelopeOf("envelope", of_circles=True, undrained=True)
_AS_MADE = ("diameter_mm", "height_mm", "wet_mass_g", "tin", "tare_g", "wet_g", "dry_g", "water_content_pct")


class QuickSpecimen(TriaxialSpecimen):
    rows: list[AxialRow] = rows_reading()
    recording: Recording | None = reading("Logger's file")

    order = (
        *_AS_MADE,
        *("cell_pressure_kpa", "rows", "failure_mode", "deviator_kpa", "failure_strain_pct"),
    )


class QuickReadings(TriaxialTest):
    specimens: list[QuickSpecimen] = specimens_reading(
        1, staged_by="multistage", first_stage_only=(*_AS_MADE, "bulk_density_mg_m3", "dry_density_mg_m3")
    )

    order = (
        *("preparation", "rate_mm_min", "multistage", "specific_gravity"),
        *("load_read_in", "load_cell", "ring", "ring_n_per_division", "capacity_n"),
        *("membrane_thickness_mm", "membrane_modulus_kpa", "specimens", "strain_limit_pct"),
    )


class Strength(Failed):
    undrained_strength_kpa: Stress | None = figures.strength("Undrained strength su")
    curve: StressCurve | None = curve_result()


class QuickSpecimenResults(SpecimenState, Strength):
    pass


class QuickResults(Results):
    undrained_strength_kpa: Stress | None = figures.strength("Undrained strength su", headline=True)
    cohesion_kpa: Stress | None = figures.cohesion("Total cohesion")
    friction_angle_deg: Angle | None = figures.friction_angle("Total friction angle")
    computed_undrained_strength_kpa: Stress | None = figures.stress("Undrained strength as computed")
    computed_cohesion_kpa: Stress | None = figures.cohesion("Total cohesion as computed")
    computed_friction_angle_deg: Angle | None = figures.friction_angle("Total friction angle as computed")
    specimens: list[QuickSpecimenResults] = result("Specimens", table=True, row_label="Specimen")


def calculate(readings: QuickReadings, sheet: Sheet) -> QuickResults:
    gravity = gravity_of(sheet, readings.specific_gravity)

    def work_out(specimen: QuickSpecimen, found: QuickSpecimenResults, which: Which) -> None:
        record_state(specimen, cylinder_volume_cm3(specimen), gravity, found, sheet, which)
        needs(specimen, sheet, "cell_pressure_kpa", at=which.at(""))
        found.cell_pressure_kpa, found.rate_mm_min = specimen.cell_pressure_kpa, readings.rate_mm_min
        _check_size(specimen, readings, sheet, which)
        if specimen.rows or specimen.recording:
            _compress(specimen, readings, found, sheet, which)
        else:
            take_typed_failure(specimen, found, sheet, which)
        if deviator := found.deviator_kpa:
            key, label = which.at("undrained_strength_kpa"), which.label("Undrained strength")
            found.undrained_strength_kpa = sheet.step(key, label, "{q} / 2", deviator / 2, q=with_unit(deviator, key))

    results = QuickResults(specimens=work_out_each(readings.specimens, QuickSpecimenResults, sheet, work_out))
    kept, every = [], []
    for each in results.specimens:
        if each.deviator_kpa and each.cell_pressure_kpa is not None:
            every.append((each.cell_pressure_kpa, each.computed_deviator_kpa or each.deviator_kpa))
            if not each.left_out:
                kept.append((each.cell_pressure_kpa, each.deviator_kpa))
    strengths = [su for each in results.specimens if (su := each.undrained_strength_kpa) and not each.left_out]
    if strengths:
        results.undrained_strength_kpa = record_mean(strengths, "undrained_strength_kpa", "Undrained strength", sheet)
    if every != kept:
        results.computed_undrained_strength_kpa = fmean(deviator / 2 for _, deviator in every)
    record_envelope(_ENVELOPE, kept, every, readings, results, sheet)
    return results


def _check_size(specimen: QuickSpecimen, test: QuickReadings, sheet: Sheet, which: Which) -> None:
    if not (test.multistage and which.index):
        if specimen.diameter_mm and specimen.height_mm:
            check_slenderness(specimen.diameter_mm, specimen.height_mm, sheet, which)
        return
    for name in ("diameter_mm", "height_mm"):
        if getattr(specimen, name) not in (None, getattr(test.specimens[0], name)):
            message = "Each stage of a multistage test runs on from the first, whose size is used in place of this."
            sheet.warn("inconsistent", message, which.at(name))
            return


def _compress(
    specimen: QuickSpecimen, test: QuickReadings, found: QuickSpecimenResults, sheet: Sheet, which: Which
) -> None:
    """A later stage has the first one's size, and its zeros unless it has its own."""
    first, of_first = (test.specimens[0], Which(0)) if test.multistage else (specimen, which)
    zero_load, zero_travel = (
        getattr(first if getattr(specimen, name) is None else specimen, name)
        for name in ("zero_load_n", "zero_displacement_mm")
    )
    given = series_of(specimen.rows, specimen.recording, AxialRow, sheet, which.at("rows"))
    runs_on = first is not specimen
    rows = loading_of(given, test, sheet, zero_load_n=zero_load, zero_displacement_mm=zero_travel, runs_on=runs_on)
    if first.diameter_mm is None or first.height_mm is None:
        if not any(sheet.has_queried(of_first.at(name)) for name in ("diameter_mm", "height_mm")):
            needs(first, sheet, "diameter_mm", "height_mm", at=of_first.at(""))
        return
    if rows is None:
        return
    found.rate_mm_min = rate_of(rows, test)
    cylinder = in_membrane(Compression(first.height_mm, circle_area_mm2(first.diameter_mm)), test, specimen)
    criterion = Criterion("Highest deviator stress up to", cylinder.deviator, wants_peak=not test.multistage)
    if sheared := shear(specimen, rows, cylinder, criterion, test.strain_limit_pct, sheet, which):
        record_failure(sheared, specimen, found, sheet, which)
        found.curve = StressCurve(**sheared.failure.curve(rows_to_draw(rows, LOAD)))


def _charts(calculation: Calculation, units: str) -> list[Chart]:
    circles = [
        (each, cell, deviator)
        for each in plotted_specimens(calculation)
        if (cell := each.results.get("cell_pressure_kpa")) is not None
        and (deviator := each.results.get("deviator_kpa"))
    ]
    return [
        *stress_strain_chart(calculation, units, "Deviator stress"),
        *mohr_chart("Mohr circles", _ENVELOPE, calculation, circles, units),
    ]


def _method(readings: QuickReadings, standard: Standard) -> str:
    return _METHODS[standard].designation + (", multistage" if readings.multistage else "")


_ROWS = ("cell_pressure_kpa", "membrane_correction_kpa", "deviator_kpa", "undrained_strength_kpa", "failure_strain_pct")

KIND = Kind(
    name="triaxial_uu",
    label="Triaxial, unconsolidated undrained",
    family="strength",
    in_project=QUICK_TRIAXIAL,
    help="Shear a cylinder quickly under a cell pressure, with no drainage, to find its undrained strength.",
    readings=QuickReadings,
    results=QuickResults,
    calculate=calculate,
    charts=_charts,
    method=_method,
    published=tuple(_METHODS.values()),
    equipment=LOAD_GAUGES,
    uses=("specific_gravity",),
    properties=("undrained_strength_kpa",),
    variant=preparation_of,
    tolerances={"undrained_strength_kpa": Tolerance(5, 0.25)},
    ags=QUICK_AGS,
    diggs=QUICK_DIGGS,
    asked_as=QUICK_WORDS,
    from_reported=read_reported_quick,
    certificate=strength_certificate(_ROWS, AXIAL_CONDITIONS),
)
