"""The units that a spreadsheet may name, and which of them a field can be in."""

import unicodedata

from apps.domain.measures.units import Dimension, convert, dimension_of, is_unit, spelling, unit_of

from .field import Field

FRACTION, SIEVE_NUMBER = "fraction", "sieve no."  # units that only a spreadsheet has
_AS_PLAIN = ("g/l", "g/cm3", "g/ml", "g/cc", "mg/m3")
_OTHER_UNITS = {"g/l": "g/L", "g/g": FRACTION, "fraction": FRACTION, "decimal": FRACTION}
_UNITS = (
    "g", "kg", "lb", "mm", "µm", "cm", "m", "in", "ft", "cm³", "m³", "ft³", "Mg/m³", "kg/m³", "kN/m³", "pcf",
    "min", "s", "h", "°C", "°F", "%", "kPa", "MPa", "psi", "psf", "tsf", "kgf/cm²", FRACTION, SIEVE_NUMBER,
)  # fmt: skip
_FORCES = ("N", "kN", "kgf", "lbf")  # these fit a mass too, but are not offered for one


def as_unit(text: str) -> str:
    """Return the unit that this text is, or ""."""
    text = unicodedata.normalize("NFKC", text[:40]).strip("()[] ").removeprefix("in ")
    return _OTHER_UNITS.get(text.lower()) or (text if len(text) < 15 and is_unit(text) else "")


def fits(unit: str, field: Field) -> bool:
    """Whether a value of `field` can be in this unit."""
    if field.type != "number":
        return False
    if unit == SIEVE_NUMBER:
        return field.name == "size_mm"
    if not unit_of(field.name):  # limits and hydrometer readings are plain numbers, though often headed with a unit
        return spelling(unit) in (("%", FRACTION) if "limit" in field.name else _AS_PLAIN)
    if unit == FRACTION:
        return field.name.endswith("_pct")
    try:
        convert(1, unit, field.name)
    except ValueError:
        return False
    return unit != "t"  # a time or a temperature, never tonnes


def units_for(field: Field) -> list[str]:
    return [unit for unit in (_FORCES if dimension_of(field.name) is Dimension.FORCE else _UNITS) if fits(unit, field)]
