"""A landfill cell: the permeability and moisture condition of its clay liner, and the sand that drains it."""

from math import exp, log, pi
from random import Random
from typing import TYPE_CHECKING

from apps.labtests.specifications.services import save_specification
from apps.projects.models import Specification

from . import equipment, readings
from .readings import Soil, Typed

if TYPE_CHECKING:
    from . import _Demo

CLAY = Soil("Firm brown silty clay", 0.004, 1.0, 52, 22, 21.0, 1.66, 19.0, 2.70)
SAND = Soil("Clean medium sand", 0.45, 0.4, 20, 19, 6.0, 1.75, 12.0, 2.65)
_LIMITS = {
    "Clay liner": [{"result": "k_m_s", "kind": "constant_head", "most": "1e-9"}, {"result": "mcv", "least": "8"}],
    "Drainage sand": [{"result": "k_m_s", "kind": "constant_head", "least": "1e-4"}],
}
_BLOWS = (1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64, 96, 128, 192, 256)


def build(demo: "_Demo") -> None:
    project = demo.project("Example Waste", code="LF-42", name="Quarry Road landfill, cell 3", standard="bs")
    for material, limits in _LIMITS.items():
        rules = {"limits": limits}
        save_specification(
            Specification(), actor=demo.users["engineer"], project=project, material=material, rules=rules
        )
    pit, stockpile, dice = demo.location(project, "TP1"), demo.location(project, "Sand stockpile"), demo.dice

    bag = demo.sample(pit, CLAY, reference="B1", type="Bulk", depth_top_m=1.0, material="Clay liner")
    demo.test(bag, "falling_head", _falling_head(6.5e-10, dice))
    demo.test(bag, "mcv", {"points": [_mcv_point(water, dice) for water in (21, 18.5, 23, 25.5)]})
    bag = demo.sample(pit, CLAY, reference="B2", type="Bulk", depth_top_m=2.5, material="Clay liner")
    demo.test(bag, "falling_head", _falling_head(3.2e-9, dice), ("submit",))
    bag = demo.sample(stockpile, SAND, reference="B3", type="Bulk", material="Drainage sand")
    demo.test(bag, "constant_head", _constant_head(3.4e-4, dice))


def _falling_head(k_m_s: float, dice: Random) -> Typed:
    def trial(minutes: int) -> Typed:
        falls = k_m_s * dice.uniform(0.93, 1.07) * 60_000 * minutes / (equipment.CELL_LENGTH_MM * (3 / 101.6) ** 2)
        end, degrees = f"{1500 * exp(-falls):.0f}", f"{dice.uniform(19, 21):.1f}"
        return {"start_head_mm": "1500", "end_head_mm": end, "elapsed_min": str(minutes), "temperature_c": degrees}

    return {
        "preparation": "compacted",
        "permeameter": equipment.PERMEAMETER,
        "standpipe": equipment.STANDPIPE,
        "trials": [trial(minutes) for minutes in (180, 240, 240, 300)],
        "wet_mass_g": "1895",
        "specific_gravity": "2.70",
    } | readings.tin(CLAY.water_content_pct, dice)


def _constant_head(k_m_s: float, dice: Random) -> Typed:
    def trial(head_mm: int) -> Typed:
        volume = k_m_s * dice.uniform(0.96, 1.04) * head_mm / 140 * pi / 4 * 75**2 * 180
        return {"head_mm": str(head_mm), "volume_cm3": f"{volume:.0f}", "elapsed_min": "3:00", "temperature_c": "18.5"}

    return {
        "preparation": "compacted",
        "diameter_mm": "75",
        "manometer_spacing_mm": "140",
        "height_mm": "232",
        "trials": [trial(head) for head in (28, 42, 56, 70)],
        "wet_mass_g": "1820",
        "specific_gravity": "2.65",
    } | readings.tin(SAND.water_content_pct, dice)


def _mcv_point(water_pct: float, dice: Random) -> Typed:
    """The rammer sinks with the logarithm of the blows until the air is gone, which takes fewer in wetter soil."""
    full = 10 ** ((32.5 - water_pct) / 10)
    depths = {blows: 98 - 7 * log(1 + (0.9 * full / blows) ** 2) + dice.uniform(-0.1, 0.1) for blows in _BLOWS}
    rows = [{"blows": str(blows), "penetration_mm": f"{mm:.1f}"} for blows, mm in depths.items() if blows < 7 * full]
    return {"rows": rows} | readings.tin(water_pct, dice)
