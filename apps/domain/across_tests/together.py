"""A sample's summary from all its tests, with what was chosen, joined or left in conflict on the way."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from ..calculation.declaration import Kind
from ..calculation.outcome import Calculation
from ..calculation.sheet import Finding, Level, Source, finding_of
from ..compaction.peaks import peak_of
from ..measures.messages import say
from ..measures.words import listed
from ..registry import KINDS
from .agreement import has_figures
from .defined import figures_of
from .repeats import Rival, Standing, alike, standings
from .strengths import strengths_of
from .summary import summarise

SUMMARY_VERSION = 2  # raise it whenever the same tests sum up otherwise
# The codes of the findings that say how repeated tests stand. Each names its `tests`.
CONFLICT, SET_ASIDE = "conflict", "set_aside"


def source_of(kind: Kind, calculation: Calculation, *, id: str, label: str, approved: bool) -> Source:
    # Results beside a refused reading may rest on a fallback, so nothing else builds on them.
    results = kind.results().model_dump() if calculation.errors else calculation.results
    return Source(
        id,
        label,
        calculation.standard,
        results,
        calculation.readings,
        calculation.reported,
        kind=kind.name,
        approved=approved,
        finished=calculation.is_finished,
        assumed=frozenset(path for path, given in calculation.inputs.items() if given["origin"] == "assumed"),
        definition=kind.definition,
    )


def sum_together(tests: Sequence[Source], governing: Collection[str] = ()) -> dict[str, Any]:
    """Return `summarise` of the tests that count, given oldest first. `governing` holds the ids that an engineer chose.

    It adds "counted", the ids of those tests, and "peaks", the peak of each compactive effort. A sample with
    strength tests also gets "strengths", and one with defined tests "defined".
    """
    found = standings(tests, governing)
    leading: dict[tuple[str, ...], Source] = {}
    for standing in found:
        leading.setdefault(alike(standing.counts.kind), standing.counts)
    summary = summarise({test.kind: test for test in leading.values()})
    summary["findings"][:0] = [finding for standing in found for finding in _findings(standing)]
    summary["version"] = SUMMARY_VERSION
    summary["counted"] = [pk for standing in found for pk in standing.counts.ids]
    summary["peaks"] = [peak for standing in found if (peak := peak_of(standing.counts))]
    if strengths := strengths_of(standing.counts for standing in found):
        summary["strengths"] = strengths
    if defined := figures_of(tests):
        summary["defined"] = defined
    return summary


def _findings(standing: Standing) -> Iterator[Finding]:
    counts = standing.counts
    subject = KINDS[counts.kind].label + (f", {standing.variant}" if standing.variant else "")

    def finding(code: str, level: Level, words: str, tests: Sequence[str]) -> Finding:
        return finding_of(code, level, say(f"{subject}: ", words), f"governing.{counts.kind}") | {"tests": list(tests)}

    if standing.disputed:
        until = "Until an engineer picks the one that counts, the sample shows the first of these figures."
        words: str = say("the tests disagree (", _differences(standing.disputed), f"). {until}")
        yield finding(CONFLICT, "warning", words, [*counts.ids, *_ids(standing.disputed)])
    if standing.set_aside:
        chosen = "An engineer chose the first of these figures."
        words = say("the tests disagree (", _differences(standing.set_aside), f"). {chosen}")
        yield finding(SET_ASIDE, "info", words, _ids(standing.set_aside))
    if standing.overruled:
        words = say("an engineer chose it over the finished curve's own fine points (", standing.overruled, ").")
        yield finding(SET_ASIDE, "info", words, [])
    for how in dict.fromkeys(counts.joins):
        yield finding("joined", "info", how[0].lower() + how[1:], counts.ids)
    if repeats := [test.id for test in standing.repeats if has_figures(test)]:
        agree = "agree" if KINDS[counts.kind].tolerances else "were made"
        which = "the engineer's choice" if standing.chosen else "the newest approved one" if counts.approved else ""
        words = f"{len(repeats) + 1} tests {agree}, and the sample shows {which or 'the newest finished one'}."
        yield finding("repeated", "info", words, [counts.id, *repeats])


def _ids(rivals: Sequence[Rival]) -> list[str]:
    return [rival.test.id for rival in rivals]


def _differences(rivals: Sequence[Rival]) -> str:
    distinct = list(dict.fromkeys(rival.difference for rival in rivals))
    return listed([*distinct[:3], "more"] if len(distinct) > 3 else distinct)


def standing_of(test_id: str, findings: Sequence[Mapping[str, Any]]) -> Mapping[str, Any] | None:
    """Return the sample's finding that puts this test in an open conflict or sets it aside, if one does."""
    about = (each for each in findings if each["code"] in (CONFLICT, SET_ASIDE))
    return next((each for each in about if test_id in each["tests"]), None)


def is_set_aside(test_id: str, findings: Sequence[Mapping[str, Any]]) -> bool:
    standing = standing_of(test_id, findings)
    return bool(standing and standing["code"] == SET_ASIDE)


def without_settled(calculation: Calculation, findings: Sequence[Mapping[str, Any]]) -> Calculation:
    """Drop the warning that its sources disagree, once an engineer has chosen the one that it was calculated with."""

    def is_settled(finding: Finding) -> bool:
        if finding["code"] != "ambiguous_source":
            return False
        standings = {pk: standing_of(pk, findings) for pk in finding.get("tests", ())}
        counting = {pk for pk, standing in standings.items() if not standing}
        was_chosen = {standing["code"] for standing in standings.values() if standing} == {SET_ASIDE}
        return was_chosen and not counting.isdisjoint(calculation.used.values())

    return replace(calculation, findings=[each for each in calculation.findings if not is_settled(each)])


def in_conflict(findings: Sequence[Mapping[str, Any]] | None) -> bool:
    return any(finding["code"] == CONFLICT for finding in findings or ())
