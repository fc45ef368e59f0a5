"""Which AGS group and heading holds which result. Import and export both go by this."""

from dataclasses import dataclass, field

SAMPLE_KEYS = ("LOCA_ID", "SAMP_TOP", "SAMP_REF", "SAMP_TYPE", "SAMP_ID")
NO_LOCATION = "UNLOCATED"  # AGS has no sample without a location
NON_PLASTIC = "NP"


@dataclass(frozen=True)
class Points:
    group: str
    x: str
    y: str


@dataclass(frozen=True)
class Group:
    kinds: tuple[str, ...]  # those exported to it; it is imported as the first
    figures: dict[str, str]  # the dictionary's headings, and the result that each holds
    # Results for which the dictionary has no heading: the heading added, and its result, unit and description.
    added: dict[str, tuple[str, str, str]] = field(default_factory=dict)
    keys: tuple[str, ...] = ("SPEC_REF", "SPEC_DPTH")
    points: Points | None = None


_FRACTIONS = {"COB": "cobbles", "GRV": "gravel", "SND": "sand", "SLT": "silt", "CLY": "clay", "FIN": "fines"}
_DRY = "dry_density_mg_m3"

GROUPS = {
    "GRAG": Group(
        ("grading", "sieve", "hydrometer", "pipette"),
        {
            "GRAG_VCRE": "cobbles_pct",
            "GRAG_GRAV": "gravel_pct",
            "GRAG_SAND": "sand_pct",
            "GRAG_SILT": "silt_pct",
            "GRAG_CLAY": "clay_pct",
            "GRAG_FINE": "fines_pct",
            "GRAG_UC": "cu",
            "GRAG_CC": "cc",
        },
        {
            f"GRAG_X{code}": (f"{name}_pct", "%", f"Percentage of {name}, between the sizes of GRAG_XSTD")
            for code, name in _FRACTIONS.items()
        }
        | {f"GRAG_XD{pct}": (f"d{pct}_mm", "mm", f"Size that {pct}% passes") for pct in (10, 30, 50, 60)},
        points=Points("GRAT", "GRAT_SIZE", "GRAT_PERP"),
    ),
    "LLPL": Group(
        ("atterberg",),
        {
            "LLPL_LL": "liquid_limit",
            "LLPL_PL": "plastic_limit",
            "LLPL_PI": "plasticity_index",
            "LLPL_425": "passing_425_pct",
        },
        {
            "LLPL_XODL": ("oven_dried_liquid_limit", "%", "Liquid limit after oven drying"),
            "LLPL_XNMC": ("natural_water_content_pct", "%", "Natural water content"),
        },
    ),
    "LNMC": Group(("water_content",), {"LNMC_MC": "water_content_pct"}),
    "LPDN": Group(
        ("specific_gravity",),
        {"LPDN_PDEN": "particle_density_mg_m3"},
        {"LPDN_XGS": ("specific_gravity", "", "Specific gravity of the solids")},
    ),
    "LDEN": Group(
        ("wax_density",), {"LDEN_MC": "water_content_pct", "LDEN_BDEN": "bulk_density_mg_m3", "LDEN_DDEN": _DRY}
    ),
    "CMPG": Group(
        ("proctor",),
        {"CMPG_PDEN": "specific_gravity", "CMPG_MAXD": f"max_{_DRY}", "CMPG_MCOP": "optimum_water_content_pct"},
        {
            "CMPG_XOVS": ("oversize_pct", "%", "Oversize particles, by dry mass"),
            "CMPG_XMAX": (f"corrected_max_{_DRY}", "Mg/m3", "Maximum dry density corrected for oversize"),
            "CMPG_XOPT": ("corrected_optimum_water_content_pct", "%", "Optimum water content corrected for oversize"),
        },
        keys=("SPEC_REF", "SPEC_DPTH", "CMPG_TESN"),
        points=Points("CMPT", "CMPT_MC", "CMPT_DDEN"),
    ),
    "LSLT": Group(("shrinkage_limit",), {"LSLT_SLIM": "shrinkage_limit", "LSLT_SHRA": "shrinkage_ratio"}),
    "LLIN": Group(("linear_shrinkage",), {"LLIN_LS": "linear_shrinkage_pct"}),
    "RELD": Group(
        ("relative_density",),
        {"RELD_DMAX": f"max_{_DRY}", "RELD_DMIN": f"min_{_DRY}"},
        {
            "RELD_XDR": ("relative_density_pct", "%", "Relative density"),
            "RELD_XDRY": (_DRY, "Mg/m3", "Dry density in place"),
            "RELD_XE": ("void_ratio", "", "Void ratio in place"),
            "RELD_XEMX": ("max_void_ratio", "", "Maximum void ratio"),
            "RELD_XEMN": ("min_void_ratio", "", "Minimum void ratio"),
        },
    ),
    "IDEN": Group(
        ("sand_cone", "core_cutter", "nuclear_gauge", "rubber_balloon"),
        {"IDEN_IDEN": "bulk_density_mg_m3", "IDEN_MC": "water_content_pct"},
        {
            "IDEN_XDRY": (_DRY, "Mg/m3", "Dry density"),
            "IDEN_XRC": ("relative_compaction_pct", "%", "Relative compaction"),
            "IDEN_XMAX": (f"max_{_DRY}", "Mg/m3", "Maximum dry density that it is compared with"),
            "IDEN_XOPT": ("optimum_water_content_pct", "%", "Optimum water content that it is compared with"),
        },
        keys=("IDEN_DPTH", "IDEN_TESN"),
    ),
}
GROUP_OF_KIND = {kind: name for name, group in GROUPS.items() for kind in group.kinds}
IN_PLACE_TYPES = {"sand_cone": "SAND", "core_cutter": "CORE", "nuclear_gauge": "NUCLEAR", "rubber_balloon": "WATER"}
POSITION = {
    "IDEN_XCHN": ("station_m", "2DP", "m", "Chainage"),
    "IDEN_XOFF": ("offset_m", "2DP", "m", "Offset"),
    "IDEN_XLFT": ("lift", "X", "", "Layer of fill"),
    "IDEN_XE": ("easting_m", "2DP", "m", "Easting"),
    "IDEN_XN": ("northing_m", "2DP", "m", "Northing"),
}

# The type, unit and description of each heading that an export defines in its DICT group.
ADDED = {
    name: {heading: ("U", unit, description) for heading, (_, unit, description) in group.added.items()}
    | {f"{name}_XSTD": ("X", "", "Family of standards that the figures follow")}
    for name, group in GROUPS.items()
}
ADDED["IDEN"] |= {heading: (type_, unit, about) for heading, (_, type_, unit, about) in POSITION.items()} | {
    "SAMP_TOP": ("2DP", "m", "Depth to top of the sample that stands for the test"),
    "SAMP_REF": ("X", "", "Sample reference"),
    "SAMP_TYPE": ("PA", "", "Sample type"),
    "SAMP_ID": ("ID", "", "Sample unique identifier"),
}


def figures_of(name: str, standard: str) -> dict[str, str]:
    """Return the heading for each result. AGS divides a grading at 63, 2 and 0.063 mm, as only BS and ISO do."""
    group = GROUPS[name]
    standard_headings = {result: heading for heading, result in group.figures.items()}
    added = {result: heading for heading, (result, _, _) in group.added.items()}
    return added | standard_headings if standard in ("bs", "iso") else standard_headings | added


def lab_heading(name: str) -> str:
    return "IDEN_CONT" if name == "IDEN" else f"{name}_LAB"
