"""Swell or collapse on flooding, and the swelling pressure."""

from collections.abc import Sequence

from ..calculation.sheet import Sheet
from ..measures.messages import say, with_unit
from ..mechanics.consolidation_curve import envelope_rows, stress_restoring
from .gauge import ReadStage
from .readings import OedometerReadings
from .results import OedometerResults


def record_wetting(test: OedometerReadings, stages: Sequence[ReadStage], found: OedometerResults, sheet: Sheet) -> None:
    found.swelling_pressure_kpa = test.swelling_pressure_kpa
    places = [place for place, stage in enumerate(stages) if stage.typed.flooded]
    if not places:
        return
    for place in places[1:]:
        message = f"The specimen was flooded already, in {stages[places[0]].name.lower()}. Tick that stage alone."
        sheet.warn("inconsistent", message, stages[place].at("flooded"))
    stage, first = stages[places[0]], found.height_mm
    if stage.start_mm is None or first is None or not _is_only_flooded(stage, sheet):
        return
    rise = stage.height_mm - stage.start_mm
    numbers = {"H": with_unit(stage.height_mm, "_mm"), "Hdry": with_unit(stage.start_mm, "_mm")}
    swell, formula = 100 * rise / stage.start_mm, "100 × ({H} − {Hdry}) / {Hdry}"
    found.swell_pct = sheet.step("swell_pct", "Swell on flooding", formula, swell, **numbers)
    found.flooding_height_change_pct = 100 * rise / first
    if rise <= 0:
        found.collapse_potential_pct = sheet.step(
            "collapse_potential_pct", "Collapse potential", "100 × ({Hdry} − {H}) / {H0}", 100 * abs(rise) / first,
            H0=with_unit(first, "_mm"), **numbers,
        )  # fmt: skip
    elif test.swelling_pressure_kpa is None:
        _record_swelling_pressure(stages[places[0] :], stage.start_mm, found, sheet)


def _is_only_flooded(stage: ReadStage, sheet: Sheet) -> bool:
    """A first stage has no stress before it: its swell counts from the first height."""
    if not stage.start_kpa or stage.keeps_its_stress:
        return True
    facts = say("A flooded stage keeps the stress of the one before, ", with_unit(stage.start_kpa, "_kpa"))
    advice = ". Give the loading and the flooding a stage each, or swell cannot be told from compression."
    sheet.warn("inconsistent", say(facts, advice), stage.at("stress_kpa"))
    return False


def _record_swelling_pressure(wet: Sequence[ReadStage], dry_mm: float, found: OedometerResults, sheet: Sheet) -> None:
    loaded = envelope_rows([stage.stress_kpa for stage in wet], [False] * len(wet))
    heights = [(wet[row].stress_kpa, wet[row].height_mm) for row in sorted({0, *loaded})]
    found.swelling_pressure_kpa = pressure = stress_restoring(heights, dry_mm)
    if pressure is not None:
        rule = "The stress at which loading restores the height before flooding"
        answer = with_unit(pressure, "_kpa", 4)
        sheet.reason("swelling_pressure_kpa", "Swelling pressure", rule, with_unit(dry_mm, "_mm"), answer)
    else:
        facts = say("At ", with_unit(heights[-1][0], "_kpa"), " the specimen is still taller than before flooding")
        sheet.inform("not_restored", say(facts, ", so the swelling pressure is higher than that, and is not given."))
