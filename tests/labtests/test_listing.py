"""Listing and filtering by REST."""

import gc
import gzip
import weakref

import pytest
from django.db import connection
from django.urls import resolve

from apps.accounts.models import User
from apps.labtests.models import LabTest
from apps.samples.figures import INDEXED, INDEXED_RESULTS, SYSTEMS, with_figures
from apps.samples.models import Sample
from tests.support.story import CONE, proctor

FINE = {"passing": [{"size_mm": 4.75, "passing_pct": 100}, {"size_mm": 0.075, "passing_pct": 90}]}


@pytest.mark.parametrize("zone", ["UTC", "Asia/Kathmandu"])
def test_a_listed_test_is_the_whole_test_less_its_working(day, settings, zone):
    settings.TIME_ZONE = zone
    User.objects.filter(role="engineer").update(first_name='Zoë "Z"', last_name="O'Neil\\")
    day.share_with_client()
    curve = day.approve(day.draft("proctor", proctor(2.0)))
    me = str(day.technician.user.pk)
    cone = day.draft("sand_cone", CONE, uses={"proctor": curve["id"]}, assignee=me, due_on="2030-01-31", station_m=5)
    cone = day.engineer.step(day.approve(cone), "amend", reason="Check")
    day.technician.edit(cone, remarks='A "wet"\nday', station_m=6, readings=CONE | {"wet_soil_g": 2700})
    day.draft(readings={})
    for caller, count in ((day.engineer, 3), (day.client, 2)):
        listed = caller.every("tests/")
        assert len(listed) == count
        for test in listed:
            whole = caller.read(test)
            del whole["working"], whole["typed_readings"]
            assert test == whole
            assert list(map(type, map(test.get, whole))) == list(map(type, whole.values()))  # 6.0 is not sent as 6


@pytest.fixture
def clays(day):
    """Three clays with approved limits, by liquid limit. The leanest is being amended to 70."""
    day.share_with_client()
    for liquid in (62, 50, 35):
        day.sample = day.technician(201, "post", "samples/", project=day.project["id"], reference=str(liquid))
        day.approve(day.draft("grading", FINE))
        test = day.approve(day.draft("atterberg", {"liquid_limit": liquid, "plastic_limit": 20}, remarks=str(liquid)))
    test = day.engineer.step(test, "amend", reason="Check")
    day.technician.edit(test, readings={"liquid_limit": 70, "plastic_limit": 20})


def test_tests_and_samples_are_found_by_result_and_class(day, clays):
    def found(caller, route, **wanted):
        return [each.get("reference") or each["remarks"] for each in caller.every(route, **wanted)]

    assert found(day.engineer, "tests/", liquid_limit__gt=50) == ["62", "35"]
    assert found(day.engineer, "tests/", liquid_limit__gte=50, liquid_limit__lt=62) == ["50"]
    assert found(day.engineer, "tests/", uscs="CL", kind="atterberg") == ["35"]
    assert found(day.engineer, "samples/", uscs="ch", plasticity_index__lte=30) == ["50"]
    assert found(day.engineer, "samples/", aashto="A-7-6") == ["62", "50"]
    assert found(day.engineer, "samples/", liquid_limit__lt=0) == []
    assert found(day.client, "tests/", liquid_limit__gt=50) == ["62"]
    assert found(day.client, "tests/", liquid_limit__lt=50) == ["35"]


def test_the_list_pages_filter_alike(day, clays, client):
    def rows(path, **wanted):
        return client.get(path, wanted).context["rows"]

    client.force_login(day.engineer.user)
    assert len(rows("/tests/", result="liquid_limit", comparison="gt", figure="50")) == 2
    assert [row["sample"].reference for row in rows("/samples/", system="uscs", soil_class="cl")] == ["35"]
    assert "is not a number" in client.get("/samples/", {"result": "liquid_limit", "figure": "high"}).text
    assert rows("/samples/", result="liquid_limit") == rows("/samples/", second_figure="50") == []
    between = {"result": "liquid_limit", "figure": "40", "second_result": "liquid_limit", "second_figure": "60"}
    assert [row["sample"].reference for row in rows("/samples/", **between, second_comparison="lt")] == ["50"]
    client.force_login(day.client.user)
    assert len(rows("/tests/", result="liquid_limit", comparison="gt", figure="50")) == 1
    assert (bool(rows("/tests/")), rows("/tests/", stale="on")) == (True, [])


def test_a_limit_may_carry_a_unit_and_a_verdict_is_the_one_that_the_user_sees(day, client):
    day.share_with_client()
    rules = {"least_compaction_pct": "95"}
    day.engineer(201, "post", "specifications/", project=day.project["id"], material="Fill", default=True, rules=rules)
    failed = day.approve(day.draft("sand_cone", CONE | {"max_dry_density_mg_m3": 2.0}))  # 1.80 Mg/m³ is 112.4 pcf
    assert [len(day.client.every("tests/", dry_density_mg_m3__gt=each)) for each in ("112 pcf", "113 pcf")] == [1, 0]
    amended = day.engineer.step(failed, "amend", reason="Wrong curve")
    day.technician.edit(amended, readings=CONE | {"max_dry_density_mg_m3": 1.8})
    for caller, counts in ((day.engineer, [1, 0]), (day.client, [0, 1])):
        client.force_login(caller.user)
        assert [len(caller.every("tests/", verdict=each)) for each in ("pass", "fail")] == counts
        assert [len(client.get("/tests/", {"verdict": each}).context["rows"]) for each in ("pass", "fail")] == counts


def test_a_clients_filter_does_not_give_an_unapproved_figure_away(day):
    day.share_with_client()
    day.draft()
    assert len(day.engineer.every("samples/", water_content_pct__gt=19)) == 1
    assert day.client.every("samples/", water_content_pct__gt=19) == []


@pytest.mark.parametrize(
    "wanted", [{"liquid_limt__gt": 50}, {"liquid_limit_gt": 50}, {"liquid_limit": 50}, {"liquid_limit__gt": "nan"}]
)
def test_a_misspelt_limit_is_refused_and_not_passed_over(day, wanted):
    assert day.engineer(400, "get", "tests/", **wanted)["errors"][0]["attr"] in wanted


def test_each_filter_on_a_common_figure_has_an_index(day):
    connection.cursor().execute("SET LOCAL enable_seqscan = off")
    asked = [(LabTest, f"{name}__gt", 1.5) for name in INDEXED_RESULTS]
    asked += [(Sample, f"{name}__lt", 2) for name in INDEXED]
    for model, name, value in asked + [(Sample, system, "CH") for system in SYSTEMS]:
        assert "Index Cond" in with_figures(model.objects.all(), {name: value}, day.engineer.user).explain(), name


def test_a_client_cannot_tell_that_an_amendment_has_tins_in_the_oven(day):
    day.share_with_client()
    test = day.approve(day.draft())
    before = day.client.read(test), day.client.every("tests/")
    amended = day.engineer.step(test, "amend", reason="Dried again")
    assert day.technician.edit(amended, readings={"trials": [{"tare_g": 10, "wet_g": 70}]})["oven_since"]
    assert (day.client.read(test), day.client.every("tests/")) == before


def test_a_page_is_freed_without_waiting_for_the_garbage_collector(day, rf):
    request = rf.get("/api/v1/tests/", headers=day.engineer.headers)
    gc.disable()
    try:
        page = weakref.ref(resolve(request.path).func(request))
        assert page() is None
    finally:
        gc.enable()


def test_staff_but_not_clients_find_tests_by_assignee(day):
    day.share_with_client()
    day.draft()
    test = day.approve(day.draft(assignee=(who := day.technician.user.pk)))
    assert [each["id"] for each in day.engineer.every("tests/", assignee=who)] == [test["id"]]
    assert day.client.every("tests/", assignee=who) == day.engineer.every("tests/", assignee=10**30) == []


@pytest.mark.parametrize(
    ("route", "names"),
    [
        ("tests/", "id,updated_at,kind,results"),
        ("tests/", "reported"),
        ("tests/", "station_m"),
        ("tests/", "remarks"),
        ("samples/", "lab_number,properties"),
    ],
)
def test_a_list_gives_only_the_fields_asked_for(day, route, names):
    day.share_with_client()
    day.approve(day.draft(remarks="Zoë 😀", station_m=5))
    day.engineer.step(day.approve(day.draft()), "void", reason="Wrong tin")
    for caller in (day.engineer, day.client):
        mirror = {"updated_since": "1970-01-01T00:00:00Z", "page_size": 1}
        whole = caller.every(route, **mirror)
        assert whole
        expected = [{name: each[name] for name in names.split(",")} for each in whole]
        assert caller.every(route, fields=names, **mirror) == expected


@pytest.mark.parametrize("route", ["tests/", "samples/"])
@pytest.mark.parametrize("names", ["id,resuls", "", "working", "summary", "id,"])
def test_an_unknown_field_is_refused(day, route, names):
    (error,) = day.engineer(400, "get", route, fields=names)["errors"]
    assert (error["attr"], error["code"]) == ("fields", "unknown_field")


@pytest.mark.parametrize("route", ["tests", "samples"])
def test_a_list_is_gzipped_for_a_client_that_accepts_it(day, client, route):
    def fetch(encodings):
        return client.get(f"/api/v1/{route}/", headers=day.engineer.headers | {"Accept-Encoding": encodings})

    day.draft()
    plain, packed = fetch("br, gzip;q=0"), fetch("deflate, gzip;q=0.5")
    assert "Content-Encoding" not in plain
    assert (packed["Content-Encoding"], int(packed["Content-Length"])) == ("gzip", len(packed.content))
    assert "Accept-Encoding" in plain["Vary"]
    assert gzip.decompress(packed.content) == plain.content


def test_an_indian_boundary_class_is_found_in_either_order(day):
    day.draft("grading", FINE)
    day.draft("atterberg", {"liquid_limit": 25, "plastic_limit": 19})  # PI 6, above the A-line's 3.65
    for wanted, count in (
        ({"is1498": "ML-CL"}, 1),
        ({"is1498": "CL-ML"}, 1),
        ({"uscs": "CL-ML"}, 1),
        ({"uscs": "ML-CL"}, 0),
    ):
        assert len(day.engineer.every("samples/", **wanted)) == count
