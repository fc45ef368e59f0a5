"""The dynamic cone penetrometer: how far each blow drives a cone into the ground, and the CBR that goes with that."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, Literal

from ..calculation.certificate import Certificate, Curves, Figures, OtherResults, Reading, ResultTables
from ..calculation.declaration import Kind
from ..calculation.designations import Method
from ..calculation.dimensions import Length, LengthPerBlow, Mass, Percent
from ..calculation.fields import Derived, Readings, Results, reading, result
from ..calculation.formats import Words
from ..calculation.sheet import Numbers, Sheet
from ..compaction import ranges
from ..compaction.density import TENTH, WHOLE
from ..measures.messages import say, with_unit
from ..measures.rounding import difference
from ..measures.standards import STANDARDS
from ..mechanics.bearing import blows_to_reach
from ..strength.cbr_sheet import CBR_ROUNDING
from ..strength.dcp_exchange import DCP_AGS, DCP_DIGGS, read_reported_sounding
from ..strength.dcp_plots import dcp_charts
from ..strength.in_project import CONE


@dataclass(frozen=True)
class Correlation:
    """The CBR for an index I in mm a blow."""

    name: str
    formula: str
    cbr_pct: Callable[[float], float]


_CORRELATIONS = {
    "astm": Correlation("ASTM, most soils", "292 / {I}^1.12", lambda index: 292 / index**1.12),
    "astm_cl": Correlation("ASTM, soft lean clay", "1 / (0.017019 × {I})²", lambda index: (0.017019 * index) ** -2),
    "astm_ch": Correlation("ASTM, fat clay", "1 / (0.002871 × {I})", lambda index: 1 / (0.002871 * index)),
    "trl": Correlation("TRL", "10^(2.48 − 1.057 × log {I})", lambda index: 10**2.48 / index**1.057),
}
_ASTM, _TRL = Method("ASTM D6951", "18"), Method("DMRB CS 229", "2020")
_HAMMER_FACTORS = {8: 1, 4.6: 2}  # by its mass in kg
_MOST_CBR_PCT, _MOST_LEAN_CLAY_PCT = 100.0, 10
_MOST_READINGS = 500
_RISING_ROWS = 6  # blows that rise through this many rows and never fall were probably counted from the start
_UNEVEN = 3  # a layer's CBR over that of the softest readings in it


class ConeRow(Readings):
    blows: int | None = reading("Blows", ge=0, le=1000, usual=(0, 50), help="Since the row before; 0 in the first row.")
    penetration_mm: Length | None = reading(
        "Scale reading", ge=0, le=20_000, usual=(0, 3000), bulk=True, aliases=("penetration", "reading", "depth")
    )

    derived = (Derived("index_mm_per_blow", "Index", TENTH, bulk=True), Derived("cbr_pct", "CBR", TENTH))


class DcpReadings(Readings):
    hammer_kg: Mass | None = reading(
        "Hammer", gt=0, le=100, usual=(4.5, 8.2), bulk=True, setup=True, help="8 kg (17.6 lb) or 4.6 kg (10.1 lb).",
        if_blank={"astm": "17.6 lb", "aashto": "17.6 lb", "*": "8 kg"},
    )  # fmt: skip
    correlation: Literal["astm", "astm_cl", "astm_ch", "trl"] | None = reading(
        "Correlation", setup=True, choices={key: each.name for key, each in _CORRELATIONS.items()},
        if_blank={"bs": "TRL", "iso": "TRL", "*": _CORRELATIONS["astm"].name},
    )  # fmt: skip
    rows: list[ConeRow] = reading(
        "Readings", table=True, rows=20, most_rows=_MOST_READINGS, help="The first row is the zero, with 0 blows."
    )
    layer_bottoms_mm: list[Length] = reading(
        "Bottoms of layers", table=True, usual=(10, 3000), bulk=True, section="Layers",
        help="Depths below the zero, where the slope changes. The last layer runs to the end.",
    )  # fmt: skip
    surface: str | None = reading("Surface", more=True, section="Site", help="And anything removed before the test.")
    ended_because: str | None = reading("Ended because", more=True, section="Site", help="Such as refusal on a cobble.")


def _index_result() -> Any:
    return result("Penetration index", TENTH, bulk=True, **ranges.of((0, 500)))


def _cbr_result(label: str, **spec: Any) -> Any:
    return result(label, CBR_ROUNDING, **ranges.of((0, _MOST_CBR_PCT), (0, _MOST_CBR_PCT)), **spec)


def _depth_result(label: str, **spec: Any) -> Any:
    steps = {(standard, "in"): "0.1" for standard in STANDARDS}
    return result(label, WHOLE, bulk=True, steps=steps, **ranges.of((0, 20_000)), **spec)


class ConeRowResults(Results):
    depth_mm: Length | None = _depth_result("Depth")
    total_blows: int | None = result("Total blows", WHOLE, **ranges.of((0, 1e6)))
    index_mm_per_blow: LengthPerBlow | None = _index_result()
    cbr_pct: Percent | None = _cbr_result("CBR")


class Layer(Results):
    top_mm: Length | None = _depth_result("Top")
    bottom_mm: Length | None = _depth_result("Bottom")
    blows: float | None = result("Blows", TENTH, **ranges.of((0, 1e6)))
    index_mm_per_blow: LengthPerBlow | None = _index_result()
    cbr_pct: Percent | None = _cbr_result("CBR")


class DcpResults(Results):
    lowest_cbr_pct: Percent | None = _cbr_result("Lowest CBR of a layer", headline=True)
    depth_reached_mm: Length | None = _depth_result("Depth reached", headline=True)
    correlation: str | None = result("Correlation")
    hammer_kg: Mass | None = result("Hammer", TENTH, bulk=True, **ranges.of((4, 9)))
    layers: list[Layer] = result("Layers", table=True)
    rows: list[ConeRowResults] = result("Readings", table=True, hidden=True)


def _correlation_of(readings: DcpReadings, standard: str) -> str:
    return readings.correlation or ("trl" if standard in ("bs", "iso") else "astm")


def calculate(readings: DcpReadings, sheet: Sheet) -> DcpResults:
    results = DcpResults(rows=[ConeRowResults() for _ in readings.rows])
    depths, totals = _sounding(readings, results, sheet)
    if (hammer := _hammer_kg(readings, sheet)) is None or len(depths) < 2:
        return results
    factor, correlation = _HAMMER_FACTORS[hammer], _CORRELATIONS[_correlation_of(readings, sheet.standard)]
    results.hammer_kg, results.depth_reached_mm = hammer, depths[-1]
    results.correlation = f"{correlation.name}: {correlation.formula.format(I='I')}, I in mm/blow"
    _record_rows(results.rows, factor, correlation, sheet)
    edges = [0, *_boundaries(readings, depths[-1], sheet), depths[-1]]
    counts = [0, *(blows_to_reach(edge, depths, totals) for edge in edges[1:-1]), totals[-1]]
    for (top, bottom), (before, after) in zip(pairwise(edges), pairwise(counts), strict=True):
        if after > before:
            layer = Layer(top_mm=top, bottom_mm=bottom, blows=after - before)
            _record_layer(layer, bottom - top, after - before, factor, correlation, sheet, len(results.layers))
            results.layers.append(layer)
    results.lowest_cbr_pct = min((each.cbr_pct for each in results.layers if each.cbr_pct), default=None)
    _check_layers(readings, results, sheet)
    return results


def _hammer_kg(readings: DcpReadings, sheet: Sheet) -> float | None:
    typed = readings.hammer_kg or 8
    if not (known := [mass for mass in _HAMMER_FACTORS if abs(typed - mass) < 0.02 * mass]):
        masses = say(with_unit(8, "_kg"), " or ", with_unit(4.6, "_kg"))
        sheet.refuse("hammer_kg", say("The correlations hold only for a hammer of ", masses, "."), "invalid")
    return known[0] if known else None


def _sounding(readings: DcpReadings, results: DcpResults, sheet: Sheet) -> tuple[list[float], list[int]]:
    """Return each depth and the blows taken to reach it, as far as the first row that cannot be counted."""
    depths: list[float] = []
    totals: list[int] = []
    zero = last = None
    for index, row in enumerate(readings.rows):
        if row.is_empty:
            continue
        if (scale := _scale_reading(row, last, sheet, index)) is None:
            return depths, totals
        zero, last = scale if zero is None else zero, scale
        depths.append(difference(scale, zero))
        totals.append((totals[-1] if totals else 0) + (row.blows or 0))
        results.rows[index] = ConeRowResults(depth_mm=depths[-1], total_blows=totals[-1])
    if not totals or not totals[-1]:
        sheet.incomplete("The test needs its zero, and a reading after some blows.", "rows")
    blows = [after - before for before, after in pairwise(totals)]
    if len(blows) >= _RISING_ROWS and all(one < following for one, following in pairwise(blows)):
        sheet.warn("unusual", "The blows rise in every row. Type those since the row before, not the total.", "rows")
    return depths, totals


def _scale_reading(row: ConeRow, last: float | None, sheet: Sheet, index: int) -> float | None:
    """Return the row's reading if it can follow the `last`, and else tell the sheet why not."""
    scale, name = row.penetration_mm, f"Row {index + 1}"
    at_blows, at_scale = f"rows.{index}.blows", f"rows.{index}.penetration_mm"
    if scale is None:
        sheet.incomplete(f"{name} needs its scale reading.", at_scale)
    elif last is None and row.blows:
        sheet.incomplete("The first row is the zero: 0 blows, and the scale reading before the first blow.", at_blows)
    elif last is None:
        return scale
    elif row.blows is None:
        sheet.incomplete(f"{name} needs its blows.", at_blows)
    elif scale < last:
        facts = say(f"{name}: The reading falls from ", with_unit(last, "_mm"), " to ", with_unit(scale, "_mm"))
        sheet.refuse(at_scale, say(facts, ", and a cone does not come back up. Check this row and the one before."))
    elif scale > last and not row.blows:
        advice = "If it sank under its own weight, take the zero where it came to rest."
        sheet.refuse(at_blows, f"{name}: The cone moved without a blow. {advice}")
    else:
        return scale
    return None


def _cbr_pct(index: float, correlation: Correlation) -> float | None:
    return min(correlation.cbr_pct(index), _MOST_CBR_PCT) if index else None


def _record_rows(rows: list[ConeRowResults], factor: int, correlation: Correlation, sheet: Sheet) -> None:
    depth, total = 0.0, 0
    for number, row in enumerate(rows):
        if row.depth_mm is None or row.total_blows is None or row.total_blows == total:
            continue
        index = factor * difference(row.depth_mm, depth) / (row.total_blows - total)
        row.index_mm_per_blow = sheet.cell(f"rows.{number}.index_mm_per_blow", index)
        if cbr := _cbr_pct(index, correlation):
            row.cbr_pct = sheet.cell(f"rows.{number}.cbr_pct", cbr)
        depth, total = row.depth_mm, row.total_blows


def _boundaries(readings: DcpReadings, end_mm: float, sheet: Sheet) -> list[float]:
    for index, depth in enumerate(readings.layer_bottoms_mm):
        if depth <= 0:
            sheet.refuse(f"layer_bottoms_mm.{index}", "The bottom of a layer must be below the zero.")
        elif depth > end_mm + 1e-6:
            facts = say(with_unit(depth, "_mm"), " is below the depth reached, ", with_unit(end_mm, "_mm"))
            sheet.warn("out_of_range", say(facts, ". Layers are measured from the zero."), f"layer_bottoms_mm.{index}")
    return sorted({depth for depth in readings.layer_bottoms_mm if 0 < depth < end_mm - 1e-6})


def _record_layer(
    layer: Layer, thickness_mm: float, blows: float, factor: int, correlation: Correlation, sheet: Sheet, at: int
) -> None:
    key, name = f"layers.{at}.", f"Layer {at + 1}"
    numbers: Numbers = {"thickness": with_unit(thickness_mm, "_mm"), "blows": blows}
    formula = "{thickness} / {blows}" if factor == 1 else f"{factor} × {{thickness}} / {{blows}}"
    index = sheet.step(f"{key}index_mm_per_blow", f"{name}: Index", formula, factor * thickness_mm / blows, **numbers)
    layer.index_mm_per_blow = index
    if cbr := _cbr_pct(index, correlation):
        formula = f"min(100, {correlation.formula})" if cbr == _MOST_CBR_PCT else correlation.formula
        layer.cbr_pct = sheet.step(f"{key}cbr_pct", f"{name}: CBR, with I in mm a blow", formula, cbr, I=index)


def _check_layers(readings: DcpReadings, results: DcpResults, sheet: Sheet) -> None:
    if readings.correlation == "astm_cl" and any((each.cbr_pct or 0) > _MOST_LEAN_CLAY_PCT for each in results.layers):
        message = f"This correlation is for a CBR below {_MOST_LEAN_CLAY_PCT} %, and a layer is above that."
        sheet.warn("out_of_range", message, "correlation")
    ratios = [each.cbr_pct for each in results.rows if each.cbr_pct]
    # Two readings running, because one alone may be a void or a slip.
    softest = min((max(pair) for pair in pairwise(ratios)), default=None)
    if softest and results.lowest_cbr_pct and results.lowest_cbr_pct > _UNEVEN * softest:
        facts = f"Some readings give a CBR of only {softest:.1f} %, which no layer shows."
        sheet.warn("uneven_layer", f"{facts} Give the bottoms of the layers, to part them off.", "layer_bottoms_mm")


KIND = Kind(
    name="dcp",
    label="Dynamic cone penetrometer",
    family="strength",
    in_project=CONE,
    help="Count the blows that drive a cone into a pavement or subgrade, to estimate the CBR of each layer.",
    readings=DcpReadings,
    results=DcpResults,
    calculate=calculate,
    charts=dcp_charts,
    method=lambda readings, standard: (_TRL if _correlation_of(readings, standard) == "trl" else _ASTM).designation,
    published=(_ASTM, _TRL),
    properties=("lowest_cbr_pct",),
    asked_as=Words(r"\bDCP[GT]?\b|dynamic cone|TRL (probe|penetrometer)"),
    ags=DCP_AGS,
    diggs=DCP_DIGGS,
    from_reported=read_reported_sounding,
    certificate=Certificate(
        on_site=True,
        parts=(
            Curves(),
            ResultTables(),
            Figures("Test", (Reading("surface"), Reading("ended_because"), OtherResults())),
        ),
    ),
)
