"""The particle size chart, with the standard's fractions and sieve names."""

import math
from collections.abc import Mapping, Sequence

from ..calculation.charts import Axis, Band, Chart, Mark, Series
from ..measures.rounding import figures, plain
from ..measures.sieve_sizes import sieve_name
from ..mechanics.grading import BOUNDARIES, CLAY_MM, Point, coarse_to_fine

_NAMED_SIEVES_MM = (75.0, 19.0, 4.75, 2.0, 0.425, 0.075)


def grading_chart(
    curves: Mapping[str, Sequence[Point]],
    standard: str = "astm",
    *,
    title: str = "Particle size distribution",
    marks: Sequence[Mark] = (),
    links: Mapping[str, str] | None = None,
) -> Chart:
    """Draw curves, by name, over the standard's fractions. Several are overlaid, each in its own colour."""
    drawn = {name: curve for name, points in curves.items() if (curve := coarse_to_fine(points))}
    sizes = [size for curve in drawn.values() for size, _ in curve]
    decades = range(
        math.floor(math.log10(min([0.001, *sizes]))),
        math.ceil(math.log10(max([100, *sizes]))) + 1,
    )
    low, high, limits = 10.0 ** decades[0], 10.0 ** decades[-1], BOUNDARIES[standard]
    us_sieves = standard in ("astm", "aashto")
    bands = [Band("Clay", low, CLAY_MM), Band("Silt", CLAY_MM, limits.fines)]
    if standard == "astm":  # which tells silt from clay by plasticity, not by size
        bands = [Band("Fines", low, limits.fines)]
    bands += [
        Band("Sand", limits.fines, limits.sand),
        Band("Gravel", limits.sand, limits.gravel),
    ]
    if high > 100:
        bands.append(Band("Cobbles", limits.gravel, high))
    series = [
        Series(
            name,
            [size for size, _ in curve],
            [pct for _, pct in curve],
            draw="both",
            role="result" if len(drawn) == 1 else "other",
            notes=[
                f"{(us_sieves and sieve_name(size)) or figures(3)(size) + ' mm'}: {pct:.1f} %" for size, pct in curve
            ],
            links=[links[name]] * len(curve) if links and name in links else [],
        )
        for name, curve in drawn.items()
    ]
    x = Axis(
        "Particle size (mm)",
        log=True,
        low=low,
        high=high,
        ticks=tuple((10.0**power, plain(10.0**power)) for power in decades),
        names=tuple((size, sieve_name(size) or "") for size in _NAMED_SIEVES_MM if us_sieves),
    )
    return Chart(title, x, Axis("Passing (%)", low=0, high=100), series, bands, list(marks))
