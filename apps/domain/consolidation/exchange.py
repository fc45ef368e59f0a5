"""How an oedometer test is written in AGS and DIGGS."""

from typing import Any

from ..calculation.formats import Added, Ags, ChildRows, Diggs, Element, Fields, Words
from ..calculation.outcome import Calculation
from ..measures.rounding import nearest
from ..strength.exchange import condition

FLOODED = "Flooded"
_FIGURES = {
    "CONG_SDIA": "diameter_mm",
    "CONG_HIGT": "height_mm",
    "CONG_MCI": "water_content_pct",
    "CONG_MCF": "final_water_content_pct",
    "CONG_BDEN": "bulk_density_mg_m3",
    "CONG_DDEN": "dry_density_mg_m3",
    "CONG_PDEN": "specific_gravity",
    "CONG_SATR": "saturation_pct",
    "CONG_SPRS": "swelling_pressure_kpa",
    "CONG_SATH": "flooding_height_change_pct",
    "CONG_IVR": "initial_void_ratio",
}
_ADDED = {
    "CONG_XCC": Added("compression_index", "", "Compression index"),
    "CONG_XCR": Added("recompression_index", "", "Recompression index"),
    "CONG_XPCP": Added("preconsolidation_kpa", "kPa", "Preconsolidation stress"),
    "CONG_XPCC": Added("preconsolidation_casagrande_kpa", "kPa", "Preconsolidation stress by Casagrande"),
    "CONG_XPCS": Added("preconsolidation_pacheco_silva_kpa", "kPa", "Preconsolidation stress by Pacheco Silva"),
    "CONG_XPCW": Added("preconsolidation_work_kpa", "kPa", "Preconsolidation stress by work"),
    "CONG_XSV0": Added("in_situ_stress_kpa", "kPa", "Effective vertical stress in situ"),
    "CONG_XOCR": Added("ocr", "", "Overconsolidation ratio"),
    "CONG_XSWL": Added("swell_pct", "%", "Rise on flooding, as a percentage of the height just before"),
    "CONG_XCOL": Added("collapse_potential_pct", "%", "Collapse potential"),
    "CONG_XTRF": Added("cv_temperature_c", "DegC", "Temperature to which cv is referred"),
}
_COLUMNS = {
    "CONS_IVR": "start_void_ratio",
    "CONS_INCF": "stress_kpa",
    "CONS_INCE": "void_ratio",
    "CONS_INMV": "mv_m2_mn",
    "CONS_INSC": "c_alpha_strain",
    "CONS_CVRT": "cv_root_m2_yr",
    "CONS_CVLG": "cv_log_m2_yr",
    "CONS_TEMP": "temperature_c",
}
_ADDED_COLUMNS = {
    "CONS_XCV": Added("cv_m2_yr", "m2/yr", "Coefficient of consolidation by a method that is not stated"),
    "CONS_XHGT": Added("height_mm", "mm", "Height at end of stress increment"),
    "CONS_XT90": Added("t90_min", "min", "Time to 90% of primary consolidation, by root time"),
    "CONS_XT50": Added("t50_min", "min", "Time to 50% of primary consolidation, by log time"),
    "CONS_XCA": Added("c_alpha", "", "Fall in voids ratio per log cycle of time"),
    "CONS_XK": Added("k_m_s", "m/s", "Permeability, from cv and mv"),
}


def _stages(calculation: Calculation) -> list[Fields]:
    names = _COLUMNS | {heading: added.result for heading, added in _ADDED_COLUMNS.items()}
    rows = []
    for number, stage in enumerate(calculation.reported.get("stages") or (), 1):
        if stage.get("stress_kpa"):
            remark = ". ".join(filter(None, (FLOODED if stage.get("flooded") == "yes" else "", stage.get("remark"))))
            row = {heading: stage.get(name) or "" for heading, name in names.items()}
            rows.append(row | {"CONS_INCN": str(number), "CONS_REM": remark.replace("Cα", "C alpha")})
    return rows


def _type_code(results: dict[str, Any]) -> str:
    """A flooded specimen that goes on to a curve is still an oedometer test, with its swell beside it."""
    if results.get("compression_index") is None:
        if results.get("swell_pct") is not None:
            return "SETTLESAT" if results["swell_pct"] < 0 else "SWELL"
        if results.get("swelling_pressure_kpa") is not None:
            return "SWELLPRESS"
    return "OEDOMETER"


def _test(calculation: Calculation) -> Fields:
    results = calculation.results
    row = {"CONG_TYPE": _type_code(results), "CONG_COND": condition(calculation)}
    row["CONG_CORR"] = "Y" if results.get("deflection_corrected") else "N"
    if results.get("specific_gravity_assumed"):
        row["CONG_PDEN"] = "#" + calculation.reported["specific_gravity"].split()[0]
    return row


AGS = Ags(
    "CONG",
    _FIGURES,
    _ADDED,
    rows=ChildRows(
        "CONS", "CONS_INCF", "CONS_INCE", "stages", _COLUMNS, numbered_by="CONS_INCN", written=_stages,
        added=_ADDED_COLUMNS, may_be_empty=True, needs_figure=True,
    ),
    describe=_test,
    # Those of edition 3, and the names that programs give to the preconsolidation stress.
    read_as={"CONG_DIA": "CONG_SDIA", "CONS_INCV": "CONS_XCV", "CONG_PCP": "CONG_XPCP", "CONG_PRCP": "CONG_XPCP"},
)  # fmt: skip
WORDS = Words(
    r"^(?!.*(triax|shear|\bC[AI]?[UD]C?\b|\bCRS\b|constant rate|rowe|hydraulic cell|isotropic|rock|ISRM|\bCBR\b))"
    r".*(oedom|\bodom|\bOED\b|\bCON[GS]\b|\bconsol(idation)?\b|swell(ing)? pressure|one.dimensional swell"
    r"|collapse (potential|test)|settlement on saturation)",
    rank=0.5,
)


def _settlement_mm(results: dict[str, Any], stage: dict[str, Any]) -> float | None:
    """Another laboratory gives no heights, but its void ratios imply them."""
    height, first, last = results.get("height_mm"), results.get("initial_void_ratio"), stage.get("void_ratio")
    if height and stage.get("height_mm"):
        return float(height - stage["height_mm"])
    return height * (first - last) / (1 + first) if height and first and last else None


def _procedure(calculation: Calculation) -> list[Element]:
    """DIGGS gives cv and mv no unit. They are in m²/yr and m²/MN, as in AGS, from which it took them."""
    results, reported = calculation.results, calculation.reported
    found = [
        Element("consolidationTestType", reported.get("test_type")),
        Element("initialHeightChange", reported.get("flooding_height_change_pct"), "%"),
        Element("swellingPressure", reported.get("swelling_pressure_kpa"), "kPa"),
    ]
    for stage, texts in zip(results.get("stages") or (), reported.get("stages") or (), strict=True):
        if not texts["stress_kpa"] or (settled := _settlement_mm(results, stage)) is None:
            continue
        parts = (
            Element("averageTemperature", texts["temperature_c"], "degC"),
            Element("appliedLoad", texts["stress_kpa"], "kPa"),
            Element("loadingStess", texts["stress_kpa"], "kPa"),  # so spelt in the schema
            Element("finalaxialDeformation", nearest("0.001")(settled), "mm"),
            Element("coefficientOfConsolidation", texts["cv_root_m2_yr"] or texts["cv_log_m2_yr"] or texts["cv_m2_yr"]),
            Element("coefficientOfSecondaryCompression", texts["c_alpha_strain"]),
            Element("coefficientOfVolumeCompressibility", texts["mv_m2_mn"]),
        )
        found.append(Element("loadingIncrement", holds="ConsolidationTestTrial", parts=parts))
    return found


DIGGS = Diggs(
    "diggs_geo:ConsolidationTest",
    {
        "compression_index": "compression_index",
        "recompression_index": "recompression_index",
        "preconsolidation_kpa": "preconsolidation_pressure",
    },
    elements=_procedure,
)
