"""The cone, CBR and point load worksheets, filled from the number pad."""

from datetime import date

from playwright.sync_api import expect

from apps.equipment.models import Calibration, Item
from apps.equipment.services import add_calibration, save_item
from tests.support.cells import assert_fits_a_phone, cell, key_in, result, stored


def test_a_sounding_is_typed_on_a_phone_with_digits_and_enter(bench, visit):
    page = visit(bench.technician, bench.new("dcp", standard="bs"))
    page.set_viewport_size({"width": 390, "height": 844})
    cell(page, "rows.0.blows").click()
    key_in(page, "0", "50", *(text for count in range(1, 11) for text in ("2", str(50 + 40 * count))))
    expect(result(page, "depth_reached_mm")).to_contain_text("400")
    expect(result(page, "lowest_cbr_pct")).to_contain_text("13")
    assert_fits_a_phone(page)


def test_a_cbr_needs_only_its_loads_after_a_standard_set_in_inches(bench, visit):
    page = visit(bench.technician, bench.new("cbr", standard="astm"))
    page.get_by_label("Standard set of").first.select_option("ASTM and AASHTO, to 0.5 in")
    cell(page, "specimens.0.rows.0.load_n").click()
    key_in(page, "0", "0.62", "1.1", "1.48", "1.79", "2.04", "2.24", "2.41", "2.56")
    expect(result(page, "cbr_pct")).to_contain_text("13.4")


def test_a_cbr_takes_its_ring_from_the_register_and_its_set_from_the_specimen_before(bench, visit):
    """3000 lbf is 100 %, so at 5 lbf a division the 60 and 90 divisions at 0.1 in are 10 % and 15 %."""
    ring = save_item(Item(), actor=bench.technician, type="proving_ring", code="R1")
    values = {"ring_n_per_division": "5 lbf/div"}
    add_calibration(Calibration(), actor=bench.technician, item=ring, calibrated_on=date(2020, 1, 1), values=values)
    test = bench.new("cbr", readings={"condition": "unsoaked"})
    page = visit(bench.technician, test)
    cell(page, "load_read_in").select_option("divisions")
    cell(page, "ring").fill("R1")
    page.get_by_label("Standard set of").first.select_option("ASTM and AASHTO, to 0.5 in")
    cell(page, "specimens.0.rows.0.load_divisions").click()
    key_in(page, "0", "20", "36", "50", "60", "68", "74", "79", "83", "92", "98", "102")
    key_in(page, "25", "", "", "", "", "", "", "", "", "", "", "")  # its blows, and no masses
    expect(cell(page, "specimens.1.rows.0.load_divisions")).to_be_focused()
    key_in(page, "0", "30", "54", "75", "90", "102", "111", "118", "124")
    expect(result(page, "specimens.0.cbr_pct")).to_have_text("10.0")
    expect(result(page, "specimens.1.cbr_pct")).to_have_text("15.0")
    assert stored(page, test)["specimens"][1]["rows"][4] == {"displacement_mm": "0.1 in", "load_divisions": "90"}


def test_a_standard_set_keeps_the_cursor_in_its_own_specimen(bench, visit):
    stopped_early = [{"displacement_mm": 0, "load_n": 0}, {"displacement_mm": 5, "load_n": 900}, {"displacement_mm": 7}]
    specimens = [{"rows": stopped_early}, {"swell_start_mm": 1, "swell_end_mm": 2}]
    page = visit(bench.technician, bench.new("cbr", readings={"specimens": specimens}))
    page.get_by_role("tab", name="Specimen 2").click()
    page.get_by_label("Standard set of Penetration", exact=True).nth(1).select_option("IS, to 12.5 mm")
    expect(cell(page, "specimens.1.rows.0.load_n")).to_be_focused()


def test_point_load_specimens_are_the_lines_of_one_table(bench, visit):
    page = visit(bench.technician, bench.new("point_load"))
    cell(page, "specimens.0.distance_mm").click()
    key_in(page, "50", "5", "50", "10")
    expect(result(page, "is50_mpa")).to_contain_text("3.00")
    expect(cell(page, "specimens.0.load_n")).to_be_visible()
    key_in(page, *(text for load in range(3, 11) for text in ("50", str(load))))
    expect(result(page, "specimens.9.in_mean")).to_have_text("No, extreme")
    assert page.locator(".ws-others .ws-scroll").evaluate("box => box.scrollWidth <= box.clientWidth")
    assert_fits_a_phone(page)
