"""The systems of units that a project chooses from, and the unit in which each shows a quantity."""

from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Literal

from .units import convert, ending_of, unit_of

UnitSystem = Literal["mg_m3", "kg_m3", "kn_m3", "kgf", "pcf", "pcf_psf", "pcf_tsf"]
UNIT_SYSTEMS: dict[str, str] = {
    "mg_m3": "SI, densities in Mg/m³",
    "kg_m3": "SI, densities in kg/m³",
    "kn_m3": "SI, unit weights in kN/m³",
    "kgf": "Metric, Mg/m³ with kgf and kgf/cm²",
    "pcf": "US, pcf, pounds and feet",
    "pcf_psf": "US, with stresses in psf",
    "pcf_tsf": "US, with stresses in tsf",
}
_SI_SYSTEMS = ("mg_m3", "kg_m3", "kn_m3")
US_SYSTEMS = ("pcf", "pcf_psf", "pcf_tsf")


@dataclass(frozen=True)
class ShownUnit:
    """The unit that a project shows a quantity in."""

    symbol: str
    size: float = 1.0  # of one such unit, in the stored unit
    step: str | None = None  # what converted values are rounded to; None when nothing is converted

    def of(self, value: float) -> float:
        return value / self.size


_SHOWN = {
    ("kg_m3", "Mg/m³"): ("kg/m³", "1"),
    ("kn_m3", "Mg/m³"): ("kN/m³", "0.01"),
    ("pcf", "Mg/m³"): ("pcf", "0.1"),
    ("pcf", "kN/m³"): ("pcf", "0.1"),
    ("pcf", "kJ/m³"): ("ft·lbf/ft³", "100"),
    ("pcf", "m"): ("ft", "0.1"),
    ("pcf", "m²"): ("ft²", "0.01"),
    ("pcf", "m³"): ("yd³", "1"),
    ("pcf", "per m³"): ("per yd³", "0.01"),
    ("pcf", "J"): ("ft·lbf", "1"),
    ("pcf", "N"): ("lbf", "0.1"),
    ("pcf", "kN"): ("lbf", "1"),
    ("pcf", "kPa"): ("psi", "0.1"),
    ("pcf", "kN/m²"): ("psi", "0.1"),
    ("pcf", "MPa"): ("psi", "1"),
    ("pcf", "N/div"): ("lbf/div", "0.0001"),
    ("pcf", "N·m"): ("lbf·in", "0.01"),
    ("pcf", "N·m/deg"): ("lbf·in/deg", "0.00001"),
    ("pcf_psf", "kPa"): ("psf", "10"),
    ("pcf_psf", "kN/m²"): ("psf", "10"),
    ("pcf_tsf", "kPa"): ("tsf", "0.01"),
    ("pcf_tsf", "kN/m²"): ("tsf", "0.01"),
    # A permeability keeps its figures in any unit, so its step is that of the figure before the exponent.
    ("pcf", "m/s"): ("cm/s", "0.1"),
    ("kgf", "m/s"): ("cm/s", "0.1"),
    ("pcf", "m²/yr"): ("ft²/day", "0.0001"),
    ("pcf", "m²/MN"): ("in²/lbf", "0.000001"),
    ("pcf_psf", "m²/MN"): ("ft²/kip", "0.00001"),
    ("pcf_tsf", "m²/MN"): ("ft²/ton", "0.00001"),
    ("kgf", "m²/MN"): ("cm²/kgf", "0.00001"),
    ("kgf", "N"): ("kgf", "0.1"),
    ("kgf", "kN"): ("kgf", "1"),
    ("kgf", "kPa"): ("kgf/cm²", "0.01"),
    ("kgf", "kN/m²"): ("kgf/cm²", "0.01"),
    ("kgf", "MPa"): ("kgf/cm²", "0.1"),
    ("kgf", "N/div"): ("kgf/div", "0.0001"),
    ("kgf", "N·m"): ("kgf·cm", "0.01"),
    ("kgf", "N·m/deg"): ("kgf·cm/deg", "0.00001"),
}
# US laboratories weigh moulds and holes in pounds, but tins and sieves in grams. They measure a specimen in inches, but
# a grain in millimetres. An SI loading frame reads kilonewtons.
_SHOWN_BULK = {
    ("pcf", "g"): ("lb", "0.01"),
    ("pcf", "cm³"): ("ft³", "0.0001"),
    ("pcf", "mm³"): ("in³", "0.0001"),
    ("pcf", "mm"): ("in", "0.001"),
    ("pcf", "mm/min"): ("in/min", "0.0001"),
    ("pcf", "mm/blow"): ("in/blow", "0.01"),
    ("pcf", "kg"): ("lb", "0.1"),
    **{(system, "N"): ("kN", "0.001") for system in _SI_SYSTEMS},
}
_IN_INCHES = ("probe_depth_mm",)  # a US gauge's rod is notched in inches


def is_us(system: str) -> bool:
    """Whether a project works in pounds and feet. The US systems differ only in their unit of stress."""
    return system in US_SYSTEMS


@cache
def shown_unit(name: str, system: str, *, bulk: bool = False) -> ShownUnit:
    """Return the unit in which a project that uses `system` shows the quantity called `name`."""
    if is_us(system) and name.endswith(_IN_INCHES):
        return ShownUnit("in", convert(1, "in", name), "0.1")
    stored = unit_of(name)
    for key in ((system, stored), ("pcf" if is_us(system) else system, stored)):
        if found := _SHOWN.get(key) or (bulk and _SHOWN_BULK.get(key)):
            return ShownUnit(found[0], convert(1, found[0], name), found[1])
    return ShownUnit(stored)


@lru_cache(maxsize=4096)
def converted_ending(name: str) -> str:
    """Return the ending of a name if some project shows it in another unit, and else nothing."""
    is_converted = any(unit_of(name) == symbol for _, symbol in (*_SHOWN, *_SHOWN_BULK))
    return ending_of(name) if is_converted else ""
