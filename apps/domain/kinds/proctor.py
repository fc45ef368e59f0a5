"""Laboratory compaction: the dry density that a fixed effort reaches at each water content."""

from ..calculation.declaration import Kind, NextTool, Tolerance
from ..calculation.designations import Method
from ..calculation.equipment import EquipmentType
from ..calculation.formats import Words, first_match
from ..calculation.sheet import Sheet, Source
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
from ..compaction.curve import Point, fit_curve, merge_repeats
from ..compaction.curve_choice import choice_of_curve
from ..compaction.exchange import CURVE_AGS, CURVE_DIGGS, read_reported_curve
from ..compaction.oversize import OVERSIZE_METHOD, Oversize, leaves_no_gravel, stones_of, with_weighed_share
from ..compaction.peaks import effort_of
from ..compaction.plots import MOST_LINES, proctor_charts
from ..compaction.proctor_peak import (
    describe_optimum,
    engineers_peak,
    explain_no_peak,
    find_window,
    fitted_peak,
    peak_of_one_point,
)
from ..compaction.proctor_points import work_out_points
from ..compaction.proctor_sheet import ProctorReadings, ProctorResults
from ..compaction.scalping import check_against_grading
from ..measures.messages import cm3, say
from ..measures.rounding import exact, plain
from ..measures.standards import Standard
from ..measures.units import GRAVITY
from ..measures.words import listed
from ..mechanics.compaction import compactive_energy_kj_m3
from ..mechanics.grading import SETTLED, SIEVED


def calculate(readings: ProctorReadings, sheet: Sheet) -> ProctorResults:
    oversize = with_weighed_share(readings.oversize or Oversize(), sheet)
    scalpings = scalpings_of(sheet.standard, _set_up(readings))
    gravity = density.gravity_of(sheet, readings.specific_gravity, finer_part=leaves_no_gravel(oversize, scalpings))
    results = ProctorResults(specific_gravity=gravity, energy_kj_m3=_energy(readings, sheet), fit=readings.fit)
    every, kept = work_out_points(readings, results, sheet)
    curve = None if readings.one_point else fit_curve(kept, readings.fit)
    if readings.one_point:
        peak = peak_of_one_point(kept, readings, results, sheet)
    else:
        peak = fitted_peak(curve, readings, results, sheet)
    chosen = engineers_peak(kept, readings, sheet)
    if chosen or len(kept) < len(every):
        whole_curve = fit_curve(every, readings.fit)
        if computed := peak if readings.one_point else whole_curve and whole_curve.peak():
            results.computed_optimum_water_content_pct, results.computed_max_dry_density_mg_m3 = computed
    if chosen:
        peak, results.peak_from = chosen, "Set by the engineer"
    if not readings.one_point:
        if peak is None:
            explain_no_peak(curve, kept, sheet)
        advise_next_point(merge_repeats(kept), peak, results, sheet)
    if peak:
        water = sheet.estimate("optimum_water_content_pct", peak.water)
        peak = Point(water, sheet.estimate("max_dry_density_mg_m3", peak.dry))
        results.optimum_water_content_pct, results.max_dry_density_mg_m3 = peak
        describe_optimum(peak, results, sheet)
        find_window(curve, peak, readings, results, sheet)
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


def _procedure(test: Source, result: str) -> str:
    return ", ".join(filter(None, (_effort(test), "one point" if test.readings.get("one_point") else "")))


def _effort_asked_for(words: str, standard: str) -> dict[str, str | bool]:
    effort = first_match({"modified": r"\b4[.,][59]\d? ?kg|heavy|modified|D ?1557|\bT ?180"}, words)
    return {"effort": effort} if effort else {}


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
    precision_from={
        "corrected_max_dry_density_mg_m3": ("max_dry_density_mg_m3",),
        "corrected_optimum_water_content_pct": ("optimum_water_content_pct",),
    },
    procedure=_procedure,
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
    open_choices=choice_of_curve,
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
    asked_as=Words(
        r"compaction|proctor|\bCMPG\b|\bOMC\b|\bMDD\b|dry density ?/ ?(moisture|water)",
        rank=2,
        set_up=_effort_asked_for,
    ),
    from_reported=read_reported_curve,
    reported_with=(*SIEVED, *SETTLED, "atterberg"),
    certificate=PROCTOR_CERTIFICATE,
)
