"""Specific gravity of the solids, or particle density, by pycnometer."""

from functools import partial
from typing import ClassVar

from ..calculation.certificate import SMALL_TEST
from ..calculation.declaration import Kind, Tolerance
from ..calculation.designations import AS_SUPPLIED, BS_CLASSIFICATION, Method
from ..calculation.dimensions import Density, Mass, Percent, Temperature, Volume
from ..calculation.equipment import EquipmentType
from ..calculation.fields import Derived, Readings, Results, reading, result
from ..calculation.formats import Added, Ags, Diggs, Words
from ..calculation.reported import OutsideReport
from ..calculation.sheet import Sheet
from ..calculation.slips import likely_slip, within
from ..calculation.tin import MOST_MASS_G
from ..index.pycnometer import ALIASES, USUAL_EMPTY_G, USUAL_FILLED_G, USUAL_GS, weighings_possible
from ..index.trials import (
    check_count,
    check_repeats,
    is_doubted,
    mean_of,
    measured_or_typed,
    needed,
    row_name,
    work_out,
)
from ..measures.messages import bare, mg_m3, say
from ..measures.rounding import difference, nearest
from ..measures.standards import Standard
from ..mechanics.water import water_density

_METHODS = {
    "astm": "ASTM D854",
    "aashto": "AASHTO T 100",
    "is": "IS 2720 (Part 3)",
    "bs": "BS 1377-2",
    "iso": "ISO 17892-3",
}
# BS 1377 applies no temperature factor. ISO reports a density, which is a specific gravity referred to 4 °C.
_REFERENCE_C = {"astm": 20.0, "aashto": 20.0, "is": 27.0, "bs": None, "iso": 4.0}
_DENSEST = 10
_HUNDREDTH = nearest("0.01")
# Peat to iron ore. `_check_value` holds a mineral soil to much less.
_POSSIBLE, _USUAL = (0.99, _DENSEST + 0.1), (1.1, 5.3)


class Trial(Readings):
    pycnometer: str | None = reading(
        "Bottle", equipment="pycnometer", fills={"empty_g": "mass_g", "volume_cm3": "volume_cm3"},
        aliases=("bottle no", "bottle number", "flask", "flask no"),
    )  # fmt: skip
    empty_g: Mass | None = reading(
        "Empty bottle", ge=0, le=MOST_MASS_G, usual=USUAL_EMPTY_G, tare=True, aliases=ALIASES["empty_g"]
    )
    with_soil_g: Mass | None = reading(
        "Bottle + soil",
        gt=0,
        le=MOST_MASS_G,
        usual=USUAL_FILLED_G,
        aliases=(*ALIASES["with_soil_g"], "bottle and dry soil"),
        given_by=("soil_g",),
    )
    soil_g: Mass | None = reading(
        "Soil alone", gt=0, le=MOST_MASS_G, usual=(2, 2000), more=True, help="In place of bottle + soil.",
        aliases=("dry soil", "dry mass", "soil mass", "air dry specimen mass"),
    )  # fmt: skip
    with_soil_and_liquid_g: Mass | None = reading(
        "Bottle + soil + liquid", gt=0, le=MOST_MASS_G, usual=USUAL_FILLED_G, aliases=ALIASES["with_soil_and_liquid_g"]
    )
    with_liquid_g: Mass | None = reading(
        "Bottle + liquid", gt=0, le=MOST_MASS_G, usual=USUAL_FILLED_G, aliases=ALIASES["with_liquid_g"]
    )
    volume_cm3: Volume | None = reading(
        "Bottle volume", gt=0, le=100_000, usual=(10, 3000), more=True, help="In place of bottle + liquid."
    )
    temperature_c: Temperature | None = reading(
        "Temperature", gt=0, le=50, usual=(10, 40), aliases=("temp", "t", "water temp")
    )

    derived: ClassVar[tuple[Derived, ...]] = (Derived("specific_gravity", "Specific gravity", nearest("0.001")),)


class SpecificGravityReadings(Readings):
    trials: list[Trial] = reading("Determinations", table=True, rows=2)
    liquid_specific_gravity: float | None = reading(
        "Specific gravity of the liquid", ge=0.5, le=2, usual=(0.7, 1.05), more=True, setup=True,
        help="For kerosene or white spirit, at the test temperature. Leave blank for water.",
    )  # fmt: skip
    reference_temperature_c: Temperature | None = reading(
        "Refer to water at",
        ge=4,
        le=40,
        usual=(4, 30),
        more=True,
        setup=True,
        help="20, 27 or 4 °C. Blank follows the standard.",
    )
    water_content_pct: Percent | None = reading(
        "Water content as weighed",
        ge=0,
        le=500,
        usual=(0, 100),
        more=True,
        help="If the soil was not oven-dried first.",
    )
    coarse_pct: Percent | None = reading(
        "Coarse part left out", ge=0, lt=100, usual=(0, 90), more=True, help="Percent of the dry sample."
    )
    coarse_specific_gravity: float | None = reading(
        "Specific gravity of the coarse part", gt=1, le=_DENSEST, usual=USUAL_GS, more=True
    )
    specific_gravity: float | None = reading(
        "Specific gravity", gt=1, le=_DENSEST, usual=_USUAL, more=True,
        help="A value found elsewhere, in place of determinations.",
    )  # fmt: skip
    particle_density_mg_m3: Density | None = reading(
        "Particle density", gt=1, le=_DENSEST, usual=_USUAL, more=True,
        help="A value found elsewhere, in place of the specific gravity.",
    )  # fmt: skip


class SpecificGravityResults(Results):
    specific_gravity: float | None = result(
        "Specific gravity", _HUNDREDTH, headline=True, possible=_POSSIBLE, usual=_USUAL
    )
    particle_density_mg_m3: Density | None = result("Particle density", _HUNDREDTH, possible=_POSSIBLE, usual=_USUAL)
    reference_temperature_c: Temperature | None = result("Referred to water at", possible=(4, 40), usual=(4, 30))
    tested_specific_gravity: float | None = result(
        "Specific gravity of the part tested", _HUNDREDTH, hidden=True, possible=_POSSIBLE, usual=_USUAL
    )


def calculate(readings: SpecificGravityReadings, sheet: Sheet) -> SpecificGravityResults:
    reference = readings.reference_temperature_c or _REFERENCE_C[sheet.standard]
    water = _reference_density(reference) if reference else 1.0
    rows, typed = dict(sheet.rows("trials", readings.trials)), readings.specific_gravity
    if not rows and typed is None and readings.particle_density_mg_m3 is None:
        sheet.incomplete("Enter at least one determination.", "trials")
    work = partial(_determine, readings, reference)
    values = work_out(sheet, rows, work)
    american = sheet.standard in ("astm", "aashto")
    check_repeats(sheet, "specific gravities", rows, values, 0.06 if american else 0.03, work)
    check_count(sheet, "determinations", len(rows), 1 if american else 2)
    mean = mean_of(sheet, "specific_gravity", "Specific gravity", list(values.values()))
    tested = measured_or_typed(sheet, "specific_gravity", "Specific gravity", mean, typed, 0.01)
    tested = _or_from_density(tested, readings.particle_density_mg_m3, water, sheet)
    if tested is None or (whole := _with_coarse_part(readings, tested, sheet)) is None:
        return SpecificGravityResults(tested_specific_gravity=tested)
    _check_value(readings, tested, len(values), sheet)
    density = sheet.step("particle_density_mg_m3", "Particle density", "{Gs} × {ρw}", whole * water, Gs=whole, ρw=water)
    return SpecificGravityResults(
        specific_gravity=whole,
        particle_density_mg_m3=density,
        reference_temperature_c=reference,
        tested_specific_gravity=tested,
    )


def _or_from_density(found: float | None, density: float | None, water: float, sheet: Sheet) -> float | None:
    """Return the specific gravity that was found, or without one that of the typed particle density."""
    if density is None:
        return found
    if found is None:
        return sheet.step("specific_gravity", "Specific gravity", "{ρs} / {ρw}", density / water, ρs=density, ρw=water)
    if abs(density - found * water) > 0.015:
        facts = say("a particle density of ", mg_m3(found * water, places=2), ", not ", bare(density, "_mg_m3"))
        sheet.warn(
            "inconsistent",
            say("The specific gravity gives ", facts, ". The specific gravity is used."),
            "particle_density_mg_m3",
        )
    return found


def _check_value(readings: SpecificGravityReadings, gs: float, determinations: int, sheet: Sheet) -> None:
    """Remark on an uncommon value. A single determination has nothing to bear it out, so it is queried sooner."""
    shown = _HUNDREDTH(gs)
    if 2.6 <= float(shown) <= 2.8:
        return
    message = f"Most soils lie between 2.60 and 2.80. Unless {shown} is expected of this one, retest."
    low, high = (2.55, 2.9) if determinations == 1 else (2.4, 3)
    if low <= float(shown) <= high:
        sheet.inform("unusual", message)
    elif not determinations:
        name = "particle_density_mg_m3" if readings.specific_gravity is None else "specific_gravity"
        slip = likely_slip(getattr(readings, name), name, within((low, high)))
        sheet.warn("unusual", f"{message} {slip}".strip(), name)
    elif not is_doubted(sheet, "trials"):  # a slip that has been pointed out explains an odd mean
        sheet.warn("unusual", message)


def _reference_density(temperature_c: float) -> float:
    # The equation is fitted to room temperatures and overshoots water's greatest density.
    return min(water_density(temperature_c), 1.0)


def _determine(
    readings: SpecificGravityReadings, reference: float | None, row: Trial, sheet: Sheet, path: str
) -> float | None:
    name, key, liquid = row_name("Determination", path), f"{path}.specific_gravity", readings.liquid_specific_gravity
    keys = ["with_soil_and_liquid_g", *(("empty_g", "with_soil_g") if row.soil_g is None else ())]
    if row.with_liquid_g is None:
        keys += ["empty_g", "temperature_c"] if row.volume_cm3 else ["with_liquid_g"]
    if not weighings_possible(row, sheet, path) or not needed(row, sheet, path, name, *dict.fromkeys(keys)):
        return None
    empty, m3, m4 = row.empty_g or 0, row.with_soil_and_liquid_g or 0, row.with_liquid_g
    if m4 is None:
        volume, density = row.volume_cm3 or 0, water_density(row.temperature_c or 0) * (liquid or 1)
        label, formula = f"{name}: Bottle + liquid", "{m1} + {V} × {ρ}"
        m4 = sheet.step(
            f"{path}.with_liquid_g", label, formula, empty + volume * density, m1=empty, V=volume, ρ=density
        )
    soil = row.soil_g or difference(row.with_soil_g or 0, empty)
    if w := readings.water_content_pct:
        soil = sheet.step(
            f"{path}.soil_g", f"{name}: Dry soil", "{m} / (1 + {w}/100)", soil / (1 + w / 100), m=soil, w=w
        )
    displaced = difference(soil + m4, m3)
    if displaced <= 0 or not 1 < (found := soil / displaced * (liquid or 1)) <= _DENSEST:
        message = f"{soil:.2f} g of soil cannot displace {displaced:.2f} g of liquid. Check the weighings."
        sheet.refuse(f"{path}.with_soil_and_liquid_g", message)
        return None
    formula, numbers = "{Ms} / ({Ms} + {m4} − {m3})", {"Ms": soil, "m3": m3, "m4": m4}
    if liquid:
        formula, numbers["Gliquid"] = formula + " × {Gliquid}", liquid
    if reference and row.temperature_c is None:
        message = f"{name} has no temperature, so it is not referred to {reference:g} °C."
        sheet.warn("no_temperature", message, f"{path}.temperature_c")
    elif reference and row.temperature_c:
        numbers |= {"ρw": water_density(row.temperature_c), "ρref": _reference_density(reference)}
        formula, found = formula + " × {ρw} / {ρref}", found * numbers["ρw"] / numbers["ρref"]
    return sheet.cell(key, sheet.step(key, f"{name}: Specific gravity", formula, found, **numbers))


def _with_coarse_part(readings: SpecificGravityReadings, fine: float, sheet: Sheet) -> float | None:
    if not readings.coarse_pct and readings.coarse_specific_gravity is None:
        return fine
    if not (given := needed(readings, sheet, "", "The coarse part", "coarse_pct", "coarse_specific_gravity")):
        return None
    share, coarse = given
    whole, formula = 100 / (share / coarse + (100 - share) / fine), "100 / ({P} / {Gc} + (100 − {P}) / {Gf})"
    return sheet.step("specific_gravity", "Specific gravity of the whole", formula, whole, P=share, Gc=coarse, Gf=fine)


def designation(readings: SpecificGravityReadings, standard: Standard) -> str:
    typed = readings.specific_gravity is not None or readings.particle_density_mg_m3 is not None
    if typed and all(row.is_empty for row in readings.trials):
        return AS_SUPPLIED
    if (reference := readings.reference_temperature_c) and reference != _REFERENCE_C[standard]:
        return f"Pycnometer method, referred to {reference:g} °C"
    if readings.liquid_specific_gravity and standard in ("astm", "aashto"):  # both are for water
        return "Pycnometer method, in another liquid"
    return _METHODS[standard]


def _read_reported(report: OutsideReport) -> None:
    if "specific_gravity" not in report.given and (particles := report.given.get("particle_density_mg_m3")):
        report.readings["specific_gravity"] = report.results["specific_gravity"] = particles
        assumed = " (assumed)" if report.supplied.assumed else ""
        report.texts["specific_gravity"] = report.supplied.figures["particle_density_mg_m3"] + assumed


KIND = Kind(
    name="specific_gravity",
    label="Specific gravity",
    family="index",
    help="The density of the soil's particles, by density bottle or pycnometer.",
    readings=SpecificGravityReadings,
    results=SpecificGravityResults,
    calculate=calculate,
    method=designation,
    published=(
        Method("ASTM D854", "14"),
        Method("AASHTO T 100", "22"),
        Method("IS 2720 (Part 3)", "1980"),
        BS_CLASSIFICATION,
        Method("ISO 17892-3", "2015"),
    ),
    equipment={"pycnometer": EquipmentType("Pycnometer", {"mass_g": "Dry mass", "volume_cm3": "Volume"})},
    properties=("specific_gravity",),
    tolerances={"specific_gravity": Tolerance(0.05)},
    ags=Ags(
        "LPDN",
        {"LPDN_PDEN": "particle_density_mg_m3"},
        {"LPDN_XGS": Added("specific_gravity", "", "Specific gravity of the solids")},
    ),
    diggs=Diggs("diggs_geo:SpecificGravityTest", {"specific_gravity": "specific_gravity_solids"}),
    asked_as=Words(r"particle dens|specific grav|py[ck]nometer|gas jar|\bLPDN\b", rank=3),
    from_reported=_read_reported,
    certificate=SMALL_TEST,
)
