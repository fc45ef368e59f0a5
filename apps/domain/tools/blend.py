"""The state of a mixture of soils, which keeps their solids, their water and, unless told otherwise, their volume."""

from fractions import Fraction

from ..calculation.declaration import Calculator
from ..calculation.dimensions import Mass, Volume
from ..calculation.fields import reading
from ..calculation.sheet import Sheet
from ..measures.rounding import plain
from .phase import PhaseResults, phase_results
from .phases import QUANTITIES, SIZES, Number
from .queries import examine, query_fractions
from .relations import SOIL
from .state import State, WaterReadings, amount, given, settle
from .working import show_working

_ROOM = ("volume_cm3", "voids_volume_cm3", "air_volume_cm3")


class Soil(State):
    order = ("name", "mass_g", "dry_mass_g", "volume_cm3")

    name: str | None = reading("Soil", more=True)
    mass_g: Mass | None = given("mass_g")
    dry_mass_g: Mass | None = given("dry_mass_g")
    volume_cm3: Volume | None = given("volume_cm3")


class BlendReadings(WaterReadings):
    order = ("soils", "volume_cm3")

    soils: list[Soil] = reading("Soils", table=True, rows=2)
    volume_cm3: Volume | None = given(
        "volume_cm3", label="Volume of the blend", bulk=False, help="Leave it blank if the volumes simply add up."
    )


def _volume_cell(name: str) -> str:
    """Of the blend's totals, only its volume has a cell."""
    return name if name == "volume_cm3" else ""


def calculate(readings: BlendReadings, sheet: Sheet) -> PhaseResults:
    parts = []
    for path, soil in sheet.rows("soils", readings.soils):
        query_fractions(soil, sheet, path)
        parts.append(examine(dict(soil), readings.water, sheet, path).soils)
        if parts[-1].givens and not parts[-1].sized:
            sheet.incomplete(
                "Say how much of this soil goes in: a mass, a dry mass or a volume.",
                path,
            )
    if len(parts) < 2:
        sheet.incomplete("Describe at least two soils.", "soils")
        return PhaseResults()
    totals: dict[str, Number | None] = {"volume_cm3": readings.volume_cm3}
    sums = {}
    for name in SIZES:
        shares = [share for part in parts if (share := part.value(name)) is not None]
        if len(shares) == len(parts) and not (readings.volume_cm3 and name in _ROOM):
            total = totals[name] = sum(shares, Fraction())
            sums[name] = (
                " + ".join(plain(float(share)) for share in shares),
                amount(name, total),
            )
    # A blend that is odd while its soils are not has been given an odd volume.
    blend = (settle if sheet.findings else examine)(totals, readings.water, sheet, _volume_cell, SOIL)
    for name, (terms, outcome) in sums.items():
        sheet.reason(name, QUANTITIES[name].label, "The sum over the soils", terms, outcome)
    summed = len(sheet.working)
    show_working(blend, readings.water, sheet, PhaseResults.model_fields)
    sheet.working[summed:] = [step for step in sheet.working[summed:] if step["key"] not in sums]
    if not sheet.findings and all(value is None for name, value in blend.values.items() if name not in SIZES):
        sheet.incomplete(
            "Give the same things for every soil, such as its mass and its water content.",
            "soils",
        )
    return phase_results(blend.values)


TOOL = Calculator(
    name="blend",
    label="Blend",
    help="The water content, specific gravity, density and void ratio of a mixture of soils.",
    readings=BlendReadings,
    results=PhaseResults,
    calculate=calculate,
)
