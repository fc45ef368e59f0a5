"""A cylinder loaded along its axis, with or without a cell around it: its deviator stress, and where it failed."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from ..calculation.dimensions import Percent, Stress
from ..calculation.fields import Derived, Results, reading, result
from ..calculation.series import Columns
from ..calculation.sheet import Sheet
from ..compaction.density import HUNDREDTH, TENTH
from ..measures.messages import say, with_unit
from ..measures.rounding import plain, round_to
from ..mechanics import strength
from ..mechanics.curves import Column, Values
from .failure import STRAIN_LIMIT_PCT, Failure, Override, find_failure, warn_of_no_peak
from .figures import plotted
from .loading import LOAD, TRAVEL, fill_cells, has_cells, stays_within, stored
from .readings import LoadRow, Specimen, engineers_reading
from .specimen import Which

SET_STRAIN = "set_failure_strain_pct"
VOLUME = "volume_change_cm3"
_LEAST_SLENDERNESS = {"bs": 1.8, "iso": 1.8}
_SLENDERNESS = (2, 2.5)


def limit_reading(label: str, hint: str) -> Any:
    return reading(label, gt=0, lt=100, usual=(2, 30), more=True, setup=True, section="Failure", help=hint)


def strain_limit_reading() -> Any:
    return limit_reading("Strain limit", "Left blank, it is 20 % under IS and BS, and 15 % otherwise.")


class AxialRow(LoadRow):
    derived = (Derived("strain_pct", "Strain", HUNDREDTH), Derived("stress_kpa", "Stress", TENTH))


class AxialSpecimen(Specimen):
    set_failure_strain_pct: Percent | None = engineers_reading(
        "Strain at failure, as set", gt=0, lt=100, usual=(0.1, 30)
    )
    set_failure_because: str | None = engineers_reading("Reason for setting the failure point")


class StressCurve(Results):
    strain_pct: list[Percent] = plotted("Axial strain")
    stress_kpa: list[Stress] = plotted("Stress")


def curve_result() -> Any:
    return result("Curve", hidden=True)


@dataclass(frozen=True)
class Compression:
    """A cylinder as it stood at the start of shear, and what else carries load. Its methods take rows."""

    height_mm: float
    area_mm2: float
    drained: bool = False
    membrane_mm: float = 0
    membrane_modulus_kpa: float = 0
    membrane_at_failure_kpa: float = 0  # read from a chart, in place of the formula
    side_drains_pct: float = 0

    @property
    def diameter_mm(self) -> float:
        return math.sqrt(4 * self.area_mm2 / math.pi)

    @property
    def volume_cm3(self) -> float:
        return self.area_mm2 * self.height_mm / 1000

    def strain(self, rows: Values) -> Column:
        return rows[TRAVEL] / self.height_mm

    def area(self, rows: Values) -> Column:
        lost = rows[VOLUME] / self.volume_cm3 if self.drained else 0.0
        return strength.corrected_area_mm2(self.area_mm2, self.strain(rows), lost)

    def membrane(self, rows: Values) -> Column:
        return strength.membrane_kpa(self.membrane_modulus_kpa, self.membrane_mm, self.diameter_mm, self.strain(rows))

    def side_drains(self, rows: Values) -> Column:
        return strength.side_drains_kpa(self.side_drains_pct, self.diameter_mm, self.strain(rows))

    def deviator(self, rows: Values) -> Column:
        """Return the stress with each correction that has a formula."""
        stress = strength.stress_kpa(rows[LOAD], self.area(rows))
        if self.membrane_mm:
            stress -= self.membrane(rows)
        if self.side_drains_pct:
            stress -= self.side_drains(rows)
        return stress


@dataclass(frozen=True)
class AtFailure:
    """One point of a specimen's curve."""

    cylinder: Compression
    row: Values

    @property
    def strain_pct(self) -> float:
        return round(100 * float(self.cylinder.strain(self.row)[0]), 9)

    @property
    def deviator_kpa(self) -> float:
        return float(self.cylinder.deviator(self.row)[0]) - self.cylinder.membrane_at_failure_kpa

    def stresses(self, rows: Values) -> Column:
        """Return the curve that passes through this point: a correction from a chart grows with the strain up to it."""
        stress = self.cylinder.deviator(rows)
        if (correction := self.cylinder.membrane_at_failure_kpa) and self.strain_pct > 0:
            stress -= correction * (100 * self.cylinder.strain(rows) / self.strain_pct).clip(0, 1)
        return stress

    def curve(self, rows: Values) -> dict[str, list[float]]:
        """Return the columns of a `StressCurve`."""
        return {"strain_pct": stored(100 * self.cylinder.strain(rows)), "stress_kpa": stored(self.stresses(rows))}


@dataclass(frozen=True)
class Criterion:
    """What failure is. With no `measure`, it is the limit of strain itself."""

    words: str
    measure: Callable[[Values], Column] | None
    wants_peak: bool = False


@dataclass(frozen=True)
class Sheared:
    failure: AtFailure
    computed: AtFailure  # the same, unless an engineer set the failure point

    @property
    def is_set(self) -> bool:
        return self.failure is not self.computed


def check_slenderness(diameter_mm: float, height_mm: float, sheet: Sheet, which: Which) -> None:
    ratio = float(round_to(height_mm / diameter_mm, "0.1"))
    least, most = _LEAST_SLENDERNESS.get(sheet.standard, _SLENDERNESS[0]), _SLENDERNESS[1]
    if not least <= ratio <= most:
        message = f"The height is {ratio:.1f} times the diameter, where the method asks for {least} to {most}."
        sheet.warn("out_of_range", message, which.at("height_mm"))


def shear(
    specimen: AxialSpecimen,
    rows: Columns,
    cylinder: Compression,
    criterion: Criterion,
    limit_pct: float | None,
    sheet: Sheet,
    which: Which,
) -> Sheared | None:
    """Find where the specimen failed, or tell the sheet why that cannot be done."""
    if not stays_within(rows, cylinder.height_mm, "the specimen's height", sheet):
        return None
    limit_pct = limit_pct or STRAIN_LIMIT_PCT[sheet.standard]
    limit = f"{plain(limit_pct)} % strain"
    found = find_failure(rows, criterion.measure or cylinder.deviator, cylinder.height_mm * limit_pct / 100)
    if found is None or not (criterion.measure or found.reached_limit):
        fault = "start beyond" if found is None else "stop short of"
        sheet.incomplete(f"The readings {fault} the limit of {limit}. Check them, or change the limit.", rows.path)
        return None
    computed = AtFailure(cylinder, (found.place if criterion.measure else found.end).row_of(rows.values))
    override = Override(
        SET_STRAIN, specimen.set_failure_strain_pct, specimen.set_failure_because, cylinder.height_mm / 100
    )
    place = override.place_in(rows, sheet, which)
    sheared = Sheared(AtFailure(cylinder, place.row_of(rows.values)) if place else computed, computed)
    if (stress := sheared.failure.deviator_kpa) <= 0:
        facts = say("The stress at failure works out as ", with_unit(stress, "_kpa", 3), ".")
        sheet.refuse(which.at(SET_STRAIN) if place else rows.path, say(facts, " Check the loads and the corrections."))
        return None
    if sheared.is_set:
        override.tell(stress, computed.deviator_kpa, sheet, which)
    elif criterion.wants_peak:
        warn_of_no_peak(found, "stress", limit, sheet, rows)
    rule = "Set by the engineer" if sheared.is_set else f"{criterion.words} {limit}"
    _show_point(sheared.failure, rule, found, sheet, which)
    if has_cells(rows):
        strain_pct = 100 * cylinder.strain(rows.values)
        fill_cells(rows, {"strain_pct": strain_pct, "stress_kpa": sheared.failure.stresses(rows.values)}, sheet)
    return sheared


def _show_point(point: AtFailure, rule: str, found: Failure, sheet: Sheet, which: Which) -> None:
    travel, key = with_unit(float(point.row[TRAVEL][0]), TRAVEL), which.at("failure_strain_pct")
    facts = f"{found.end.row + 1:,} rows lie within the limit"
    sheet.reason(key, which.label("Failure"), rule, facts, say("At a displacement of ", travel))
    height = with_unit(point.cylinder.height_mm, "_mm")
    sheet.step(key, which.label("Strain at failure"), "100 × {ΔL} / {H}", point.strain_pct, ΔL=travel, H=height)


def show_stress(point: AtFailure, key: str, label: str, sheet: Sheet, which: Which) -> float:
    """Show how the stress at failure comes about, and return it. Areas are in m², so that kN over them is kPa."""
    cylinder, row, strain = point.cylinder, point.row, point.strain_pct / 100
    area_m2, start = float(cylinder.area(row)[0]) / 1e6, with_unit(cylinder.area_mm2 / 1e6, "_m2")
    numbers: dict[str, Any] = {"A0": start, "ε": strain}
    formula = "{A0} / (1 − {ε})"
    if cylinder.drained:
        formula, numbers["εv"] = "{A0} × (1 − {εv}) / (1 − {ε})", float(row[VOLUME][0]) / cylinder.volume_cm3
    sheet.step(which.at("area_m2"), which.label("Area at failure"), formula, area_m2, **numbers)
    formula, numbers = "{P} / {A}", {"P": with_unit(float(row[LOAD][0]) / 1000, "_kn"), "A": with_unit(area_m2, "_m2")}
    for name, correction in _corrections(point, sheet, which).items():
        formula, numbers[name] = f"{formula} − {{{name}}}", with_unit(correction, "_kpa")
    return sheet.step(which.at(key), which.label(label), formula, point.deviator_kpa, **numbers)


def _corrections(point: AtFailure, sheet: Sheet, which: Which) -> dict[str, float]:
    cylinder, strain, found = point.cylinder, point.strain_pct / 100, {}
    if cylinder.membrane_at_failure_kpa:
        found["membrane"] = cylinder.membrane_at_failure_kpa
    if cylinder.membrane_mm:
        found["membrane"] = sheet.step(
            which.at("membrane_correction_kpa"), which.label("Membrane correction"), "4 × {E} × {t} × {ε} / {D}",
            float(cylinder.membrane(point.row)[0]), E=with_unit(cylinder.membrane_modulus_kpa, "_kpa"), ε=strain,
            t=with_unit(cylinder.membrane_mm, "_mm"), D=with_unit(cylinder.diameter_mm, "_mm"),
        )  # fmt: skip
    if cylinder.side_drains_pct:
        carried_kn = strength.SIDE_DRAIN_N_MM * math.pi * cylinder.diameter_mm * cylinder.side_drains_pct / 1e5
        found["drains"] = sheet.step(
            which.at("side_drains_correction_kpa"), which.label("Side drain correction"),
            "{KP} / {Ac} × min(1, {ε} / 0.02)", float(cylinder.side_drains(point.row)[0]),
            KP=with_unit(carried_kn, "_kn"), Ac=with_unit(cylinder.area_mm2 / 1e6, "_m2"), ε=strain,
        )  # fmt: skip
    return found
