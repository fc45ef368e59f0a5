"""Saying where rounding decided a pass: 94.9 % meets a limit of 95 because it rounds to 95.

This is worked out when a verdict is shown, from its stored rules and the stored results. So a verdict of any release
can say it, and no stored verdict changes.
"""

import re
from collections.abc import Iterator, Mapping
from decimal import Decimal
from typing import Any

from ..calculation.definition import DefinedTest
from ..calculation.outcome import Calculation
from ..calculation.paths import value_at
from ..measures.rounding import exact
from ..measures.units import convert
from .rules import limitable
from .verdicts import COMPACTION, FROM_OPTIMUM, Check, as_compared, is_same_sieve, limited_paths

_NUMBER = r"-?\d+(?:\.\d+)?(?:e-?\d+)?"
_RULE = re.compile(
    rf"(?P<label>.+) (?P<sense>at least|at most|within|exactly) (?P<first>{_NUMBER})(?: to (?P<second>{_NUMBER}))?"
    r" ?(?P<unit>.*)"
)
_PASSING = re.compile(rf"Passing ({_NUMBER}) mm")
_IN_PLACE = {COMPACTION: "relative_compaction_pct", FROM_OPTIMUM: "from_optimum_pct"}
_MOST_PLACES = 12


def with_rounding(
    judgement: Mapping[str, Any], kind: str, calculation: Calculation, definition: DefinedTest | None = None
) -> dict[str, Any]:
    """Return a judgement to show, not to store.

    A check that passed only by rounding gets a "value" such as "94.9 %, rounds to 95". It also gets "rounds_to",
    which is "95", and "rounding", which is "Compaction 94.9 % rounds to 95".
    """
    if not judgement.get("checks"):
        return dict(judgement)
    return {**judgement, "checks": [_explained(check, kind, calculation, definition) for check in judgement["checks"]]}


def _explained(check: Check, kind: str, calculation: Calculation, definition: DefinedTest | None) -> Check:
    if check["outcome"] != "pass" or not (rule := _RULE.fullmatch(check["rule"])):
        return check
    compared, _, unit = check["value"].partition(" ")
    if compared not in (rule["first"], rule["second"]):  # only a value on its limit can have been rounded onto it
        return check
    least = Decimal("-Infinity" if rule["sense"] == "at most" else rule["first"])
    most = Decimal("Infinity" if rule["sense"] == "at least" else rule["second"] or rule["first"])
    if definition:
        named = (calculation.results.get(each.key) for each in definition.results if each.label == rule["label"])
        values: Iterator[float] = (value for value in named if isinstance(value, int | float))
    else:
        values = _unrounded(rule["label"], unit, kind, calculation.as_whole())
    for value in values:
        if least <= exact(value) <= most:
            continue
        # The fewest places that are seen to be outside the limit and to round onto it: 94.96 is not written 95.0.
        for more in range(1, _MOST_PLACES):
            text = as_compared(value, compared, more)
            if not least <= Decimal(text) <= most and as_compared(float(text), compared) == compared:
                found = f"{text} {unit}".strip()
                return check | {
                    "value": f"{found}, rounds to {compared}",
                    "rounds_to": compared,
                    "rounding": f"{rule['label']} {found} rounds to {compared}",
                }
    return check


def _unrounded(label: str, unit: str, kind: str, calculation: Calculation) -> Iterator[float]:
    """Yield the result that a rule with this label is about, in the rule's unit, if the test has it."""
    results = calculation.results
    if passing := _PASSING.fullmatch(label):
        for point in results.get("passing") or ():
            if point.get("passing_pct") is not None and is_same_sieve(point.get("size_mm") or 0, float(passing[1])):
                yield point["passing_pct"]
        return
    if label in _IN_PLACE:
        paths = [_IN_PLACE[label]]
    else:
        named = (each for result in limitable(kind) for each in limited_paths(result, kind, calculation))
        paths = [path for path, its_label in named if its_label == label]
    for path in paths:
        if isinstance(value := value_at(results, path), int | float):
            try:
                yield value / convert(1, unit, path) if unit else value
            except ValueError:  # another result of the same label
                continue
