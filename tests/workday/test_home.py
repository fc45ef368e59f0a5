"""The home page of each role."""

from datetime import timedelta
from importlib import import_module

import pytest
from django.apps import apps
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from apps.equipment.models import Calibration, Item
from apps.labtests.models import LabTest
from tests.support.story import TIN, edit, step

WET = {"trials": [{"tin": "7", "tare_g": 20, "wet_g": 50}]}
OF_PROJECT = ("schedule", "labels", "scheduled-sheets")


def day(offset):
    return timezone.localdate() + timedelta(days=offset)


def piles(page):
    return {pile.title: set(pile.keys) for pile in page.context["piles"] if pile.keys}


def test_each_role_gets_its_own_work(bench, get):
    mine = bench.new("sieve", assignee=bench.technician, due_on=day(0))
    late = bench.new("sieve", assignee=bench.engineer, due_on=day(-1))
    free = bench.new("proctor", due_on=day(-2))
    waiting = step("submit", bench.new("water_content", readings=TIN, due_on=day(-3)), bench.technician)
    back = step("submit", bench.new("water_content", readings=TIN), bench.technician)
    back = step("return", back, bench.engineer, "Wrong tin")
    page = get(bench.technician, "home")
    assert piles(page) == {
        "Returned to me": {back.pk},
        "Overdue": {free.pk},
        "My tests": {mine.pk, back.pk},
        "Not assigned": {free.pk},
    }
    assert page.text.count("Wrong tin") == 1
    assert piles(get(bench.engineer, "home")) == {
        "Review queue": {waiting.pk},
        "Overdue": {late.pk, free.pk},
        "My tests": {late.pk},
        "Not assigned": {free.pk},
    }
    assert [row["test"] for row in get(bench.technician, "tests", work="returned").context["rows"]] == [back]
    assert f'value="{back.pk}:{back.version}"' in page.text and 'id="ticked-tests"' in page.text
    assert 'href="/tests/?work=mine&amp;sort=due"' in page.text


def test_readings_due_follow_what_is_saved(bench, get):
    start = timezone.now() - timedelta(minutes=10)
    rows = [{"elapsed_min": 2, "reading": 30}, {"elapsed_min": 5}, {"elapsed_min": "1 h"}]
    settling = bench.new("hydrometer", readings={"started_at": start.isoformat(), "rows": rows})
    drying = bench.new("water_content", readings=WET)
    page = get(bench.technician, "home")
    assert [(each["minutes"], each["late"]) for each in page.context["timed"]] == [("5", True)]
    assert page.context["drying"] == [{"test": drying, "tins": 1}]

    rows[1]["reading"] = 28
    assert edit(settling, bench.technician, readings=settling.readings).reading_due_at == start + timedelta(hours=1)
    step("void", drying, bench.technician, "Spilt")
    assert get(bench.technician, "home").context["drying"] == []


def test_the_oven_list_has_each_tin_without_a_possible_dry_mass(bench, get):
    tins = [{"wet_g": 50}, {"tare_g": 9}, {"wet_g": 50, "dry_g": 60}, {"wet_g": 50, "dry_g": "4o"}, TIN["trials"][0]]
    bench.new("atterberg", readings={"plastic_limit_trials": tins}, lenient=True)
    bench.new("sieve", readings={"wet_g": 9, "splits": [{}, {"wet_g": "1,250"}]}, lenient=True)
    bench.new("shrinkage_limit", readings={"trials": [{"wet_soil_g": 40}]})
    bench.new("sand_cone", readings={"wet_soil_g": 2000})
    assert [tin["dry"] for _, tins in get(bench.technician, "oven").context["rows"] for tin in tins] == [
        *(f"plastic_limit_trials.{row}.dry_g" for row in (0, 2, 3)),
        *("dry_g", "splits.1.dry_g", "trials.0.dry_soil_g"),
    ]


def test_an_upgrade_marks_the_drafts_that_were_there(bench, get):
    test = bench.new("water_content", readings=WET)
    LabTest.objects.update(oven_since=None)
    import_module("apps.labtests.migrations.0009_work_lists").mark_drafts(apps, None)
    assert get(bench.technician, "home").context["drying"] == [{"test": test, "tins": 1}]


def test_only_the_standing_calibration_of_an_item_in_use_falls_due(bench, get):
    def calibrate(code, *dues, **fields):
        item = Item.objects.create(type="balance", code=code, key=code, **fields)
        for due in dues:
            Calibration.objects.create(
                item=item, calibrated_on=day(due - 365), due_on=day(due), recorded_by=bench.engineer
            )

    calibrate("soon", 30)
    calibrate("late", -1)
    calibrate("later", 31)
    calibrate("renewed", -5, 300)
    calibrate("gone", -5, withdrawn_on=day(-1))
    assert [each.item.code for each in get(bench.engineer, "home").context["calibrations"]] == ["late", "soon"]


def test_a_manager_has_first_steps_until_there_is_a_test(bench, get, manager):
    steps = get(manager, "home").context["first_steps"]
    assert [done for *_, done in steps] == [False, True, False, False, True, True, False]
    bench.new("sieve")
    assert "First steps" not in get(manager, "home").text


@pytest.mark.parametrize("name", ["home", "oven", "samples", "tests", "sample", *OF_PROJECT])
def test_the_queries_do_not_grow_with_the_work(bench, get, name):
    def add():
        bench.new("sieve", assignee=bench.technician, due_on=day(-1))
        step("submit", bench.new("water_content", readings=TIN), bench.technician)
        return bench.new("water_content", readings=WET)

    def queries():
        with CaptureQueriesContext(connection) as made:
            assert get(bench.engineer, name, *args).status_code == 200
        return len(made)

    sample = add().sample_id
    args = {"sample": [sample]}.get(name, [bench.project.pk] if name in OF_PROJECT else [])
    queries()  # the first also makes the session
    few = queries()
    for _ in range(3):
        add()
    assert queries() == few
