"""One result of one method, with the words and the unit that it is shown in."""

from dataclasses import dataclass

from ..calculation.declaration import Kind
from ..calculation.fields import result_specs
from ..measures.rounding import figures, plain
from ..measures.scientific import is_permeability, scientific
from ..measures.shown_units import ShownUnit
from ..measures.spelling import spelt
from ..measures.standards import STANDARD_NAMES
from ..presentation.tree import unit_shown
from .watched import is_relative

_OF_THE_MEAN = ShownUnit("% of the mean", 0.01)


@dataclass(frozen=True)
class Measure:
    kind: Kind
    standard: str
    result: str
    units: str = "mg_m3"
    procedure: str = ""  # as `Kind.procedure` names it

    @property
    def method(self) -> str:
        """Such as "Atterberg limits, ASTM"."""
        return f"{spelt(self.kind.label, self.standard)}, {STANDARD_NAMES[self.standard]}"

    @property
    def label(self) -> str:
        label = spelt(result_specs(self.kind.results)[self.result].label, self.standard)
        return f"{label}, {self.procedure}" if self.procedure else label

    @property
    def unit(self) -> ShownUnit:
        return unit_shown(self.result, result_specs(self.kind.results)[self.result], self.units)

    @property
    def range_unit(self) -> ShownUnit:
        """The unit of the range of a pair, and of the precision that ranges give."""
        return _OF_THE_MEAN if is_relative(self.result) else self.unit

    def text(self, value: float) -> str:
        """Write a value, given in the stored unit, to four figures at most."""
        digits = scientific(3) if is_permeability(self.result) and value else lambda shown: plain(shown, 4)
        return f"{digits(self.unit.of(value))} {self.unit.symbol}".strip()

    def range_text(self, value: float) -> str:
        """Write a range, or a standard deviation from ranges, to three figures."""
        digits = figures(3)(self.range_unit.of(value)) if value else "0"
        return f"{digits} {self.range_unit.symbol}".strip()
