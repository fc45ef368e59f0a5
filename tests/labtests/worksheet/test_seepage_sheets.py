"""The permeameters and the moisture condition test, typed in the order of their paper sheets."""

from datetime import date

from playwright.sync_api import expect

from apps.equipment.models import Calibration, Item
from apps.equipment.services import add_calibration, save_item
from tests.support.cells import assert_fits_a_phone, cell, key_in, result, stored
from tests.support.seepage import SMITH


def test_each_is_filled_with_digits_and_enter(bench, visit):
    page = visit(bench.technician, bench.new("constant_head"))
    cell(page, "time_read_in").select_option("seconds")
    cell(page, "diameter_mm").click()
    key_in(page, "100")
    cell(page, "manometer_spacing_mm").click()
    key_in(page, "100", "200", "30", "71", "120", "24", "40", "94", "120", "24", "50", "119", "120", "24", "")
    key_in(page, "3000", "2.7", "", "20", "80", "70")
    expect(result(page, "k_m_s")).to_have_text("2.3e-4 m/s")
    expect(result(page, "k_m_s_in_other_unit")).to_have_text("2.3e-2 cm/s")
    expect(result(page, "void_ratio")).to_have_text("0.696")

    pipe = save_item(Item(), actor=bench.technician, type="standpipe", code="7")
    values = {"bore_mm": 11}
    add_calibration(Calibration(), actor=bench.technician, item=pipe, calibrated_on=date(2020, 1, 1), values=values)
    test = bench.new("falling_head", standard="iso")
    page = visit(bench.technician, test)
    cell(page, "diameter_mm").click()
    key_in(page, "100", "7", "400", "450", "200", "8:00", "20")
    expect(result(page, "k_m_s")).to_have_text("6.3e-6 m/s")
    assert stored(page, test)["trials"][0]["elapsed_min"] == "8:00"
    assert_fits_a_phone(page)

    page = visit(bench.technician, bench.new("mcv", standard="bs"))
    cell(page, "points.0.tare_g").click()
    key_in(page, "20", "79", "70")
    page.get_by_label("Standard set of").first.select_option("BS 1377-4, to 256 blows")
    key_in(page, *map(str, SMITH), "", "")  # no more blows, and the second point's tin has no number
    key_in(page, "20", "81", "70", "96", "98.4", "99.3", "99.7")
    expect(result(page, "points.1.no_value")).to_have_text("Too wet")
    expect(result(page, "mcv")).to_have_text("14.4")
    expect(result(page, "water_content_pct")).to_have_text("18.0 %")
    assert_fits_a_phone(page)
