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
    expect(page.get_by_role("tab", name="Specimen 3")).to_be_visible()  # one spare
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


def test_one_specimen_shows_at_a_time_and_a_tab_with_a_finding_is_marked(bench, visit):
    page = visit(bench.technician, bench.new("toy_box", readings=TWO))
    first, second = (page.get_by_role("tab", name=f"Specimen {number}") for number in (1, 2))
    second.click()
    expect(cell(page, "specimens.0.normal_kpa")).to_be_hidden()
    cell(page, "specimens.1.rows.0.load_n").fill("-5")
    second.press("ArrowLeft")
    expect(cell(page, "specimens.0.normal_kpa")).to_be_visible()
    expect(second).to_have_attribute("data-level", "error")
    expect(first).not_to_have_attribute("data-level", "error")
    page.locator(".ws-findings .is-error button").click()
    expect(cell(page, "specimens.1.rows.0.load_n")).to_be_focused()

    page.get_by_role("tab", name="Specimen 3").click()
    cell(page, "specimens.2.normal_kpa").press("Enter")  # a blank specimen ends them
    expect(page.get_by_label("Note to go with Submit")).to_be_focused()
