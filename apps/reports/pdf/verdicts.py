"""Pass or fail on paper: each statement names its specification, its rules and the decision rule."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, Protocol

from apps.domain.measures.scientific import typeset
from apps.domain.specifications.decisions import decision_of, decision_words, worst
from apps.domain.specifications.verdicts import check_text, deciding_checks, how_judged

from . import blocks
from .blocks import Block, Pair
from .records import LabTestRecord

_WORST_FIRST = ("fail", "cannot_tell", "pass")


class Judged(Protocol):
    @property
    def outcome(self) -> str: ...
    @property
    def decision(self) -> str: ...
    @property
    def cleared_by(self) -> str: ...
    @property
    def set_aside(self) -> object: ...


def verdict_of(test: LabTestRecord) -> str:
    return decision_words(test.judgement)


def verdict_figure(test: LabTestRecord) -> list[tuple[str, str, str]]:
    return [(blocks.VERDICT, verdict_of(test), "")] if test.judgement else []


def verdict_block(test: LabTestRecord) -> Block:
    checks = test.judgement.get("checks", ())
    rules = [(typeset(check_text(each)), decision_words(each)) for each in checks]
    title = f"Specification: {test.judgement['specification']['name']}" if checks else ""
    return blocks.facts(rules, title=title, columns=min(len(rules), 2) or 1, ruled=True) | {"verdicts": True}


def verdict_notes(test: LabTestRecord) -> Iterator[Pair]:
    if test.judgement:
        yield "Decision rule", how_judged(test.judgement)
    yield "Retest", test.retest_of and "This test repeats an earlier one."
    if test.cleared_by and test.outcome != "pass":
        yield "Cleared", "A retest passed."


def joint_judgement(parts: Sequence[LabTestRecord]) -> dict[str, Any]:
    """Return one judgement of the tests that share a certificate: all their checks, and the worst outcome."""
    judged = [test.judgement for test in parts if test.judgement]
    if not judged:
        return {}
    checks = {tuple(sorted(check.items())): check for each in judged for check in each["checks"]}
    outcome = min((each["outcome"] for each in judged), key=_WORST_FIRST.index)
    return judged[0] | _finer(judged) | {"outcome": outcome, "checks": list(checks.values())}


def with_shortfalls(judgement: Mapping[str, Any], others: Sequence[LabTestRecord]) -> dict[str, Any]:
    """Add what keeps `others` from passing, so that no page says Pass over figures that break the specification."""
    if not judgement:
        return {}
    checks = [
        check | {"rule": f"{other.label}: {check['rule']}"}
        for other in others
        for check in deciding_checks(other.judgement)
    ]
    outcome = min([judgement["outcome"], *(check["outcome"] for check in checks)], key=_WORST_FIRST.index)
    return {**judgement, **_finer([judgement, *checks]), "outcome": outcome, "checks": [*judgement["checks"], *checks]}


def _finer(judged: Sequence[Mapping[str, Any]]) -> dict[str, str]:
    return {"decision": worst([*map(decision_of, judged)])} if any("decision" in each for each in judged) else {}


def joint_verdict(tests: Sequence[Judged]) -> str:
    """Return the worst verdict among a sample's tests, leaving out those that are cleared or set aside."""
    judged = [test for test in tests if test.outcome and not test.set_aside]
    standing = [test.decision or test.outcome for test in judged if not test.cleared_by or test.outcome == "pass"]
    if standing:
        return decision_words({"decision": worst(standing)})
    return "Cleared" if judged else ""


def reasons(test: LabTestRecord) -> str:
    return test.spelt("; ".join(map(check_text, deciding_checks(test.judgement))))


def rules_used(tests: Sequence[LabTestRecord]) -> Iterator[Pair]:
    """Say once what the tests of a table were held to."""
    rules: dict[str, dict[str, None]] = {}
    for test in tests:
        for check in test.judgement.get("checks", ()):
            rules.setdefault(test.judgement["specification"]["name"], {})[test.spelt(check["rule"])] = None
    for name, its_rules in rules.items():
        yield f"Specification, {name}", "; ".join(its_rules) + "."
    yield from (("Decision rule", test.judgement["decision_rule"]) for test in tests if test.judgement)
    if late := sum("after_approval" in test.judgement for test in tests):
        yield "Judged after approval", f"{late} of these tests, whose results were not changed by it."


def failures(tests: Sequence[LabTestRecord]) -> Iterator[Pair]:
    for test in tests:
        since = ", cleared by a retest" if test.cleared_by else ", set aside" if test.set_aside else ""
        yield f"{verdict_of(test)}{since} ({test.name})", reasons(test)
