"""The California bearing ratio: the load on a plunger, as a share of that which a standard crushed rock takes."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from itertools import pairwise
from statistics import fmean

from ..calculation.certificate import Certificate, Curves, Figures, OtherResults, Points, PointsAbreast, Reading, Result
from ..calculation.declaration import Kind, Tolerance
from ..calculation.formats import Words
from ..calculation.outcome import Calculation
from ..calculation.sheet import Numbers, Sheet, Source
from ..compaction.density import gravity_of
from ..measures.messages import mg_m3, say
from ..measures.rounding import plain
from ..mechanics.bearing import neighbours_of
from ..strength.cbr_exchange import CBR_AGS, CBR_DIGGS, read_reported_cbr
from ..strength.cbr_penetration import has_set_toe, record_cbr
from ..strength.cbr_plots import cbr_charts
from ..strength.cbr_sheet import PROCEDURES, CbrReadings, CbrResults, CbrSpecimen, CbrSpecimenResults
from ..strength.cbr_specimen import record_moulded
from ..strength.certificate import MODE
from ..strength.in_project import BEARING
from ..strength.readings import LOAD_GAUGES
from ..strength.specimen import Which, preparation_of, record_mean, work_out_each

_REPEATS = Tolerance(2, 0.3)
_USUAL_SPECIMENS = 3
_MAXIMUM = "max_dry_density_mg_m3"

Specimens = Sequence[CbrSpecimenResults]
Figure = Callable[[CbrSpecimenResults], float | None]


def calculate(readings: CbrReadings, sheet: Sheet) -> CbrResults:
    gravity = gravity_of(sheet, readings.specific_gravity)
    results = CbrResults(condition=_condition(readings, sheet), target_compaction_pct=readings.target_compaction_pct)
    _record_target(readings, results, sheet)

    def work_out(specimen: CbrSpecimen, found: CbrSpecimenResults, which: Which) -> None:
        record_moulded(specimen, gravity, found, sheet, which)
        _record_compaction(found, results, sheet, which)
        record_cbr(specimen, readings, found, sheet, which)

    results.specimens = work_out_each(readings.specimens, CbrSpecimenResults, sheet, work_out)
    tested = [found for each, found in zip(readings.specimens, results.specimens, strict=True) if not each.is_untested]
    kept = [each for each in tested if not each.left_out]
    _record_test(kept, results, sheet)
    if len(kept) < len(tested) or any(map(has_set_toe, tested)):
        as_computed = [_as_computed(each) for each in tested]
        unjudged = results.model_copy(update={"cbr_pct": None})
        _record_test(as_computed, unjudged, Sheet(sheet.standard))
        results.computed_cbr_pct = unjudged.cbr_pct
    if results.condition == "Soaked":
        results.soaked_cbr_pct = results.cbr_pct
    return results


def _as_computed(found: CbrSpecimenResults) -> CbrSpecimenResults:
    return found.model_copy(update={"cbr_pct": found.computed_cbr_pct}) if has_set_toe(found) else found


def _condition(readings: CbrReadings, sheet: Sheet) -> str | None:
    swelled = any(each.swell_start_mm is not None or each.swell_end_mm is not None for each in readings.specimens)
    was_soaked = swelled or readings.soaked_days is not None
    if readings.condition == "unsoaked" and was_soaked:
        sheet.warn("inconsistent", "The test is marked as unsoaked, but has readings of soaking.", "condition")
    if readings.condition:
        return readings.condition.capitalize()
    if not was_soaked and any(each.rows or each.recording for each in readings.specimens):
        sheet.warn("not_stated", "The sheet does not say whether the soil was soaked.", "condition")
    return "Soaked" if was_soaked else None


def _record_target(readings: CbrReadings, results: CbrResults, sheet: Sheet) -> None:
    """Without a target the test does not rest on a Proctor, and need not wait for one."""
    if (share := readings.target_compaction_pct) is None:
        results.max_dry_density_mg_m3 = readings.max_dry_density_mg_m3
        return
    most = results.max_dry_density_mg_m3 = sheet.draw(_MAXIMUM, readings.max_dry_density_mg_m3, "proctor", _MAXIMUM)
    if most is None:
        sheet.source("proctor")  # one that has no peak yet brings this test up to date when it gets one
        sheet.incomplete("Link a Proctor test that has a peak, or type its maximum dry density.", _MAXIMUM)
        return
    key, formula = "target_dry_density_mg_m3", "{target} / 100 × {ρmax}"
    target = sheet.step(key, "Target dry density", formula, share / 100 * most, target=share, ρmax=mg_m3(most))
    results.target_dry_density_mg_m3 = target


def _record_compaction(found: CbrSpecimenResults, results: CbrResults, sheet: Sheet, which: Which) -> None:
    dry, most = found.dry_density_mg_m3, results.max_dry_density_mg_m3
    if dry is None and results.target_compaction_pct:
        sheet.incomplete("The CBR at a target needs this specimen's dry density.", which.at("dry_density_mg_m3"))
    if dry and most:
        key, label = which.at("relative_compaction_pct"), which.label("Compaction")
        numbers = {"ρd": mg_m3(dry), "ρmax": mg_m3(most)}
        found.relative_compaction_pct = sheet.step(key, label, "100 × {ρd} / {ρmax}", 100 * dry / most, **numbers)


def _record_test(specimens: Specimens, results: CbrResults, sheet: Sheet) -> None:
    """A specimen without a CBR leaves the test without one: the others must not quietly stand for it."""
    if results.target_compaction_pct:
        if target := results.target_dry_density_mg_m3:
            results.cbr_pct = _at_target(specimens, lambda each: each.cbr_pct, target, "cbr_pct", "CBR", sheet)
            results.swell_pct = _at_target(specimens, lambda each: each.swell_pct, target, "swell_pct", "Swell", sheet)
            _check_points(specimens, target, sheet)
        return
    if swells := [each.swell_pct for each in specimens if each.swell_pct is not None]:
        results.swell_pct = record_mean(swells, "swell_pct", "Swell", sheet)
    if len(specimens) == 1:
        results.top_cbr_pct, results.base_cbr_pct = specimens[0].top_cbr_pct, specimens[0].base_cbr_pct
    ratios = [each.cbr_pct for each in specimens if each.cbr_pct is not None]
    if not ratios or len(ratios) < len(specimens):
        return
    results.cbr_pct = record_mean(ratios, "cbr_pct", "CBR", sheet)
    if len({each.blows for each in specimens if each.blows}) > 1:
        message = "The specimens had different blows, and their CBRs are only averaged. Is a target compaction missing?"
        sheet.warn("inconsistent", message, "target_compaction_pct")
    elif not _REPEATS.allows(min(ratios), max(ratios)):
        facts = f"The specimens' CBRs run from {min(ratios):.1f} to {max(ratios):.1f} %, and are averaged."
        sheet.warn("repeatability", f"{facts} Check them, or give a target if their densities differ.", "specimens")


def _by_density(specimens: Specimens, figure: Figure) -> list[tuple[float, float]]:
    """Return the points from loose to dense, or none until each specimen has one. Those of one density are averaged."""
    values = defaultdict(list)
    for each in specimens:
        if each.dry_density_mg_m3 is None or (value := figure(each)) is None:
            return []
        values[each.dry_density_mg_m3].append(value)
    return sorted((dry, fmean(found)) for dry, found in values.items())


def _at_target(specimens: Specimens, figure: Figure, target: float, key: str, name: str, sheet: Sheet) -> float | None:
    points = _by_density(specimens, figure)
    if (at := neighbours_of(target, [dry for dry, _ in points])) is None:
        return None
    (loose, low), (dense, high) = points[at : at + 2]
    value = low + (high - low) * (target - loose) / (dense - loose)
    numbers: Numbers = {"y1": low, "y2": high, "ρ": mg_m3(target), "ρ1": mg_m3(loose), "ρ2": mg_m3(dense)}
    return sheet.step(
        key, f"{name} at the target", "{y1} + ({y2} − {y1}) × ({ρ} − {ρ1}) / ({ρ2} − {ρ1})", value, **numbers
    )


def _check_points(specimens: Specimens, target: float, sheet: Sheet) -> None:
    if not (points := _by_density(specimens, lambda each: each.cbr_pct)):
        return
    if len(points) < _USUAL_SPECIMENS:
        message = f"A CBR at a target is usually read from {_USUAL_SPECIMENS} densities, and this has {len(points)}."
        sheet.warn("few_points", message, "specimens")
    if neighbours_of(target, [dry for dry, _ in points]) is None:
        loosest, densest = (mg_m3(points[end][0], places=3) for end in (0, -1))
        facts = say("The target, ", mg_m3(target, places=3), ", is not between the specimens' ", loosest, " and ")
        sheet.warn("out_of_range", say(facts, densest, ". A CBR is not extrapolated."), "target_compaction_pct")
    if any(denser < looser for (_, looser), (_, denser) in pairwise(points)):
        message = "A denser specimen has a lower CBR. Check the readings, unless the soil was compacted too wet."
        sheet.warn("inconsistent", message, "specimens")


def _variant(test: Source) -> str:
    target = test.results.get("target_compaction_pct")
    words = ((test.results.get("condition") or "").lower(), preparation_of(test), target and f"at {plain(target)} %")
    return ", ".join(filter(None, words))


def _labels(calculation: Calculation) -> dict[str, str]:
    first, second = PROCEDURES[calculation.standard].names
    has_base = any(row.get("base_curve") for row in calculation.results.get("specimens") or ())
    top = "Top" if has_base else "CBR"
    labels = {"cbr_2_5_pct": f"{top} at {first}", "cbr_5_pct": f"{top} at {second}"}
    return labels | {"base_cbr_2_5_pct": f"Base at {first}", "base_cbr_5_pct": f"Base at {second}"}


_STATE = (
    *("blows", "water_content_pct", "bulk_density_mg_m3", "dry_density_mg_m3", "relative_compaction_pct"),
    *("swell_pct", "top_water_content_pct", "base_water_content_pct"),
)
_BEARING = (
    *("toe_mm", "cbr_2_5_pct", "cbr_5_pct"),
    *("base_toe_mm", "base_cbr_2_5_pct", "base_cbr_5_pct", "top_cbr_pct", "base_cbr_pct", "cbr_pct"),
)
_CONDITIONS = ("preparation", "compacted_by", "soaked_days", "surcharge_kg", "oversize_pct", "rate_mm_min")

KIND = Kind(
    name="cbr",
    label="California bearing ratio",
    family="strength",
    in_project=BEARING,
    help="Push a plunger into a specimen, soaked or not, to find its CBR, or that at a share of the maximum density.",
    readings=CbrReadings,
    results=CbrResults,
    calculate=calculate,
    charts=cbr_charts,
    method=lambda readings, standard: PROCEDURES[standard].method.designation,
    published=tuple(dict.fromkeys(each.method for each in PROCEDURES.values())),
    equipment=LOAD_GAUGES,
    uses=("proctor", "specific_gravity"),
    properties=("cbr_pct", "swell_pct"),
    variant=_variant,
    tolerances={"cbr_pct": _REPEATS},
    asked_as=Words(r"^(?!.*(in.?situ|\bDCP\b|plate)).*(\bCBR[GT]?\b|bearing ratio)", rank=1),
    ags=CBR_AGS,
    diggs=CBR_DIGGS,
    from_reported=read_reported_cbr,
    certificate=Certificate(
        parts=(
            Curves(),
            PointsAbreast(
                (
                    Points("specimens", "Specimen", tuple(map(Result, _STATE)), _labels),
                    Points("specimens", "Specimen", (*map(Result, _BEARING), MODE), _labels),
                )
            ),
            Figures("Test", (*map(Reading, _CONDITIONS), Reading("confirmed_by_repeat"), OtherResults())),
        )
    ),
)
