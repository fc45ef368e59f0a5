"""From a suite at receipt to an invoice."""

from playwright.sync_api import expect

from apps.labtests.models import LabTest
from tests.support.cells import assert_fits_a_phone, key_in
from tests.support.story import TIN, approve, edit


def test_a_suite_is_received_approved_priced_and_invoiced(bench, manager, browse):
    office = browse(manager, "/manage/suites/", width=390)
    office.get_by_role("link", name="Add a suite").click()
    office.get_by_label("Name").fill("Moisture and limits")
    office.get_by_label("Turnaround").fill("3")
    office.get_by_label("Water content").check()
    office.get_by_label("Atterberg").check()
    office.get_by_role("button", name="Save").click()
    expect(office.get_by_text("3 working days")).to_be_visible()

    counter = browse(bench.technician, f"/projects/{bench.project.pk}/receive/")
    expect(counter.locator('[name="rows.0.reference"]')).to_be_focused()
    key_in(counter, "B1")
    counter.get_by_role("button", name="Moisture and limits").click()
    expect(counter.get_by_text("2 tests scheduled")).to_be_visible()
    counter.get_by_role("button", name="Moisture and limits").click()
    expect(counter.get_by_text("2 were there already")).to_be_visible()
    approve(bench, edit(LabTest.objects.get(kind="water_content"), bench.technician, readings=TIN))

    office.get_by_role("link", name="Prices").click()
    office.get_by_role("link", name="Name the currency").click()
    office.get_by_label("Currency").fill("eur")
    office.get_by_role("button", name="Save").click()
    office.get_by_label("Water content").fill("18.5")
    office.get_by_role("button", name="Save").click()
    expect(office.get_by_label("Water content", exact=True)).to_have_value("18.50")
    assert_fits_a_phone(office)

    office.get_by_role("link", name="What to bill").click()
    office.get_by_role("link", name="No price").click()
    office.get_by_role("button", name="Price all from the list").click()
    office.get_by_role("button", name="Price from the list").click()
    office.get_by_role("link", name="To invoice").click()
    office.wait_for_load_state()
    office.get_by_label("Tick Moisture content").check()
    assert_fits_a_phone(office)
    office.get_by_role("button", name="Mark as invoiced").click()
    office.get_by_label("Invoice reference").fill("2027/001")
    office.get_by_role("button", name="Mark as invoiced").click()
    expect(office.get_by_text("1 test marked as invoiced")).to_be_visible()
    office.get_by_role("link", name="Invoiced", exact=True).click()
    office.get_by_text("Download and more").click()
    with office.expect_download() as file:
        office.get_by_role("link", name="CSV file").click()
    assert ",18.50,EUR,Invoiced,2027/001," in file.value.path().read_text("utf-8-sig")
