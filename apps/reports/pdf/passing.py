"""A grading's one table: each sieve's name and opening, the percent passing, and what was specified."""

from collections.abc import Iterator, Mapping
from typing import Any

from apps.domain.calculation.outcome import Calculation
from apps.domain.measures.rounding import plain
from apps.domain.measures.sieve_sizes import sieve_name
from apps.domain.mechanics.grading import FINEST_SIEVE_MM
from apps.domain.specifications.decisions import decision_words
from apps.domain.specifications.verdicts import Check, is_same_sieve, passing_rule

from . import blocks
from .blocks import Block
from .records import ProjectRecord

_MOST_UNFOLDED = 12
_HEADS = [("Sieve", ""), ("Size", "mm"), ("Passing", "%"), ("Specified", "%"), (blocks.VERDICT, "")]

Limit = Mapping[str, Any]


def passing_table(calculation: Calculation, judgement: Mapping[str, Any], project: ProjectRecord) -> Block:
    def name(size: float) -> str:
        return (sieve_name(size) or "") if project.us_spelling and size >= FINEST_SIEVE_MM else ""

    rows = []
    for point, text in zip(calculation.results["passing"], calculation.reported["passing"], strict=True):
        rows.append((point["size_mm"], [name(point["size_mm"]), text["size_mm"], text["passing_pct"], "", ""]))
    for limit, check, index in _limits(calculation, judgement):
        size, verdict = limit["size_mm"], decision_words(check or {})
        if index is None:
            rows.append((size, [name(size), plain(size, 3), "–", _range(limit), verdict]))
            continue
        row = rows[index][1]
        # 5.4 fails a limit of 5.0, which the 5 that is otherwise reported would seem to meet.
        compared = check["value"].removesuffix(" %") if check else ""
        if check and "rounds_to" in check:
            compared = check["value"].partition(" ")[0]
            verdict += f", rounds to {check['rounds_to']}"
        row[2:] = [compared if _places(compared) > _places(row[2]) else row[2], _range(limit), verdict]
    lines = [row for _, row in sorted(rows, key=lambda each: -each[0])]
    return blocks.folded("", _HEADS, lines, 1 if len(lines) <= _MOST_UNFOLDED else 2, words=[0, 4])


def unlisted_checks(calculation: Calculation, judgement: Mapping[str, Any]) -> list[Check]:
    """Return the checks that the table does not tell in full."""
    listed = [check for _, check, index in _limits(calculation, judgement) if index is not None]
    return [check for check in judgement.get("checks", ()) if check not in listed or _is_weighed_close(check)]


def _is_weighed_close(check: Check) -> bool:
    """A result within its limit that does not pass needs its uncertainty beside it."""
    return check.get("decision", "pass") != "pass" and "note" in check


def _limits(calculation: Calculation, judgement: Mapping[str, Any]) -> Iterator[tuple[Limit, Check | None, int | None]]:
    """Yield each limit of the envelope, with its check and the index of the point that was measured at its size."""
    checks = {check["rule"]: check for check in judgement.get("checks", ())}
    free = {index: point["size_mm"] for index, point in enumerate(calculation.results["passing"])}
    for limit in judgement.get("envelope", ()):
        size, check = limit["size_mm"], checks.get(passing_rule(limit))
        closest = min(((abs(each - size), index) for index, each in free.items()), default=None)
        if closest and is_same_sieve(free[closest[1]], size):
            del free[closest[1]]
            yield limit, check, closest[1]
        else:
            yield limit, check, None


def _places(text: str) -> int:
    decimals = text.partition(".")[2]
    return len(decimals) if decimals.isdecimal() else 0


def _range(limit: Limit) -> str:
    least, most = limit["least_pct"], limit["most_pct"]
    if (least, most) == ("100", None):
        return "100"
    if least is None or most is None:
        return f"≤\u00a0{most}" if least is None else f"≥\u00a0{least}"
    return str(least) if least == most else f"{least}\u2013{most}"
