"""Choosing equipment on a worksheet, in a real browser."""

from datetime import date

import pytest
from playwright.sync_api import expect

from apps.equipment.models import Calibration, Item
from apps.equipment.services import add_calibration, save_item
from apps.labtests.models import LabTest
from apps.labtests.starting import start_test
from tests.support.cells import assert_fits_a_phone, cell, key_in, open_setup, result


@pytest.fixture
def mould(bench):
    item = save_item(Item(), actor=bench.technician, type="mould", code="M2")
    for year, mass in ((2023, 4100), (2024, 4200)):
        dates = {"calibrated_on": date(year, 1, 1), "due_on": date(year, 12, 31)}
        add_calibration(Calibration(), actor=bench.technician, item=item, values={"mass_g": mass}, **dates)
    return item


def test_a_chosen_mould_replaces_the_copied_mass_with_that_of_the_test_date(bench, visit, mould):
    last = bench.new("proctor", readings={"mould": "M1", "mould_g": 3900, "mould_volume_cm3": 943})
    test = start_test(sample=last.sample, kind="proctor", actor=bench.technician)
    page = visit(bench.technician, test)
    expect(cell(page, "mould_g")).to_have_value("3900")
    expect(page.locator("#equipment-mould option")).to_have_text("Overdue · Mass 4200 g")
    open_setup(page)
    cell(page, "mould").fill("m2")
    page.keyboard.press("Enter")
    expect(cell(page, "mould_g")).to_have_attribute("placeholder", "4200")
    expect(page.locator(".ws-findings")).to_contain_text("Mold M2 was overdue on the test date")
    page.get_by_label("Tested on").fill("2023-06-01")
    expect(cell(page, "mould_g")).to_have_attribute("placeholder", "4100")
    expect(page.locator(".ws-findings")).not_to_contain_text("overdue")
    assert LabTest.objects.get(pk=test.pk).readings == {"mould": "m2", "mould_volume_cm3": 943}


def test_a_tin_registered_in_the_pages_fills_its_tare_and_lists_its_tests(bench, browse, visit):
    page = browse(bench.technician, "/equipment/")
    page.get_by_role("link", name="New item").click()
    page.get_by_label("Type").select_option("tin")
    page.get_by_label("Code").fill("7")
    page.get_by_role("button", name="Save").click()
    page.get_by_label("Tare (g)", exact=True).fill("0,0120 kg")
    assert_fits_a_phone(page)
    page.get_by_role("button", name="Save").click()
    page.get_by_role("main").get_by_role("link", name="Equipment").click()
    expect(page.get_by_text("Tare 12 g")).to_be_visible()
    assert_fits_a_phone(page)

    sheet = visit(bench.technician, bench.new("water_content"), page.context)
    cell(sheet, "trials.0.tin").focus()
    key_in(sheet, "7", "34", "32")  # Enter passes over the registered tare
    expect(result(sheet, "water_content_pct")).to_have_text("10 %")  # 2 / (32 − 12)
    cell(sheet, "trials.0.tare_g").fill("10")
    expect(sheet.locator(".ws-findings")).to_contain_text("has 12 g, but 10 g was typed and is used")

    page.get_by_role("link", name="Tin 7").click()
    expect(page.get_by_role("link", name="Moisture content")).to_be_visible()
    assert_fits_a_phone(page)
