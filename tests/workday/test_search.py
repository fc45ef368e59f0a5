"""Finding samples and tests, and paging through them."""

import pytest
from django.db import connection
from django.urls import reverse

from apps.core import newest
from apps.labtests.services import create_test
from apps.samples.models import Sample
from apps.samples.receiving import receive_samples
from apps.samples.search import with_words


@pytest.fixture
def old(bench, monkeypatch):
    """A sample beyond the newest, which only the index can find."""
    monkeypatch.setattr(newest, "NEWEST_SEARCHED", 1)
    rows = [
        {"reference": "BH4/007-A", "location": "Culvert 2", "description": "Grey CLAY,\nlæg Ørsted"},
        {"reference": "x"},
    ]
    samples = receive_samples(project=bench.project, rows=rows, actor=bench.technician)
    for sample in samples:
        create_test(sample=sample, kind="sieve", actor=bench.technician)
    return samples[0]


@pytest.mark.parametrize(
    "words", ["bh4/007", "007", "7-a", "cla gre", "culv", "p1 BH4", "-00002", "Ørsted læg", "clay ,"]
)
def test_an_old_sample_is_found_by_the_beginnings_of_its_words(bench, get, old, words):
    assert [row["sample"] for row in get(bench.technician, "samples", q=words).context["rows"]] == [old]
    assert [row["test"].sample for row in get(bench.technician, "tests", q=f"{words} sieve").context["rows"]] == [old]


@pytest.mark.parametrize(
    "words", ["clay sand", "bh4/008", "':* | !x & (", "\\", "%", "’", pytest.param("x" * 3000, id="long")]
)
def test_other_words_and_signs_find_nothing(bench, get, old, words):
    assert get(bench.technician, "samples", q=words).context["rows"] == []


def test_the_words_are_looked_up_in_their_indexes(bench):
    with connection.cursor() as cursor:
        cursor.execute("SET LOCAL enable_seqscan = off")
    plan = with_words(Sample.objects.all(), ["clay"]).explain()
    assert all(words in plan for words in ("sample_words", "location_words", "BitmapOr"))


def test_a_label_opens_its_sample_for_those_who_may_see_it(bench, get, old):
    for typed in (old.lab_number, f" {old.lab_number.lower()} ", old.lab_number.replace("-", "ß")):
        assert get(bench.technician, "search", q=typed).url == reverse("sample", args=[old.pk])
    assert get(bench.client, "samples", q=old.lab_number).context["rows"] == []


def test_a_search_also_names_projects(bench, get):
    assert list(get(bench.technician, "search", q="ring").context["projects"]) == [bench.project]
    assert not get(bench.client, "search", q="ring").context["projects"]


@pytest.mark.parametrize("words", ["", "p1"])
def test_the_pages_hold_each_sample_once_even_when_they_share_a_moment(bench, get, old, words):
    receive_samples(project=bench.project, rows=[{"reference": "r"}] * 110, actor=bench.technician)
    Sample.objects.update(created_at=old.created_at)
    seen, before = [], "not a mark"
    while before:
        page = get(bench.technician, "samples", before=before, q=words).context["page"]
        seen, before = seen + page.records, page.older
    assert len(seen) == len(set(seen)) == 113
