"""Loading a table onto a worksheet, and importing a list, in a browser."""

import pytest
from playwright.sync_api import expect

from apps.core.jobs.runner import execute
from apps.exchange.tables.models import TableImport
from apps.samples.models import Sample
from tests.support.cells import assert_fits_a_phone, cell, choose_from_menu

pytestmark = pytest.mark.django_db(transaction=True)


def choose_file(page, text):
    page.locator('[type="file"][accept*=xlsx]').set_input_files(
        {"name": "lab.csv", "mimeType": "text/csv", "buffer": text.encode()}
    )


def test_a_table_is_corrected_loaded_undone_and_remembered(bench, visit):
    test = bench.new("sieve", readings={"dry_mass_g": 2000, "sieves": [{"size_mm": 19, "retained_g": 5}]})
    page = visit(bench.technician, test)
    load = page.get_by_role("button", name="Load", exact=True)
    page.get_by_role("button", name="Load from a spreadsheet").click()
    choose_file(page, 'Sieve No.,Rest,<b>x</b>\n4,"1,250",a\n200,300,b\nPan,450,c')
    expect(page.get_by_role("cell", name="<b>x</b>", exact=True)).to_be_visible()
    page.get_by_label("Reading for Rest").select_option(label="Retained")
    page.get_by_label("could be 1250 or 1.250").select_option("point")
    expect(page.get_by_text("would change 2 cells already filled")).to_be_visible()
    assert_fits_a_phone(page)
    load.click()  # nothing is overwritten until the user says so
    expect(cell(page, "sieves.0.retained_g")).to_have_value("5")
    page.get_by_label("Replace them").check()
    load.click()
    expect(cell(page, "sieves.0.retained_g")).to_have_value("1250")
    expect(cell(page, "pan_g")).to_have_value("450")
    page.get_by_role("button", name="Undo").click()
    expect(cell(page, "sieves.0.retained_g")).to_have_value("5")
    expect(cell(page, "pan_g")).to_have_value("")

    choose_from_menu(page, "Load from a spreadsheet")  # where a phone has it
    choose_file(page, "Size (mm);REST\n2;12,5")
    expect(page.get_by_text("Remembered", exact=True)).to_be_visible()
    page.get_by_label("Keep them").check()
    load.click()
    expect(cell(page, "sieves.1.retained_g")).to_have_value("12.5")
    expect(page.locator("#ws-saving")).to_have_attribute("data-state", "saved")
    test.refresh_from_db()
    sieves = [{"size_mm": 19, "retained_g": 5}, {"size_mm": 2, "retained_g": 12.5}]
    assert test.calculation.readings == {"dry_mass_g": 2000, "sieves": sieves}


def test_a_list_is_previewed_corrected_and_imported(bench, browse):
    page = browse(bench.technician, f"/lists/?subject=samples&project={bench.project.pk}")

    def work():
        expect(page.get_by_text("Waiting for a worker")).to_be_visible()
        execute("tables.TableImport", TableImport.objects.get(status="queued").pk)

    assert_fits_a_phone(page)
    choose_file(page, "Sample,Hole,Tiefe,Date\nA,BH1,1.5,03/04/2025\nB,BH1,3,04/04/2025")
    page.get_by_role("button", name="Preview").click()
    work()
    page.get_by_label("day or the month").select_option(label="3 April 2025")
    work()
    page.get_by_label("Reading for Tiefe").select_option(label="Top depth")
    work()
    expect(page.get_by_text("BH1 · 1.5 m · sampled 3 Apr 2025")).to_be_visible()
    assert_fits_a_phone(page)
    assert Sample.objects.count() == 1
    page.get_by_role("button", name="Import").click()
    work()
    expect(page.get_by_text("Imported: 2 new.")).to_be_visible()
    assert Sample.objects.get(reference="B").depth_top_m == 3
