"""Unconfined and triaxial tests in other people's files."""

import re
from collections.abc import Mapping
from typing import Any

from ..calculation.formats import Added, Ags, ChildRows, Diggs, Fields, Words, first_match
from ..calculation.outcome import Calculation
from ..calculation.reported import OutsideReport
from ..measures.messages import with_unit
from ..measures.rounding import figures
from ..mechanics.envelope import Envelope, circle_top
from .certificate import CRITERIA
from .exchange import (
    Reported,
    check_envelope,
    condition,
    give_mean,
    give_sensitivity,
    halve,
    mode_of,
    pairs,
    preparation_in,
    specimen_rows,
    take_specimens,
)

_QU, _SU = "unconfined_strength_kpa", "undrained_strength_kpa"
_GAUGE_ERROR_KPA = 10
_CRITERIA = {"max_stress_ratio": "ratio|obliq", "max_deviator": "deviator|peak", "at_strain": "strain"}


def _state(group: str, diameter: str, length: str, water: str) -> dict[str, str]:
    endings = {diameter: "diameter_mm", length: "height_mm", water: "water_content_pct"}
    endings |= {"BDEN": "bulk_density_mg_m3", "DDEN": "dry_density_mg_m3"}
    return {f"{group}_{ending}": name for ending, name in endings.items()}


def _rate_pct_min(specimen: Mapping[str, Any]) -> str:
    rate, height = (float(specimen.get(name) or 0) for name in ("rate_mm_min", "height_mm"))
    return figures(2)(100 * rate / height) if rate and height else ""


def _quick_specimen(calculation: Calculation, specimen: Mapping[str, Any]) -> Fields:
    return {"TRIT_MODE": mode_of(specimen), "TRIT_RATE": _rate_pct_min(specimen)}


def _quick_rows(**stresses: str) -> ChildRows:
    columns = _state("TRIT", "SDIA", "SLEN", "IMC") | {"TRIT_STRN": "failure_strain_pct", "TRIT_CU": _SU} | stresses
    rows = ChildRows("TRIT", "TRIT_CELL", "TRIT_DEVF", "specimens", columns, numbered_by="TRIT_TESN")
    return specimen_rows(rows, _quick_specimen)


def _quick_test(calculation: Calculation) -> Fields:
    return {"TRIG_TYPE": "UUM" if calculation.readings.get("multistage") else "UU", "TRIG_COND": condition(calculation)}


def _cylinder(calculation: Calculation, specimen: Mapping[str, Any]) -> Fields:
    sort = "REMOULDED" if specimen.get("remoulded") else condition(calculation)
    return {"LUCT_TYPE": sort, "LUCT_MODE": mode_of(specimen), "LUCT_RATE": _rate_pct_min(specimen)}


def _effective_test(calculation: Calculation) -> Fields:
    readings = calculation.readings
    code = ("CD" if readings.get("drainage") == "drained" else "CU") + ("M" if readings.get("multistage") else "")
    criterion = CRITERIA[readings.get("failure_criterion") or "max_deviator"]
    return {"TREG_TYPE": code, "TREG_COND": condition(calculation), "TREG_FCR": criterion}


# Edition 3 has these in TRIG. Edition 4 has no heading for the whole test.
_OF_THE_TEST = {"TRIG_XCU": Added(_SU, "kPa", "Undrained shear strength of the test")}
QUICK_AGS = Ags(
    "TRIG",
    {},
    {
        **_OF_THE_TEST,
        "TRIG_XCOH": Added("cohesion_kpa", "kPa", "Cohesion intercept, in total stress"),
        "TRIG_XPHI": Added("friction_angle_deg", "deg", "Angle of friction, in total stress"),
    },
    rows=_quick_rows(TRIT_CELL="cell_pressure_kpa", TRIT_DEVF="deviator_kpa"),
    describe=_quick_test,
    named=Words(r"\b(UU|QU)[MT]?\b|unconsolidated|undrained|triax|stage|clause [89]", rank=2),
)
UNCONFINED_AGS = Ags(
    "LUCT",
    {},
    {
        "LUCT_XUCS": Added(_QU, "kPa", "Unconfined compressive strength of the test"),
        "LUCT_XCU": Added(_SU, "kPa", "Undrained shear strength of the test"),
        "LUCT_XREM": Added("remoulded_strength_kpa", "kPa", "Undrained shear strength of the remoulded specimens"),
        "LUCT_XSEN": Added("sensitivity", "", "Sensitivity"),
    },
    rows=specimen_rows(
        ChildRows(
            "LUCT", "LUCT_STRA", "LUCT_UCS", "specimens",
            _state("LUCT", "DIA", "SLEN", "IWC") | {"LUCT_UCS": _QU, "LUCT_STRA": "failure_strain_pct"},
        ),
        _cylinder,
    ),
    joined_by=("SPEC_DPTH", "LUCT_LAB"),
    also=(
        Ags("TRIG", {}, _OF_THE_TEST, rows=_quick_rows(TRIT_DEVF=_QU), imported=False,
            named=Words(r"\b(UNC|UCS?)\b|unconfined", rank=1)),
    ),
)  # fmt: skip
_EFFECTIVE_COLUMNS = _state("TRET", "SDIA", "LEN", "IMC") | {
    "TRET_CONP": "consolidation_pressure_kpa",
    "TRET_CELL": "cell_pressure_kpa",
    "TRET_STRN": "failure_strain_pct",
    "TRET_DEVF": "deviator_kpa",
    "TRET_PWPF": "pore_pressure_kpa",
    "TRET_STV": "volume_strain_pct",
    "TRET_BACK": "back_pressure_kpa",
    "TRET_BVAL": "b_value",
    "TRET_MEMB": "membrane_correction_kpa",
    "TRET_FILC": "side_drains_correction_kpa",
    "TRET_IVR": "void_ratio",
    "TRET_SATR": "saturation_pct",
}
EFFECTIVE_AGS = Ags(
    "TREG",
    {"TREG_COH": "cohesion_kpa", "TREG_PHI": "friction_angle_deg"},
    {
        "TREG_XCOH": Added("total_cohesion_kpa", "kPa", "Cohesion intercept, in total stress"),
        "TREG_XPHI": Added("total_friction_angle_deg", "deg", "Angle of friction, in total stress"),
    },
    rows=specimen_rows(
        ChildRows("TRET", "TRET_CELL", "TRET_DEVF", "specimens", _EFFECTIVE_COLUMNS, numbered_by="TRET_TESN"),
        lambda calculation, specimen: {"TRET_MODE": mode_of(specimen)},
    ),
    describe=_effective_test,
    joined_by=("TREG_TYPE", "TREG_COND", "TREG_COH", "TREG_PHI", "TREG_LAB"),
)

_ENVELOPE = {"cohesion_kpa": "cohesion_peak", "friction_angle_deg": "friction_angle_peak"}
QUICK_DIGGS = Diggs("TriaxialTest", {_SU: "shear_strength_undrained"}, lambda test: {"triaxialTestType": "UU"})
EFFECTIVE_DIGGS = Diggs(
    "TriaxialTest", _ENVELOPE, lambda test: {"triaxialTestType": _effective_test(test)["TREG_TYPE"][:2]}
)
UNCONFINED_DIGGS = Diggs(
    "diggs_geo:UnconfinedCompressiveStrengthTest",
    {_QU: "compressive_strength_unconfined", "sensitivity": "sensitivity"},
)


def _stages_asked_for(words: str, standard: str) -> dict[str, str | bool]:
    return {"multistage": True} if re.search(r"(?i:multi.?stage)|\b(UU|C[IA]?[UD]C?)M\b", words) else {}


def _drainage_asked_for(words: str, standard: str) -> dict[str, str | bool]:
    is_drained = re.search(r"(?i:(?<!un-)\bdrained)|\bC[IA]?DC?M?\b", words)
    return _stages_asked_for(words, standard) | ({"drainage": "drained"} if is_drained else {})


_OF_SOIL = r"^(?!.*(rock|ISRM|uniaxial|permeab|cyclic|box|(direct|simple|ring) shear)).*"
UNCONFINED_WORDS = Words(_OF_SOIL + r"(unconfined|\b(UCS|UNC|LUCT)\b)", rank=0.5)
# Only capitals tell the test from copper and cadmium.
EFFECTIVE_WORDS = Words(
    _OF_SOIL + r"(effective (stress|triax)|(?<!un)(?<!un-)consolidated[ ,-]*((un)?drained|triax)|\bdrained triax"
    r"|\bTRE[GT]\b|(?-i:\bC[IA]?[UD]C?M?\b))",
    rank=0.6,
    set_up=_drainage_asked_for,
)
QUICK_WORDS = Words(
    _OF_SOIL + r"(un-?consolidated|\b(UUM?|QUT?|TRI[GTX])\b|(quick|undrained|total stress).*triax"
    r"|triax.*(quick|undrained|total stress)|quick undrained)",
    rank=0.7,
    set_up=_stages_asked_for,
)


def read_reported_unconfined(report: OutsideReport) -> None:
    specimens = take_specimens(report)
    for each in specimens:
        halve(each, _QU, "Unconfined strength")
        if preparation_in(each.fields.get("LUCT_TYPE", "")) == "remoulded":
            each.results["remoulded"] = True
        if each.number("TRIT_CELL"):
            report.sheet.warn(
                "inconsistent", each.which.label("It has a cell pressure, though the test is unconfined.")
            )
    intact = [each for each in specimens if "remoulded" not in each.results]
    give_mean(report, _QU, intact or specimens)
    strength = give_mean(report, _SU, intact or specimens)
    if soft := [each for each in specimens if "remoulded" in each.results]:
        remoulded = give_mean(report, "remoulded_strength_kpa", soft, _SU)
        give_sensitivity(report, strength if intact else None, remoulded)


def read_reported_quick(report: OutsideReport) -> None:
    specimens, given = take_specimens(report), report.given
    if report.supplied.fields.get("TRIG_TYPE", "").upper().endswith("UM"):
        report.readings["multistage"] = True
    for each in specimens:
        halve(each, "deviator_kpa", "Deviator stress")
    cohesion = given.get("cohesion_kpa")
    if give_mean(report, _SU, specimens) is None and cohesion and given.get("friction_angle_deg") == 0:
        said = with_unit(cohesion, "_kpa")
        report.results[_SU] = report.sheet.step(_SU, "Undrained strength, as φ is 0", "{c}", cohesion, c=said)
    _check_circles(report, specimens, "cell_pressure_kpa")


def read_reported_effective(report: OutsideReport) -> None:
    specimens, fields = take_specimens(report), report.supplied.fields
    code = fields.get("TREG_TYPE", "").upper()
    drained = bool(re.search(r"^C[AIK0]*D|(?<!UN)DRAINED", code))
    report.readings["drainage"] = "drained" if drained else "undrained"
    if re.fullmatch(r"C\w+M|.*MULTI.*", code):
        report.readings["multistage"] = True
    if criterion := first_match(_CRITERIA, fields.get("TREG_FCR", "")):
        report.readings["failure_criterion"] = criterion
    if re.fullmatch(r"C[AIK0]*[UD]E|.*EXTENSION.*", code):
        report.sheet.warn("extension", "This test is in extension, so no Mohr circle is drawn from its stresses.")
        return
    for each in specimens:
        _complete_stresses(each, report, drained=drained)
    _check_circles(report, specimens, "effective_minor_kpa")


def _complete_stresses(specimen: Reported, report: OutsideReport, *, drained: bool) -> None:
    results = specimen.results
    cell, pore, deviator = (results.get(name) for name in ("cell_pressure_kpa", "pore_pressure_kpa", "deviator_kpa"))
    if (start := specimen.number("TRET_PWPI")) is None:
        start = results.get("back_pressure_kpa")
    if cell is not None and start is not None and cell >= start:
        label = "Effective consolidation pressure"
        specimen.work_out("consolidation_pressure_kpa", label, "{σ3} − {u0}", cell - start, σ3=cell, u0=start)
    if not deviator:
        return
    consolidation, name, label = results.get("consolidation_pressure_kpa"), "effective_minor_kpa", "Effective stresses"
    if drained and not pore and consolidation is not None:  # a drained test's pore pressure is often blank, or 0
        specimen.work_out(name, label, "{σc}", consolidation, σc=consolidation)
    elif cell is None or pore is None:
        return
    elif pore > cell + _GAUGE_ERROR_KPA:
        message = "The pore pressure is above the cell pressure, so it has no Mohr circle in effective stress."
        report.sheet.warn("inconsistent", specimen.which.label(message))
        return
    else:
        specimen.work_out(name, label, "{σ3} − {u}", cell - pore, σ3=cell, u=pore)
    minor = results[name]
    specimen.work_out("effective_major_kpa", label, "{minor} + {q}", minor + deviator, minor=minor, q=deviator)
    if not drained and pore is not None and start is not None:
        specimen.work_out(
            "a_value", "A value", "({u} − {u0}) / {q}", (pore - start) / deviator, u=pore, u0=start, q=deviator
        )


def _check_circles(report: OutsideReport, specimens: list[Reported], minor: str) -> None:
    cohesion, angle = report.given.get("cohesion_kpa"), report.given.get("friction_angle_deg")
    if cohesion is not None and angle is not None:
        tops = [circle_top(*each) for each in pairs(specimens, minor, "deviator_kpa")]
        check_envelope(report, "envelope", Envelope(cohesion, angle).top_line, tops)
