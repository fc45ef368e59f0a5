"""The readings of an oedometer test: a specimen, its gauge, and the stages in which it is loaded."""

from datetime import datetime
from typing import Any, Literal

from pydantic import field_validator

from ..calculation.dimensions import Duration, Length, Mass, Percent, Stress, Temperature
from ..calculation.fields import MOST_LOGGED_ROWS, Derived, Readings, reading, reading_specs
from ..calculation.series import Recording
from ..calculation.tin import MOST_MASS_G, MOST_WATER_PCT, WETTEST_PEAT_PCT, Tin
from ..compaction.density import TENTH, THOUSANDTH, gravity_reading
from ..index.sedimentation_sheet import require_date
from ..strength.figures import MOST_KPA
from ..strength.readings import AFTER, engineers_reading, size_reading

MOST_STAGES = 60
PREPARATIONS = {"undisturbed": "Undisturbed", "remoulded": "Remoulded", "compacted": "Compacted"}
CONSTRUCTIONS = {"casagrande": "Casagrande", "pacheco_silva": "Pacheco Silva", "work": "Work (Becker)"}
_SPECIMEN, _GAUGE = "Specimen", "Gauge"
_USUAL_KPA = (0, 13_000)
_LONGEST_MIN = 1e7
_USUAL_MIN = (0, 43_200)  # a creep stage may be held for a month


def _gauge_reading(label: str, **spec: Any) -> Any:
    return reading(label, ge=-1000, le=1000, usual=(-55, 55), bulk=True, **spec)


def _mass_reading(label: str, **spec: Any) -> Any:
    return reading(label, gt=0, le=MOST_MASS_G, usual=(3, 10_000), **spec)


def _set_time(label: str) -> Any:
    return engineers_reading(f"{label}, as set", gt=0, le=_LONGEST_MIN, usual=_USUAL_MIN)


def _set_stress(label: str) -> Any:
    return engineers_reading(label, gt=0, le=MOST_KPA, usual=_USUAL_KPA)


class TimedRow(Readings):
    elapsed_min: Duration | None = reading(
        "Elapsed time", ge=0, le=_LONGEST_MIN, usual=_USUAL_MIN, help="Since this stage's load went on.",
        aliases=("time", "time in stage", "time since start of stage"),
    )  # fmt: skip
    displacement_mm: Length | None = _gauge_reading(
        "Gauge reading",
        aliases=("displacement", "dial", "dial reading", "settlement", "deformation", "axial displacement"),
    )


class Stage(Readings):
    stress_kpa: Stress | None = reading(
        "Stress", ge=0, le=MOST_KPA, usual=_USUAL_KPA, help="All that is on the specimen, and not the increment.",
        aliases=("pressure", "applied pressure", "vertical stress", "axial stress", "effective stress"),
    )  # fmt: skip
    displacement_mm: Length | None = _gauge_reading(
        "End reading", help="The gauge at the end of the stage. With timed readings, it is the last of them.",
        aliases=("final reading", "final dial reading"),
    )  # fmt: skip
    deflection_mm: Length | None = reading(
        "Apparatus deflection", ge=-10, le=10, usual=(0, 1), bulk=True,
        help="The whole deflection of the apparatus at this stress.", aliases=("machine deflection",),
    )  # fmt: skip
    flooded: bool | None = reading("Flooded", help="Water was added at the stress of the stage before.")
    started_at: datetime | None = reading("Load applied", more=True, help="The timer fills it in.")
    rows: list[TimedRow] = reading("Timed readings", table=True, rows=8, most_rows=MOST_LOGGED_ROWS, down=True)
    recording: Recording | None = reading("Logger's file")
    set_t90_min: Duration | None = _set_time("t90")
    set_t90_because: str | None = engineers_reading("Reason for setting t90")
    set_t50_min: Duration | None = _set_time("t50")
    set_t50_because: str | None = engineers_reading("Reason for setting t50")

    derived = (
        Derived("displacement_mm", "End reading", THOUSANDTH, bulk=True, step="0.0001"),
        Derived("height_mm", "Height", THOUSANDTH, bulk=True, step="0.0001"),
        Derived("void_ratio", "Void ratio", THOUSANDTH),
    )
    _dated = field_validator("started_at", mode="before")(require_date)

    @property
    def is_unused(self) -> bool:
        """Whether it holds nothing but unticked boxes and set-up."""
        specs = reading_specs(Stage)
        return all(specs[name].setup or getattr(self, name) is False for name in self.model_fields_set)


class OedometerReadings(Tin):
    preparation: Literal["undisturbed", "remoulded", "compacted"] | None = reading(
        "Condition", setup=True, choices=PREPARATIONS, aliases=("preparation",)
    )
    procedure: Literal["A", "B"] | None = reading(
        "Method", setup=True, when={"standard": ("astm", "aashto")},
        choices={"A": "A: stages of 24 hours", "B": "B: every stage timed"},
    )  # fmt: skip
    drained_faces: Literal[2, 1] = reading(
        "Drainage", default=2, setup=True, choices={"2": "Both faces", "1": "One face"}
    )
    preconsolidation_method: Literal["casagrande", "pacheco_silva", "work"] = reading(
        "σ′p reported by", default="casagrande", setup=True, choices=CONSTRUCTIONS,
        help="All three constructions are shown. This one gives the OCR.",
    )  # fmt: skip
    frame: str | None = reading(
        "Frame", equipment="consolidation_frame", section=_SPECIMEN,
        help="Its calibration gives each stage's deflection.", aliases=("oedometer", "machine"),
    )  # fmt: skip
    ring: str | None = reading(
        "Ring", equipment="consolidation_ring", fills={"diameter_mm": "diameter_mm", "height_mm": "height_mm"},
        section=_SPECIMEN, aliases=("ring no",),
    )  # fmt: skip
    dial_falls: bool | None = reading(
        "Gauge falls", setup=True, section=_GAUGE, help="Tick it if compression lowers the reading."
    )
    dial_restarts: bool | None = reading(
        "Gauge is reset at each stage", setup=True, section=_GAUGE,
        help="Tick it if every stage's readings start again from the initial reading.",
    )  # fmt: skip

    diameter_mm: Length | None = size_reading("Diameter", (35, 260), section=_SPECIMEN, aliases=("ring diameter",))
    height_mm: Length | None = size_reading("Height", (10, 100), section=_SPECIMEN, aliases=("initial height",))
    wet_mass_g: Mass | None = _mass_reading(
        "Specimen mass", section=_SPECIMEN, help="Before the test, without the ring.", aliases=("initial mass",)
    )
    specific_gravity: float | None = gravity_reading(section=_SPECIMEN)
    specific_gravity_assumed: bool | None = reading("Gs is assumed", section=_SPECIMEN)
    initial_reading_mm: Length | None = _gauge_reading(
        "Initial reading", section=_SPECIMEN, help="The gauge before the first load.", if_blank={"*": "0"}
    )
    temperature_c: Temperature | None = reading(
        "Temperature", ge=0, le=100, usual=(5, 40), section=_SPECIMEN,
        help="Under BS and ISO, cv is referred from it to 20 °C.",
    )  # fmt: skip
    in_situ_stress_kpa: Stress | None = reading(
        "Effective stress in situ", gt=0, le=MOST_KPA, usual=(1, 5000), section=_SPECIMEN,
        help="It gives the OCR and the sample's quality.", aliases=("overburden", "overburden pressure"),
    )  # fmt: skip
    initial_void_ratio: float | None = reading(
        "Initial void ratio", gt=0, le=50, usual=(0.15, 25), more=True, section="In place of the masses",
        help="Typed, it stands for the diameter, the masses and Gs.", aliases=("e0",),
    )  # fmt: skip

    stages: list[Stage] = reading("Stages", table=True, row_label="Stage", rows=6, most_rows=MOST_STAGES)

    final_wet_mass_g: Mass | None = _mass_reading("Final wet mass", section=AFTER, help="Without the ring.")
    dry_mass_g: Mass | None = _mass_reading(
        "Dry mass", section=AFTER, help="Of the whole specimen, without the ring. It goes before the water content."
    )
    final_water_content_pct: Percent | None = reading(
        "Final water content", ge=0, le=MOST_WATER_PCT, usual=(0, WETTEST_PEAT_PCT), section=AFTER,
        help="Worked out from the two masses, or typed.", given_by=("final_wet_mass_g",),
    )  # fmt: skip
    swelling_pressure_kpa: Stress | None = reading(
        "Swelling pressure", ge=0, le=MOST_KPA, usual=(0, 3000), more=True, section="Swelling pressure",
        help="Measured by adding load to hold the height. It goes before the one read from the curve.",
    )  # fmt: skip

    set_virgin_from_kpa: Stress | None = _set_stress("Virgin line from")
    set_virgin_to_kpa: Stress | None = _set_stress("Virgin line to")
    set_virgin_because: str | None = engineers_reading("Reason for setting the virgin line")
    set_preconsolidation_kpa: Stress | None = _set_stress("σ′p, as set")
    set_preconsolidation_because: str | None = engineers_reading("Reason for setting σ′p")

    order = (
        *("preparation", "procedure", "drained_faces", "preconsolidation_method", "dial_falls", "dial_restarts"),
        *("frame", "ring", "diameter_mm", "height_mm", "wet_mass_g", "specific_gravity", "specific_gravity_assumed"),
        *("initial_reading_mm", "temperature_c", "in_situ_stress_kpa"),
        *("tin", "tare_g", "wet_g", "dry_g", "water_content_pct", "initial_void_ratio", "stages"),
    )
    derived = (*Tin.derived, Derived("final_water_content_pct", "Final water content", TENTH, section=AFTER))

    @field_validator("drained_faces", mode="before")
    @classmethod
    def _read_faces(cls, typed: object) -> object:
        return int(typed) if typed in ("1", "2") else typed
