"""From a manager's definition to the certificate."""

from playwright.sync_api import expect

from apps.core.files import read_file
from apps.labtests.models import LabTest
from apps.reports.models import Report
from apps.samples.models import Sample
from tests.reports.reading_back import text_of
from tests.support import story


def test_a_test_is_defined_typed_reviewed_and_certified(bench, manager, browse):
    page = browse(manager, "/laboratory/definitions/")
    page.get_by_role("link", name="Define a test").click()
    page.get_by_label("Name", exact=True).fill("Water-soluble salts")
    page.get_by_label("Method", exact=True).fill("2:1 extract")
    for number, (label, rounding) in enumerate(
        (("Sulfate", "2 significant figures"), ("Chloride", "0 decimal places")), 1
    ):
        if number > 1:
            page.get_by_role("button", name="Add a result").click()
        row = page.get_by_role("group", name=f"Result {number}")
        row.get_by_label("Result", exact=True).fill(label)
        row.get_by_label("Unit").fill("mg/l")
        row.get_by_label("Reported to").select_option(label=rounding)
    page.get_by_role("button", name="Save").click()
    expect(page.get_by_role("cell", name="2:1 extract")).to_be_visible()

    page = browse(bench.technician, f"/samples/{Sample.objects.get().pk}/")
    page.get_by_label("Kind of test").select_option(label="Water-soluble salts")
    page.get_by_role("button", name="Add test").click()
    expect(page.locator("[name='readings.sulfate_value']")).to_be_focused()
    for text in ("644", "<10", "Acme Analytical", "R-77"):
        page.keyboard.type(text)
        page.keyboard.press("Enter")
    expect(page.locator(".ws-headlines")).to_contain_text("<10")
    page.get_by_label("Photos or files to attach").set_input_files(
        {"name": "R-77.txt", "mimeType": "text/plain", "buffer": b"644"}
    )
    page.get_by_role("button", name="Attach", exact=True).click()
    expect(page.get_by_text("Attached:")).to_be_visible()
    page.get_by_role("button", name="Submit").click()
    expect(page.locator("#ws-status")).to_have_text("Submitted")

    page = browse(bench.engineer, "/review/")
    panel = page.locator("#panel")
    expect(panel.get_by_role("link", name="R-77.txt")).to_be_visible()
    with page.expect_navigation():
        panel.get_by_role("button", name="Approve").click()
    report = Report.objects.get(pk=story.issued(bench, tests=[LabTest.objects.get(status="approved").pk]).pk)
    printed = text_of(read_file(report.file))
    for words in ("Water-soluble salts", "2:1 extract", "640 mg/l", "<10 mg/l", "Acme Analytical (report R-77)"):
        assert words in printed
