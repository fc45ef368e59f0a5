"""How the results that the strength tests share are declared: their rounding, and their possible and usual range."""

from typing import Any

from ..calculation.fields import result
from ..calculation.slips import UNCHECKED
from ..compaction import ranges
from ..compaction.density import TENTH, WHOLE
from ..measures.rounding import Rounding

MOST_KPA = 1e6  # stronger than any rock
USUAL_PRESSURE_KPA = (0, 3500)


def strength(label: str, rounding: Rounding = WHOLE, **spec: Any) -> Any:
    """Declare a stress at failure. The usual range runs from a slurry to a cemented soil."""
    return result(label, rounding, **ranges.of((1, 6000), (0, MOST_KPA)), **spec)


def stress(label: str, rounding: Rounding = WHOLE, **spec: Any) -> Any:
    """Declare a pressure, or an effective stress, which a gauge's error can take below zero."""
    return result(label, rounding, **ranges.of((-100, 15_000), ranges.SIGNED), **spec)


def cohesion(label: str, rounding: Rounding = WHOLE, **spec: Any) -> Any:
    return result(label, rounding, **ranges.of((0, 2000), (0, MOST_KPA)), **spec)


def friction_angle(label: str, rounding: Rounding | dict[str, Rounding] = TENTH, **spec: Any) -> Any:
    return result(label, rounding, **ranges.of((0, 60), (0, 90)), **spec)


def strain(label: str, **spec: Any) -> Any:
    return result(label, TENTH, **ranges.of((0.2, 40), (-100, 100)), **spec)


def length(label: str, rounding: Rounding = TENTH, **spec: Any) -> Any:
    return result(label, rounding, bulk=True, **ranges.of((0, 2000), ranges.SIGNED), **spec)


def plotted(label: str) -> Any:
    """Declare a column of a thinned curve, which is stored only so that a chart needs no second calculation."""
    return result(label, table=True, hidden=True, possible=UNCHECKED, usual=UNCHECKED)
