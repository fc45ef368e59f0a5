"""What a calibration says of its own uncertainty: the certificate's U and k, and an instrument's step and range."""

from typing import Any

from apps.core.errors import InvalidError
from apps.domain.calculation.equipment import EquipmentType, value_text
from apps.domain.measures.quantities import parse_quantity
from apps.domain.measures.rounding import plain
from apps.domain.registry import EQUIPMENT_TYPES

from .models import USUAL_COVERAGE_FACTOR, Calibration

STATED = ("uncertainties", "coverage_factor", "resolution", "usual_up_to")
LARGEST = 1_000_000
LARGEST_COVERAGE_FACTOR = 15  # Student's t for one degree of freedom is 14


def checked_uncertainty(declared: EquipmentType, values: dict[str, Any], given: dict[str, Any]) -> dict[str, Any]:
    """Return the `STATED` fields as numbers in their stored units. `values` are the calibration's own."""
    uncertainties, factor = given.get("uncertainties") or {}, given.get("coverage_factor")
    if not isinstance(uncertainties, dict) or set(uncertainties) - set(declared.certified):
        names = ", ".join(declared.certified) or "nothing"
        raise InvalidError.at("uncertainties", f"An item of this type has an uncertainty for {names}.")
    if factor is not None and not 1 <= factor <= LARGEST_COVERAGE_FACTOR:
        raise InvalidError.at("coverage_factor", f"k must be from 1 to {LARGEST_COVERAGE_FACTOR}. It is usually 2.")
    checked: dict[str, Any] = {"coverage_factor": factor or USUAL_COVERAGE_FACTOR, "uncertainties": {}}
    for name, typed in uncertainties.items():
        field, label = f"uncertainties.{name}", declared.certified[name].lower()
        expanded = checked["uncertainties"][name] = _above_zero(typed, name, field)
        if name in declared.values and name not in values:
            raise InvalidError.at(field, f"This calibration gives no {label}, so it has no uncertainty for one.")
        if name in values and values[name] > 0 and expanded > values[name]:
            raise InvalidError.at(field, f"This is more than the {label} itself, {value_text(name, values[name])}.")
    for field in ("resolution", "usual_up_to"):
        typed = given.get(field)
        if typed not in (None, "") and not declared.reads:
            raise InvalidError.at(field, "Only an instrument that is read, such as a balance, has this.")
        checked[field] = None if typed in (None, "") else _above_zero(typed, declared.reads, field)
    if checked["usual_up_to"] and not (checked["resolution"] or checked["uncertainties"]):
        raise InvalidError.at("usual_up_to", "Give its uncertainty or its resolution too, or it adds nothing.")
    return checked


def _above_zero(typed: object, name: str, field: str) -> float:
    try:
        value = parse_quantity(typed.strip().removeprefix("±") if isinstance(typed, str) else typed, name)
    except ValueError as problem:
        raise InvalidError.at(field, str(problem)) from None
    if not 0 < value <= LARGEST:
        raise InvalidError.at(field, f"This must be above zero, and at most {LARGEST:,}. Leave it blank if unknown.")
    return value


def shown_uncertainty(calibration: Calibration) -> str:
    """Such as "Reading ± 0.02 g (k = 2) · resolution 0.01 g · usual up to 600 g"."""
    declared = EQUIPMENT_TYPES[calibration.item.type]
    parts = [
        f"{label} ± {value_text(name, calibration.uncertainties[name])} (k = {plain(calibration.coverage_factor)})"
        for name, label in declared.certified.items()
        if name in calibration.uncertainties
    ]
    for words, value in (("resolution", calibration.resolution), ("usual up to", calibration.usual_up_to)):
        if value:
            parts.append(f"{words} {value_text(declared.reads, value)}")
    return " · ".join(parts)
