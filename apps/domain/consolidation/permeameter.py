"""From a permeameter's trials to the permeability of the test. Each kind brings the formula for one trial."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from math import isclose
from statistics import fmean
from typing import Generic, TypeVar

from ..calculation.sheet import Numbers, Sheet
from ..calculation.tin import water_content_of
from ..compaction import density
from ..index.trials import row_name
from ..measures.messages import joined, mg_m3, with_unit
from ..measures.rounding import plain
from ..mechanics import phases
from ..mechanics.strength import circle_area_mm2
from ..mechanics.water import viscosity_ratio, water_viscosity
from .permeameter_checks import check_agreement
from .permeameter_sheet import (
    K_AS_MEASURED,
    REFERENCE_C,
    K,
    PermeameterReadings,
    PermeameterResults,
    Trial,
    TrialResults,
)

_HOTTEST_C = 45  # room temperature in Fahrenheit lies above it
_MOST_SATURATION_PCT = 110
AnyTrial = TypeVar("AnyTrial", bound=Trial)


@dataclass(frozen=True)
class Flow:
    """What one trial measured, with the working of each figure. Lengths there are in centimetres, as on paper."""

    k_m_s: float
    k_formula: str
    gradient: float
    gradient_formula: str
    numbers: Numbers


@dataclass(frozen=True)
class Permeameter(Generic[AnyTrial]):
    needed: tuple[str, ...]  # the readings of a trial, besides its time and temperature
    flow: Callable[[AnyTrial], Flow | None]  # None where a reading is missing or impossible


def work_out(
    readings: PermeameterReadings, trials: Sequence[AnyTrial], permeameter: Permeameter[AnyTrial], sheet: Sheet
) -> PermeameterResults:
    results = PermeameterResults(diameter_mm=readings.diameter_mm, height_mm=readings.height_mm)
    results.trials = [TrialResults() for _ in trials]
    reference = readings.reference_temperature_c or float(REFERENCE_C[sheet.standard])
    if all(trial.is_empty for trial in trials):
        sheet.incomplete("The test needs a trial.", "trials")
    for index, (trial, found) in enumerate(zip(trials, results.trials, strict=True)):
        if trial.is_empty:
            continue
        path = f"trials.{index}"
        density.needs(trial, sheet, *permeameter.needed, at=f"{path}.")
        _check_time(trial, readings, sheet, path)
        found.temperature_c = _temperature_of(trial, sheet, path)
        if trial.seconds and (flow := permeameter.flow(trial)):
            found.elapsed_min = trial.seconds / 60
            _record_trial(flow, reference, found, sheet, path)
    _record_means(results, reference, sheet)
    check_agreement(trials, results, permeameter.needed, lambda trial: _k_of(permeameter, trial), sheet)
    _record_density(readings, results, sheet)
    return results


def _k_of(permeameter: Permeameter[AnyTrial], trial: AnyTrial) -> float | None:
    flow = permeameter.flow(trial)
    return flow.k_m_s if flow else None


def _check_time(trial: Trial, readings: PermeameterReadings, sheet: Sheet, path: str) -> None:
    if trial.seconds is None:
        cell = "elapsed_s" if readings.time_read_in == "seconds" else "elapsed_min"
        sheet.incomplete("The time is missing.", f"{path}.{cell}")
    elif trial.elapsed_s and not isclose(trial.seconds, trial.elapsed_s, rel_tol=0.01):
        message = f"The stopwatch has {plain(trial.elapsed_s)} s, but the {plain(trial.seconds)} s beside it is used."
        sheet.warn("inconsistent", message, f"{path}.elapsed_s")


def _temperature_of(trial: Trial, sheet: Sheet, path: str) -> float | None:
    cell, degrees = f"{path}.temperature_c", trial.temperature_c
    if degrees is None:
        sheet.incomplete("The water's temperature is missing, so the permeability cannot be referred.", cell)
    elif degrees > _HOTTEST_C:
        sheet.refuse(cell, f"Water at {plain(degrees)} °C is too hot. If it is Fahrenheit, type {plain(degrees)} F.")
        return None
    return degrees


def _record_trial(flow: Flow, reference: float, found: TrialResults, sheet: Sheet, path: str) -> None:
    name = row_name("Trial", path)
    key, label = f"{path}.gradient", f"{name}: Gradient"
    found.gradient = sheet.cell(key, sheet.step(key, label, flow.gradient_formula, flow.gradient, **flow.numbers))
    key, label = f"{path}.{K_AS_MEASURED}", f"{name}: k as measured, from centimetres and seconds"
    found.k_test_m_s = sheet.step(key, label, flow.k_formula, flow.k_m_s, **flow.numbers)
    if found.temperature_c is None:
        return
    numbers: Numbers = {
        "kT": with_unit(flow.k_m_s, K, 4),
        "ηT": water_viscosity(found.temperature_c),
        "ηref": water_viscosity(reference),
    }
    key, label = f"{path}.{K}", f"{name}: k at {plain(reference)} °C"
    referred = flow.k_m_s * viscosity_ratio(found.temperature_c, reference)
    found.k_m_s = sheet.cell(key, sheet.step(key, label, "{kT} × {ηT} / {ηref}", referred, **numbers))


def _record_means(results: PermeameterResults, reference: float, sheet: Sheet) -> None:
    """A trial without its temperature leaves the test without a referred k: the others must not stand for it."""
    if not (measured := [each for each in results.trials if each.k_test_m_s]):
        return
    results.reference_temperature_c = reference
    results.gradient = fmean(each.gradient for each in measured if each.gradient is not None)
    results.k_test_m_s = _mean(measured, K_AS_MEASURED, "k at the test temperature", sheet)
    if all(each.k_m_s for each in measured):
        results.k_m_s = _mean(measured, K, f"Permeability at {plain(reference)} °C", sheet)
        results.temperature_c = fmean(each.temperature_c for each in measured if each.temperature_c is not None)


def _mean(trials: Sequence[TrialResults], key: str, label: str, sheet: Sheet) -> float:
    values: list[float] = [getattr(each, key) for each in trials]
    facts, mean = joined("; ", (with_unit(each, key, 4) for each in values)), fmean(values)
    sheet.reason(key, label, "Mean of the trials", facts, with_unit(mean, key, 4))
    return mean


def _record_density(readings: PermeameterReadings, results: PermeameterResults, sheet: Sheet) -> None:
    """Give what the readings allow of the specimen's state. The permeability needs none of it."""
    if readings.has_water_readings:
        results.water_content_pct = water_content_of(readings, sheet)
    if not (readings.wet_mass_g and readings.diameter_mm and readings.height_mm):
        return
    volume_cm3 = circle_area_mm2(readings.diameter_mm) * readings.height_mm / 1000
    if (bulk := density.bulk_density(sheet, readings.wet_mass_g, volume_cm3, "wet_mass_g")) is None:
        return
    results.bulk_density_mg_m3 = sheet.cell("bulk_density_mg_m3", bulk)
    if (water := results.water_content_pct) is None:
        return
    dry, gravity = density.dry_density(sheet, bulk, water), density.gravity_of(sheet, readings.specific_gravity)
    if not density.leaves_voids(sheet, dry, gravity, "wet_mass_g"):
        return
    results.dry_density_mg_m3 = sheet.cell("dry_density_mg_m3", dry)
    if gravity:
        _record_voids(dry, water, gravity, results, sheet)


def _record_voids(dry: float, water: float, gravity: float, results: PermeameterResults, sheet: Sheet) -> None:
    ratio, saturation = phases.void_ratio(dry, gravity), phases.saturation_pct(dry, water, gravity)
    numbers: Numbers = {"Gs": gravity, "ρw": density.WATER, "ρd": mg_m3(dry), "w": water, "e": ratio}
    results.specific_gravity = gravity
    results.void_ratio = sheet.step("void_ratio", "Void ratio", "{Gs} × {ρw} / {ρd} − 1", ratio, **numbers)
    results.saturation_pct = sheet.step("saturation_pct", "Saturation", "{w} × {Gs} / {e}", saturation, **numbers)
    if saturation > _MOST_SATURATION_PCT:
        message = f"The saturation works out as {saturation:.0f} %. Check the size, the mass, the water content and Gs."
        sheet.warn("inconsistent", message, "wet_mass_g")
