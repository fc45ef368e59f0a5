"""The page that answers the search box: projects, samples, tests, stations, tins and reports, each in its group."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any
from urllib.parse import urlencode

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse

from apps.accounts.access import EVERYONE, allow, user_of
from apps.accounts.models import User
from apps.core.newest import newest_page
from apps.core.pages import search_words, searched
from apps.domain.calculation.paths import value_at
from apps.domain.measures.position import show_length
from apps.domain.measures.spelling import spelt
from apps.domain.presentation.waiting import waiting_tins
from apps.domain.registry import EQUIPMENT_TYPES
from apps.equipment.models import Item, key_of
from apps.labtests import finding
from apps.labtests.models import LabTest
from apps.labtests.numbering import number_in
from apps.labtests.pages.rows import lab_test_rows, listed_tests, sample_row
from apps.projects.selectors import visible_projects
from apps.reports.templatetags.reports import reports_found
from apps.samples.models import Sample
from apps.samples.search import SEARCHED, labelled_sample, with_words
from apps.samples.selectors import visible_samples

MOST_PROJECTS_FOUND = 6
MOST_SHOWN = finding.MOST_OF_A_KIND  # of a group whose own list has the rest
_TIN_WORD = re.compile(r"^(?:tin|tare|can)(?: no\.?)? ", re.IGNORECASE)


@dataclass(frozen=True)
class FoundTests:
    heading: str
    rows: list[dict[str, Any]]  # as `lab_test_rows` gives them
    more: str = ""  # the address of the whole list, which sorts and filters
    note: str = ""
    is_whole: bool = True  # whether the rows are all that it has


@allow(EVERYONE)
def search(request: HttpRequest) -> HttpResponse:
    user, words = user_of(request), search_words(request)
    typed = " ".join(words)
    if labelled := labelled_sample(user, typed):
        return redirect("sample", labelled)
    if not words:
        return render(request, "workday/search.html")
    projects = searched(request, visible_projects(user), "code", "name", "client__name").order_by("-created_at")
    samples = newest_page(request, visible_samples(user), SEARCHED, with_words).records
    groups = [*_at_station(user, typed), _tests(user, words, samples), *_with_tin(user, typed)]
    found: dict[str, Any] = {
        "projects": list(projects[: MOST_PROJECTS_FOUND + 1]),
        "samples": [sample_row(each, user) for each in samples[:MOST_SHOWN]],
        "test_groups": [group for group in groups if group.rows],
        "items": [] if user.is_client else _items(typed),
    }
    reports = reports_found({"request": request, "user": user})
    context = {
        "searched_for": typed,
        "nothing": not (any(found.values()) or reports["reports"]),
        "reports_card": reports,
        "more_samples": samples[MOST_SHOWN:] and _listing("samples", q=typed),
        "most_projects": MOST_PROJECTS_FOUND,
    }
    return render(request, "workday/search.html", context | found)


def _listing(name: str, **query: str) -> str:
    return f"{reverse(name)}?{urlencode({key: value for key, value in query.items() if value})}"


def _rows(tests: Iterable[LabTest], user: User) -> list[dict[str, Any]]:
    rows = lab_test_rows(tests, user)
    for row in rows:
        test = row["test"]
        row["station"] = "" if test.station_m is None else show_length(test.station_m, "station_m", test.project.units)
    return rows


def _tests(user: User, words: list[str], samples: list[Sample]) -> FoundTests:
    """Find tests by their number, or else by their kind, or else as those of the samples that were found."""
    tests, typed = listed_tests(user), " ".join(words)
    number, project_words = number_in(typed)
    if number and (numbered := list(finding.numbered(tests, number, project_words)[: finding.MOST_FOUND])):
        is_whole = len(numbered) < finding.MOST_FOUND
        return FoundTests("Tests", _rows(numbered, user), _listing("tests", number=typed), is_whole=is_whole)
    kinds, others = finding.kinds_in(words, finding.searchable_defined())
    found = list(finding.of_kinds(tests, kinds, others)[: MOST_SHOWN + 1]) if kinds else []
    if len(found_kinds := {test.kind_key for test in found}) == 1 and (len(kinds) == 1 or not found[MOST_SHOWN:]):
        more = _listing("tests", kind=found_kinds.pop(), q=" ".join(others))
    else:
        more = _listing("tests", q=typed)
    found = found or list(finding.on_samples(tests, samples)[: MOST_SHOWN + 1])
    return FoundTests("Tests", _rows(found[:MOST_SHOWN], user), more, is_whole=not found[MOST_SHOWN:])


def _at_station(user: User, typed: str) -> Iterator[FoundTests]:
    station, project_words = finding.station_in(typed)
    if not station:
        return
    tests = list(finding.near(listed_tests(user), station, project_words, user)[: finding.MOST_FOUND + 1])
    note = f"Within {station.reach}, nearest first."
    if left_out := tests[finding.MOST_FOUND :]:
        note += f" These are the first {finding.MOST_FOUND}: add the project's code to narrow them."
    rows = _rows(tests[: finding.MOST_FOUND], user)
    yield FoundTests(f"Station {station.text}", rows, _listing("tests", station=typed), note, not left_out)


def _with_tin(user: User, typed: str) -> Iterator[FoundTests]:
    """A client is not shown how the work is run, so finds no tins."""
    if user.is_client:
        return
    code, tests = _TIN_WORD.sub("", typed), listed_tests(user)
    drying = [test for test in finding.drying_in(tests, code)[: finding.MOST_FOUND] if _waits_for(test, code)]
    earlier = [test for test in finding.weighed_in(tests, code)[:MOST_SHOWN] if test not in drying]
    rows = [row | {"in_oven": row["test"] in drying} for row in _rows([*drying, *earlier], user)]
    word = spelt("tin", rows[0]["test"].dialect) if rows else ""
    more, note = _listing("tests", tin=code), "The tests that last used it."
    yield FoundTests(f"{word.capitalize()} {code}", rows, more, note, len(earlier) < MOST_SHOWN)


def _waits_for(test: LabTest, code: str) -> bool:
    tins = waiting_tins(test.declaration.readings, test.readings, test.calculation)
    return key_of("tin", code) in {key_of("tin", str(value_at(test.readings, tin.tin) or "")) for tin in tins}


def _items(typed: str) -> list[Item]:
    keys = [key_of("tin", _TIN_WORD.sub("", typed)), *(key_of(each, typed) for each in EQUIPMENT_TYPES)]
    return list(Item.objects.filter(key__in=keys).order_by("key"))
