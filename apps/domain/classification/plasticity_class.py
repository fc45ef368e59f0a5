"""The plasticity classes of BS 5930 (to 1999) and ISO 14688-2. They describe the fines, however few there are."""

from dataclasses import dataclass

from .results import Symbol, sole
from .soil import Plasticity, Soil, percent, span, whole

_FINE_SOIL_PCT = 35
_LOWER_BANDS = ((0, "L", "low"), (50, "H", "high"), (70, "V", "very high"))


@dataclass(frozen=True)
class Chart:
    clay: str
    silt: str
    bands: tuple[tuple[int, str, str], ...]  # the liquid limit that each starts at, its letter and its name


BS_5930 = Chart("C", "M", (*_LOWER_BANDS, (35, "I", "intermediate"), (90, "E", "extremely high")))
ISO_14688 = Chart("Cl", "Si", (*_LOWER_BANDS, (35, "M", "medium")))


def _band(chart: Chart, plasticity: Plasticity) -> tuple[int, str, str]:
    return max(band for band in chart.bands if band[0] <= (plasticity.liquid_limit or 0))


def _symbol(chart: Chart, soil: Soil, plasticity: Plasticity) -> str:
    return (chart.clay if plasticity.clayey else chart.silt) + _band(chart, plasticity)[1] + "O" * soil.organic


def plasticity_class(soil: Soil, chart: Chart) -> Symbol:
    verdict = Symbol()
    if soil.peat:
        verdict.settle("Pt", "peat")
        verdict.path = ["It was identified as peat by inspection."]
    elif not (plasticity := soil.plasticity):
        could_be = [] if soil.liquid_limit is None else [_symbol(chart, soil, each) for each in soil.plasticities]
        verdict.leave_open([] if sole(could_be) else could_be, [soil.missing_limits])
    elif not plasticity.index:
        verdict.name = verdict.text = "non-plastic"
        verdict.path = ["A non-plastic soil has no place on the plasticity chart."]
    else:
        start, _, degree = _band(chart, plasticity)
        end = min((band[0] for band in chart.bands if band[0] > start), default=None)
        reach = f"below {end}" if not start else f"from {start} to below {end}" if end else f"{start} or more"
        name = f"{'organic ' * soil.organic}{'clay' if plasticity.clayey else 'silt'} of {degree} plasticity"
        verdict.path = [plasticity.in_words(), f"LL is {reach}: {degree} plasticity."]
        fines = span(soil.matrix, 0.063)
        if whole(fines[1]) < _FINE_SOIL_PCT:
            name = f"fines of {name}"
            verdict.path.append(
                f"Only {percent(fines)} passes 0.063 mm: the soil is coarse, and this is its fines' class."
            )
        verdict.settle(_symbol(chart, soil, plasticity), name)
    return verdict
