"""The demo laboratory's precision figures. Its instruments' uncertainties are in the register."""

from apps.accounts.models import User
from apps.uncertainty.models import PrecisionFigure
from apps.uncertainty.precision import EVERY_SIEVE
from apps.uncertainty.services import save_figure

# The standard deviation of one result, by kind and result.
_DEVIATIONS = {
    "sieve": {"gravel_pct": 0.6, "sand_pct": 0.9, "fines_pct": 0.7, EVERY_SIEVE: 0.7},
    "hydrometer": {"fines_pct": 0.7, "silt_pct": 1.3, "clay_pct": 1.1},
    "atterberg": {"liquid_limit": 1.1, "plastic_limit": 0.8, "plasticity_index": 1.3},
    "proctor": {"max_dry_density_mg_m3": 0.011, "optimum_water_content_pct": 0.35},
    "sand_cone": {
        "dry_density_mg_m3": 0.015,
        "water_content_pct": 0.3,
        "relative_compaction_pct": 0.8,
        "from_optimum_pct": 0.3,
    },
    "specific_gravity": {"specific_gravity": 0.015},
}


def enter_precision(manager: User) -> None:
    source = "Made-up trials: ten repeats by two operators"
    for kind, results in _DEVIATIONS.items():
        for result, deviation in results.items():
            save_figure(PrecisionFigure(), actor=manager, kind=kind, result=result, figure=deviation, source=source)
