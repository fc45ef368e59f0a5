"""What is doubtful beyond the readings: the material, the dates, and a tin that is in the oven already."""

import re
from datetime import date, timedelta

import pytest
from django.utils import timezone
from playwright.sync_api import expect

from apps.domain.measures.dates import doubt_of_date
from tests.support import ags
from tests.support.story import CONE
from tests.support.together import codes, message, sample_of

FAILING = CONE | {"max_dry_density_mg_m3": 2.03}  # 1.80 / 2.03 is 88.7 %


def specify(day, material="Structural fill", **more):
    rules = {"least_compaction_pct": "95"}
    return day.engineer(
        201, "post", "specifications/", project=day.project["id"], material=material, rules=rules, **more
    )


def name_material(day, material):
    return day.technician(200, "patch", f"samples/{day.sample['id']}/", material=material)


def test_a_misspelt_material_is_queried_until_it_is_mended(day, client):
    specify(day)
    assert 'Is it "Structural fill"?' in message(name_material(day, "Structual fill"), "no_specification")
    cone = day.draft("sand_cone", FAILING)
    assert (cone["verdict"], codes(day.draft())) == ("", set())
    assert 'Is it "Structural fill"?' in message(cone, "no_specification")
    cone = day.approve(cone)
    client.force_login(day.engineer.user)
    assert cone["id"] in client.get("/failures/").content.decode().partition("Field tests with no verdict")[2]

    assert "no_specification" not in codes(name_material(day, "structural fill"))
    cone = day.engineer.read(cone)
    assert (cone["verdict"], codes(cone)) == ("fail", set())
    assert "Field tests with no verdict" not in client.get("/failures/").content.decode()


def test_field_tests_with_no_verdict_sort_and_share_the_bar_for_ticked_tests(day, client):
    specify(day)
    name_material(day, "Structual fill")
    first, second = (day.draft("sand_cone", FAILING)["id"] for _ in range(2))
    client.force_login(day.engineer.user)
    for sort, expected in (("added", [first, second]), ("-added", [second, first])):
        page = client.get("/failures/", {"sort": sort}).content.decode()
        assert re.findall(r'name="tests" value="([\w-]+):', page) == expected
        assert page.count('id="ticked-tests"') == 1


def test_the_warning_comes_and_goes_with_the_specifications(day):
    cone = day.draft("sand_cone", FAILING)
    assert codes(cone) == set()
    specification = specify(day, default=False)
    assert "names no material" in message(day.engineer.read(cone), "no_specification")
    name_material(day, "Topsoil")
    assert "has specifications for Structural fill" in message(day.engineer.read(cone), "no_specification")
    day.engineer(200, "patch", f"specifications/{specification['id']}/", withdrawn=True)
    assert codes(day.engineer.read(cone)) == set()


@pytest.mark.parametrize(
    ("day", "words"),
    [
        (date(2062, 3, 14), "is in the future. Was 14 Mar 2026 meant?"),
        (date(26, 3, 14), "is too long ago. Was 14 Mar 2026 meant?"),
        (date(2026, 12, 3), "is in the future. Was 12 Mar 2026 meant?"),
        (date(1899, 12, 30), "is too long ago. Check it."),
        (date(2026, 6, 2), ""),  # it is tomorrow somewhere
        (date(1975, 1, 1), ""),
    ],
)
def test_a_date_that_cannot_be_right(day, words):
    doubt = doubt_of_date("The date", day, date(2026, 6, 1))
    assert doubt.endswith(words) if words else doubt == ""


def test_a_tests_dates_are_queried_and_seen_at_approval(day):
    today = timezone.localdate()
    approved = day.approve(day.draft(tested_on=f"{today.year + 36}-01-05"))
    assert [(each["code"], each["field"]) for each in approved["warnings_seen"]] == [("unusual", "tested_on")]
    assert "too long ago" in message(day.draft(tested_on="0026-01-05"), "unusual")
    assert "years away" in message(day.draft(due_on=f"{today.year + 36}-01-05"), "unusual")
    assert codes(day.draft(due_on=str(today + timedelta(days=90)))) == set()
    day.technician(200, "patch", f"samples/{day.sample['id']}/", sampled_on="2024-05-02")
    assert "before the sample was taken" in message(day.draft(tested_on="2024-05-01"), "unusual")
    day.technician(200, "patch", f"samples/{day.sample['id']}/", received_on="2962-05-02")
    assert "The date received" in message(sample_of(day), "unusual")


def test_imported_dates_are_queried(manager):
    start = ags.group("PROJ", "PROJ_ID", "J1") + ags.group("LOCA", "LOCA_ID", "BH1")
    sample = ags.results("SAMP", "SAMP_DTIM", "2162-03-14")
    density = ags.group("IDEN", "LOCA_ID,IDEN_DPTH,IDEN_TESN,IDEN_DATE,IDEN_IDEN", "BH1,0.5,1,2162-03-15,1.98")
    job = ags.imported(manager, (start + sample + density).encode())
    doubts = " ".join(each["message"] for each in job.findings if each["code"] == "unusual")
    assert "14 Mar 2162, is in the future" in doubts
    assert "15 Mar 2162, is in the future" in doubts


def tins(*codes, **more):
    return {"trials": [{"tin": code, "tare_g": 10, "wet_g": 70, **more} for code in codes]}


def test_a_tin_is_in_the_oven_once(day):
    first = day.draft(readings=tins("A7"))
    assert "tin_in_oven" not in codes(first) | codes(day.draft(readings=tins("A8")))
    second = day.draft(readings=tins("a7"))
    assert f"for Water content on {day.sample['lab_number']}" in message(second, "tin_in_oven")
    assert "another row of this sheet" in message(day.draft(readings=tins("B1", "B1")), "tin_in_oven")
    day.technician.edit(first, readings=tins("A7", dry_g=60))
    assert "tin_in_oven" not in codes(day.technician.edit(second, readings=tins("a7")))


def test_the_oven_list_queries_a_water_content_of_469_percent(bench, browse):
    bench.new("water_content", readings={"trials": [{"tin": "A7", "tare_g": 20, "wet_g": 57}]})
    page = browse(bench.technician, "/oven/")
    page.locator(".oven-dry").fill("26.5")  # for 52.6
    page.keyboard.press("Enter")
    expect(page.locator(".is-doubted .oven-note")).to_contain_text("Saved: w = 469.2 %.")
    page.locator(".oven-dry").fill("52.6")
    page.keyboard.press("Enter")
    expect(page.locator(".oven-note")).to_have_text("Saved: w = 13.5 %")
