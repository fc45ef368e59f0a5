"""The verdict on one test under a specification's rules."""

import math
from collections.abc import Iterator, Mapping
from datetime import date
from decimal import Decimal
from typing import Any, Literal

from ..calculation.definition import DefinedResult, DefinedTest
from ..calculation.outcome import Calculation
from ..calculation.paths import leaves, value_at
from ..measures.bounds import Bound
from ..measures.rounding import plain
from ..measures.scientific import is_permeability
from ..measures.stating import as_compared as as_compared
from ..measures.units import convert, unit_of
from ..measures.words import day_text
from ..mechanics.grading import FINEST_SIEVE_MM, SETTLED, SIEVED
from ..presentation.setup import is_setup
from ..registry import KINDS
from . import decisions, permeability_limits
from .decisions import Check as Check
from .decisions import Figure, Figures, Spreads
from .defined import BOUND_RULE, limited_results, outcome_of_bound, why_not_comparable
from .rules import ResultLimit, Rules, limitable, limitable_results, limited_path

Outcome = Literal["pass", "fail", "cannot_tell"]
OUTCOMES = {"pass": "Pass", "fail": "Fail", "cannot_tell": "Cannot tell"}
DECISION_RULE = (
    "Simple acceptance: each result is rounded to the last place of its limit, ties to even, and then compared. "
    "Measurement uncertainty is not taken into account."
)
COMPACTION, FROM_OPTIMUM = "Compaction", "Water content from optimum"
_FINISHED = "Readings must be finished"
_DEFINED = {"defined": "yes"}  # marks a check that is in a laboratory's own words, and on a scale of its own
_PERCENT = (0, 100)
_SAME_SIEVE = 0.02  # 4.75 and 4.76 mm, or 12.5 mm and half an inch


def judge(
    rules: Mapping[str, Any],
    kind: str,
    calculation: Calculation,
    definition: DefinedTest | None = None,
    spreads: Spreads | None = None,
) -> dict[str, Any] | None:
    """Return the verdict on a test, or None when no rule touches its kind.

    It holds "outcome", "checks" (each a "rule", "value" and "outcome") and "decision_rule". For its charts, that of a
    field density test also holds "zone", and that of a grading "envelope".

    `spreads` holds the results' uncertainties, once they have been worked out. The verdict then has "chance_pct", that
    of its closest check, and keeps those that it used as "uncertainty". A rule other than simple adds "decision".
    """
    parsed, in_place, calculation = Rules.model_validate(rules), KINDS[kind].in_place, calculation.as_whole()
    figures: Figures = {}
    checks = [*_grading(parsed, kind, calculation.results, figures)]
    for limit in parsed.limits:
        if limit.definition and definition:
            limited = limited_results(limit, definition)
            checks += [_defined_limit(limit, each, definition, calculation, figures) | _DEFINED for each in limited]
        elif limit.touches(kind, calculation.results):
            paths = limited_paths(limit.result, kind, calculation)
            checks += [_limit(limit, kind, path, label, calculation, figures) for path, label in paths]
    checks += _compaction(parsed, calculation.results, figures) if in_place else ()
    if not checks:
        return None
    codes = {finding["code"] for finding in calculation.findings}
    if "above_zero_air_voids" in codes:
        checks.append(_check("Must be physically possible", "above the zero-air-voids line", "cannot_tell"))
    if calculation.errors or "incomplete" in codes:  # results so far may yet move either way
        checks = [check | {"outcome": "cannot_tell"} for check in checks]
        checks.append(_check(_FINISHED, "some are missing or impossible", "cannot_tell"))
    is_simple = parsed.decision_rule == "simple"
    if spreads or not is_simple:
        checks = [decisions.weighed(check, figures, parsed.decision_rule, spreads) for check in checks]
    outcomes = {check["outcome"] for check in checks}
    outcome = next(each for each in ("fail", "cannot_tell", "pass") if each in outcomes)
    verdict: dict[str, Any] = {"outcome": outcome, "checks": checks, "decision_rule": DECISION_RULE}
    if not is_simple:
        verdict["decision_rule"] = decisions.RULE_TEXTS[parsed.decision_rule]
        verdict["decision"] = decisions.worst([*map(decisions.decision_of, checks)])
    elif any(is_permeability(each.result) and each.touches(kind, calculation.results) for each in parsed.limits):
        verdict["decision_rule"] += f" {permeability_limits.DECISION_RULE}"
    if any(check.get("defined") and check["value"][0] in "<>≤≥" for check in checks):
        verdict["decision_rule"] += f" {BOUND_RULE}"
    if spreads is not None:
        verdict |= decisions.uncertainty_used(checks, figures, spreads, is_simple=is_simple)
    if in_place:
        verdict["zone"] = parsed.model_dump(exclude={"grading", "limits", "effort", "decision_rule"})
    if parsed.grading and kind in SIEVED + SETTLED:
        verdict["envelope"] = [limit.model_dump() for limit in parsed.grading]
    return verdict


def deciding_checks(judgement: Mapping[str, Any]) -> list[Check]:
    """Return the checks that kept a test from passing; of an unfinished one, only that it is."""
    outcome = judgement.get("outcome")
    checks = [each for each in judgement.get("checks", ()) if each["outcome"] == outcome != "pass"]
    return [each for each in checks if each["rule"] == _FINISHED] or checks


def check_text(check: Check) -> str:
    """Simple acceptance takes no account of uncertainty, so its statements leave that out."""
    value = decisions.with_note(check)["value"] if "decision" in check else check["value"]
    return f"{check['rule']} (result: {value})"


def _check(rule: str, value: str, outcome: Outcome) -> Check:
    return {"rule": rule, "value": value, "outcome": outcome}


def range_text(least: str | None, most: str | None, unit: str = "") -> str:
    both = f"exactly {least}" if least == most else f"within {least} to {most}"
    words = f"at most {most}" if least is None else f"at least {least}" if most is None else both
    return f"{words} {unit}".strip()


def _to_place_of(value: float, limit: str) -> Decimal:
    return Decimal(as_compared(value, limit))


def _side(value: float, least: str | None, most: str | None) -> int:
    """Return -1 below the range, 1 above it and 0 within."""
    if least is not None and _to_place_of(value, least) < Decimal(least):
        return -1
    return int(most is not None and _to_place_of(value, most) > Decimal(most))


def _compare(label: str, value: float | None, least: str | None, most: str | None, unit: str) -> Check:
    rule = f"{label} {range_text(least, most, unit)}"
    if value is None:
        return _check(rule, "not determined", "cannot_tell")
    side = _side(value, least, most)
    # Shown as it was compared: to the place of the limit that it breaks, or else of the nearer one.
    limits = [each for each in ((least, most), (most,), (least,))[side] if each is not None]
    deciding = min(limits, key=lambda each: abs(float(each) - value))
    return _check(rule, f"{as_compared(value, deciding)} {unit}".strip(), "fail" if side else "pass")


def _checked(label: str, figure: Figure, figures: Figures) -> Check:
    """Compare a number, and keep it for the decision rule."""
    check = _compare(label, figure.value, figure.least, figure.most, figure.unit)
    figures[check["rule"]] = figure
    return check


def limited_paths(name: str, kind: str, calculation: Calculation) -> list[tuple[str, str]]:
    """Return the path and label of the result that a limit is on, or of that result in each specimen."""
    limited = limited_path(kind, name) or name
    result = limitable_results(kind)[limited]
    table = result.trail[0]
    found = [
        (row.path + result.path.removeprefix(table.path), f"{result.node.label} of {row.row_name.lower()}")
        for row in table.rows_in(calculation.results)
        if _counts(kind, row.path, calculation)
    ]
    return found or [(limited, limitable(kind)[limited])]


def _counts(kind: str, specimen: str, calculation: Calculation) -> bool:
    """A specimen that an engineer left out is not judged. Nor is one that is blank, or has only its set-up."""
    if value_at(calculation.results, f"{specimen}.left_out"):
        return False
    typed = value_at(calculation.readings, specimen)
    if typed is None:  # another laboratory's
        return True
    return any(not is_setup(KINDS[kind].readings, path) for path, _ in leaves(typed, specimen))


def _limit(limit: ResultLimit, kind: str, path: str, label: str, calculation: Calculation, figures: Figures) -> Check:
    value, unit = value_at(calculation.results, path), limit.unit or unit_of(limit.result)
    if "NP" in (value, value_at(calculation.reported, path)):  # too little plasticity to measure
        return _compare(label, 0, limit.least, limit.most, unit) | {"value": "NP"}
    if value is None:
        return _compare(label, None, limit.least, limit.most, unit)
    size = convert(1, limit.unit, limit.result) if limit.unit else 1
    spec = limitable_results(kind)[limited_path(kind, limit.result) or path].node.spec
    low, high = spec.possible or (-math.inf, math.inf)
    figure = Figure(path, value / size, limit.least, limit.most, unit, size, (low / size, high / size))
    return _checked(label, figure, figures)


def _defined_limit(
    limit: ResultLimit,
    result: DefinedResult | None,
    definition: DefinedTest,
    calculation: Calculation,
    figures: Figures,
) -> Check:
    bounds = limit.least, limit.most, limit.unit
    if result is None or (value := calculation.results.get(result.key)) is None:
        return _compare(result.label if result else limit.title, None, *bounds)
    rule = f"{result.label} {range_text(*bounds)}"
    found = f"{calculation.reported[result.key]} {result.unit}".strip()
    if why := why_not_comparable(limit, result, definition):
        return _check(rule, f"{found}, {why}", "cannot_tell")
    if isinstance(value, str):
        bound = Bound.of(value)
        return _check(rule, found, outcome_of_bound(bound, limit.least, limit.most) if bound else "cannot_tell")
    return _checked(result.label, Figure(result.key, value, *bounds), figures)


def effort_rule(effort: str) -> str:
    return f"The Proctor must be of {effort} effort"


def _compaction(rules: Rules, results: Mapping[str, Any], figures: Figures) -> list[Check]:
    def checked(label: str, path: str, least: str | None, most: str | None) -> Check:
        if (value := results.get(path)) is None:
            return _compare(label, None, least, most, "%")
        return _checked(label, Figure(path, value, least, most, "%"), figures)

    checks = []
    if least := rules.least_compaction_pct:
        checks.append(checked(COMPACTION, "relative_compaction_pct", least, None))
    if any(window := (rules.least_from_optimum_pct, rules.most_from_optimum_pct)):
        checks.append(checked(FROM_OPTIMUM, "from_optimum_pct", *window))
    if not rules.effort:
        return checks
    rule, used = effort_rule(rules.effort), results.get("proctor_effort")
    if used == rules.effort:
        return [*checks, _check(rule, f"{used} effort", "pass")]
    # Against another curve, neither a pass nor a fail means anything.
    unsure = [check | {"outcome": "cannot_tell"} for check in checks]
    unknown = "its effort is not stated" if results.get("max_dry_density_mg_m3") else "no Proctor"
    return [_check(rule, f"{used} effort" if used else unknown, "cannot_tell"), *unsure]


def is_same_sieve(measured_mm: float, specified_mm: float) -> bool:
    return abs(measured_mm - specified_mm) <= _SAME_SIEVE * specified_mm


def _passing_label(size_mm: float) -> str:
    return f"Passing {plain(size_mm)} mm"


def passing_rule(limit: Mapping[str, Any]) -> str:
    """Return the "rule" of the check on one limit of a verdict's "envelope"."""
    return f"{_passing_label(limit['size_mm'])} {range_text(limit['least_pct'], limit['most_pct'], '%')}"


def _grading(rules: Rules, kind: str, results: Mapping[str, Any], figures: Figures) -> Iterator[Check]:
    """Judge each size that this kind can measure. One that was not measured is bounded by its neighbours."""
    if kind not in SIEVED + SETTLED:
        return
    rows = [(row.get("size_mm"), row.get("passing_pct")) for row in results.get("passing") or ()]
    curve = [(size, passing) for size, passing in rows if size and passing is not None]
    for limit in rules.grading:
        size, bounds = limit.size_mm, (limit.least_pct, limit.most_pct)
        label = _passing_label(size)
        closest = min(curve, key=lambda point: abs(point[0] - size), default=None)
        measured = closest is not None and is_same_sieve(closest[0], size)
        if not measured and kind != "grading" and (size < FINEST_SIEVE_MM) != (kind in SETTLED):
            continue
        if closest is None:
            yield _compare(label, None, *bounds, "%")
            continue
        if measured:
            path = f"passing.{rows.index(closest)}.passing_pct"
            yield _checked(label, Figure(path, closest[1], *bounds, "%", scale=_PERCENT), figures)
            continue
        low = max((passing for each, passing in curve if each < size), default=0)
        high = min((passing for each, passing in curve if each > size), default=100)
        sides = {_side(low, *bounds), _side(high, *bounds)}
        outcome: Outcome = "cannot_tell" if len(sides) > 1 else "fail" if any(sides) else "pass"
        value = f"{low:.1f} %" if low == high else f"not measured; between {low:.1f} and {high:.1f} %"
        rule = passing_rule(limit.model_dump())
        if any(Figure("", end, *bounds, "%", scale=_PERCENT).margin < math.inf for end in (low, high)):
            figures[rule] = None
        yield _check(rule, value, outcome)


def rules_in_words(rules: Mapping[str, Any]) -> list[tuple[str, str]]:
    """Return what each rule concerns and what it asks, but for the grading envelope."""
    parsed = Rules.model_validate(rules)
    ranges = [
        (COMPACTION, parsed.least_compaction_pct, None, "%"),
        (FROM_OPTIMUM, parsed.least_from_optimum_pct, parsed.most_from_optimum_pct, "%"),
        *((each.label, each.least, each.most, each.unit or unit_of(each.result)) for each in parsed.limits),
    ]
    words = [(label, range_text(least, most, unit)) for label, least, most, unit in ranges if least or most]
    if parsed.effort:
        words.insert(0, ("Proctor", f"{parsed.effort} effort"))
    if parsed.decision_rule != "simple":
        words.insert(0, ("Decision rule", decisions.RULE_NAMES[parsed.decision_rule].lower()))
    return words


def how_judged(judgement: Mapping[str, Any]) -> str:
    if not (late := judgement.get("after_approval")):
        return str(judgement["decision_rule"])
    when = day_text(date.fromisoformat(late["on"]))
    return f"{judgement['decision_rule']} Judged after approval, by {late['by']} on {when}."
