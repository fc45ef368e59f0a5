"""What a sheet gives in its own way, restated as the test's readings: net masses, running totals, second tins."""

from decimal import Decimal
from itertools import pairwise
from math import pi
from statistics import fmean
from typing import Any

from apps.domain.calculation.declaration import Kind
from apps.domain.calculation.sheet import Level
from apps.domain.measures.rounding import exact
from apps.domain.mechanics.phases import water_content_pct
from apps.exchange.sheets.grid import as_text
from apps.exchange.sheets.numbers import number_in
from apps.exchange.sheets.report import Report

from .fields import is_weighed_in_a_mould

TIN = ("tare_g", "wet_g", "dry_g")
_Row = dict[str, Any]


class Settler:
    def __init__(self, readings: _Row, kind: Kind, report: Report, place: str) -> None:
        self.readings, self.kind, self.report, self.place = readings, kind, report, place

    def settle(self) -> None:
        readings = self.readings
        for row in [row for rows in readings.values() if isinstance(rows, list) for row in rows]:
            self._net_tin(row)
        self._natural(readings.pop("natural", []))
        if [row.keys() for row in readings.get("liquid_limit_trials", [])] == [{"water_content_pct"}]:
            readings.setdefault("liquid_limit", readings.pop("liquid_limit_trials")[0]["water_content_pct"])  # "LL, 47"
        if is_weighed_in_a_mould(self.kind):
            self._mould()
            self._points(readings.get("points", []))
        if self.kind.name == "specific_gravity":
            self._tins_beside_bottles(readings.get("trials", []))
        if self.kind.name == "sieve" and not {"dry_mass_g", "wet_g", "moist_mass_g"} & readings.keys():
            self._less_container("dry_mass_g", "dry_g", "tare_g")
        if readings.get("rows"):
            self._sedimentation(readings["rows"])
        if "wet_soil_g" in self.kind.readings.model_fields and self.kind.in_place:
            self._soil_from_hole()
        if rows := readings.get("sieves") or readings.get("passing"):
            self._sizes(rows)
            self._running_totals(rows)

    def _net_tin(self, row: _Row) -> None:
        nets = {name: number_in(row, f"net_{name}") for name in ("wet_g", "dry_g") if name not in row}
        found = {name: mass for name, mass in nets.items() if mass}
        row.pop("net_wet_g", None), row.pop("net_dry_g", None)
        tare, typed = number_in(row, "tare_g") or 0, number_in(row, "water_content_pct")
        if found and (tare or len(nets) == 2):
            wet, dry = (found.get(name) or number_in(row, name) or 0 for name in ("wet_g", "dry_g"))
            # Some sheets call the mass with the tin "wet soil". Their own water content shows it.
            gross = typed and dry > tare and abs(water_content_pct(tare, wet, dry) - typed) < 0.1
            added = 0 if gross else tare
            row |= {"tare_g": as_text(float(tare))} | {name: as_text(mass + added) for name, mass in found.items()}
            if tare and not typed:
                which = " and ".join(name.removesuffix("_g") for name in found)
                self.report.say("warning", "net_masses", f"The {which} soil masses were taken to be without their tin.")
        elif found:
            self.report.say("warning", "unread_row", f"{self.place}: a mass without its tin needs the tare.")

    def _sedimentation(self, rows: list[_Row]) -> None:
        if number_in(rows[0], "elapsed_min") == 0 or rows[0].get("read_at") == self.readings.get("started_at", ""):
            level: Level = "warning" if "reading" in rows.pop(0) else "info"
            self.report.say(level, "unread_row", f"{self.place}: the row at time 0 gives no size, and was not read.")
        times = [minutes for row in rows if (minutes := number_in(row, "elapsed_min"))]
        if len(times) - len(set(times)) > 1 and times != sorted(times):
            self.report.doubt(f"{self.place}: the times start again, so the table may hold two runs or two tests.")
        if rows and all((number_in(row, "blank") or 0) < 0 for row in rows):
            message = "the blank is below 0. It is taken off each reading: if the sheet adds it, change its sign."
            self.report.say("warning", "inconsistent", f"{self.place}: {message}")

    def _mould(self) -> None:
        diameter, height = (_take(self.readings, f"mould_{name}_mm") for name in ("diameter", "height"))
        if diameter and height and "mould_volume_cm3" not in self.readings:
            self.readings["mould_volume_cm3"] = f"{pi * diameter * diameter * height / 4000:.5g}"
            self.report.say("info", "worked_out", "The mould's volume is worked out from its diameter and height.")

    def _tins_beside_bottles(self, rows: list[_Row]) -> None:
        """A tin holds either the soil from the bottle, dried, or some air-dry soil for its water content."""
        waters = []
        for row in rows:
            if "wet_g" in row:
                waters.append(water_of(row))
            tare, wet, dry = (_take(row, name) for name in TIN)
            if tare is not None and dry and not wet and not {"soil_g", "with_soil_g"} & row.keys():
                row["soil_g"] = as_text(dry - tare)
            elif dry and not wet:
                self.report.say("info", "unread_row", f"{self.place}: the tin of dry soil was not used.")
        if None in waters:
            message = "the tins give no water content, so the soil counts as oven-dry. Is their tare missing?"
            self.report.say("warning", "incomplete", f"{self.place}: {message}")
        elif waters and "water_content_pct" not in self.readings:
            self.readings["water_content_pct"] = f"{fmean(each or 0 for each in waters):.6g}"
            self.report.say("warning", "worked_out", "The tins were taken to give the soil's water content as weighed.")

    def _natural(self, rows: list[_Row]) -> None:
        if found := [each for each in map(water_of, rows) if each is not None]:
            self.readings["natural_water_content_pct"] = f"{fmean(found):.6g}"
        if len(found) < len(rows):
            self.report.say("warning", "unread_row", f"{self.place}: a tin of the natural water content was not read.")

    def _points(self, rows: list[_Row]) -> None:
        """Soil weighed without its mould, and a second tin of the same point."""
        mould = number_in(self.readings, "mould_g") or 0.0
        for row in rows:
            if (soil := _take(row, "compacted_g")) and "mould_and_soil_g" not in row:
                row["mould_and_soil_g"] = as_text(soil + mould)
                self.readings.setdefault("mould_g", "0")
        starts = [index for index, row in enumerate(rows) if row.keys() - {"tin", "water_content_pct", *TIN}]
        step = starts[1] if len(starts) > 1 else 0
        if step < 2 or starts != list(range(0, len(rows), step)) or len(rows) % step:
            return
        waters = [each for each in map(water_of, rows) if each is not None]
        if len(waters) == len(rows):
            self.readings["points"] = [
                {name: value for name, value in rows[start].items() if name not in ("tin", *TIN)}
                | {"water_content_pct": f"{fmean(waters[start : start + step]):.6g}"}
                for start in starts
            ]
            self.report.say("info", "worked_out", f"Each point's water content is the mean of its {step} tins.")

    def _soil_from_hole(self) -> None:
        readings = self.readings
        if "wet_soil_g" not in readings:
            self._less_container("wet_soil_g", "bucket_and_soil_g", "bucket_g")
        if not {"dry_g", "wet_soil_g"} & readings.keys():  # a container that was never dried is no tin
            self._less_container("wet_soil_g", "bucket_and_soil_g" if "wet_g" not in readings else "wet_g", "tare_g")
        full, empty = _take(readings, "bucket_and_soil_g"), _take(readings, "bucket_g")
        if bool(full) != bool(empty) or (full and "wet_soil_g" not in readings):
            self.report.say("warning", "unread_row", f"{self.place}: the bucket needs both its masses, full and empty.")

    def _less_container(self, name: str, full: str, empty: str) -> None:
        if number_in(self.readings, full) and number_in(self.readings, empty):
            self.readings[name] = as_text((_take(self.readings, full) or 0) - (_take(self.readings, empty) or 0))
            label = self.kind.readings.model_fields[name].title
            self.report.say("info", "worked_out", f"{label} was taken as the container's mass full, less empty.")

    def _sizes(self, rows: list[_Row]) -> None:
        sized = [(size, row) for row in rows if (size := number_in(row, "size_mm"))]
        sizes = [size for size, _ in sized]
        rises = [index for index, (fine, coarse) in enumerate(pairwise(sizes), 1) if fine < 5 and coarse >= 45]
        if rises and sizes != sorted(sizes):
            fine = [size / 1000 for size in sizes[rises[0] :]]
            stack = sizes[: rises[0]] + fine
            if stack == sorted(set(stack), reverse=True) and fine[0] >= 0.15 and fine[-1] >= 0.02:
                for size, (_, row) in zip(fine, sized[rises[0] :], strict=True):
                    row["size_mm"] = as_text(size)
                self.report.say("info", "unit", f"The sizes from {fine[0] * 1000:g} on were read as µm.")
            else:
                message = "The sizes fall and then rise again. If some are in µm, write that beside them."
                self.report.say("error", "unit", f"{self.place}: {message}")
        if self.report.open_questions:
            return
        if len(sizes) - len(set(sizes)) > (self.kind.name == "grading"):
            self.report.doubt(f"{self.place}: a size comes twice, so the table may hold two runs or two tests.")
        if not any("size_mm" in row for row in rows):
            self.report.say("error", "no_readings", f"{self.place}: no column was found for the sizes. Match one.")
        elif all(row.keys() == {"size_mm"} for row in rows) and self.kind.name == "grading":
            self.report.say("error", "no_readings", f"{self.place}: no column was found for the percentages passing.")
        elif all(row.keys() == {"size_mm"} for row in rows) and self.kind.name == "sieve":
            advice = "Match one, or load percentages passing as a grading."
            self.report.say("error", "no_readings", f"{self.place}: no column was found for the masses. {advice}")
        elif len(sized) < len(rows):
            message = f"{self.place}: a row of this table has no size. Is it the pan, or a total?"
            self.report.say("warning", "incomplete", message)

    def _running_totals(self, rows: list[_Row]) -> None:
        above = Decimal(0)
        for row in sorted(rows, key=lambda row: -(number_in(row, "size_mm") or 0)):
            if (share := number_in(row, "cumulative_pct")) is not None:
                row["passing_pct"] = f"{100 - exact(share):f}"
            row.pop("cumulative_pct", None)
            if "cumulative_g" not in row:
                continue
            total, row["retained_g"] = number_in(row, "cumulative_g"), row.pop("cumulative_g")
            if self.kind.name == "sieve":
                self.readings["cumulative"] = True
            elif total is not None:
                row["retained_g"], above = f"{exact(total) - above:f}", exact(total)


def _take(row: _Row, name: str) -> float | None:
    found = number_in(row, name)
    row.pop(name, None)
    return found


def water_of(row: _Row) -> float | None:
    tare, wet, dry = (number_in(row, name) for name in TIN)
    if tare is None or wet is None or dry is None:
        return number_in(row, "water_content_pct")
    return water_content_pct(tare, wet, dry) if wet >= dry > tare else None
