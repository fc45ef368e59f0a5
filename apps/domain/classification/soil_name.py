"""The name of a whole soil in BS 5930 and ISO 14688, such as "very silty gravelly SAND"."""

from dataclasses import dataclass, field

from ..measures.words import listed
from ..mechanics.grading import BOUNDARIES
from .results import sole
from .soil import Soil, across, percent, span, whole
from .unified import Fractions

_SIZES = BOUNDARIES["bs"]
_BOULDER_MM = 200.0
_FINE_SOIL_PCT = 35
# A lesser part is "slightly" below the first share, and "very" above the second.
_IN_COARSE_SOIL, _IN_FINE_SOIL = (5, 20), (35, 65)
# By whether the fines plot as clay; None where the limits do not tell.
_ADJECTIVES = {True: "clayey", False: "silty", None: "silty or clayey"}
_NOUNS = {True: "CLAY", False: "SILT", None: "SILT or CLAY"}


@dataclass(frozen=True)
class SoilName:
    name: str | None = None  # None while the principal soil or any term is open
    words: str = ""  # the name, or what is known of it: "sandy SILT or CLAY"
    coarse: bool = False
    needs_limits: bool = True
    oversize: list[str] = field(default_factory=list)
    path: list[str] = field(default_factory=list)

    def in_full(self, fines: str = "") -> str:
        return self.words + fines + (f", with {listed(self.oversize)}" if self.oversize else "")


def _term(adjective: str, share: int, bands: tuple[int, int]) -> list[str]:
    if not share:
        return []
    if share < bands[0]:
        return [f"slightly {adjective}"]
    return [f"very {adjective}" if share > bands[1] else adjective]


def _words(parts: Fractions, clayey: bool | None) -> str:
    if parts.fines >= _FINE_SOIL_PCT:
        terms = _term("sandy", parts.sand, _IN_FINE_SOIL) + _term("gravelly", parts.gravel, _IN_FINE_SOIL)
        return " ".join([*terms, _NOUNS[clayey]])
    terms = _term(_ADJECTIVES[clayey], parts.fines, _IN_COARSE_SOIL)
    if parts.sand > parts.gravel:
        return " ".join([*terms, *_term("gravelly", parts.gravel, _IN_COARSE_SOIL), "SAND"])
    if parts.gravel > parts.sand:
        return " ".join([*terms, *_term("sandy", parts.sand, _IN_COARSE_SOIL), "GRAVEL"])
    return " ".join([*terms, "SAND and GRAVEL"])


def name_soil(soil: Soil) -> SoilName:
    """Name the soil from the shares of what passes 63 mm, if every share that the curve allows gives one name."""
    if not soil.curve:
        return SoilName()
    sieved = soil.divided_at(_SIZES.gravel, _BOULDER_MM)
    sand_and_fines, fines = span(sieved.matrix, _SIZES.sand), span(sieved.matrix, _SIZES.fines)
    gradings = [
        Fractions(whole(100 - upper), whole(upper - lower), whole(lower))
        for lower in across(fines)
        for upper in across((max(sand_and_fines[0], lower), sand_and_fines[1]))
        if round(lower - sand_and_fines[1], 9) <= 0
    ]
    if not sieved.matrix or not gradings:
        return SoilName()
    clayey = sole(each.clayey for each in soil.plasticities)
    coarse = whole(fines[1]) < _FINE_SOIL_PCT
    path = sieved.left_out()
    if not (words := sole(_words(each, clayey) for each in gradings)):
        bounds = {_SIZES.sand: sand_and_fines, _SIZES.fines: fines}
        sieves = listed([f"{size:g} mm" for size, (low, high) in bounds.items() if low < high])
        path.append(f"The soil's name needs sieving at {sieves}.")
        if coarse:
            path.append(f"Only {percent(fines)} passes 0.063 mm: the soil is coarse, and the class is its fines'.")
        return SoilName(coarse=coarse, path=path)
    gravel, sand = ([getattr(each, part) for each in gradings] for part in ("gravel", "sand"))
    shares = f"gravel is {percent((min(gravel), max(gravel)))}, sand {percent((min(sand), max(sand)))}"
    path.append(f"Of the soil finer than 63 mm, {shares} and fines {percent(fines)}.")
    path.append(
        f"With {'under 35 % fines it is a coarse' if coarse else '35 % fines or more it is a fine'} soil: {words}."
    )
    return SoilName(
        name=words if coarse or clayey is not None else None,
        words=words,
        coarse=coarse,
        needs_limits=whole(fines[1]) >= _IN_COARSE_SOIL[0],
        oversize=sieved.oversize,
        path=path,
    )
