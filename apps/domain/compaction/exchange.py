"""Compaction curves and densities in other people's files."""

from ..calculation.formats import SPECIMEN_KEYS, Added, Ags, ChildRows, Diggs, Fields, Words
from ..calculation.outcome import Calculation
from ..calculation.reported import OutsideReport
from . import density
from .curve import Point, fit_curve, stored_points

# How far rounding, and a curve drawn by eye, can part two honest answers.
_PEAK_MG_M3, _OPTIMUM_PCT, _DRY_MG_M3 = 0.025, 1.5, 0.03


def _rammer(calculation: Calculation) -> Fields:
    return {"CMPG_TESN": "1", "CMPG_TYPE": "4.5KG" if calculation.readings.get("effort") == "modified" else "2.5KG"}


def _points(calculation: Calculation) -> list[Fields]:
    measured = stored_points(calculation.results.get("points"))
    return [{"CMPT_MC": density.TENTH(water), "CMPT_DDEN": density.THOUSANDTH(dry)} for water, dry in measured]


CURVE_AGS = Ags(
    "CMPG",
    {"CMPG_PDEN": "specific_gravity", "CMPG_MAXD": "max_dry_density_mg_m3", "CMPG_MCOP": "optimum_water_content_pct"},
    {
        "CMPG_XOVS": Added("oversize_pct", "%", "Oversize particles, by dry mass"),
        "CMPG_XMAX": Added("corrected_max_dry_density_mg_m3", "Mg/m3", "Maximum dry density corrected for oversize"),
        "CMPG_XOPT": Added("corrected_optimum_water_content_pct", "%", "Optimum water content corrected for oversize"),
    },
    keys=(*SPECIMEN_KEYS, "CMPG_TESN"),
    rows=ChildRows(
        "CMPT",
        "CMPT_MC",
        "CMPT_DDEN",
        table="points",
        columns={"CMPT_MC": "water_content_pct", "CMPT_DDEN": "dry_density_mg_m3"},
        numbered_by="CMPT_TESN",
        is_curve=True,
        written=_points,
    ),
    describe=_rammer,
)
CURVE_DIGGS = Diggs(
    "diggs_geo:LabCompactionTest",
    {"max_dry_density_mg_m3": "dry_density_max", "optimum_water_content_pct": "water_content_optimum"},
)
IN_PLACE_DIGGS = Diggs("InsituDensityTest", {"bulk_density_mg_m3": "bulk_density"})


def in_place_ags(code: str, named: Words) -> Ags:
    """Declare a field density test that is written with `code` in IDEN_TYPE, and known again by `named`."""
    return Ags(
        "IDEN",
        {"IDEN_IDEN": "bulk_density_mg_m3", "IDEN_MC": "water_content_pct"},
        {
            "IDEN_XDRY": Added("dry_density_mg_m3", "Mg/m3", "Dry density"),
            "IDEN_XRC": Added("relative_compaction_pct", "%", "Relative compaction"),
            "IDEN_XMAX": Added("max_dry_density_mg_m3", "Mg/m3", "Maximum dry density that it is compared with"),
            "IDEN_XOPT": Added("optimum_water_content_pct", "%", "Optimum water content that it is compared with"),
        },
        keys=("IDEN_DPTH", "IDEN_TESN"),
        describe=lambda calculation: {"IDEN_TYPE": code},
        named=named,
    )


def read_reported_curve(report: OutsideReport) -> None:
    points = [Point(*pair) for pair in report.take_curve("points")]
    del report.texts["points"]  # shown as our own points are
    gravity, sheet = report.given.get("specific_gravity"), report.sheet
    if report.supplied.effort:
        report.readings["effort"] = report.supplied.effort
    for number, point in enumerate(points, 1):
        density.check_air_voids(sheet, point.dry, point.water, gravity, f"points.{number - 1}", f"Point {number}")
    if "max_dry_density_mg_m3" in report.given:
        report.results["peak_from"] = "As reported"
    if not points:
        sheet.inform("no_points", "No points were reported, so the peak cannot be checked.")
    elif (curve := fit_curve(points)) and (peak := curve.peak()):
        report.results["computed_optimum_water_content_pct"] = peak.water
        report.results["computed_max_dry_density_mg_m3"] = peak.dry
        report.compare("max_dry_density_mg_m3", peak.dry, _PEAK_MG_M3, "its points give")
        report.compare("optimum_water_content_pct", peak.water, _OPTIMUM_PCT, "its points give")
    else:
        sheet.warn("no_peak", "The reported points show no peak, so they do not bear out an optimum.", "points")


def read_reported_density(report: OutsideReport) -> None:
    given = report.given
    bulk, water = given.get("bulk_density_mg_m3"), given.get("water_content_pct")
    if bulk and water is not None:
        dry = report.results["dry_density_mg_m3"] = density.dry_density(report.sheet, bulk, water)
        report.compare("dry_density_mg_m3", dry, _DRY_MG_M3, "bulk density and water content give")
    elif bulk and given.get("dry_density_mg_m3", 0) > bulk:
        report.sheet.warn("inconsistent", "The dry density is above the bulk density. Are they swapped?")
    if water is not None and (stands := (report.results | given).get("dry_density_mg_m3")):
        density.check_air_voids(report.sheet, stands, water, given.get("specific_gravity"), "", "The point")
