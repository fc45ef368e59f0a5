"""The results and classes that samples and tests can be filtered by."""

from collections.abc import Mapping
from typing import Any

from django.db.models import Func, Index, QuerySet, lookups
from django.db.models.functions import Lower

from apps.accounts.models import User
from apps.core.errors import InvalidError
from apps.core.figures import number_at, number_indexes, text_at
from apps.domain.calculation.fields import result_specs
from apps.domain.calculation.shapes import shape_of
from apps.domain.measures.quantities import parse_quantity
from apps.domain.measures.units import unit_of
from apps.domain.registry import SUPPLIERS

# These have an index, which takes a migration. Any other property that a kind gives is filtered without one.
INDEXED = {
    "water_content_pct": "Water content, %",
    "liquid_limit": "Liquid limit",
    "plastic_limit": "Plastic limit",
    "plasticity_index": "Plasticity index",
    "gravel_pct": "Gravel, %",
    "sand_pct": "Sand, %",
    "fines_pct": "Fines, %",
    "clay_pct": "Clay, %",
    "specific_gravity": "Specific gravity",
    "max_dry_density_mg_m3": "Maximum dry density, Mg/m³",
    "optimum_water_content_pct": "Optimum water content, %",
    "dry_density_mg_m3": "Dry density, Mg/m³",
}
INDEXED_RESULTS = INDEXED | {"relative_compaction_pct": "Relative compaction, %"}
_UNINDEXED = {
    name: ", ".join(filter(None, (result_specs(kinds[0].results)[name].label, unit_of(name))))
    for name, kinds in SUPPLIERS.items()
    if name not in INDEXED and shape_of(kinds[0].results, name).number
}
PROPERTIES = INDEXED | _UNINDEXED
RESULTS = INDEXED_RESULTS | _UNINDEXED
# Each system's name, and the key that holds its class.
SYSTEMS = {
    "uscs": ("USCS", "symbol"),
    "aashto": ("AASHTO", "group"),
    "is1498": ("IS 1498", "symbol"),
    "bs5930": ("BS 5930", "symbol"),
    "iso14688": ("ISO 14688-2", "symbol"),
    "usda": ("USDA", "texture"),
}
COMPARISONS = {
    "gt": ("above", lookups.GreaterThan),
    "gte": ("at least", lookups.GreaterThanOrEqual),
    "lt": ("below", lookups.LessThan),
    "lte": ("at most", lookups.LessThanOrEqual),
}


def _class_at(column: str, system: str) -> Func:
    return Lower(text_at(column, "classification", system, SYSTEMS[system][1]))


def _as_now_written(system: str, symbol: str) -> str:
    """IS 1498's SM-SC and ML-CL have silt first. A script may ask for them with clay first, as 0.3.0 wrote them."""
    clay, _, silt = symbol.partition("-")
    if system == "is1498" and clay.replace("c", "m") == silt:
        return f"{silt}-{clay}"
    return symbol


def summary_indexes() -> list[Index]:
    classes = [Index(_class_at("summary", system), "created_at", name=f"sample_{system}") for system in SYSTEMS]
    return classes + number_indexes("sample", "summary", "properties", INDEXED)


def with_figures(records: QuerySet[Any], wanted: Mapping[str, Any], user: User) -> QuerySet[Any]:
    """Keep the samples or tests that meet all of `wanted`, such as {"liquid_limit__gt": 50, "uscs": "CH"}.

    A test's class is its sample's. For a client only approved figures count, or a filter would give the others away.
    """
    summary = "approved_summary" if user.is_client else "summary"
    if records.model._meta.model_name == "sample":
        figures = (summary, "properties")
    else:
        summary, figures = f"sample__{summary}", ("standing__calculated" if user.is_client else "calculated", "results")
    for key, value in wanted.items():
        name, _, comparison = key.partition("__")
        if name in SYSTEMS:
            records = records.filter(lookups.Exact(_class_at(summary, name), _as_now_written(name, value.lower())))
            continue
        try:
            limit = parse_quantity(value, name)
        except ValueError as problem:
            raise InvalidError.at(key, str(problem)) from None
        records = records.filter(COMPARISONS[comparison][1](number_at(*figures, name), limit))
    return records
