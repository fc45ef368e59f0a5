"""How much must be dug, watered and hauled from each borrow source to build a fill."""

import math
from collections.abc import Mapping

from ..declaration import Calculator
from ..fields import Readings, Results, reading, result
from ..rounding import exact, nearest, plain
from ..sheet import Sheet
from .phases import solve
from .state import State, WaterReadings, settle

Values = Mapping[str, float | None]


class BorrowSource(Readings):
    name: str | None = reading("Source")
    cost_per_truck: float | None = reading("Cost per truck", ge=0)
    cost_per_cubic_metre: float | None = reading("Cost of soil dug", ge=0, more=True)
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

    fill_volume_m3: float | None = reading("Volume of the fill", gt=0)
    bulking_pct: float = reading("Bulking", default=0.0, ge=0, help="How much the soil swells on being dug.")
    truck_m3: float | None = reading("Truck volume", gt=0, help="Water goes in trucks of the same volume.")
    water_cost_per_truck: float | None = reading("Cost per truck of water", ge=0)
    fill: State | None = reading("The fill as compacted")
    sources: list[BorrowSource] = reading("Borrow sources", table=True, rows=2)


class SourceResults(Results):
    name: str | None = result("Source")
    volume_m3: float | None = result("To dig", nearest("1"))
    loose_volume_m3: float | None = result("To haul", nearest("1"))
    water_m3: float | None = result("Water to add", nearest("0.1"))
    trucks: int | None = result("Trucks of soil", nearest("1"))
    water_trucks: int | None = result("Trucks of water", nearest("1"))
    cost: float | None = result("Cost", nearest("0.01"))


class BorrowResults(Results):
    cheapest: str | None = result("Cheapest source", headline=True)
    sources: list[SourceResults] = result("Sources", table=True)


def calculate(readings: BorrowReadings, sheet: Sheet) -> BorrowResults:
    if readings.fill_volume_m3 is None:
        sheet.incomplete("Give the volume of the fill.", "fill_volume_m3")
    fill = settle(dict(readings.fill or State()), readings.water, sheet, "fill")
    rows: list[SourceResults] = []
    for path, source in sheet.rows("sources", readings.sources):
        row = SourceResults(name=source.name or f"Source {int(path.partition('.')[2]) + 1}")
        key = f"sources.{len(rows)}"
        rows.append(row)
        # The fill is made of this source's solids, so the two share one Gs; the source's own comes first.
        pit_givens, fill_givens = dict(source.state or State()), dict(fill.soils.givens)
        own, stated = (
            solve(pit_givens, readings.water).values["specific_gravity"],
            fill.values["specific_gravity"],
        )
        swap = own is not None and (stated is None or "specific_gravity" in fill_givens)
        if own is None:
            pit_givens["specific_gravity"] = stated
        elif swap and stated is not None and abs(own - stated) > 0.005:
            message = f"The fill from {row.name} is taken with that source's Gs, {plain(own, 3)}."
            sheet.inform("source_gravity", message, f"{path}.state")
        pit = settle(pit_givens, readings.water, sheet, f"{path}.state").values
        placed = solve({**fill_givens, "specific_gravity": own}, readings.water).values if swap else fill.values
        if swap and (placed["void_ratio"] or 0) < 0:
            sheet.refuse(
                f"{path}.state",
                f"The fill would be denser than the solids of {row.name}.",
            )
        elif readings.fill_volume_m3 is not None:
            _quantities(row, readings.fill_volume_m3, placed, pit, readings, sheet, key)
            if row.volume_m3 is None:
                message = f"{row.name}: give a void ratio or a dry density for both the source and the fill."
                sheet.incomplete(message, f"{path}.state")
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
            V=volume,
            ρd_fill=dry,
            ρd_pit=pit_dry,
        )
    elif (e_fill := fill["void_ratio"]) and (e_pit := pit["void_ratio"]):
        formula, value = (
            "{V} × (1 + {e_pit}) / (1 + {e_fill})",
            volume * (1 + e_pit) / (1 + e_fill),
        )
        row.volume_m3 = sheet.step(dug, label, formula, value, V=volume, e_pit=e_pit, e_fill=e_fill)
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
            V=volume, ρd_fill=dry, w_fill=wanted, w_pit=found, ρw=water,
        )  # fmt: skip
        if row.water_m3 < 0:
            sheet.inform(
                "too_wet",
                f"{row.name} is wetter than the fill: {-row.water_m3:.1f} m³ must dry out of it.",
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
        V=dug,
        b=bulking,
    )

    def loads(name: str, what: str, volume: float, size: float) -> int:
        count = math.ceil(exact(volume / size))
        sheet.step(
            f"{key}.{name}",
            f"{row.name}: {what}",
            "{V} / {truck}, rounded up",
            count,
            V=volume,
            truck=size,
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
