"""Where a granular soil lies between its loosest and its densest packing."""

from collections.abc import Mapping
from typing import Any

from ..calculation.declaration import Kind, Tolerance
from ..calculation.designations import Method
from ..calculation.dimensions import Density, Percent
from ..calculation.fields import Results, reading, result
from ..calculation.formats import Added, Ags, Diggs, Words
from ..calculation.reported import OutsideReport
from ..calculation.sheet import Numbers, Sheet
from ..calculation.tin import Tin, water_content_of
from ..compaction import density, ranges
from ..compaction.density import DENSITY_ROUNDING, TENTH, THOUSANDTH, density_reading
from ..compaction.in_place import designations
from ..measures.messages import mg_m3, say
from ..measures.rounding import difference, exact, plain, round_to
from ..mechanics.phases import void_ratio

_LIMITS, _STATE = "Loosest and densest: void ratios or densities", "In place: a void ratio or a density"
_AMERICAN = ("astm", "aashto")
_MOST_FINES_PCT = 15
_USUAL_RATIO = (0.1, 3)
_CLASSES = ((35, "loose"), (65, "medium dense"), (85, "dense"))
# For the loosest, the densest and the present state: the names of its void ratio and of its dry density.
_STATES = (
    ("max_void_ratio", "min_dry_density_mg_m3"),
    ("min_void_ratio", "max_dry_density_mg_m3"),
    ("void_ratio", "dry_density_mg_m3"),
)
_WORDS = ("loosest state", "densest state", "state in place")


def _ratio(label: str, section: str, *aliases: str) -> Any:
    return reading(label, ge=0.01, le=20, usual=_USUAL_RATIO, section=section, aliases=aliases)


class RelativeDensityReadings(Tin):
    max_void_ratio: float | None = _ratio("Maximum void ratio", _LIMITS, "emax")
    min_void_ratio: float | None = _ratio("Minimum void ratio", _LIMITS, "emin")
    min_dry_density_mg_m3: Density | None = density_reading(
        "Minimum dry density", section=_LIMITS, given_by=("max_void_ratio",)
    )
    max_dry_density_mg_m3: Density | None = density_reading(
        "Maximum dry density", section=_LIMITS, given_by=("min_void_ratio",)
    )
    void_ratio: float | None = _ratio("Void ratio", _STATE, "e")
    dry_density_mg_m3: Density | None = density_reading("Dry density", section=_STATE, given_by=("void_ratio",))
    bulk_density_mg_m3: Density | None = density_reading(
        "Bulk density", section=_STATE, help="Needs a water content.", given_by=("void_ratio", "dry_density_mg_m3")
    )
    specific_gravity: float | None = density.gravity_reading(section=_STATE)
    fines_pct: Percent | None = reading("Fines", ge=0, le=100, usual=(0, 50), section=_STATE, more=True)

    order = (
        "max_void_ratio", "min_void_ratio", "min_dry_density_mg_m3", "max_dry_density_mg_m3", "void_ratio",
        "dry_density_mg_m3", "bulk_density_mg_m3", "specific_gravity", "fines_pct",
    )  # fmt: skip


class RelativeDensityResults(Results):
    relative_density_pct: Percent | None = result(
        "Relative density", TENTH, headline=True, **ranges.of((-50, 150), ranges.SIGNED)
    )
    description: str | None = result("Description", headline=True)
    relative_compaction_pct: Percent | None = result("Relative compaction", TENTH, **ranges.of((50, 120)))
    density_index_pct: Percent | None = result("Density index (ASTM)", TENTH, **ranges.of((-50, 150), ranges.SIGNED))
    void_ratio: float | None = result("Void ratio", THOUSANDTH, **ranges.VOID_RATIO)
    max_void_ratio: float | None = result("Maximum void ratio", THOUSANDTH, **ranges.VOID_RATIO)
    min_void_ratio: float | None = result("Minimum void ratio", THOUSANDTH, **ranges.VOID_RATIO)
    dry_density_mg_m3: Density | None = result("Dry density", DENSITY_ROUNDING, **ranges.DENSITY)
    min_dry_density_mg_m3: Density | None = result("Minimum dry density", DENSITY_ROUNDING, **ranges.DENSITY)
    max_dry_density_mg_m3: Density | None = result("Maximum dry density", DENSITY_ROUNDING, **ranges.DENSITY)

    @classmethod
    def restyled(cls, results: Mapping[str, Any], standard: str) -> Mapping[str, tuple[str, bool]]:
        """BS and IS call the relative density the density index, which is ASTM's name for another number."""
        if standard in _AMERICAN:
            return {}
        return {"relative_density_pct": ("Relative density (density index)", True), "density_index_pct": ("", False)}


def calculate(readings: RelativeDensityReadings, sheet: Sheet) -> RelativeDensityResults:
    results = RelativeDensityResults(**{name: getattr(readings, name) for state in _STATES for name in state})
    gravity = sheet.draw("specific_gravity", readings.specific_gravity, "specific_gravity", "specific_gravity")
    _dry_in_place(readings, results, gravity, sheet)
    if (fines := readings.fines_pct) and fines > _MOST_FINES_PCT:
        sheet.warn("too_many_fines", f"The method is for up to 15 % fines, not {plain(fines)} %.", "fines_pct")
    known = [_complete(state, word, results, gravity, sheet) for state, word in zip(_STATES, _WORDS, strict=True)]
    ratios, densities = ([getattr(results, state[column]) for state in _STATES] for column in (0, 1))
    if (ratios[0] and ratios[1] and exact(ratios[0]) <= exact(ratios[1])) or (
        densities[0] and densities[1] and exact(densities[0]) >= exact(densities[1])
    ):
        blame = "min_void_ratio" if readings.min_void_ratio else "max_dry_density_mg_m3"
        sheet.refuse(blame, "The densest state is no denser than the loosest. Are maximum and minimum swapped?")
    elif not all(known):
        return results
    elif all(ratios):
        _from_void_ratios(ratios, results, sheet)
    elif all(densities):
        _from_densities(densities, results, sheet)
    else:
        sheet.incomplete("Specific gravity is needed to compare void ratios with densities.", "specific_gravity")
    if sheet.standard not in _AMERICAN:
        sheet.working[:] = [step for step in sheet.working if step["key"] != "density_index_pct"]
    if (percent := results.relative_density_pct) is not None:
        results.description = _describe(percent, sheet)
    return results


def _dry_in_place(
    readings: RelativeDensityReadings, results: RelativeDensityResults, gravity: float | None, sheet: Sheet
) -> None:
    bulk, typed = readings.bulk_density_mg_m3, readings.dry_density_mg_m3
    needed = bulk and not (typed or readings.void_ratio)
    water = water_content_of(readings, sheet) if needed or readings.has_water_readings else None
    if bulk and water is not None:
        dry = results.dry_density_mg_m3 = density.dry_density(sheet, bulk, water)
        density.check_dampness(sheet, water)
        density.check_air_voids(sheet, dry, water, gravity, "bulk_density_mg_m3", "The soil")
        if density.disagree(typed, dry):
            message = say(
                "The bulk density gives ", mg_m3(dry, places=3), " dry, which is used in place of what was typed."
            )
            sheet.warn("inconsistent", message, "dry_density_mg_m3")


def _complete(
    state: tuple[str, str], word: str, results: RelativeDensityResults, gravity: float | None, sheet: Sheet
) -> bool:
    """Work out a state's void ratio from its density or the reverse, and return whether the state is known."""
    ratio_key, dry_key = state
    ratio, dry = getattr(results, ratio_key), getattr(results, dry_key)
    if not (ratio or dry):
        sheet.incomplete(f"The {word} needs a void ratio or a density.", ratio_key)
        return False
    if dry and not density.leaves_voids(sheet, dry, gravity, dry_key):
        return False
    if gravity and ratio:
        found = gravity / (1 + ratio)
        if density.disagree(dry, found):
            message = say(
                f"A void ratio of {plain(ratio)} means ", mg_m3(found, places=3), ", not ", mg_m3(dry, places=3), "."
            )
            sheet.warn("inconsistent", say(message, " The void ratio is used."), dry_key)
        label = f"Dry density, {word}"
        sheet.step(dry_key, label, "{Gs} × {ρw} / (1 + {e})", found, Gs=gravity, ρw=density.WATER, e=ratio)
        setattr(results, dry_key, found)
    elif gravity:
        found, label = void_ratio(dry, gravity), f"Void ratio, {word}"
        sheet.step(ratio_key, label, "{Gs} × {ρw} / {ρd} − 1", found, Gs=gravity, ρw=density.WATER, ρd=mg_m3(dry))
        setattr(results, ratio_key, found)
    return True


def _record(results: RelativeDensityResults, sheet: Sheet, numbers: Numbers, *steps: tuple[str, float]) -> None:
    keys = ("relative_density_pct", "relative_compaction_pct", "density_index_pct")
    for key, (formula, value) in zip(keys, steps, strict=True):
        label = RelativeDensityResults.model_fields[key].title or key
        setattr(results, key, sheet.step(key, label, f"100 × {formula}", 100 * value, **numbers))


def _from_void_ratios(ratios: list[float], results: RelativeDensityResults, sheet: Sheet) -> None:
    loose, dense, now = ratios
    share, compaction = difference(loose, now) / difference(loose, dense), (1 + dense) / (1 + now)
    _record(
        results,
        sheet,
        {"emax": loose, "emin": dense, "e": now},
        ("({emax} − {e}) / ({emax} − {emin})", share),
        ("(1 + {emin}) / (1 + {e})", compaction),
        ("({emax} − {e}) / ({emax} − {emin}) × (1 + {emin}) / (1 + {e})", share * compaction),
    )


def _from_densities(densities: list[float], results: RelativeDensityResults, sheet: Sheet) -> None:
    loose, dense, now = densities
    index = difference(now, loose) / difference(dense, loose)
    _record(
        results,
        sheet,
        {"ρmin": mg_m3(loose), "ρmax": mg_m3(dense), "ρd": mg_m3(now)},
        ("{ρmax} × ({ρd} − {ρmin}) / ({ρd} × ({ρmax} − {ρmin}))", index * dense / now),
        ("{ρd} / {ρmax}", now / dense),
        ("({ρd} − {ρmin}) / ({ρmax} − {ρmin})", index),
    )


def _describe(percent: float, sheet: Sheet) -> str:
    value = round_to(percent, "0.1")  # as it is printed beside the word
    if not 0 <= value <= 100:
        beyond = "looser than the loosest" if value < 0 else "denser than the densest"
        sheet.warn("out_of_range", f"At {percent:.1f} % the soil is {beyond} state. Check all three.", "void_ratio")
    name = "very loose" if value < 15 else next((name for most, name in _CLASSES if value <= most), "very dense")
    rule = "Very loose below 15 %, loose to 35, medium dense to 65, dense to 85, very dense above"
    sheet.reason("description", "Description", rule, f"{percent:.1f} %", name)
    return name


def _read_reported(report: OutsideReport) -> None:
    low, high = report.given.get("min_dry_density_mg_m3"), report.given.get("max_dry_density_mg_m3")
    if low and high and low >= high:
        report.sheet.warn("inconsistent", "The minimum dry density is not below the maximum. Are they swapped?")


KIND = Kind(
    name="relative_density",
    label="Relative density",
    family="compaction",
    help="Where a sand or gravel lies between its loosest and densest packing, from void ratios or densities.",
    readings=RelativeDensityReadings,
    results=RelativeDensityResults,
    calculate=calculate,
    method=designations(indian="IS 2720-14", bs="BS 1377-4", iso="BS 1377-4", other="ASTM D4254"),
    calculation_version=2,
    uses=("specific_gravity",),
    published=(Method("ASTM D4254", "16"), Method("IS 2720-14", "1983"), Method("BS 1377-4", "1990")),
    tolerances={
        "relative_density_pct": Tolerance(10),
        "max_dry_density_mg_m3": Tolerance(0.05),
        "min_dry_density_mg_m3": Tolerance(0.05),
    },
    ags=Ags(
        "RELD",
        {"RELD_DMAX": "max_dry_density_mg_m3", "RELD_DMIN": "min_dry_density_mg_m3"},
        {
            "RELD_XDR": Added("relative_density_pct", "%", "Relative density"),
            "RELD_XDRY": Added("dry_density_mg_m3", "Mg/m3", "Dry density in place"),
            "RELD_XE": Added("void_ratio", "", "Void ratio in place"),
            "RELD_XEMX": Added("max_void_ratio", "", "Maximum void ratio"),
            "RELD_XEMN": Added("min_void_ratio", "", "Minimum void ratio"),
        },
    ),
    diggs=Diggs("RelativeDensityTest", {"relative_density_pct": "relative_density"}),
    asked_as=Words(r"relative dens|(max|min)\w* (dry )?dens|\bRELD\b", rank=5),
    from_reported=_read_reported,
)
