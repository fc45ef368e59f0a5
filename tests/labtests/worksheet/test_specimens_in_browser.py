"""The worksheet of a kind whose specimens each hold a table."""

import pytest
from playwright.sync_api import expect

from tests.support.cells import assert_fits_a_phone, cell, key_in, result
from tests.support.specimens import TWO

pytestmark = [pytest.mark.django_db(transaction=True), pytest.mark.usefixtures("box")]


def test_specimens_are_typed_from_the_keyboard_and_their_results_shown_in_tables(bench, visit):
    test = bench.new("toy_box")
    page = visit(bench.technician, test)
    page.get_by_label("Specimen 1, Normal stress, kPa").focus()
    key_in(page, "50", "50", "", "1", "60", "2", "100", "3", "90", "", "100", "50", "", "1", "110", "2", "180")
    expect(result(page, "specimens.1.peak_kpa")).to_have_text("72.0")
    expect(page.locator('[data-derived="readings.specimens.1.rows.0.shear_kpa"]')).to_have_text("44.0")
    expect(page.get_by_role("heading", name="Specimen 3")).to_be_visible()  # one spare
    page.get_by_text("Specimen 2: Curve").click()
    expect(result(page, "specimens.1.curve.0.shear_kpa")).to_have_text("44.0")
    expect(page.locator("#ws-saving")).to_have_attribute("data-state", "saved")
    test.refresh_from_db()
    assert test.calculation.readings == {"specimens": TWO["specimens"]}
    assert_fits_a_phone(page)


def test_a_long_table_adds_its_specimens_to_a_us_projects_sheet(bench, visit):
    bench.project.units = "pcf"
    bench.project.save()
    page = visit(bench.technician, bench.new("toy_box", readings=TWO))
    expect(result(page, "specimens.0.peak_kpa")).to_have_text("5.8")
    page.get_by_role("button", name="Load from a spreadsheet").click()
    text = b"Specimen,Normal stress (psi),Width,Displacement,Load (N)\n1,30,50,1,250\n2,40,50,1,500"
    page.locator('[type="file"][accept*=xlsx]').set_input_files(
        {"name": "a.csv", "mimeType": "text/csv", "buffer": text}
    )
    page.get_by_label("Keep them").check()
    page.get_by_role("button", name="Load", exact=True).click()
    expect(cell(page, "specimens.3.normal_kpa")).to_have_value("40")
    expect(result(page, "specimens.3.peak_kpa")).to_have_text("29.0")  # 200 kPa
    expect(result(page, "specimens.0.peak_kpa")).to_have_text("5.8")
