"""What the hydrometer and the pipette share: the specimen, Stokes' law, and the join with the sieves."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from ..calculation.sheet import Sheet
from ..measures.rounding import plain
from ..measures.sieve_sizes import NUMBERED
from ..mechanics.grading import SIEVED, Point, curve_of, join, passing_at
from ..mechanics.settling import STOKES_RANGE_MM, stokes_diameter_mm
from ..mechanics.water import water_density, water_viscosity
from .gradation import check_falls, describe, passing_rows
from .sedimentation_sheet import SPECIMEN_PASSES_MM, USUAL_BATH_C, SedimentationResults, Suspension, TimedRow
from .sieve_checks import FINES_SIEVE_MM
from .sieving import Stack, holds, percentages, stack_up, weigh
from .specimen import dry_mass_of
from .trials import is_doubted

USES = ("specific_gravity", *SIEVED)
_THICKEST_G_PER_L = 150  # the methods use 20 to 100
_SAND_PASSES_MM = 2
_TRACE_PCT = 2  # of a specimen, that may stay on a sieve which it has passed
_SLACK_PCT = 10  # how far beyond 0 to 100 % the errors of an honest reading can go


@dataclass(frozen=True)
class Specimen:
    dry_g: float | None
    gs: float | None
    share_pct: float | None
    sieved: list[Point]  # the sieves of the sample's sieve test or finished curve
    sand: Stack | None = None  # what was sieved from the specimen itself


def specimen_of(readings: Suspension, sheet: Sheet) -> Specimen:
    dry = dry_mass_of(readings, readings.dry_mass_g, readings.air_dry_mass_g, sheet)
    gs = sheet.draw("specific_gravity", readings.specific_gravity, "specific_gravity", "tested_specific_gravity")
    gs = gs or sheet.draw("specific_gravity", None, "specific_gravity", "specific_gravity")
    if gs is None or gs <= 1:
        gs = None
        sheet.incomplete("The specific gravity is needed: type it or test it.", "specific_gravity")
    sand: Stack | None = stack_up(weigh(readings.sieves, sheet, "sieves") or [], False, sheet)
    if dry is None or not sand or not holds(sand, 0, dry, sheet, "dry_mass_g"):
        sand = None
    own = [(sieve.size_mm, 100 * (1 - above / dry)) for sieve, above in sand.levels] if sand and dry else []
    kind, curve = _sample_curve(sheet)
    # A finished curve may have sedimentation points of its own. They must not stand in for this test's.
    sieved = [point for point in curve if kind == "sieve" or point[0] >= 0.06 or point[0] in NUMBERED.values()]
    return Specimen(dry, gs, _share(readings, own, kind, curve, sheet), sieved, sand)


def _sample_curve(sheet: Sheet) -> tuple[str, list[Point]]:
    """Return the kind and the points of the sample's sieve test or, without one, of its finished curve."""
    for kind in SIEVED:
        if (source := sheet.source(kind)) and (curve := curve_of(source.results)):
            return kind, curve
    return "sieve", []


def check_concentration(readings: Suspension, specimen: Specimen, volume_cm3: float, sheet: Sheet) -> None:
    """Warn of a suspension too thick for its grains to settle freely. A slip in the mass scales every percentage."""
    if specimen.dry_g and 1000 * specimen.dry_g / volume_cm3 > _THICKEST_G_PER_L:
        facts = f"{plain(specimen.dry_g, 4)} g of soil in {plain(volume_cm3)} cm³ is too thick to settle freely"
        blame = "dry_mass_g" if readings.dry_mass_g else "air_dry_mass_g"
        sheet.warn("unusual", f"{facts}. Check the mass and the volume.", blame)


def _share(readings: Suspension, own: list[Point], kind: str, curve: list[Point], sheet: Sheet) -> float | None:
    """Return the percentage of the sample that the specimen stands for. `own` is the specimen's own sieving."""
    key, typed = "fraction_of_sample_pct", readings.fraction_of_sample_pct
    size = readings.passing_sieve_mm or SPECIMEN_PASSES_MM[sheet.standard]
    # Of the specimen itself, what passes the sieve that all of it is said to have passed.
    passed = min((pct for sieve, pct in own if sieve >= size), default=100)
    if passed < 100 - _TRACE_PCT:
        facts = f"{100 - passed:.0f} % of the specimen was sieved out as coarser than {plain(size)} mm"
        if typed is not None and readings.passing_sieve_mm:
            return _share_with_sand(typed, passed, facts, sheet)
        size = _sieve_passed(own)
        use = f"It is taken to have passed {plain(size)} mm, so that its sand is not taken out twice."
        if readings.passing_sieve_mm or (typed or 100) < 100:
            advice = "Enter the sieve that it passed, and the share of the sample that passes that sieve."
            sheet.warn("inconsistent", f"{facts}. {use} {advice}", "passing_sieve_mm")
        else:
            sheet.inform("assumed", f"{facts}. {use}", "passing_sieve_mm")
    found, test = passing_at(curve, size), "The sieve test" if kind == "sieve" else "The sample's curve"
    if typed is not None and found is not None and abs(typed - found) > 1:
        message = f"{test} has {found:.1f} % passing {plain(size)} mm. The typed {plain(typed)} % is used."
        sheet.warn("inconsistent", message, key)
    if typed is None and found is not None:
        if not readings.passing_sieve_mm and size <= FINES_SIEVE_MM and found < 100:
            facts = f"All of the dry mass is taken to have passed {plain(size)} mm."
            sheet.inform("assumed", f"{facts} If it includes sand, enter the sieve it passed.", "passing_sieve_mm")
        return sheet.drawn(key, found, kind)
    if typed is None and curve:
        sheet.incomplete(f"{test} does not show what passes {plain(size)} mm. Type that share.", key)
        return None
    if typed is None:
        sheet.inform("whole_sample", "With no sieve results, the specimen is taken to stand for the whole sample.", key)
    return sheet.draw(key, typed, kind, key, assume=100.0)


def sieve_passed_mm(readings: Mapping[str, Any], standard: str) -> float:
    """Return the sieve that a stored test's specimen had passed. One with sand sieved from it passed 2 mm."""
    usual = _SAND_PASSES_MM if readings.get("sieves") else SPECIMEN_PASSES_MM[standard]
    return float(readings.get("passing_sieve_mm") or usual)


def _sieve_passed(own: list[Point]) -> float:
    """Return the sieve that a specimen with sand in it must have passed: 2 mm, unless it has coarser grains too."""
    holding = max(size for size, pct in own if pct < 100 - _TRACE_PCT)
    if holding < _SAND_PASSES_MM:
        return _SAND_PASSES_MM
    return min((size for size, _ in own if size > holding), default=2 * holding)


def _share_with_sand(typed_pct: float, passed_pct: float, facts: str, sheet: Sheet) -> float:
    """The typed share has had the specimen's sand taken out already, so put it back."""
    key, share = "fraction_of_sample_pct", 100 * typed_pct / max(passed_pct, typed_pct)
    use = f"So that this is not taken out twice, the specimen is taken to stand for {share:.0f} % of the sample."
    sheet.warn("inconsistent", f"{facts}, which it is said to have passed. {use}", "passing_sieve_mm")
    formula, label = "100 × {typed} / {passed}", "Share of the sample that the specimen stands for"
    return sheet.step(key, label, formula, share, typed=typed_pct, passed=max(passed_pct, typed_pct))


def elapsed_minutes(readings: Suspension, row: TimedRow, sheet: Sheet, path: str, name: str) -> float | None:
    key, start, now = f"{path}.elapsed_min", readings.started_at, row.read_at
    if start is None or now is None:
        if row.elapsed_min is None:
            sheet.incomplete(f"{name} needs its elapsed time, or a clock time and when settling began.", key)
        return row.elapsed_min
    if (start.tzinfo is None) != (now.tzinfo is None):
        sheet.refuse(f"{path}.read_at", "Give this time and the start both with a time zone, or both without.")
        return None
    if (minutes := (now - start).total_seconds() / 60) <= 0:
        sheet.refuse(f"{path}.read_at", "This time is not after settling began.")
        return None
    # The timer writes the elapsed time to 0.01 min.
    if row.elapsed_min is not None and not math.isclose(minutes, row.elapsed_min, rel_tol=0.05, abs_tol=0.01):
        message = f"{name}: the clock gives {plain(minutes, 4)} min, not {plain(row.elapsed_min)}. The clock is used."
        sheet.warn("inconsistent", message, key)
    return sheet.cell(key, minutes)


def temperature_of(readings: Suspension, row: TimedRow, sheet: Sheet, path: str, name: str) -> float | None:
    temperature, key = row.temperature_c or readings.temperature_c, f"{path}.temperature_c"
    if temperature is None:
        sheet.incomplete(f"{name} needs its temperature.", key)
    elif row.temperature_c and not USUAL_BATH_C[0] <= temperature <= USUAL_BATH_C[1] and not sheet.has_doubted(key):
        sheet.warn("out_of_range", f"{name}: {plain(temperature)} °C is outside 10 to 35 °C.", key)
    return temperature


def diameter(
    sheet: Sheet,
    path: str,
    name: str,
    depth_cm: float,
    minutes: float,
    temperature_c: float,
    gs: float,
    *,
    d7928: bool = False,
) -> float:
    """Return the largest particle still at that depth, in mm, by Stokes' law."""
    key, poise = f"{path}.size_mm", water_viscosity(temperature_c) / 100
    numbers = {"η": poise, "L": depth_cm, "Gs": gs, "t": minutes}
    formula, weight = "√(30 × {η} × {L} / (980 × ({Gs} − 1) × {t}))", 980.0
    if d7928:
        numbers["ρw"] = water_density(temperature_c)
        formula, weight = "√(30 × {η} × {L} / (980.7 × {ρw} × ({Gs} − 1) × {t}))", 980.7 * numbers["ρw"]
    size = stokes_diameter_mm(depth_cm, minutes, gs, water_viscosity(temperature_c), weight)
    if not STOKES_RANGE_MM[0] <= float(plain(size, 2)) <= STOKES_RANGE_MM[1] and not is_doubted(sheet, "rows"):
        sheet.warn("out_of_range", f"{name}: Stokes' law does not hold for {plain(size, 2)} mm.", f"{path}.elapsed_min")
    return sheet.cell(key, sheet.step(key, f"{name}: Diameter", formula, size, **numbers))


def share_finer(pct: float, specimen: Specimen, sheet: Sheet, path: str, name: str, cell: str) -> float | None:
    """Turn a percentage of the specimen into one of the sample. `cell` is the reading to blame if it cannot be."""
    pct = next((end for end in (0.0, 100.0) if round(pct, 6) == end), pct)  # binary noise is no excess
    share = specimen.share_pct
    plotted = share is not None and 0 <= pct * share / 100 <= 100
    if not 0 <= pct <= 100:
        message = f"{name} puts {pct:.1f} % of the specimen in suspension. Check it, its corrections and the dry mass."
        if not -_SLACK_PCT <= pct <= 100 + _SLACK_PCT:
            sheet.refuse(f"{path}.{cell}", message)
            return None
        # Never clipped: a curve that touches 0 or 100 % carries on there, and would settle sizes that nobody measured.
        sheet.warn("out_of_range", message + ("" if plotted else " It is left off the curve."), f"{path}.{cell}")
    if share is None or not plotted:
        return None
    key, label = f"{path}.passing_pct", f"{name}: Finer, of the whole sample"
    return sheet.cell(key, sheet.step(key, label, "{N} × {share} / 100", pct * share / 100, N=pct, share=share))


def conclude(
    readings: Suspension,
    specimen: Specimen,
    settled: list[Point],
    sheet: Sheet,
    cells: Mapping[Point, str] | None = None,
) -> SedimentationResults:
    """Join the points with the sand sieved from the specimen and with the sample's own sieves.

    `cells` gives the path of the reading behind each settled point.
    """
    sand = []
    if specimen.sand and specimen.dry_g and specimen.share_pct is not None:
        sand = percentages(specimen.sand, specimen.dry_g, specimen.share_pct, sheet)
    sieved = join(specimen.sieved, sand)
    curve = join(sieved, settled)
    if not is_doubted(sheet, "rows"):  # a slip that has been pointed out explains a rise
        check_falls(_with_overlap(curve, sieved, settled), sheet, "rows", cells)
    if not settled:
        if not any(each["level"] == "error" or each["code"] == "incomplete" for each in sheet.findings):
            sheet.incomplete("No reading gives a point on the curve yet.", "rows")
        return SedimentationResults(passing=passing_rows(sand))
    return SedimentationResults(
        passing=passing_rows(sand + settled),
        joined=passing_rows(curve),
        finer_than_5um_pct=passing_at(curve, 0.005),
        **describe(curve, sheet),
    )


def _with_overlap(curve: list[Point], sieved: list[Point], settled: list[Point]) -> list[Point]:
    """Add the settled points that the sieves overlap and that lie above them, each beside the sieves' figure there."""
    points = list(curve)
    for size, pct in settled:
        if (size, pct) not in curve and (most := passing_at(sieved, size)) is not None and pct > most:
            points += [(size * (1 + 1e-9), most), (size, pct)]
    return points


def check_times(times: dict[str, float], sheet: Sheet) -> None:
    """Warn of two rows, given by path, at one time."""
    seen = set()
    for path, minutes in times.items():
        if minutes in seen:
            sheet.warn("inconsistent", f"Two readings are both at {plain(minutes)} min.", f"{path}.elapsed_min")
        seen.add(minutes)
