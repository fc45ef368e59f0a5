"""Every order of a list of tests pages through all of them, once."""

from datetime import date
from random import Random

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from apps.labtests.models import LabTest
from apps.labtests.pages.sorting import STAFF_ORDERS
from apps.samples.models import Sample
from apps.samples.services import save_sample
from tests.support.story import CONE, TIN, approve, edit, step

# What each order sorts by, or None where a test has no such value.
VALUES = {
    "added": lambda test: test.created_at,
    "kind": lambda test: test.kind,
    "sample": lambda test: test.sample.lab_number,
    "tested": lambda test: test.tested_on,
    "due": lambda test: test.due_on if test.status in ("scheduled", "draft") else None,
    "verdict": lambda test: test.verdict if test.verdict and test.status != "void" else None,
    "status": lambda test: test.status,
}


@pytest.fixture
def many(bench, monkeypatch):
    """25 tests with many ties and blanks, 4 to a page."""
    for module in ("apps.core.newest", "apps.labtests.pages.paging"):
        monkeypatch.setattr(f"{module}.PAGE_SIZE", 4)
    model, random = bench.new("water_content"), Random(7)
    samples = [
        save_sample(Sample(), actor=bench.technician, project=bench.project, reference=f"B{n}") for n in range(3)
    ]
    days = [None, date(2026, 3, 1), date(2026, 3, 2)]
    LabTest.objects.bulk_create(
        LabTest(
            **model.content() | {"tested_on": random.choice(days), "verdict": random.choice(["", "pass", "fail"])},
            project=bench.project,
            sample=random.choice(samples),
            kind=random.choice(["water_content", "sieve", "atterberg"]),
            status=random.choice(["draft", "submitted", "void"]),
            due_on=random.choice(days),
        )
        for _ in range(24)
    )
    return list(LabTest.objects.select_related("sample"))


def paged(client, path, **query):
    seen, before = [], ""
    for _ in range(20):
        page = client.get(path, query | {"before": before}).context["page"]
        seen += page.records
        if not (before := page.older):
            break
    return seen


def in_order(tests, name, falling):
    value = VALUES[name]
    filled = sorted((t for t in tests if value(t)), key=lambda t: (value(t), t.created_at, t.pk), reverse=falling)
    return filled + sorted((t for t in tests if not value(t)), key=lambda t: (t.created_at, t.pk), reverse=True)


@pytest.mark.parametrize("name", STAFF_ORDERS)
def test_paging_follows_each_order_both_ways_with_blanks_last(bench, many, client, name):
    client.force_login(bench.technician)
    assert paged(client, "/tests/", sort=name) == in_order(many, name, False)
    assert paged(client, f"/projects/{bench.project.pk}/tests/", sort=f"-{name}") == in_order(many, name, True)


def test_an_order_holds_under_a_filter_and_a_search_that_the_first_tests_do_not_match(bench, many, client, monkeypatch):
    monkeypatch.setattr("apps.core.newest.NEWEST_SEARCHED", 3)
    client.force_login(bench.technician)
    for query, wanted in [
        ({"status": "draft"}, lambda test: test.status == "draft"),
        ({"q": "sieve"}, lambda test: test.kind == "sieve"),
        ({"q": "B2"}, lambda test: test.sample.reference == "B2"),
    ]:
        for name in ("kind", "tested"):
            expected = in_order([test for test in many if wanted(test)], name, False)
            assert paged(client, "/tests/", sort=name, **query) == expected


def test_an_unknown_order_or_mark_gives_the_first_page(bench, many, client):
    client.force_login(bench.technician)
    assert paged(client, "/tests/", sort="readings") == in_order(many, "added", True)
    first = client.get("/tests/", {"sort": "tested"}).context["page"]
    for mark in ("x", first.older.replace("2026-03", "soon", 1), first.older.replace("+00:00", "")):
        assert client.get("/tests/", {"sort": "tested", "before": mark}).context["page"] == first


def test_a_clients_order_does_not_show_an_amendment(bench, client):
    bench.project.client = bench.client.clients.create(name="County")
    bench.project.save()
    early, late = (approve(bench, bench.new("water_content", readings=TIN, tested_on=date(2026, 3, n))) for n in (1, 2))
    edit(step("amend", early, bench.engineer, "Wrong day"), bench.technician, tested_on=date(2026, 3, 9))
    for user, expected in ((bench.client, [early, late]), (bench.technician, [late, early])):
        client.force_login(user)
        assert paged(client, "/tests/", sort="tested") == expected


def test_a_samples_tests_and_the_queue_sort_and_filter(bench, client):
    water, sieve = bench.new("water_content", readings=TIN), bench.new("sieve")
    again = bench.new("water_content", readings=TIN, tested_on=date(2026, 3, 1))
    for test in (water, again):
        step("submit", test, bench.technician)
    client.force_login(bench.engineer)
    for path, expected in [
        (f"/samples/{water.sample_id}/?sort=kind", [sieve, water, again]),
        (f"/samples/{water.sample_id}/?status=submitted&sort=-added", [again, water]),
        ("/review/", [water, again]),
        ("/review/?sort=tested", [again, water]),
        ("/review/?q=sieve", []),
    ]:
        assert [row["test"] for row in client.get(path).context["rows"]] == expected


def test_a_sorted_list_takes_a_fixed_number_of_queries(bench, client):
    client.force_login(bench.engineer)
    counts = []
    for more in (1, 4):
        for _ in range(more):
            bench.new("water_content", readings=TIN), bench.new("sieve")
        with CaptureQueriesContext(connection) as made:
            client.get("/tests/?sort=tested")
        counts.append(len(made))
    assert counts[0] == counts[1]


def test_the_compaction_log_sorts_numbers_as_numbers_with_blanks_last(bench, client):
    def cone(lift, peak):
        return bench.new("sand_cone", readings=CONE | {"max_dry_density_mg_m3": peak}, lift=lift)

    over, none, under = cone("10", 1.78), cone("", None), cone("9", 1.9)  # 101.1 % and 94.7 %
    client.force_login(bench.technician)
    for name in ("lift", "compaction"):
        for sort, expected in ((name, [under, over, none]), (f"-{name}", [over, under, none])):
            page = client.get(f"/projects/{bench.project.pk}/compaction/", {"sort": sort})
            assert [row["test"] for row in page.context["rows"]] == expected
