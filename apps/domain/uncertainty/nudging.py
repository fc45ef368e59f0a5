"""Each result's sensitivity to one input, from a nudge to either side."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass

from ..calculation.declaration import OpenChoice
from ..measures.units import unit_of
from .budget import Origin
from .inputs import Input
from .measurement import Measurement, Place, Shifts, Values
from .nudged_sheet import ESTIMATE, Shift

# Of the standard uncertainty. A smaller step is tried where a larger one is impossible or loses a result.
_STEPS = (1, 1e-2, 1e-5)
_LEAST_SHARE = 1e-7  # of a reading. Calculations work to twelve figures, and would lose a smaller nudge
_NOISE = 1e-11  # of a result


@dataclass(frozen=True)
class Lever:
    """An input, with what one unit of it does to each number that it moves."""

    input: Input
    shifts: Shifts
    origin: Origin = "input"

    @classmethod
    def of(cls, given: Input, measurement: Measurement) -> "Lever":
        shifts: dict[Place, Shift] = {}
        for move in given.moves:
            for place in measurement.places(move):
                offset, share = shifts.get(place, Shift())
                shifts[place] = Shift(offset, share + move.by) if move.relative else Shift(offset + move.by, share)
        return cls(given, shifts)

    @classmethod
    def of_choice(cls, choice: OpenChoice) -> "Lever":
        given = Input(choice.label, choice.source, choice.standard, (), unit=unit_of(choice.key), key=choice.key)
        return cls(given, {Place("sheet", ESTIMATE + choice.key, 1.0): Shift(1.0)}, "method")

    @property
    def is_whole(self) -> bool:
        """Whether it moves a count, such as of blows, which takes only whole steps."""
        return any(place.is_whole for place in self.shifts)

    def steps(self) -> list[float]:
        """Return the sizes of nudge to try, in the input's unit."""
        rates = {place: abs(shift.of(place.value) - place.value) for place, shift in self.shifts.items()}
        if counts := [rate for place, rate in rates.items() if place.is_whole and rate]:
            return [1 / min(counts)]
        least = min((_LEAST_SHARE * abs(place.value) / rate for place, rate in rates.items() if rate), default=0)
        return list(dict.fromkeys(max(self.input.standard * step, least) for step in _STEPS))


def together(errors: Iterable[tuple[Lever, float]]) -> Shifts:
    """Return what errors of these sizes in these inputs do, all at once."""
    shifts: dict[Place, Shift] = {}
    for lever, error in errors:
        for place, shift in lever.shifts.items():
            offset, share = shifts.get(place, Shift())
            shifts[place] = Shift(offset + error * shift.offset, share + error * shift.share)
    return shifts


@dataclass(frozen=True)
class Slopes:
    lever: Lever
    of: Values  # by result. One that no nudge left standing is absent
    is_free: bool  # it can go a standard uncertainty either way, and so can be drawn at random


def slopes_of(lever: Lever, measurement: Measurement, wanted: Collection[str]) -> Slopes:
    """Take central differences, and one-sided ones only at a bound, such as a sieve that retained nothing."""
    central: Values = {}
    one_sided: Values = {}
    is_free = False
    for attempt, step in enumerate(lever.steps()):
        up, down = (measurement.changes(together([(lever, error)])) for error in (step, -step))
        if attempt == 0:
            is_free = up is not None and down is not None and not lever.is_whole and lever.origin == "input"
        up, down = up or {}, down or {}
        for path in wanted:
            noise = _NOISE * abs(measurement.results[path])
            if path in up and path in down:
                central.setdefault(path, _slope((up[path] - down[path]) / 2, step, noise))
            elif path in up or path in down:
                one_sided[path] = _slope(up[path] if path in up else -down[path], step, noise)
        if len(central) == len(wanted) or (attempt and len(central | one_sided) == len(wanted)):
            break
    return Slopes(lever, one_sided | central, is_free)


def _slope(change: float, step: float, noise: float) -> float:
    return change / step if abs(change) > noise else 0.0
