"""Pass or fail on paper: each statement names its specification, its rules and the decision rule."""

from collections.abc import Iterator, Sequence

from apps.domain.specifications.verdicts import OUTCOMES, check_text, deciding_checks, how_judged

from . import blocks
from .blocks import Block, Pair
from .records import LabTestRecord


def verdict_of(test: LabTestRecord) -> str:
    return OUTCOMES.get(test.outcome, "")


def verdict_figure(test: LabTestRecord) -> list[tuple[str, str, str]]:
    return [(blocks.VERDICT, verdict_of(test), "")] if test.judgement else []


def verdict_block(test: LabTestRecord) -> Block:
    checks = test.judgement.get("checks", ())
    rules = [(check_text(each), OUTCOMES[each["outcome"]]) for each in checks]
    title = f"Specification: {test.judgement['specification']['name']}" if checks else ""
    return blocks.facts(rules, title=title, ruled=True) | {"verdicts": True}


def verdict_notes(test: LabTestRecord) -> Iterator[Pair]:
    if test.judgement:
        yield "Decision rule", how_judged(test.judgement)
    yield "Retest", test.retest_of and f"This repeats test record {test.retest_of[:8]}."
    if test.cleared_by and test.outcome != "pass":
        yield "Cleared", f"A retest passed: test record {test.cleared_by[:8]}."


def joint_verdict(tests: Sequence[LabTestRecord]) -> str:
    """Return the worst verdict among a sample's tests, leaving out those that a retest cleared."""
    outcomes = {test.outcome for test in tests if not test.cleared_by or test.outcome == "pass"}
    worst = next((OUTCOMES[each] for each in ("fail", "cannot_tell", "pass") if each in outcomes), "")
    return worst or ("Cleared" if any(test.outcome for test in tests) else "")


def reasons(test: LabTestRecord) -> str:
    return "; ".join(map(check_text, deciding_checks(test.judgement)))


def rules_used(tests: Sequence[LabTestRecord]) -> Iterator[Pair]:
    """Say once what the tests of a table were held to."""
    rules: dict[str, dict[str, None]] = {}
    for test in tests:
        for check in test.judgement.get("checks", ()):
            rules.setdefault(test.judgement["specification"]["name"], {})[check["rule"]] = None
    for name, its_rules in rules.items():
        yield f"Specification, {name}", "; ".join(its_rules) + "."
    yield from (("Decision rule", test.judgement["decision_rule"]) for test in tests if test.judgement)
    if late := sum("after_approval" in test.judgement for test in tests):
        yield "Judged after approval", f"{late} of these tests, whose results were not changed by it."


def failures(tests: Sequence[LabTestRecord]) -> Iterator[Pair]:
    for test in tests:
        yield f"{verdict_of(test)}{', cleared by a retest' if test.cleared_by else ''} ({test.name})", reasons(test)
