"""Types of equipment, what their calibrations hold, and how those values reach the readings."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from math import inf
from typing import Any

from ..measures.messages import say, with_unit
from ..measures.quantities import parse_quantity
from ..measures.rounding import plain
from ..measures.shown_units import shown_unit
from ..measures.units import unit_of
from .calibration_tables import CalibrationTable
from .fields import MOST_ROWS, Readings, ReadingSpec, is_blank, reading_specs
from .paths import copied, set_at, value_at
from .shapes import shape_of
from .sheet import Calibrated as Calibrated
from .sheet import Sheet

_AGREEMENT = 0.005
POSSIBLE_SAND_MG_M3 = (0.5, 3.0)
# These catch a value in pcf, kg/m³, pounds, litres or cubic feet that was typed without its unit.
_POSSIBLE = {"density_mg_m3": POSSIBLE_SAND_MG_M3, "sand_g": (50, inf), "volume_cm3": (4, inf)}
_POSSIBLE |= {"capacity_n": (101, inf)}  # and a capacity in kilonewtons
_POSSIBLE |= {"diameter_mm": (20, 500), "height_mm": (5, 250)}  # and a ring in inches
_NOMINAL = ("capacity_n", "low_reading", "high_reading")


@dataclass(frozen=True)
class EquipmentType:
    label: str
    values: Mapping[str, str] = field(default_factory=dict)  # a calibrated value's name and its label
    table: CalibrationTable | None = None  # what its calibration holds in place of single values
    reads: str = ""  # of an instrument that is read: a name that ends in the unit of its scale
    by_share: bool = False  # its certificate gives the uncertainty as a percentage of the reading
    one_error: bool = False  # its error is much the same in all of a test's readings, so it does not average out

    @property
    def certified_reading(self) -> str:
        """The name under which a calibration keeps the uncertainty of a reading."""
        return "reading_pct" if self.by_share else self.reads

    @property
    def certified(self) -> dict[str, str]:
        """The name and label of each thing that a certificate may give an uncertainty for."""
        measured = {name: label for name, label in self.values.items() if name not in _NOMINAL}
        return ({self.certified_reading: "Reading"} if self.reads else {}) | measured


# Any kind may name these. The others are declared by the kinds that use them.
COMMON_EQUIPMENT = {
    "tin": EquipmentType("Tin", {"mass_g": "Tare"}),
    "balance": EquipmentType("Balance", reads="reading_g"),
    "oven": EquipmentType("Oven"),
    "thermometer": EquipmentType("Thermometer", reads="reading_c", one_error=True),
    "timer": EquipmentType("Timer", reads="reading_s"),
    "calipers": EquipmentType("Calipers", reads="reading_mm", one_error=True),
    "dial_gauge": EquipmentType("Dial gauge", reads="reading_mm"),
    "pressure_gauge": EquipmentType("Pressure gauge", reads="reading_kpa", one_error=True),
}


def is_possible(name: str, value: float) -> bool:
    least, most = _POSSIBLE.get(name, (-inf, inf))
    return least <= value <= most


def value_text(name: str, value: float) -> str:
    """A value that is round only in other units was given in them, and is checked against its certificate in them."""
    for system in ("pcf", "kgf"):
        unit = shown_unit(name, system, bulk=True)
        if _is_round(unit.of(value)) and not _is_round(value):
            return f"{plain(unit.of(value))} {unit.symbol}"
    return f"{plain(value, 10)} {unit_of(name)}".strip()


def _is_round(value: float) -> bool:
    return plain(value) == plain(value, 12)


Calibrations = Callable[[str, str], Calibrated | None]  # takes a type and a code


def named_equipment(model: type[Readings], typed: Any, path: str = "") -> Iterator[tuple[str, str, ReadingSpec, str]]:
    """Yield (path of the row, reading's name, its declaration, code) for each item that the readings name."""
    if not isinstance(typed, dict):
        return
    for name, spec in reading_specs(model).items():
        value, nested = typed.get(name), shape_of(model, name).model
        if spec.equipment and isinstance(value, str | int) and not is_blank(value):
            yield path, name, spec, str(value).strip()
        elif not (nested and equipment_types(nested)):
            continue
        elif isinstance(value, list):
            for index, row in enumerate(value[:MOST_ROWS]):
                yield from named_equipment(nested, row, f"{path}{name}.{index}.")
        else:
            yield from named_equipment(nested, value, f"{path}{name}.")


@lru_cache(maxsize=1024)
def equipment_types(model: type[Readings]) -> set[str]:
    """Return the types of item that these readings can name."""
    found = {spec.equipment for spec in reading_specs(model).values() if spec.equipment}
    return found.union(
        *(equipment_types(inner) for name in model.model_fields if (inner := shape_of(model, name).model))
    )


def fill_from_equipment(model: type[Readings], typed: Any, calibrations: Calibrations, sheet: Sheet) -> Any:
    """Return the readings with their blanks filled from the equipment that they name. Typed values stay."""
    named = list(named_equipment(model, typed))
    filled = copied(typed) if named else typed
    for row, name, spec, code in named:
        if not (item := calibrations(spec.equipment, code)):
            continue
        sheet.equipment[row + name] = item
        if item.warning:
            sheet.warn("equipment", item.warning, row + name)
        for target, key in spec.fills.items():
            if (value := item.values.get(key)) is None:
                continue
            if not is_blank(given := value_at(filled, row + target)):
                _compare(given, value, row + target, item, sheet)
            else:
                set_at(filled, row + target, value)
                sheet.inputs[row + target] = {
                    "value": value,
                    "origin": "equipment",
                    "label": item.label,
                    "source": item.id,
                }
    return filled


def _compare(typed: object, calibrated: float, path: str, item: Calibrated, sheet: Sheet) -> None:
    """A typed value far from the calibrated one is usually left over from another item, or the code is wrong."""
    try:
        value = parse_quantity(typed, path)
    except ValueError:
        return  # refused when the readings are read
    if unit_of(path) and abs(value - calibrated) > _AGREEMENT * calibrated:
        facts = say(
            f"{item.label}, has ",
            with_unit(calibrated, path),
            ", but ",
            with_unit(value, path),
            " was typed and is used.",
        )
        sheet.warn("equipment", say(facts, " Check the code, or clear this cell."), path)
