"""How much must be dug, watered and hauled from each borrow source to build a fill."""

import math
from collections.abc import Mapping
from typing import Any

from ..calculation.declaration import Calculator
from ..calculation.dimensions import Percent, PerVolume, Volume
from ..calculation.fields import Range, Readings, Results, reading, result
from ..calculation.sheet import Sheet
from ..measures.messages import mg_m3, say, with_unit
from ..measures.rounding import Rounding, exact, figures, nearest, plain
from .phases import Solution, Water, solve
from .queries import examine, query_fractions
from .relations import PACKING_LIMITS, SOIL
from .state import State, WaterReadings, named

Values = Mapping[str, float | None]
_SOLIDS = ("specific_gravity", "particle_density_mg_m3")
_RELATIVE = ("relative_density_pct", "relative_compaction_pct")
_USUAL_DUG_PER_FILL = (0.7, 1.8)
_PRICE = (0, 1e7)  # in any currency
_MOST_M3 = 1e8


def _at_least_three_figures(step: str) -> Rounding:
    return lambda value: figures(3)(value) if abs(value) < 100 * float(step) else nearest(step)(value)


def _total(label: str, rounding: Rounding, usual: Range) -> Any:
    return result(label, rounding, possible=(-math.inf if usual[0] < 0 else 0, math.inf), usual=usual)


class BorrowSource(Readings):
    name: str | None = reading("Source")
    cost_per_truck: float | None = reading("Cost per truck", ge=0, usual=_PRICE)
    cost_per_cubic_metre: PerVolume | None = reading("Cost of soil dug", ge=0, usual=_PRICE, more=True)
    state: State | None = reading("In the pit")


class BorrowReadings(WaterReadings):
    order = (
        "fill_volume_m3",
        "bulking_pct",
        "truck_m3",
        "water_cost_per_truck",
        "fill",
        "sources",
    )

    fill_volume_m3: Volume | None = reading("Volume of the fill", gt=0, usual=(1, _MOST_M3))
    bulking_pct: Percent = reading(
        "Bulking", default=0.0, ge=0, le=500, usual=(0, 70), help="How much the soil swells on being dug."
    )
    truck_m3: Volume | None = reading(
        "Truck volume", gt=0, usual=(1, 60), help="Water goes in trucks of the same volume."
    )
    water_cost_per_truck: float | None = reading("Cost per truck of water", ge=0, usual=_PRICE)
    fill: State | None = reading("The fill as compacted")
    sources: list[BorrowSource] = reading("Borrow sources", table=True, rows=2)


class SourceResults(Results):
    name: str | None = result("Source")
    volume_m3: Volume | None = _total("To dig", _at_least_three_figures("1"), (0, 2 * _MOST_M3))
    loose_volume_m3: Volume | None = _total("To haul", _at_least_three_figures("1"), (0, 4 * _MOST_M3))
    water_m3: Volume | None = _total("Water to add", _at_least_three_figures("0.1"), (-_MOST_M3, _MOST_M3))
    trucks: int | None = _total("Trucks of soil", nearest("1"), (1, _MOST_M3))
    water_trucks: int | None = _total("Trucks of water", nearest("1"), (0, _MOST_M3))
    cost: float | None = _total("Cost", nearest("0.01"), (0, 1e14))


class BorrowResults(Results):
    cheapest: str | None = result("Cheapest source", headline=True)
    sources: list[SourceResults] = result("Sources", table=True)


def calculate(readings: BorrowReadings, sheet: Sheet) -> BorrowResults:
    if readings.fill_volume_m3 is None:
        sheet.incomplete("Give the volume of the fill.", "fill_volume_m3")
    query_fractions(readings, sheet)
    query_fractions(readings.fill or State(), sheet, "fill")
    fill = examine(dict(readings.fill or State()), readings.water, sheet, "fill")
    rows: list[SourceResults] = []
    for path, source in sheet.rows("sources", readings.sources):
        row = SourceResults(name=source.name or f"Source {int(path.partition('.')[2]) + 1}")
        key = f"sources.{len(rows)}"
        if any(other.name == row.name for other in rows):
            sheet.warn("inconsistent", f"Two sources are called {row.name}.", f"{path}.name")
        rows.append(row)
        pit, placed = _pit_and_fill(
            row.name or "", source.state or State(), fill, readings.water, sheet, f"{path}.state"
        )
        if (placed["void_ratio"] or 0) < 0:
            sheet.refuse(
                f"{path}.state",
                f"The fill would be denser than the solids of {row.name}.",
            )
        elif readings.fill_volume_m3 is not None:
            _quantities(row, readings.fill_volume_m3, placed, pit, readings, sheet, key)
            if row.volume_m3 is None:
                message = f"{row.name}: give a void ratio or a dry density for both the source and the fill."
                sheet.incomplete(message, f"{path}.state")
            else:
                _query_the_fill(row.name or "", placed, row.volume_m3 / readings.fill_volume_m3, sheet, f"{path}.state")
            _haulage(row, source, readings, sheet, key)
    if not rows:
        sheet.incomplete("Describe at least one borrow source.", "sources")
    unpriced = [row.name or "" for row in rows if row.cost is None]
    if unpriced and len(unpriced) < len(rows):
        sheet.incomplete(
            f"The cheapest source is not known without a cost for {', '.join(unpriced)}.",
            "sources",
        )
    cheapest = min(rows, key=lambda row: row.cost or 0).name if rows and not unpriced else None
    return BorrowResults(cheapest=cheapest, sources=rows)


def _pit_and_fill(
    name: str, state: State, fill: Solution, water: Water, sheet: Sheet, path: str
) -> tuple[Values, Values]:
    """Return a source's state in its pit, and as placed.

    The fill is made of this source's solids, so the two share one Gs, and the source's own comes first. They also
    share their loosest and densest states, where one of them is described by those and does not give them.
    """
    query_fractions(state, sheet, path)
    in_pit: dict[str, Any] = {key: value for key, value in state if value is not None}
    in_fill: dict[str, Any] = dict(fill.soils.givens)
    for one, other in ((in_pit, in_fill), (in_fill, in_pit)):
        if one.keys() & _RELATIVE and not one.keys() & PACKING_LIMITS:
            one |= {key: other[key] for key in PACKING_LIMITS if key in other}
    own, stated = solve(in_pit, water, SOIL).values["specific_gravity"], fill.values["specific_gravity"]
    if own is None:
        in_pit["specific_gravity"] = stated
    elif stated is None or in_fill.keys() & _SOLIDS:
        in_fill |= {"specific_gravity": own, "particle_density_mg_m3": None}
        if stated is not None and abs(own - stated) > 0.005:
            sheet.inform(
                "source_gravity", f"The fill from {name} is taken with that source's Gs, {plain(own, 3)}.", path
            )
    placed = solve(in_fill, water, SOIL)
    for conflict in placed.conflicts:
        message = f"With the soil of {name}, the fill's {named(conflict.name)} contradicts its other figures"
        sheet.warn("inconsistent", f"{message}. The results leave it out.", path)
    return examine(in_pit, water, sheet, path).values, placed.values


def _query_the_fill(name: str, placed: Values, dug_per_fill: float, sheet: Sheet, path: str) -> None:
    """Check what only a source and the fill together can show."""
    saturation = placed["saturation_pct"]
    if saturation and round(saturation, 1) > 100 and not sheet.has_doubted("fill"):
        message = f"With the solids of {name}, the fill's water would not fit in its voids"
        sheet.warn("above_zero_air_voids", f"{message} (saturation {saturation:.1f} %).", path)
    if not _USUAL_DUG_PER_FILL[0] <= round(dug_per_fill, 2) <= _USUAL_DUG_PER_FILL[1]:
        message = f"{name}: the volume to dig is {dug_per_fill:.2f} times the fill's, which is rare. Check both states."
        sheet.warn("unusual", message, path)


def _quantities(
    row: SourceResults,
    volume: float,
    fill: Values,
    pit: Values,
    readings: BorrowReadings,
    sheet: Sheet,
    key: str,
) -> None:
    dug, label = f"{key}.volume_m3", f"{row.name}: to dig"
    dry = fill["dry_density_mg_m3"]
    if dry and (pit_dry := pit["dry_density_mg_m3"]):
        formula = "{V} × {ρd_fill} / {ρd_pit}"
        row.volume_m3 = sheet.step(
            dug,
            label,
            formula,
            volume * dry / pit_dry,
            V=with_unit(volume, "_m3"),
            ρd_fill=mg_m3(dry),
            ρd_pit=mg_m3(pit_dry),
        )
    elif (e_fill := fill["void_ratio"]) and (e_pit := pit["void_ratio"]):
        formula, value = (
            "{V} × (1 + {e_pit}) / (1 + {e_fill})",
            volume * (1 + e_pit) / (1 + e_fill),
        )
        row.volume_m3 = sheet.step(dug, label, formula, value, V=with_unit(volume, "_m3"), e_pit=e_pit, e_fill=e_fill)
    elif (c_fill := fill["relative_compaction_pct"]) and (c_pit := pit["relative_compaction_pct"]):
        formula, value = "{V} × {C_fill} / {C_pit}", volume * c_fill / c_pit
        row.volume_m3 = sheet.step(dug, label, formula, value, V=with_unit(volume, "_m3"), C_fill=c_fill, C_pit=c_pit)
    wanted, found, water = (
        fill["water_content_pct"],
        pit["water_content_pct"],
        readings.water_density_mg_m3,
    )
    if dry and wanted is not None and found is not None:
        row.water_m3 = sheet.step(
            f"{key}.water_m3",
            f"{row.name}: water to add",
            "{V} × {ρd_fill} × ({w_fill} − {w_pit}) / 100 / {ρw}",
            volume * dry * (wanted - found) / 100 / water,
            V=with_unit(volume, "_m3"), ρd_fill=mg_m3(dry), w_fill=wanted, w_pit=found,
            ρw=mg_m3(water)
        )  # fmt: skip
        if row.water_m3 < 0:
            sheet.inform(
                "too_wet",
                say(
                    f"{row.name} is wetter than the fill: ", with_unit(-row.water_m3, "_m3", 4), " must dry out of it."
                ),
            )


def _haulage(
    row: SourceResults,
    source: BorrowSource,
    readings: BorrowReadings,
    sheet: Sheet,
    key: str,
) -> None:
    if (dug := row.volume_m3) is None:
        return
    bulking, truck = readings.bulking_pct, readings.truck_m3
    loose = row.loose_volume_m3 = dug * (1 + bulking / 100)
    sheet.step(
        f"{key}.loose_volume_m3",
        f"{row.name}: to haul",
        "{V} × (1 + {b}/100)",
        loose,
        V=with_unit(dug, "_m3"),
        b=bulking,
    )

    def loads(name: str, what: str, volume: float, size: float) -> int:
        count = math.ceil(exact(volume / size))
        sheet.step(
            f"{key}.{name}",
            f"{row.name}: {what}",
            "{V} / {truck}, rounded up",
            count,
            V=with_unit(volume, "_m3"),
            truck=with_unit(size, "_m3"),
        )
        return count

    if truck:
        row.trucks = loads("trucks", "trucks of soil", loose, truck)
        if row.water_m3 is not None:
            row.water_trucks = loads("water_trucks", "trucks of water", max(row.water_m3, 0), truck)
    if source.cost_per_truck is None and source.cost_per_cubic_metre is None:
        return
    charges = {
        "trucks": (row.trucks, source.cost_per_truck, "the truck volume"),
        "dug": (dug, source.cost_per_cubic_metre, ""),
        "water_trucks": (
            row.water_trucks,
            readings.water_cost_per_truck,
            "the truck volume, both water contents and Gs",
        ),
    }
    terms, cost = [], 0.0
    numbers: dict[str, float] = {}
    for name, (count, rate, needs) in charges.items():
        if rate is None:
            continue
        if count is None:
            sheet.incomplete(f"The cost of {row.name} needs {needs}.")
            return
        terms.append(f"{{{name}}} × {{{name}_rate}}")
        numbers |= {name: count, f"{name}_rate": rate}
        cost += count * rate
    row.cost = sheet.step(f"{key}.cost", f"{row.name}: cost", " + ".join(terms), cost, **numbers)


TOOL = Calculator(
    name="borrow",
    label="Borrow",
    help="The volume, water, trucks and cost of building a fill from each source, and which is cheapest.",
    readings=BorrowReadings,
    results=BorrowResults,
    calculate=calculate,
)
