"""One specimen in a shear box: its normal stress, its peak and its residual."""

import math
from dataclasses import dataclass

from ..calculation.series import Columns, series_of
from ..calculation.sheet import Sheet
from ..compaction.density import disagree, needs
from ..measures.messages import Message, say, with_unit
from ..measures.rounding import plain
from ..mechanics.curves import Column, Values, mean_from
from ..mechanics.strength import circle_area_mm2, share_in_contact, stress_kpa
from .box_sheet import BoxCurve, BoxReadings, BoxRow, BoxSpecimen, BoxSpecimenResults
from .failure import TRAVEL_LIMIT_PCT, Override, find_failure, warn_of_no_peak
from .loading import LOAD, TRAVEL, fill_cells, has_cells, loading_of, rate_of, rows_to_draw, stays_within, stored
from .specimen import Which, record_state

SET_TRAVEL = "set_peak_displacement_mm"
_RESIDUAL_SHARE = 0.2  # of the last traverse


@dataclass(frozen=True)
class Box:
    length_mm: float  # along the travel
    area_mm2: float
    is_round: bool

    def contact(self, rows: Values, *, corrected: bool) -> "Column | float":
        return share_in_contact(rows[TRAVEL] / self.length_mm, is_round=self.is_round) if corrected else 1.0

    def shear(self, rows: Values, *, corrected: bool) -> Column:
        return stress_kpa(rows[LOAD], self.area_mm2) / self.contact(rows, corrected=corrected)


def is_corrected(test: BoxReadings, standard: str) -> bool:
    return standard == "is" if test.area_correction is None else test.area_correction


def shear_in_box(
    specimen: BoxSpecimen,
    test: BoxReadings,
    gravity: float | None,
    found: BoxSpecimenResults,
    sheet: Sheet,
    which: Which,
) -> None:
    has_rows = bool(specimen.rows or specimen.recording)
    has_residual_rows = bool(specimen.residual_rows or specimen.residual_recording)
    box = _box_of(specimen, test, sheet, which, needed=has_rows or has_residual_rows or specimen.normal_kpa is None)
    volume_cm3 = box.area_mm2 * specimen.height_mm / 1000 if box and specimen.height_mm else None
    record_state(specimen, volume_cm3, gravity, found, sheet, which)
    if box and not box.is_round:
        found.width_mm, found.length_mm, found.diameter_mm = specimen.width_mm, specimen.length_mm, None
    found.normal_kpa = found.initial_normal_kpa = _normal_kpa(specimen, box, sheet, which)
    found.rate_mm_min = test.rate_mm_min
    if not has_rows:
        _typed_peak(specimen, found, sheet, which)
    elif box:
        _peak(specimen, test, box, found, sheet, which)
    if not has_residual_rows:
        found.residual_shear_kpa = specimen.residual_shear_kpa
    elif box:
        _residual(specimen, test, box, found, sheet, which)
    for name in ("peak_shear_kpa", "residual_shear_kpa"):
        if (value := getattr(found, name)) and disagree(getattr(specimen, name), value):
            message = say("The rows give ", with_unit(value, name, 4), ", which is used in place of what was typed.")
            sheet.warn("inconsistent", message, which.at(name))
    if found.peak_shear_kpa and found.residual_shear_kpa and found.residual_shear_kpa > found.peak_shear_kpa:
        sheet.warn("inconsistent", "The residual strength is above the peak.", which.at("residual_shear_kpa"))


def _box_of(specimen: BoxSpecimen, test: BoxReadings, sheet: Sheet, which: Which, *, needed: bool) -> Box | None:
    """A size of one shape needs no choice of box. Where the set-up has left both, the choice decides."""
    width, length, diameter = specimen.width_mm, specimen.length_mm, specimen.diameter_mm
    says_round = test.box == "round"
    if diameter and (says_round or not (width or length)):
        return Box(diameter, circle_area_mm2(diameter), True)
    if width and length and not says_round:
        return Box(length, width * length, False)
    if needed:
        needs(specimen, sheet, *(("diameter_mm",) if says_round else ("width_mm", "length_mm")), at=which.at(""))
    return None


def _kilonewtons(load_n: float) -> Message:
    return with_unit(load_n / 1000, "_kn")


def _square_metres(area_mm2: float) -> Message:
    return with_unit(area_mm2 / 1e6, "_m2")


def _normal_kpa(specimen: BoxSpecimen, box: Box | None, sheet: Sheet, which: Which) -> float | None:
    typed, load, key = specimen.normal_kpa, specimen.normal_load_n, which.at("normal_kpa")
    if load is None or box is None:
        if typed is None and load is None:
            sheet.incomplete("The normal stress is missing, or else the normal load.", key)
        return typed
    stress = stress_kpa(load, box.area_mm2)
    if typed is None:
        numbers = {"N": _kilonewtons(load), "A0": _square_metres(box.area_mm2)}
        return sheet.cell(key, sheet.step(key, which.label("Normal stress"), "{N} / {A0}", stress, **numbers))
    if disagree(typed, stress):
        message = say("The normal load gives ", with_unit(stress, key, 4), ", but the stress that was typed is used.")
        sheet.warn("inconsistent", message, key)
    return typed


def _typed_peak(specimen: BoxSpecimen, found: BoxSpecimenResults, sheet: Sheet, which: Which) -> None:
    found.peak_shear_kpa = specimen.peak_shear_kpa
    if specimen.peak_shear_kpa is None:
        sheet.incomplete("The readings are missing, or else the peak shear stress.", which.at("rows"))
    elif specimen.set_peak_displacement_mm is not None:
        message = "A failure point can be set only on a curve, and this specimen has no rows."
        sheet.refuse(which.at(SET_TRAVEL), message, "invalid")


def _peak(
    specimen: BoxSpecimen, test: BoxReadings, box: Box, found: BoxSpecimenResults, sheet: Sheet, which: Which
) -> None:
    given = series_of(specimen.rows, specimen.recording, BoxRow, sheet, which.at("rows"))
    zero_load, zero_travel = specimen.zero_load_n, specimen.zero_displacement_mm
    rows = loading_of(given, test, sheet, zero_load_n=zero_load, zero_displacement_mm=zero_travel)
    if rows is None or not stays_within(rows, box.length_mm, "the box's length", sheet):
        return
    limit_pct, corrected = test.strain_limit_pct or TRAVEL_LIMIT_PCT[sheet.standard], is_corrected(test, sheet.standard)
    limit = f"{plain(limit_pct)} % of the box's length"
    if not (failure := find_failure(rows, lambda values: values[LOAD], box.length_mm * limit_pct / 100)):
        sheet.incomplete(f"The readings start beyond the limit of {limit}. Check them, or change the limit.", rows.path)
        return
    override = Override(SET_TRAVEL, specimen.set_peak_displacement_mm, specimen.set_failure_because)
    chosen = override.place_in(rows, sheet, which)
    point, computed = (place.row_of(rows.values) for place in (chosen or failure.place, failure.place))
    if point[LOAD][0] <= 0:
        sheet.refuse(which.at(SET_TRAVEL) if chosen else rows.path, "There is no shear force at failure.")
        return
    rule = "Set by the engineer" if chosen else f"Highest shear force up to {limit}"
    _record_peak(point, box, corrected, rule, found, sheet, which)
    if chosen:
        found.computed_peak_shear_kpa = float(box.shear(computed, corrected=corrected)[0])
        found.computed_peak_displacement_mm = float(computed[TRAVEL][0])
        if found.initial_normal_kpa is not None:
            found.computed_normal_kpa = found.initial_normal_kpa / _contact_at(computed, box, corrected)
        override.tell(found.peak_shear_kpa or 0, found.computed_peak_shear_kpa, sheet, which)
    else:
        warn_of_no_peak(failure, "shear force", limit, sheet, rows)
    found.rate_mm_min, found.curve = rate_of(rows, test), _curve(rows, box, corrected, sheet)


def _contact_at(point: Values, box: Box, corrected: bool) -> float:
    contact = box.contact(point, corrected=corrected)
    return contact if isinstance(contact, float) else float(contact[0])


def _record_peak(
    point: Values, box: Box, corrected: bool, rule: str, found: BoxSpecimenResults, sheet: Sheet, which: Which
) -> None:
    travel, load, contact = float(point[TRAVEL][0]), float(point[LOAD][0]), _contact_at(point, box, corrected)
    found.peak_displacement_mm = travel
    facts = say("A force of ", _kilonewtons(load))
    sheet.reason(which.at("peak_displacement_mm"), which.label("Failure"), rule, facts, with_unit(travel, TRAVEL))
    if corrected:
        formula = "2/π × (acos({r}) − {r} × √(1 − {r}²))" if box.is_round else "1 − {r}"
        sheet.step(which.at("contact"), which.label("Share in contact"), formula, contact, r=travel / box.length_mm)
        if (normal := found.initial_normal_kpa) is not None:
            key, label = which.at("normal_kpa"), which.label("Normal stress at failure")
            found.normal_kpa = sheet.step(
                key, label, "{σ} / {k}", normal / contact, σ=with_unit(normal, key), k=contact
            )
    area, key, label = box.area_mm2 * contact, which.at("peak_shear_kpa"), which.label("Peak shear stress")
    numbers = {"F": _kilonewtons(load), "A": _square_metres(area)}
    found.peak_shear_kpa = sheet.step(key, label, "{F} / {A}", stress_kpa(load, area), **numbers)


def _residual(
    specimen: BoxSpecimen, test: BoxReadings, box: Box, found: BoxSpecimenResults, sheet: Sheet, which: Which
) -> None:
    given = series_of(specimen.residual_rows, specimen.residual_recording, BoxRow, sheet, which.at("residual_rows"))
    rows = loading_of(given, test, sheet, zero_load_n=specimen.zero_load_n, runs_on=True)
    if rows is None or not stays_within(rows, box.length_mm, "the box's length", sheet):
        return
    first, last = float(rows[TRAVEL][0]), float(rows[TRAVEL].max())
    load = mean_from(rows[TRAVEL], rows[LOAD], last - _RESIDUAL_SHARE * (last - first))
    if load <= 0:
        sheet.refuse(rows.path, "There is no shear force over the last fifth of the traverse.")
        return
    key, label = which.at("residual_shear_kpa"), which.label("Residual shear stress, over the last fifth of the travel")
    numbers = {"F": _kilonewtons(load), "A0": _square_metres(box.area_mm2)}
    found.residual_shear_kpa = sheet.step(key, label, "{F} / {A0}", stress_kpa(load, box.area_mm2), **numbers)
    found.residual_curve = _curve(rows, box, False, sheet)


def _curve(rows: Columns, box: Box, corrected: bool, sheet: Sheet) -> BoxCurve:
    if has_cells(rows):
        fill_cells(rows, {"shear_kpa": box.shear(rows.values, corrected=corrected)}, sheet)
    has_vertical = rows.has("vertical_mm")
    drawn = rows_to_draw(rows, LOAD, "vertical_mm") if has_vertical else rows_to_draw(rows, LOAD)
    vertical: list[float | None] = (
        [None if math.isnan(each) else each for each in stored(drawn["vertical_mm"])] if has_vertical else []
    )
    shear = stored(box.shear(drawn, corrected=corrected))
    return BoxCurve(displacement_mm=stored(drawn[TRAVEL]), shear_kpa=shear, vertical_mm=vertical)
