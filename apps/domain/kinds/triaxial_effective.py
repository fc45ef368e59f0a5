"""The consolidated triaxial test, undrained (CU) or drained (CD): c′ and φ′."""

from dataclasses import replace

from ..calculation.declaration import Kind, Tolerance
from ..calculation.designations import Method
from ..calculation.series import Columns, series_of
from ..calculation.sheet import Sheet, Source
from ..compaction.density import gravity_of, needs
from ..measures.messages import say, with_unit
from ..measures.standards import Standard
from ..mechanics.curves import Column, Values
from ..strength import pore_pressure
from ..strength.before_shear import b_value_of, consolidated, consolidation_of
from ..strength.certificate import AXIAL_CONDITIONS, strength_certificate
from ..strength.compression import VOLUME, Compression, Criterion, Sheared, check_slenderness, shear
from ..strength.compression_exchange import EFFECTIVE_AGS, EFFECTIVE_DIGGS, EFFECTIVE_WORDS, read_reported_effective
from ..strength.effective_plots import EFFECTIVE, TOTAL, effective_charts
from ..strength.effective_sheet import EffectiveCurve, EffectiveReadings, EffectiveResults, EffectiveRow
from ..strength.effective_sheet import EffectiveSpecimen as Specimen
from ..strength.effective_sheet import EffectiveSpecimenResults as Found
from ..strength.envelope import Point, record_envelope
from ..strength.in_project import EFFECTIVE_TRIAXIAL
from ..strength.loading import LOAD, loading_of, rate_of, rows_to_draw, stored
from ..strength.pore_pressure import PORE
from ..strength.readings import LOAD_GAUGES
from ..strength.specimen import Which, cylinder_volume_cm3, preparation_of, record_state, take_as_zero, work_out_each
from ..strength.triaxial import in_membrane, record_failure, take_typed_failure

_UNDRAINED = {
    "astm": Method("ASTM D4767", "11"),
    "aashto": Method("AASHTO T 297", "94"),
    "is": Method("IS 2720-12", "1981"),
    "bs": Method("BS 1377-8", "1990"),
    "iso": Method("ISO 17892-9", "2018"),
}
_DRAINED = _UNDRAINED | dict.fromkeys(("astm", "aashto", "is"), Method("ASTM D7181", "20"))


def calculate(readings: EffectiveReadings, sheet: Sheet) -> EffectiveResults:
    gravity = gravity_of(sheet, readings.specific_gravity)

    def work_out(specimen: Specimen, found: Found, which: Which) -> None:
        record_state(specimen, cylinder_volume_cm3(specimen), gravity, found, sheet, which)
        if specimen.diameter_mm and specimen.height_mm and not (readings.multistage and which.index):
            check_slenderness(specimen.diameter_mm, specimen.height_mm, sheet, which)
        found.b_value, found.rate_mm_min = b_value_of(specimen, sheet, which), readings.rate_mm_min
        found.consolidation = consolidation_of(specimen, sheet, which)
        if not (pressures := _pressures(specimen, found, sheet, which)):
            return
        if specimen.rows or specimen.recording:
            _from_rows(specimen, readings, *pressures, found, sheet, which)
        else:
            _from_failure_values(specimen, readings, *pressures, found, sheet, which)

    results = EffectiveResults(specimens=work_out_each(readings.specimens, Found, sheet, work_out))
    record_envelope(EFFECTIVE, *_points(results.specimens, total=False), readings, results, sheet)
    if readings.drainage == "undrained":
        record_envelope(TOTAL, *_points(results.specimens, total=True), readings, results, sheet)
    return results


def _points(specimens: list[Found], *, total: bool) -> tuple[list[Point], list[Point]]:
    """Return σ3 and the deviator stress of the specimens that count, and of all as they were computed."""
    kept, every = [], []
    for each in specimens:
        minor = each.consolidation_pressure_kpa if total else each.effective_minor_kpa
        if minor is None or each.deviator_kpa is None or each.effective_minor_kpa is None:
            continue
        if not each.left_out:
            kept.append((minor, each.deviator_kpa))
        if each.computed_deviator_kpa is None or each.computed_effective_minor_kpa is None:
            every.append((minor, each.deviator_kpa))
        else:
            every.append((minor if total else each.computed_effective_minor_kpa, each.computed_deviator_kpa))
    return kept, every


def _pressures(specimen: Specimen, found: Found, sheet: Sheet, which: Which) -> tuple[float, float] | None:
    """Return the cell pressure and the back pressure."""
    if (cell := specimen.cell_pressure_kpa) is None:
        needs(specimen, sheet, "cell_pressure_kpa", at=which.at(""))
        return None
    back = take_as_zero(specimen.back_pressure_kpa, which.at("back_pressure_kpa"), sheet)
    if back > cell:
        facts = say("The back pressure, ", with_unit(back, "_kpa"), ", is above the cell pressure, ")
        sheet.refuse(which.at("back_pressure_kpa"), say(facts, with_unit(cell, "_kpa"), ". Give both as read."))
        return None
    found.cell_pressure_kpa, found.back_pressure_kpa, found.consolidation_pressure_kpa = cell, back, cell - back
    return cell, back


def _from_failure_values(
    specimen: Specimen, test: EffectiveReadings, cell: float, back: float, found: Found, sheet: Sheet, which: Which
) -> None:
    take_typed_failure(specimen, found, sheet, which)
    pore, drained = specimen.pore_pressure_kpa, test.drainage == "drained"
    if pore is None and drained:
        pore = back
    if pore is None:
        if found.deviator_kpa:
            needs(specimen, sheet, PORE, at=which.at(""))
    elif pore_pressure.is_possible(pore, cell, which.at(PORE), sheet):
        _record_stresses(cell, pore, None if drained else back, found, sheet, which)


def _from_rows(
    specimen: Specimen, test: EffectiveReadings, cell: float, back: float, found: Found, sheet: Sheet, which: Which
) -> None:
    drained = test.drainage == "drained"
    cylinder = consolidated(specimen, found.consolidation, sheet, which)
    rows = loading_of(
        series_of(specimen.rows, specimen.recording, EffectiveRow, sheet, which.at("rows")), test, sheet,
        zero_load_n=specimen.zero_load_n, zero_displacement_mm=specimen.zero_displacement_mm,
        also=(VOLUME if drained else PORE,),
    )  # fmt: skip
    if rows is None or cylinder is None:
        return
    if drained:
        rows = pore_pressure.at_back_pressure(rows, back)
        if not pore_pressure.keeps_volume(rows, cylinder.volume_cm3, sheet):
            return
    if not pore_pressure.are_possible(rows, cell, sheet):
        return
    pore_pressure.check_start(rows, cell, back, sheet)
    cylinder = replace(
        in_membrane(cylinder, test, specimen), drained=drained, side_drains_pct=test.side_drains_pct or 0
    )
    if sheared := shear(
        specimen, rows, cylinder, _criterion(test, cylinder, cell), test.strain_limit_pct, sheet, which
    ):
        record_failure(sheared, specimen, found, sheet, which)
        found.rate_mm_min = rate_of(rows, test)
        _record_water(sheared, rows, cell, found, sheet, which)


def _criterion(test: EffectiveReadings, cylinder: Compression, cell: float) -> Criterion:
    def stress_ratio(rows: Values) -> Column:
        """σ1′/σ3′ − 1, which is highest where the ratio is. A row with no effective stress has no ratio."""
        minor = cell - rows[PORE]
        return cylinder.deviator(rows) * (minor > 0) / minor.clip(min=1e-9)

    if test.failure_criterion == "at_strain":
        return Criterion("At", None)
    if test.failure_criterion == "max_stress_ratio":
        return Criterion("Highest σ1′/σ3′ up to", stress_ratio)
    return Criterion("Highest deviator stress up to", cylinder.deviator, wants_peak=not test.multistage)


def _record_water(sheared: Sheared, rows: Columns, cell: float, found: Found, sheet: Sheet, which: Which) -> None:
    """Give what follows from the pore pressure or the change in volume, at failure and along the curve."""
    point, cylinder, start = sheared.failure, sheared.failure.cylinder, float(rows[PORE][0])
    _record_stresses(cell, float(point.row[PORE][0]), None if cylinder.drained else start, found, sheet, which)
    found.side_drains_correction_kpa = float(cylinder.side_drains(point.row)[0]) or None
    if sheared.is_set:
        found.computed_effective_minor_kpa = cell - float(sheared.computed.row[PORE][0])
    drawn = rows_to_draw(rows, LOAD, VOLUME if cylinder.drained else PORE)
    found.curve = EffectiveCurve(**point.curve(drawn), effective_minor_kpa=stored(cell - drawn[PORE]))
    if cylinder.drained:
        found.volume_strain_pct = 100 * float(point.row[VOLUME][0]) / cylinder.volume_cm3
        found.curve.volume_strain_pct = stored(100 * drawn[VOLUME] / cylinder.volume_cm3)
    else:
        found.curve.excess_pore_pressure_kpa = stored(drawn[PORE] - start)


def _record_stresses(cell: float, pore: float, start: float | None, found: Found, sheet: Sheet, which: Which) -> None:
    """`start` is the pore pressure at the start of an undrained shear."""
    if (deviator := found.deviator_kpa) is None:
        return
    found.pore_pressure_kpa, minor = pore, cell - pore
    given = {"σ3": cell, "u": pore, "q": deviator, "σ3′": minor, "u0": start or 0}
    numbers = {name: with_unit(value, "_kpa") for name, value in given.items()}

    def step(name: str, label: str, formula: str, value: float) -> None:
        setattr(found, name, sheet.step(which.at(name), which.label(label), formula, value, **numbers))

    step("effective_minor_kpa", "Effective minor stress", "{σ3} − {u}", minor)
    step("effective_major_kpa", "Effective major stress", "{σ3′} + {q}", minor + deviator)
    if start is not None:
        step("a_value", "A value", "({u} − {u0}) / {q}", (pore - start) / deviator)


def _method(readings: EffectiveReadings, standard: Standard) -> str:
    method = (_DRAINED if readings.drainage == "drained" else _UNDRAINED)[standard]
    return f"{method.designation}, consolidated {readings.drainage}" + (", multistage" if readings.multistage else "")


def _variant(test: Source) -> str:
    return ", ".join(filter(None, (test.readings.get("drainage", "undrained"), preparation_of(test))))


_ROWS = (
    *("b_value", "cell_pressure_kpa", "back_pressure_kpa", "deviator_kpa", "failure_strain_pct"),
    *("effective_minor_kpa", "effective_major_kpa", "a_value", "volume_strain_pct"),
)

KIND = Kind(
    name="triaxial_effective",
    label="Triaxial, effective stress",
    family="strength",
    in_project=EFFECTIVE_TRIAXIAL,
    help="Saturate, consolidate and shear specimens, undrained (CU) or drained (CD), to find c′ and φ′.",
    readings=EffectiveReadings,
    results=EffectiveResults,
    calculate=calculate,
    charts=effective_charts,
    method=_method,
    published=tuple(dict.fromkeys([*_UNDRAINED.values(), *_DRAINED.values()])),
    equipment=LOAD_GAUGES,
    uses=("specific_gravity",),
    properties=("cohesion_kpa", "friction_angle_deg"),
    variant=_variant,
    tolerances={"friction_angle_deg": Tolerance(3), "cohesion_kpa": Tolerance(10, 0.3)},
    ags=EFFECTIVE_AGS,
    diggs=EFFECTIVE_DIGGS,
    asked_as=EFFECTIVE_WORDS,
    from_reported=read_reported_effective,
    certificate=strength_certificate(_ROWS, AXIAL_CONDITIONS, most_charts=4),
)
