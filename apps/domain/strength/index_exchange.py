"""Laboratory vane and point load tests in other people's files."""

import re
from collections.abc import Mapping
from typing import Any

from ..calculation.formats import Added, Ags, ChildRows, Diggs, Fields
from ..calculation.outcome import Calculation
from ..calculation.reported import OutsideReport
from ..measures.messages import say, with_unit
from ..measures.rounding import plain
from .exchange import Reported, give_sensitivity, preparation_in, specimen_rows, take_specimens

_STRENGTHS = {"LVAN_VNPK": "undrained_strength_kpa", "LVAN_VNRM": "remoulded_strength_kpa"}
_VANE_SIZES = {"LVAN_SIZE": "vane_diameter_mm", "LVAN_VLEN": "vane_height_mm"}
_SHAPES = {"D": "Diametral", "A": "Axial", "B": "Block", "I": "Irregular lump"}
_DIRECTIONS = {"L": "parallel", "P": "perpendicular"}


def _vane(calculation: Calculation) -> Fields:
    readings = calculation.readings
    sizes = {heading: plain(readings[name]) for heading, name in _VANE_SIZES.items() if readings.get(name)}
    return sizes | {"LVAN_TYPE": "LV", "SPEC_PREP": (readings.get("preparation") or "").capitalize()}


VANE_AGS = Ags(
    "LVAN",
    {**_STRENGTHS, "LVAN_MC": "water_content_pct"},
    {"LVAN_XSEN": Added("sensitivity", "", "Sensitivity")},
    describe=_vane,
    bounded=tuple(_STRENGTHS),
)
VANE_DIGGS = Diggs(
    "diggs_geo:LabVaneTest",
    {
        "undrained_strength_kpa": "shear_strength_undrained",
        "remoulded_strength_kpa": "shear_strength_undrained_residual",
        "sensitivity": "sensitivity",
    },
)


def read_reported_vane(report: OutsideReport) -> None:
    fields = report.supplied.fields
    sizes = {name: float(fields.get(heading, 0)) for heading, name in _VANE_SIZES.items()}
    report.readings |= {name: size for name, size in sizes.items() if 0 < size < 1000}
    if preparation := preparation_in(fields.get("SPEC_PREP", "")):
        report.readings["preparation"] = preparation
    for heading, name in _STRENGTHS.items():
        if (text := fields.get(heading, "")).startswith(("<", ">")):
            side, limit = "above" if text[0] == ">" else "below", with_unit(float(text.lstrip("<>=")), name)
            facts = say(f"{report.label(name)} is reported only as {side} ", limit)
            report.sheet.warn("only_a_limit", say(facts, ", so it has no figure here."))
    give_sensitivity(report, *map(report.given.get, _STRENGTHS.values()))


def _piece(calculation: Calculation, specimen: Mapping[str, Any]) -> Fields:
    said = (specimen.get("test_type"), calculation.readings.get("direction"))
    return {"RPLT_PLTF": "+".join(code for code, words in (_SHAPES | _DIRECTIONS).items() if words in said)}


POINT_LOAD_AGS = Ags(
    "RPLT",
    {"RPLT_MC": "water_content_pct"},
    {
        "RPLT_XMEA": Added("is50_mpa", "MPa", "Size corrected point load index of the test, from its specimens"),
        "RPLT_XUCS": Added("estimated_ucs_mpa", "MPa", "Compressive strength estimated from that index"),
    },
    rows=specimen_rows(
        ChildRows("RPLT", "RPLT_PLS", "RPLT_PLSI", "specimens", {"RPLT_PLS": "is_mpa", "RPLT_PLSI": "is50_mpa"}), _piece
    ),
    joined_by=("SPEC_DPTH", "RPLT_LAB", "RPLT_MC"),
)
POINT_LOAD_DIGGS = Diggs("diggs_geo:PointLoadTest", {"is50_mpa": "Is50"})


def take_pieces(report: OutsideReport) -> list[Reported]:
    """Take each piece with the way that it was loaded. A code that names no shape is shown as it is."""
    pieces, directions = take_specimens(report), set()
    for each in pieces:
        code = each.fields.get("RPLT_PLTF", "")
        letters = re.findall("[A-Z]", code.upper()) if len(code) <= 3 else [code[0].upper()]
        each.results["test_type"] = next((_SHAPES[letter] for letter in letters if letter in _SHAPES), code or None)
        # Alone, L is a lump to some laboratories.
        directions.add(next((_DIRECTIONS[letter] for letter in letters[1:] if letter in _DIRECTIONS), None))
    if len(directions) == 1 and (direction := directions.pop()):
        report.readings["direction"] = direction
    return pieces
