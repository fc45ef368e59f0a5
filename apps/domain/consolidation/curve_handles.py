"""The handles on the curve of void ratio, which set the virgin line and σ′p."""

import math

from ..calculation.charts import Handle, LineEnd, Setting
from ..mechanics import consolidation_curve as curves
from . import indices, preconsolidation
from .loaded import Loaded


def curve_handles(test: Loaded) -> list[Handle]:
    return [*_virgin_handles(test), _preconsolidation_handle(test)]


def _places(test: Loaded) -> int:
    """Return how many decimals a handle types: enough for a hundredth of the first stress."""
    return max(0, math.ceil(-math.log10(test.stress.shown(test.envelope[0][0]) / 100)))


def _virgin_handles(test: Loaded) -> list[Handle]:
    """Return a handle at each end of the virgin line's stretch. They slide along the curve, and each types both."""
    virgin, is_set = test.virgin(), test.is_set(indices.REASON)
    ends = (virgin.from_kpa, virgin.to_kpa) if virgin else (test.envelope[-2][0], test.envelope[-1][0])
    computed = test.virgin("computed_virgin_line") if is_set else virgin
    were = [test.stress.shown(each) for each in (computed.from_kpa, computed.to_kpa)] if computed else [None, None]
    xs, ys = [test.stress.shown(each) for each in ends], [curves.read_off(test.envelope, each) or 0 for each in ends]
    handles = []
    for moved, words in enumerate(("its start", "its end")):
        other = 1 - moved
        nearest = ends[other] * (1.1 if moved else 0.9)
        beside = [stress for stress, _ in test.envelope if (stress > nearest if moved else stress < nearest)]
        stresses = sorted({nearest, ends[moved], *beside})
        if not beside:
            continue
        stops = [test.stress.shown(each) for each in stresses]
        values = {moved: stops, other: [xs[other]] * len(stops)}
        paths = enumerate((indices.FROM, indices.TO))
        handles.append(
            Handle(
                label=f"Virgin line: {words}",
                x=xs[moved],
                y=round(ys[moved], 5),
                along="x",
                stops=stops,
                sets=[Setting(path, values[end], _places(test), were[end]) for end, path in paths],
                reason=indices.REASON,
                track=[round(curves.read_off(test.envelope, each) or 0, 5) for each in stresses],
                is_set=is_set,
                line_to=LineEnd(xs[other], round(ys[other], 5)),
            )
        )
    return handles


def _preconsolidation_handle(test: Loaded) -> Handle:
    """It slides along the foot of the chart, clear of the constructions. With no σ′p, it waits at the first stress."""
    first, last = test.envelope[0][0], test.envelope[-1][0]
    stops, is_set = [test.stress.shown(first), test.stress.shown(0.99 * last)], test.is_set(preconsolidation.REASON)
    stress = test.results.get("preconsolidation_kpa")
    computed = test.results.get("computed_preconsolidation_kpa") if is_set else stress
    setting = Setting(preconsolidation.SET, stops, _places(test), computed and test.stress.shown(computed))
    x, y = test.stress.shown(stress or first), round(test.envelope[-1][1], 5)
    return Handle("Preconsolidation stress", x, y, "x", stops, [setting], preconsolidation.REASON, is_set=is_set)
