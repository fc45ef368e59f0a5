"""Sieve analysis: dry or washed, in one stack or split."""

from dataclasses import dataclass, replace

from ..calculation.declaration import Kind
from ..calculation.designations import Method
from ..calculation.formats import Words
from ..calculation.sheet import Sheet
from ..calculation.slips import Slip, best_slip
from ..calculation.tin import water_content_of
from ..index import grading_exchange
from ..index.gradation import (
    FRACTION_NAMES,
    FRACTION_TOLERANCES,
    GRADING_CERTIFICATE,
    GRAIN_SIZE_METHODS,
    describe,
    grading_charts,
    passing_rows,
)
from ..index.sieve_checks import check_specimen_size, check_unweighed
from ..index.sieve_sheet import Portion, SieveReadings, SieveResults
from ..index.sieving import (
    Stack,
    check_overload,
    holds,
    net_mass,
    percentages,
    stack_up,
    weigh,
)
from ..index.specimen import dry_mass_of
from ..index.trials import check_least_mass, is_doubted
from ..measures.rounding import difference, exact, nearest, plain, round_to
from ..measures.standards import Standard
from ..mechanics.grading import SETTLED, SIEVED, Point

_METHODS = {
    "astm": "ASTM D6913",
    "aashto": "AASHTO T 27",
    "is": "IS 2720 (Part 4)",
    "bs": "BS 1377-2",
    "iso": "ISO 17892-4",
}
_MOST_LOSS_PCT = {"astm": 2, "aashto": 0.3, "is": 2, "bs": 1, "iso": 1}
_MOST_COARSE_LOSS_PCT = 0.5  # ASTM, the coarse part of a split test
_MOST_ON_SPLIT_PCT = 2
_CLOSES = 0.002  # of the mass sieved: how nearly a slip must explain a loss to be suggested
_LEAST_DRY_G: dict[str, dict[float, float]] = {
    "A": {2: 50, 4.75: 75, 9.5: 165, 19: 1300, 25: 3000, 37.5: 10_000, 50: 25_000, 75: 70_000},
    "B": {0.425: 75, 2: 100, 4.75: 200, 9.5: 165, 19: 1300, 25: 3000, 37.5: 10_000, 50: 25_000, 75: 70_000},
    "aashto": {4.75: 300, 9.5: 1000, 12.5: 2000, 19: 5000, 25: 10_000, 37.5: 15_000, 50: 20_000, 75: 60_000},
    "iso": {2: 100, 6.3: 300, 10: 500, 20: 2000},
}
_TENTH = nearest("0.1")


@dataclass(frozen=True)
class Sieved:
    dry_g: float
    stack: Stack
    loss_pct: float | None


def calculate(readings: SieveReadings, sheet: Sheet) -> SieveResults:
    splits = sorted(sheet.rows("splits", readings.splits), key=lambda split: -split[1].coarsest_mm)
    main = last = _sieve(readings, readings, sheet, "")
    points = percentages(main.stack, main.dry_g, 100, sheet) if main else []
    losses = [main.loss_pct] if main else []
    for path, split in splits:
        part = _sieve(readings, split, sheet, path)
        if last and last.stack.whole and part and points and _follows(last, part, sheet, path):
            size, share = points[-1]
            points += [point for point in percentages(part.stack, part.dry_g, share, sheet) if point[0] < size]
            losses.append(part.loss_pct)
            last = part
        else:
            last = None
    results = SieveResults(passing=passing_rows(points), **describe(points, sheet))
    results.mass_loss_pct = max((loss for loss in losses if loss is not None), key=abs, default=None)
    if main and points:
        _check_specimen(readings, main.dry_g, points, sheet)
        if (washed := readings.washed_dry_mass_g) is not None:
            found, formula = 100 * difference(main.dry_g, washed) / main.dry_g, "100 × ({M} − {washed}) / {M}"
            results.washed_out_pct = sheet.step(
                "washed_out_pct", "Washed out", formula, found, M=main.dry_g, washed=washed
            )
    _report_tenths(readings, results, sheet)
    return results


def _sieve(readings: SieveReadings, portion: Portion, sheet: Sheet, path: str) -> Sieved | None:
    at = f"{path}." if path else ""
    sieves = weigh(portion.sieves, sheet, f"{at}sieves")
    if sieves == []:
        sheet.incomplete("Enter the sieves and the mass on each.", f"{at}sieves")
    stack = stack_up(sieves or [], readings.cumulative, sheet)
    pan = net_mass(
        portion.pan_g, portion.pan_empty_g, portion.pan_with_soil_g, sheet, f"{at}pan_g", f"{at}pan_with_soil_g"
    )
    if not path and readings.moist_passing_g and readings.dry_mass_g is None and readings.moist_mass_g is None:
        dry = _dry_mass_in_parts(readings, readings.moist_passing_g, stack, sheet)
    else:
        dry = dry_mass_of(portion, portion.dry_mass_g, portion.moist_mass_g, sheet, path)
    washed = portion.washed_dry_mass_g
    if dry is not None and washed is not None and washed > dry:
        message = f"The mass after washing, {plain(washed)} g, is above the dry mass before it, {plain(dry)} g."
        sheet.refuse(f"{at}washed_dry_mass_g", message)
        return None
    if dry is None or not stack.levels:
        return None
    sieved, total = dry if washed is None else washed, stack.total_g
    if readings.cumulative and pan is not None and pan >= total and abs(pan - sieved) < abs(total + pan - sieved):
        facts = f"{plain(pan)} g of {plain(sieved)} g sieved"
        sheet.reason(f"{at}pan_g", "Pan", "The reading that better closes the mass check", facts, "cumulative")
        pan = difference(pan, total)
    if not holds(stack, pan or 0, sieved, sheet, at + ("dry_mass_g" if washed is None else "washed_dry_mass_g")):
        return None
    check_overload(stack, readings.frame_diameter_mm, sheet)
    coarse_part = sheet.standard == "astm" and not path and any(not split.is_empty for split in readings.splits)
    allowed = _MOST_COARSE_LOSS_PCT if coarse_part else _MOST_LOSS_PCT[sheet.standard]
    if stack.whole and not is_doubted(sheet, f"{at}sieves"):
        finest = stack.levels[-1][0].size_mm
        if pan is None and portion is _last_portion(readings):
            check_unweighed(total, finest, dry, washed, sheet, at)
        if washed is not None and not readings.splits:
            check_specimen_size(washed, _coarsest_holding_soil(stack), dry, sheet, f"{at}dry_mass_g")
    cells = {} if readings.cumulative else _weighings(portion, at)
    return Sieved(dry, stack, _mass_check(stack, pan, sieved, allowed, cells, sheet, at))


def _last_portion(readings: SieveReadings) -> Portion:
    """Return the finest portion. What passes each of the others is sieved again, so it needs no pan."""
    splits = [split for split in readings.splits if not split.is_empty]
    return min(splits, key=lambda split: split.coarsest_mm, default=readings)


def _coarsest_holding_soil(stack: Stack) -> float:
    return next((sieve.size_mm for sieve, above in stack.levels if above), 0)


def _weighings(portion: Portion, at: str) -> dict[str, float]:
    """Return the typed masses that enter the mass check, by path. What is subtracted in it is negative."""
    sieved = "dry_mass_g" if portion.washed_dry_mass_g is None else "washed_dry_mass_g"
    masses = {sieved: -(getattr(portion, sieved) or 0), "pan_g": portion.pan_g}
    for index, row in enumerate(portion.sieves):
        if row.sieve_g is None or row.with_soil_g is None:
            masses[f"sieves.{index}.retained_g"] = row.retained_g
        else:
            masses[f"sieves.{index}.with_soil_g"], masses[f"sieves.{index}.sieve_g"] = row.with_soil_g, -row.sieve_g
    return {at + path: mass for path, mass in masses.items() if mass}


def _slip_that_balances(weighings: dict[str, float], lost_g: float, allowed_g: float) -> Slip | None:
    def miss(path: str, meant: float) -> float:
        found = meant - abs(weighings[path])
        return abs(lost_g - (found if weighings[path] > 0 else -found))

    return best_slip({path: abs(mass) for path, mass in weighings.items()}, miss, allowed_g)


def _dry_mass_in_parts(readings: SieveReadings, moist: float, stack: Stack, sheet: Sheet) -> float | None:
    if (w := water_content_of(readings, sheet)) is None or not stack.whole:
        return None
    found, formula = stack.total_g + moist / (1 + w / 100), "{coarse} + {m} / (1 + {w}/100)"
    sheet.step("dry_mass_g", "Dry mass", formula, found, coarse=stack.total_g, m=moist, w=w)
    return sheet.cell("dry_mass_g", found)


def _mass_check(
    stack: Stack, pan: float | None, sieved: float, allowed: float, weighings: dict[str, float], sheet: Sheet, at: str
) -> float | None:
    recovered = stack.total_g + (pan or 0)
    loss = 100 * difference(sieved, recovered) / sieved if sieved else 0.0
    closed = pan is not None and stack.whole
    # AASHTO rounds a result to the last place of its limit before comparing the two.
    shown = round_to(abs(loss), "0.1" if sheet.standard == "aashto" else "0.01")
    if (closed and shown > exact(allowed)) or stack.total_g > sieved:
        message = (
            f"{plain(recovered)} g was recovered of {plain(sieved)} g sieved: a {'loss' if loss > 0 else 'gain'} of "
            f"{abs(loss):.2f} %, against a limit of {plain(allowed)} %."
        )
        # Near the limit, soil is as likely to have been spilt.
        is_gross = closed and abs(loss) > 1.5 * allowed
        if is_gross and (slip := _slip_that_balances(weighings, sieved - recovered, _CLOSES * sieved)):
            sheet.warn("mass_balance", f"{message} {slip}", slip.path)
        else:
            sheet.warn("mass_balance", message, f"{at}pan_g")
    if not closed:
        return None
    formula = "100 × ({sieved} − {recovered}) / {sieved}"
    return sheet.step(f"{at}mass_loss_pct", "Loss in sieving", formula, loss, sieved=sieved, recovered=recovered)


def _follows(before: Sieved, part: Sieved, sheet: Sheet, path: str) -> bool:
    """Whether `part` can be a subsample of what passed the sieves before it."""
    size, passed = before.stack.levels[-1][0].size_mm, before.dry_g - before.stack.total_g
    top, mass = part.stack.levels[0]
    if top.size_mm > size:
        message = f"The subsample passed {plain(size)} mm, so its sieves cannot be coarser than that."
        sheet.refuse(f"{top.path}.size_mm", message)
        return False
    if part.dry_g > 1.02 * passed:
        message = f"The subsample weighs {plain(part.dry_g)} g, but only {plain(passed)} g passed {plain(size)} mm."
        sheet.refuse(f"{path}.dry_mass_g", message)
        return False
    if top.size_mm == size and 100 * mass / part.dry_g > _MOST_ON_SPLIT_PCT:
        message = f"More than {_MOST_ON_SPLIT_PCT} % of the subsample stayed on the sieve that it was split on."
        sheet.warn("poor_split", message, f"{top.path}.retained_g")
    return True


def _check_specimen(readings: SieveReadings, dry_g: float, points: list[Point], sheet: Sheet) -> None:
    if sheet.standard == "aashto":
        size, least = _nominal_maximum_size(points), _LEAST_DRY_G["aashto"]
        check_least_mass(sheet, "dry_mass_g", dry_g, size, least, "a nominal maximum size")
        return
    largest = min((size for size, pct in points if pct > 99), default=points[0][0])
    table = {"astm": readings.astm_method, "bs": "iso"}.get(sheet.standard, sheet.standard)
    least = _LEAST_DRY_G.get(table, {})
    if table == "iso" and largest > 20:
        least = {largest: 10 * largest**2}
    check_least_mass(sheet, "dry_mass_g", dry_g, largest, least)


def _nominal_maximum_size(points: list[Point]) -> float:
    """Return T 27's size: one sieve above the first on which more than 10 % in all is retained."""
    first = next((index for index, (_, pct) in enumerate(points) if round_to(100 - pct, "1") > 10), len(points))
    if first:
        return points[first - 1][0]
    return next((size for size in _LEAST_DRY_G["aashto"] if size > points[0][0]), points[0][0])


def _astm_method(readings: SieveReadings) -> str:
    return readings.astm_method if all(split.is_empty for split in readings.splits) else "A"


def _report_tenths(readings: SieveReadings, results: SieveResults, sheet: Sheet) -> None:
    """ASTM Method B reports every percentage to 0.1, and AASHTO the fines when they are below 10 %."""
    everything = sheet.standard == "astm" and _astm_method(readings) == "B"
    if sheet.standard == "astm" and readings.astm_method == "B" and not everything:
        sheet.inform("method", "A split test is reported by Method A, to 1 %.", "astm_method")
    values = {
        f"passing.{index}.passing_pct": (row.passing_pct, row.size_mm == 0.075)
        for index, row in enumerate(results.passing)
    }
    for name in ("cobbles", "gravel", "sand", "fines", "silt", "clay"):
        values[f"{name}_pct"] = (getattr(results, f"{name}_pct"), name == "fines")
    for path, (pct, fines) in values.items():
        if pct is not None and (everything or (sheet.standard == "aashto" and fines and pct < 10)):
            sheet.report_as(path, _TENTH(pct))


def designation(readings: SieveReadings, standard: Standard) -> str:
    washed = any(portion.washed_dry_mass_g is not None for portion in (readings, *readings.splits))
    if standard == "astm":
        return f"{_METHODS[standard]} Method {_astm_method(readings)}"
    if standard == "aashto":
        return _METHODS[standard] + (" with AASHTO T 11" if washed else "")
    return f"{_METHODS[standard]}, {'wet' if washed else 'dry'} sieving"


KIND = Kind(
    name="sieve",
    label="Sieve analysis",
    family="index",
    is_main=True,
    help="The sizes of the sand and gravel, from the mass left on each sieve.",
    readings=SieveReadings,
    results=SieveResults,
    calculate=calculate,
    charts=grading_charts,
    calculation_version=2,
    method=designation,
    published=(
        Method("ASTM D6913", "17"),
        Method("AASHTO T 27", "20"),
        Method("AASHTO T 11", "20"),
        *GRAIN_SIZE_METHODS,
    ),
    properties=FRACTION_NAMES,
    tolerances=FRACTION_TOLERANCES,
    ags=grading_exchange.MEASURED_AGS,
    diggs=grading_exchange.DIGGS,
    asked_as=Words(r"\bPSD\b|particle size|grading|siev|\bGRA[GD]\b", rank=6),
    reported_with=(*SIEVED, *SETTLED, "atterberg"),
    certificate=replace(GRADING_CERTIFICATE, with_weighings=("washed_out_pct", "mass_loss_pct")),
)
