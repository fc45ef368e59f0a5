"""The axis of a permeability: logarithmic, from one power of ten to another."""

import math
from collections.abc import Sequence

from ..measures.scientific import power_of_ten
from .charts import Axis

_MOST_NAMED_BETWEEN = 2  # decades, over which 2 and 5 have room for a name too


def decades_axis(title: str, values: Sequence[float]) -> Axis:
    """Return an axis that holds all of `values`, which are above zero, with none on its edge."""
    first, last = math.floor(math.log10(min(values) / 1.1)), math.ceil(math.log10(max(values) * 1.1))
    ticks = [(10.0**power, power_of_ten(power)) for power in range(first, last + 1)]
    if last - first <= _MOST_NAMED_BETWEEN:
        ticks += [(digit * 10.0**power, str(digit)) for power in range(first, last) for digit in (2, 5)]
    return Axis(title, log=True, low=10.0**first, high=10.0**last, ticks=tuple(sorted(ticks)))
