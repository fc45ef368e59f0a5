"""The columns of a project's summary, which its page, its download and its PDF share."""

from dataclasses import dataclass

from apps.domain.measures.units import shown_unit

KEY = (
    "w water content, LL liquid limit, PL plastic limit, PI plasticity index, NP non-plastic, Gs specific gravity. "
    "Gravel, sand and fines are shares of the whole sample; any rest is cobbles. "
    "A peak marked corrected includes the oversize; the others are uncorrected."
)


@dataclass(frozen=True)
class Column:
    key: str  # among a sample's properties
    label: str
    head: str

    def unit(self, units: str) -> str:
        return shown_unit(self.key, units).symbol


INDEX = (
    Column("water_content_pct", "Water content", "w"),
    Column("liquid_limit", "Liquid limit", "LL"),
    Column("plastic_limit", "Plastic limit", "PL"),
    Column("plasticity_index", "Plasticity index", "PI"),
    *(Column(f"{name.lower()}_pct", name, name) for name in ("Gravel", "Sand", "Fines", "Silt", "Clay")),
    Column("specific_gravity", "Specific gravity", "Gs"),
)
DRY_DENSITY = Column("dry_density_mg_m3", "Dry density", "Dry density")
PEAK = (
    Column("max_dry_density_mg_m3", "Maximum dry density", "Max. dry density"),
    Column("optimum_water_content_pct", "Optimum water content", "Optimum w"),
)
