"""The Unified Soil Classification System (ASTM D2487), and IS 1498, which derives from it."""

from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from itertools import product

from ..measures.rounding import exact, figures, nearest
from ..measures.words import listed
from ..mechanics.grading import cc_rounding, clear_of, cu_rounding
from .results import Symbol, deciding, sole
from .soil import FINES_MM, GRAVEL_MM, Plasticity, Soil, across, percent, span, whole

Coefficients = tuple[Decimal, Decimal]
_WELL_OR_POORLY = ((Decimal(10), Decimal(2)), (Decimal(2), Decimal(2)))
_NON_PLASTIC = Plasticity(None, 0)
_IS_COBBLE_MM = 80.0  # 75 in some printings, so that is used for a curve with no 80 mm sieve
_LEAST_CU = {"G": 4, "S": 6}
_COARSE = {"G": "gravel", "S": "sand"}
_FINES = {"CL": "lean clay", "CL-ML": "silty clay", "ML": "silt", "CH": "fat clay", "MH": "elastic silt"}
_IS_SOILS = {"C": "clay", "M": "silt", "O": "organic soil"}
_IS_BANDS = {"L": "low", "I": "intermediate", "H": "high"}


@dataclass(frozen=True)
class Fractions:
    gravel: int
    sand: int
    fines: int

    @property
    def coarse(self) -> str:
        return "G" if self.gravel > self.sand else "S"


def fines_symbol(plasticity: Plasticity) -> str:
    if plasticity.silty_clay:
        return "CL-ML"
    return ("C" if plasticity.clayey else "M") + ("H" if (plasticity.liquid_limit or 0) >= 50 else "L")


def _well_graded(letter: str, coefficients: Coefficients, *, strictly: bool) -> bool:
    cu, cc = coefficients
    return 1 <= cc <= 3 and (cu > _LEAST_CU[letter] if strictly else cu >= _LEAST_CU[letter])


def _coarse_grained(letter: str, fines: int, plasticity: Plasticity, well: bool) -> tuple[str, str, list[str]]:
    """Return the symbol, the name, and what the name is "with"."""
    noun, kind = _COARSE[letter], "C" if plasticity.clayey else "M"
    if fines > 12 and plasticity.silty_clay:
        return f"{letter}C-{letter}M", f"silty, clayey {noun}", []
    if fines > 12:
        return letter + kind, f"{'clayey' if plasticity.clayey else 'silty'} {noun}", []
    symbol, name = (f"{letter}W", f"well-graded {noun}") if well else (f"{letter}P", f"poorly graded {noun}")
    if fines < 5:
        return symbol, name, []
    held = "silty clay" if plasticity.silty_clay else "clay" if plasticity.clayey else "silt"
    return f"{symbol}-{letter}{kind}", name, [held]


def _uscs(soil: Soil, parts: Fractions, plasticity: Plasticity, coefficients: Coefficients) -> tuple[str, str]:
    major, minor = ("gravel", "sand") if parts.coarse == "G" else ("sand", "gravel")
    much_minor = min(parts.gravel, parts.sand) >= 15
    if parts.fines < 50:
        well = _well_graded(parts.coarse, coefficients, strictly=False)
        symbol, name, extras = _coarse_grained(parts.coarse, parts.fines, plasticity, well)
        extras += ["organic fines"] * (soil.organic and parts.fines > 12) + [minor] * much_minor
    else:
        symbol, extras = fines_symbol(plasticity), []
        name = _FINES[symbol]
        if soil.organic:
            symbol, name = f"O{symbol[-1]}", "organic clay" if plasticity.clayey else "organic silt"
        if parts.fines <= 70:
            name, extras = f"{'gravelly' if major == 'gravel' else 'sandy'} {name}", [minor] * much_minor
        elif parts.fines <= 85:
            extras = [major]
    return symbol, _with(name, extras + soil.oversize)


def _with(name: str, extras: list[str]) -> str:
    return f"{name} with {listed(extras)}" if extras else name


def _is1498_coarse(letter: str, fines: int, plasticity: Plasticity, well: bool) -> tuple[str, str]:
    noun = _COARSE[letter]
    if plasticity.silty_clay or plasticity.index == plasticity.a_line:
        if fines > 12:
            return f"{letter}M-{letter}C", f"silty, clayey {noun}"
        plasticity = _NON_PLASTIC  # a soil on two borders takes the non-plastic side (clause 3.5.2)
    symbol, name, extras = _coarse_grained(letter, fines, plasticity, well)
    return symbol, _with(name, extras)


def _is1498(soil: Soil, parts: Fractions, plasticity: Plasticity, coefficients: Coefficients) -> tuple[str, str]:
    """A soil exactly on a boundary takes the symbols of both sides, silt before clay."""
    sides: list[tuple[str, str]] = []
    on_line = plasticity.index == plasticity.a_line
    if parts.fines <= 50:
        for letter in "GS" if parts.gravel == parts.sand else parts.coarse:
            well = _well_graded(letter, coefficients, strictly=True)
            sides.append(_is1498_coarse(letter, parts.fines, plasticity, well))
    if parts.fines >= 50 and plasticity.silty_clay and not soil.organic:
        sides.append(("ML-CL", "silty clay of low plasticity"))
    elif parts.fines >= 50:
        liquid = plasticity.liquid_limit or 0
        letters = "O" if soil.organic else "MC" if on_line else "C" if plasticity.clayey else "M"
        bands = "L" * (liquid <= 35) + "I" * (35 <= liquid <= 50) + "H" * (liquid >= 50)
        degree = " to ".join(_IS_BANDS[band] for band in bands)
        sides += [
            ("-".join(letter + band for band in bands), f"{_IS_SOILS[letter]} of {degree} plasticity")
            for letter in letters
        ]
    joint = " / " if any("-" in symbol for symbol, _ in sides) else "-"
    return joint.join(symbol for symbol, _ in sides), " / ".join(name for _, name in sides)


def uscs(soil: Soil) -> Symbol:
    return _classify(soil, _uscs, indian=False)


def is1498(soil: Soil) -> Symbol:
    if any(size == _IS_COBBLE_MM for size, _ in soil.curve):
        soil = soil.divided_at(_IS_COBBLE_MM, soil.boulder_mm)
    return _classify(soil, _is1498, indian=True)


def _classify(
    soil: Soil, rule: Callable[[Soil, Fractions, Plasticity, Coefficients], tuple[str, str]], *, indian: bool
) -> Symbol:
    """Apply the rule to everything that the soil could be, and see whether the answers agree."""
    verdict = Symbol()
    if soil.peat:
        verdict.settle("Pt" if indian else "PT", "peat")
        verdict.path = ["It was identified as peat by inspection."]
        return verdict
    sand_and_fines, fines = span(soil.matrix, GRAVEL_MM), span(soil.matrix, FINES_MM)
    gradings = dict.fromkeys(
        Fractions(whole(100 - upper), whole(upper - lower), whole(lower))
        for lower in across(fines, 4, 5, 12, 13, 49, 51, 70, 85)
        for upper in across((max(sand_and_fines[0], lower), sand_and_fines[1]))
        if exact(lower) <= exact(sand_and_fines[1])
    )
    if not soil.matrix or not gradings:
        sound = "a grading curve that does not rise" if soil.matrix else "a sieve analysis"
        verdict.leave_open([], [sound] + [soil.missing_limits] * (not soil.plasticity and not soil.matrix))
        if soil.plasticity:
            plotted = rule(soil, Fractions(0, 0, 100), soil.plasticity, _WELL_OR_POORLY[0])[0]
            verdict.path = [soil.plasticity.in_words(), f"With more than 50 % fines it would be {plotted}."]
            verdict.text = f"{plotted} if fine-grained: needs {verdict.needs}"
        return verdict
    shapes = [soil.coefficients] if soil.coefficients else _WELL_OR_POORLY
    outcomes = {case: rule(soil, *case) for case in product(gradings, soil.plasticities, shapes)}
    verdict.path = _path(soil, list(gradings), indian=indian)
    sieves = [f"{size:g} mm" for size, (low, high) in ((GRAVEL_MM, sand_and_fines), (FINES_MM, fines)) if low < high]
    finer = "a hydrometer test for D10" if soil.sizes[0] is None and fines[0] == fines[1] else "D10, D30 and D60"
    tests = (f"sieving at {listed(sieves)}", soil.missing_limits, finer)
    if symbol := sole(symbol for symbol, _ in outcomes.values()):
        verdict.settle(symbol, sole(name for _, name in outcomes.values()))
        verdict.path.append(f"So it is {verdict.text}.")
        if not verdict.name:
            verdict.needs = listed(deciding({case: name for case, (_, name) in outcomes.items()}, tests))
            verdict.path.append(f"Its name needs {verdict.needs}.")
    else:
        symbols: dict[tuple[object, ...], str] = {case: symbol for case, (symbol, _) in outcomes.items()}
        verdict.leave_open(sorted(symbols.values(), key=lambda each: each.count("-")), deciding(symbols, tests))
    return verdict


def _path(soil: Soil, gradings: list[Fractions], *, indian: bool) -> list[str]:
    path = soil.left_out()
    gravel, sand, fines = (
        (min(values), max(values))
        for values in zip(*((each.gravel, each.sand, each.fines) for each in gradings), strict=True)
    )
    path.append(f"Gravel is {percent(gravel)}, sand {percent(sand)} and fines {percent(fines)}.")
    letter = sole(each.coarse for each in gradings)
    if indian and fines == (50, 50):
        path.append("Exactly half is fines, so it takes both a coarse-grained and a fine-grained symbol.")
    elif fines[0] >= 50:
        path.append("At least half is fines, so it is fine-grained.")
    elif fines[1] < 50:
        path.append("Less than half is fines, so it is coarse-grained.")
        if indian and gravel == sand:
            path.append("It has as much gravel as sand, so it takes the symbols of both.")
        elif letter:
            path.append(f"It has {'more' if letter == 'G' else 'no more'} gravel than sand: a {_COARSE[letter]}.")
        if fines[1] < 5:
            path.append("With under 5 % fines, the shape of the curve decides.")
        elif fines[0] > 12:
            path.append("With over 12 % fines, their plasticity decides.")
        elif fines[0] >= 5 and fines[1] <= 12:
            path.append("With 5 to 12 % fines it takes a dual symbol, for the curve and for the fines.")
    if fines[0] <= 12 and letter and soil.coefficients:
        cu, cc = (
            cu_rounding(figures(3))(float(soil.coefficients[0])),
            cc_rounding(figures(3))(float(soil.coefficients[1])),
        )
        graded = "well" if _well_graded(letter, soil.coefficients, strictly=indian) else "poorly"
        rule = f"Cu {'above' if indian else 'of at least'} {_LEAST_CU[letter]} and Cc from 1 to 3"
        path.append(f"Cu is {cu} and Cc {cc}, so it is {graded} graded (well graded takes {rule}).")
    if fines[1] >= 5 and (plasticity := soil.plasticity):
        path.append(plasticity.in_words())
        if plasticity.silty_clay:
            path.append("A PI from 4 to 7 there is the silty clay zone.")
            if indian and fines[0] >= 5 and fines[1] <= 12:
                path.append("With 5 to 12 % of such fines it takes the non-plastic symbol.")
        elif fines[0] >= 50 and indian:
            path.append("Plasticity is low below LL 35, intermediate to 50 and high above; a boundary takes both.")
        elif fines[0] >= 50 and plasticity.liquid_limit:
            path.append(f"LL is {'50 or more: high' if plasticity.liquid_limit >= 50 else 'below 50: low'} plasticity.")
    if fines[1] > 12 and soil.drying_ratio is not None:
        outcome = "below 0.75: organic" if soil.organic else "not below 0.75: inorganic"
        ratio = clear_of(nearest("0.001"), 0.75)(float(soil.drying_ratio))
        path.append(f"Oven drying leaves {ratio} of the liquid limit, {outcome}.")
    return path
