"""Finding cells and typing into them, in a browser."""

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

expect.set_options(timeout=20000)  # patience for a busy machine


def cell(page, path):
    return page.locator(f'[name="readings.{path}"]')


def result(page, key):
    return page.locator(f'[data-result="{key}"]')


def key_in(page, *entries):
    for entry in entries:
        page.keyboard.type(entry)
        page.keyboard.press("Enter")


def open_setup(page):
    page.locator("#ws-readings .ws-fold:not([open]) > summary").click()


def choose_from_menu(page, name):
    page.locator(".ws-top .menu > summary").click()
    page.locator("#ws-menu").get_by_text(name, exact=True).click()


def stored(page, test):
    """Return the test's readings once the sheet has saved them."""
    expect(page.locator("#ws-saving")).to_have_text("Saved")
    return type(test).objects.get(pk=test.pk).readings


def gauge_test(page, number, wet_density, station=""):
    page.get_by_label("Method").select_option("nuclear_gauge")
    page.get_by_label("Site number").fill(number)
    page.locator('[name="station_m"]').fill(station)
    cell(page, "bulk_density_mg_m3").fill(wet_density)
    cell(page, "water_content_pct").fill("10")
    page.get_by_role("button", name="Record this test").click()


def assert_fits_a_phone(page):
    page.set_viewport_size({"width": 390, "height": 800})
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
    assert [each for each in Axe().run(page).response["violations"] if each["impact"] in ("serious", "critical")] == []
