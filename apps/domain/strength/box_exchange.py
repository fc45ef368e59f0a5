"""Shear box tests in other people's files."""

import re
from collections.abc import Mapping
from typing import Any

from ..calculation.formats import Added, Ags, ChildRows, Diggs, Fields, Words
from ..calculation.outcome import Calculation
from ..calculation.reported import OutsideReport
from ..mechanics.envelope import Envelope
from .exchange import check_envelope, condition, mode_of, pairs, specimen_rows, take_specimens

_LARGE_MM = 150  # the small box is 60 or 100 mm across, and the large one 300
_ENVELOPES = {
    "SHBG_PCOH": "cohesion_kpa",
    "SHBG_PHI": "friction_angle_deg",
    "SHBG_RCOH": "residual_cohesion_kpa",
    "SHBG_RPHI": "residual_friction_angle_deg",
}
_COLUMNS = {
    "SHBT_BDEN": "bulk_density_mg_m3",
    "SHBT_DDEN": "dry_density_mg_m3",
    "SHBT_NORM": "initial_normal_kpa",
    "SHBT_DISP": "rate_mm_min",
    "SHBT_PEAK": "peak_shear_kpa",
    "SHBT_RES": "residual_shear_kpa",
    "SHBT_PDIS": "peak_displacement_mm",
    "SHBT_IVR": "void_ratio",
    "SHBT_MCI": "water_content_pct",
    "SHBT_DIA1": "length_mm",
    "SHBT_DIA2": "width_mm",
    "SHBT_HGT": "height_mm",
    "SHBT_PVST": "normal_kpa",
}


def _specimen(calculation: Calculation, specimen: Mapping[str, Any]) -> Fields:
    """The normal stress at the peak is given only where the area's correction has changed it."""
    row = {"SHBT_REM": mode_of(specimen)}
    return row | {"SHBT_PVST": ""} if specimen.get("normal_kpa") == specimen.get("initial_normal_kpa") else row


def _test(calculation: Calculation) -> Fields:
    rows = calculation.results.get("specimens") or ()
    size = max((row.get("length_mm") or row.get("diameter_mm") or 0 for row in rows), default=0)
    box = "" if not size else "LARGE SBOX" if size > _LARGE_MM else "SMALL SBOX"
    return {"SHBG_TYPE": box, "SHBG_COND": condition(calculation)}


BOX_AGS = Ags(
    "SHBG",
    _ENVELOPES,
    rows=specimen_rows(
        ChildRows(
            "SHBT", "SHBT_NORM", "SHBT_PEAK", "specimens", _COLUMNS, numbered_by="SHBT_TESN",
            added={"SHBT_XDIA": Added("diameter_mm", "mm", "Diameter of a round specimen")},
        ),
        _specimen,
    ),
    describe=_test,
    joined_by=(*_ENVELOPES, "SHBG_TYPE", "SHBG_COND", "SHBG_LAB"),
)  # fmt: skip
BOX_DIGGS = Diggs(
    "diggs_geo:DirectShearTest",
    {
        "cohesion_kpa": "cohesion_peak",
        "friction_angle_deg": "friction_angle_peak",
        "residual_cohesion_kpa": "cohesion_residual",
        "residual_friction_angle_deg": "friction_angle_residual",
    },
)
BOX_WORDS = Words(r"^(?!.*(rock|ISRM|simple shear|\bring\b)).*(shear.?box|direct shear|\b(SHB[GT]|SBOX)\b)", rank=0.5)


def read_reported_box(report: OutsideReport) -> None:
    specimens = take_specimens(report)
    for each in specimens:
        each.copy("normal_kpa", "initial_normal_kpa")
        each.copy("initial_normal_kpa", "normal_kpa")
    if re.search(r"RSHEAR|\bring", report.supplied.fields.get("SHBG_TYPE", ""), re.IGNORECASE):
        report.sheet.warn("other_apparatus", "This test was made in a ring shear apparatus, not in a box.")
    for title, prefix, normal, shear in (
        ("peak envelope", "", "normal_kpa", "peak_shear_kpa"),
        ("residual envelope", "residual_", "initial_normal_kpa", "residual_shear_kpa"),
    ):
        cohesion, angle = report.given.get(f"{prefix}cohesion_kpa"), report.given.get(f"{prefix}friction_angle_deg")
        if cohesion is not None and angle is not None:
            check_envelope(report, title, Envelope(cohesion, angle).shear_line, list(pairs(specimens, normal, shear)))
