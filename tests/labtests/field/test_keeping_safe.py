"""Installing the field sheet, what it says of unsent tests, and saving them as a file."""

import json
from io import BytesIO
from urllib.parse import urljoin

import pytest
from PIL import Image
from playwright.sync_api import expect

from apps.labtests.models import LabTest
from tests.support.cells import assert_fits_a_phone, cell, gauge_test

SAFARI = "Object.defineProperty(navigator, 'vendor', {value: 'Apple Computer, Inc.'});"
ON_HOME_SCREEN = "navigator.standalone = true;"
FULL = "Storage.prototype.setItem = () => { throw new DOMException('', 'QuotaExceededError'); };"


def answering(promised):
    return f"navigator.storage.persist = async () => {promised};"


@pytest.fixture
def new_phone(bench, browse):
    def new_phone(user=bench.technician):
        page = browse(user, "/field/", width=390)
        expect(page.locator("#field-offline")).to_contain_text("Ready")
        return page

    return new_phone


def saved(page):
    with page.expect_download() as download:
        page.get_by_role("button", name="Save unsent tests as a file").click()
    return download.value.path().read_bytes()


def load(page, content, words):
    with page.expect_file_chooser() as chooser:
        page.get_by_role("button", name="Load a file").click()
    chooser.value.set_files({"name": "tests.json", "mimeType": "application/json", "buffer": content})
    expect(page.locator("#field-filed")).to_contain_text(words)


def test_it_has_what_a_phone_needs_to_install_it(new_phone):
    page = new_phone()
    found = page.context.new_cdp_session(page).send("Page.getAppManifest")
    assert (bool(found["url"]), found["errors"]) == (True, [])
    manifest = json.loads(found["data"])
    assert (manifest["start_url"], manifest["display"]) == ("/field/", "standalone")
    icons = {icon["sizes"]: icon["src"] for icon in manifest["icons"]}
    icons["180x180"] = page.locator("[rel=apple-touch-icon]").get_attribute("href")
    for side in (180, 192, 512):
        picture = page.request.get(urljoin(found["url"], icons[f"{side}x{side}"])).body()
        assert Image.open(BytesIO(picture)).size == (side, side)


def test_it_promises_no_more_than_the_browser_does(new_phone):
    context = (first := new_phone()).context
    for browser, words in (
        (answering("true"), "has agreed to keep"),
        (answering("false"), "may delete"),
        (answering("new Promise(() => {})"), "may delete"),
        (SAFARI + answering("true"), "seven days"),
        (SAFARI + ON_HOME_SCREEN + answering("true"), "has agreed to keep"),
        (SAFARI + ON_HOME_SCREEN + answering("false"), "may delete"),
        (FULL + answering("true"), "cannot keep"),
    ):
        page = context.new_page()
        page.add_init_script(browser)
        page.goto(first.url)
        expect(page.locator("#field-offline")).to_contain_text("Ready")
        expect(page.locator("#field-safety")).to_contain_text(words)
        page.close()


def test_tests_go_by_file_to_another_phone_and_arrive_once(new_phone):
    first, second = new_phone(), new_phone()
    first.context.set_offline(True)
    gauge_test(first, "FD-1 Süd", "2.09")
    cell(first, "bulk_density_mg_m3").fill("2.2")
    file = saved(first)

    load(second, file, "Loaded 2 tests.")
    expect(second.locator("#field-list")).to_contain_text("Sent")
    expect(second.locator("#field-list")).to_contain_text("Dry density 1.900")  # 2.09 / 1.1
    load(second, file.decode().encode("utf-16"), "Loaded 0 tests. 2 tests were already here or sent.")
    assert_fits_a_phone(second)

    gauge_test(first, "FD-2", "2.2")  # the unfinished one is finished on both, with different readings
    first.context.set_offline(False)
    expect(first.locator("#field-list .badge.info")).to_have_count(2)
    second.get_by_role("button", name="Open").click()
    expect(cell(second, "bulk_density_mg_m3")).to_have_value("2.2")
    gauge_test(second, "FD-3", "1.98")
    expect(second.locator("#field-list .badge.info")).to_have_count(2)
    assert sorted(LabTest.objects.values_list("sample__reference", flat=True)) == ["FD-1 Süd", "FD-2", "FD-3"]


def test_a_browser_with_no_room_still_saves_the_sheet_and_says_what_it_could_not_load(new_phone):
    page = new_phone()
    page.get_by_label("Method").select_option("nuclear_gauge")
    page.evaluate(f"() => {{ {FULL} }}")
    cell(page, "bulk_density_mg_m3").fill("2.09")
    file = saved(page)
    assert json.loads(file)["tests"][0]["changes"]["readings.bulk_density_mg_m3"] == "2.09"
    load(page, file, "room for only 0 of the tests")


def test_a_file_that_is_damaged_or_anothers_loads_nothing(bench, new_phone):
    first, second = new_phone(), new_phone()
    first.context.set_offline(True)
    gauge_test(first, "Süd", "2.09")
    file = saved(first)
    content = json.loads(file)
    [test] = content["tests"]

    def holding(*tests):
        return json.dumps(content | {"tests": tests}).encode()

    for wrong, words in (
        (file[:-20], "is damaged, or is not"),
        (holding(test, None), "damaged at test 2"),
        (file.decode().encode("cp1252"), "is damaged, or is not"),
        (holding(test | {"changes": {"lift": 3}}), "damaged at test 1"),
        (b" " * (10 * 2**20 + 1), "larger than 10 MB"),
        (json.dumps(content | {"userName": "<b>ana"}).encode(), "saved by <b>ana, who must sign in"),
    ):
        load(second, wrong, words)
        expect(second.locator("#field-list li")).to_have_count(0)

    load(second, holding(test | {"url": "/elsewhere/", "user": bench.engineer.pk}), "Loaded 1 test.")
    expect(second.locator("#field-list")).to_contain_text("Sent")
    assert LabTest.objects.get().tested_by == bench.technician
