"""Atterberg limits in other people's files."""

from ..calculation.formats import Added, Ags, Diggs, Fields
from ..calculation.outcome import Calculation
from ..calculation.reported import OutsideReport
from ..measures.rounding import plain
from ..mechanics.plasticity import u_line

_INDEX = 1  # how far rounding can part a reported index from the difference of its limits
_APPARATUS = {
    "cup": {"LLPL_TYPE": "CASAGRANDE"},
    "cup_one_point": {"LLPL_TYPE": "CASAGRANDE", "LLPL_POIN": "ONE"},
    "cone_80g": {"LLPL_TYPE": "FALL CONE", "LLPL_CONE": "80g/30deg"},
    "cone_60g": {"LLPL_TYPE": "FALL CONE", "LLPL_CONE": "60g/60deg"},
    "cone_one_point": {"LLPL_TYPE": "FALL CONE", "LLPL_CONE": "80g/30deg", "LLPL_POIN": "ONE"},
}


def _apparatus(calculation: Calculation) -> Fields:
    results = calculation.results
    if results.get("liquid_limit") is None and not results.get("non_plastic"):
        return {}  # only threads were rolled
    return _APPARATUS.get(results.get("apparatus") or "", {})


AGS = Ags(
    "LLPL",
    {
        "LLPL_LL": "liquid_limit",
        "LLPL_PL": "plastic_limit",
        "LLPL_PI": "plasticity_index",
        "LLPL_425": "passing_425_pct",
    },
    {
        "LLPL_XODL": Added("oven_dried_liquid_limit", "%", "Liquid limit after oven drying"),
        "LLPL_XNMC": Added("natural_water_content_pct", "%", "Natural water content"),
    },
    describe=_apparatus,
)
_IN_DIGGS = ("liquid_limit", "plastic_limit", "plasticity_index", "shrinkage_limit", "non_plastic", "shrinkage_ratio")
DIGGS = Diggs("diggs_geo:AtterbergLimitsTest", {name: name for name in _IN_DIGGS})


def read_reported_limits(report: OutsideReport) -> None:
    given, sheet = report.given, report.sheet
    ll, pl, pi = (given.get(name) for name in ("liquid_limit", "plastic_limit", "plasticity_index"))
    report.readings["method"] = report.results["apparatus"] = "direct"
    if ll and pl:
        report.compare("plasticity_index", max(ll - pl, 0), _INDEX, "the limits give")
        if pl > ll + 5:
            sheet.warn("inconsistent", "The plastic limit is well above the liquid limit. Are they swapped?")
    if report.supplied.non_plastic or (ll and pl and pl >= ll and not pi):
        report.readings["non_plastic"] = report.results["non_plastic"] = True
        report.texts |= dict.fromkeys(("liquid_limit", "plastic_limit", "plasticity_index"), "NP")
        return
    if ll and pl and pi is None:
        pi = sheet.step("plasticity_index", "Plasticity index", "{LL} − {PL}", round(ll - pl, 9), LL=ll, PL=pl)
        report.results["plasticity_index"] = pi
    elif bool(ll) != bool(pl):
        report.readings["only"] = "liquid_limit" if ll else "plastic_limit"
    if ll and pi and pi > u_line(ll):
        sheet.warn("above_u_line", f"LL {plain(ll)} with PI {plain(pi)} lies beyond the U-line. Check both.")
