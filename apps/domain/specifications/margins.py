"""Whether a pass is a narrow one."""

import re
from collections.abc import Mapping
from decimal import Decimal

MARGIN_PCT = Decimal("0.5")
_NUMBER = r"[-+]?\d+(?:\.\d+)?(?:e-?\d+)?"
# A verdict is stored in words, and those of earlier releases are read too. `range_text` writes these.
_LIMITS = re.compile(rf"(?:at least|at most|exactly|within) ({_NUMBER})(?: to ({_NUMBER}))?( %)?")
_FIGURES = re.compile(_NUMBER)
_ENDS_OF_THE_SCALE = (0, 100)


def is_marginal(check: Mapping[str, str]) -> bool:
    """Whether a check passed with its result, as it was compared, on a limit, or a percentage within half a point.

    Nothing passes a sieve by more than 100 % or less than 0 %, so a result on such a limit is in no doubt.
    """
    found = _LIMITS.search(check["rule"])
    if check["outcome"] != "pass" or not found:
        return False
    limits = [Decimal(each) for each in found.group(1, 2) if each]
    if check["rule"].startswith("Passing"):
        limits = [limit for limit in limits if limit not in _ENDS_OF_THE_SCALE]
    margin = MARGIN_PCT if found[3] and not check.get("defined") else 0  # half a point is a lot of sulfate
    figures = map(Decimal, _FIGURES.findall(check["value"]))  # two, where a size lies between measured ones
    return any(abs(figure - limit) <= margin for figure in figures for limit in limits)
