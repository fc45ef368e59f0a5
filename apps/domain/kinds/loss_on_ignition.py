"""Loss on ignition: how much of an oven-dry soil burns away in a furnace."""

from typing import ClassVar

from ..calculation.certificate import SMALL_TEST
from ..calculation.declaration import Kind, Tolerance
from ..calculation.designations import Method
from ..calculation.dimensions import Mass, Percent, Temperature
from ..calculation.fields import Derived, Readings, Results, reading, result
from ..calculation.formats import Added, Ags, Diggs, Words
from ..calculation.reported import OutsideReport
from ..calculation.sheet import Sheet
from ..calculation.slips import likely_slip, within
from ..calculation.tin import MOST_MASS_G
from ..index.trials import check_repeats, mean_of, needed, row_name, work_out
from ..measures.messages import grams, say
from ..measures.rounding import difference, nearest, plain
from ..measures.standards import Standard

_KEY, _LABEL = "loss_on_ignition_pct", "Loss on ignition"
_TENTH = nearest("0.1")
_METHODS = {"astm": "ASTM D2974", "aashto": "AASHTO T 267", "bs": "BS 1377-3"}
# The temperatures that each method names, and how far from them the furnace may be, in °C.
_FURNACE_C = {"astm": ((440, 750), 40), "aashto": ((455,), 10), "bs": ((440,), 25)}
_USUAL_SOIL_G = (1, 200)
_REPEATS = Tolerance(1, 0.1)


class Crucible(Readings):
    tare_g: Mass | None = reading(
        "Crucible", ge=0, le=MOST_MASS_G, usual=(0, 1000), tare=True, aliases=("tare", "empty crucible", "dish")
    )
    dry_g: Mass | None = reading(
        "Dry + crucible", gt=0, le=MOST_MASS_G, usual=(1, 2000), aliases=("dry", "oven dry", "before ignition")
    )
    ignited_g: Mass | None = reading(
        "Ignited + crucible", ge=0, le=MOST_MASS_G, usual=(0, 2000), aliases=("ignited", "ash", "after ignition")
    )

    derived: ClassVar[tuple[Derived, ...]] = (Derived(_KEY, "Loss", _TENTH),)


class IgnitionReadings(Readings):
    furnace_c: Temperature | None = reading(
        "Furnace", gt=0, le=2000, usual=(300, 1000), setup=True, aliases=("furnace temperature", "temperature")
    )
    trials: list[Crucible] = reading("Crucibles", table=True, rows=2)


class IgnitionResults(Results):
    loss_on_ignition_pct: Percent | None = result(_LABEL, _TENTH, headline=True, possible=(0, 100), usual=(0, 99.5))
    ash_pct: Percent | None = result("Ash", _TENTH, possible=(0, 100), usual=(0, 100))


def calculate(readings: IgnitionReadings, sheet: Sheet) -> IgnitionResults:
    rows = dict(sheet.rows("trials", readings.trials))
    if not rows:
        sheet.incomplete("Enter the masses of at least one crucible.", "trials")
    _check_furnace(readings.furnace_c, sheet)
    losses = work_out(sheet, rows, _loss)
    if (loss := mean_of(sheet, _KEY, _LABEL, list(losses.values()))) is None:
        return IgnitionResults()
    check_repeats(sheet, "crucibles' losses", rows, losses, max(_REPEATS.amount, _REPEATS.share * loss), _loss)
    return IgnitionResults(loss_on_ignition_pct=loss, ash_pct=_ash(loss, sheet))


def _loss(row: Crucible, sheet: Sheet, path: str) -> float | None:
    name, key = row_name("Crucible", path), f"{path}.{_KEY}"
    if not (masses := needed(row, sheet, path, name, "tare_g", "dry_g", "ignited_g")):
        return None
    tare, dry, ignited = masses
    if fault := _impossible(tare, dry, ignited):
        sheet.refuse(f"{path}.{fault[0]}", fault[1])
        return None
    if not within(_USUAL_SOIL_G)(soil := difference(dry, tare)):
        slip = likely_slip(dry, "dry_g", lambda meant: meant >= ignited and within(_USUAL_SOIL_G)(meant - tare))
        facts = say(f"{name} holds ", grams(soil), " of dry soil, where 1 to 200 g is usual. ")
        sheet.warn("unusual", say(facts, slip or "Check the masses."), f"{path}.dry_g")
    loss, formula = (
        100 * difference(dry, ignited) / soil,
        "100 × ({dry} − {ignited}) / ({dry} − {tare})",
    )
    sheet.step(key, f"{name}: {_LABEL}", formula, loss, tare=tare, dry=dry, ignited=ignited)
    return sheet.cell(key, loss)


def _impossible(tare: float, dry: float, ignited: float) -> tuple[str, str] | None:
    """Return the reading that cannot be, and why."""
    if dry <= tare:
        return "dry_g", say("Dry mass ", grams(dry), " is not above the crucible's ", grams(tare), ".")
    if ignited > dry:
        return "ignited_g", say(
            "Ignited mass ", grams(ignited), " is above dry mass ", grams(dry), ". Are they swapped?"
        )
    if ignited < tare:
        return "ignited_g", say("Ignited mass ", grams(ignited), " is below the crucible's ", grams(tare), ".")
    return None


def _ash(loss_pct: float, sheet: Sheet) -> float:
    return sheet.step("ash_pct", "Ash", "100 − {loss}", difference(100, loss_pct), loss=loss_pct)


def _check_furnace(furnace_c: float | None, sheet: Sheet) -> None:
    if furnace_c is None:
        sheet.inform(
            "no_temperature", "The furnace's temperature is not recorded. The loss depends on it.", "furnace_c"
        )
    elif sheet.standard in _FURNACE_C:
        named, allowed = _FURNACE_C[sheet.standard]
        if all(abs(furnace_c - each) > allowed for each in named):
            asked = f"{_METHODS[sheet.standard]} asks for {' or '.join(map(str, named))} °C"
            sheet.warn("departure", f"The furnace was at {plain(furnace_c)} °C, but {asked}.", "furnace_c")


def designation(readings: IgnitionReadings, standard: Standard) -> str:
    method = _METHODS.get(standard, "Ignition in a furnace")
    return f"{method}, at {plain(readings.furnace_c)} °C" if readings.furnace_c else method


def _read_reported(report: OutsideReport) -> None:
    if _KEY in report.given:
        ash = report.results["ash_pct"] = _ash(report.given[_KEY], report.sheet)
        report.compare("ash_pct", ash, 1, "the loss gives")


KIND = Kind(
    name="loss_on_ignition",
    label=_LABEL,
    help="How much of the dry soil burns away. It measures peat and plant remains; in a clay, bound water adds to it.",
    readings=IgnitionReadings,
    results=IgnitionResults,
    calculate=calculate,
    method=designation,
    published=(Method("ASTM D2974", "20"), Method("AASHTO T 267", "22"), Method("BS 1377-3", "2018")),
    properties=(_KEY,),
    tolerances={_KEY: _REPEATS},
    ags=Ags(
        "GCHM",
        {"GCHM_RESL": _KEY},
        {"GCHM_XASH": Added("ash_pct", "%", "Ash left after ignition")},
        marks={"GCHM_CODE": "LOI", "GCHM_UNIT": "%"},
        describe=lambda calculation: {"GCHM_TTYP": "SOLID_TOTAL"},
    ),
    diggs=Diggs("diggs_geo:LossOnIgnitionTest", {_KEY: "LOI"}),
    asked_as=Words(r"ignition|\bLOI\b"),
    from_reported=_read_reported,
    certificate=SMALL_TEST,
)
