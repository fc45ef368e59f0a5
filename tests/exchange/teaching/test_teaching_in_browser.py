"""Teaching a form by mouse and keyboard, and then reading files by it, in a browser."""

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from apps.core.jobs.runner import execute
from apps.exchange.forms.models import FormImport, TaughtForm
from apps.labtests.models import LabTest
from tests.support.cells import assert_fits_a_phone, cell
from tests.support.own_forms import CELLS, sieve_form

pytestmark = pytest.mark.django_db(transaction=True)


def upload(name, content):
    return {"name": name, "mimeType": "application/octet-stream", "buffer": content}


def press(page, *keys):
    for key in keys:
        page.keyboard.press(key)


def assert_accessible(page):
    assert [(each["id"], each["nodes"][0]["html"]) for each in Axe().run(page).response["violations"]] == []
    page.emulate_media(color_scheme="dark")
    assert_fits_a_phone(page)
    page.emulate_media(color_scheme="light")
    page.set_viewport_size({"width": 1440, "height": 900})


def test_a_form_is_taught_from_a_worksheet_and_then_three_files_are_imported_by_it(bench, visit, live_server):
    test = bench.new("sieve")
    page = visit(bench.technician, test)
    page.set_viewport_size({"width": 1440, "height": 900})
    page.get_by_role("button", name="Load from a spreadsheet").click()
    page.get_by_label("CSV, Excel or ODS file").set_input_files(upload("näyte.xlsx", sieve_form()))
    page.get_by_role("button", name="Teach GeoLab this form").click()

    prompt = page.locator("#teach-prompt")
    expect(prompt).to_contain_text("Sample reference")
    expect(page.locator("#cell-A1")).to_have_text("Rakeisuuden määritys <b>")
    expect(page.locator("#cell-A1")).to_have_attribute("colspan", "6")
    page.locator("#cell-B3").click()
    press(page, "ArrowDown", "Enter", "ArrowDown", "Enter", "Space")  # the date, the dry mass, and no washing
    expect(prompt).to_contain_text("Point at Sieve")
    for at in ("A7", "A8", "A13"):  # the heading by a slip, then the first value and the last
        page.locator(f"#cell-{at}").click()
    expect(page.get_by_label("Cells of Sieve, Sieves")).to_have_value("A8:A13")
    press(page, "Control+z")
    page.locator("#cell-A8").drag_to(page.locator("#cell-A13"))
    page.reload()
    expect(page.get_by_text("This is where you left off")).to_be_visible()
    page.locator("#cell-C8").click()  # the wrong column
    press(page, "Control+z")
    page.locator("#cell-B8").click()
    press(page, "Shift+ArrowDown")
    expect(page.get_by_label("Cells of Retained, Sieves")).to_have_value("B8:B13")
    page.keyboard.type("B14\n")
    expect(page.locator(".ws-headlines .ws-result", has_text="Gravel")).to_contain_text("25")
    expect(page.get_by_role("figure")).to_be_visible()
    expect(page.get_by_label("Unit of Dry mass, Test").locator(":checked")).to_have_text("g")

    page.get_by_text("The sheet's own answers").click()
    page.locator('[data-reading="results.fines_pct"] .teach-name').click()
    page.locator("#cell-F9").click()
    expect(page.get_by_text("All agree")).to_be_visible()
    assert_accessible(page)
    page.get_by_label("Name", exact=True).fill("Seulonta")
    page.get_by_role("button", name="Save the form").click()

    expect(page.get_by_text("Read by the form Seulonta")).to_be_visible()
    taught = {name: spec["at"].removeprefix("Seulonta!") for name, spec in TaughtForm.objects.get().cells.items()}
    assert taught == CELLS
    page.get_by_role("button", name="Load", exact=True).click()
    expect(cell(page, "sieves.3.retained_g")).to_have_value("250")
    expect(page.locator("#ws-saving")).to_have_text("Saved")
    page.reload()
    expect(page.get_by_text("Read from näyte.xlsx by the form Seulonta")).to_be_visible()

    def work():
        expect(page.get_by_text("Waiting for a worker")).to_be_visible()
        execute(FormImport._meta.label, FormImport.objects.get(status="queued").pk)

    page.goto(f"{live_server.url}/forms/imports/?project={bench.project.pk}")
    files = [
        upload("a.xlsx", sieve_form("N-2", (0, 50, 150, 250, 200, 150), fines=20)),
        upload("b.xlsx", sieve_form("N-3", down=3)),
        upload("c.xlsx", sieve_form("N-4", fines=21)),
    ]
    page.get_by_label("Drop the files").set_input_files(files)
    page.get_by_role("button", name="Preview").click()
    work()
    expect(page.get_by_role("row", name="c.xlsx")).to_contain_text("the sheet has 21 %")
    expect(page.get_by_text("1 of 3 differs")).to_be_visible()
    assert_accessible(page)
    assert LabTest.objects.count() == 1
    page.get_by_role("button", name="Import 3 tests as drafts").click()
    work()
    expect(page.get_by_text("Imported 3 tests as drafts.")).to_be_visible()
    drafts = LabTest.objects.filter(status="draft").exclude(pk=test.pk)
    fines = {each.sample.reference: each.calculation.results["fines_pct"] for each in drafts}
    assert fines == pytest.approx({"N-2": 20, "N-3": 12, "N-4": 12})
