"""The page that answers the search box."""

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from apps.equipment.models import Item
from apps.labtests import finding
from apps.labtests.models import LabTest
from apps.projects.models import Client, Project
from tests.support.story import CONE, TIN, approve, edit, step


@pytest.fixture
def found(bench, get):
    def found(words, user=None):
        groups = get(user or bench.technician, "search", q=words).context["test_groups"]
        return {group.heading: [row["test"] for row in group.rows] for group in groups}

    return found


def tinned(bench, **more):
    return bench.new("water_content", readings={"trials": [{"tin": "A7", "tare_g": 10, "wet_g": 70, **more}]})


def test_tests_are_found_by_number_kind_and_sample(bench, found):
    water, cone = bench.new("water_content", readings=TIN), bench.new("sand_cone")
    assert found("fd1") == found("FD-1 ring") == found("sand cone") == {"Tests": [cone]}
    assert found("moisture") == found("water tp1") == {"Tests": [water]}
    assert found("tp1/2") == {"Tests": [cone, water]}
    assert found("moisture basalt") == found("fd1 harbour") == {}


@pytest.mark.parametrize("units", ["pcf", "pcf_psf"])
def test_a_station_finds_the_tests_near_it_in_its_own_unit(bench, found, units):
    Project.objects.update(units=units)
    far, near, _ = (bench.new("sand_cone", station_m=feet * 0.3048) for feet in (1290, 1245, 1310))
    assert found("12+50") == found("Sta. 12+50 p1") == {"Station 12+50": [near, far]}
    assert found("0+381") == found("12+50 harbour") == {}


def test_where_a_station_has_very_many_tests_the_newest_are_among_those_found(bench, found, monkeypatch):
    monkeypatch.setattr(finding, "_MOST_CANDIDATES", 1)
    monkeypatch.setattr(finding, "NEWEST_SEARCHED", 1)
    *_, newest = (bench.new("sand_cone", station_m=1250) for _ in range(4))
    tests = found("1+250")["Station 1+250"]
    assert tests[0] == newest and len(tests) <= 2


def test_a_tin_finds_where_it_is_drying_and_its_entry_in_the_register(bench, get, found):
    drying, done = tinned(bench), tinned(bench, dry_g=60)
    item = Item.objects.create(type="tin", code="A7", key="tin:a7")
    assert found("A7") == found("tin A7") == {"Tare A7": [drying, done]}
    page = get(bench.technician, "search", q="a7")
    assert page.context["items"] == [item]
    assert page.text.count("In the oven") == 1
    assert "Nothing matches" not in page.text


@pytest.mark.parametrize("words", ["fd1 ring", "1+250", "tare a7", "moisture"])
def test_what_is_found_can_be_ticked_and_opens_as_a_list_that_sorts(bench, get, client, words):
    tinned(bench), tinned(bench), bench.new("sand_cone", station_m=1250), bench.new("sand_cone", station_m=1255)
    bench.new("sand_cone", station_m=9000), bench.new("proctor")
    page = get(bench.technician, "search", q=words)
    (group,) = page.context["test_groups"]
    tests = sorted((row["test"] for row in group.rows), key=lambda test: test.created_at)
    assert page.text.count('form="ticked-tests"') == len(tests) > 0 and 'id="ticked-tests"' in page.text
    client.force_login(bench.technician)
    assert [row["test"] for row in client.get(f"{group.more}&sort=added").context["rows"]] == tests


def test_a_client_finds_only_what_is_approved_and_theirs(bench, get, found):
    cone = approve(bench, bench.new("sand_cone", readings=CONE, station_m=1250))
    tinned(bench)
    assert found("1+250", bench.client) == found("fd1", bench.client) == {}
    owner = Client.objects.create(name="Owner")
    owner.users.add(bench.client)
    Project.objects.update(client=owner)
    edit(step("amend", cone, bench.engineer, "Moved"), bench.technician, station_m=5000)
    assert found("1+250", bench.client) == {"Station 1+250": [cone]}
    assert found("tp1", bench.client) == {"Tests": [cone]}
    for words in ("5+000", "a7", "moisture"):
        assert "Nothing matches" in get(bench.client, "search", q=words).text


@pytest.mark.parametrize(
    "words", ["':* | !x & (", "\0", "9999999+999", "-0+00", "tin ", pytest.param("x" * 3000, id="long")]
)
def test_odd_words_find_nothing(bench, get, words):
    assert get(bench.technician, "search", q=words).status_code == 200


@pytest.mark.parametrize("words", ["tp1", "1+250", "a7"])
def test_more_results_take_no_more_queries(bench, get, words):
    counts = []
    for more in (1, 4):
        for _ in range(more):
            tinned(bench), bench.new("sand_cone", station_m=1250)
        get(bench.technician, "search")
        with CaptureQueriesContext(connection) as queries:
            get(bench.technician, "search", q=words)
        counts.append(len(queries))
    assert counts[0] == counts[1]


def test_stations_and_tins_are_looked_up_in_their_indexes(bench):
    for station in range(40):  # with no figures to go by, the planner takes any index
        bench.new("sand_cone", station_m=100 * station + 50)
    with connection.cursor() as cursor:
        cursor.execute("ANALYZE labtests_labtest")
        cursor.execute("SET LOCAL enable_seqscan = off")
    tests = LabTest.objects.all()
    assert "test_station" in finding.about(tests, finding.Station("1+250", False), [], bench.technician).explain()
    assert "item_named_once" in finding.weighed_in(tests, "a7").explain()
