"""A test's readings as measurements: what each is called, and which type of instrument it is read on."""

import re
from collections import Counter
from dataclasses import dataclass

from apps.domain.calculation.declaration import Kind
from apps.domain.calculation.fields import reading_specs
from apps.domain.calculation.recording import recording_name
from apps.domain.calculation.shapes import owner_of, shape_of
from apps.domain.measures.spelling import spelt
from apps.domain.uncertainty import Measurement

MOST_ROWS_ONE_BY_ONE = 30
# By the ending of a reading's path, without its row numbers. The first that fits counts.
_READ_ON = {
    "balance": ("_g",),
    "thermometer": ("temperature_c",),
    "hydrometer": ("rows.reading", "rows.blank", "blanks.reading"),
    "timer": ("elapsed_min", "elapsed_s"),
    "load_cell": (".load_n", "zero_load_n"),
    "proving_ring": ("load_divisions",),
    "pressure_gauge": ("cell_pressure_kpa", "back_pressure_kpa", "pore_pressure_kpa", "rise_kpa"),
    "dial_gauge": (
        *(".displacement_mm", "zero_displacement_mm", "penetration_mm", "vertical_mm", "initial_reading_mm"),
        *("swell_start_mm", "swell_end_mm", "consolidation_mm"),
    ),
    "calipers": ("diameter_mm", "height_mm", "width_mm", "length_mm", "distance_mm", "head_mm", "spacing_mm"),
}
# These say how to calculate, or name a mark or a piece of apparatus. Nobody measures them.
_CHOSEN = (
    *("reference_temperature_c", "oven_temperature_c", "target_compaction_pct", "strain_limit_pct", "sieve_mm"),
    *("frame_diameter_mm", "largest_particle_mm", "marks.reading", "capacity_n", "prescale"),
)
_ROW_NUMBER = re.compile(r"\.(?:\d+|\*)(?=\.)")


@dataclass(frozen=True)
class Reading:
    path: str  # `*` in place of the row's number makes it a whole column
    label: str
    row_name: str  # such as "point 2"
    size: float | None  # in its stored unit. That of a whole column is not looked at
    section: str

    @property
    def column(self) -> str:
        return _ROW_NUMBER.sub("", self.path)

    @property
    def full_label(self) -> str:
        return f"{self.label}, {self.row_name}" if self.row_name else self.label

    @property
    def instrument_type(self) -> str:
        return next((name for name, endings in _READ_ON.items() if self.column.endswith(endings)), "")

    @property
    def companions(self) -> tuple[str, str, str]:
        """What it has in common with the readings taken on the same instrument, as a tin's three masses are."""
        return self.path.rpartition(".")[0], self.section, self.instrument_type


def measured_readings(measurement: Measurement, dialect: str) -> list[Reading]:
    """Return the numbers that somebody measured. Counts are exact, and so is a mass of nothing.

    A frame's rows, and any very long table, are taken a column at a time, so that a budget stays quick.
    """
    kind = measurement.kind
    lengths = Counter(map(_whole_column, measurement.values))
    sizes: dict[str, float | None] = dict.fromkeys(measurement.columns)
    for path, value in measurement.values.items():
        is_count = float not in shape_of(*owner_of(kind.readings, path)).types
        if is_count or _ROW_NUMBER.sub("", path).endswith(_CHOSEN) or (path.endswith("_g") and not value):
            continue
        column = _whole_column(path)
        if column != path and (lengths[column] > MOST_ROWS_ONE_BY_ONE or _may_be_recorded(kind, column)):
            sizes[column] = None
        else:
            sizes[path] = abs(value)
    return [_reading(kind, path, size, dialect) for path, size in sizes.items()]


def _whole_column(path: str) -> str:
    return re.sub(r"\.\d+(\.\w+)$", r".*\1", path)


def _may_be_recorded(kind: Kind, column: str) -> bool:
    owner, table = owner_of(kind.readings, column.partition(".*")[0])
    return recording_name(table) in owner.model_fields


def _reading(kind: Kind, path: str, size: float | None, dialect: str) -> Reading:
    model, names = kind.readings, []
    *keys, name = path.split(".")
    for key, following in zip(keys, [*keys, name][1:], strict=True):
        if key not in model.model_fields:  # a row's number
            continue
        spec, model = reading_specs(model)[key], shape_of(model, key).model
        words = (spec.row_label or spec.label).lower()
        if following.isdecimal():
            names.append(f"{words if spec.row_label else words.removesuffix('s')} {int(following) + 1}")
        else:
            names.append(f"all {words}" if following == "*" else words)
    spec = reading_specs(model)[name]
    return Reading(path, spelt(spec.label, dialect), spelt(", ".join(names), dialect), size, spec.section)
