"""The field sheet answers while the roller is still there: on a phone, with no signal."""

import json
import re
from uuid import uuid4

import pytest
from django.utils import timezone
from playwright.sync_api import expect

from apps.labtests.failures import open_failures
from apps.labtests.models import LabTest
from apps.labtests.services import update_test
from apps.labtests.specifications.services import save_specification
from apps.labtests.workflow import take_step
from apps.projects.models import Project, Specification
from apps.samples.models import Sample
from tests.support.cells import assert_fits_a_phone, cell, key_in, result


def points(peak):
    return [{"water_content_pct": w, "dry_density_mg_m3": peak - drop} for w, drop in ((8, 0.1), (10, 0), (12, 0.1))]


@pytest.fixture
def curve(bench):
    """Its peak is 2.000 Mg/m³ at 10 %, and the project asks for 95 % of that."""
    rules = {"least_compaction_pct": "95", "least_from_optimum_pct": "-2", "most_from_optimum_pct": "2"}
    fields = {"project": bench.project, "material": "Fill", "default": True, "rules": rules}
    save_specification(Specification(), actor=bench.engineer, **fields)
    Sample.objects.update(description="Brown sandy clay")
    return bench.new("proctor", readings={"points": points(2)})


@pytest.fixture
def new_phone(bench, browse, curve):
    def new_phone(method="nuclear_gauge", user=bench.technician):
        page = browse(user, "/field/", width=390)
        expect(page.locator("#field-offline")).to_contain_text("Ready")
        page.context.set_offline(True)
        page.get_by_label("Method").select_option(method)
        page.get_by_label("Curve", exact=True).select_option(str(curve.pk))
        return page

    return new_phone


def panel(page):
    return page.locator("#field-result")


def card(page, name):
    return page.get_by_role("listitem", name=name, exact=True)


def press(within, name):
    within.get_by_role("button", name=name, exact=True).click()


def foot_of(page, path):
    return cell(page, path).evaluate("cell => cell.getBoundingClientRect().bottom + scrollY")


def read_gauge(page, wet_density, water="10"):
    cell(page, "bulk_density_mg_m3").fill(wet_density)
    cell(page, "water_content_pct").fill(water)


def record(page, wet_density):
    """Return the site number that the test was recorded under."""
    read_gauge(page, wet_density)
    number = page.get_by_label("Site number").input_value()
    press(page, "Record this test")
    return number


def field_tests():
    return list(LabTest.objects.exclude(kind="proctor").order_by("created_at"))


def test_a_failure_and_its_retest_go_from_no_signal_to_cleared(bench, new_phone):
    page = new_phone()
    page.reload()
    expect(page.locator("#field-fetched")).to_contain_text("Curves and specifications fetched today")
    expect(page.locator("option:checked").nth(2)).to_have_text("C-1 · Brown sandy clay · 2.000 Mg/m³ at 10.0 %")
    page.locator('[name="station_m"]').focus()
    key_in(page, "1+250", "3 L", "4", "102.5")
    read_gauge(page, "2.024")  # 2.024 / 1.1 / 2 = 92 %
    expect(result(panel(page), "verdict")).to_have_text("Fail")
    expect(panel(page)).to_contain_text("Compaction 92.0 %; it must be at least 95 %.")
    number = record(page, "2.024")

    press(card(page, number), "Retest")
    expect(page.locator("#field-mode")).to_contain_text(f"Retest of {number}")
    expect(page.locator('[name="station_m"]')).to_have_value("1+250")
    expect(cell(page, "bulk_density_mg_m3")).to_have_value("")
    read_gauge(page, "2.0878")  # 94.9 %
    expect(result(panel(page), "verdict")).to_have_text("Pass")
    expect(panel(page)).to_contain_text("Compaction 94.9 % rounds to 95.")
    assert record(page, "2.0878") == f"{number}R"
    expect(page.get_by_role("button", name="Retest", exact=True)).to_have_count(0)
    press(page, "Submit the day's tests")
    expect(page.locator("#field-told")).to_contain_text("Submitting needs a signal")
    assert_fits_a_phone(page)
    assert field_tests() == []

    page.context.set_offline(False)
    expect(card(page, f"{number}R")).to_contain_text("Sent as FD-1R")
    expect(card(page, f"{number}R")).to_contain_text("rounds to 95")
    expect(page.locator("#field-differs")).to_be_hidden()
    press(page, "Submit the day's tests")
    press(page.get_by_role("dialog"), "Submit")
    expect(page.locator("#field-told")).to_have_text("Submitted 2 tests for review.")
    failed, retest = field_tests()
    assert (retest.retest_of, retest.station_m, retest.offset_m, retest.elevation_m) == (failed, 1250, -3, 102.5)
    assert list(open_failures(bench.engineer)) == [failed]

    take_step("approve", test_id=retest.pk, version=retest.version, actor=bench.engineer)
    press(page, "Fetch the curves again")
    expect(card(page, number)).to_contain_text("Cleared by FD-1R")
    assert not open_failures(bench.engineer).exists()


def test_a_sand_cone_is_typed_in_the_papers_order_with_digits_and_enter(new_phone):
    page = new_phone("sand_cone")
    assert foot_of(page, "before_g") < 844  # on a phone's first screen, even under a set-up that has yet to be typed
    page.locator('[name="station_m"]').focus()
    key_in(page, "1250", "3", "4", "102.5")
    key_in(page, "", "1.5", "", "1550")  # no registered sand or cone
    key_in(page, "6000", "2350", "2956.8", "7", "20", "240", "220")
    # The hole takes (6000 − 2350 − 1550) / 1.5 = 1400 cm³, and 2956.8 / 1400 / 1.1 = 1.92.
    expect(panel(page).locator("dd")).to_have_text(["96.0 %", "1.920 Mg/m³", "10.0 %"])
    key_in(page, "")  # on Record
    key_in(page, "1275", "3", "102.6", "6000", "2350", "2772", "8", "20", "240", "220", "")  # the lift and set-up stay
    expect(page.locator("#field-state")).to_contain_text("2 tests kept")
    assert foot_of(page, "before_g") < 740
    page.context.set_offline(False)
    expect(page.locator("#field-list .badge.info")).to_have_count(2)
    assert [(each.station_m, each.lift, each.readings["tin"], each.verdict) for each in field_tests()] == [
        (1250, "4", "7", "pass"),
        (1275, "4", "8", "fail"),
    ]


def test_a_cutter_and_a_balloon_answer_too_with_oversize_and_in_any_unit(new_phone):
    page = new_phone("core_cutter")
    cell(page, "cutter_g").focus()
    key_in(page, "1000", "1000", "3112")
    cell(page, "water_content_pct").fill("10")
    expect(result(panel(page), "relative_compaction_pct")).to_have_text("96.0 %")  # 2.112 / 1.1 / 2

    page.get_by_label("Method").select_option("rubber_balloon")
    page.get_by_label("Unit of Wet soil from the hole").select_option("kg")
    cell(page, "initial_volume_cm3").focus()
    key_in(page, "100", "1100", "2.2")
    cell(page, "water_content_pct").fill("10")
    expect(result(panel(page), "relative_compaction_pct")).to_have_text("100.0 %")
    page.locator("summary", has_text="Oversize").first.click()
    cell(page, "oversize.retained_pct").focus()
    key_in(page, "20", "2.5", "2")
    expect(result(panel(page), "relative_compaction_pct")).to_have_text("96.0 %")  # 2 × (0.8 / 2 + 0.2 / 2.5)
    press(page, "Record this test")
    page.context.set_offline(False)
    expect(page.locator("#field-list .badge.info")).to_have_count(1)
    assert field_tests()[0].calculation.reported["relative_compaction_pct"] == "96.0"


def test_swapped_jar_masses_are_caught_at_once_and_nothing_moves(new_phone):
    page = new_phone("sand_cone")
    before = foot_of(page, "wet_soil_g")
    cell(page, "before_g").focus()
    key_in(page, "2350", "6000")
    expect(panel(page)).to_contain_text("(6000 g) is not below Jar + sand before (2350 g). Are they swapped?")
    expect(cell(page, "after_g")).to_have_attribute("aria-invalid", "true")
    assert foot_of(page, "wet_soil_g") == before
    assert_fits_a_phone(page)
    press(page, "Record this test")
    page.keyboard.press("Enter")
    expect(cell(page, "after_g")).to_be_focused()
    expect(page.locator("#field-state")).to_be_hidden()
    press(page, "Record this test")
    press(page, "Record it anyway")
    expect(page.locator("#field-state")).to_contain_text("1 test kept")


def test_the_phone_queries_a_station_and_says_when_it_cannot_know(new_phone):
    page = new_phone()
    page.locator('[name="station_m"]').fill("12+50")
    expect(panel(page)).to_contain_text("Write a station as 1+250.")
    read_gauge(page, "2.09e0")
    expect(result(panel(page), "verdict")).to_have_text("Not known")
    expect(result(panel(page), "relative_compaction_pct")).to_have_text("—")


def test_a_waiting_test_is_corrected_even_if_it_arrived_unheard(new_phone):
    page = new_phone()

    def lose_the_reply(route):
        route.fetch()
        page.context.set_offline(True)
        route.abort()

    number = record(page, "2.9")
    press(card(page, number), "Correct")
    read_gauge(page, "1")
    press(page, "Leave it as it was")
    page.context.route("**/field/tests/", lose_the_reply, times=1)
    with page.expect_event("requestfailed", lambda request: request.url.endswith("/field/tests/")):
        page.context.set_offline(False)
    assert [test.readings["bulk_density_mg_m3"] for test in field_tests()] == ["2.9"]

    press(card(page, number), "Correct")
    assert record(page, "2.09") == number
    page.context.set_offline(False)
    expect(card(page, number)).to_contain_text("Sent as FD-1")
    assert [(test.readings["bulk_density_mg_m3"], test.verdict) for test in field_tests()] == [("2.09", "pass")]


def test_the_technician_is_told_when_the_servers_result_differs(bench, curve, new_phone):
    page = new_phone()
    number = record(page, "2.09")
    update_test(test_id=curve.pk, version=curve.version, actor=bench.technician, readings={"points": points(2.1)})
    page.context.set_offline(False)
    told = page.locator("#field-differs")
    expect(told).to_contain_text("differs from the phone's: Fail, not Pass; compaction 90.5 %, not 95.0")  # 1.9 / 2.1
    page.reload()
    press(page, "Submit the day's tests")
    expect(page.get_by_role("checkbox", name=number)).not_to_be_checked()
    press(page, "Cancel")
    press(told, "I have read this")
    expect(told).to_be_hidden()
    expect(card(page, number).get_by_role("button", name="Retest")).to_be_visible()


def test_site_numbers_advance_and_never_repeat(bench, new_phone):
    first, second = new_phone(), new_phone(user=bench.engineer)
    numbers = [record(first, "2.09"), record(second, "1.98")]
    first.reload()
    numbers += [record(first, "2.09"), record(second, "2.09")]
    assert [re.sub(r"^F\d+", "", number) for number in numbers] == ["-1", "-1", "-2", "-2"]
    assert len(set(numbers)) == 4

    first.get_by_label("Site number").fill(numbers[0].lower())
    record(first, "2.09")
    expect(first.locator("#field-problem")).to_contain_text("Another test of this project is")
    first.get_by_label("Site number").fill("N-09")
    record(first, "2.09")
    expect(first.get_by_label("Site number")).to_have_value("N-10")

    for page, sent in ((second, 2), (first, 3)):
        page.context.set_offline(False)
        expect(page.locator("#field-list .badge.info")).to_have_count(sent)
    lasting = {test.sample.reference: test.number for test in field_tests()}
    assert list(lasting.values()) == ["FD-1", "FD-2", "FD-3", "FD-4", "FD-5"]
    assert lasting[numbers[0]] < lasting[numbers[2]] < lasting["N-09"]  # each phone's arrive in the order made
    assert lasting[numbers[1]] < lasting[numbers[3]]
    first.reload()
    first.get_by_text("Open failures found by others (1)").click()
    press(card(first, numbers[1]), "Retest")
    record(first, "2.09")
    expect(card(first, f"{numbers[1]}R")).to_contain_text(f"Sent as {lasting[numbers[1]]}R")


def test_a_us_job_has_its_own_words_and_what_release_0_4_kept_is_sent(bench, new_phone):
    Project.objects.update(units="pcf")
    page = new_phone()
    expect(panel(page)).to_contain_text("Moisture content")
    expect(page.get_by_label("Probe depth, in")).to_be_attached()
    readings = {"bulk_density_mg_m3": "126.5", "water_content_pct": "10", "probe_depth_mm": "150"}
    changes = {f"readings.{name}": text for name, text in readings.items()}
    field = {"id": str(uuid4()), "project": str(bench.project.pk), "kind": "nuclear_gauge"}
    unsent = {"url": "/field/tests/", "user": bench.technician.pk, "field": field, "units": "pcf", "changes": changes}
    unsent |= {"day": str(timezone.localdate()), "label": "Old", "shown": [], "stage": "waiting", "measured": True}
    sent = {"id": str(uuid4()), "page": "/", "number": "FD-9", "labNumber": "S1", "label": "Older", "findings": []}
    sent |= {"results": ["Compaction 96.0 %"], "verdict": "pass", "verdictLabel": "Pass", "reasons": []}
    stored = {f"geolab.unsent.{field['id']}": unsent | {"at": 1}, f"geolab.sent.{bench.technician.pk}": [sent]}
    for key, value in stored.items():
        page.evaluate("([key, text]) => localStorage.setItem(key, text)", [key, json.dumps(value)])
    page.reload()
    expect(page.locator("#field-list")).to_contain_text("115.0 pcf")
    expect(page.locator("#field-list")).to_contain_text("Compaction 96.0 %")
    page.context.set_offline(False)
    expect(page.locator("#field-list")).to_contain_text("Sent as FD-1")
    assert field_tests()[0].calculation.readings["probe_depth_mm"] == 150
