"""Classes that are too close to call: CL or CH at a liquid limit of 49 ± 3.

The classifiers are asked about each soil that lies within the uncertainties, so no boundary is written here.
"""

import math
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from ..across_tests.summary import soil_of
from ..calculation.fields import result_specs
from ..calculation.sheet import Sheet, Source
from ..classification import SYSTEMS, classify
from ..classification.results import Classification
from ..classification.soil import FINES_MM, GRAVEL_MM, Soil
from ..measures.rounding import plain
from ..measures.stating import to_two_figures
from ..measures.words import listed
from ..mechanics.grading import SETTLED, SIEVED, Point
from .budget import Budget

_LIMITS = {
    "liquid_limit": "a liquid limit",
    "plastic_limit": "a plastic limit",
    "oven_dried_liquid_limit": "an oven-dried liquid limit",
}
_SHARES = (-1, -0.5, 0.5, 1)  # of U. A narrow class, such as CL-ML, may lie between the value and an end
_DIRECTIONS = 12
_ALL_FINES = ((GRAVEL_MM, 100.0), (FINES_MM, 100.0))
_PRINCIPAL_SOIL = re.compile(r"[A-Z]{4,}( and [A-Z]{4,})?$")  # of "very silty gravelly SAND"
_ON_THE_CHART = ("uscs", "is1498")  # without a grading, these still say what the soil is if it is fine-grained


@dataclass(frozen=True)
class CloseCall:
    system: str  # as in `classification.SYSTEMS`
    classes: tuple[str, ...]  # first the one that the soil was given
    causes: tuple[str, ...]  # such as "a liquid limit of 49.0 ± 3.0"
    if_fine_grained: bool = False  # the soil has no grading

    @property
    def text(self) -> str:
        """Such as "USCS: CL or CH, at a liquid limit of 49.0 ± 3.0."."""
        label = result_specs(Classification)[self.system].label
        proviso = " if fine-grained" if self.if_fine_grained else ""
        return f"{label}: {listed(self.classes, 'or')}{proviso}, at {listed(self.causes)}."


def close_calls_of_sample(
    sources: Mapping[str, Source], budgets: Mapping[str, Mapping[str, Budget]], systems: Sequence[str] = SYSTEMS
) -> list[CloseCall]:
    """Take a sample's governing test of each kind, and those tests' budgets, both by the kind's name."""
    limits = {name: budget.expanded for name, budget in budgets.get("atterberg", {}).items() if name in _LIMITS}
    passing: dict[float, float] = {}
    for kind in (each for each in SIEVED + SETTLED if each in sources):
        for index, row in enumerate(sources[kind].results.get("passing") or ()):
            if budget := budgets.get(kind, {}).get(f"passing.{index}.passing_pct"):
                passing.setdefault(row["size_mm"], budget.expanded)
        # A laboratory may know its precision for the fines alone.
        if fines := budgets.get(kind, {}).get("fines_pct"):
            for row in sources[kind].results.get("passing") or ():
                if row["size_mm"] < 0.1 and math.isclose(row["passing_pct"], fines.value):
                    passing[row["size_mm"]] = max(passing.get(row["size_mm"], 0), fines.expanded)
    return close_calls(soil_of(sources), limits, passing, systems)


def close_calls(
    soil: Soil,
    limits: Mapping[str, float],
    passing: Mapping[float, float] | None = None,
    systems: Sequence[str] = SYSTEMS,
) -> list[CloseCall]:
    """Return the classes that could be otherwise. A class that the tests leave open anyway is not among them.

    `limits` holds U by the limit's name, and `passing` holds U of the percent passing by the size.
    """
    calls = _calls(soil, limits, passing or {}, systems)
    if not soil.curve and (charted := [each for each in systems if each in _ON_THE_CHART]):
        as_fines = _calls(replace(soil, curve=_ALL_FINES), limits, {}, charted)
        calls = [*(replace(call, if_fine_grained=True) for call in as_fines), *calls]
    return calls


def _calls(
    soil: Soil, limits: Mapping[str, float], passing: Mapping[float, float], systems: Sequence[str]
) -> list[CloseCall]:
    given = {key: name for key, name in _classes(soil).items() if name and key[0] in systems}
    classes = {key: [name] for key, name in given.items()}
    causes: dict[tuple[str, str], list[str]] = {key: [] for key in given}
    for blamed, other in _neighbours(soil, limits, passing) if given else ():
        for key, name in _classes(other).items():
            if name and key in given and name != given[key]:
                # Two causes together are named only for a class that neither reaches alone.
                causes[key] += blamed if len(blamed) == 1 or name not in classes[key] else ()
                classes[key].append(name)
    return [
        CloseCall(key[0], tuple(dict.fromkeys(classes[key])), tuple(dict.fromkeys(causes[key])))
        for key in sorted(given, key=lambda key: systems.index(key[0]))
        if causes[key]
    ]


def _classes(soil: Soil) -> dict[tuple[str, str], str | None]:
    """Return each class by its system and what it is of. Lesser words, such as "with sand", are not classes."""
    found = classify(soil, Sheet("astm", prefix=""))
    classes = {
        ("uscs", "soil"): found.uscs.symbol,
        ("aashto", "soil"): found.aashto.group,
        ("is1498", "soil"): found.is1498.symbol,
        ("usda", "soil"): found.usda.texture,
    }
    for system, named in (("bs5930", found.bs5930), ("iso14688", found.iso14688)):
        principal = _PRINCIPAL_SOIL.search(named.soil_name or "")
        classes[system, "soil"] = principal[0] if principal else None
        classes[system, "fines"] = named.symbol or named.name
    return classes


def _neighbours(
    soil: Soil, limits: Mapping[str, float], passing: Mapping[float, float]
) -> Iterator[tuple[tuple[str, ...], Soil]]:
    """Yield the soils within the uncertainties, each with what was changed: one figure, or the two limits."""
    known = {name: spread for name, spread in limits.items() if spread and getattr(soil, name) is not None}
    words = {name: f"{_LIMITS[name]} of {_stated(getattr(soil, name), spread)}" for name, spread in known.items()}

    def moved(**shares: float) -> Soil:
        change: Callable[..., Soil] = replace
        return change(soil, **{name: max(getattr(soil, name) + by * known[name], 1) for name, by in shares.items()})

    for name in known:
        for share in _SHARES:
            yield (words[name],), moved(**{name: share})
    for size, pct in soil.curve:
        if spread := passing.get(size):
            cause = f"{_stated(pct, spread)} % passing {plain(size, 3)} mm"
            for share in _SHARES:
                yield (cause,), replace(soil, curve=_through(soil.curve, size, pct + share * spread))
    if "liquid_limit" in known and "plastic_limit" in known:
        # Independent errors reach a slanting boundary, such as the A-line, on an ellipse and not at its box's corners.
        for angle in (2 * math.pi * (step + 0.5) / _DIRECTIONS for step in range(_DIRECTIONS)):
            both = (words["liquid_limit"], words["plastic_limit"])
            yield both, moved(liquid_limit=math.cos(angle), plastic_limit=math.sin(angle))


def _stated(value: float, expanded: float) -> str:
    return " ± ".join(to_two_figures(value, expanded))


def _through(curve: Sequence[Point], size_mm: float, pct: float) -> list[Point]:
    """Return the curve with one point moved, and its neighbours as far as keeps it from rising."""
    pct = min(max(pct, 0), 100)
    return [
        (size, pct if size == size_mm else max(own, pct) if size > size_mm else min(own, pct)) for size, own in curve
    ]
