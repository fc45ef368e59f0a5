"""The laboratory vane: the undrained strength of a soft clay, from the torque that turns a small vane in it."""

from math import pi
from typing import Any, Literal

from ..calculation.certificate import Certificate, Figures, OtherResults, Points, Reading, Result
from ..calculation.charts import Axis, Chart, Mark, Series
from ..calculation.declaration import Kind, Tolerance
from ..calculation.designations import Method
from ..calculation.dimensions import Angle, Length, Percent, Stress, Torque, TorquePerDegree
from ..calculation.equipment import EquipmentType
from ..calculation.fields import Derived, Readings, Results, reading, reading_of, result
from ..calculation.formats import Words
from ..calculation.outcome import Calculation
from ..calculation.sheet import Sheet
from ..calculation.tin import Tin, water_content_of
from ..compaction import ranges
from ..compaction.density import TENTH, disagree, needs
from ..index.trials import row_name
from ..measures.messages import joined, say, with_unit
from ..measures.spelling import spelt
from ..strength import figures
from ..strength.in_project import VANE
from ..strength.index_exchange import VANE_AGS, VANE_DIGGS, read_reported_vane
from ..strength.plots import Quantity
from ..strength.readings import MOST_SPECIMENS, LoadedTest, size_reading
from ..strength.specimen import preparation_of

_ASTM, _BRITISH = Method("ASTM D4648", "16"), Method("BS 1377-7", "1990")
_METHODS = {"astm": _ASTM, "aashto": _ASTM, "is": Method("IS 2720-30", "1980"), "bs": _BRITISH, "iso": _BRITISH}
_STRONGEST_KPA = {"is": 49}
_STRONGEST_ELSEWHERE_KPA = 100
_USUAL_SHAPE = (0.9, 2.5)  # height over diameter
_REPEATS = Tolerance(5, 0.5)
_PEAK, _REMOULDED = "undrained_strength_kpa", "remoulded_strength_kpa"
_VANE, _BY_SPRING, _BY_TORQUE = "Vane", {"torque_read_in": ("twist",)}, {"torque_read_in": ("torque",)}


def _twist_reading(label: str) -> Any:
    hint = "How far the spring was wound at failure, which is not how far the vane turned."
    return reading(label, gt=0, le=3600, usual=(1, 270), when=_BY_SPRING, help=hint)


def _torque_reading(label: str) -> Any:
    return reading(label, gt=0, le=1000, usual=(0.001, 10), when=_BY_TORQUE)


class VaneTrial(Readings):
    twist_deg: Angle | None = _twist_reading("Spring twist")
    torque_nm: Torque | None = _torque_reading("Torque")
    remoulded_twist_deg: Angle | None = _twist_reading("Remoulded twist")
    remoulded_torque_nm: Torque | None = _torque_reading("Remoulded torque")

    derived = (Derived(_PEAK, "Strength", TENTH), Derived(_REMOULDED, "Remoulded", TENTH))


class VaneReadings(Tin):
    preparation: Literal["undisturbed", "remoulded", "compacted"] | None = reading_of(LoadedTest, "preparation")
    vane_diameter_mm: Length | None = size_reading("Vane diameter", (10, 55), section=_VANE, setup=True)
    vane_height_mm: Length | None = size_reading("Vane height", (10, 110), section=_VANE, setup=True)
    torque_read_in: Literal["twist", "torque"] = reading(
        "Torque read in", default="twist", setup=True, section=_VANE,
        choices={"twist": "Degrees of a spring", "torque": "Units of torque"},
    )  # fmt: skip
    spring: str | None = reading(
        "Spring", equipment="vane_spring", fills={"spring_nm_per_degree": "spring_nm_per_degree"},
        setup=True, section=_VANE, when=_BY_SPRING,
    )  # fmt: skip
    spring_nm_per_degree: TorquePerDegree | None = reading(
        "Spring factor", gt=0, le=100, usual=(0.0002, 0.02), setup=True, section=_VANE, when=_BY_SPRING
    )
    trials: list[VaneTrial] = reading("Trials", table=True, rows=3, most_rows=MOST_SPECIMENS)

    order = (
        *("preparation", "vane_diameter_mm", "vane_height_mm", "torque_read_in"),
        *("spring", "spring_nm_per_degree", "trials"),
    )


def _remoulded_result(label: str) -> Any:
    """A quick clay keeps next to nothing."""
    return result(label, TENTH, **ranges.of((0.05, 6000), (0, figures.MOST_KPA)))


class TrialResults(Results):
    undrained_strength_kpa: Stress | None = figures.strength("Undrained strength su", TENTH)
    remoulded_strength_kpa: Stress | None = _remoulded_result("Remoulded strength")


class VaneResults(Results):
    undrained_strength_kpa: Stress | None = figures.strength("Undrained strength su", headline=True)
    remoulded_strength_kpa: Stress | None = _remoulded_result("Remoulded undrained strength")
    sensitivity: float | None = result("Sensitivity", TENTH, **ranges.of((0.8, 150)))
    water_content_pct: Percent | None = result("Water content", TENTH, **ranges.WATER)
    trials: list[TrialResults] = result("Trials", table=True, hidden=True)


def calculate(readings: VaneReadings, sheet: Sheet) -> VaneResults:
    results, constant = VaneResults(), _constant_mm3(readings, sheet)
    if all(trial.is_empty for trial in readings.trials):
        sheet.incomplete("The test needs a trial.", "trials")
    for index, trial in enumerate(readings.trials):
        results.trials.append(_work_out(trial, readings, constant, sheet, f"trials.{index}"))
    peak = results.undrained_strength_kpa = _mean(results.trials, _PEAK, "Undrained strength", sheet)
    soft = results.remoulded_strength_kpa = _mean(results.trials, _REMOULDED, "Remoulded strength", sheet)
    if peak and soft:
        numbers = {"su": with_unit(peak, _PEAK), "sur": with_unit(soft, _PEAK)}
        results.sensitivity = sheet.step("sensitivity", "Sensitivity", "{su} / {sur}", peak / soft, **numbers)
    if peak and round(peak) > (most := _STRONGEST_KPA.get(sheet.standard, _STRONGEST_ELSEWHERE_KPA)):
        facts = say("The method is for soil weaker than ", with_unit(most, _PEAK), ", and this has ")
        sheet.warn("out_of_range", say(facts, with_unit(peak, _PEAK, 3), "."), "trials")
    if readings.has_water_readings:
        results.water_content_pct = water_content_of(readings, sheet)
    return results


def _constant_mm3(readings: VaneReadings, sheet: Sheet) -> float | None:
    """Return K, the torque for each unit of strength on the side and both ends of the cylinder that the vane cuts."""
    diameter, height = readings.vane_diameter_mm, readings.vane_height_mm
    if diameter is None or height is None:
        needs(readings, sheet, "vane_diameter_mm", "vane_height_mm")
        return None
    if not _USUAL_SHAPE[0] <= height / diameter <= _USUAL_SHAPE[1]:
        sheet.warn("unusual", "A vane is usually once or twice as high as it is wide. Check both.", "vane_height_mm")
    constant = pi * diameter**2 * (height / 2 + diameter / 6)
    numbers = {"D": with_unit(diameter, "_mm"), "H": with_unit(height, "_mm")}
    return sheet.step(
        "vane_constant_mm3", "Vane constant K", "π × {D} × {D} × ({H} / 2 + {D} / 6)", constant, **numbers
    )


def _work_out(trial: VaneTrial, test: VaneReadings, constant: float | None, sheet: Sheet, path: str) -> TrialResults:
    found, name = TrialResults(), row_name("Trial", path)
    if not trial.is_empty and trial.twist_deg is None and trial.torque_nm is None:
        cell = "twist_deg" if test.torque_read_in == "twist" else "torque_nm"
        sheet.incomplete(f"{name} needs its reading at the peak.", f"{path}.{cell}")
    for prefix, key, label in (("", _PEAK, "Undrained strength"), ("remoulded_", _REMOULDED, "Remoulded strength")):
        if (torque := _torque_nm(trial, prefix, test, sheet, path)) and constant:
            numbers = {"T": with_unit(torque, "_nm"), "K": with_unit(constant, "_mm3")}
            strength = sheet.step(f"{path}.{key}", f"{name}: {label}", "{T} / {K}", 1e6 * torque / constant, **numbers)
            setattr(found, key, sheet.cell(f"{path}.{key}", strength))
    if found.undrained_strength_kpa and (found.remoulded_strength_kpa or 0) > found.undrained_strength_kpa:
        cell = "remoulded_torque_nm" if trial.remoulded_torque_nm else "remoulded_twist_deg"
        sheet.warn("inconsistent", f"{name} is stronger remoulded. Are its readings swapped?", f"{path}.{cell}")
    return found


def _torque_nm(trial: VaneTrial, prefix: str, test: VaneReadings, sheet: Sheet, path: str) -> float | None:
    typed: float | None = getattr(trial, f"{prefix}torque_nm")
    twist, factor, key = getattr(trial, f"{prefix}twist_deg"), test.spring_nm_per_degree, f"{path}.{prefix}torque_nm"
    if twist is None or factor is None:
        if twist and typed is None and not sheet.has_queried("spring_nm_per_degree"):
            sheet.incomplete("The readings are twists, so the spring factor is needed.", "spring_nm_per_degree")
        return typed
    if typed is None:
        label = f"{row_name('Trial', path)}: {'Remoulded torque' if prefix else 'Torque'}"
        return sheet.step(
            key, label, "{twist} × {k}", twist * factor, twist=twist, k=with_unit(factor, "_nm_per_degree")
        )
    if disagree(typed, twist * factor):
        message = say("The twist gives ", with_unit(twist * factor, "_nm", 4), ", but the torque beside it is used.")
        sheet.warn("inconsistent", message, key)
    return typed


def _mean(trials: list[TrialResults], key: str, label: str, sheet: Sheet) -> float | None:
    values: list[float] = [value for each in trials if (value := getattr(each, key))]
    if not values:
        return None
    mean, each_value = sum(values) / len(values), joined("; ", (with_unit(each, key, 3) for each in values))
    if values[1:]:
        sheet.reason(key, label, "Mean of the trials", each_value, with_unit(mean, key, 4))
    if not _REPEATS.allows(min(values), max(values)):
        sheet.warn("repeatability", say(f"{label}: the trials give ", each_value, ". Check them or repeat."), "trials")
    return mean


def _charts(calculation: Calculation, units: str) -> list[Chart]:
    y, trials = Quantity("Undrained strength", _PEAK, units), calculation.results.get("trials") or []

    def points(key: str) -> tuple[list[float], list[float]]:
        found = {number: row[key] for number, row in enumerate(trials, 1) if row.get(key)}
        return list(map(float, found)), y.column(list(found.values()))

    remoulded = spelt("Remoulded", calculation.standard)
    series = [Series("Peak", *points(_PEAK)), Series(remoulded, *points(_REMOULDED), symbol="open")]
    if not (series := [each for each in series if each.x]):
        return []
    means = map(calculation.results.get, (_PEAK, _REMOULDED))
    marks = [Mark("Mean", y=y.shown(mean), draw="rule") for mean in means if mean]
    ticks = tuple((number, str(number)) for number in range(1, len(trials) + 1))
    across = Axis("Trial", low=0.5, high=len(trials) + 0.5, ticks=ticks)
    return [Chart("Strength of each trial", across, y.axis(low=0), series, marks=marks)]


KIND = Kind(
    name="lab_vane",
    label="Laboratory vane",
    family="strength",
    in_project=VANE,
    help="Turn a small vane in soft clay to find its undrained strength and, remoulded, its sensitivity.",
    readings=VaneReadings,
    results=VaneResults,
    calculate=calculate,
    charts=_charts,
    method=lambda readings, standard: _METHODS[standard].designation,
    published=tuple(dict.fromkeys(_METHODS.values())),
    equipment={"vane_spring": EquipmentType("Vane spring", {"spring_nm_per_degree": "Spring factor"})},
    properties=(_PEAK, "sensitivity"),
    precedence=2,
    variant=preparation_of,
    tolerances={_PEAK: Tolerance(5, 0.25)},
    asked_as=Words(r"^(?!.*(hand|field|in.?situ|pocket)).*(\bvane\b|\bLVAN\b)", rank=1),
    ags=VANE_AGS,
    diggs=VANE_DIGGS,
    from_reported=read_reported_vane,
    certificate=Certificate(
        parts=(
            Points("trials", "Trial", (Result(_PEAK), Result(_REMOULDED))),
            Figures("Test", (*map(Reading, ("preparation", "vane_diameter_mm", "vane_height_mm")), OtherResults())),
        )
    ),
)
