"""Soil classification: USCS, AASHTO, IS 1498, BS 5930, ISO 14688-2 and USDA."""

from collections.abc import Mapping
from typing import Any

from ..calculation.sheet import Sheet
from ..index.gradation import check_falls
from ..measures.rounding import exact, plain
from ..mechanics.grading import around_percent
from ..mechanics.plasticity import u_line
from .aashto import aashto
from .plasticity_class import BS_5930, ISO_14688, plasticity_class
from .results import Classification
from .soil import Soil
from .soil_name import name_soil
from .unified import is1498, uscs
from .usda import usda

SYSTEMS = ("uscs", "aashto", "is1498", "bs5930", "iso14688", "usda")
OWN_SYSTEM = {"astm": "uscs", "aashto": "aashto", "is": "is1498", "bs": "bs5930", "iso": "iso14688"}
# What a project's reports print. US practice quotes both of its systems.
PROJECT_SYSTEMS = {standard: (system,) for standard, system in OWN_SYSTEM.items()} | {
    "astm": ("uscs", "aashto"),
    "aashto": ("aashto", "uscs"),
}
_WIDEST_GAP = 10  # between the two sizes that a D value is read between


def settled_text(verdict: Mapping[str, Any]) -> str:
    """Return a stored verdict for a list: its class, or the soil's name while the class of its fines is open."""
    return str((verdict.get("soil_name") if verdict.get("needs") else verdict.get("text")) or "")


def classify(soil: Soil, sheet: Sheet) -> Classification:
    """Return what each system makes of the soil. What the data leave open is named, never guessed."""
    named = name_soil(soil)
    found = Classification(
        uscs=uscs(soil),
        aashto=aashto(soil, sheet),
        is1498=is1498(soil),
        bs5930=plasticity_class(soil, BS_5930, named),
        iso14688=plasticity_class(soil, ISO_14688, named),
        usda=usda(soil),
    )
    if plasticity := soil.plasticity:
        liquid, index = plasticity.liquid_limit, plasticity.index
        found.liquid_limit, found.plasticity_index = liquid, index or None
        if not index:
            sheet.report_as("plasticity_index", "NP")
        elif liquid and (liquid < 16 or index > exact(u_line(liquid))):
            message = f"LL {liquid} and PI {index} plot above or left of the U-line, where natural soils seldom do."
            sheet.warn("above_u_line", f"{message} Check both limits.", "plastic_limit")
    d10, d30, d60 = soil.sizes
    if soil.coefficients and d10 and d30 and d60:
        cu, cc = map(float, soil.coefficients)
        found.cu = sheet.step("cu", "Coefficient of uniformity", "{D60} / {D10}", cu, D60=d60, D10=d10)
        found.cc = sheet.step(
            "cc", "Coefficient of curvature", "{D30}² / ({D10} × {D60})", cc, D10=d10, D30=d30, D60=d60
        )
    _doubt_the_curve(soil, found, sheet)
    if not found.uscs.symbol:
        sheet.incomplete(f"USCS: {found.uscs.text}.")
    return found


def _doubt_the_curve(soil: Soil, found: Classification, sheet: Sheet) -> None:
    check_falls(soil.curve, sheet, "passing")
    if (found.uscs.symbol or "")[:2] not in ("GW", "GP", "SW", "SP"):
        return
    for pct, typed in ((10, soil.d10_mm), (30, soil.d30_mm), (60, soil.d60_mm)):
        if not typed and (pair := around_percent(soil.matrix, pct)) and pair[0][0] > _WIDEST_GAP * pair[1][0]:
            between = f"{plain(pair[0][0], 3)} and {plain(pair[1][0], 3)} mm"
            message = f"D{pct} is read across the wide gap between {between}, so well or poorly graded is unsure."
            sheet.warn("wide_gap", f"{message} Add sieves there.", "passing")
            return
