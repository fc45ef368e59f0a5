"""The manager's and the engineer's day."""

import re

from playwright.sync_api import expect

from tests.reports.reading_back import text_of
from tests.support import ags
from tests.support.cells import result

from . import pictures
from .bench import MOULD_CM3, TARES
from .person import PASSWORD

LABORATORY = "Valley Soils Laboratory"
PROJECT = "RR1 Ring road"
TRUE_CM3 = 925  # the mould, measured again
CORRECTED = 1.8 * MOULD_CM3 / TRUE_CM3  # 1.837 Mg/m³, of which the second cone's 1.73 is 94.2 %
PASSWORDS = {"Password": PASSWORD, "Password again": PASSWORD}


def add_people(manager):
    manager.menu("Users")
    for role in ("engineer", "client"):
        manager.go("New user")
        manager.fill({"Username": role, "Role": role.title()} | PASSWORDS)
        manager.press("Save")
    manager.menu("Clients")
    manager.go("County Highways")
    manager.main.get_by_label("client", exact=True).check()
    manager.press("Save")


def import_tins(manager):
    manager.menu("Equipment")
    manager.go("Import tins")
    manager.upload("File", "tins.csv", "\n".join(["Tin,Tare (g)", *(f"{k},{v}" for k, v in TARES.items())]).encode())
    manager.press("Preview")
    manager.press("Import")
    manager.sees(f"Imported: {len(TARES)} new")
    manager.look("1-tins")


def specify(engineer):
    engineer.go("GeoLab", PROJECT, "Tests", "Specifications", "New specification")
    engineer.fill({"Material": "General fill", "Minimum compaction (%)": "95"})
    engineer.look("3-specification")
    engineer.press("Save")


def send_back(engineer):
    engineer.go("Review")
    engineer.sees("6 waiting")
    engineer.main.locator(".queue").get_by_role("link", name="Atterberg").click()
    expect(engineer.main.get_by_role("heading", name="Atterberg")).to_be_visible()
    engineer.fill({"Reason for returning": "Say how the soil was prepared"})
    engineer.look("3-review")
    engineer.press("Return")


def answer(technician):
    technician.go("GeoLab")
    technician.sees("Returned to me", "Say how the soil was prepared")
    technician.look("3-returned")
    technician.go("Atterberg limits")
    technician.main.locator('[name="remarks"]').fill("Washed through the 425 µm sieve")
    technician.submit()


def approve(engineer, count):
    engineer.go("GeoLab", "Review")
    engineer.sees(f"{count} waiting")
    for box in engineer.main.locator('.queue [name="tests"]').all():
        box.check()
    engineer.press("Approve ticked")
    engineer.sees("Nothing is waiting")


def issue(engineer, project, template):
    engineer.go("GeoLab", project, "Reports", "New report")
    engineer.fill({"Report": template})
    engineer.press("Preview")
    engineer.press("Issue")
    pdf = engineer.fetch("Open the PDF")
    assert LABORATORY in text_of(pdf)
    assert "DRAFT" not in text_of(pdf)
    engineer.look("3-report")
    return pdf


def survey(engineer):
    engineer.go("GeoLab", PROJECT)
    engineer.main.locator(".js-plotly-plot").first.wait_for()
    pictures.of_page(engineer.page, "project", height=1045)


def correct_proctor(engineer, technician):
    engineer.open_test("Proctor compaction", "B1")
    engineer.main.get_by_role("button", name="Amend").click()
    engineer.page.locator("dialog textarea").fill("The mould was measured again")
    engineer.leave_by(engineer.page.locator("dialog").get_by_role("button", name="Amend"))
    technician.open_test("Proctor compaction", "B1")
    technician.type(mould_volume_cm3=TRUE_CM3)
    expect(result(technician.page, "max_dry_density_mg_m3")).to_contain_text(f"{CORRECTED:.3f}")
    technician.submit()
    engineer.go("GeoLab", "Review")
    engineer.sees("3 approved tests will be stale", "1 pass becomes a failure")
    engineer.leave_by(engineer.main.get_by_role("button", name="Approve", exact=True))


def follow_through(engineer, manager):
    """Amend the field tests that drew on the Proctor, and return the reissued report."""
    engineer.menu("Stale results")
    expect(engineer.main.locator(".stale tbody tr").first).to_contain_text(re.compile(r"FD2.*96\.1.*94\.2", re.DOTALL))
    engineer.look("3-stale")
    engineer.leave_by(engineer.main.get_by_role("link", name="Clear this cause"))
    engineer.main.get_by_label("Reason for amending").fill("The Proctor was corrected")
    engineer.press("Amend and submit 3 tests")
    approve(manager, 3)
    engineer.menu("Stale results")
    engineer.leave_by(engineer.main.locator(".stale-report", has_text="Full report").get_by_role("button"))
    engineer.press("Issue")
    pdf = engineer.fetch("Open the PDF")
    engineer.go("GeoLab", PROJECT, "Compaction")
    engineer.main.locator(".js-plotly-plot").first.wait_for()
    engineer.look("3-compaction")
    return pdf


def take_in(engineer):
    """Import another laboratory's file, and return the name of the project that it makes."""
    real = [path for path in ags.real_files() if path.name.startswith("19-1316")]
    made_up = ags.file(ags.results("LLPL", "LLPL_LL,LLPL_PL,LLPL_PI", "45,20,25"))
    engineer.menu("Import and export")
    engineer.go("Import an AGS file")
    engineer.upload("AGS file", "site.ags", real[0].read_bytes() if real else made_up)
    engineer.press("Preview")
    engineer.sees("This is a preview")
    engineer.look("4-preview")
    engineer.press("Import this file")
    engineer.sees("Any results stand as reported")
    engineer.go("Open the project", "Tests", "Summary")
    engineer.look("4-summary")
    engineer.go("Charts")
    engineer.main.locator(".js-plotly-plot .point").first.wait_for()
    engineer.look("4-charts")
    return engineer.main.locator("h1").inner_text()


def export(engineer, project):
    engineer.go("GeoLab", project, "Reports", "Import and export")
    engineer.press("Export AGS4")
    return engineer.fetch("Download")
