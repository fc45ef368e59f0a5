"""The five main tests as a bench would fill them in, with the uncertainties of ordinary instruments."""

import re
from uuid import uuid4

import numpy as np

from apps.domain.calculation.recording import RecordedColumn
from apps.domain.uncertainty import Input, shifting


def _rows(names, *values):
    return [dict(zip(names.split(), row, strict=True)) for row in values]


_TIN = "tare_g wet_g dry_g"
MAIN_TESTS = {
    "sieve": {
        "dry_mass_g": 1000,
        "sieves": _rows(
            "size_mm retained_g",
            *zip(
                (19, 9.5, 4.75, 2, 0.85, 0.425, 0.25, 0.15, 0.075),
                (0, 60, 110, 150, 190, 170, 130, 80, 50),
                strict=True,
            ),
        ),
        "pan_g": 59,
    },
    "hydrometer": {
        "hydrometer": "152H",
        "dry_mass_g": 50,
        "specific_gravity": 2.7,
        "rows": _rows(
            "elapsed_min reading temperature_c blank",
            *((minutes, reading, 22, 5) for minutes, reading in
              ((1, 45), (2, 41), (4, 37), (15, 30), (30, 26), (60, 23), (240, 18), (1440, 13))),
        ),
    },
    "atterberg": {
        "liquid_limit_trials": _rows(
            f"blows {_TIN}", (34, 15, 44.4, 35), (27, 15, 44.7, 35), (21, 15, 45.02, 35), (16, 15, 45.35, 35)
        ),
        "plastic_limit_trials": _rows(_TIN, (15, 24.7, 23), (15, 24.73, 23)),
    },
    "proctor": {
        "mould_g": 4200,
        "mould_volume_cm3": 944,
        "specific_gravity": 2.7,
        "points": _rows(
            f"mould_and_soil_g {_TIN}",
            (5974, 30, 138, 130), (6090, 30, 140, 130), (6177, 30, 142, 130), (6180, 30, 144, 130),
            (6138, 30, 146, 130),
        ),
    },
    "sand_cone": {
        "sand_density_mg_m3": 1.5, "cone_sand_g": 1550, "before_g": 6000, "after_g": 2350, "wet_soil_g": 2772,
        "tare_g": 30, "wet_g": 140, "dry_g": 130, "max_dry_density_mg_m3": 1.9,
    },
}  # fmt: skip
_EXACT = ("size_mm", "elapsed_min", "sieve_mm")
_BY_ENDING = {
    "blows": 0.5, "reading": 0.3, "blank": 0.3, "temperature_c": 0.3, "specific_gravity": 0.02,
    "_mg_m3": 0.01, "_cm3": 2, "_mm": 0.05
}  # fmt: skip


def uncertainty_of(path, value):
    if path.endswith("_g"):
        return 0.01 if value < 500 else 1
    return next((each for ending, each in _BY_ENDING.items() if path.endswith(ending)), 0.003 * abs(value))


def each_reading(measurement, wider=1):
    """An input for each number that is measured."""
    measured = {path: value for path, value in measurement.values.items() if not path.endswith(_EXACT)}
    return [Input(path, "", wider * uncertainty_of(path, value), shifting(path)) for path, value in measured.items()]


class Table:
    """A logger's table in memory. Each heading ends in its unit, as in "Load (kN)"."""

    name, checksum = "logger.csv", "0" * 64

    def __init__(self, headings, numbers):
        self.key, self._numbers = uuid4().hex, numbers
        self.units = {each: "".join(re.findall(r"\((.+)\)", each)) for each in headings}

    def lines(self):
        return np.arange(len(self._numbers), dtype=np.int32) + 2

    def column(self, heading):
        return RecordedColumn(self._numbers[:, list(self.units).index(heading)])
