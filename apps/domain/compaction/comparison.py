"""Setting a field density against its Proctor's peak, with or without the oversize."""

from ..calculation.sheet import Numbers, Sheet
from ..measures.messages import mg_m3, say
from ..measures.rounding import difference, exact, plain
from ..measures.words import listed
from ..mechanics.phases import saturation_density
from . import density
from .apparatus import Scalping, scalpings_of
from .curve import Point, as_rows, curve_points
from .in_place_sheet import ON_FIELD, ON_LABORATORY, FieldOversize, InPlaceReadings, InPlaceResults
from .oversize import Oversize, Stones, leaves_no_gravel, stones_of, with_weighed_share
from .peaks import effort_of
from .scalping import check_against_grading

_USUAL_COMPACTION_PCT = (70, 105)
_PEAK_SATURATION_PCT = (15, 200)  # wide, as Gs may be a guess


def compare_with_proctor(
    readings: InPlaceReadings,
    results: InPlaceResults,
    sheet: Sheet,
    bulk: float | None,
    water: float | None,
    blame: str,
) -> None:
    """Fill in the dry density, the voids and the compaction. `blame` is the reading behind an impossible density."""
    oversize = _with_proctors_share(readings, with_weighed_share(readings.oversize or FieldOversize(), sheet), sheet)
    proctor = sheet.sources.get("proctor") if readings.max_dry_density_mg_m3 is None else None
    scalpings = scalpings_of(proctor.standard, proctor.readings) if proctor else []
    stones = stones_of(oversize, sheet)
    _check_oversize(oversize, scalpings, sheet)
    results.proctor_effort = effort_of(proctor) if proctor else readings.effort
    # Better no percentage than whole material set against a peak that lacks its stones.
    unsettled = stones is None and oversize.expected
    on_field = oversize.corrects == "field"
    finer_part = stones is not None and leaves_no_gravel(oversize, scalpings)
    gravity = results.specific_gravity = _gravity(readings, sheet, finer_part=finer_part)
    _reference(readings, results, sheet, None if on_field else stones)
    if stones:
        stones.record(results)
        results.oversize_corrected_on = ON_FIELD if on_field else ON_LABORATORY
    if water is not None and oversize.water_of_fines and oversize.expected:
        water = stones.whole_water(sheet, "water_content_pct", "Water content with oversize", water) if stones else None
    results.bulk_density_mg_m3, results.water_content_pct = bulk, water
    if bulk is None or water is None:
        return
    density.check_dampness(sheet, water)
    dry = density.dry_density(sheet, bulk, water)
    whole = Point(sheet.estimate("water_content_pct", water), sheet.estimate("dry_density_mg_m3", dry))
    fines = _without(stones, whole, results, sheet) if stones else whole
    if not density.leaves_voids(sheet, (fines or whole).dry, gravity, blame, "Without oversize: " if stones else ""):
        results.bulk_density_mg_m3 = results.fines_dry_density_mg_m3 = None
        return
    results.dry_density_mg_m3 = whole.dry
    if fines is None:
        return
    density.check_air_voids(sheet, fines.dry, fines.water, gravity, blame, "The point")
    if gravity:
        state = density.voids(sheet, fines.dry, fines.water, gravity, of="Without oversize: " if stones else "")
        results.void_ratio, results.saturation_pct = state.void_ratio, state.saturation_pct
        results.air_voids_pct = state.air_voids_pct
    if not unsettled:
        _compaction(fines if on_field else whole, results, sheet, blame)


def _check_oversize(oversize: Oversize, scalpings: list[Scalping], sheet: Sheet) -> None:
    """Hold the stones at this spot to the limit of the Proctor's method, which is stricter than the correction's."""
    if not scalpings:
        return
    if (sieve := oversize.sieve_mm) and not any(abs(each.sieve_mm - sieve) < 0.1 * sieve for each in scalpings):
        theirs = listed(list(dict.fromkeys(plain(each.sieve_mm) for each in scalpings)), "or")
        facts = f"The oversize here is on {plain(sieve)} mm, but the Proctor's soil passed {theirs} mm."
        sheet.warn("inconsistent", f"{facts} The correction holds only for the same sieve.", "oversize.sieve_mm")
    widest, share = max(scalpings, key=lambda each: each.most_retained_pct), oversize.retained_pct
    if share is None:
        check_against_grading(sheet, scalpings, None)
    elif exact(share) > widest.most_retained_pct and not sheet.has_doubted("oversize.retained_pct"):
        limit = f"the {widest.most_retained_pct} % on {widest.sieve_mm} mm that the Proctor, by {widest.name}, allows"
        sheet.warn("too_much_oversize", f"{plain(share, 3)} % oversize is more than {limit}.", "oversize.retained_pct")


def _gravity(readings: InPlaceReadings, sheet: Sheet, *, finer_part: bool) -> float | None:
    own = density.gravity_of(sheet, readings.specific_gravity, finer_part=finer_part)
    if not own and readings.max_dry_density_mg_m3 is not None and "proctor" not in sheet.sources:
        return None  # with its maximum typed, the test need not choose between Proctors
    return own or sheet.draw("specific_gravity", None, "proctor", "specific_gravity")


def _with_proctors_share(readings: InPlaceReadings, oversize: FieldOversize, sheet: Sheet) -> FieldOversize:
    """Return the oversize found at this spot, or else the one that the linked Proctor was corrected for."""
    proctor = sheet.sources.get("proctor") if readings.max_dry_density_mg_m3 is None else None
    weighed = oversize.retained_g is not None or oversize.passing_g is not None
    if oversize.retained_pct is None and not weighed and proctor and (share := proctor.results.get("oversize_pct")):
        oversize = oversize.model_copy(update={"retained_pct": sheet.drawn("oversize.retained_pct", share, "proctor")})
        message = f"No oversize was measured here, so the {plain(share, 3)} % of {proctor.label} is used."
        sheet.inform("oversize_from_proctor", message, "oversize.retained_pct")
    return oversize


def _reference(readings: InPlaceReadings, results: InPlaceResults, sheet: Sheet, stones: Stones | None) -> None:
    """Fill in the peak and the curve to compare with, adding `stones` to both."""
    dry = sheet.draw("max_dry_density_mg_m3", readings.max_dry_density_mg_m3, "proctor", "max_dry_density_mg_m3")
    water = readings.optimum_water_content_pct
    if water is not None or _is_of_linked_curve(readings.max_dry_density_mg_m3, sheet):
        water = sheet.draw("optimum_water_content_pct", water, "proctor", "optimum_water_content_pct")
    if readings.max_dry_density_mg_m3 is None and (proctor := sheet.source("proctor")):
        if dry is None:
            sheet.warn("no_peak", f"{proctor.label} has no peak to compare with.", "max_dry_density_mg_m3")
        results.proctor_points, results.proctor_fit = as_rows(curve_points(proctor.results)), proctor.results.get("fit")
    elif dry is None:
        message = "Link a Proctor test or type its maximum dry density to get the percent compaction."
        sheet.inform("no_reference", message, "max_dry_density_mg_m3")
    if dry and water is not None and readings.optimum_water_content_pct is not None:
        _check_typed_optimum(Point(water, dry), results.specific_gravity, sheet)
    if stones and dry:
        dry = stones.whole_density(sheet, "max_dry_density_mg_m3", "Maximum dry density, corrected", dry)
        message = f"Compaction is judged against the peak corrected for {plain(stones.share, 3)} % of oversize."
        sheet.inform("with_oversize", message, "max_dry_density_mg_m3")
    if stones and water is not None:
        water = stones.whole_water(sheet, "optimum_water_content_pct", "Optimum water content, corrected", water)
    results.max_dry_density_mg_m3, results.optimum_water_content_pct = dry, water


def _is_of_linked_curve(typed: float | None, sheet: Sheet) -> bool:
    """Warn of a typed maximum that is not the linked Proctor's. That Proctor's optimum then does not go with it."""
    proctor = sheet.sources.get("proctor")
    if typed is None or proctor is None or not (peak := proctor.results.get("max_dry_density_mg_m3")):
        return True
    peaks = filter(None, (peak, proctor.results.get("corrected_max_dry_density_mg_m3")))
    if not all(density.disagree(typed, each) for each in peaks):
        return True
    facts = say("The typed maximum, ", mg_m3(typed, 4), f", is used, but {proctor.label} has ", mg_m3(peak, places=3))
    advice = "Clear this cell to use that test, or type the optimum that goes with this maximum."
    sheet.warn("inconsistent", say(facts, f". {advice}"), "max_dry_density_mg_m3")
    return False


def _check_typed_optimum(peak: Point, gravity: float | None, sheet: Sheet) -> None:
    """A real peak is some 80 % saturated, so a misplaced decimal point puts it far to one side."""
    driest, wettest = (
        saturation_density(peak.water, gravity or density.ORDINARY_GS, each) for each in _PEAK_SATURATION_PCT
    )
    if not driest <= peak.dry <= wettest:
        facts = say(
            f"An optimum of {plain(peak.water, 3)} % does not go with a maximum dry density of ",
            mg_m3(peak.dry, places=3),
        )
        sheet.warn("unusual", say(facts, ". Check both against the Proctor test."), "optimum_water_content_pct")


def _without(stones: Stones, whole: Point, results: InPlaceResults, sheet: Sheet) -> Point | None:
    if not (fines := stones.taken_from(whole)):
        message = f"{plain(stones.share)} % of oversize would take up all of this soil's volume or water. Check it."
        sheet.refuse("oversize.retained_pct", message)
        return None
    numbers: Numbers = {
        "Pc": stones.share,
        "Gc": stones.gravity,
        "wc": stones.water,
        "w": whole.water,
        "ρd": mg_m3(whole.dry),
        "ρw": density.WATER,
    }
    formula, label = "(100 − {Pc}) / (100/{ρd} − {Pc}/({Gc} × {ρw}))", "Dry density without the oversize"
    results.fines_dry_density_mg_m3 = sheet.step("fines_dry_density_mg_m3", label, formula, fines.dry, **numbers)
    formula, label = "(100 × {w} − {Pc} × {wc}) / (100 − {Pc})", "Water content without the oversize"
    results.fines_water_content_pct = sheet.step("fines_water_content_pct", label, formula, fines.water, **numbers)
    return fines


def _compaction(point: Point, results: InPlaceResults, sheet: Sheet, blame: str) -> None:
    if (optimum := results.optimum_water_content_pct) is not None:
        off = difference(point.water, optimum)
        results.from_optimum_pct = sheet.step(
            "from_optimum_pct", "From optimum", "{w} − {wopt}", off, w=point.water, wopt=optimum
        )
    if not (most := results.max_dry_density_mg_m3):
        return
    percent = results.relative_compaction_pct = 100 * point.dry / most
    sheet.step(
        "relative_compaction_pct", "Compaction", "100 × {ρd} / {ρmax}", percent, ρd=mg_m3(point.dry), ρmax=mg_m3(most)
    )
    if not _USUAL_COMPACTION_PCT[0] <= percent <= _USUAL_COMPACTION_PCT[1]:
        message = f"{percent:.1f} % compaction is unusual. Check the readings, the oversize and that the Proctor fits."
        sheet.warn("unusual", message, blame)
