"""Envelopes on charts with equal scales: their lines, their handles and Mohr circles."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from ..calculation.charts import Chart, Handle, LineEnd, Series, Setting
from ..calculation.outcome import Calculation
from ..mechanics.envelope import Envelope, circle_top
from ..mechanics.fit import Line
from .envelope import EnvelopeOf
from .plots import Plotted, Quantity

_HALF_TURN = [math.radians(angle) for angle in range(0, 181, 5)]
_ANGLES_DEG = [float(angle) for angle in range(66)]  # a degree apart, straight lines between them miss by under 0.01°


@dataclass(frozen=True)
class DrawnEnvelope:
    """One of a calculation's envelopes, from zero to the stress `reach_kpa`."""

    named: EnvelopeOf
    calculation: Calculation
    stress: Quantity
    reach_kpa: float

    def envelope(self, prefix: str = "") -> Envelope | None:
        cohesion, angle = (self.calculation.results.get(prefix + key) for key in self.named.keys)
        return None if cohesion is None or angle is None else Envelope(cohesion, angle)

    @property
    def is_set(self) -> bool:
        return all(
            self.calculation.readings.get(key) is not None for key in (*self.named.set_keys, self.named.reason_key)
        )

    def lines(self, *, through_tops: bool = False, **style: Any) -> list[Series]:
        """Return its line, and the computed one where that differs. On an s–t plot they run `through_tops`."""
        title, series = self.named.title.capitalize(), []
        drawn: tuple[tuple[Envelope | None, str, dict[str, Any]], ...] = (
            (self.envelope(), f"{title}, set by hand" if self.is_set else title, style),
            (self.envelope("computed_"), "As computed", {"role": "reference", "dash": "dot"}),
        )
        for envelope, name, look in drawn:
            if envelope:
                series.append(self._line(name, envelope.top_line if through_tops else envelope.shear_line, look))
        return series

    def _line(self, name: str, line: Line, look: dict[str, Any]) -> Series:
        ends = (0, self.reach_kpa)
        return Series(name, self.stress.column(ends), [self.stress.shown(line.at(x)) for x in ends], "line", **look)

    def handles(self) -> list[Handle]:
        """On a plot of τ against σ, one handle lifts the line at the axis, and one at its far end turns it."""
        if not (envelope := self.envelope()) or self.reach_kpa <= 0:
            return []
        shown, title = self.stress.shown, self.named.title.capitalize()
        cohesion, angle, far = envelope.cohesion, envelope.friction_angle_deg, envelope.shear_line.at(self.reach_kpa)
        at_axis, at_end = (0.0, shown(cohesion)), (shown(self.reach_kpa), shown(far))
        lifts = [0.0, shown(cohesion + self.reach_kpa)]
        turns = [shown(Envelope(cohesion, each).shear_line.at(self.reach_kpa)) for each in _ANGLES_DEG]
        lift = self._settings(lifts, [round(angle, 3)] * 2)
        turn = self._settings([shown(cohesion)] * len(turns), _ANGLES_DEG)
        handle = partial(Handle, along="y", reason=self.named.reason_key, is_set=self.is_set)
        return [
            handle(f"{title}: Cohesion", *at_axis, stops=lifts, sets=lift, line_to=LineEnd(*at_end, follows=True)),
            handle(f"{title}: Friction angle", *at_end, stops=turns, sets=turn, line_to=LineEnd(*at_axis)),
        ]

    def _settings(self, cohesions: list[float], angles: list[float]) -> list[Setting]:
        computed = self.envelope("computed_" if self.is_set else "")
        cohesion = self.stress.shown(computed.cohesion) if computed else None
        return [
            Setting(self.named.set_keys[0], cohesions, self.stress.places, cohesion),
            Setting(self.named.set_keys[1], angles, 1, computed.friction_angle_deg if computed else None),
        ]


def mohr_chart(
    title: str, named: EnvelopeOf, calculation: Calculation, circles: Sequence[tuple[Plotted, float, float]], units: str
) -> list[Chart]:
    """Return the upper half of each circle, given with its σ3 and its deviator stress, under the envelope."""
    if not circles:
        return []
    is_effective = not (named.undrained or named.prefix)
    normal = Quantity("Effective normal stress" if is_effective else "Total normal stress", "_kpa", units)
    shear, series = Quantity("Shear stress", "_kpa", units), []
    for specimen, minor, deviator in circles:
        centre, radius = circle_top(minor, deviator)
        x = [normal.shown(centre - radius * math.cos(angle)) for angle in _HALF_TURN]
        y = [shear.shown(round(radius * math.sin(angle), 6)) for angle in _HALF_TURN]
        series.append(specimen.series(x, y, draw="line"))
    # The line ends a little past where it touches the largest circle, so that it does not set the chart's height.
    drawn = DrawnEnvelope(named, calculation, shear, max(minor + 0.6 * deviator for _, minor, deviator in circles))
    axes = normal.axis(low=0), shear.axis(low=0, to_scale=True)
    return [Chart(title, *axes, [*series, *drawn.lines()], handles=drawn.handles())]
