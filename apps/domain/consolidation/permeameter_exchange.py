"""Permeability tests in other people's files."""

from ..calculation.formats import SPECIMEN_KEYS, Added, Ags, Diggs, Fields, Words, first_match
from ..calculation.outcome import Calculation
from ..calculation.reported import OutsideReport
from ..calculation.sheet import Source
from ..measures.messages import say, with_unit
from ..strength.exchange import condition, preparation_in
from ..strength.specimen import preparation_of
from .permeameter_sheet import K_AS_MEASURED, K

_FIGURES = {
    "PTST_K": K,
    "PTST_DIAM": "diameter_mm",
    "PTST_LEN": "height_mm",
    "PTST_MC": "water_content_pct",
    "PTST_BDEN": "bulk_density_mg_m3",
    "PTST_DDEN": "dry_density_mg_m3",
    "PTST_VOID": "void_ratio",
    "PTST_ISAT": "saturation_pct",
    "PTST_PDEN": "specific_gravity",
    "PTST_HYGR": "gradient",
    "PTST_TSTR": "effective_stress_kpa",
    "PTST_TEMP": "temperature_c",
}
_ADDED = {
    "PTST_XREF": Added("reference_temperature_c", "DegC", "Temperature that PTST_K is referred to"),
    "PTST_XKT": Added(K_AS_MEASURED, "m/s", "Coefficient of permeability at the test temperature"),
}
_OTHER_CELLS = {
    "Triaxial cell": r"triax|flexible|D ?5084|1377\W*(part|pt)?\W*6\W+(1990\W*)?(clause|cl|method)?\W*6\b",
    "Hydraulic cell": r"hydraulic (consolidation )?cell|rowe",
}
# Some programs write 0 where nothing was measured.
_NEVER_ZERO = ("gradient", "temperature_c", "effective_stress_kpa", "saturation_pct")
# GeoLab has neither a flexible wall permeameter nor a test in a borehole.
_ELSEWHERE = (
    r"triax|flexible|D ?5084|hydraulic cell|rowe|1377\W*(part|pt)?\W*6\b|oedom"
    r"|field|in.?situ|borehole|packer|soakaway|rock|\bair\b|\bgas\b"
)

DIGGS = Diggs("diggs_geo:LabPermeabilityTest", {K: "coef_permeability"})


def asked_as(pattern: str, rank: float) -> Words:
    return Words(f"^(?!.*({_ELSEWHERE})).*({pattern})", rank)


def ags(type_code: str, cell_code: str, named: str) -> Ags:
    def describe(calculation: Calculation) -> Fields:
        said = {"PTST_TESN": "1", "PTST_TYPE": type_code, "PTST_CELL": cell_code, "PTST_COND": condition(calculation)}
        return said | {"SPEC_PREP": (calculation.readings.get("preparation") or "").capitalize()}

    keys = (*SPECIMEN_KEYS, "PTST_TESN")
    return Ags("PTST", _FIGURES, _ADDED, keys, describe=describe, named=Words(named), bounded=("PTST_K",))


def read_reported(report: OutsideReport) -> None:
    """The method stays as the file states it, and the test says so where it was made in no permeameter."""
    fields = report.supplied.fields
    texts = [fields.get(f"PTST_{ending}", "") for ending in ("CELL", "TYPE", "METH", "REM")]
    report.results["apparatus"] = first_match(_OTHER_CELLS, *texts)
    if preparation := preparation_in(fields.get("SPEC_PREP", ""), fields.get("PTST_COND", "")):
        report.readings["preparation"] = preparation
    if zeros := [report.label(name) for name in _NEVER_ZERO if report.given.get(name) == 0]:
        report.sheet.warn("zero_figure", f"{'; '.join(zeros)}: given as 0, which may mean not determined.")
    if (text := fields.get("PTST_K", "")).startswith(("<", ">")):
        side, limit = "above" if text[0] == ">" else "below", with_unit(float(text.lstrip("<>=")), K)
        facts = say(f"The permeability is reported only as {side} ", limit)
        report.sheet.warn("only_a_limit", say(facts, ", so it has no figure here."))


def variant(test: Source) -> str:
    """A test in a triaxial cell is made under stress, and so is no repeat of one in a permeameter."""
    return ", ".join(filter(None, ((test.results.get("apparatus") or "").lower(), preparation_of(test))))
