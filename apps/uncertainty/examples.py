"""Published limits for two results by one operator. They are offered to be edited, and are never in force as they are.

Only the plastic limit's was checked against the text of its method.
"""

from .models import PrecisionFigure

# Kind, result, limit, whether that is in percent of the result, and the method that publishes it.
_PUBLISHED = (
    ("sieve", "fines_pct", 0.43, False, "ASTM C117, for fine aggregate"),
    ("atterberg", "liquid_limit", 7, True, "AASHTO T 89"),
    ("atterberg", "plastic_limit", 10, True, "AASHTO T 90, for plastic limits from 15 to 32"),
    ("proctor", "max_dry_density_mg_m3", 0.035, False, "AASHTO T 99 and T 180"),
    ("proctor", "optimum_water_content_pct", 10, True, "AASHTO T 99 and T 180"),
    ("water_content", "water_content_pct", 7.8, True, "ASTM D2216"),
    ("specific_gravity", "specific_gravity", 0.06, False, "AASHTO T 100, for cohesive soil"),
    ("mcv", "mcv", 0.8, False, "TRL report RR90, for clay"),
)


def published_examples() -> list[PrecisionFigure]:
    """Return them unsaved."""
    return [
        PrecisionFigure(
            kind=kind,
            result=result,
            figure=limit,
            relative=relative,
            basis=PrecisionFigure.Basis.LIMIT,
            source=f"{method}, one operator",
            published=True,
        )
        for kind, result, limit, relative, method in _PUBLISHED
    ]
