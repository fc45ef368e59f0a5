"""What every field density test does once it has a bulk density and a water content."""

from collections.abc import Callable, Mapping
from typing import Any, Literal

from ..calculation.certificate import Certificate
from ..calculation.charts import Chart, Mark
from ..calculation.declaration import Kind
from ..calculation.designations import Method
from ..calculation.dimensions import Density, Percent, Volume
from ..calculation.fields import Derived, Results, reading, result
from ..calculation.outcome import Calculation
from ..calculation.sheet import Numbers, Sheet
from ..calculation.tin import MOST_WATER_PCT, Tin
from ..measures.messages import cm3, mg_m3, say
from ..measures.rounding import difference, exact, plain
from ..measures.words import listed
from ..mechanics.grading import SIEVED
from ..mechanics.phases import saturation_density
from . import density, ranges
from .apparatus import Scalping, scalpings_of
from .curve import CurvePoint, Point, as_rows, curve_points, fit_curve, stored_points
from .density import DENSITY_ROUNDING, HUNDREDTH, TENTH, THOUSANDTH, WATER_ROUNDING, density_reading, gravity_reading
from .exchange import IN_PLACE_DIGGS, read_reported_density
from .oversize import OVERSIZE_METHOD, Oversize, Stones, leaves_no_gravel, stones_of, stored_stones, with_weighed_share
from .peaks import effort_of
from .plots import DensityPlot
from .proctor_sheet import EFFORT_NAMES, USUAL_OPTIMUM_PCT, peak_density, peak_water
from .scalping import check_against_grading

CHART_TITLE = "Field density on its Proctor curve"
ON_LABORATORY, ON_FIELD = "the laboratory maximum", "the field density"
_REFERENCE = "Proctor reference"
_LINKED = "Of the soil as compacted in the mould. Left blank, it comes from the linked Proctor test."
_USUAL_COMPACTION_PCT = (70, 105)
_PEAK_SATURATION_PCT = (15, 200)  # wide, as Gs may be a guess
_SMALLEST_HOLE_CM3 = 500
# The least hole in cm³, for particles up to each size in mm.
_LEAST_HOLES = {
    "astm": ((12.7, 1415), (25.4, 2125), (38.1, 2830)),
    "aashto": ((4.75, 710), (12.7, 1415), (25.4, 2125), (50.8, 2830)),
}


class FieldOversize(Oversize):
    corrects: Literal["laboratory", "field"] = reading(
        "Correct", default="laboratory",
        choices={"laboratory": "The laboratory maximum (stones added)", "field": "The field density (stones removed)"},
    )  # fmt: skip
    water_of_fines: bool | None = reading("The water content was taken without the oversize")

    @property
    def expected(self) -> bool:
        return super().expected or (self.retained_pct is None and bool(self.water_of_fines))


class InPlaceReadings(Tin):
    max_dry_density_mg_m3: Density | None = density_reading(
        "Maximum dry density, uncorrected", section=_REFERENCE, help=_LINKED, usual=(1.1, 2.6),
        aliases=("maximum dry density", "mdd", "proctor density", "max density"),
    )  # fmt: skip
    optimum_water_content_pct: Percent | None = reading(
        "Optimum water content, uncorrected", ge=0, le=MOST_WATER_PCT, usual=USUAL_OPTIMUM_PCT, section=_REFERENCE,
        help=_LINKED, aliases=("optimum water content", "omc", "optimum moisture", "optimum moisture content"),
    )  # fmt: skip
    specific_gravity: float | None = gravity_reading(section=_REFERENCE)
    effort: Literal["standard", "modified"] | None = reading(
        "Effort of a typed maximum", choices=EFFORT_NAMES, section=_REFERENCE, more=True,
        help="For a specification that names the effort.",
    )  # fmt: skip
    oversize: FieldOversize | None = reading("Oversize at this spot", more=True)


class InPlaceResults(Results):
    relative_compaction_pct: Percent | None = result("Compaction", TENTH, headline=True, **ranges.of((50, 120)))
    dry_density_mg_m3: Density | None = result("Dry density", DENSITY_ROUNDING, headline=True, **ranges.DENSITY)
    water_content_pct: Percent | None = result("Water content", WATER_ROUNDING, headline=True, **ranges.WATER)
    bulk_density_mg_m3: Density | None = result("Bulk density", DENSITY_ROUNDING, **ranges.DENSITY)
    max_dry_density_mg_m3: Density | None = peak_density("Maximum dry density")
    optimum_water_content_pct: Percent | None = peak_water("Optimum water content")
    proctor_effort: str | None = result("Proctor effort")
    from_optimum_pct: Percent | None = result(
        "Wet (+) or dry (−) of optimum", TENTH, **ranges.of((-20, 20), ranges.SIGNED)
    )
    oversize_corrected_on: str | None = result("Oversize corrected on")
    oversize_pct: Percent | None = result("Oversize", TENTH, **ranges.SHARE)
    oversize_specific_gravity: float | None = result(
        "Specific gravity of the oversize", THOUSANDTH, hidden=True, **ranges.GRAVITY
    )
    oversize_water_content_pct: Percent | None = result(
        "Water content of the oversize", TENTH, hidden=True, **ranges.WATER
    )
    fines_dry_density_mg_m3: Density | None = result(
        "Dry density without the oversize", DENSITY_ROUNDING, **ranges.DENSITY
    )
    fines_water_content_pct: Percent | None = result(
        "Water content without the oversize", WATER_ROUNDING, **ranges.WATER
    )
    specific_gravity: float | None = result("Specific gravity", HUNDREDTH, **ranges.GRAVITY)
    void_ratio: float | None = result("Void ratio", THOUSANDTH, **ranges.VOID_RATIO)
    saturation_pct: Percent | None = result("Saturation", TENTH, **ranges.SATURATION)
    air_voids_pct: Percent | None = result("Air voids", TENTH, **ranges.AIR_VOIDS)
    proctor_points: list[CurvePoint] = result("Points of the Proctor curve", table=True, hidden=True)
    proctor_fit: str | None = result("Fit of the Proctor curve", hidden=True)

    @classmethod
    def restyled(cls, results: Mapping[str, Any], standard: str) -> Mapping[str, tuple[str, bool]]:
        """With oversize, the peak that was used says whether the stones are in it."""
        if not (side := results.get("oversize_corrected_on")):
            return {}
        word = "corrected" if side == ON_LABORATORY else "uncorrected"
        return {
            "max_dry_density_mg_m3": (f"Maximum dry density, {word}", False),
            "optimum_water_content_pct": (f"Optimum water content, {word}", False),
        }


class HoleResults(InPlaceResults):
    hole_volume_cm3: Volume | None = result("Hole volume", density.WHOLE, bulk=True, **ranges.of((300, 60_000)))


HOLE_VOLUME = Derived("hole_volume_cm3", "Hole volume", density.WHOLE, bulk=True, section="Hole")


def wet_soil_reading() -> Any:
    aliases = (
        "wet soil",
        "soil from hole",
        "excavated soil",
        "excavated wet soil",
        "mass of wet soil",
        "wet soil in hole",
    )
    return reading(
        "Wet soil from the hole",
        gt=0,
        le=density.HEAVIEST_G,
        usual=(500, 100_000),
        bulk=True,
        section="Hole",
        help="Without its bag.",
        aliases=aliases,
    )


def largest_particle_reading() -> Any:
    return reading(
        "Largest particle",
        gt=0,
        le=1000,
        usual=(0.4, 100),
        section="Hole",
        more=True,
        help="Sets the least size of hole.",
    )


def density_of_hole(readings: Any, results: HoleResults, sheet: Sheet, volume: float | None) -> float | None:
    """Return the bulk density of the soil dug from a hole, and check the hole against its largest particle."""
    weighed = density.needs(readings, sheet, "wet_soil_g")
    if volume is None:
        return None
    results.hole_volume_cm3 = sheet.cell("hole_volume_cm3", volume)
    if (size := readings.largest_particle_mm) and (holes := _LEAST_HOLES.get(sheet.standard)):
        least = next((hole for largest, hole in holes if size <= largest), None)
        if least is None:
            message = f"Particles of {plain(size)} mm are beyond this method, which stops at {holes[-1][0]:.0f} mm."
            sheet.warn("coarse_soil", message, "largest_particle_mm")
        elif exact(volume) < least:
            message = say(
                "The hole is ",
                cm3(volume, places=0),
                f"; particles of {plain(size)} mm call for at least ",
                cm3(least),
                ".",
            )
            sheet.warn("small_hole", message, "largest_particle_mm")
    elif volume < _SMALLEST_HOLE_CM3:
        message = say(
            "The hole is ", cm3(volume, places=0), ", far below the ", cm3(710), " or more that any method asks for."
        )
        sheet.warn("small_hole", say(message, " Check the readings that give its volume."), "hole_volume_cm3")
    return density.bulk_density(sheet, readings.wet_soil_g, volume, "wet_soil_g") if weighed else None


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
    whole = Point(water, density.dry_density(sheet, bulk, water))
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


def compared_point(results: Mapping[str, Any]) -> Point | None:
    """Return the stored point that was set against the peak: the fines alone when the field side was corrected."""
    part = "fines_" if results.get("oversize_corrected_on") == ON_FIELD else ""
    water, dry = results.get(f"{part}water_content_pct"), results.get(f"{part}dry_density_mg_m3")
    return None if water is None or dry is None else Point(water, dry)


def reference_plot(results: Mapping[str, Any], units: str) -> tuple[DensityPlot, Stones | None]:
    """Start a plot with the curve and peak that a field test was compared with; also the stones added to them."""
    plot = DensityPlot(units)
    stones = stored_stones(results) if results.get("oversize_corrected_on") == ON_LABORATORY else None
    if curve := fit_curve(stored_points(results.get("proctor_points")), results.get("proctor_fit")):
        line = [stones.added_to(point) if stones else point for point in curve.trace()]
        plot.add("Proctor curve, corrected" if stones else "Proctor curve", line, draw="line", role="reference")
    most, optimum = results.get("max_dry_density_mg_m3"), results.get("optimum_water_content_pct")
    if most and optimum is not None:
        plot.add("Proctor peak", [Point(optimum, most)], role="reference", symbol="diamond")
    elif most:
        plot.marks.append(Mark("Maximum dry density", y=plot.shown(most), draw="rule", role="reference"))
    return plot, stones


def _charts(calculation: Calculation, units: str) -> list[Chart]:
    results = calculation.results
    plot, stones = reference_plot(results, units)
    if point := compared_point(results):
        on_field = results.get("oversize_corrected_on") == ON_FIELD
        plot.add("This test, without oversize" if on_field else "This test", [point], symbol="square")
    if gravity := results.get("specific_gravity"):
        plot.zero_air_voids(gravity, stones)
    return plot.chart(CHART_TITLE)


def designations(**by_standard: str) -> Callable[[Any, str], str]:
    """Name a method by standard. Write `indian` for "is"; `other` serves those without a method of their own."""
    return lambda readings, standard: (
        by_standard.get("indian" if standard == "is" else standard) or by_standard["other"]
    )


BS_IN_PLACE = Method("BS 1377-9", "1990")


def in_place_kind(*, published: tuple[Method, ...] = (), **declared: Any) -> Kind:
    """Declare a field density test, with all that they share."""
    return Kind(
        published=(*published, OVERSIZE_METHOD),
        uses=("proctor", "specific_gravity", *SIEVED),
        in_place=True,
        properties=("water_content_pct", "dry_density_mg_m3"),
        charts=_charts,
        certificate=Certificate(bench_only=("oversize.corrects",)),
        diggs=IN_PLACE_DIGGS,
        from_reported=read_reported_density,
        calculation_version=2,
        **declared,
    )
