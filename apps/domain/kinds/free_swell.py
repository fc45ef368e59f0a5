"""The free swell index: how much more room a soil takes up in water than in kerosene, in which it does not swell."""

from typing import ClassVar

from ..calculation.certificate import SMALL_TEST
from ..calculation.declaration import Kind, Tolerance
from ..calculation.designations import Method
from ..calculation.dimensions import Percent, Volume
from ..calculation.fields import Derived, Readings, Results, reading, result
from ..calculation.formats import Words
from ..calculation.sheet import Sheet
from ..index.trials import check_repeats, mean_of, needed, row_name, work_out
from ..measures.rounding import difference, nearest

_KEY, _LABEL = "free_swell_index_pct", "Free swell index"
_METHOD = Method("IS 2720 (Part 40)", "1977")
_REPEATS = Tolerance(10, 0.15)  # half a millilitre in either cylinder is some 5 points


class Cylinders(Readings):
    water_cm3: Volume | None = reading(
        "Soil in water", gt=0, le=2000, usual=(6, 250), aliases=("water", "distilled water", "vd", "vw")
    )
    kerosene_cm3: Volume | None = reading("Soil in kerosene", gt=0, le=2000, usual=(4, 25), aliases=("kerosene", "vk"))

    derived: ClassVar[tuple[Derived, ...]] = (Derived(_KEY, "Free swell", nearest("0.1")),)


class FreeSwellReadings(Readings):
    trials: list[Cylinders] = reading(
        "Trials", table=True, rows=2, help="The volume of the soil in each cylinder, after 24 hours or more."
    )


class FreeSwellResults(Results):
    free_swell_index_pct: Percent | None = result(
        _LABEL, nearest("1"), headline=True, possible=(-100, 10_000), usual=(-100, 600)
    )


def calculate(readings: FreeSwellReadings, sheet: Sheet) -> FreeSwellResults:
    rows = dict(sheet.rows("trials", readings.trials))
    if not rows:
        sheet.incomplete("Enter the two volumes of at least one trial.", "trials")
    swells = work_out(sheet, rows, _swell)
    if (mean := mean_of(sheet, _KEY, _LABEL, list(swells.values()))) is not None:
        check_repeats(sheet, "trials' swells", rows, swells, max(_REPEATS.amount, _REPEATS.share * mean), _swell)
    return FreeSwellResults(free_swell_index_pct=mean)


def _swell(row: Cylinders, sheet: Sheet, path: str) -> float | None:
    name, key = row_name("Trial", path), f"{path}.{_KEY}"
    if not (volumes := needed(row, sheet, path, name, "water_cm3", "kerosene_cm3")):
        return None
    water, kerosene = volumes
    if water < kerosene:
        message = f"{name}: The soil takes up less room in water, as some kaolins do. Or are the volumes swapped?"
        sheet.warn("unusual", message, f"{path}.water_cm3")
    swell = 100 * difference(water, kerosene) / kerosene
    sheet.step(key, f"{name}: {_LABEL}", "100 × ({Vw} − {Vk}) / {Vk}", swell, Vw=water, Vk=kerosene)
    return sheet.cell(key, swell)


KIND = Kind(
    name="free_swell",
    label=_LABEL,
    help="How much a dry soil swells in water with no load on it. It marks out expansive clays.",
    readings=FreeSwellReadings,
    results=FreeSwellResults,
    calculate=calculate,
    method=lambda readings, standard: _METHOD.designation,
    published=(_METHOD,),
    properties=(_KEY,),
    tolerances={_KEY: _REPEATS},
    asked_as=Words(r"free swell|\b(FSI|DFS)\b"),
    certificate=SMALL_TEST,
)
