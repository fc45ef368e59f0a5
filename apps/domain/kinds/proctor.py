"""Laboratory compaction: the dry density that a fixed effort reaches at each water content."""

from ..calculation.declaration import Kind, NextTool, Tolerance
from ..calculation.designations import Method
from ..calculation.equipment import EquipmentType
from ..calculation.formats import Words
from ..calculation.sheet import Sheet, Source
from ..calculation.tin import water_content_of
from ..compaction import density
from ..compaction.advice import advise_next_point, advise_water, water_tool_givens
from ..compaction.apparatus import (
    EFFORTS,
    LARGE_MOULD_FROM_CM3,
    LETTERS,
    MOULD_TOLERANCE_CM3,
    OTHER_MOULD_TOLERANCE,
    Scalping,
    letters_of,
    scalpings_of,
)
from ..compaction.certificate import PROCTOR_CERTIFICATE
from ..compaction.curve import FITS, LEAST_POINTS, Curve, Point, fit_curve, merge_repeats
from ..compaction.exchange import CURVE_AGS, CURVE_DIGGS, read_reported_curve
from ..compaction.one_point import one_point_peak
from ..compaction.outliers import check_peak, check_points, check_tins
from ..compaction.oversize import OVERSIZE_METHOD, Oversize, leaves_no_gravel, stones_of, with_weighed_share
from ..compaction.peaks import effort_of
from ..compaction.plots import MOST_LINES, proctor_charts
from ..compaction.proctor_sheet import ProctorReadings, ProctorResults, Specimen, SpecimenResults
from ..compaction.scalping import check_against_grading
from ..measures.messages import cm3, grams, joined, mg_m3, say
from ..measures.rounding import difference, exact, plain
from ..measures.standards import Standard
from ..measures.units import GRAVITY
from ..measures.words import listed
from ..mechanics.compaction import compactive_energy_kj_m3
from ..mechanics.grading import SETTLED, SIEVED

_FIT_STRAYS_MG_M3 = 0.03
_PEAK_KEYS = {"optimum_water_content_pct": "Optimum water content", "max_dry_density_mg_m3": "Maximum dry density"}


def calculate(readings: ProctorReadings, sheet: Sheet) -> ProctorResults:
    oversize = with_weighed_share(readings.oversize or Oversize(), sheet)
    scalpings = scalpings_of(sheet.standard, _set_up(readings))
    gravity = density.gravity_of(sheet, readings.specific_gravity, finer_part=leaves_no_gravel(oversize, scalpings))
    results = ProctorResults(specific_gravity=gravity, energy_kj_m3=_energy(readings, sheet), fit=readings.fit)
    every, kept = _points(readings, results, sheet)
    curve = None if readings.one_point else fit_curve(kept, readings.fit)
    if readings.one_point:
        peak = _one_point(kept, readings, results, sheet)
    else:
        peak = _fitted_peak(curve, readings, results, sheet)
    chosen = _set_peak(kept, readings, sheet)
    if chosen or len(kept) < len(every):
        whole_curve = fit_curve(every, readings.fit)
        if computed := peak if readings.one_point else whole_curve and whole_curve.peak():
            results.computed_optimum_water_content_pct, results.computed_max_dry_density_mg_m3 = computed
    if chosen:
        peak, results.peak_from = chosen, "Set by the engineer"
    if not readings.one_point:
        if peak is None:
            _no_peak(curve, kept, sheet)
        advise_next_point(merge_repeats(kept), peak, results, sheet)
    if peak:
        results.optimum_water_content_pct, results.max_dry_density_mg_m3 = peak
        _at_optimum(peak, results, sheet)
        _window(curve, peak, readings, results, sheet)
    _correct_for_oversize(peak, oversize, scalpings, results, sheet)
    _check_lines(readings, sheet)
    advise_water(readings, results, sheet)
    return results


def _set_up(readings: ProctorReadings) -> dict[str, object]:
    return readings.model_dump(include={"method", "mould_volume_cm3", "oversize"})


def _energy(readings: ProctorReadings, sheet: Sheet) -> float:
    effort, letters = EFFORTS[sheet.standard][readings.effort], LETTERS.get(sheet.standard, {})
    letter, volume = letters.get(readings.method or ""), readings.mould_volume_cm3
    if readings.method and not letter:
        known = f"Its methods are {', '.join(letters)}." if letters else "It has no method letters."
        sheet.refuse("method", f"{effort.designation} has no method {readings.method}. {known}", "invalid")
    large = letter.large_mould if letter else (volume or 0) > LARGE_MOULD_FROM_CM3
    nominal = effort.moulds_cm3[large]
    if volume and abs(volume - nominal) > MOULD_TOLERANCE_CM3.get(int(nominal), OTHER_MOULD_TOLERANCE * nominal):
        message = say("The mould holds ", cm3(volume, 5), ", but that of this method holds about ", cm3(nominal), ".")
        sheet.warn("mould_volume", message, "mould_volume_cm3")
    usual = (effort.layers, effort.blows[large], effort.rammer_kg, effort.drop_mm)
    typed = (readings.layers, readings.blows, readings.rammer_kg, readings.drop_mm)
    layers, blows, mass, drop = (given or standard for given, standard in zip(typed, usual, strict=True))
    if any(density.disagree(given, standard) for given, standard in zip(typed, usual, strict=True)):
        facts = f"{layers} layers of {blows} blows of {plain(mass, 3)} kg falling {plain(drop)} mm"
        sheet.warn("departure", f"Compacted in {facts}, which departs from {effort.designation}.", "effort")
    volume = volume or nominal
    energy = compactive_energy_kj_m3(layers, blows, mass, drop, volume)
    formula = "{layers} × {blows} × {kg} × {g} × {mm} / {V}"
    numbers = {"layers": layers, "blows": blows, "kg": mass, "g": GRAVITY, "mm": drop, "V": volume}
    return sheet.step("energy_kj_m3", "Compactive energy", formula, energy, **numbers)


def _points(readings: ProctorReadings, results: ProctorResults, sheet: Sheet) -> tuple[list[Point], list[Point]]:
    """Work out each row, and return every finished point and those not left out. Results keep the rows' places."""
    every: list[Point] = []
    kept: dict[str, Point] = {}
    cells: dict[str, tuple[str, str]] = {}
    if any(row.mould_and_soil_g and not (row.bulk_density_mg_m3 or row.dry_density_mg_m3) for row in readings.points):
        density.needs(readings, sheet, "mould_g", "mould_volume_cm3")
    elif any(row.soil_g and not (row.bulk_density_mg_m3 or row.dry_density_mg_m3) for row in readings.points):
        density.needs(readings, sheet, "mould_volume_cm3")
    for path, row in sheet.rows("points", readings.points):
        index = int(path.removeprefix("points."))
        results.points += [SpecimenResults() for _ in range(index - len(results.points))]
        name, before = f"Point {index + 1}", len(sheet.findings)
        found = _specimen(row, readings, results.specific_gravity, sheet, path, name)
        results.points.append(found)
        if row.left_out_because:
            # A spoilt point need not be finished, and what is doubtful in it no longer touches the result.
            sheet.findings[before:] = [each for each in sheet.findings[before:] if each["level"] == "error"]
            message = f"{name} was left out by the engineer: {row.left_out_because}"
            sheet.warn("departure", message, f"{path}.left_out_because")
        if found.water_content_pct is not None and found.dry_density_mg_m3 is not None:
            every.append(Point(found.water_content_pct, found.dry_density_mg_m3))
            if not row.left_out_because:
                kept[path], cells[path] = every[-1], _cells_behind(row, path)
    tares = {f"{path}.tare_g": row.tare_g for path, row in sheet.rows("points", readings.points) if path in kept}
    check_tins({cell: tare for cell, tare in tares.items() if tare}, sheet)
    check_points(kept, cells, sheet)
    return every, list(kept.values())


def _cells_behind(row: Specimen, path: str) -> tuple[str, str]:
    """Return the paths of the readings that a point's water content and its density come from."""
    weighed = ("mould_and_soil_g", "soil_g", "bulk_density_mg_m3")
    name = next((each for each in weighed if getattr(row, each)), "dry_density_mg_m3")
    return f"{path}.water_content_pct", f"{path}.{name}"


def _specimen(
    row: Specimen, readings: ProctorReadings, gravity: float | None, sheet: Sheet, path: str, name: str
) -> SpecimenResults:
    at, of = f"{path}.", f"{name}: "
    water = water_content_of(row, sheet, path, name)
    found = SpecimenResults(water_content_pct=water, left_out=bool(row.left_out_because))
    bulk, dry = row.bulk_density_mg_m3, row.dry_density_mg_m3
    blame = at + ("bulk_density_mg_m3" if bulk else "dry_density_mg_m3")
    full, mould, volume = row.mould_and_soil_g, readings.mould_g, readings.mould_volume_cm3
    if full and mould is not None and volume:
        blame = at + "mould_and_soil_g"
        if (soil := difference(full, mould)) <= 0:
            sheet.refuse(
                blame, say(f"{of}Mould and soil, ", grams(full), ", is not above the mould's ", grams(mould), ".")
            )
            return found
        if (bulk := density.bulk_density(sheet, soil, volume, blame, at, of)) is None:
            return found
        if density.disagree(row.soil_g, soil):
            message = say(
                f"{of}Mould and soil give ", grams(soil), " of soil, which is used in place of what was typed."
            )
            sheet.warn("inconsistent", message, at + "soil_g")
    elif row.soil_g and volume:
        blame = at + "soil_g"
        if (bulk := density.bulk_density(sheet, row.soil_g, volume, blame, at, of)) is None:
            return found
    elif not (full or row.soil_g or bulk or dry):
        sheet.incomplete(f"{of}The mass of mould and soil is missing, or else a density.", at + "mould_and_soil_g")
    if water is not None and bulk:
        dry = density.dry_density(sheet, bulk, water, at, of)
    elif water is not None and dry:
        bulk = dry * (1 + water / 100)
    if dry and not density.leaves_voids(sheet, dry, gravity, blame, of):
        return found
    for key, word, value in (("bulk_density_mg_m3", "bulk", bulk), ("dry_density_mg_m3", "dry", dry)):
        if value:
            setattr(found, key, sheet.cell(at + key, value))
            if density.disagree(typed := getattr(row, key), value):
                facts = say(
                    f"{of}The other readings give a {word} density of ",
                    mg_m3(value, places=3),
                    ", not ",
                    mg_m3(typed, 4),
                )
                sheet.warn("inconsistent", say(facts, ". Theirs is used."), at + key)
    if dry and water is not None:
        density.check_air_voids(sheet, dry, water, gravity, blame, name)
        if gravity:
            state = density.voids(Sheet(sheet.standard), dry, water, gravity)  # kept out of the working, for brevity
            found.saturation_pct, found.air_voids_pct = state.saturation_pct, state.air_voids_pct
    return found


def _one_point(kept: list[Point], readings: ProctorReadings, results: ProctorResults, sheet: Sheet) -> Point | None:
    if len(kept) == 1:
        return one_point_peak(kept[0], readings, results, sheet)
    sheet.incomplete(f"A one-point test needs exactly one finished point; there are {len(kept)}.", "points")
    return None


def _fitted_peak(curve: Curve | None, readings: ProctorReadings, results: ProctorResults, sheet: Sheet) -> Point | None:
    if not (curve and (peak := curve.peak())):
        return None
    results.peak_from = fit = FITS[readings.fit]
    facts = joined("; ", (say(f"{water:.2f} %, ", mg_m3(dry, places=4)) for water, dry in curve.points))
    rule = f"Highest point of the fit, within the tested range. {fit}"
    sheet.reason("max_dry_density_mg_m3", "Maximum dry density", rule, facts, mg_m3(peak.dry, places=4))
    rule = "Water content at the highest point of the fit"
    sheet.reason("optimum_water_content_pct", "Optimum water content", rule, facts, f"{peak.water:.2f} %")
    densest = max(point.dry for point in curve.points)
    if abs(peak.dry - densest) > _FIT_STRAYS_MG_M3:
        facts = say(
            "The fit peaks at ", mg_m3(peak.dry, places=3), ", but the densest point is ", mg_m3(densest, places=3)
        )
        sheet.warn("fit_strays", say(facts, ". Add a point near the optimum, or choose another fit."), "fit")
    return peak


def _no_peak(curve: Curve | None, kept: list[Point], sheet: Sheet) -> None:
    if curve is None:
        count = len(merge_repeats(kept))
        sheet.incomplete(f"A curve needs {LEAST_POINTS} points at different water contents; it has {count}.", "points")
        if count < 2:
            return
    sheet.warn("no_peak", "The curve has no peak within the water contents tested, so no optimum is given.", "points")


def _set_peak(kept: list[Point], readings: ProctorReadings, sheet: Sheet) -> Point | None:
    water, dry = readings.set_optimum_water_content_pct, readings.set_max_dry_density_mg_m3
    if water is None and dry is None:
        return None
    given = density.needs(
        readings, sheet, "set_max_dry_density_mg_m3", "set_optimum_water_content_pct", "set_peak_because"
    )
    if not given or water is None or dry is None:
        return None
    if len(kept) > 1 and not exact(min(kept).water) <= exact(water) <= exact(max(kept).water):
        tested = f"{min(kept).water:.1f} to {max(kept).water:.1f} %"
        sheet.refuse("set_optimum_water_content_pct", f"{plain(water)} % is outside the range tested, {tested}.")
        return None
    if kept and abs(dry - (densest := max(point.dry for point in kept))) > _FIT_STRAYS_MG_M3:
        message = say(
            "The peak was set at ",
            mg_m3(dry, places=3),
            ", far from the densest point, ",
            mg_m3(densest, places=3),
            ".",
        )
        sheet.warn("unusual", message, "set_max_dry_density_mg_m3")
    because = readings.set_peak_because or ""
    sheet.warn("departure", f"The peak was set by the engineer: {because}", "set_peak_because")
    sheet.working[:] = [step for step in sheet.working if step["key"] not in _PEAK_KEYS]
    for key, text in zip(_PEAK_KEYS, (f"{plain(water)} %", mg_m3(dry)), strict=True):
        sheet.reason(key, _PEAK_KEYS[key], "Set by the engineer", because, text)
    return Point(water, dry)


def _at_optimum(peak: Point, results: ProctorResults, sheet: Sheet) -> None:
    gravity = results.specific_gravity
    if not any(each["code"] == "above_zero_air_voids" for each in sheet.findings):
        density.check_air_voids(sheet, peak.dry, peak.water, gravity, "points", "The peak")
    if not any(each["code"] == "unusual" for each in sheet.findings):
        check_peak(peak, gravity, sheet)
    if gravity and density.leaves_voids(sheet, peak.dry, gravity, "specific_gravity", "At the peak: "):
        state = density.voids(sheet, peak.dry, peak.water, gravity, "{}_at_optimum", "At the optimum: ")
        results.void_ratio_at_optimum, results.saturation_at_optimum_pct = state.void_ratio, state.saturation_pct
        results.air_voids_at_optimum_pct = state.air_voids_pct


def _window(curve: Curve | None, peak: Point, readings: ProctorReadings, results: ProctorResults, sheet: Sheet) -> None:
    if not (curve and (target := readings.target_compaction_pct)):
        return
    level = peak.dry * target / 100
    results.window_dry_pct, results.window_wet_pct = ends = curve.window(peak.water, level)
    for side, water in zip(("dry", "wet"), ends, strict=True):
        facts = say(f"{plain(target)} % of ", mg_m3(peak.dry, places=4), " is ", mg_m3(level, places=4))
        if water is None:
            message = say(facts, f", which the curve does not cross on the {side} side within the range tested.")
            sheet.inform("open_window", message, "target_compaction_pct")
        else:
            rule = f"Where the curve crosses the target on the {side} side"
            sheet.reason(f"window_{side}_pct", f"Window, {side} side", rule, facts, f"{water:.2f} %")


def _correct_for_oversize(
    peak: Point | None, oversize: Oversize, scalpings: list[Scalping], results: ProctorResults, sheet: Sheet
) -> None:
    share = results.oversize_pct = oversize.retained_pct
    widest = max(scalpings, key=lambda each: each.most_retained_pct)
    if sheet.standard in LETTERS and share and exact(share) > exact(widest.most_retained_pct):
        allowed = f"{widest.name} allows {widest.most_retained_pct} % on the {widest.sieve_mm} mm sieve"
        sheet.warn("wrong_method", f"{allowed}, but {plain(share, 3)} % was retained.", "method")
    stones = stones_of(oversize, sheet, scalpings[0].sieve_mm)
    check_against_grading(sheet, scalpings, share)
    if not stones:
        return
    stones.record(results)
    if peak:
        key, label = "corrected_max_dry_density_mg_m3", "Maximum dry density, corrected"
        results.corrected_max_dry_density_mg_m3 = stones.whole_density(sheet, key, label, peak.dry)
        key, label = "corrected_optimum_water_content_pct", "Optimum water content, corrected"
        results.corrected_optimum_water_content_pct = stones.whole_water(sheet, key, label, peak.water)


def _check_lines(readings: ProctorReadings, sheet: Sheet) -> None:
    for name in ("air_voids_lines_pct", "saturation_lines_pct"):
        lines = getattr(readings, name)
        if len(lines) > MOST_LINES or not all(0 <= percent <= 100 for percent in lines):
            sheet.refuse(name, f"Give up to {MOST_LINES} lines, each between 0 and 100 %.", "invalid")


def _method(readings: ProctorReadings, standard: Standard) -> str:
    named = EFFORTS[standard][readings.effort].designation
    letters = letters_of(standard, _set_up(readings))
    if 0 < len(letters) < len(LETTERS[standard]):
        named += f" Method {listed(letters, 'or')}"
    return f"{named}; one point by AASHTO T 272" if readings.one_point else named


def _effort(test: Source) -> str:
    effort = effort_of(test)
    return f"{effort} effort" if effort else ""


KIND = Kind(
    name="proctor",
    label="Proctor compaction",
    family="compaction",
    is_main=True,
    help="Compact the soil at several water contents to find its maximum dry density and optimum water content.",
    readings=ProctorReadings,
    results=ProctorResults,
    calculate=calculate,
    charts=proctor_charts,
    method=_method,
    uses=("specific_gravity", *SIEVED),
    variant=_effort,
    calculation_version=2,
    wants_family=lambda readings: bool(readings.one_point),
    published=(
        Method("ASTM D698", "12"),
        Method("ASTM D1557", "12"),
        OVERSIZE_METHOD,
        Method("AASHTO T 99", "22"),
        Method("AASHTO T 180", "22"),
        Method("AASHTO T 272", "18"),
        Method("IS 2720-7", "1980"),
        Method("IS 2720-8", "1983"),
        Method("BS 1377-4", "1990"),
    ),
    equipment={"mould": EquipmentType("Mould", {"mass_g": "Mass", "volume_cm3": "Volume"})},
    next_tool=NextTool("water_to_add", "Work out the water to add", water_tool_givens),
    has_family=True,
    is_reference=True,
    properties=("max_dry_density_mg_m3", "optimum_water_content_pct"),
    tolerances={
        "max_dry_density_mg_m3": Tolerance(0.02),
        "optimum_water_content_pct": Tolerance(1.5, 0.08),
        "corrected_max_dry_density_mg_m3": Tolerance(0.02),
    },
    ags=CURVE_AGS,
    diggs=CURVE_DIGGS,
    asked_as=Words(r"compaction|proctor|\bCMPG\b|\bOMC\b|\bMDD\b|dry density ?/ ?(moisture|water)", rank=2),
    from_reported=read_reported_curve,
    reported_with=(*SIEVED, *SETTLED, "atterberg"),
    certificate=PROCTOR_CERTIFICATE,
)
