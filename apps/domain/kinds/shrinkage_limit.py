"""The shrinkage limit, with the pat's volumes found by mercury or wax."""

from typing import ClassVar, Literal

from ..calculation.certificate import SMALL_TEST
from ..calculation.declaration import Kind, Tolerance
from ..calculation.designations import AS_SUPPLIED, BS_CLASSIFICATION, Method
from ..calculation.dimensions import Density, Mass, Percent, Volume
from ..calculation.fields import Derived, Readings, Results, reading, result
from ..calculation.formats import Ags, Words
from ..calculation.sheet import Sheet
from ..calculation.tin import MOST_MASS_G
from ..index import limits_exchange
from ..index.trials import check_count, check_spread, mean_of, measured_or_typed, needed, row_name
from ..measures.rounding import difference, nearest, plain
from ..measures.standards import Standard

_MERCURY_MG_M3 = 13.6
_USUAL_LIMIT, _USUAL_GS = (4, 80), (2.2, 3.2)
_MERCURY, _WAX = {"method": ("mercury",)}, {"method": ("wax",)}
_BY_MERCURY = {"astm": "ASTM D427", "aashto": "AASHTO T 92", "is": "IS 2720 (Part 6)", "bs": "BS 1377-2"}
_LABELS = {
    "shrinkage_limit": "Shrinkage limit",
    "shrinkage_ratio": "Shrinkage ratio",
    "volumetric_shrinkage_pct": "Volumetric shrinkage",
    "specific_gravity": "Specific gravity, approximate",
}


class Pat(Readings):
    dish_g: Mass | None = reading(
        "Dish",
        ge=0,
        le=MOST_MASS_G,
        usual=(0, 300),
        tare=True,
        help="If the soil is weighed in it.",
        aliases=("tare", "dish mass"),
    )
    wet_soil_g: Mass | None = reading(
        "Wet soil (with any dish)", gt=0, le=MOST_MASS_G, usual=(2, 1000), aliases=("wet", "wet mass", "wet soil")
    )
    dry_soil_g: Mass | None = reading(
        "Dry soil (with any dish)",
        gt=0,
        le=MOST_MASS_G,
        usual=(2, 1000),
        aliases=("dry", "dry mass", "dry soil"),
        dried_from=("dish_g", "wet_soil_g"),
    )
    wet_mercury_g: Mass | None = reading(
        "Mercury filling the dish", gt=0, le=MOST_MASS_G, usual=(25, 3000), when=_MERCURY
    )
    dry_mercury_g: Mass | None = reading(
        "Mercury displaced by the pat", gt=0, le=MOST_MASS_G, usual=(25, 3000), when=_MERCURY
    )
    waxed_g: Mass | None = reading("Waxed pat in air", gt=0, le=MOST_MASS_G, usual=(2, 1000), when=_WAX)
    waxed_in_water_g: Mass | None = reading(
        "Waxed pat in water", ge=-MOST_MASS_G, le=MOST_MASS_G, usual=(-5, 600), when=_WAX
    )
    wet_volume_cm3: Volume | None = reading(
        "Wet volume",
        gt=0,
        le=100_000,
        usual=(2, 500),
        aliases=("dish volume", "initial volume"),
        given_by=("wet_mercury_g",),
    )
    dry_volume_cm3: Volume | None = reading(
        "Dry volume", gt=0, le=100_000, usual=(2, 500), aliases=("final volume",), given_by=("dry_mercury_g", "waxed_g")
    )

    derived: ClassVar[tuple[Derived, ...]] = (
        Derived("wet_volume_cm3", "Wet volume", nearest("0.01")),
        Derived("dry_volume_cm3", "Dry volume", nearest("0.01")),
        Derived("water_content_pct", "Water content", nearest("0.1")),
        Derived("shrinkage_limit", "Shrinkage limit", nearest("0.1")),
    )


class ShrinkageLimitReadings(Readings):
    method: Literal["volumes", "mercury", "wax"] = reading(
        "Volumes", default="volumes", setup=True,
        choices={"volumes": "Typed", "mercury": "By weighing mercury", "wax": "By wax and water"},
    )  # fmt: skip
    wax_density_mg_m3: Density | None = reading(
        "Wax density", ge=0.5, le=1.5, usual=(0.85, 0.98), when=_WAX, setup=True
    )
    trials: list[Pat] = reading("Determinations", table=True, rows=3)
    shrinkage_limit: float | None = reading(
        "Shrinkage limit",
        ge=0,
        le=500,
        usual=_USUAL_LIMIT,
        more=True,
        help="A value found elsewhere, in place of determinations.",
    )


class ShrinkageLimitResults(Results):
    shrinkage_limit: float | None = result(
        _LABELS["shrinkage_limit"], nearest("1"), headline=True, possible=(0, 5000), usual=_USUAL_LIMIT
    )
    shrinkage_ratio: float | None = result(
        _LABELS["shrinkage_ratio"], nearest("0.01"), headline=True, possible=(0, 10), usual=(0.8, 2.5)
    )
    volumetric_shrinkage_pct: Percent | None = result(
        _LABELS["volumetric_shrinkage_pct"], nearest("0.1"), possible=(0, 20_000), usual=(0, 1500)
    )
    specific_gravity: float | None = result(
        _LABELS["specific_gravity"], nearest("0.01"), possible=(0, 1000), usual=(2, 3.5)
    )


def calculate(readings: ShrinkageLimitReadings, sheet: Sheet) -> ShrinkageLimitResults:
    rows = list(sheet.rows("trials", readings.trials))
    if not rows and readings.shrinkage_limit is None:
        sheet.incomplete("Enter at least one determination.", "trials")
    pats = [found for path, row in rows if (found := _determine(readings, row, sheet, path))]
    means = {key: mean_of(sheet, key, label, [pat[key] for pat in pats]) for key, label in _LABELS.items()}
    key = "shrinkage_limit"
    if (mean := means[key]) is not None:
        furthest = max((pat[key] for pat in pats), key=lambda limit: abs(limit - mean))
        check_spread(sheet, "mean and the shrinkage limit furthest from it", [mean, furthest], 2)
    check_count(sheet, "determinations", len(rows), 3 if sheet.standard == "is" else 1)
    means[key] = measured_or_typed(sheet, key, _LABELS[key], mean, readings.shrinkage_limit, 0.5)
    if (gs := means["specific_gravity"]) and not _USUAL_GS[0] <= round(gs, 2) <= _USUAL_GS[1]:
        sheet.warn("unusual", f"These readings imply a specific gravity of {gs:.2f}. Check the wet volume and masses.")
    return ShrinkageLimitResults(**means)


def _determine(readings: ShrinkageLimitReadings, row: Pat, sheet: Sheet, path: str) -> dict[str, float] | None:
    name = row_name("Determination", path)
    if not (masses := needed(row, sheet, path, name, "wet_soil_g", "dry_soil_g")):
        return None
    wet, dry = (difference(mass, row.dish_g or 0) for mass in masses)
    if not 0 < dry < wet:
        sheet.refuse(f"{path}.dry_soil_g", "The dry soil must weigh less than the wet soil, and more than the dish.")
        return None
    formula, w = "100 × ({M} − {Md}) / {Md}", 100 * (wet - dry) / dry
    key = f"{path}.water_content_pct"
    sheet.cell(key, sheet.step(key, f"{name}: Water content", formula, w, M=wet, Md=dry))
    before = _volume(row.wet_volume_cm3, row.wet_mercury_g, sheet, f"{path}.wet_volume_cm3", f"{name}: Wet volume")
    if row.waxed_g is None:
        after = _volume(row.dry_volume_cm3, row.dry_mercury_g, sheet, f"{path}.dry_volume_cm3", f"{name}: Dry volume")
    else:
        after = _waxed_volume(readings, row, dry, sheet, path)
    if before is None or after is None or not _possible(wet - dry, before, after, sheet, path):
        return None
    steps = {
        "shrinkage_limit": ("{w} − 100 × ({V} − {Vd}) / {Md}", max(w - 100 * (before - after) / dry, 0.0)),
        "shrinkage_ratio": ("{Md} / {Vd}", dry / after),
        "volumetric_shrinkage_pct": ("100 × ({V} − {Vd}) / {Vd}", 100 * (before - after) / after),
        "specific_gravity": ("{Md} / ({V} − ({M} − {Md}))", dry / (before - (wet - dry))),
    }
    sheet.cell(f"{path}.shrinkage_limit", steps["shrinkage_limit"][1])
    return {
        key: sheet.step(f"{path}.{key}", f"{name}: {_LABELS[key]}", *step, w=w, V=before, Vd=after, M=wet, Md=dry)
        for key, step in steps.items()
    }


def _possible(water: float, before: float, after: float, sheet: Sheet, path: str) -> bool:
    if after > before:
        sheet.refuse(f"{path}.dry_volume_cm3", "The dry volume is above the wet volume. Are they swapped?")
    elif difference(before, water) <= 0:
        sheet.refuse(
            f"{path}.wet_volume_cm3", f"{plain(before)} cm³ cannot hold the soil and {plain(water)} g of water."
        )
    elif before - after > water + 1e-9:
        message = f"The pat cannot shrink by {plain(before - after)} cm³ on losing {plain(water)} g of water."
        sheet.refuse(f"{path}.dry_volume_cm3", message)
    else:
        return True
    return False


def _volume(typed: float | None, mercury_g: float | None, sheet: Sheet, key: str, label: str) -> float | None:
    if typed is None and mercury_g is not None:
        volume = mercury_g / _MERCURY_MG_M3
        return sheet.cell(key, sheet.step(key, label, "{m} / {ρHg}", volume, m=mercury_g, ρHg=_MERCURY_MG_M3))
    if typed is None:
        sheet.incomplete(f"{label} is needed.", key)
    return typed


def _waxed_volume(readings: ShrinkageLimitReadings, row: Pat, dry: float, sheet: Sheet, path: str) -> float | None:
    name, key = row_name("Determination", path), f"{path}.dry_volume_cm3"
    masses = needed(row, sheet, path, name, "waxed_g", "waxed_in_water_g")
    if not (wax := needed(readings, sheet, "", name, "wax_density_mg_m3")) or not masses:
        return None
    air, water = masses
    if air < dry or (volume := air - water - (air - dry) / wax[0]) <= 0:
        sheet.refuse(f"{path}.waxed_g", "The waxed pat must outweigh the dry one and displace more than its wax does.")
        return None
    formula = "{air} − {water} − ({air} − {Md}) / {ρwax}"
    return sheet.cell(
        key, sheet.step(key, f"{name}: Dry volume", formula, volume, air=air, water=water, Md=dry, ρwax=wax[0])
    )


def designation(readings: ShrinkageLimitReadings, standard: Standard) -> str:
    """The weighings show how the volumes were found. With none, the chosen method is taken at its word."""
    rows = [row for row in readings.trials if not row.is_empty]
    if not rows and readings.shrinkage_limit is not None:
        return AS_SUPPLIED
    wax, mercury = any(row.waxed_g for row in rows), any(row.wet_mercury_g or row.dry_mercury_g for row in rows)
    if not (wax or mercury):
        wax, mercury = readings.method == "wax", readings.method == "mercury"
    if wax and mercury:
        return "Wax method, with mercury"
    if wax:
        return "ASTM D4943" if standard == "astm" else "Wax method"
    return _BY_MERCURY.get(standard, "Mercury method") if mercury else "Shrinkage dish, volumes as supplied"


KIND = Kind(
    name="shrinkage_limit",
    label="Shrinkage limit",
    family="index",
    help="The water content below which drying no longer shrinks the soil.",
    readings=ShrinkageLimitReadings,
    results=ShrinkageLimitResults,
    calculate=calculate,
    method=designation,
    published=(
        Method("ASTM D4943", "18"),
        Method("ASTM D427", "04", withdrawn=2008),
        Method("AASHTO T 92", "97"),
        Method("IS 2720 (Part 6)", "1972"),
        BS_CLASSIFICATION,
    ),
    tolerances={"shrinkage_limit": Tolerance(3)},
    ags=Ags("LSLT", {"LSLT_SLIM": "shrinkage_limit", "LSLT_SHRA": "shrinkage_ratio"}),
    diggs=limits_exchange.DIGGS,
    asked_as=Words(r"shrinkage|\bLSLT\b", rank=4),
    certificate=SMALL_TEST,
)
