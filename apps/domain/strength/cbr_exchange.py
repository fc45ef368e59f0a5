"""CBR tests in other people's files."""

from collections.abc import Mapping
from typing import Any

from ..calculation.formats import Added, Ags, ChildRows, Diggs, Fields, first_match
from ..calculation.outcome import Calculation
from ..calculation.reported import OutsideReport
from ..measures.rounding import plain
from .cbr_penetration import mean_of_ends
from .exchange import Reported, condition, give_mean, specimen_rows, take_specimens

_SOAKING = {"Unsoaked": r"un-?soaked|^no|^n/?a?$|^0( |$)|without", "Soaked": r"soak|^y|[1-9]"}
_COLUMNS = {
    "CBRT_TOP": "top_cbr_pct",
    "CBRT_BASE": "base_cbr_pct",
    "CBRT_MCT": "top_water_content_pct",
    "CBRT_MCBT": "base_water_content_pct",
    "CBRT_IMC": "water_content_pct",
    "CBRT_BDEN": "bulk_density_mg_m3",
    "CBRT_DDEN": "dry_density_mg_m3",
    "CBRT_SWEL": "swell_mm",
}
_ADDED = {
    "CBRT_XCBR": Added("cbr_pct", "%", "CBR of the specimen"),
    "CBRT_XSWL": Added("swell_pct", "%", "Swell in soaking, of the specimen's height"),
}


def _specimen(calculation: Calculation, specimen: Mapping[str, Any]) -> Fields:
    """The surcharge is known here as a mass, where CBRT_SURC is a pressure."""
    days, surcharge = (calculation.readings.get(name) for name in ("soaked_days", "surcharge_kg"))
    soaking = calculation.results.get("condition") or ""
    return {
        "CBRT_TOP": specimen.get("top_cbr_pct") or specimen.get("cbr_pct") or "",
        "CBRT_SKDT": f"Soaked for {plain(days)} days" if days and soaking == "Soaked" else soaking,
        "CBRT_REM": f"Surcharge {plain(surcharge)} kg" if surcharge else "",
    }


def _test(calculation: Calculation) -> Fields:
    oversize = calculation.readings.get("oversize_pct")
    return {"CBRG_COND": condition(calculation), "CBRG_200": "" if oversize is None else plain(oversize)}


CBR_AGS = Ags(
    "CBRG",
    {},
    {
        "CBRG_XCBR": Added("cbr_pct", "%", "CBR of the test, at the target compaction if there is one"),
        "CBRG_XSWL": Added("swell_pct", "%", "Swell of the test, of the specimens' height"),
        "CBRG_XTGT": Added("target_compaction_pct", "%", "Target compaction"),
        "CBRG_XMAX": Added("max_dry_density_mg_m3", "Mg/m3", "Maximum dry density that the target is a share of"),
    },
    rows=specimen_rows(
        ChildRows(
            "CBRT", "CBRT_DDEN", "CBRT_TOP", "specimens", _COLUMNS, numbered_by="CBRT_TESN",
            added=_ADDED, instead={"CBRT_SWEL": "CBRT_XSWL"},
        ),
        _specimen,
    ),
    describe=_test,
)  # fmt: skip
CBR_DIGGS = Diggs("diggs_geo:LabCBRTest", {"cbr_pct": "cbr"})


def read_reported_cbr(report: OutsideReport) -> None:
    specimens = take_specimens(report)
    if 0 <= (oversize := float(report.supplied.fields.get("CBRG_200", -1))) < 100:
        report.readings["oversize_pct"] = oversize
    for each in specimens:
        _join_ends(each, report)
    if len(specimens) == 1:
        for name in ("cbr_pct", "swell_pct", *(("top_cbr_pct", "base_cbr_pct") if _has_both_ends(*specimens) else ())):
            give_mean(report, name, specimens)
    elif specimens and "cbr_pct" not in report.given:
        report.sheet.inform("not_averaged", "Each specimen has its own CBR. The laboratory gave none for the test.")
    if len(conditions := {_soaking(each) for each in specimens}) == 1:
        report.results["condition"] = conditions.pop()
    if report.results.get("condition") == "Soaked":
        report.results["soaked_cbr_pct"] = (report.results | report.given).get("cbr_pct")
        if text := report.supplied.figures.get("cbr_pct") or report.texts.get("cbr_pct"):
            report.texts["soaked_cbr_pct"] = text


def _has_both_ends(specimen: Reported) -> bool:
    return "top_cbr_pct" in specimen.results and "base_cbr_pct" in specimen.results


def _join_ends(specimen: Reported, report: OutsideReport) -> None:
    if not _has_both_ends(specimen):
        specimen.copy("cbr_pct", "top_cbr_pct")
        specimen.copy("cbr_pct", "base_cbr_pct")
        return
    top, base, which = specimen.results["top_cbr_pct"], specimen.results["base_cbr_pct"], specimen.which
    if "cbr_pct" in specimen.results:
        return
    if (mean := mean_of_ends(top, base)) is None:
        report.sheet.inform("not_averaged", "The two ends are over 10 % from their mean, so they are not averaged.")
        return
    key, label = which.at("cbr_pct"), which.label("Mean of the two ends")
    specimen.results["cbr_pct"] = report.sheet.step(key, label, "({top} + {base}) / 2", mean, top=top, base=base)


def _soaking(specimen: Reported) -> str | None:
    swelled = specimen.results.get("swell_mm") or specimen.results.get("swell_pct")
    return first_match(_SOAKING, specimen.fields.get("CBRT_SKDT", "")) or ("Soaked" if swelled else None)
