"""Readings of strength tests, and what a browser does with a handle."""

from bisect import bisect_left

import numpy as np

from apps.domain.calculation.engine import evaluate
from apps.domain.calculation.recording import RecordedColumn
from apps.domain.registry import KINDS


def columns(**named):
    return [dict(zip(named, row, strict=True)) for row in zip(*named.values(), strict=True)]


def run(kind, *specimens, standard="astm", how=None, **readings):
    return evaluate(KINDS[kind], {"specimens": list(specimens), **readings}, standard, **(how or {}))


def found(calculation):
    return [(each["code"], (each["field"] or "").removeprefix("readings.")) for each in calculation.findings]


def cylinder(scale=1, **more):
    """On 38 × 76 mm, its highest stress is 167 N at 4 mm, or 139.50 kPa."""
    loads = [scale * load for load in (0, 48, 86, 132, 156, 167, 168, 160, 145, 128)]
    rows = columns(displacement_mm=(0, 0.5, 1, 2, 3, 4, 5, 6, 7, 8), load_n=loads)
    return {"diameter_mm": 38, "height_mm": 76, "rows": rows, **more}


def undrained(scale=1, **more):
    """Consolidated to 100 kPa, it fails at 9 mm under 191.32 kPa, with σ3′ = 62 kPa. `scale` multiplies all three."""
    rows = columns(
        displacement_mm=(0, 0.5, 1, 2, 4, 6, 9, 12, 14),
        load_n=[scale * load for load in (0, 130, 205, 280, 345, 378, 402, 400, 390)],
        pore_pressure_kpa=[300 + scale * excess for excess in (0, 25, 41, 54, 55, 48, 38, 31, 28)],
    )
    pressures = {"cell_pressure_kpa": 300 + 100 * scale, "back_pressure_kpa": 300}
    return {"diameter_mm": 50, "height_mm": 100, **pressures, "consolidation_volume_cm3": 8, "rows": rows, **more}


def boxed(normal_kpa, **more):
    """In a 60 mm box it peaks at 3 mm, on τ = 10 + 0.5 σ."""
    peak_n = 3.6 * (10 + normal_kpa / 2)
    loads = [share * peak_n for share in (0, 0.5, 0.75, 0.95, 1, 0.95, 0.85, 0.8)]
    rows = columns(displacement_mm=(0, 0.5, 1, 2, 3, 4, 6, 8), load_n=loads)
    return {"width_mm": 60, "length_mm": 60, "height_mm": 20, "normal_kpa": normal_kpa, "rows": rows, **more}


def dropped_at(handle, position):
    """Return the text that a handle types into each cell, as its description says."""
    after = min(max(bisect_left(handle.stops, position), 1), len(handle.stops) - 1)
    share = (position - handle.stops[after - 1]) / (handle.stops[after] - handle.stops[after - 1])
    return {
        each.path: f"{each.values[after - 1] + share * (each.values[after] - each.values[after - 1]):.{each.places}f}"
        for each in handle.sets
    }


class Logged:
    """A logger's table, with each column headed by its reading's name and in that reading's unit."""

    name = "frame.csv"

    def __init__(self, key, **named):
        self.key, self.checksum, self.named = key, key, named
        symbols = {"mm": "mm", "n": "N", "kpa": "kPa", "min": "min", "cm3": "cm3"}
        self.units = {name: symbols[name.rpartition("_")[2]] for name in named}
        self.recording = {"id": key, "columns": {name: name for name in named}}

    def lines(self):
        return np.arange(len(next(iter(self.named.values()))), dtype=np.int32) + 2

    def column(self, heading):
        return RecordedColumn(np.asarray(self.named[heading], dtype=float))
