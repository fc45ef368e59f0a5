"""The sheet that a kind calculates on while its inputs are being nudged."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple

from ..calculation.recording import Recording
from ..calculation.sheet import Sheet
from ..measures.messages import Message
from ..measures.rounding import Rounding

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

ESTIMATE = "estimate:"  # starts the path of a value that passes through `Sheet.estimate`


class Shift(NamedTuple):
    """An error of zero and an error of scale."""

    offset: float = 0.0
    share: float = 0.0

    def of(self, value: float) -> float:
        return value + self.offset + self.share * value


@dataclass
class NudgedSheet(Sheet):
    """Shifts the numbers that reach a calculation through its sheet, and notes which those are."""

    is_shown = False

    shifts: Mapping[str, Shift] = field(default_factory=dict, kw_only=True)
    supplied: dict[str, float] = field(default_factory=dict, kw_only=True)  # for blank readings, by path
    columns: dict[str, int] = field(default_factory=dict, kw_only=True)  # of recordings: the rows in each, by path

    def draw(self, path: str, typed: float | None, kind: str, key: str, *, assume: float | None = None) -> float | None:
        value = super().draw(path, typed, kind, key, assume=assume)
        if value is not None and typed is None and self.inputs[path]["origin"] == "assumed":
            return self._shifted(path, value)
        return value

    def drawn(self, path: str, value: float, kind: str) -> float:
        return self._shifted(path, super().drawn(path, value, kind))

    def _shifted(self, path: str, value: float) -> float:
        self.supplied[path] = value
        return self.shifts.get(path, Shift()).of(value)

    def estimate(self, key: str, value: float) -> float:
        return self.shifts.get(ESTIMATE + key, Shift()).of(value)

    def as_reported(self, value: float, rounding: Rounding) -> float:
        """A rounded value would not move at all, or else by a whole step."""
        return value

    def logged(
        self, path: str, recording: Recording, values: Mapping[str, "NDArray[np.float64]"]
    ) -> Mapping[str, "NDArray[np.float64]"]:
        moved = dict(values)
        for name in recording.columns:
            self.columns[column := f"{path}.*.{name}"] = len(values[name])
            if shift := self.shifts.get(column):
                offset = 0 if name in recording.zeroed else shift.offset  # zeroing takes it out
                moved[name] = values[name] * (1 + shift.share) + offset
        return moved

    def step(self, key: str, label: str, formula: str, value: float, **numbers: float | Message) -> float:
        """Nobody reads this working, and wording it takes longer than the sums."""
        self.working.append({"key": key, "label": label, "formula": "", "numbers": "", "value": value, "unit": ""})
        return value
