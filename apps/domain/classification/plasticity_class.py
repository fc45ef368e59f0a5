"""BS 5930 (to 1999) and ISO 14688-2: the plasticity class of the fines, however few, beside the whole soil's name."""

from dataclasses import dataclass

from .results import NamedSymbol, sole
from .soil import Plasticity, Soil
from .soil_name import SoilName, name_soil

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


def plasticity_class(soil: Soil, chart: Chart, named: SoilName | None = None) -> NamedSymbol:
    """Classify the fines and name the soil. `named` saves working out the name again for a second chart."""
    verdict = NamedSymbol()
    if soil.peat:
        verdict.settle("Pt", "peat")
        verdict.soil_name, verdict.path = "PEAT", ["It was identified as peat by inspection."]
        return verdict
    named = named or name_soil(soil)
    fines = _class_of_fines(verdict, soil, chart, coarse=named.coarse)
    verdict.soil_name, verdict.path = named.name, [*named.path, *verdict.path]
    if not named.words:
        return verdict
    if soil.plasticity:
        verdict.text = named.in_full(fines)
    elif named.needs_limits:
        verdict.text = f"{named.in_full()}: needs {verdict.needs}"
    else:
        verdict.text, verdict.possible, verdict.needs = named.in_full(), [], None
    return verdict


def _class_of_fines(verdict: NamedSymbol, soil: Soil, chart: Chart, *, coarse: bool) -> str:
    """Put the class of the fines in the verdict, and return the words that it adds to the soil's name."""
    if not (plasticity := soil.plasticity):
        could_be = [] if soil.liquid_limit is None else [_symbol(chart, soil, each) for each in soil.plasticities]
        verdict.leave_open([] if sole(could_be) else could_be, [soil.missing_limits])
        return ""
    if not plasticity.index:
        verdict.name = verdict.text = "non-plastic"
        verdict.path = ["A non-plastic soil has no place on the plasticity chart."]
        return ", non-plastic"
    start, _, degree = _band(chart, plasticity)
    end = min((band[0] for band in chart.bands if band[0] > start), default=None)
    reach = f"below {end}" if not start else f"from {start} to below {end}" if end else f"{start} or more"
    name = f"{'organic ' * soil.organic}{'clay' if plasticity.clayey else 'silt'} of {degree} plasticity"
    verdict.path = [plasticity.in_words(), f"LL is {reach}: {degree} plasticity."]
    verdict.settle(_symbol(chart, soil, plasticity), f"fines of {name}" if coarse else name)
    return f"{', fines' if coarse else ''} of {degree} plasticity{', organic' * soil.organic} ({verdict.symbol})"
