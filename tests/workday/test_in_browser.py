"""Receiving, scheduling and the oven list, from the keyboard."""

from io import BytesIO

import pytest
from playwright.sync_api import expect
from pypdf import PdfReader

from apps.labtests.models import LabTest
from apps.samples.models import Sample
from tests.support.cells import key_in
from tests.support.story import edit, fresh, step

PASTE = """text => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text/plain", text);
    document.activeElement.dispatchEvent(new ClipboardEvent("paste", {clipboardData, bubbles: true, cancelable: true}));
}"""


def test_a_delivery_goes_from_the_grid_to_its_schedule_and_labels(bench, browse):
    page = browse(bench.technician, f"/projects/{bench.project.pk}/receive/")
    expect(page.locator('[name="rows.0.reference"]')).to_be_focused()
    key_in(page, "007", "BH1", "1,5", "", "B", "", "Clay")
    rows = ['8\tbh1\t3\t2\t\t\t"Sand,\nwith 3/4"" gravel"', *(f"P{number}\tBH2" for number in range(9))]
    page.evaluate(PASTE, "\r\n".join(rows) + "\r\n")
    page.reload()
    expect(page.get_by_text("New to this project: BH1, BH2")).to_be_visible()
    send = page.get_by_role("button", name="Receive 11 samples")
    send.click()
    expect(page.locator('[name="rows.1.depth_base_m"]')).to_be_focused()
    expect(page.get_by_text("Are they swapped?")).to_be_visible()
    assert Sample.objects.count() == 1

    page.keyboard.type("3.5")
    page.route("**/rows/", lambda route: (route.fetch(), route.abort()), times=1)  # it arrives, but the reply is lost
    send.click()
    expect(page.get_by_text("Your list is kept")).to_be_visible()
    send.click()
    expect(page.get_by_text("Received 11 samples")).to_be_visible()
    assert Sample.objects.count() == 12
    assert Sample.objects.get(reference="8").description == 'Sand, with 3/4" gravel'
    first = Sample.objects.get(reference="007", depth_top_m=1.5, location__name="BH1", type="B", description="Clay")

    water, index_tests = page.get_by_label("Moisture content on every sample"), page.get_by_role("button", name="Index")
    expect(water).to_be_hidden()
    index_tests.click()
    water.check()
    index_tests.click()
    expect(page.get_by_label("Specific gravity on every sample")).to_be_hidden()
    water.focus()  # a column with ticks in it is not folded away
    page.keyboard.press("ArrowDown")
    page.keyboard.press("Space")
    page.get_by_label("Assign to").select_option(label="technician")
    page.get_by_role("button", name="Schedule 10 tests").click()
    expect(page.get_by_text("10 tests scheduled")).to_be_visible()
    assert LabTest.objects.filter(assignee=bench.technician).exclude(sample=first).count() == 10

    page.get_by_role("link", name="Print labels").click()
    page.wait_for_load_state()
    page.get_by_label("Labels", exact=True).select_option("62x29")
    expect(page.locator(".paper")).to_have_count(11)
    printed = PdfReader(BytesIO(page.pdf(prefer_css_page_size=True))).pages
    assert len(printed) == 11
    assert float(printed[0].mediabox.width) == pytest.approx(62 / 25.4 * 72, abs=1)

    page.locator("h1").click()
    key_in(page, first.lab_number)  # as a scanner does, with the cursor in no box
    expect(page.locator("h1")).to_contain_text(first.lab_number)


def test_no_number_of_enters_receives_a_sample(bench, browse):
    page = browse(bench.technician, f"/projects/{bench.project.pk}/receive/")
    expect(page.locator('[name="rows.0.reference"]')).to_be_focused()
    key_in(page, "007", "", "8'6\"", "", "", "12/10/2025", *[""] * 30)
    expect(page.get_by_role("button", name="Receive 1 sample")).not_to_be_focused()
    assert Sample.objects.count() == 1
    page.keyboard.press("Control+Enter")
    expect(page.get_by_text("month first: 12/10/2025 is 10 Dec 2025")).to_be_visible()
    assert Sample.objects.get(reference="007").depth_top_m == 2.5908

    for shortcut in ("/", "Control+k"):
        page.wait_for_load_state()
        page.keyboard.press(shortcut)
        expect(page.locator(".find input")).to_be_focused()
        key_in(page, "ring" if shortcut == "/" else "007")
        expect(page.get_by_role("heading", name="Projects" if shortcut == "/" else "Samples")).to_be_visible()


def test_the_longest_blank_bench_sheet_fits_one_page(bench, browse):
    page = browse(bench.technician, "/bench-sheets/?kind=hydrometer")
    [printed] = PdfReader(BytesIO(page.pdf(prefer_css_page_size=True))).pages
    assert "Checked by" in printed.extract_text()


@pytest.mark.parametrize(("standard", "units", "last"), [("astm", "pcf", "0.5"), ("bs", "mg_m3", "7.5")])
def test_the_cbr_bench_sheet_has_its_penetrations_on_one_page(bench, browse, standard, units, last):
    page = browse(bench.technician, f"/bench-sheets/?kind=cbr&standard={standard}&units={units}")
    [printed] = PdfReader(BytesIO(page.pdf(prefer_css_page_size=True))).pages
    assert last in printed.extract_text().split()


def drying(bench, *codes):
    return bench.new("water_content", readings={"trials": [{"tin": code, "tare_g": 10, "wet_g": 70} for code in codes]})


def dry_masses(test):
    return [row.get("dry_g") for row in fresh(test).readings["trials"]]


def open_oven(bench, browse, context=None):
    page = browse(bench.technician, "/oven/", context)
    expect(page.get_by_label("Go to tare")).to_be_focused()
    return page


def test_tins_are_weighed_in_one_pass_or_as_they_come(bench, browse):
    one, other = drying(bench, "A", "B"), drying(bench, "C", "D", "B")
    page = open_oven(bench, browse)
    key_in(page, "d", "ST,+00050.00 g", "b")
    expect(page.get_by_text("2 tares have this number")).to_be_visible()
    page.get_by_label("Go to tare").fill("")
    key_in(page, "", "60", "80", "40,0")
    notes = page.locator(".oven-note")
    expect(notes).to_contain_text(["w = 20.0 %", "Are they swapped?", "w = 100.0 %", "w = 50.0 %", ""])
    expect(page.get_by_text("2 tares to weigh")).to_be_visible()
    assert (dry_masses(one), dry_masses(other)) == (["60", "80"], ["40,0", "50.00 g", None])
    page.reload()
    expect(notes).to_contain_text(["Are they swapped?", ""])


def test_a_tin_that_someone_else_changed_is_asked_about(bench, browse):
    shared, locked = drying(bench, "A", "B", "C"), drying(bench, "D")
    page = open_oven(bench, browse)
    shared.readings["trials"][0]["dry_g"] = 61
    shared.readings["trials"][1]["wet_g"] = 71
    edit(shared, bench.engineer, readings=shared.readings, remarks="Theirs")
    step("void", locked, bench.engineer, "Spilt")
    key_in(page, "", "60", "59", "58", "57")
    expect(page.locator(".oven-note")).to_contain_text(["dry mass 61", "wet mass 71", "Waits", "the test is void"])
    assert dry_masses(shared) == [61, None, None]
    page.get_by_role("button", name="Keep theirs").first.click()
    page.get_by_role("button", name="Save mine").click()
    expect(page.get_by_text("1 tare to weigh")).to_be_visible()
    assert (dry_masses(shared), fresh(shared).remarks) == ([61, "59", "58"], "Theirs")
    page.reload()
    expect(page.get_by_text("needs your decision")).to_be_visible()


def test_masses_typed_offline_outlive_the_tab(bench, browse):
    test = drying(bench, "A", "B")
    page = open_oven(bench, browse)
    page.context.set_offline(True)
    key_in(page, "", "60", "50")
    expect(page.locator(".oven-note").last).to_contain_text("kept on this device")
    page.close()
    page.context.set_offline(False)
    expect(browse(bench.technician, "/oven/", page.context).get_by_text("All weighed")).to_be_visible()
    assert dry_masses(test) == ["60", "50"]
