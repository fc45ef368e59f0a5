"""The parts that the certificates of the strength tests share."""

from collections.abc import Mapping, Sequence

from ..calculation.certificate import (
    Certificate,
    Curves,
    Entry,
    Figures,
    OtherResults,
    Points,
    PointsAbreast,
    Reading,
    Result,
    Stated,
)
from ..calculation.outcome import Calculation
from ..calculation.specimens import STAGE
from ..measures.rounding import plain
from ..measures.words import listed
from .failure import STRAIN_LIMIT_PCT, stops_early

STATE = (
    Result("diameter_mm"),
    Result("height_mm"),
    Result("water_content_pct"),
    Result("bulk_density_mg_m3"),
    Result("dry_density_mg_m3"),
    Result("void_ratio"),
    Result("saturation_pct"),
    Result("rate_mm_min"),
)
MODE = Result("failure_mode")
CONDITIONS = (Reading("preparation"), Reading("specific_gravity"))
CRITERIA = {
    "max_deviator": "Highest deviator stress",
    "max_stress_ratio": "Highest stress ratio",
    "at_strain": "At the strain limit",
}


def strength_certificate(
    at_failure: Sequence[str], conditions: Sequence[Entry], *, size: Sequence[str] = (), most_charts: int | None = None
) -> Certificate:
    """Return one page: the curves, each specimen as it was made beside how it failed, and the test's conditions."""
    tables = (
        Points("specimens", "Specimen", (*map(Result, size), *STATE), _heading_of_state),
        Points("specimens", "Specimen", (*map(Result, at_failure), MODE), _heading),
    )
    parts = (Curves(most_charts), PointsAbreast(tables), Figures("", (*conditions, OtherResults())))
    return Certificate(parts=parts, must_tell=stops_early)


def _heading(calculation: Calculation) -> dict[str, str]:
    return {"specimens": STAGE} if calculation.readings.get("multistage") else {}


def _heading_of_state(calculation: Calculation) -> dict[str, str]:
    """Where only the first stage has a size and a state, they are those of the one specimen."""
    later = (calculation.results.get("specimens") or [])[1:]
    return _heading(calculation) if any(row.get(each.key) for row in later for each in STATE) else {}


def has_curves(calculation: Calculation) -> bool:
    """Failure values that were typed, or came from another laboratory, were found and corrected elsewhere."""
    return any(row.get("curve") for row in calculation.results.get("specimens") or ())


def limit_of(calculation: Calculation, usual: Mapping[str, float]) -> str:
    return plain(calculation.readings.get("strain_limit_pct") or usual[calculation.standard])


def _criterion(calculation: Calculation, units: str) -> str:
    chosen, limit = calculation.readings.get("failure_criterion"), limit_of(calculation, STRAIN_LIMIT_PCT)
    if not has_curves(calculation):
        return CRITERIA.get(chosen or "", "")
    if chosen == "at_strain":
        return f"At {limit} % strain"
    return f"Highest {'stress ratio' if chosen == 'max_stress_ratio' else 'stress'} to {limit} % strain"


def _corrections(calculation: Calculation, units: str) -> str:
    if not has_curves(calculation):
        return ""
    made = ["Area"]
    if any(row.get("membrane_correction_kpa") for row in calculation.results["specimens"]):
        made.append("membrane")
    if calculation.readings.get("side_drains_pct"):
        made.append("side drains")
    return listed(made)


AXIAL_CONDITIONS = (*CONDITIONS, Stated("Failure", _criterion), Stated("Corrected for", _corrections))
