"""A stage's results: height, strain, void ratio and mv from its end reading, and what its timed readings add."""

from dataclasses import replace
from functools import lru_cache

from ..calculation.sheet import Sheet
from ..measures.messages import with_unit
from ..mechanics.consolidation import compressibility_m2_mn
from .gauge import Conditions, ReadStage
from .results import StageResults
from .timing import Timed, record_timing, timed_readings


def record_stage(stage: ReadStage, test: Conditions, sheet: Sheet) -> StageResults:
    """A save changes two stages at most, so each is remembered by all that it rests on."""
    timed = timed_readings(stage, sheet)
    without_rows = replace(stage, rows=None, typed=stage.typed.model_copy(update={"rows": (), "recording": None}))
    found, own = _worked_out(without_rows, timed, test)
    sheet.cells |= own.cells
    sheet.working += [step.copy() for step in own.working]
    sheet.findings += [finding.copy() for finding in own.findings]
    return found.model_copy()


@lru_cache(maxsize=256)
def _worked_out(stage: ReadStage, timed: Timed | None, test: Conditions) -> tuple[StageResults, Sheet]:
    sheet = Sheet(test.standard)
    found = _from_end_reading(stage, test, sheet)
    record_timing(stage, timed, test, found, sheet)
    return found, sheet


def _from_end_reading(stage: ReadStage, test: Conditions, sheet: Sheet) -> StageResults:
    first, solids, height = test.height_mm, test.solids_mm, stage.height_mm
    found = StageResults(stress_kpa=stage.stress_kpa, temperature_c=test.temperature_c)
    if stage.typed.flooded:
        found.flooded, found.remark = True, "Flooded"
    h0, h, deflection = with_unit(first, "_mm"), with_unit(height, "_mm"), stage.typed.deflection_mm or 0

    key, moved = stage.at("height_mm"), with_unit(round(first - height + deflection, 9), "_mm")
    formula, numbers = "{H0} − {gauge} + {deflection}", {"gauge": moved, "deflection": with_unit(deflection, "_mm")}
    found.height_mm = sheet.cell(key, sheet.step(key, stage.label("Height"), formula, height, H0=h0, **numbers))
    key, strain = stage.at("strain_pct"), 100 * (first - height) / first
    found.strain_pct = sheet.step(key, stage.label("Strain"), "100 × (1 − {H} / {H0})", strain, H=h, H0=h0)
    if solids:
        key, hs = stage.at("void_ratio"), with_unit(solids, "_mm")
        ratio = sheet.step(key, stage.label("Void ratio"), "{H} / {Hs} − 1", height / solids - 1, H=h, Hs=hs)
        found.void_ratio = sheet.cell(key, ratio)
        found.start_void_ratio = None if stage.start_mm is None else stage.start_mm / solids - 1
    if stage.start_mm is not None and stage.start_kpa is not None and not stage.keeps_its_stress:
        change = stage.stress_kpa - stage.start_kpa
        mv = compressibility_m2_mn(stage.start_mm, height, change)
        found.mv_m2_mn = sheet.step(
            stage.at("mv_m2_mn"), stage.label("mv"), "(1 − {H} / {Hstart}) / {Δσ}", mv,
            H=h, Hstart=with_unit(stage.start_mm, "_mm"), Δσ=with_unit(change / 1000, "_mpa"),
        )  # fmt: skip
    return found
