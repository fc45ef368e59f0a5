"""What a report of the liquid and plastic limits cites and shows."""

from ..calculation.certificate import (
    Abreast,
    Certificate,
    Curves,
    Figures,
    OfSample,
    OtherResults,
    Points,
    Reading,
    Result,
    Stated,
)
from ..calculation.outcome import Calculation
from ..measures.standards import Standard
from .limits_sheet import METHODS, AtterbergReadings
from .liquid_limit import CONES

_STANDARDS = {
    "astm": "ASTM D4318",
    "aashto": "AASHTO T 89",
    "is": "IS 2720 (Part 5)",
    "bs": "BS 1377-2",
    "iso": "ISO 17892-12",
}
_SUPPLIED = "as supplied"


def designation(readings: AtterbergReadings, standard: Standard) -> str:
    """Name how each limit was found. A sheet with no readings yet names its chosen method for both."""
    method = readings.method_used
    liquid = _liquid_limit_method(method, standard) if method != "direct" else ""
    plastic = "AASHTO T 90" if standard == "aashto" else _STANDARDS[standard]
    has_trials = any(not row.is_empty for row in readings.liquid_limit_trials)
    has_threads = any(not row.is_empty for row in readings.plastic_limit_trials)
    if not has_trials and readings.liquid_limit is not None:
        liquid = _SUPPLIED
    elif not has_trials and (has_threads or readings.only == "plastic_limit" or readings.plastic_limit is not None):
        liquid = ""
    if not has_threads and (readings.plastic_limit is not None or readings.plasticity_index is not None):
        plastic = _SUPPLIED
    elif not has_threads and (readings.only == "liquid_limit" or method == "direct"):
        plastic = ""
    if {liquid, plastic} <= {"", _SUPPLIED}:
        return METHODS["direct"]
    if not (liquid and plastic):
        return f"{liquid}, liquid limit only" if liquid else f"{plastic}, plastic limit only"
    if liquid == _SUPPLIED:
        return f"Liquid limit as supplied; plastic limit by {plastic}"
    if liquid.startswith(plastic):
        return liquid
    return f"{liquid}; plastic limit {plastic if plastic == _SUPPLIED else f'by {plastic}'}"


def _liquid_limit_method(method: str, standard: Standard) -> str:
    """A one-point factor or a cone belongs to the standard that gives its rule, which need not be the test's."""
    own = {"cone_one_point": "is", "cone_60g": "iso"}.get(method, standard)
    if method == "cup_one_point" and standard == "iso":
        own = "bs"
    if own in ("astm", "aashto") and method in CONES:  # neither has a fall cone
        return METHODS[method]
    if own == "astm":
        return f"{_STANDARDS[own]} Method {'A' if method == 'cup' else 'B'}"
    return f"{_STANDARDS[own]}, {METHODS[method]}"


def _apparatus(calculation: Calculation, units: str) -> str:
    return METHODS.get(calculation.results.get("apparatus", ""), "") if calculation.results.get("trial_points") else ""


def _trial_labels(calculation: Calculation) -> dict[str, str]:
    return {"measure": "Penetration (mm)" if calculation.results.get("apparatus") in CONES else "Blows"}


_SPECIMEN = (
    Stated("Liquid limit by", _apparatus),
    Reading("preparation"),
    OfSample("passing_425_pct", "Passing 425 µm", own="passing_425_pct"),
    OfSample("water_content_pct", "Natural water content", own="natural_water_content_pct"),
)
CERTIFICATE = Certificate(
    classified=True,
    parts=(
        Curves(),
        Points("trial_points", "", (Result("measure"), Result("water_content_pct")), _trial_labels),
        Abreast((Figures("Method and material", _SPECIMEN), Figures("Indices", (OtherResults(),)))),
    ),
)
