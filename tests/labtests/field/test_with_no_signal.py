"""The field sheet on a phone, in a real browser."""

from datetime import date

import pytest
from django.core.signals import request_started
from playwright.sync_api import expect

from apps.equipment.models import Calibration, Item
from apps.equipment.services import add_calibration, save_item
from apps.labtests.models import LabTest
from apps.labtests.specifications.services import save_specification
from apps.labtests.workflow import take_step
from apps.projects.models import Project, Specification
from tests.support.cells import assert_fits_a_phone, cell, gauge_test, key_in

POINTS = [{"water_content_pct": w, "dry_density_mg_m3": dry} for w, dry in ((8, 1.9), (10, 2.0), (12, 1.9))]


@pytest.fixture
def proctor(bench):
    return bench.new("proctor", readings={"points": POINTS})


@pytest.fixture
def phone(bench, browse, proctor):
    page = browse(bench.technician, "/field/", width=390)
    expect(page.locator("#field-offline")).to_have_text("Ready to open with no signal.")
    return page


def put_away(phone):
    """Chromium stops holding a page offline as it closes, and the page would then send what it has."""
    phone.evaluate("() => { window.fetch = () => Promise.reject(new TypeError('No signal')); }")
    phone.close()


def arrived():
    return list(LabTest.objects.exclude(kind="proctor").order_by("created_at"))


def test_it_opens_with_no_network_and_sends_each_test_once(bench, phone, proctor):
    context, url, requests = phone.context, phone.url, []

    def heard(**_):
        requests.append(1)

    context.grant_permissions(["geolocation"])
    context.set_geolocation({"latitude": 51.5, "longitude": -0.12})
    context.set_offline(True)
    put_away(phone)
    request_started.connect(heard)
    page = context.new_page()
    page.goto(url)
    page.get_by_label("Curve", exact=True).select_option(str(proctor.pk))
    page.get_by_label("Lift").fill("3")
    page.get_by_role("button", name="Use my location").click()
    expect(page.locator('[name="latitude_deg"]')).to_have_value("51.500000")
    gauge_test(page, "FD-1", "2.09", "1+250")
    gauge_test(page, "FD-2", "1.98")
    cell(page, "bulk_density_mg_m3").fill("2.2")
    page.reload()
    expect(cell(page, "bulk_density_mg_m3")).to_have_value("2.2")
    expect(page.locator("#field-state")).to_have_text(
        "2 tests kept on this device, to be sent when the signal returns."
    )
    assert_fits_a_phone(page)
    request_started.disconnect(heard)
    assert requests == []

    context.route("**/field/tests/", lambda route: route.fetch() and route.abort(), times=1)  # a reply is lost
    context.set_offline(False)
    expect(page.locator("#field-list .badge.info")).to_have_count(2)
    expect(page.locator("#field-list")).to_contain_text("Compaction 95.0 %")  # 2.09 / 1.1 / 2.0
    expect(page.locator("#field-list")).to_contain_text("Compaction 90.0 %")
    first, second = arrived()
    assert (first.station_m, first.latitude_deg, first.uses) == (1250, 51.5, {"proctor": str(proctor.pk)})
    assert (second.sample.reference, second.lift, second.station_m, second.latitude_deg) == ("FD-2", "3", None, None)


def test_tests_wait_for_their_own_user_and_go_up_from_any_page(bench, browse, phone):
    context = phone.context
    context.set_offline(True)
    gauge_test(phone, "FD-1", "2.09")
    expect(phone.locator("#field-state")).to_contain_text("to be sent when the signal returns")
    assert arrived() == []
    put_away(phone)
    context.set_offline(False)
    page = browse(bench.engineer, "/field/", context)
    expect(page.locator("#field-offline")).to_have_text("Ready to open with no signal.")
    assert page.evaluate("caches.keys()") == [f"geolab-field-{bench.engineer.pk}"]
    gauge_test(page, "FD-9", "2.0")
    expect(page.locator("#field-list")).to_contain_text("Sent")
    assert [test.sample.reference for test in arrived()] == ["FD-9"]
    page.get_by_text("Menu", exact=True).click()
    page.get_by_role("button", name="Sign out").click()
    page.wait_for_url("**/sign-in/")
    assert page.evaluate("caches.keys()") == []
    with context.expect_event("response", lambda reply: "/field/tests/" in reply.url):
        browse(bench.technician, "/tools/", context)
    assert [test.tested_by for test in arrived()] == [bench.engineer, bench.technician]


def test_a_test_that_fails_says_which_rule_it_broke(bench, phone, proctor):
    rules = {"least_compaction_pct": "90", "least_from_optimum_pct": "1", "most_from_optimum_pct": "3"}
    fields = {"project": bench.project, "material": "Fill", "default": True, "rules": rules}
    save_specification(Specification(), actor=bench.engineer, **fields)
    phone.get_by_label("Curve", exact=True).select_option(str(proctor.pk))
    gauge_test(phone, "FD-1", "2.09")  # dense enough, but at the optimum
    broken = phone.locator("#field-list [data-level=error]")
    expect(broken).to_have_text(["Moisture content from optimum within 1 to 3 % (result: 0 %)"])


def test_a_refused_test_is_kept_shown_and_mended(bench, phone, proctor):
    take_step("void", test_id=proctor.pk, version=proctor.version, actor=bench.engineer, reason="Wrong soil")
    phone.get_by_label("Curve", exact=True).select_option(str(proctor.pk))
    gauge_test(phone, "FD-1", "2.09")
    expect(phone.locator("#field-list")).to_contain_text("Curve: That test is void")
    phone.reload()
    phone.get_by_role("button", name="Open", exact=True).click()
    phone.get_by_label("Curve", exact=True).select_option("")
    phone.get_by_role("button", name="Record this test").click()
    expect(phone.locator("#field-list")).to_contain_text("Sent")
    assert len(arrived()) == 1


def test_a_sand_cone_takes_its_calibrations_and_the_next_keeps_the_set_up(bench, phone):
    for type_, values in (("sand", {"density_mg_m3": 1.5}), ("cone", {"sand_g": 1550})):
        item = save_item(Item(), actor=bench.technician, type=type_, code="A")
        add_calibration(Calibration(), actor=bench.technician, item=item, calibrated_on=date(2025, 1, 1), values=values)
    phone.reload()
    cell(phone, "sand").focus()
    key_in(phone, "a", "A", "6000", "2350", "2772", "", "10", "32", "30")
    expect(cell(phone, "cone_sand_g")).to_have_attribute("placeholder", "calibrated")
    phone.get_by_role("button", name="Record this test").click()
    expect(phone.locator("#field-list")).to_contain_text("Sent")
    expect(phone.locator("#field-list")).to_contain_text("Dry density 1.800 Mg/m³")  # 2772 / (2100 / 1.5) / 1.1
    expect(cell(phone, "cone")).to_have_value("A")
    expect(cell(phone, "before_g")).to_have_value("")


def test_a_new_device_asks_for_the_project_and_then_remembers_it(bench, browse):
    other = Project.objects.create(code="Z9", name="Dam", standard="astm")
    page = browse(bench.technician, "/field/", width=390)
    expect(page.locator("#field-offline")).to_contain_text("Ready")
    expect(page.get_by_role("button", name="Record this test")).to_be_hidden()
    page.get_by_label("Project", exact=True).select_option(str(other.pk))
    gauge_test(page, "FD-1", "2.09")
    expect(page.locator("#field-list")).to_contain_text("Sent")
    assert [test.project for test in arrived()] == [other]
    page.reload()
    expect(page.get_by_label("Project", exact=True)).to_have_value(str(other.pk))
