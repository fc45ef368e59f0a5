"""What an oedometer test gives a project's summary, and the one stage whose mv and cv stand for it there."""

from collections.abc import Sequence
from typing import Any

from ..calculation.in_project import InProject, Measure, Stored
from ..mechanics.consolidation_curve import envelope_rows

_CV_BY = {"cv_root_m2_yr": "root time", "cv_log_m2_yr": "log time", "cv_m2_yr": "method not stated"}
TYPICAL_RULE = (
    "the first loading that passes the stress in situ, or with no such stress the highest loading, among those that "
    "have a cv"
)
_MEASURES = (
    Measure("initial_void_ratio", "Initial void ratio", "e0"),
    Measure("compression_index", "Compression index", "Cc"),
    Measure("recompression_index", "Recompression index", "Cr"),
    Measure("preconsolidation_kpa", "Preconsolidation stress", "σ′p"),
    Measure("ocr", "Overconsolidation ratio", "OCR"),
    Measure("typical_mv_m2_mn", "Coefficient of volume compressibility", "mv"),
    Measure("typical_cv_m2_yr", "Coefficient of consolidation", "cv"),
    Measure("typical_stress_kpa", "Stress of mv and cv", "At σ′"),
    Measure("swell_pct", "Rise on flooding", "Swell"),
    Measure("swelling_pressure_kpa", "Swelling pressure", "σs"),
)
OEDOMETER = InProject(
    "Oedometer",
    {each.key: each for each in _MEASURES},
    remark=f"An oedometer's mv and cv are of {TYPICAL_RULE}.",
)


def typical_stage(stages: Sequence[Stored], in_situ_kpa: float | None) -> dict[str, tuple[int, str]]:
    """Return the stage and the result of it that each of the test's `typical_` figures repeats."""
    loadings = _first_loadings(stages)
    timed = [index for index in loadings if _cv_name(stages[index])]
    if not (usable := timed or [index for index in loadings if stages[index].get("mv_m2_mn") is not None]):
        return {}
    beyond = (index for index in usable if in_situ_kpa and stages[index]["stress_kpa"] > in_situ_kpa)
    index = next(beyond, usable[-1])
    names = {"typical_stress_kpa": "stress_kpa", "typical_mv_m2_mn": "mv_m2_mn"}
    names["typical_cv_m2_yr"] = _cv_name(stages[index])
    return {typical: (index, name) for typical, name in names.items() if stages[index].get(name) is not None}


def typical_figures(stages: Sequence[Stored], in_situ_kpa: float | None) -> dict[str, Any]:
    places = typical_stage(stages, in_situ_kpa)
    found = {typical: stages[index][name] for typical, (index, name) in places.items()}
    if "typical_cv_m2_yr" in places:
        found["typical_cv_method"] = _CV_BY[places["typical_cv_m2_yr"][1]]
    return found


def _first_loadings(stages: Sequence[Stored]) -> list[int]:
    """Reloading is stiffer and quicker than the soil is at a stress that it has not yet borne."""
    flooded = [bool(stage.get("flooded")) for stage in stages]
    rows = envelope_rows([stage.get("stress_kpa") or 0 for stage in stages], flooded)
    return [row for row in rows if not flooded[row]]


def _cv_name(stage: Stored) -> str:
    return next((name for name in _CV_BY if stage.get(name)), "")
