"""The cone, CBR and point load worksheets, filled from the number pad."""

from playwright.sync_api import expect

from tests.support.cells import assert_fits_a_phone, cell, key_in, result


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


def test_point_load_specimens_are_the_lines_of_one_table(bench, visit):
    page = visit(bench.technician, bench.new("point_load"))
    cell(page, "specimens.0.distance_mm").click()
    key_in(page, "50", "5", "50", "10")
    expect(result(page, "is50_mpa")).to_contain_text("3.00")
    expect(cell(page, "specimens.0.load_n")).to_be_visible()
    assert_fits_a_phone(page)
