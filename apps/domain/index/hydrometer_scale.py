"""A hydrometer's scale: how its readings are written, the depth that each stands for, and their corrections.

Everything here is in divisions: g/L for a 152H, and (density − 1) × 1000 for the others.
"""

from dataclasses import dataclass
from itertools import pairwise
from statistics import fmean

from ..calculation.sheet import Sheet
from ..measures.rounding import plain
from ..mechanics.fit import Line, fit_line
from ..mechanics.water import water_density
from .hydrometer_readings import METHODS, HydrometerReadings, HydrometerRow
from .trials import check_count, needed

# ASTM D422's depth of a nominal instrument in cm, against divisions.
_NOMINAL = {"152H": Line(-0.164, 16.295), "151H": Line(-0.2645, 16.295)}
_TEXTBOOK_CT = list(enumerate((-1.1, -0.9, -0.7, -0.5, -0.3, 0, 0.2, 0.4, 0.7, 1, 1.3, 1.65, 2, 2.5, 3.05, 3.8), 15))
_MIXED = "departs from it in taking the corrections of another method"
_USUAL_DIVISION_CM = (0.1, 0.6)
_GLASS_EXPANSION = 0.025  # divisions per °C


def _like_density(value: float) -> bool:
    return 0.99 <= value <= 1.06


@dataclass(frozen=True)
class Scale:
    kind: str
    in_full: bool  # readings are written 1.025, not 25

    def reading(self, value: float) -> float:
        return round(1000 * (value - 1), 9) if self.in_full else value

    def correction(self, value: float) -> float:
        """Nobody reads a fiftieth of a division, so 0.003 means 3."""
        return 1000 * value if self.kind != "152H" and abs(value) < 0.02 else value

    def blank(self, value: float) -> float:
        """Read 1.003, 0.003 and 3 alike."""
        if self.kind != "152H" and 0.99 <= value < 1.04 and (self.in_full or value != 1):
            return round(1000 * (value - 1), 9)
        return self.correction(value)

    def fits(self, value: float) -> bool:
        return _like_density(value) if self.in_full else self.kind == "152H" or value == 1 or not 0.99 <= value < 1.05


def scale_of(readings: HydrometerReadings, method: str, sheet: Sheet) -> Scale:
    values = [row.reading for row in readings.rows if row.reading is not None]
    dense = [value for value in values if _like_density(value)]
    in_full = 2 * len(dense) > len(values)
    kind = readings.hydrometer
    if kind is None:
        kind = "density" if method in ("is", "bs", "iso") else "151H" if in_full else "152H"
        if values:
            sheet.inform("assumed", f"No type is chosen, so a {kind} hydrometer is assumed.", "hydrometer")
    if kind == "152H" and in_full and any(value != 1 for value in dense):
        sheet.refuse("hydrometer", "A 152H reads in g/L, but these readings are densities. Is it a 151H?")
    return Scale(kind, in_full and kind != "152H")


@dataclass(frozen=True)
class Depths:
    line: Line
    rise_cm: float  # half of what the bulb lifts the surface by; a nominal line already holds it
    meniscus: float  # as it is added to a reading

    def at(self, divisions: float, sheet: Sheet, path: str, name: str) -> float | None:
        depth = self.line.at(divisions + self.meniscus) - self.rise_cm
        if depth <= 0:
            sheet.refuse(f"{path}.reading", "This reading is off the hydrometer's scale: its depth is not above zero.")
            return None
        key, formula = f"{path}.depth_cm", "{L0} − {k} × ({R} + {Cm})" + (" − {rise}" if self.rise_cm else "")
        numbers = {"L0": self.line.intercept, "k": -self.line.slope, "R": divisions, "Cm": self.meniscus}
        return sheet.cell(key, sheet.step(key, f"{name}: Depth", formula, depth, rise=self.rise_cm, **numbers))


def depths_of(readings: HydrometerReadings, scale: Scale, method: str, sheet: Sheet) -> Depths | None:
    # D7928 takes the meniscus correction off the reading; the other methods add it.
    meniscus = scale.correction(readings.meniscus or 0) * (-1 if method == "d7928" else 1)
    calibration = readings.calibration
    if calibration is None or not readings.calibrated:
        if scale.kind not in _NOMINAL:
            sheet.incomplete("A density hydrometer needs its own depth calibration.", "calibration.bulb_volume_cm3")
            return None
        if method == "d7928":
            sheet.warn("nominal_depth", "D7928 asks for this hydrometer's own calibration. Nominal depths are used.")
            sheet.also_by.append("departs from it in taking nominal depths")
        return Depths(_NOMINAL[scale.kind], 0, meniscus)
    marks = [
        needed(mark, sheet, path, "The mark", "reading", "centre_distance_cm")
        for path, mark in sheet.rows("calibration.marks", calibration.marks)
    ]
    known = [mark for mark in marks if mark]
    written = Scale(scale.kind, scale.kind != "152H" and all(_like_density(mark[0]) for mark in known))
    line = fit_line([(written.reading(mark), distance) for mark, distance in known])
    sizes = needed(calibration, sheet, "calibration", "The calibration", "bulb_volume_cm3", "cylinder_area_cm2")
    if line is None:
        sheet.incomplete("The calibration needs two different marks.", "calibration.marks")
    elif line.slope >= 0:
        sheet.refuse("calibration.marks", "A higher mark lies nearer the bulb. Are the distances swapped?")
    elif sizes:
        if any(abs(line.at(written.reading(mark)) - distance) > 0.3 for mark, distance in known):
            sheet.warn("inconsistent", "The marks do not lie on one straight line.", "calibration.marks")
        elif not _USUAL_DIVISION_CM[0] <= -line.slope <= _USUAL_DIVISION_CM[1]:
            facts = f"These marks make one division {plain(-line.slope, 2)} cm long, unlike any soil hydrometer's."
            sheet.warn("unusual", f"{facts} Check the marks and their distances.", "calibration.marks")
        bulb, area = sizes
        label = "Allowance for the bulb"
        rise = sheet.step("calibration.rise_cm", label, "{Vb} / (2 × {A})", bulb / (2 * area), Vb=bulb, A=area)
        return Depths(line, rise, meniscus)
    return None


class Corrections:
    """Takes the dispersant, the temperature and the meniscus out of readings, by the first way that was given."""

    def __init__(self, readings: HydrometerReadings, scale: Scale, method: str, sheet: Sheet) -> None:
        self.readings, self.scale, self.method, self.sheet = readings, scale, method, sheet
        pairs = [
            needed(row, sheet, path, "The blank", "temperature_c", "reading")
            for path, row in sheet.rows("blanks", readings.blanks)
        ]
        self.blanks = [(pair[0], scale.blank(pair[1])) for pair in pairs if pair]
        self.constant = self._constant()
        self._check_method()

    def _check_method(self) -> None:
        """Warn of a correction that is used although it belongs to another method. Their temperature terms differ."""
        readings = self.readings
        rows = [(path, row) for path, row in self.sheet.rows("rows", readings.rows) if row.reading is not None]
        lacks_blanks = any(row.blank is None for _, row in rows)
        if self.method != "d7928":
            if lacks_blanks and readings.calibration_constant is not None:
                facts = f"A calibration constant belongs to ASTM D7928, not to {METHODS[self.method]}."
                message = f"{facts} Choose that method, or enter blanks."
                self.sheet.warn("other_method", message, "calibration_constant")
                self.sheet.also_by.append(_MIXED)
            return
        foreign = [
            f"{path}.temperature_correction"
            for path, row in rows
            if row.blank is not None and row.temperature_correction
        ]
        if lacks_blanks and self.constant is None:
            names = ("dispersant_correction", "zero_correction")
            foreign = [name for name in names if getattr(readings, name) is not None] + foreign
        if foreign:
            facts = "ASTM D7928 takes a companion cylinder's blank or a calibration constant, and no other correction."
            self.sheet.warn("other_method", f"{facts} Enter one of those, or choose ASTM D422.", foreign[0])
            self.sheet.also_by.append(_MIXED)

    def _constant(self) -> float | None:
        if (typed := self.readings.calibration_constant) is not None:
            return self.scale.blank(typed)
        if self.method != "d7928" or not self.blanks:
            return None
        values = [blank + self._drift(temperature) for temperature, blank in self.blanks]
        mean = fmean(values)
        check_count(self.sheet, "blanks at different temperatures", len(dict(self.blanks)), 5, "blanks")
        if sum((value - mean) ** 2 for value in values) > 0.5**2 * (len(values) - 1):
            self.sheet.warn("repeatability", "The blanks scatter by more than 0.5 of a division.", "blanks")
        formula = "{sum} / {n}"
        return self.sheet.step(
            "calibration_constant", "Calibration constant", formula, mean, sum=sum(values), n=len(values)
        )

    def _drift(self, temperature: float) -> float:
        linear, square = (1.248e-2, 7.950e-3) if self.scale.kind == "152H" else (7.784e-3, 4.959e-3)
        return linear * temperature + square * temperature**2

    def apply(
        self, divisions: float, row: HydrometerRow, temperature: float | None, path: str, name: str
    ) -> float | None:
        if (terms := self._terms(row, temperature, path, name)) is None:
            return None
        added, taken = terms
        formula = "{R}" + "".join(f" + {{{term}}}" for term in added) + "".join(f" − {{{term}}}" for term in taken)
        key, value = f"{path}.corrected_reading", divisions + sum(added.values()) - sum(taken.values())
        self.sheet.step(key, f"{name}: Corrected reading", formula, value, R=divisions, **added, **taken)
        return self.sheet.cell(key, value)

    def _terms(
        self, row: HydrometerRow, temperature: float | None, path: str, name: str
    ) -> tuple[dict[str, float], dict[str, float]] | None:
        readings, scale = self.readings, self.scale
        typed = {} if row.temperature_correction is None else {"Ct": scale.correction(row.temperature_correction)}
        if row.blank is not None:
            return typed, {"blank": scale.blank(row.blank)}
        if temperature is None:
            return None
        if self.constant is not None:
            return {"drift": self._drift(temperature)}, {"constant": self.constant}
        if self.blanks:
            return {}, {"blank": self._blank_at(temperature, path, name)}
        if readings.dispersant_correction is not None:
            added = {"Cm": scale.correction(readings.meniscus or 0)}
            taken = {"x": scale.blank(readings.dispersant_correction)}
        elif readings.zero_correction is not None:
            added, taken = {}, {"zero": scale.blank(readings.zero_correction)}
        else:
            self.sheet.incomplete(
                f"{name} needs a blank, or the test a correction for the dispersant.", f"{path}.blank"
            )
            return None
        return added | (typed or {"Ct": self._temperature_correction(temperature)}), taken

    def _blank_at(self, temperature: float, path: str, name: str) -> float:
        points = [(at, fmean(blank for t, blank in self.blanks if t == at)) for at in sorted(dict(self.blanks))]
        if not points[0][0] - 1 <= temperature <= points[-1][0] + 1:
            message = f"{name}: no blank was read near {plain(temperature)} °C."
            self.sheet.warn("out_of_range", message, f"{path}.temperature_c")
        return _interpolate(points, temperature)

    def _temperature_correction(self, temperature: float) -> float:
        if self.scale.kind == "152H":
            return _interpolate(_TEXTBOOK_CT, temperature)
        base = 27 if self.method == "is" and self.scale.kind == "density" else 20
        return 1000 * (water_density(base) - water_density(temperature)) - _GLASS_EXPANSION * (temperature - base)


def _interpolate(points: list[tuple[int, float]] | list[tuple[float, float]], x: float) -> float:
    """Read a table in rising order, carrying its end segments on."""
    segments = list(pairwise(points))
    if not segments:
        return points[0][1]
    (x1, y1), (x2, y2) = next((pair for pair in segments if x <= pair[1][0]), segments[-1])
    return y1 + (y2 - y1) * (x - x1) / (x2 - x1)
