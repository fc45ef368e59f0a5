"""One stack of sieves: from its weighings to the mass above each sieve, with the checks on it."""

import math
from collections import Counter
from dataclasses import dataclass
from itertools import pairwise
from typing import ClassVar

from ..calculation.dimensions import Length, Mass
from ..calculation.fields import Derived, Readings, reading
from ..calculation.sheet import Sheet
from ..measures.rounding import difference, exact, nearest, plain
from ..mechanics.grading import Point
from .sieve_checks import check_sizes

_SETS = {
    "ASTM D6913, sand": (4.75, 2, 0.85, 0.425, 0.25, 0.15, 0.106, 0.075),
    "ASTM D6913, full": (75, 50, 37.5, 25, 19, 9.5, 4.75, 2, 0.85, 0.425, 0.25, 0.15, 0.106, 0.075),
    "AASHTO T 27": (50, 37.5, 25, 19, 12.5, 9.5, 4.75, 2.36, 1.18, 0.6, 0.3, 0.15, 0.075),
    "AASHTO T 88": (75, 50, 25, 9.5, 4.75, 2, 0.425, 0.075),
    "IS 2720, sand": (4.75, 2, 1, 0.6, 0.425, 0.3, 0.212, 0.15, 0.075),
    "IS 2720, full": (100, 75, 19, 4.75, 2, 0.425, 0.075),
    "BS 1377": (75, 63, 50, 37.5, 28, 20, 14, 10, 6.3, 5, 3.35, 2, 1.18, 0.6, 0.425, 0.3, 0.212, 0.15, 0.063),
    "ISO 17892-4": (63, 31.5, 20, 10, 6.3, 4, 2, 1, 0.63, 0.2, 0.125, 0.063),
}
SIEVE_SETS = {name: tuple({"size_mm": size} for size in sizes) for name, sizes in _SETS.items()}
SIZE_ALIASES = (
    "sieve",
    "sieve size",
    "sieve no",
    "opening",
    "aperture",
    "particle size",
    "diameter",
    "grain size",
    "microns",
    "mm",
)
# ASTM D6913's most mass on a 200 mm sieve, by opening.
_MOST_G = {
    0.075: 20, 0.106: 30, 0.15: 40, 0.25: 60, 0.425: 75, 0.85: 115, 2: 180, 4.75: 325, 9.5: 550, 19: 900, 25: 1100,
    37.5: 1500, 50: 2000, 75: 2700,
}  # fmt: skip
_IMPOSSIBLE_GAIN = 1.05
MOST_SIEVED_G = 1e8  # rockfill is graded by the tonne
USUAL_SIEVED_G = (0, 200_000)


class SieveRow(Readings):
    size_mm: Length | None = reading(
        "Sieve", gt=0, le=500, usual=(0.02, 300), setup=True, help='In mm, or such as "No. 200".', aliases=SIZE_ALIASES
    )
    sieve_g: Mass | None = reading(
        "Empty sieve",
        ge=0,
        le=MOST_SIEVED_G,
        usual=(0, 15_000),
        tare=True,
        more=True,
        aliases=("sieve mass", "mass of sieve", "sieve weight", "tare"),
    )
    with_soil_g: Mass | None = reading(
        "Sieve + soil",
        ge=0,
        le=MOST_SIEVED_G,
        usual=USUAL_SIEVED_G,
        more=True,
        aliases=("sieve and soil", "sieve and soil retained", "sieve and retained", "tare and retained", "gross"),
    )
    retained_g: Mass | None = reading(
        "Retained", ge=0, le=MOST_SIEVED_G, usual=USUAL_SIEVED_G,
        aliases=("mass retained", "soil retained", "mass on sieve", "retained on sieve", "soil retained on sieve",
                 "dry mass retained", "mass", "weight", "net mass", "soil mass"),
        given_by=("with_soil_g",),
    )  # fmt: skip

    derived: ClassVar[tuple[Derived, ...]] = (
        Derived("retained_g", "Retained", plain),
        Derived("retained_pct", "Share retained", nearest("0.1")),
        Derived("passing_pct", "Passing", nearest("0.1")),
    )


@dataclass(frozen=True)
class Weighed:
    path: str
    size_mm: float
    mass_g: float | None  # None when it is not known


@dataclass(frozen=True)
class Stack:
    """`levels` runs from the coarsest sieve down for as long as the mass on and above each is known."""

    levels: list[tuple[Weighed, float]]
    whole: bool  # whether that is every sieve

    @property
    def total_g(self) -> float:
        return self.levels[-1][1] if self.levels else 0


def net_mass(net: float | None, empty: float | None, gross: float | None, sheet: Sheet, *paths: str) -> float | None:
    """Return a mass weighed alone or with its vessel. `paths` are those of the net and the gross mass."""
    if empty is None or gross is None:
        return net
    if gross < empty:
        sheet.refuse(paths[1], f"{plain(gross)} g with the soil is less than {plain(empty)} g without it.")
        return None
    found = difference(gross, empty)
    if net is not None and not math.isclose(net, found, rel_tol=0.005):
        message = f"The two weighings give {plain(found)} g, but {plain(net)} g was typed. The weighings are used."
        sheet.warn("inconsistent", message, paths[0])
    return sheet.cell(paths[0], found)


def weigh(rows: list[SieveRow], sheet: Sheet, path: str) -> list[Weighed] | None:
    """Return the sieves from coarse to fine; None if a mass has no sieve, as it might belong anywhere."""
    filled = list(sheet.rows(path, rows))
    counts, placed = Counter(row.size_mm for _, row in filled), True
    sieves: dict[float, Weighed] = {}
    for at, row in filled:
        mass = net_mass(row.retained_g, row.sieve_g, row.with_soil_g, sheet, f"{at}.retained_g", f"{at}.with_soil_g")
        if row.size_mm is None:
            sheet.incomplete("This row needs its sieve. The pan has a cell of its own.", f"{at}.size_mm")
            placed = False
        elif row.size_mm in sieves:
            sheet.refuse(f"{at}.size_mm", f"The {plain(row.size_mm)} mm sieve is listed twice.")
        else:
            sieves[row.size_mm] = Weighed(at, row.size_mm, mass if counts[row.size_mm] == 1 else None)
    check_sizes({f"{sieve.path}.size_mm": size for size, sieve in sieves.items()}, sheet)
    return [sieves[size] for size in sorted(sieves, reverse=True)] if placed else None


def stack_up(sieves: list[Weighed], cumulative: bool, sheet: Sheet) -> Stack:
    if missing := [sieve for sieve in sieves if sieve.mass_g is None]:
        sizes = ", ".join(plain(sieve.size_mm) for sieve in missing)
        message = f"No mass yet for {sizes} mm. Enter 0 for an empty sieve, and remove one that was not used."
        sheet.incomplete(message, f"{missing[0].path}.retained_g")
    levels: list[tuple[Weighed, float]] = []
    above = 0.0
    for sieve in sieves:
        if sieve.mass_g is None:
            if cumulative:  # a running total does not rest on the one before
                continue
            break
        if cumulative and sieve.mass_g < above:
            message = f"A cumulative mass cannot fall, but {plain(sieve.mass_g)} g follows {plain(above)} g."
            sheet.refuse(f"{sieve.path}.retained_g", message)
            break
        above = sieve.mass_g if cumulative else float(exact(above) + exact(sieve.mass_g))
        levels.append((sieve, above))
    return Stack(levels, len(levels) == len(sieves))


def holds(stack: Stack, pan_g: float, sieved_g: float, sheet: Sheet, path: str) -> bool:
    """Refuse a stack that holds far more than was put on it. `path` is that of the mass sieved."""
    total, most = stack.total_g + pan_g, _IMPOSSIBLE_GAIN * sieved_g
    if total <= most:
        return True
    masses = [sieve.mass_g or 0 for sieve, _ in stack.levels]
    message = f"{plain(total)} g was recovered, but only {plain(sieved_g)} g was sieved."
    if len(masses) > 2 and masses == sorted(masses) and masses[-1] <= most < stack.total_g:
        message += " Are the masses cumulative?"
    heavy = [sieve for sieve, _ in stack.levels if (sieve.mass_g or 0) > most]
    slipped = [sieve for sieve, _ in stack.levels if abs(total - 0.9 * (sieve.mass_g or 0) - sieved_g) < sieved_g / 50]
    if len(slipped) == 1:  # a tenth of this one mass would balance the sheet
        heavy = slipped
        message += f" Is the decimal point misplaced on the {plain(slipped[0].size_mm)} mm sieve?"
    elif not message.endswith("?"):
        message += " Check each mass and its decimal point."
    sheet.refuse(f"{heavy[0].path}.retained_g" if len(heavy) == 1 else path, message)
    return False


def percentages(stack: Stack, dry_g: float, share_pct: float, sheet: Sheet) -> list[Point]:
    """Return what passes each sieve, as a percentage of the sample of which the specimen stands for `share_pct`."""
    points, before = [], 0.0
    for sieve, above in stack.levels:
        key, label = f"{sieve.path}.passing_pct", f"Passing {plain(sieve.size_mm)} mm"
        pct = max(share_pct * difference(dry_g, above) / dry_g, 0.0)
        formula = "{P} × (1 − {retained} / {M})"
        sheet.cell(key, sheet.step(key, label, formula, pct, P=share_pct, retained=above, M=dry_g))
        sheet.cell(f"{sieve.path}.retained_pct", share_pct * (above - before) / dry_g)
        points.append((sieve.size_mm, pct))
        before = above
    return points


def check_overload(stack: Stack, frame_mm: float | None, sheet: Sheet) -> None:
    before = 0.0
    for sieve, above in stack.levels:
        mass, before, size = difference(above, before), above, sieve.size_mm
        if frame_mm is None and size >= 4.75 and stack.total_g > 2000:
            continue  # so much gravel goes on large frames, of a size not given
        if mass > (most := round(_most_retained(size, frame_mm or 200, sheet.standard))):
            message = (
                f"{plain(mass)} g on the {plain(size)} mm sieve is above the {most:.0f} g that a "
                f"{plain(frame_mm or 200)} mm frame takes, unless it was sieved in portions."
            )
            sheet.warn("overloaded", message, f"{sieve.path}.retained_g")


def _most_retained(size_mm: float, frame_mm: float, standard: str) -> float:
    if standard == "aashto":
        return math.pi * (frame_mm / 2000) ** 2 * (7000 if size_mm < 4.75 else 2500 * size_mm)
    size = min(max(size_mm, 0.075), 75)
    fine, coarse = next(pair for pair in pairwise(_MOST_G) if size <= pair[1])
    most = _MOST_G[fine] + (_MOST_G[coarse] - _MOST_G[fine]) * math.log(size / fine) / math.log(coarse / fine)
    return most * (frame_mm / 200) ** 2
