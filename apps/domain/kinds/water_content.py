"""Water content by drying, by pycnometer, or from a meter."""

from dataclasses import replace
from functools import partial
from statistics import median_low
from typing import ClassVar, Literal

from ..calculation.certificate import Certificate, Figures, Reading
from ..calculation.declaration import Kind, Tolerance
from ..calculation.designations import AS_SUPPLIED, BS_CLASSIFICATION, Method
from ..calculation.dimensions import Length, Mass, Percent, Temperature
from ..calculation.fields import Derived, Readings, Results, reading, reading_of, result
from ..calculation.formats import Ags, Diggs, Words
from ..calculation.reported import OutsideReport
from ..calculation.sheet import Sheet
from ..calculation.slips import likely_slip
from ..calculation.tin import (
    MOST_MASS_G,
    MOST_WATER_PCT,
    WETTEST_PEAT_PCT,
    WETTEST_SOIL_PCT,
    Tin,
    is_very_wet_soil,
    water_content_of,
)
from ..index.pycnometer import ALIASES, USUAL_EMPTY_G, USUAL_FILLED_G, USUAL_GS, weighings_possible
from ..index.trials import check_least_mass, check_repeats, mean_of, needed, row_name, work_out
from ..measures.rounding import difference, figures, nearest, plain
from ..measures.standards import Standard

METHODS = {
    "oven": "Oven drying",
    "sand_bath": "Sand bath",
    "alcohol": "Alcohol",
    "torsion_balance": "Torsion balance",
    "carbide": "Carbide meter",
    "pycnometer": "Pycnometer",
    "gauge": "Gauge",
}
_OVEN = {
    "astm": "ASTM D2216",
    "aashto": "AASHTO T 265",
    "is": "IS 2720 (Part 2)",
    "bs": "BS 1377-2",
    "iso": "ISO 17892-1",
}
_METER = "Meter reading, on the wet mass"
_DESIGNATIONS = {("astm", "carbide"): "ASTM D4944", ("aashto", "carbide"): "AASHTO T 217"}
_LEAST_MOIST_G: dict[str, dict[float, float]] = {
    "A": {4.75: 20, 9.5: 50, 19: 250, 37.5: 1000, 75: 5000},
    "B": {2: 20, 4.75: 100, 9.5: 500, 19: 2500, 37.5: 10_000, 75: 50_000},
    "aashto": {0.425: 10, 4.75: 100, 12.5: 300, 25: 500, 50: 1000},
    "is": {0.425: 25, 2: 50, 4.75: 200, 9.5: 300, 19: 500, 37.5: 1000},
    "iso": {0.063: 30, 2: 100, 10: 500, 31.5: 3000, 63: 21_000},
}
_DRIED = {"method": ("oven", "sand_bath", "alcohol")}
_WET_BASIS = {"method": ("carbide", "torsion_balance")}
_PYCNOMETER = {"method": ("pycnometer",)}
_WETTEST_BY_PYCNOMETER_PCT = 100
_TENTH, _WHOLE = nearest("0.1"), nearest("1")


class Trial(Tin):
    tin: str | None = reading_of(Tin, "tin", when=_DRIED, section="")
    tare_g: Mass | None = reading_of(Tin, "tare_g", when=_DRIED, section="")
    wet_g: Mass | None = reading_of(Tin, "wet_g", when=_DRIED, section="")
    dry_g: Mass | None = reading_of(Tin, "dry_g", when=_DRIED, section="")
    empty_g: Mass | None = reading(
        "Empty bottle",
        ge=0,
        le=MOST_MASS_G,
        usual=USUAL_EMPTY_G,
        tare=True,
        when=_PYCNOMETER,
        aliases=ALIASES["empty_g"],
    )
    with_soil_g: Mass | None = reading(
        "Bottle + moist soil",
        gt=0,
        le=MOST_MASS_G,
        usual=USUAL_FILLED_G,
        when=_PYCNOMETER,
        aliases=ALIASES["with_soil_g"],
    )
    with_soil_and_liquid_g: Mass | None = reading(
        "Bottle + soil + water",
        gt=0,
        le=MOST_MASS_G,
        usual=USUAL_FILLED_G,
        when=_PYCNOMETER,
        aliases=ALIASES["with_soil_and_liquid_g"],
    )
    with_liquid_g: Mass | None = reading(
        "Bottle + water", gt=0, le=MOST_MASS_G, usual=USUAL_FILLED_G, when=_PYCNOMETER, aliases=ALIASES["with_liquid_g"]
    )
    wet_basis_pct: Percent | None = reading(
        "Meter reading",
        ge=0,
        le=98,
        usual=(1, 75),
        when=_WET_BASIS,
        help="Percent of the wet mass.",
        aliases=("wet basis", "dial"),
    )
    water_content_pct: Percent | None = reading_of(
        Tin,
        "water_content_pct",
        section="",
        usual=(1, WETTEST_PEAT_PCT),
        given_by=("wet_g", "dry_g", "with_soil_g", "wet_basis_pct"),
    )

    order: ClassVar[tuple[str, ...]] = ("tin", "tare_g", "wet_g", "dry_g", *ALIASES, "wet_basis_pct")
    derived: ClassVar[tuple[Derived, ...]] = (replace(Tin.derived[0], section=""),)

    @property
    def by_pycnometer(self) -> bool:
        return not self.model_fields_set.isdisjoint(ALIASES)


class WaterContentReadings(Readings):
    method: Literal["oven", "sand_bath", "alcohol", "torsion_balance", "carbide", "pycnometer", "gauge"] = reading(
        "Method", default="oven", choices=METHODS, setup=True
    )
    astm_method: Literal["A", "B"] = reading(
        "Reported to", default="A", choices={"A": "1 % (Method A)", "B": "0.1 % (Method B)"},
        when={"standard": ("astm",)}, setup=True,
    )  # fmt: skip
    specific_gravity: float | None = reading(
        "Specific gravity", gt=1, le=10, usual=USUAL_GS, when=_PYCNOMETER, aliases=("gs",)
    )
    largest_particle_mm: Length | None = reading(
        "Largest particle", gt=0, le=2000, usual=(0.002, 150), more=True, help="To check the specimen's mass."
    )
    oven_temperature_c: Temperature | None = reading(
        "Oven temperature", gt=0, le=300, usual=(35, 150), more=True, setup=True
    )
    oven: str | None = reading("Oven", equipment="oven", more=True, setup=True)
    balance: str | None = reading("Balance", equipment="balance", more=True, setup=True)
    trials: list[Trial] = reading("Determinations", table=True, rows=2)


class WaterContentResults(Results):
    water_content_pct: Percent | None = result(
        "Water content",
        {
            "astm": _WHOLE,
            "is": figures(2),
            "bs": lambda value: (_TENTH if value <= 10 else _WHOLE)(value),
            "iso": lambda value: (_TENTH if value <= 100 else _WHOLE)(value),
            "*": _TENTH,
        },
        headline=True,
        possible=(0, MOST_WATER_PCT),
        usual=(0, WETTEST_PEAT_PCT),
    )


def calculate(readings: WaterContentReadings, sheet: Sheet) -> WaterContentResults:
    rows = dict(sheet.rows("trials", readings.trials))
    if not rows:
        sheet.incomplete("Enter at least one determination.", "trials")
    work = partial(_determine, readings, is_very_wet_soil(rows.values()))
    values = work_out(sheet, rows, work)
    mean = mean_of(sheet, "water_content_pct", "Water content", list(values.values()))
    if mean is not None:
        # No standard limits this; the guide is wide enough to catch only a slip.
        check_repeats(sheet, "water contents", rows, values, max(2, median_low(values.values()) / 10), work)
        if sheet.standard == "astm" and readings.astm_method == "B":
            sheet.report_as("water_content_pct", _TENTH(mean))
    if (oven := readings.oven_temperature_c) is not None and not 105 <= oven <= 115:
        sheet.inform("oven_temperature", f"Dried at {oven:g} °C, not the usual 105 to 115 °C.", "oven_temperature_c")
    return WaterContentResults(water_content_pct=mean)


def _determine(readings: WaterContentReadings, very_wet: bool, row: Trial, sheet: Sheet, path: str) -> float | None:
    name, key = row_name("Determination", path), f"{path}.water_content_pct"
    ways = [row.by_pycnometer, row.wet_basis_pct is not None, row.wet_g is not None or row.dry_g is not None]
    if sum(ways) > 1:
        sheet.incomplete(f"{name} holds the readings of two methods. Clear those that do not belong.", path)
        return None
    if row.by_pycnometer:
        return _by_pycnometer(readings, row, sheet, path)
    if (meter := row.wet_basis_pct) is not None:
        found = 100 * meter / (100 - meter)
        return sheet.cell(key, sheet.step(key, f"{name}: Water content", "100 × {m} / (100 − {m})", found, m=meter))
    if readings.largest_particle_mm and row.wet_g and row.tare_g is not None and row.wet_g > row.tare_g:
        least = _LEAST_MOIST_G.get({"astm": readings.astm_method, "bs": "iso"}.get(sheet.standard, sheet.standard), {})
        check_least_mass(sheet, f"{path}.wet_g", difference(row.wet_g, row.tare_g), readings.largest_particle_mm, least)
    if row.dry_g is None and not very_wet and (typed := row.water_content_pct or 0) > WETTEST_SOIL_PCT:
        facts = f"{name}: only peat and bentonite reach a water content of {plain(typed)} %."
        sheet.warn("unusual", f"{facts} {likely_slip(typed, key, lambda meant: meant <= WETTEST_SOIL_PCT)}", key)
    return water_content_of(row, sheet, path, name, very_wet=very_wet)


def _by_pycnometer(readings: WaterContentReadings, row: Trial, sheet: Sheet, path: str) -> float | None:
    name, key = row_name("Determination", path), f"{path}.water_content_pct"
    gs = sheet.draw("specific_gravity", readings.specific_gravity, "specific_gravity", "specific_gravity")
    if not weighings_possible(row, sheet, path) or not (masses := needed(row, sheet, path, name, *ALIASES)):
        return None
    if gs is None:
        sheet.incomplete(f"{name} needs the specific gravity: type it or test it.", "specific_gravity")
        return None
    m1, m2, m3, m4 = masses
    found = round(100 * (difference(m2, m1) / difference(m3, m4) * (gs - 1) / gs - 1), 10)
    if not 0 <= found <= MOST_WATER_PCT:
        message = f"These masses give a water content of {found:.1f} %. Check them and the specific gravity."
        sheet.refuse(f"{path}.with_soil_and_liquid_g", message)
        return None
    if round(found) > _WETTEST_BY_PYCNOMETER_PCT:
        facts = f"{name}: these masses give {found:.0f} %, too wet for the sands that a pycnometer suits."
        sheet.warn("unusual", f"{facts} Check each weighing.", key)
    formula = "100 × (({m2} − {m1}) / ({m3} − {m4}) × ({Gs} − 1) / {Gs} − 1)"
    return sheet.cell(key, sheet.step(key, f"{name}: Water content", formula, found, m1=m1, m2=m2, m3=m3, m4=m4, Gs=gs))


def designation(readings: WaterContentReadings, standard: Standard) -> str:
    """Each row's readings show how it was found, whichever method is chosen above them."""
    methods = [_method_of(row, readings.method) for row in readings.trials if not row.is_empty]
    named = (_named(method, readings, standard) for method in methods or [readings.method])
    return "; ".join(dict.fromkeys(named))


def _method_of(row: Trial, chosen: str) -> str:
    if row.by_pycnometer:
        return "pycnometer"
    if row.wet_basis_pct is not None:
        return chosen if chosen in _WET_BASIS["method"] else _METER
    if row.wet_g is not None or row.dry_g is not None:
        return chosen if chosen in _DRIED["method"] else "oven"
    # A meter may show the water content itself. Drying and a pycnometer always leave weighings.
    typed = row.water_content_pct is not None and chosen not in ("gauge", *_WET_BASIS["method"])
    return AS_SUPPLIED if typed else chosen


def _named(method: str, readings: WaterContentReadings, standard: Standard) -> str:
    if method in (_METER, AS_SUPPLIED):
        return method
    if method == "oven":
        return _OVEN[standard] + (f" Method {readings.astm_method}" if standard == "astm" else "")
    if standard == "is" and method not in ("pycnometer", "gauge"):
        return f"{_OVEN[standard]}, {METHODS[method].lower()}"
    return _DESIGNATIONS.get((standard, method), f"{METHODS[method]} method")


def _read_reported(report: OutsideReport) -> None:
    if report.given:
        report.readings["trials"] = [dict(report.given)]
    if report.given.get("water_content_pct") == 0:
        report.sheet.warn("unusual", "The water content is reported as 0, which may stand for not tested.")


KIND = Kind(
    name="water_content",
    label="Water content",
    family="index",
    help="The mass of water as a percentage of the dry soil.",
    readings=WaterContentReadings,
    results=WaterContentResults,
    calculate=calculate,
    method=designation,
    uses=("specific_gravity",),
    published=(
        Method("ASTM D2216", "19"),
        Method("ASTM D4944", "18"),
        Method("AASHTO T 265", "22"),
        Method("AASHTO T 217", "14"),
        Method("IS 2720 (Part 2)", "1973"),
        BS_CLASSIFICATION,
        Method("ISO 17892-1", "2014"),
    ),
    properties=("water_content_pct",),
    tolerances={"water_content_pct": Tolerance(1.5, 0.1)},
    ags=Ags("LNMC", {"LNMC_MC": "water_content_pct"}),
    diggs=Diggs("diggs_geo:WaterContentTest", {"water_content_pct": "water_content_natural"}),
    asked_as=Words(r"(moisture|water) content|\b(LNMC|NMC|MC)\b", rank=9),
    from_reported=_read_reported,
    certificate=Certificate(shares_table=True, parts=(Figures("", (Reading("oven_temperature_c", "Dried at"),)),)),
)
