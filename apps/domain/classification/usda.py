"""The USDA texture of the part finer than 2 mm."""

from decimal import Decimal

from ..measures.rounding import round_to
from .results import Texture, sole
from .soil import Soil, Span, across, span

_COARSEST_GRID = range(5, 100, 5)


def texture(silt: Decimal, clay: Decimal) -> tuple[str, str]:
    """Return the class, and the condition that puts the soil in it."""
    sand = 100 - silt - clay
    classes = (
        (2 * silt + 3 * clay < 30, "sand", "silt + 1.5 × clay is below 15"),
        (silt + 2 * clay < 30, "loamy sand", "silt + 1.5 × clay is at least 15 and silt + 2 × clay is below 30"),
        (silt >= 80 and clay < 12, "silt", "silt is at least 80 and clay below 12"),
        (silt >= 50 and clay < 27, "silt loam", "silt is at least 50 and clay below 27"),
        (7 <= clay < 27 and silt >= 28 and sand <= 52, "loam", "clay is 7 to 27, silt 28 to 50 and sand at most 52"),
        (
            20 <= clay < 35 and silt < 28 and sand > 45,
            "sandy clay loam",
            "clay is 20 to 35, silt below 28, sand over 45",
        ),
        (27 <= clay < 40 and 20 < sand <= 45, "clay loam", "clay is 27 to 40 and sand 20 to 45"),
        (27 <= clay < 40 and sand <= 20, "silty clay loam", "clay is 27 to 40 and sand at most 20"),
        (clay >= 35 and sand > 45, "sandy clay", "clay is at least 35 and sand over 45"),
        (clay >= 40 and silt >= 40, "silty clay", "clay and silt are each at least 40"),
        (clay >= 40, "clay", "clay is at least 40, sand at most 45 and silt below 40"),
    )
    fitting = ((name, why) for fits, name, why in classes if fits)
    return next(fitting, ("sandy loam", "it is finer than a loamy sand, yet too sandy or too lean for the other loams"))


def usda(soil: Soil) -> Texture:
    verdict = Texture()
    earth, fines, clay = (span(soil.curve, size) for size in (2, 0.05, 0.002))
    if earth[1] <= 0:
        verdict.text = "Nothing is finer than 2 mm"
        return verdict
    needs = ["sieving at 2 mm"] * (earth[0] < earth[1]) + ["a hydrometer or pipette test to 0.002 mm"] * (
        clay[0] < clay[1]
    )
    if earth[0] <= 0:
        verdict.leave_open([], needs if soil.curve else ["a sieve analysis and a hydrometer or pipette test"])
        return verdict

    def shares(bounds: Span) -> list[Decimal]:
        of_earth = (100 * bounds[0] / earth[1], min(100 * bounds[1] / earth[0], 100))
        return [round_to(each, "0.1") for each in across(of_earth, *_COARSEST_GRID)]

    clays = shares(clay)
    mixes = [(finer - part, part) for finer in shares(fines) for part in clays if 0 <= part <= finer <= 100]
    found = dict(texture(*mix) for mix in mixes)
    if not (name := sole(found)):
        verdict.leave_open(found, needs if found else ["a grading curve that does not rise"])
        return verdict
    verdict.texture = verdict.text = name
    silt, part = mixes[0]
    facts = f"Of the soil finer than 2 mm, {100 - silt - part} % is sand, {silt} % silt and {part} % clay."
    unsure = "The curve does not reach every boundary, but all that it leaves open is in one class."
    verdict.path = [facts if len(mixes) == 1 else unsure, f"It is {name}: {found[name]}."]
    return verdict
