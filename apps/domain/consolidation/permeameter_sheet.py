"""The readings and results that the constant head and falling head tests share."""

import re
from collections.abc import Mapping
from typing import Any, Literal

from pydantic import field_validator

from ..calculation.dimensions import Density, Duration, Length, Mass, Percent, Speed, Stress, Temperature
from ..calculation.equipment import EquipmentType
from ..calculation.fields import Derived, Readings, Results, reading, reading_of, result
from ..calculation.tin import MOST_MASS_G, Tin
from ..compaction import ranges
from ..compaction.density import HUNDREDTH, TENTH, THOUSANDTH, WHOLE, gravity_reading
from ..measures.quantities import SLOWEST
from ..measures.rounding import figures, plain
from ..measures.scientific import scientific
from ..strength.readings import LoadedTest, size_reading

K, K_AS_MEASURED = "k_m_s", "k_test_m_s"
MOST_TRIALS = 24
CELL, SPECIMEN = "Permeameter", "Density of the specimen"
REFERENCE_C = {"astm": 20, "aashto": 20, "bs": 20, "is": 27, "iso": 10}
PERMEAMETER = {
    "permeameter": EquipmentType(
        "Permeameter cell",
        {"diameter_mm": "Diameter", "length_mm": "Specimen length", "manometer_spacing_mm": "Manometer spacing"},
    )
}
CELL_FILLS = {"diameter_mm": "diameter_mm", "height_mm": "length_mm"}
_STOPWATCH = re.compile(r"(?:(\d{1,3}):)?(\d{1,4}):([0-5]\d(?:[.,]\d{1,3})?)", re.ASCII)


def head_reading(label: str, usual: tuple[float, float], **spec: Any) -> Any:
    return reading(label, gt=0, le=1e6, usual=usual, **spec)


def trials_reading() -> Any:
    return reading("Trials", table=True, row_label="Trial", rows=3, most_rows=MOST_TRIALS)


class Trial(Readings):
    """One timed run. A kind adds what was measured in it."""

    elapsed_min: Duration | None = reading(
        "Time", gt=0, le=1e7, usual=(0.05, 50_000), when={"time_read_in": ("minutes",)},
        help="How long this trial ran. 1:30 is a minute and a half; you may also type 90 s, 4 h or 4:00:00.",
        aliases=("t", "elapsed time", "duration", "time interval", "collection time", "time of collection"),
    )  # fmt: skip
    elapsed_s: Duration | None = reading(
        "Stopwatch", gt=0, le=1e8, usual=(3, 3e6), when={"time_read_in": ("seconds",)}, help="How long this trial ran."
    )
    temperature_c: Temperature | None = reading(
        "Temperature", gt=0, le=120, usual=(4, 40), help="That of the water.",
        aliases=("t", "temp", "water temperature", "water temp"),
    )  # fmt: skip

    derived = (Derived("gradient", "Gradient", figures(3)), Derived(K, "Permeability", scientific()))

    @field_validator("elapsed_min", "elapsed_s", mode="before")
    @classmethod
    def _read_stopwatch(cls, typed: Any) -> Any:
        """Turn m:ss and h:mm:ss into seconds, before the cell is read as any other."""
        if not isinstance(typed, str) or ":" not in typed:
            return typed
        if not (parts := _STOPWATCH.fullmatch(typed.strip())):
            raise ValueError("Write minutes and seconds as 1:05, or with hours as 2:01:05.")
        return f"{3600 * int(parts[1] or 0) + 60 * int(parts[2]) + float(parts[3].replace(',', '.'))} s"

    @property
    def time_cell(self) -> str:
        return "elapsed_s" if self.elapsed_min is None and self.elapsed_s is not None else "elapsed_min"

    @property
    def seconds(self) -> float | None:
        return self.elapsed_s if self.elapsed_min is None else float(f"{60 * self.elapsed_min:.12g}")


class PermeameterReadings(Tin):
    """A kind adds `trials`."""

    preparation: Literal["undisturbed", "remoulded", "compacted"] | None = reading_of(LoadedTest, "preparation")
    time_read_in: Literal["minutes", "seconds"] = reading(
        "Times read in", default="minutes", setup=True, choices={"minutes": "Minutes, or m:ss", "seconds": "Seconds"}
    )
    reference_temperature_c: Temperature | None = reading(
        "Reference temperature", gt=0, le=50, usual=(5, 35), setup=True, help="The permeability is referred to it.",
        if_blank={standard: str(degrees) for standard, degrees in REFERENCE_C.items()} | {"*": "20"},
    )  # fmt: skip
    permeameter: str | None = reading("Cell", equipment="permeameter", fills=CELL_FILLS, setup=True, section=CELL)
    diameter_mm: Length | None = size_reading(
        "Diameter", (35, 320), section=CELL, setup=True, aliases=("dia", "specimen diameter", "sample diameter")
    )
    height_mm: Length | None = size_reading(
        "Specimen length",
        (15, 700),
        section="Specimen",
        aliases=("length", "height", "specimen height", "sample length"),
    )
    wet_mass_g: Mass | None = reading(
        "Specimen mass", gt=0, le=MOST_MASS_G, usual=(40, 100_000), section=SPECIMEN, aliases=("mass of soil",),
        help="As placed. Without it there is no density, but the permeability is still given.",
    )  # fmt: skip
    specific_gravity: float | None = gravity_reading(section=SPECIMEN)

    derived = (
        *Tin.derived,
        Derived("bulk_density_mg_m3", "Bulk density", THOUSANDTH, section="Water content"),
        Derived("dry_density_mg_m3", "Dry density", THOUSANDTH, section="Water content"),
    )


def _k_result(label: str, **spec: Any) -> Any:
    """The usual range runs from a bentonite to a clean gravel."""
    return result(label, scientific(), **ranges.of((1e-13, 0.5), (SLOWEST, 100)), **spec)


def _gradient_result(label: str) -> Any:
    return result(label, figures(2), **ranges.of((0.005, 500)))


def _temperature_result(label: str, rounding: Any = TENTH, **spec: Any) -> Any:
    return result(label, rounding, **ranges.of((0, 50), (0, 100)), **spec)


def _size_result(label: str) -> Any:
    return result(label, TENTH, hidden=True, bulk=True, **ranges.of((1e-3, 5000), (1e-12, 1e5)))


class TrialResults(Results):
    k_m_s: Speed | None = _k_result("Permeability k")
    k_test_m_s: Speed | None = _k_result("k as measured")
    gradient: float | None = _gradient_result("Gradient")
    # These repeat the readings, for the certificate's table.
    temperature_c: Temperature | None = _temperature_result("Temperature", hidden=True)
    elapsed_min: Duration | None = result("Time", figures(3), hidden=True, **ranges.of((0, 1e7)))


class PermeameterResults(Results):
    k_m_s: Speed | None = _k_result("Permeability k", headline=True)
    k_test_m_s: Speed | None = _k_result("k at the test temperature")
    reference_temperature_c: Temperature | None = _temperature_result("Reference temperature", plain)
    temperature_c: Temperature | None = _temperature_result("Mean test temperature")
    gradient: float | None = _gradient_result("Mean hydraulic gradient")
    water_content_pct: Percent | None = result("Water content", TENTH, **ranges.WATER)
    bulk_density_mg_m3: Density | None = result("Bulk density", HUNDREDTH, **ranges.DENSITY)
    dry_density_mg_m3: Density | None = result("Dry density", HUNDREDTH, **ranges.DENSITY)
    void_ratio: float | None = result("Void ratio", THOUSANDTH, **ranges.VOID_RATIO)
    saturation_pct: Percent | None = result("Saturation as placed", WHOLE, **ranges.SATURATION)
    # Only another laboratory's report gives these: its test may have been made in a triaxial cell.
    apparatus: str | None = result("Apparatus")
    effective_stress_kpa: Stress | None = result("Mean effective stress", WHOLE, **ranges.of((0, 5000)))
    # These repeat the readings, for other people's files.
    specific_gravity: float | None = result("Specific gravity", HUNDREDTH, hidden=True, **ranges.GRAVITY)
    diameter_mm: Length | None = _size_result("Diameter")
    height_mm: Length | None = _size_result("Specimen length")
    trials: list[TrialResults] = result("Trials", table=True, row_label="Trial")

    @classmethod
    def restyled(cls, results: Mapping[str, Any], standard: str) -> Mapping[str, tuple[str, bool]]:
        """The headline says which temperature it is for."""
        if (reference := results.get("reference_temperature_c")) is None:
            return {}
        return {K: (f"Permeability k at {plain(reference)} °C", True)}
