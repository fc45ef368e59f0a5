"""Which of a sample's tests count, where it has several of one property. Nothing is chosen or dropped unsaid."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace

from ..calculation.sheet import Source
from ..mechanics.grading import FINEST_SIEVE_MM, SETTLED, SIEVED, points_of
from ..registry import KINDS
from .agreement import difference_of, difference_of_curves, has_figures
from .joining import extend_curve, join_limits, join_sievings, scaled_to_sample, without_sedimentation


def alike(kind: str) -> tuple[str, ...]:
    """Return the kinds that measure what `kind` does, the most direct first."""
    return next((family for family in (SIEVED, SETTLED) if kind in family), (kind,))


@dataclass(frozen=True)
class Rival:
    """A test that disagrees with the one that counts."""

    test: Source
    difference: str


@dataclass
class Standing:
    """How the tests of one property stand to each other."""

    counts: Source  # with any others that complete it joined in
    variant: str  # what tells it from other properties of the same kind, such as a Proctor's effort
    chosen: bool  # by an engineer
    repeats: list[Source] = field(default_factory=list)  # they agree, or have no figures yet
    disputed: list[Rival] = field(default_factory=list)  # an open conflict
    set_aside: list[Rival] = field(default_factory=list)  # by the engineer's choice
    overruled: str = ""  # how a finished curve's own fine points differ from this chosen sedimentation test

    @property
    def ids(self) -> list[str]:
        others = [*self.repeats, *(rival.test for rival in (*self.disputed, *self.set_aside))]
        return [*self.counts.ids, *(test.id for test in others)]


def standings(tests: Sequence[Source], governing: Collection[str] = (), kept: Collection[str] = ()) -> list[Standing]:
    """Sort a sample's tests, given oldest first, by property. Of each family of kinds, the best ranked comes first.

    The test that counts is the one that an engineer chose, else the one already in use (`kept`), else one with
    figures, an approved one, a finished one, and last the newest.
    """

    def rank(numbered: tuple[int, Source]) -> tuple[int, ...]:
        age, test = numbered
        directness = -alike(test.kind).index(test.kind)
        facts = test.id in governing, test.id in kept, has_figures(test), test.approved, test.finished
        return *facts, directness, age

    properties: dict[tuple[tuple[str, ...], str], list[Source]] = {}
    for _, test in sorted(enumerate(tests), key=rank, reverse=True):
        properties.setdefault((alike(test.kind), KINDS[test.kind].variant(test)), []).append(test)
    found = {key: _standing(ranked, key[1], ranked[0].id in governing) for key, ranked in properties.items()}
    if (sieved := found.get((SIEVED, ""))) and (settled := properties.get((SETTLED, ""))):
        scaled = [scaled_to_sample(test, sieved.counts) for test in settled]
        found[SETTLED, ""] = _standing(scaled, "", scaled[0].id in governing)
        if _yields_to_curve(found[SETTLED, ""], sieved):
            del found[SETTLED, ""]
    return list(found.values())


def _yields_to_curve(settled: Standing, sieved: Standing) -> bool:
    """Settle a sedimentation test against a finished curve that has fine points of its own, and say if it drops out."""
    own = [point for point in points_of(sieved.counts.results.get("passing")) if point[0] < FINEST_SIEVE_MM]
    theirs = points_of(settled.counts.results.get("passing"))
    if sieved.counts.kind != "grading" or not (own and theirs) or theirs[-1][0] > own[0][0]:
        return False
    difference = difference_of_curves(own, theirs, may_part=True)
    if settled.chosen:
        sieved.counts, settled.overruled = without_sedimentation(sieved.counts), difference
    elif difference:
        rivals = [settled.counts, *settled.repeats, *(rival.test for rival in settled.disputed)]
        (sieved.set_aside if sieved.chosen else sieved.disputed).extend(Rival(test, difference) for test in rivals)
    else:
        how = "The finished curve has fine points of its own, which agree with these and are used as far as they go."
        settled.counts = replace(settled.counts, joins=(*settled.counts.joins, how))
    return bool(difference) and not settled.chosen


def _standing(ranked: list[Source], variant: str, chosen: bool) -> Standing:
    best, *others = ranked
    standing = Standing(best, variant, chosen)
    for other in others:
        if not (has_figures(other) and has_figures(best)):
            standing.repeats.append(other)
        elif other.kind in SIEVED and (whole := join_sievings(standing.counts, other)):
            standing.counts = whole
        elif difference := _difference(standing, best, other):
            # The engineer's choice settles only what the chosen test itself speaks of.
            settled = chosen and bool(difference_of(best, other))
            (standing.set_aside if settled else standing.disputed).append(Rival(other, difference))
        elif whole := _completed(standing.counts, other):
            standing.counts = whole
        else:
            standing.repeats.append(other)
    return standing


def _difference(standing: Standing, best: Source, other: Source) -> str:
    """A repeat of the finer of two joined sievings is of the subsample too, so it is scaled before it is compared."""
    if standing.counts.completed_by and other.kind in SIEVED:
        other = join_sievings(best, other) or other
    return difference_of(standing.counts, other)


def _completed(first: Source, second: Source) -> Source | None:
    if first.kind == "atterberg":
        return join_limits(first, second)
    return extend_curve(first, second) if first.kind in SIEVED else None


@dataclass(frozen=True)
class Offer:
    """What a sample's tests of one family offer to a test that draws on them."""

    source: Source | None
    candidates: Sequence[Source] = ()  # when they disagree, and somebody must choose


def offer(tests: Sequence[Source], governing: Collection[str], kept: Collection[str]) -> Offer:
    """Keep the source in use, or follow the engineer's choice. Otherwise offer one only if all agree."""
    found = standings(tests, governing, kept)
    in_use = next((each for each in found if not set(each.ids).isdisjoint(kept)), None)
    standing = in_use or found[0]
    rivals = [rival.test for rival in standing.disputed]
    if not has_figures(standing.counts):
        rivals += filter(has_figures, standing.repeats)
    if not standing.chosen:
        rivals += [each.counts for each in found if each is not standing and has_figures(each.counts)]
    if not rivals:
        return Offer(standing.counts)
    candidates = [test for test in tests if test.id == standing.counts.id or has_figures(test)]
    return Offer(standing.counts if in_use or standing.chosen else None, candidates)
