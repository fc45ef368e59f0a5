"""Random draws, for the results that jump (JCGM 101).

A few draws of all inputs at once show which results leave the straight line that the nudges found. Only if some do
are the many draws made. The seed is fixed and their number follows from the test's size, so a budget repeats exactly.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from statistics import NormalDist

import numpy as np
from numpy.typing import NDArray

from .measurement import Measurement
from .nudging import Slopes, together

Array = NDArray[np.float64]

_SEED = 101
_PROBES, _PROBE_REACH = 8, 1.5  # the reach is in standard uncertainties
_STRAYS = 0.2  # of the linear uncertainty. Added in quadrature, a smaller departure is under 2 %
_NOISE = 1e-7  # of the result
_MOST_DRAWS, _LEAST_DRAWS = 200, 40
_NUMBERS_TO_DRAW = 7000  # the draws times the test's size


@dataclass(frozen=True)
class Drawn:
    """What the draws did to one result."""

    changes: Array  # from its value, in each draw that gave one
    count: int  # of all draws

    @property
    def standard(self) -> float:
        return float(self.changes.std()) if len(self.changes) else 0.0

    @property
    def lost_pct(self) -> float:
        return 100 * (1 - len(self.changes) / self.count)

    def share_within(self, expanded: float, rest: float) -> float:
        """Return the share that lies within ± `expanded`, once a normal error of size `rest` is added."""
        if not rest:
            return float((np.abs(self.changes) <= expanded).mean())
        below = NormalDist(0, rest).cdf
        return float(np.mean([below(expanded - each) - below(-expanded - each) for each in self.changes.tolist()]))


def drawn_where_jumping(measurement: Measurement, free: Sequence[Slopes], wanted: Sequence[str]) -> dict[str, Drawn]:
    """Return the draws of each wanted result that does not follow its sensitivities."""
    half = _PROBE_REACH * _errors(_PROBES // 2, len(free))
    probes = np.vstack([half, -half])
    contributions = np.array([[each.of.get(path, 0) * each.lever.input.standard for path in wanted] for each in free])
    strays = np.nan_to_num(_changes(measurement, free, probes, wanted) - probes @ contributions)
    allowed = _STRAYS * _PROBE_REACH * np.linalg.norm(contributions, axis=0)
    allowed += _NOISE * np.abs([measurement.results[path] for path in wanted]) + np.finfo(float).tiny
    jumps = np.sqrt((strays**2).mean(axis=0)) > allowed
    if not (jumping := [path for path, jumped in zip(wanted, jumps, strict=True) if jumped]):
        return {}
    count = min(max(_NUMBERS_TO_DRAW // measurement.size, _LEAST_DRAWS), _MOST_DRAWS)
    changes = _changes(measurement, free, _errors(count, len(free)), jumping)
    return {path: Drawn(column[~np.isnan(column)], count) for path, column in zip(jumping, changes.T, strict=True)}


def _errors(count: int, inputs: int) -> Array:
    """Return standard normal errors, a row for each draw.

    Each input takes one value from each of `count` equally likely bands (a Latin hypercube), and chance correlations
    are taken out. So the linear part of a result comes out exactly, and few draws do the work of many.
    """
    bands = np.array([NormalDist().inv_cdf((index + 0.5) / count) for index in range(count)])
    shuffler = np.random.RandomState(_SEED)  # numpy never changes this generator's stream
    errors: Array = np.column_stack([shuffler.permutation(bands) for _ in range(inputs)]) / bands.std()
    if count >= _LEAST_DRAWS and count > 2 * inputs:
        return np.linalg.solve(np.linalg.cholesky(errors.T @ errors / count), errors.T).T.astype(np.float64)
    return errors


def _changes(measurement: Measurement, free: Sequence[Slopes], errors: Array, paths: Sequence[str]) -> Array:
    """Return each result's change in each draw, with NaN where it had none."""
    levers = [each.lever for each in free]
    rows = []
    for draw in (errors * [lever.input.standard for lever in levers]).tolist():
        found = measurement.changes(together(zip(levers, draw, strict=True))) or {}
        rows.append([found.get(path, np.nan) for path in paths])
    return np.array(rows)
