"""What a senior technician looks for on a sieve sheet: sieves that cannot be, and soil that is on none of them."""

import math
from collections.abc import Mapping
from itertools import pairwise

from ..calculation.neighbours import Stray, strays
from ..calculation.sheet import Sheet
from ..calculation.slips import likely_slip
from ..measures.rounding import plain
from ..measures.sieve_sizes import NUMBERED, is_common_sieve, is_sieve

FINES_SIEVE_MM = 0.08  # the coarsest that any standard washes on
_SAND_SIEVE_MM = 1  # a stack that goes finer than this is meant to find the fines
_SMALLEST_MICRONS = 20
_FINE_SIEVE_NUMBER = 100  # a stack that ends on 10, 20 or 40 may well mean millimetres
# What may go unweighed, in percent of the dry mass: dry sieving suits only soil with few fines.
_MOST_UNWEIGHED_FINES_PCT, _MOST_UNWEIGHED_SAND_PCT = 15, 5
# Washing leaves little for the pan: this much of the washed mass, or of the dry mass if that is more.
_PAN_OF_WASHED, _PAN_OF_DRY = 0.05, 0.02
_HEAVIEST_FINE_SPECIMEN_G = 2000


def check_sizes(sizes: Mapping[str, float], sheet: Sheet) -> None:
    """Query a sieve that does not exist or is out of sequence. `sizes` is by the cell's path, in the order typed."""
    paths, column = list(sizes), list(sizes.values())
    if (first := _first_by_number(column)) is not None:
        number = plain(column[first])
        advice = f"If No. {number} is meant, type #{number} or {plain(NUMBERED[int(column[first])])}"
        others = ", and likewise for the sieves after it" if column[first + 1 :] else ""
        sheet.warn("unusual", f"{number} is read as {number} mm. {advice}{others}.", paths[first])
        return
    unknown = [index for index, size in enumerate(column) if not is_sieve(size)]
    if (first := _first_in_microns(column, unknown)) is not None:
        size = column[first]
        question = f"Are the sieves from here in micrometres? Type {plain(size)} µm or {plain(size / 1000)}."
        sheet.warn("unusual", f"{plain(size)} mm does not belong in this stack. {question}", paths[first])
        return
    misplaced = strays(column)
    if unknown:
        index, size = unknown[0], column[unknown[0]]
        place = next((stray for stray in misplaced if stray.index == index), Stray(index, 0, math.inf))
        slip = _sieve_meant(column, place)
        others = f", nor of {len(unknown) - 1} more of these sizes" if unknown[1:] else ""
        message = f"There is no standard sieve of {plain(size)} mm{others}. {slip or 'Check its label.'}"
        sheet.warn("unusual", message, paths[index])
        return
    for stray in misplaced:
        if slip := _sieve_meant(column, stray):
            message = f"The {plain(column[stray.index])} mm sieve is out of sequence. {slip}"
            sheet.warn("unusual", message, paths[stray.index])
            return
    # With no slip to explain it, a row at either end is a sieve that was added afterwards.
    if len(column) > 4 and misplaced and not any(stray.is_at_an_end for stray in misplaced):
        index = misplaced[0].index
        message = f"The {plain(column[index])} mm sieve is out of sequence. Check its size and its mass."
        sheet.warn("unusual", message, paths[index])


def _sieve_meant(column: list[float], stray: Stray) -> str:
    def fits(size: float) -> bool:
        return stray.fits(size) and is_common_sieve(size) and round(size, 9) not in column

    return likely_slip(column[stray.index], "size_mm", fits)


def _first_by_number(column: list[float]) -> int | None:
    """Return where a stack goes over from openings to US sieve numbers, as in 19, 9.5, 4, 10, 40, 200."""
    if len(column) < 2 or column[-1] < _FINE_SIEVE_NUMBER or _falls(column):
        return None
    for first in range(len(column)):
        rest = column[first:]
        if all(size in NUMBERED for size in rest) and _falls(column[:first] + [NUMBERED[int(size)] for size in rest]):
            return first
    return None


def _falls(sizes: list[float]) -> bool:
    return all(coarser > finer for coarser, finer in pairwise(sizes))


def _first_in_microns(column: list[float], unknown: list[int]) -> int | None:
    """Return where a falling stack goes over from millimetres to micrometres, as in 2, 1.18, 600, 425."""
    rises = [index for index in range(1, len(column)) if column[index] > column[index - 1]]
    if len(rises) > 1 or not (rises or unknown):
        return None
    first = rises[0] if rises else 0
    rest = column[first:]
    if len(rest) < 2 or not all(size >= _SMALLEST_MICRONS and is_sieve(size / 1000) for size in rest):
        return None
    return first if not first or rest[0] / 1000 < column[first - 1] else None


def check_unweighed(
    retained_g: float, finest_mm: float, dry_g: float, washed_g: float | None, sheet: Sheet, at: str
) -> None:
    """With no pan, the masses cannot be made to add up. Query a remainder that is too large to pass unseen."""
    if finest_mm >= _SAND_SIEVE_MM:
        return
    reaches_fines = finest_mm <= FINES_SIEVE_MM
    if washed_g is not None:
        if reaches_fines and (left := washed_g - retained_g) > max(_PAN_OF_WASHED * washed_g, _PAN_OF_DRY * dry_g):
            facts = f"{plain(left, 4)} g of the {plain(washed_g)} g left after washing is on no sieve"
            sheet.warn("mass_balance", f"{facts}. Check each mass, and enter the pan's.", f"{at}pan_g")
        return
    pct = round(100 * (1 - retained_g / dry_g))
    facts = f"{pct} % of the dry mass is on no sieve, and neither the pan nor a washed mass accounts for it."
    if 0 < 10 * retained_g <= dry_g * 1.005:
        slip = f"Is the decimal point misplaced? {plain(dry_g / 10)} g would fit. If it was washed, enter that mass."
        sheet.warn("unusual", f"{facts} {slip}", f"{at}dry_mass_g")
    elif pct > (_MOST_UNWEIGHED_FINES_PCT if reaches_fines else _MOST_UNWEIGHED_SAND_PCT):
        sheet.warn("unweighed", f"{facts} Enter one of them, so that the masses can be checked.", f"{at}pan_g")


def check_specimen_size(retained_g: float, coarsest_mm: float, dry_g: float, sheet: Sheet, path: str) -> None:
    """Query kilograms of a soil with no gravel, when a tenth of them would do for all that the sieves hold."""
    if coarsest_mm <= 4.75 and dry_g > _HEAVIEST_FINE_SPECIMEN_G and 0 < 10 * retained_g <= dry_g * 1.005:
        facts = f"{plain(dry_g)} g is far more than is taken of so fine a soil."
        sheet.warn("unusual", f"{facts} Is the decimal point misplaced? {plain(dry_g / 10)} g would fit.", path)
