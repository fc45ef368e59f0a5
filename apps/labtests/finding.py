"""Finding tests by their number, kind, sample, station or tin. Each search follows an index."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from uuid import UUID

from django.db.models import F, Q, QuerySet
from django.db.models.functions import Abs

from apps.accounts.definitions.selectors import defined_kinds
from apps.accounts.models import User
from apps.core.newest import NEWEST_SEARCHED
from apps.domain.calculation.declaration import Kind
from apps.domain.calculation.definition import IMPORTED, IMPORTED_NAME, DefinedTest
from apps.domain.measures.position import read_length
from apps.domain.measures.shown_units import US_SYSTEMS
from apps.domain.measures.spelling import us_spelt
from apps.domain.measures.units import FOOT_M
from apps.domain.registry import DEFINABLE, KINDS, declaration_of
from apps.equipment.models import key_of
from apps.samples.models import Sample
from apps.samples.search import one_of, with_words

from .models import LabTest, NamedItem, Status
from .numbering import with_number
from .queues import in_oven
from .selectors import with_any_key

Tests = QuerySet[LabTest]

MOST_FOUND = 20
MOST_OF_A_KIND = 8
_MOST_CANDIDATES = 200
_SHORTEST_KIND = 3  # letters
_STATION = re.compile(r"(?<!\S)(?:(?:sta|station|ch)\.? ?)?(-?\d{1,5}\+(\d{2,3})(?:\.\d{1,3})?)(?!\S)", re.I | re.ASCII)


@dataclass(frozen=True)
class Station:
    """12+50 is in feet, and 1+250 in metres."""

    text: str
    in_feet: bool

    @property
    def metres(self) -> float:
        return read_length(self.text, "station_m", "pcf" if self.in_feet else "mg_m3")

    @property
    def reach_m(self) -> float:
        return 50 * FOOT_M if self.in_feet else 20

    @property
    def reach(self) -> str:
        return f"{self.reach_m / FOOT_M:g} ft" if self.in_feet else f"{self.reach_m:g} m"


def station_in(typed: str) -> tuple[Station | None, list[str]]:
    """Return the station in a search, if there is one, and the other words."""
    if not (found := _STATION.search(typed)):
        return None, typed.split()
    return Station(found[1], in_feet=len(found[2]) == 2), _STATION.sub(" ", typed, count=1).split()


def searchable_defined() -> list[Kind]:
    """Return the laboratory's defined tests, retired ones too, and what chemical results are imported as."""
    imported = DefinedTest(id=IMPORTED, name=IMPORTED_NAME, results=())
    return [*defined_kinds(retired_too=True), declaration_of(DEFINABLE.name, imported.stored())]


def kinds_in(words: Sequence[str], defined: Sequence[Kind] = ()) -> tuple[list[str], list[str]]:
    """Return the keys of the kinds that some of these words name, in either dialect, and the other words."""
    kinds, others = [*KINDS.values(), *defined], []
    for word in words:
        if named := [kind for kind in kinds if _names(word, kind)]:
            kinds = named
        else:
            others.append(word)
    return ([kind.key for kind in kinds] if len(others) < len(words) else []), others


def _names(word: str, kind: Kind) -> bool:
    if len(word) < _SHORTEST_KIND:
        return word.lower() in kind.search_words
    own = kind.search_words or f"{kind.name} {kind.label} {us_spelt(kind.label)}".lower().split()
    return any(each.startswith(word.lower()) for each in own)


def _in_project(tests: Tests, words: Sequence[str]) -> Tests:
    for word in words:
        tests = tests.filter(Q(project__code__icontains=word) | Q(project__name__icontains=word))
    return tests


def numbered(tests: Tests, number: str, project_words: Sequence[str]) -> Tests:
    return _in_project(with_number(tests, number), project_words).order_by("-created_at")


def on_samples(tests: Tests, samples: Sequence[Sample]) -> Tests:
    return tests.filter(sample__in=samples).exclude(status=Status.VOID).order_by("-created_at")


def of_kinds(tests: Tests, kinds: Sequence[str], sample_words: list[str]) -> Tests:
    tests = tests.filter(with_any_key(kinds)).exclude(status=Status.VOID)
    if sample_words:
        matches = tests.filter(sample__in=with_words(Sample.objects.all(), sample_words))
        keys = _among_newest(matches)
        tests = tests.filter(pk__in=keys if len(keys) > MOST_OF_A_KIND else keys + _first_found(matches))
    return tests.order_by("-created_at")


def _among_newest(matches: Tests) -> list[UUID]:
    newest = LabTest.objects.order_by("-created_at")[:NEWEST_SEARCHED]
    return list(matches.filter(one_of("pk", newest)).order_by().values_list("pk", flat=True))


def _first_found(matches: Tests) -> list[UUID]:
    """In no order, since to order every match in a large laboratory would read them all."""
    return list(matches.order_by().values_list("pk", flat=True)[:_MOST_CANDIDATES])


def _station_column(user: User) -> str:
    """A client's tests are where their approved revision has them."""
    return "standing__station_m" if user.is_client else "station_m"


def about(tests: Tests, station: Station, project_words: Sequence[str], user: User) -> Tests:
    at, in_feet = station.metres, Q(project__units__in=US_SYSTEMS)
    within = Q((f"{_station_column(user)}__range", (at - station.reach_m, at + station.reach_m)))
    found = tests.filter(within, in_feet if station.in_feet else ~in_feet).exclude(status=Status.VOID)
    return _in_project(found, project_words)


def near(tests: Tests, station: Station, project_words: Sequence[str], user: User) -> Tests:
    """Return the tests about a station, nearest first."""
    matches = about(tests, station, project_words, user)
    found = tests.filter(pk__in=_among_newest(matches) + _first_found(matches))
    return found.order_by(Abs(F(_station_column(user)) - station.metres), "-created_at")


def naming(tests: Tests, tin: str) -> Tests:
    return tests.filter(pk__in=NamedItem.objects.filter(key=key_of("tin", tin)).values("test"))


def drying_in(tests: Tests, tin: str) -> Tests:
    """Return the tests with something in the oven that name this tin."""
    return naming(in_oven(tests), tin)


def weighed_in(tests: Tests, tin: str) -> Tests:
    """Return the last tests that named this tin, whether or not it is in the register."""
    # An order that no index gives, or the planner would walk every row in the hope of an early match.
    last = NamedItem.objects.filter(key=key_of("tin", tin)).order_by((F("pk") + 0).desc()).values("test")[:MOST_FOUND]
    return tests.filter(pk__in=last).exclude(status=Status.VOID).order_by("-created_at")
