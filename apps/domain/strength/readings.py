"""The readings that every test in a loading frame has: its gauge, its specimens and their rows."""

from typing import Any, Literal

from ..calculation.dimensions import Angle, Duration, Force, ForcePerDivision, Length, Mass, Speed, Stress
from ..calculation.equipment import EquipmentType
from ..calculation.fields import MOST_LOGGED_ROWS, Derived, Readings, reading, reading_specs
from ..calculation.tin import MOST_MASS_G, Tin
from ..compaction.density import THOUSANDTH, gravity_reading
from .figures import MOST_KPA, USUAL_PRESSURE_KPA

MOST_SPECIMENS = 24
MOST_LOAD_N = 1e7
GAUGE, SIZE, AFTER, BY_ENGINEER = "Load gauge", "Size and mass", "After the test", "Set by the engineer"
IN_FORCE, IN_DIVISIONS = {"load_read_in": ("force",)}, {"load_read_in": ("divisions",)}

LOAD_GAUGES = {
    "proving_ring": EquipmentType(
        "Proving ring", {"ring_n_per_division": "Ring factor", "capacity_n": "Capacity"}, reads="reading"
    ),
    "load_cell": EquipmentType(
        "Load cell",
        {"capacity_n": "Capacity", "ring_n_per_division": "Force per count"},
        reads="reading_n",
        by_share=True,
        one_error=True,
    ),
}
_FILLS = {"ring_n_per_division": "ring_n_per_division", "capacity_n": "capacity_n"}


def size_reading(label: str, usual: tuple[float, float], **spec: Any) -> Any:
    return reading(label, gt=0, le=5000, usual=usual, bulk=True, **{"section": SIZE} | spec)


def pressure_reading(label: str, **spec: Any) -> Any:
    return reading(label, ge=0, le=MOST_KPA, **{"usual": USUAL_PRESSURE_KPA} | spec)


def rows_reading(label: str = "Readings", **spec: Any) -> Any:
    """Declare a table of `LoadRow`s. Declare its `Recording` beside it."""
    return reading(label, table=True, most_rows=MOST_LOGGED_ROWS, **{"rows": 8} | spec)


def specimens_reading(rows: int, **spec: Any) -> Any:
    return reading("Specimens", table=True, row_label="Specimen", rows=rows, most_rows=MOST_SPECIMENS, **spec)


def engineers_reading(label: str, **spec: Any) -> Any:
    """Declare a value that an engineer sets by hand, or the reason for it."""
    return reading(label, engineer=True, more=True, **{"section": BY_ENGINEER} | spec)


def set_cohesion_reading(label: str) -> Any:
    return engineers_reading(f"{label}, as set", ge=0, le=MOST_KPA, usual=(0, 2000))


def set_angle_reading(label: str) -> Any:
    return engineers_reading(f"{label}, as set", ge=0, lt=90, usual=(0, 60))


class LoadRow(Readings):
    displacement_mm: Length | None = reading(
        "Displacement", ge=-1000, le=5000, usual=(-1, 150), bulk=True,
        aliases=("deformation", "axial displacement", "compression", "shortening"),
    )  # fmt: skip
    load_n: Force | None = reading(
        "Load", ge=-MOST_LOAD_N, le=MOST_LOAD_N, usual=(-200, 100_000), bulk=True, when=IN_FORCE,
        aliases=("force", "axial load", "axial force", "shear force", "shear load"),
    )  # fmt: skip
    load_divisions: float | None = reading(
        "Ring reading", ge=-1e7, le=1e7, usual=(-20, 5000), when=IN_DIVISIONS, help="In divisions of the ring's dial.",
        aliases=("divisions", "load dial", "proving ring reading"),
    )  # fmt: skip
    elapsed_min: Duration | None = reading(
        "Elapsed time", ge=0, le=1e7, usual=(0, 100_000), more=True, aliases=("time",)
    )


class Specimen(Tin):
    """A cylinder of soil. A kind adds `rows` and `recording`, with rows of its own."""

    diameter_mm: Length | None = size_reading("Diameter", (30, 310), aliases=("dia",))
    height_mm: Length | None = size_reading("Height", (55, 650))
    wet_mass_g: Mass | None = reading(
        "Specimen mass", gt=0, le=MOST_MASS_G, usual=(40, 100_000), section=SIZE,
        help="Without it there is no density, but the strength is still given.", aliases=("initial mass",),
    )  # fmt: skip
    zero_load_n: Force | None = reading(
        "Zero load", ge=-MOST_LOAD_N, le=MOST_LOAD_N, usual=(-200, 3000), bulk=True, more=True, section="Zeros",
        help="Piston friction and uplift, or what the gauge shows with no load. It comes off every load.",
    )  # fmt: skip
    zero_displacement_mm: Length | None = reading(
        "Zero displacement", ge=-1000, le=5000, usual=(-50, 100), bulk=True, more=True, section="Zeros",
        help="What the gauge shows at the start. It comes off every displacement.",
    )  # fmt: skip
    failure_mode: str | None = reading("Mode of failure", section=AFTER, help="Such as brittle, plastic or compound.")
    left_out_because: str | None = engineers_reading(
        "Left out because", help="A reason here takes the specimen out of the test's results."
    )

    derived = (
        *Tin.derived,
        Derived("bulk_density_mg_m3", "Bulk density", THOUSANDTH, section="Water content"),
        Derived("dry_density_mg_m3", "Dry density", THOUSANDTH, section="Water content"),
    )

    @property
    def is_untested(self) -> bool:
        """Whether it holds nothing but the set-up that a new test copies from the last."""
        specs = reading_specs(type(self))
        return all(specs[name].setup or getattr(self, name) is False for name in self.model_fields_set)


class LoadedTest(Readings):
    """A kind adds `specimens`."""

    preparation: Literal["undisturbed", "remoulded", "compacted"] | None = reading(
        "Preparation", setup=True,
        choices={"undisturbed": "Undisturbed", "remoulded": "Remoulded", "compacted": "Compacted"},
    )  # fmt: skip
    specific_gravity: float | None = gravity_reading(more=True)
    rate_mm_min: Speed | None = reading(
        "Rate", gt=0, le=1000, usual=(0.0001, 10), bulk=True, setup=True,
        help="Left blank, it comes from the rows' times, if they have any.",
    )  # fmt: skip
    load_read_in: Literal["force", "divisions"] = reading(
        "Load read in", default="force", setup=True, section=GAUGE,
        choices={"force": "Units of force", "divisions": "Divisions of a ring"},
    )  # fmt: skip
    load_cell: str | None = reading(
        "Load cell", equipment="load_cell", fills=_FILLS, setup=True, section=GAUGE, when=IN_FORCE
    )
    ring: str | None = reading(
        "Proving ring", equipment="proving_ring", fills=_FILLS, setup=True, section=GAUGE, when=IN_DIVISIONS
    )
    ring_n_per_division: ForcePerDivision | None = reading(
        "Ring factor", gt=0, le=1e5, usual=(0.05, 150), setup=True, section=GAUGE, when=IN_DIVISIONS
    )
    capacity_n: Force | None = reading(
        "Capacity", gt=0, le=MOST_LOAD_N, usual=(100, 500_000), bulk=True, more=True, setup=True, section=GAUGE,
        help="A load above it is queried.",
    )  # fmt: skip


class EnvelopeTest(LoadedTest):
    """A test whose specimens give c and φ."""

    through_origin: bool | None = reading(
        "No cohesion", more=True, section="Envelope", help="Fixes c = 0, as for a sand. One specimen then gives φ."
    )
    set_cohesion_kpa: Stress | None = set_cohesion_reading("Cohesion")
    set_friction_angle_deg: Angle | None = set_angle_reading("Friction angle")
    set_envelope_because: str | None = engineers_reading("Reason for setting the envelope")
