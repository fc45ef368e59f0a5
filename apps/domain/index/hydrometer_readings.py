"""What the hydrometer's worksheet asks for."""

from typing import Any, ClassVar, Literal

from pydantic import field_validator

from ..calculation.dimensions import Area, Length, Temperature, Volume
from ..calculation.fields import Derived, Readings, reading
from ..measures.rounding import nearest
from .sedimentation_sheet import USUAL_BATH_C, Suspension, TimedRow

METHODS = {
    "d422": "ASTM D422",
    "d7928": "ASTM D7928",
    "t88": "AASHTO T 88",
    "is": "IS 2720 (Part 4)",
    "bs": "BS 1377-2",
    "iso": "ISO 17892-4",
}
SCHEDULES: dict[str, tuple[float, ...]] = {
    "d7928": (1, 2, 4, 15, 30, 60, 240, 1440),
    **dict.fromkeys(("d422", "t88", "astm", "aashto"), (2, 5, 15, 30, 60, 250, 1440)),
    "is": (0.5, 1, 2, 4, 8, 15, 30, 60, 120, 240, 1440),
    **dict.fromkeys(("bs", "iso"), (0.5, 1, 2, 4, 8, 30, 120, 480, 1440)),
}
_BY_STANDARD = {"aashto": "t88", "is": "is", "bs": "bs", "iso": "iso"}
_PRESETS = {label: tuple({"elapsed_min": time} for time in SCHEDULES[method]) for method, label in METHODS.items()}
_CALIBRATED = {
    "meniscus": "meniscus",
    "calibration.bulb_volume_cm3": "bulb_volume_cm3",
    "calibration.marks.0.reading": "low_reading",
    "calibration.marks.0.centre_distance_cm": "low_distance_cm",
    "calibration.marks.1.reading": "high_reading",
    "calibration.marks.1.centre_distance_cm": "high_distance_cm",
}
_INSTRUMENT, _CORRECTIONS = "Hydrometer", "Corrections"
_USUAL_READING, _USUAL_BLANK = (-5, 62), (-5, 12)  # in divisions; a density such as 1.025 lies within them too
declare = reading  # the classes below have a field called `reading`


class StemMark(Readings):
    reading: float | None = declare("Mark", ge=-10, le=70, usual=_USUAL_READING)
    centre_distance_cm: Length | None = declare("Distance to the bulb's centre", gt=0, le=60, usual=(4, 30))


class DepthCalibration(Readings):
    bulb_volume_cm3: Volume | None = reading("Bulb volume", gt=0, le=500, usual=(40, 110))
    cylinder_area_cm2: Area | None = reading("Cylinder area", gt=0, le=500, usual=(20, 45))
    marks: list[StemMark] = reading("Marks", table=True, rows=2)


class Blank(Readings):
    temperature_c: Temperature | None = declare("Temperature", gt=0, le=50, usual=USUAL_BATH_C)
    reading: float | None = declare("Reading in dispersant", ge=-10, le=30, usual=_USUAL_BLANK)


class HydrometerRow(TimedRow):
    reading: float | None = declare(
        "Reading", ge=-10, le=70, usual=_USUAL_READING, help="At the top of the meniscus.",
        aliases=("hydrometer reading", "actual reading", "r", "rh", "ra"),
    )  # fmt: skip
    blank: float | None = declare(
        "Blank", ge=-10, le=30, usual=_USUAL_BLANK,
        help="What dispersant alone reads at this temperature: the composite correction.",
        aliases=("blank reading", "composite correction", "hydrometer correction", "control", "reading in dispersant"),
        given_by=("/dispersant_correction", "/zero_correction", "/calibration_constant", "/blanks"),
    )  # fmt: skip
    temperature_correction: float | None = declare(
        "Temperature correction", ge=-10, le=10, usual=(-3, 6), more=True, aliases=("ct", "mt")
    )

    order: ClassVar[tuple[str, ...]] = ("elapsed_min", "read_at", "reading", "blank")
    derived: ClassVar[tuple[Derived, ...]] = (
        Derived("corrected_reading", "Corrected", nearest("0.01")),
        Derived("depth_cm", "Depth", nearest("0.01")),
        *TimedRow.derived,
    )


class HydrometerReadings(Suspension):
    method: Literal["d422", "d7928", "t88", "is", "bs", "iso"] | None = reading(
        "Method", choices=METHODS, setup=True, section=_INSTRUMENT,
        help="Blank follows the standard; under ASTM that is D7928 with a depth calibration and D422 without.",
        if_blank={"*": "By the standard"} | {each: METHODS[method] for each, method in _BY_STANDARD.items()},
    )  # fmt: skip
    hydrometer: Literal["152H", "151H", "density"] | None = reading(
        "Type", setup=True, section=_INSTRUMENT, aliases=("hydrometer type",),
        choices={"152H": "152H (g/L)", "151H": "151H (specific gravity)", "density": "Density (IS, BS, ISO)"},
    )  # fmt: skip
    instrument: str | None = reading(
        "Hydrometer", equipment="hydrometer", fills=_CALIBRATED, setup=True, section=_INSTRUMENT
    )
    cylinder: str | None = reading(
        "Cylinder", equipment="cylinder", fills={"calibration.cylinder_area_cm2": "area_cm2"}, setup=True,
        section=_INSTRUMENT,
    )  # fmt: skip
    meniscus: float | None = reading(
        "Meniscus correction",
        ge=0,
        le=5,
        usual=(0, 2),
        setup=True,
        section=_INSTRUMENT,
        aliases=("cm",),
        if_blank={"*": "0"},
    )
    rows: list[HydrometerRow] = reading("Readings", table=True, rows=7, presets=_PRESETS)
    calibration: DepthCalibration | None = reading(
        "Depth calibration",
        setup=True,
        help="Needed for a density hydrometer and for D7928.",
        opens_with={"hydrometer": ("density",), "method": ("d7928", "is", "bs", "iso")},
    )
    suspension_cm3: Volume | None = reading(
        "Suspension volume", ge=100, le=5000, usual=(500, 2000), more=True, help="Blank is 1000 cm³."
    )
    dispersant_correction: float | None = reading(
        "Dispersant correction", ge=-10, le=30, usual=_USUAL_BLANK, more=True, setup=True, section=_CORRECTIONS,
        help="For rows without a blank: reading + meniscus + temperature correction − this.",
    )  # fmt: skip
    zero_correction: float | None = reading(
        "Zero correction", ge=-10, le=30, usual=_USUAL_BLANK, more=True, setup=True, section=_CORRECTIONS,
        help="For rows without a blank: what dispersant alone reads at 20 °C (27 °C under IS).",
    )  # fmt: skip
    calibration_constant: float | None = reading(
        "Calibration constant", ge=-10, le=40, usual=(0, 18), more=True, setup=True, section=_CORRECTIONS,
        help="For rows without a blank: A (151H) or B (152H) of D7928's calibration relationship.",
    )  # fmt: skip
    blanks: list[Blank] = reading(
        "Blanks by temperature", table=True, rows=0, more=True, setup=True, section=_CORRECTIONS,
        help="For rows without a blank. D7928 takes its constant from these; other methods interpolate.",
    )  # fmt: skip

    order: ClassVar[tuple[str, ...]] = (
        "method", "hydrometer", "instrument", "cylinder", "meniscus", *Suspension.order, "rows", "calibration",
    )  # fmt: skip

    @field_validator("method", "hydrometer", mode="before")
    @classmethod
    def _any_case(cls, typed: Any) -> Any:
        word = typed.strip().lower() if isinstance(typed, str) else typed
        return word.upper() if word in ("152h", "151h") else word

    @property
    def calibrated(self) -> bool:
        return self.calibration is not None and not all(mark.is_empty for mark in self.calibration.marks)

    def method_under(self, standard: str) -> str:
        astm = "d7928" if self.calibrated or self.calibration_constant is not None else "d422"
        return self.method or _BY_STANDARD.get(standard, astm)
