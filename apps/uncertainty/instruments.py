"""Tying readings to equipment: the items that a test names, and else the laboratory's usual instruments."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date

from apps.domain.calculation.equipment import named_equipment, value_text
from apps.domain.measures.rounding import plain
from apps.domain.measures.spelling import spelt
from apps.domain.measures.units import convert, unit_of
from apps.domain.measures.words import day_text
from apps.domain.registry import EQUIPMENT_TYPES
from apps.domain.uncertainty import Input, Move
from apps.equipment.models import Calibration, key_of
from apps.labtests.models import LabTest

from .readings import Reading
from .records import CAUSE_ENDS

_STEP_IN_DEVIATIONS = math.sqrt(12)  # a rectangular distribution, one step wide


def standing_instruments(day: date) -> list[Calibration]:
    """Return the calibration in force on `day` of each instrument that is read."""
    types = [name for name, declared in EQUIPMENT_TYPES.items() if declared.reads]
    valid = Calibration.objects.filter(item__type__in=types, voided_at=None, calibrated_on__lte=day)
    return list(valid.select_related("item").order_by("item", "-calibrated_on").distinct("item"))


@dataclass
class Ties:
    """Sorts a test's readings into the inputs of its budget, and those that can have none."""

    test: LabTest
    day: date
    instruments: Sequence[Calibration]
    inputs: list[Input] = field(default_factory=list)
    untied: dict[Reading, str] = field(default_factory=dict)  # with the reason

    def tie(self, readings: Sequence[Reading]) -> None:
        read = self._tie_calibrated_values(readings)
        groups: dict[tuple[str, str, str], list[Reading]] = {}
        for reading in read:
            groups.setdefault(reading.companions, []).append(reading)
        by_instrument: dict[Calibration, list[Reading]] = {}
        for group in groups.values():
            found = self._instrument_of(group)
            if isinstance(found, str):
                self.untied |= dict.fromkeys(group, found)
            else:
                by_instrument.setdefault(found, []).extend(group)
        for calibration, its_readings in by_instrument.items():
            self._tie_to_instrument(calibration, its_readings)

    def _tie_calibrated_values(self, readings: Sequence[Reading]) -> list[Reading]:
        """Tie what the register filled in, and return the rest. A value that fills two cells is one input."""
        origins = self.test.calculation.inputs
        names = {
            row + target: name
            for row, _, spec, _ in named_equipment(self.test.declaration.readings, self.test.readings)
            for target, name in spec.fills.items()
            if row + target in origins and origins[row + target]["origin"] == "equipment"
        }
        ids = {str(origins[path]["source"]) for path in names}
        calibrations = {str(each.pk): each for each in Calibration.objects.filter(pk__in=ids).select_related("item")}
        uses: dict[tuple[Calibration, str], list[Reading]] = {}
        rest = []
        for reading in readings:
            if reading.path in names:
                calibration = calibrations[str(origins[reading.path]["source"])]
                uses.setdefault((calibration, names[reading.path]), []).append(reading)
            else:
                rest.append(reading)
        for (calibration, name), filled in uses.items():
            if name in calibration.uncertainties:
                standard = calibration.uncertainties[name] / calibration.coverage_factor
                moves = tuple(Move(each.path) for each in filled)
                self._add(calibration, filled[0].label, _certified(calibration, name), standard, moves, filled[0].path)
            else:
                self.untied |= dict.fromkeys(
                    filled, f"{self._name(calibration)} has no uncertainty on its calibration."
                )
        return rest

    def _instrument_of(self, group: Sequence[Reading]) -> Calibration | str:
        """Return the instrument that these readings were taken on, or why there is none."""
        if not (item_type := group[0].instrument_type):
            return "Nothing in the register gives its uncertainty."
        label = EQUIPMENT_TYPES[item_type].label
        if code := self._named(item_type):
            named = next((each for each in self.instruments if each.item.key == key_of(item_type, code)), None)
            if not named:
                return f"The test names {label.lower()} {code}, which had no calibration on the day."
            return named if any(_deviations(named)) else f"{self._name(named)} has no uncertainty on its calibration."
        sizes = [each.size * _scale(each, item_type) for each in group if each.size is not None]
        usual = [each for each in usual_instruments(self.instruments, self.day) if each.item.type == item_type]
        if not usual:
            return f"The laboratory has no usual {label.lower()}."
        size = max(sizes) if sizes else max(map(_range, usual))
        if not (fitting := [each for each in usual if size <= _range(each)]):
            return f"No usual {label.lower()} reads up to {value_text(EQUIPMENT_TYPES[item_type].reads, size)}."
        # Of two with the same range, either may have been used, so the less certain one counts.
        return min(fitting, key=lambda each: (_range(each), -math.hypot(*_deviations(each)), each.item.key))

    def _named(self, item_type: str) -> str:
        named = named_equipment(self.test.declaration.readings, self.test.readings)
        return next((code for _, _, spec, code in named if spec.equipment == item_type), "")

    def _tie_to_instrument(self, calibration: Calibration, readings: Sequence[Reading]) -> None:
        item_type = calibration.item.type
        declared, (certified, step) = EQUIPMENT_TYPES[item_type], _deviations(calibration)
        certificate = _certified(calibration, declared.certified_reading) if certified else ""
        resolution = (
            f"resolution {value_text(declared.reads, calibration.resolution)}" if calibration.resolution else ""
        )
        how = "named by the test" if self._named(item_type) else "the usual one"
        if not certified:
            self.untied |= dict.fromkeys(readings, f"Only the resolution of {self._name(calibration)} is counted.")
        elif declared.one_error:
            moves = tuple(Move(each.path, 0.01, True) if declared.by_share else Move(each.path) for each in readings)
            key = declared.certified_reading
            self._add(calibration, "calibration", f"{certificate}; {how}", certified, moves, key)
            certified, certificate = 0, ""
        source = "; ".join(filter(None, (certificate, resolution, how)))
        for reading in readings if certified or step else ():
            standard = math.hypot(certified, step) / _scale(reading, item_type)
            self._add(calibration, reading.full_label, source, standard, (Move(reading.path),), reading.path)

    def _add(
        self, calibration: Calibration, label: str, source: str, standard: float, moves: tuple[Move, ...], key: str
    ) -> None:
        overdue = "; overdue on the day" if calibration.due_on and calibration.due_on < self.day else ""
        dated = ", ".join(filter(None, (f"Calibrated {day_text(calibration.calibrated_on)}", calibration.certificate)))
        label = f"{self._name(calibration)}{CAUSE_ENDS}{label}"
        self.inputs.append(Input(label, f"{dated}: {source}{overdue}", standard, moves, unit=unit_of(key), key=key))

    def _name(self, calibration: Calibration) -> str:
        return f"{spelt(EQUIPMENT_TYPES[calibration.item.type].label, self.test.dialect)} {calibration.item.code}"


def usual_instruments(instruments: Iterable[Calibration], day: date) -> list[Calibration]:
    """Return those that readings are put down to on `day`, by type and then by range."""
    in_use = (each for each in instruments if not (each.item.withdrawn_on and each.item.withdrawn_on <= day))
    return sorted((each for each in in_use if each.usual_up_to), key=lambda each: (each.item.type, _range(each)))


def _range(calibration: Calibration) -> float:
    return calibration.usual_up_to or 0.0


def _deviations(calibration: Calibration) -> tuple[float, float]:
    """Return the standard uncertainties of one reading that its certificate and its resolution give."""
    expanded = calibration.uncertainties.get(EQUIPMENT_TYPES[calibration.item.type].certified_reading, 0.0)
    return expanded / calibration.coverage_factor, (calibration.resolution or 0.0) / _STEP_IN_DEVIATIONS


def _scale(reading: Reading, item_type: str) -> float:
    """Return how many of the instrument's units make one of the reading's, as 60 s make a minute."""
    unit = unit_of(reading.path)
    return convert(1, unit, EQUIPMENT_TYPES[item_type].reads) if unit else 1.0


def _certified(calibration: Calibration, name: str) -> str:
    return f"U = {value_text(name, calibration.uncertainties[name])}, k = {plain(calibration.coverage_factor)}"
