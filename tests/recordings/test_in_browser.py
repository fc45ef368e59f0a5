"""Loggers' files on the worksheet of a CU test."""

import os
from pathlib import Path

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from apps.recordings.models import Recording
from tests.support import logger
from tests.support.cells import assert_fits_a_phone
from tests.support.story import approve, fresh

pytestmark = pytest.mark.django_db(transaction=True)
NO_UNIT = tuple(heading.replace("Load cell (kN)", "Load") for heading in logger.HEADINGS)


def sheet_of(bench, browse, width):
    test = bench.new("triaxial_effective", readings={"specimens": [logger.specimen(100), logger.specimen(200)]})
    page = browse(bench.technician, f"/tests/{test.pk}/", width=width)
    page.set_default_timeout(120_000)
    page.get_by_role("tab", name="Specimen 1").click()
    return test, page


def drop(page, target, name, content):
    script = """([name, bytes]) => {
        const dragged = new DataTransfer();
        dragged.items.add(new File([new Uint8Array(bytes)], name));
        return dragged;
    }"""
    target.dispatch_event("drop", {"dataTransfer": page.evaluate_handle(script, [name, list(content)])})


def saved(page, act):
    with page.expect_response("**/entries/"):
        act()
    page.locator('#ws-saving[data-state="saved"]').wait_for(state="attached")


def picture(page, name):
    if folder := os.environ.get("GEOLAB_SCREENSHOTS"):
        page.screenshot(path=Path(folder) / f"recording-{name}.png")


def test_two_files_of_one_logger_give_the_envelope(bench, browse):
    test, page = sheet_of(bench, browse, 1440)
    dialog, use = page.get_by_role("dialog"), page.get_by_role("button", name="Use this recording")
    card = page.locator(".ws-panel:not(.is-behind-tab) .rec-card:visible")
    drop(page, page.get_by_role("tabpanel").first, "first.csv", logger.logger_file(100, headings=NO_UNIT))
    dialog.get_by_text('The file gives no unit for "Load"').wait_for()
    expect(dialog.get_by_label("Unit of Load", exact=True)).to_be_focused()
    expect(dialog.get_by_label("Column for Pore pressure")).to_have_value("Pore pressure (kPa)")
    expect(use).to_be_disabled()
    picture(page, "asking")
    dialog.get_by_label("Unit of Load", exact=True).select_option("kN")
    dialog.locator(".rec-chart .scatterlayer path").nth(1).wait_for(state="attached")
    expect(dialog.get_by_role("status")).to_contain_text("401 rows used")
    assert Axe().run(page, "dialog").violations_count == 0
    picture(page, "dialog")
    saved(page, use.click)
    expect(card).to_contain_text("first.csvStage 2, 401 rows")
    expect(page.locator('[name="readings.specimens.0.rows.0.load_n"]')).to_be_hidden()

    drop(page, page.get_by_role("tab", name="Specimen 2"), "second.csv", logger.logger_file(200, headings=NO_UNIT))
    dialog.get_by_text("this logger's last file").wait_for()
    saved(page, lambda: page.keyboard.press("Enter"))
    results = fresh(test).calculation.results
    assert [each["deviator_kpa"] for each in results["specimens"]] == pytest.approx([100, 200], abs=0.05)
    assert results["friction_angle_deg"] == pytest.approx(30, abs=0.05)
    picture(page, "sheet")

    saved(page, card.get_by_role("button", name="Remove").click)
    assert "recording" not in fresh(test).readings["specimens"][1]
    page.locator('[name="readings.specimens.1.rows.0.load_n"]').focus()
    saved(page, lambda: page.keyboard.press("Control+z"))
    expect(card).to_contain_text("second.csv")

    approve(bench, test)
    page.reload()
    with page.expect_download() as download:
        card.get_by_role("link", name="first.csv").click()
    assert download.value.path().read_bytes() == logger.logger_file(100, headings=NO_UNIT)
    expect(card.get_by_role("button")).to_have_count(0)


def test_a_doubtful_file_is_settled_and_changed_on_a_phone(bench, browse):
    test, page = sheet_of(bench, browse, 390)
    dialog, use = page.get_by_role("dialog"), page.get_by_role("button", name="Use this recording")
    rows = "0\t0\t300\n0.5\t600\t310\n1.5\t1,250\t320\n2.5\t1,100\t325\n"
    content = f"Travel (mm)\tLoad (N)\tPore pressure (kPa)\n{rows}".encode()
    with page.expect_file_chooser() as chooser:
        page.get_by_role("button", name="Logger's file…").first.click()
    chooser.value.set_files({"name": "hand.txt", "mimeType": "text/plain", "buffer": content})
    dialog.get_by_text("Line 4 has 1,250").wait_for()
    picture(page, "phone-refused")
    assert not Recording.objects.exists()
    dialog.get_by_label("Decimal mark").select_option("point")
    dialog.get_by_role("button", name="Read it again").click()
    dialog.get_by_text("4 rows used").wait_for()
    assert dialog.locator(".rec-columns").evaluate("box => box.scrollWidth <= box.clientWidth")
    picture(page, "phone-dialog")
    saved(page, use.click)

    page.get_by_role("button", name="Change").click()
    dialog.get_by_label("To line").fill("4")
    dialog.get_by_label("To line").press("Tab")
    dialog.get_by_text("3 rows used").wait_for()
    saved(page, use.click)
    assert fresh(test).readings["specimens"][0]["recording"]["last_line"] == 4
    assert_fits_a_phone(page)
    picture(page, "phone-sheet")
