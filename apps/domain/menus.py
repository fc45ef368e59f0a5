"""The kinds of test that a person may pick from: the main ones first, and then the others by family."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

from .calculation.declaration import FAMILIES, Kind
from .measures.spelling import spelt
from .registry import KINDS, SUPPLIERS

MAIN = "Main tests"

Choices = list[tuple[str, str]]


@dataclass(frozen=True)
class Menu:
    not_offered: Collection[str] = ()  # by name. A main kind is offered whatever this says
    defined: Sequence[Kind] = ()  # the laboratory's own tests, which stand in place of the kind that they share

    def offers(self, kind: Kind) -> bool:
        return kind.is_main or kind.name not in self.not_offered

    def gives(self, result: str) -> bool:
        """Return False for a sample's property that only kinds which are not offered give."""
        return result not in SUPPLIERS or any(map(self.offers, SUPPLIERS[result]))

    def keeping(self, *names: str) -> "Menu":
        """Return a menu that also has these kinds, as a page must when it already shows them."""
        return replace(self, not_offered=set(self.not_offered).difference(names))

    @property
    def main(self) -> list[Kind]:
        return [kind for kind in KINDS.values() if kind.is_main]

    @property
    def families(self) -> dict[str, list[Kind]]:
        """The other kinds, under each heading that has any."""
        others = [kind for kind in KINDS.values() if self.offers(kind) and not (kind.is_main or kind.defined_as)]
        others += self.defined
        found = {heading: [kind for kind in others if kind.family == family] for family, heading in FAMILIES.items()}
        return {heading: kinds for heading, kinds in found.items() if kinds}

    @property
    def groups(self) -> dict[str, list[Kind]]:
        return {MAIN: self.main, **self.families}

    @property
    def kinds(self) -> list[Kind]:
        return [kind for kinds in self.groups.values() for kind in kinds]

    def choices(self, standard: str = "") -> list[tuple[str, Choices]]:
        """Return the groups as a drop-down list takes them."""
        return [(heading, choices_of(kinds, standard)) for heading, kinds in self.groups.items()]


def choices_of(kinds: Collection[Kind], standard: str) -> Choices:
    return [(kind.key, spelt(kind.label, standard)) for kind in kinds]
