"""Decision rules (ILAC G8): how a result's uncertainty counts towards its verdict.

A verdict is always pass, fail or cannot tell. A rule that weighs uncertainty also gives a finer decision, and only a
plain pass among those is the verdict pass.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from statistics import NormalDist
from typing import Any, Literal, NamedTuple

from ..measures.rounding import exact
from ..measures.scientific import is_scientific
from ..measures.stating import as_compared, to_two_figures

Check = dict[str, str]
DecisionRule = Literal["simple", "guard_band", "four_outcomes"]
RULE_NAMES = {"simple": "Simple acceptance", "guard_band": "Guard band", "four_outcomes": "Four outcomes"}
_IN_COMMON = (
    "U is the expanded uncertainty, for a coverage of about 95 %. Results are compared unrounded; "
    "one given as NP or as a bound is judged as it stands."
)
RULE_TEXTS = {
    "guard_band": (
        "Guard band: a result passes only if it is inside its limit by U or more, and otherwise fails. "
        f"The risk of a wrong pass is about 2.5 % at most. {_IN_COMMON}"
    ),
    "four_outcomes": (
        "Four outcomes: a result inside its limit by U or more passes, and by less is a conditional pass. "
        f"One outside it by up to U is a conditional fail, and by more fails. {_IN_COMMON}"
    ),
}
# The worst first, each with its words and its verdict.
DECISIONS = {
    "fail": ("Fail", "fail"),
    "conditional_fail": ("Conditional fail", "fail"),
    "cannot_tell": ("Cannot tell", "cannot_tell"),
    "conditional_pass": ("Conditional pass", "cannot_tell"),
    "pass": ("Pass", "pass"),
}
NOT_YET = "its uncertainty is weighed when the test is submitted"
NO_BUDGET = "it has no uncertainty that includes the method's precision"
NOT_MEASURED = "only a sieve that was used has an uncertainty"
_MOST_PLACES = 12


class Spread(NamedTuple):
    """A result's uncertainty, in its stored unit. It includes a precision term."""

    standard: float
    expanded: float
    leaves_out: str = ""  # values from elsewhere whose uncertainty is unknown, such as a typed maximum dry density


Spreads = Mapping[str, Spread]  # by the result's path


@dataclass(frozen=True)
class Figure:
    """The number behind a check, in the unit of its limits."""

    path: str
    value: float
    least: str | None
    most: str | None
    unit: str
    size: float = 1  # of that unit, in the stored one
    scale: tuple[float, float] = (-math.inf, math.inf)  # what the result can be at all

    @property
    def limits(self) -> tuple[float, float]:
        """Leave out a limit that no result can break, and one at an end of the scale that this result has reached.

        Where nothing was retained on a sieve, 100 % passes it beyond doubt.
        """
        least, most = float(self.least or "-inf"), float(self.most or "inf")
        low, high = self.scale
        open_below = least <= low or least == high == exact(self.value)
        open_above = most >= high or most == low == exact(self.value)
        return -math.inf if open_below else least, math.inf if open_above else most

    @property
    def margin(self) -> float:
        """How far it is inside its nearer limit. Negative outside."""
        least, most = self.limits
        value = exact(self.value)
        return float(min(value - exact(least), exact(most) - value))

    def chance_pct(self, standard: float) -> float:
        """Return the chance that the true value lies within the limits."""
        least, most = self.limits
        below = NormalDist(self.value, standard / self.size).cdf
        return 100 * (below(most) - below(least))


Figures = dict[str, Figure | None]  # by the rule of their check. None where a value is only known to lie in a span


def decided(rule: str, margin: float, expanded: float) -> str:
    if exact(margin) >= exact(expanded):
        return "pass"
    if rule == "guard_band" or exact(-margin) > exact(expanded):
        return "fail"
    return "conditional_pass" if margin >= 0 else "conditional_fail"


def weighed(check: Check, figures: Figures, rule: str, spreads: Spreads | None) -> Check:
    """Return a check with its "chance_pct" and a "note", and under a rule that weighs uncertainty with its "decision".

    `spreads` is None while a test is being typed. A result outside its limit then fails, as it does under every rule.
    """
    if check["outcome"] == "cannot_tell" or check["rule"] not in figures:
        return check
    figure = figures[check["rule"]]
    if figure is None:
        stands = rule == "simple" or check["outcome"] == "fail"
        return check if stands else _undecided(check, NOT_MEASURED)
    if rule != "simple":
        check = check | {"value": _as_unrounded(figure)}
    return _with_spread(check, figure, rule, spreads)


def _as_unrounded(figure: Figure) -> str:
    """Show a place more than the nearer limit has, and further places until it is seen on which side the value lies."""
    limit = min(filter(None, (figure.least, figure.most)), key=lambda each: abs(float(each) - figure.value))
    places = len(limit.partition(".")[2])
    texts = (
        as_compared(figure.value, limit, more) if is_scientific(limit) else f"{exact(figure.value):.{places + more}f}"
        for more in range(1, _MOST_PLACES)
    )
    text = next((each for each in texts if Decimal(each) != Decimal(limit)), limit)
    return f"{text} {figure.unit}".strip()


def uncertainty_used(checks: list[Check], figures: Figures, spreads: Spreads, *, is_simple: bool) -> dict[str, Any]:
    """The test as a whole has a chance only if none of its checks lacks one."""
    paths = [figure.path for figure in figures.values() if figure and figure.path in spreads]
    found: dict[str, Any] = {"uncertainty": {path: spreads[path]._asdict() for path in paths}}
    doubtful = [
        check
        for check in checks
        if check["outcome"] != "pass"
        or (check["rule"] in figures and not ((figure := figures[check["rule"]]) and figure.margin == math.inf))
    ]
    if doubtful and all("chance_pct" in check for check in doubtful):
        found["chance_pct"] = min(float(check["chance_pct"]) for check in doubtful)
    return {} if is_simple and not paths else found


def _with_spread(check: Check, figure: Figure, rule: str, spreads: Spreads | None) -> Check:
    if figure.margin == math.inf:
        return check
    if not (spread := (spreads or {}).get(figure.path)):
        if rule == "simple":
            return check
        why = NOT_YET if spreads is None else NO_BUDGET
        if figure.margin >= 0:
            return _undecided(check, why)
        # Under four outcomes, the failure may yet prove to be a conditional one.
        return check | _as_decided("fail") | ({"note": why} if rule == "four_outcomes" else {})
    chance, expanded = figure.chance_pct(spread.standard), spread.expanded / figure.size
    stated = f"U = {to_two_figures(figure.value, expanded, figure.path)[1]} {figure.unit}".strip()
    if spread.leaves_out:
        stated += f" (which leaves out the {spread.leaves_out})"
    found = {**check, "chance_pct": f"{chance:.1f}", "note": f"{stated}, {chance_text(chance)} chance of conforming"}
    return found if rule == "simple" else found | _as_decided(decided(rule, figure.margin, expanded))


def _undecided(check: Mapping[str, str], why: str) -> Check:
    return {**check, **_as_decided("cannot_tell"), "note": why}


def _as_decided(decision: str) -> Check:
    return {"decision": decision, "outcome": DECISIONS[decision][1]}


def chance_text(chance_pct: float) -> str:
    """A normal curve says little about its far tails, so no certainty is claimed."""
    return "over 99 %" if chance_pct > 99 else "under 1 %" if chance_pct < 1 else f"{chance_pct:.0f} %"


def decision_of(judged: Mapping[str, Any]) -> str:
    """Return the finest that a stored check or judgement says, or "" of an empty one."""
    return str(judged.get("decision") or judged.get("outcome", ""))


def decision_words(judged: Mapping[str, Any]) -> str:
    decision = decision_of(judged)
    return DECISIONS[decision][0] if decision else ""


def worst(decisions: list[str]) -> str:
    return min(decisions, key=list(DECISIONS).index)


def with_note(check: Mapping[str, str]) -> Check:
    """Return a check for the screen, whose "value" goes on to its uncertainty."""
    value = "; ".join(filter(None, (check["value"], check.get("note"))))
    return {name: text for name, text in check.items() if name != "note"} | {"value": value}
