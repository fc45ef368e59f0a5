"""A grading in other people's files: what all four kinds of it share."""

from collections import Counter
from dataclasses import replace
from decimal import Decimal

from ..calculation.formats import Added, Ags, ChildRows, Diggs, Fields
from ..calculation.outcome import Calculation
from ..calculation.reported import OutsideReport
from ..measures.rounding import figures, nearest, plain
from ..mechanics.grading import curve_of, fractions
from .gradation import PERCENT, check_falls, describe

# How far rounding, and a curve drawn by eye, can part two honest answers.
_FRACTION_PCT, _COEFFICIENT_RATIO = 2, 2
_CODES = {"COB": "cobbles", "GRV": "gravel", "SND": "sand", "SLT": "silt", "CLY": "clay", "FIN": "fines"}
_FRACTIONS = ("cobbles_pct", "gravel_pct", "sand_pct", "fines_pct", "silt_pct", "clay_pct")
_SIZES = (10, 30, 50, 60)
_HEADINGS = {
    "GRAG_VCRE": "cobbles_pct",
    "GRAG_GRAV": "gravel_pct",
    "GRAG_SAND": "sand_pct",
    "GRAG_SILT": "silt_pct",
    "GRAG_CLAY": "clay_pct",
    "GRAG_FINE": "fines_pct",
    "GRAG_UC": "cu",
    "GRAG_CC": "cc",
}


def _fractions_by_ags_sizes(calculation: Calculation) -> Fields:
    """AGS divides a grading at 63, 2 and 0.063 mm, as only BS and ISO do."""
    if calculation.standard in ("bs", "iso"):
        return {}
    shares = fractions(curve_of(calculation.results), "bs")
    found = {heading: shares.get(result) for heading, result in _HEADINGS.items()}
    return {heading: nearest("0.1")(share) for heading, share in found.items() if share is not None}


def _points(calculation: Calculation) -> list[Fields]:
    percent = PERCENT.get(calculation.standard) or PERCENT["*"]
    curve = dict(curve_of(calculation.results))
    alike = Counter(map(figures(3), curve))

    def written(size: float) -> str:
        """Sizes that three figures would not tell apart keep all of theirs."""
        text = figures(3)(size)
        return text if alike[text] == 1 or float(text) == size else f"{Decimal(repr(size)):f}"

    return [{"GRAT_SIZE": written(size), "GRAT_PERP": percent(pct)} for size, pct in curve.items()]


SUPPLIED_AGS = Ags(
    "GRAG",
    _HEADINGS,
    {
        f"GRAG_X{code}": Added(f"{name}_pct", "%", f"Percentage of {name}, between the sizes of GRAG_XSTD")
        for code, name in _CODES.items()
    }
    | {f"GRAG_XD{pct}": Added(f"d{pct}_mm", "mm", f"Size that {pct}% passes") for pct in _SIZES},
    rows=ChildRows(
        "GRAT",
        "GRAT_SIZE",
        "GRAT_PERP",
        table="passing",
        columns={"GRAT_SIZE": "size_mm", "GRAT_PERP": "passing_pct"},
        is_curve=True,
        written=_points,
    ),
    describe=_fractions_by_ags_sizes,
)
MEASURED_AGS = replace(SUPPLIED_AGS, imported=False)  # a file holds the curve, and none of the masses behind it
DIGGS = Diggs(
    "diggs_geo:ParticleSizeTest",
    {f"{name}_pct": f"percent_{name}" for name in ("cobbles", "gravel", "sand", "fines")}
    | {"clay_pct": "clay_percent_2_micron", "cu": "coef_uniformity", "cc": "coef_curvature"}
    | {f"d{pct}_mm": f"d{pct}" for pct in _SIZES},
)


def read_reported(report: OutsideReport) -> None:
    points, given = report.take_curve("passing"), report.given
    check_falls(points, report.sheet, "passing")
    ours = describe(points, report.sheet)
    report.results |= ours
    for name in _FRACTIONS:
        report.compare(name, ours[name], _FRACTION_PCT, "its points give")
    for name in ("cu", "cc"):  # AGS gives them to one figure
        if name in given and ours.get(name):
            allowed = min(given[name], ours[name]) * (_COEFFICIENT_RATIO - 1)
            report.compare(name, ours[name], allowed, "its points give")
    if "silt_pct" in given and "clay_pct" in given:
        silt, clay = given["silt_pct"], given["clay_pct"]
        report.compare("fines_pct", silt + clay, _FRACTION_PCT, "silt and clay add up to")
        if "fines_pct" not in given:
            fines = report.sheet.step("fines_pct", "Fines", "{silt} + {clay}", silt + clay, silt=silt, clay=clay)
            report.sheet.working[:-1] = [step for step in report.sheet.working[:-1] if step["key"] != "fines_pct"]
            report.results["fines_pct"] = min(fines, 100)
    parts = [given.get(name) for name in ("gravel_pct", "sand_pct", "fines_pct")]
    total = sum(filter(None, [*parts, given.get("cobbles_pct")]))
    if None not in parts and abs(total - 100) > _FRACTION_PCT:
        report.sheet.warn("inconsistent", f"The reported fractions add up to {plain(total)} %.")
    if given and not points:
        report.sheet.inform("no_points", "The fractions were reported without their curve.")
