"""Density and water content in place, as read from a nuclear gauge."""

from math import sqrt
from typing import Any, Literal

from ..calculation.designations import Method
from ..calculation.dimensions import Density, Length
from ..calculation.equipment import EquipmentType
from ..calculation.fields import reading
from ..calculation.formats import Words
from ..calculation.sheet import Sheet
from ..calculation.tin import MOST_WATER_PCT, water_content_of
from ..compaction import density
from ..compaction.comparison import compare_with_proctor
from ..compaction.exchange import in_place_ags
from ..compaction.in_place import BS_IN_PLACE, designations, in_place_kind
from ..compaction.in_place_sheet import InPlaceReadings, InPlaceResults
from ..measures.messages import mg_m3, say, written_as
from ..measures.rounding import difference, exact, plain

_GAUGE, _COUNTS = "Gauge", "Standard counts"
_PAIR_WITHIN_MG_M3, _TURNED_WITHIN_MG_M3 = 0.032, 0.050
_OVEN_WITHIN_PCT = 1
_COUNT_WITHIN = {"density": 0.01, "moisture": 0.02}
_USUAL_PRESCALE = 16


def _count(label: str) -> Any:
    return reading(label, gt=0, le=1e7, usual=(200, 60_000), section=_COUNTS, more=True)


class NuclearReadings(InPlaceReadings):
    gauge: str | None = reading("Gauge", section=_GAUGE, setup=True, equipment="gauge")
    mode: Literal["direct", "backscatter"] | None = reading(
        "Mode", section=_GAUGE, setup=True, choices={"direct": "Direct transmission", "backscatter": "Backscatter"}
    )
    probe_depth_mm: Length | None = reading("Probe depth", ge=0, le=1000, usual=(0, 310), section=_GAUGE, setup=True)
    bulk_density_mg_m3: Density | None = density.density_reading(
        "Wet density", section=_GAUGE, aliases=("wd", "bulk density", "wet unit weight")
    )
    moisture_mg_m3: Density | None = reading(
        "Water per volume", ge=0, lt=1, usual=(0.02, 0.6), section=_GAUGE, aliases=("moisture density",),
        help="The gauge's M. Or give its percentage, or an oven value, as the water content.",
    )  # fmt: skip
    second_bulk_density_mg_m3: Density | None = density.density_reading("Second wet density", section=_GAUGE, more=True)
    turned: bool | None = reading("The gauge was turned for the second reading", section=_GAUGE, more=True)
    density_count: float | None = _count("Density count today")
    density_reference_count: float | None = _count("Density count, reference")
    moisture_count: float | None = _count("Moisture count today")
    moisture_reference_count: float | None = _count("Moisture count, reference")
    prescale: float | None = reading(
        "Prescale factor", ge=1, le=1000, usual=(1, 64), section=_COUNTS, more=True, setup=True
    )

    order = (
        "gauge", "mode", "probe_depth_mm", "bulk_density_mg_m3", "moisture_mg_m3", "second_bulk_density_mg_m3",
        "turned",
    )  # fmt: skip


def calculate(readings: NuclearReadings, sheet: Sheet) -> InPlaceResults:
    results, bulk = InPlaceResults(), _wet_density(readings, sheet)
    compare_with_proctor(readings, results, sheet, bulk, _water(readings, bulk, sheet), "bulk_density_mg_m3")
    _check_counts(readings, sheet)
    return results


def _kg_m3(density_mg_m3: float) -> str:
    """The method gives its limits in this unit."""
    return written_as(f"{density_mg_m3 * 1000:.0f} kg/m³", density_mg_m3, "_mg_m3")


def _wet_density(readings: NuclearReadings, sheet: Sheet) -> float | None:
    first, second = readings.bulk_density_mg_m3, readings.second_bulk_density_mg_m3
    if not density.needs(readings, sheet, "bulk_density_mg_m3") or first is None or second is None:
        return first
    allowed = _TURNED_WITHIN_MG_M3 if readings.turned else _PAIR_WITHIN_MG_M3
    if (gap := abs(difference(first, second))) > allowed:
        message = say("The two readings differ by ", _kg_m3(gap), "; ", _kg_m3(allowed), " is allowed.")
        sheet.warn("repeatability", say(message, " Read again."), "second_bulk_density_mg_m3")
    return sheet.step(
        "bulk_density_mg_m3",
        "Wet density",
        "({ρ1} + {ρ2}) / 2",
        (first + second) / 2,
        ρ1=mg_m3(first),
        ρ2=mg_m3(second),
    )


def _water(readings: NuclearReadings, bulk: float | None, sheet: Sheet) -> float | None:
    """Return the water content on the sheet, which may be an oven's, or else the gauge's."""
    moisture = readings.moisture_mg_m3
    given = water_content_of(readings, sheet) if moisture is None or readings.has_water_readings else None
    if moisture is None or bulk is None:
        return given
    if (solids := difference(bulk, moisture)) <= 0 or 100 * moisture / solids > MOST_WATER_PCT:
        message = say(mg_m3(moisture, 4), " of water leaves no soil in a wet density of ", mg_m3(bulk, 4), ".")
        sheet.refuse("moisture_mg_m3", message)
        return given
    gauge = 100 * moisture / solids
    if given is None:
        sheet.step(
            "water_content_pct", "Water content", "100 × {M} / ({ρ} − {M})", gauge, M=mg_m3(moisture), ρ=mg_m3(bulk)
        )
        return sheet.cell("water_content_pct", gauge)
    if exact(abs(gauge - given)) > _OVEN_WITHIN_PCT:
        facts = f"The gauge gives {gauge:.1f} % water, more than 1 point from the {given:.1f} % that is used"
        sheet.warn("inconsistent", f"{facts}. The gauge needs a moisture offset in this soil.", "moisture_mg_m3")
    return given


def _check_counts(readings: NuclearReadings, sheet: Sheet) -> None:
    for name, share in _COUNT_WITHIN.items():
        today, reference = getattr(readings, f"{name}_count"), getattr(readings, f"{name}_reference_count")
        if not (today and reference):
            continue
        allowed = share * reference
        if sheet.standard == "aashto":
            prescale = sheet.draw("prescale", readings.prescale, "", "", assume=_USUAL_PRESCALE)
            allowed = 1.96 * sqrt(reference / (prescale or _USUAL_PRESCALE))
        if exact(abs(today - reference)) > exact(allowed):
            facts = f"Today's {name} count, {plain(today)}, is more than {allowed:.0f} from {plain(reference)}"
            sheet.warn("standard_count", f"{facts}. Standardise the gauge again.", f"{name}_count")


KIND = in_place_kind(
    name="nuclear_gauge",
    label="Nuclear gauge",
    help="Density and water content in place, as read from the gauge.",
    readings=NuclearReadings,
    results=InPlaceResults,
    calculate=calculate,
    method=designations(aashto="AASHTO T 310", bs="BS 1377-9, nuclear", iso="BS 1377-9, nuclear", other="ASTM D6938"),
    published=(Method("ASTM D6938", "17"), Method("AASHTO T 310", "22"), BS_IN_PLACE),
    equipment={"gauge": EquipmentType("Gauge")},
    precedence=5,
    ags=in_place_ags("NUCLEAR", Words("nuc|ndg")),
    asked_as=Words("nuclear", rank=7),
)
