"""Another laboratory's figures as a calculation. They stay as reported; ours only fill gaps and raise findings."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from ..calculation.engine import report
from ..calculation.fields import MOST_ROWS, result_specs
from ..calculation.outcome import Calculation
from ..calculation.sheet import Sheet
from ..calculation.tin import MOST_WATER_PCT
from ..compaction import density
from ..compaction.curve import Point, fit_curve
from ..index.gradation import check_falls, describe
from ..measures.rounding import figures, plain
from ..measures.standards import Standard
from ..mechanics.plasticity import u_line
from ..presentation.display import ASSUMED
from ..registry import KINDS

# How far rounding, and a curve drawn by eye, can part two honest answers.
_FRACTION_PCT, _INDEX, _PEAK_MG_M3, _OPTIMUM_PCT, _DRY_MG_M3, _COEFFICIENT_RATIO = 2, 1, 0.025, 1.5, 0.03, 2
_FRACTIONS = ("cobbles_pct", "gravel_pct", "sand_pct", "fines_pct", "silt_pct", "clay_pct")
# A sheet takes these in place of other readings. Here they are results, beside those readings.
_FOLLOW_FROM_OTHERS = {"plasticity_index", "particle_density_mg_m3"}
# What is physically possible, by the ending of a result's name.
_POSSIBLE: dict[str | tuple[str, ...], tuple[float, float]] = {
    ("specific_gravity", "particle_density_mg_m3"): (1, 10),
    "_mg_m3": (0.01, 10),
    ("water_content_pct", "plasticity_index", "shrinkage_limit"): (0, MOST_WATER_PCT),
    "_limit": (1, MOST_WATER_PCT),
    ("relative_density_pct", "relative_compaction_pct"): (-1000, 1000),
    "_pct": (0, 100),
    "_mm": (1e-6, 2000),
    "cu": (1, 1e9),
    "": (1e-6, 1e9),
}


def is_possible(name: str, value: float) -> bool:
    low, high = next(bounds for ending, bounds in _POSSIBLE.items() if name.endswith(ending))
    return low <= value <= high


@dataclass
class Supplied:
    """Numbers are text, with the digits reported, and each has passed `is_possible`."""

    kind: str
    standard: Standard
    method: str
    figures: Mapping[str, str]  # by the name of the result
    points: Sequence[tuple[str, str]] = ()  # size and passing, or water content and dry density
    assumed: frozenset[str] = frozenset()
    non_plastic: bool = False
    effort: str | None = None
    faults: Sequence[tuple[str, str]] = ()  # the code and message of what was wrong in the report itself


@dataclass
class _Reading:
    """One report as it is being read."""

    supplied: Supplied
    sheet: Sheet
    given: dict[str, float]
    results: dict[str, Any] = field(default_factory=dict)  # ours
    readings: dict[str, Any] = field(default_factory=dict)
    texts: dict[str, Any] = field(default_factory=dict)  # reported otherwise than by our rounding

    def label(self, name: str) -> str:
        return result_specs(KINDS[self.supplied.kind].results)[name].label

    def compare(self, name: str, ours: float | None, allowed: float, basis: str) -> None:
        if name in self.given and ours is not None and abs(self.given[name] - ours) > allowed + 1e-9:
            facts = f"{self.label(name)} is reported as {self.supplied.figures[name]}, but {basis} {figures(3)(ours)}"
            self.sheet.warn("inconsistent", f"{facts}. The reported figure stands.")


def as_supplied(supplied: Supplied) -> Calculation:
    kind, sheet = KINDS[supplied.kind], Sheet(supplied.standard)
    given = {name: float(text) for name, text in supplied.figures.items()}
    reading = _Reading(supplied, sheet, given)
    for code, message in supplied.faults:
        sheet.warn(code, message)
    typed = kind.readings.model_fields.keys() - _FOLLOW_FROM_OTHERS
    reading.readings = {name: value for name, value in given.items() if name in typed}
    _READERS.get(supplied.kind, _density)(reading)
    if not (given or supplied.points or supplied.non_plastic):
        sheet.incomplete("No figure was reported for this test.")
    results = kind.results(**reading.results | given).model_dump()
    texts = reading.texts | dict(supplied.figures)
    for name in sorted(supplied.assumed):
        texts[name] += ASSUMED
        sheet.inputs[name] = {"value": given[name], "origin": "assumed", "label": "assumed", "source": None}
        sheet.inform("assumed", f"{reading.label(name)} was assumed, not measured.")
    working = [step for step in sheet.working if step["key"] in results and step["key"] not in given]
    if working:
        ours = ", ".join(step["label"] for step in working)
        sheet.inform("worked_out", f"Not reported, so worked out here from what was: {ours}.")
    reported = report(kind.results, results, supplied.standard) | texts
    return Calculation(
        supplied.standard,
        reading.readings,
        results,
        reported,
        supplied.method,
        sheet.findings,
        working,
        {},
        sheet.inputs,
    )


def _with_points(reading: _Reading, table: str, x: str, y: str) -> list[tuple[float, float]]:
    points = [(float(first), float(second)) for first, second in reading.supplied.points]
    reading.results[table] = [{x: first, y: second} for first, second in points]
    if points:
        reading.readings[table] = reading.results[table][:MOST_ROWS]
    return points


def _grading(reading: _Reading) -> None:
    points, given = _with_points(reading, "passing", "size_mm", "passing_pct"), reading.given
    reading.texts["passing"] = [{"size_mm": size, "passing_pct": pct} for size, pct in reading.supplied.points]
    check_falls(points, reading.sheet, "passing")
    ours = describe(points, reading.sheet)
    reading.results |= ours
    for name in _FRACTIONS:
        reading.compare(name, ours[name], _FRACTION_PCT, "its points give")
    for name in ("cu", "cc"):  # AGS gives them to one figure
        if name in given and ours.get(name):
            allowed = min(given[name], ours[name]) * (_COEFFICIENT_RATIO - 1)
            reading.compare(name, ours[name], allowed, "its points give")
    if "silt_pct" in given and "clay_pct" in given:
        silt, clay = given["silt_pct"], given["clay_pct"]
        reading.compare("fines_pct", silt + clay, _FRACTION_PCT, "silt and clay add up to")
        if "fines_pct" not in given:
            fines = reading.sheet.step("fines_pct", "Fines", "{silt} + {clay}", silt + clay, silt=silt, clay=clay)
            reading.sheet.working[:-1] = [step for step in reading.sheet.working[:-1] if step["key"] != "fines_pct"]
            reading.results["fines_pct"] = min(fines, 100)
    parts = [given.get(name) for name in ("gravel_pct", "sand_pct", "fines_pct")]
    total = sum(filter(None, [*parts, given.get("cobbles_pct")]))
    if None not in parts and abs(total - 100) > _FRACTION_PCT:
        reading.sheet.warn("inconsistent", f"The reported fractions add up to {plain(total)} %.")
    if given and not points:
        reading.sheet.inform("no_points", "The fractions were reported without their curve.")


def _atterberg(reading: _Reading) -> None:
    given, sheet = reading.given, reading.sheet
    ll, pl, pi = (given.get(name) for name in ("liquid_limit", "plastic_limit", "plasticity_index"))
    reading.readings["method"] = reading.results["apparatus"] = "direct"
    if ll and pl:
        reading.compare("plasticity_index", max(ll - pl, 0), _INDEX, "the limits give")
        if pl > ll + 5:
            sheet.warn("inconsistent", "The plastic limit is well above the liquid limit. Are they swapped?")
    if reading.supplied.non_plastic or (ll and pl and pl >= ll and not pi):
        reading.readings["non_plastic"] = reading.results["non_plastic"] = True
        reading.texts |= dict.fromkeys(("liquid_limit", "plastic_limit", "plasticity_index"), "NP")
        return
    if ll and pl and pi is None:
        pi = sheet.step("plasticity_index", "Plasticity index", "{LL} − {PL}", round(ll - pl, 9), LL=ll, PL=pl)
        reading.results["plasticity_index"] = pi
    elif bool(ll) != bool(pl):
        reading.readings["only"] = "liquid_limit" if ll else "plastic_limit"
    if ll and pi and pi > u_line(ll):
        sheet.warn("above_u_line", f"LL {plain(ll)} with PI {plain(pi)} lies beyond the U-line. Check both.")


def _proctor(reading: _Reading) -> None:
    points = [Point(*pair) for pair in _with_points(reading, "points", "water_content_pct", "dry_density_mg_m3")]
    gravity, sheet = reading.given.get("specific_gravity"), reading.sheet
    if reading.supplied.effort:
        reading.readings["effort"] = reading.supplied.effort
    for number, point in enumerate(points, 1):
        density.check_air_voids(sheet, point.dry, point.water, gravity, f"points.{number - 1}", f"Point {number}")
    if "max_dry_density_mg_m3" in reading.given:
        reading.results["peak_from"] = "As reported"
    if not points:
        sheet.inform("no_points", "No points were reported, so the peak cannot be checked.")
    elif (curve := fit_curve(points)) and (peak := curve.peak()):
        reading.results["computed_optimum_water_content_pct"] = peak.water
        reading.results["computed_max_dry_density_mg_m3"] = peak.dry
        reading.compare("max_dry_density_mg_m3", peak.dry, _PEAK_MG_M3, "its points give")
        reading.compare("optimum_water_content_pct", peak.water, _OPTIMUM_PCT, "its points give")
    else:
        sheet.warn("no_peak", "The reported points show no peak, so they do not bear out an optimum.", "points")


def _water_content(reading: _Reading) -> None:
    if reading.given:
        reading.readings["trials"] = [dict(reading.given)]
    if reading.given.get("water_content_pct") == 0:
        reading.sheet.warn("unusual", "The water content is reported as 0, which may stand for not tested.")


def _specific_gravity(reading: _Reading) -> None:
    if "specific_gravity" not in reading.given and (particles := reading.given.get("particle_density_mg_m3")):
        reading.readings["specific_gravity"] = reading.results["specific_gravity"] = particles
        assumed = " (assumed)" if reading.supplied.assumed else ""
        reading.texts["specific_gravity"] = reading.supplied.figures["particle_density_mg_m3"] + assumed


def _relative_density(reading: _Reading) -> None:
    low, high = reading.given.get("min_dry_density_mg_m3"), reading.given.get("max_dry_density_mg_m3")
    if low and high and low >= high:
        reading.sheet.warn("inconsistent", "The minimum dry density is not below the maximum. Are they swapped?")


def _density(reading: _Reading) -> None:
    given = reading.given
    bulk, water = given.get("bulk_density_mg_m3"), given.get("water_content_pct")
    if bulk and water is not None:
        dry = reading.results["dry_density_mg_m3"] = density.dry_density(reading.sheet, bulk, water)
        reading.compare("dry_density_mg_m3", dry, _DRY_MG_M3, "bulk density and water content give")
    elif bulk and given.get("dry_density_mg_m3", 0) > bulk:
        reading.sheet.warn("inconsistent", "The dry density is above the bulk density. Are they swapped?")
    if water is not None and (stands := (reading.results | given).get("dry_density_mg_m3")):
        density.check_air_voids(reading.sheet, stands, water, given.get("specific_gravity"), "", "The point")


_READERS: dict[str, Callable[[_Reading], None]] = {
    "grading": _grading,
    "atterberg": _atterberg,
    "proctor": _proctor,
    "water_content": _water_content,
    "specific_gravity": _specific_gravity,
    "relative_density": _relative_density,
}
