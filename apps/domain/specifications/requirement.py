"""What a field density test must reach, as a specification writes it: "95 % of D1557"."""

import re
from collections.abc import Mapping
from typing import Any

from ..compaction.apparatus import EFFORTS
from ..compaction.proctor_sheet import EFFORT_NAMES
from .verdicts import Check, effort_rule, range_text

_UNSAID = ("ASTM ", "AASHTO ")  # on site these go by their numbers alone
_IN_ZONE = ("Compaction ", "Water content from optimum ")
_RANGE = re.compile(" (at least|at most|within|exactly) ")


def _maximum_of(effort: str | None, cited_effort: str | None, curve_method: str) -> str:
    """Name the Proctor method of this effort, in the family of standards that the cited curve followed."""
    if effort is None or effort not in EFFORT_NAMES:
        return "the maximum"
    for family in EFFORTS.values():
        cited = family.get(cited_effort or "")
        if cited and curve_method.startswith(cited.designation.partition(",")[0]):
            name = family[effort].designation
            return name.partition(" ")[2] if name.startswith(_UNSAID) else name
    return f"the {effort}-effort maximum"


def _asked_effort(judgement: Mapping[str, Any]) -> str | None:
    rules = {check["rule"] for check in judgement.get("checks", ())}
    return next((effort for effort in EFFORT_NAMES if effort_rule(effort) in rules), None)


def requirement_of(judgement: Mapping[str, Any], results: Mapping[str, Any], curve_method: str) -> str:
    """Return the least compaction with its effort, or "" if none is asked. `curve_method` is the cited Proctor's.

    The effort is that which the specification names, and else that of the curve that the test was compared with.
    """
    if not (least := judgement.get("zone", {}).get("least_compaction_pct")):
        return ""
    cited = results.get("proctor_effort")
    return f"{least} % of {_maximum_of(_asked_effort(judgement) or cited, cited, curve_method)}"


def has_other_limits(judgement: Mapping[str, Any]) -> bool:
    """Whether a field test was held to a range besides those of its acceptance zone, as on its air voids."""
    rules = (check["rule"] for check in judgement.get("checks", ()))
    return any(_RANGE.search(rule) and not rule.startswith(_IN_ZONE) for rule in rules)


def checks_with_effort(judgement: Mapping[str, Any], results: Mapping[str, Any], curve_method: str) -> list[Check]:
    """Return a verdict's checks with the effort said in the rule on compaction. Its own rule stays if it is broken."""
    checks: list[Check] = judgement.get("checks", [])
    if not (required := requirement_of(judgement, results, curve_method)):
        return checks
    on_compaction = f"Compaction {range_text(judgement['zone']['least_compaction_pct'], None, '%')}"
    on_effort = [effort_rule(effort) for effort in EFFORT_NAMES]
    return [
        check | {"rule": f"Compaction at least {required}"} if check["rule"] == on_compaction else check
        for check in checks
        if check["rule"] not in on_effort or check["outcome"] != "pass"
    ]
