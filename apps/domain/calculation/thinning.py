"""Choosing the few rows of a long curve that draw it the same."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

MOST_POINTS = 200


def thinned(*columns: "NDArray[np.float64]", most: int = MOST_POINTS) -> "NDArray[np.intp]":
    """Return, in order, the indices of at most `most` rows that keep the ends and the peaks of each column.

    The rows are cut into equal runs, and each run keeps the lowest and the highest row of each column.
    """
    import numpy as np

    count = len(columns[0])
    if count <= most:
        return np.arange(count)
    runs = max(1, (most - 2) // (2 * len(columns)))
    length = -(-count // runs)
    whole = count // length * length
    kept = [np.array([0, count - 1])]
    for column in columns:
        blank = np.isnan(column)
        for pick, never in ((np.argmin, np.inf), (np.argmax, -np.inf)):
            values = np.where(blank, never, column) if blank.any() else column
            kept.append(pick(values[:whole].reshape(-1, length), axis=1) + np.arange(0, whole, length))
            if whole < count:
                kept.append(np.array([whole + pick(values[whole:])]))
    return np.unique(np.concatenate(kept))
