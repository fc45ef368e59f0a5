"""The week of the engineer, and of the manager, who is also the quality manager."""

import math
from datetime import date, timedelta
from statistics import NormalDist

from playwright.sync_api import expect

from ..person import PASSWORD
from . import bench, files

PROJECT, CLIENT = "C2417 Mill Lane depot", "Kennet Consulting"
SCHEME, ROUND = "National soils scheme", "Round 12"
PASSWORDS = {"Password": PASSWORD, "Password again": PASSWORD}
PRECISIONS = {"Atterberg limits": 1.5, "Water content": 0.5}  # the standard deviation of each one's first result
CHANCE = f"{100 * NormalDist(49, 1.5).cdf(50):.0f} % chance of conforming"  # of a liquid limit of 49, against 50


def set_up(manager):
    manager.fill({"Laboratory's name": "Thames Valley Soils", "Username": "manager"} | PASSWORDS)
    manager.press("Save")
    manager.menu("Users")
    for role in ("technician", "engineer", "client"):
        manager.go("New user")
        manager.fill({"Username": role, "Role": role.title()} | PASSWORDS)
        manager.press("Save")
    manager.menu("Clients")
    manager.go("New client")
    manager.fill({"Name": CLIENT})
    manager.main.get_by_label("client", exact=True).check()
    manager.press("Save")
    manager.menu("Defined tests")
    manager.go("Define a test")
    manager.fill({"Name": "Water-soluble sulfate", "Method": "BS 1377-3", "Subcontractor": "County Chemistry"})
    manager.fill({"Result": "Sulfate as SO4", "Unit": "mg/l", "Reported to": "2 significant figures", "AGS code": "WS"})
    manager.press("Save")


def register(manager, sort, code):
    manager.menu("Equipment")
    manager.go("New item")
    manager.fill({"Type": sort, "Code": code})
    manager.press("Save")
    manager.fill({"Calibrated on": str(date.today() - timedelta(days=90))})


def equip(manager):
    register(manager, "Balance", "BAL1")
    manager.main.get_by_text("Uncertainty (optional)").click()
    manager.fill({"U of the reading (g)": "0.02", "Resolution (g)": "0.01", "The usual one up to (g)": "600"})
    manager.press("Save")
    register(manager, "Consolidation frame", "F1")
    manager.fill({"Points": "\n".join(f"{stress} {mm}" for stress, mm in files.FRAME.items())})
    manager.press("Save")


def prepare_quality(manager):
    manager.menu("Quality")
    manager.go("Uncertainty")
    for kind, deviation in PRECISIONS.items():
        manager.fill({"Test": kind})
        manager.press("Add a figure")
        manager.fill({"Figure": str(deviation), "Source": "Our repeat trials"})
        manager.press("Save")
    manager.go("Proficiency", "New round")
    manager.fill({"Scheme": SCHEME, "Round": ROUND, "Held on": str(date.today() - timedelta(days=5))})
    manager.press("Save")


def take_the_schedule(engineer):
    engineer.menu("Import and export")
    engineer.go("Import an AGS file")
    engineer.upload("AGS file", "C2417.ags", files.schedule())
    engineer.press("Preview")
    engineer.press("Import this file")
    engineer.sees("The project has no client")
    engineer.go("choose one")
    engineer.fill({"Client": CLIENT})
    engineer.press("Save")
    engineer.go("Set one")
    engineer.fill({"Material": "Cohesive fill", "Result, row 1": "Liquid limit", "Maximum, row 1": "50"})
    engineer.fill({"How uncertainty counts": "Four outcomes: conditional within U of the limit"})
    engineer.press("Save")


def review(engineer):
    engineer.go("Review")
    engineer.sees("12 waiting", "Conditional pass", f"U = 3.0, {CHANCE}")
    engineer.look("uk-review")
    for box in engineer.main.locator('.queue [name="tests"]').all():
        box.check()
    engineer.press("Approve ticked")
    engineer.sees("Nothing is waiting")


def settle_the_conflict(engineer):
    engineer.go("GeoLab", PROJECT)
    engineer.leave_by(engineer.main.get_by_role("link", name="1 Conflict"))
    engineer.leave_by(engineer.main.get_by_role("row").filter(has_text="Conflict").get_by_role("link"))
    engineer.sees("water content 38 % against 31 %")
    engineer.fill({"Reason, for the history": "The repeat came from the wet end of the bag"})
    engineer.leave_by(engineer.main.get_by_role("button", name="Let this one count").last)
    engineer.sees("An engineer chose between these tests")


def read_a_budget(manager):
    """w = 100 (wet − dry) / (dry − tare), with 12 g of water in 50 g of soil."""
    weighing = math.hypot(0.02 / 2, 0.01 / math.sqrt(12))
    balance = weighing * math.hypot(100 / 50, 100 * 62 / 50**2, 100 * 12 / 50**2)
    manager.go("Samples")
    manager.leave_by(manager.main.get_by_role("row").filter(has_text="1.5 m").get_by_role("link"))
    manager.sees("Too close to call. BS 5930: CI or CH, at a liquid limit of 49.0 ± 3.0")
    manager.go("Water content")
    bench.more(manager, "Uncertainty")
    manager.sees("24 ± 1.0 %", f"{math.hypot(0.5, balance):.3f} %", f"{balance:.3f}")
    manager.look("uk-budget")


def issue_the_report(engineer):
    engineer.go("GeoLab", PROJECT, "Reports", "New report")
    engineer.press("Preview")
    engineer.main.get_by_label("Print ± U").check()
    engineer.press("Update the preview")
    engineer.press("Issue")
    return engineer.fetch("Open the PDF")


def export(engineer):
    engineer.go("GeoLab", PROJECT, "Reports", "Import and export")
    engineer.press("Export AGS4")
    return engineer.fetch("Download")


def look_as_the_client(client):
    client.leave_by(client.main.get_by_role("link", name="Mill Lane depot"))
    client.sees(bench.BULK)
    client.look("uk-client")
    client.go("Samples")
    expect(client.main.get_by_role("row").filter(has_text="Stiff grey CLAY")).to_have_count(len(files.SAMPLES))
    expect(client.main).not_to_contain_text("PT12")


def try_a_guard_band(engineer):
    """A pass would now need a liquid limit of 50 − 3 or less, which 42 is and 49 is not."""
    engineer.go("GeoLab", PROJECT, "Tests", "Specifications")
    engineer.leave_by(engineer.main.get_by_role("link", name="Edit"))
    engineer.fill({"How uncertainty counts": "Guard band: pass only when inside the limit by U"})
    engineer.press("Save")
    bench.more(engineer, "Judge approved tests again")
    engineer.sees("2 approved tests were judged under earlier rules, and 1 would get another verdict")
    engineer.fill({"Reason": "The client asked for a guard band"})
    engineer.press("Judge again")
    engineer.go("GeoLab", "Tests")
    for sample, verdict in ((bench.BULK, "Fail"), (bench.DISTURBED, "Pass")):
        row = engineer.main.get_by_role("row").filter(has_text="Atterberg").filter(has_text=sample)
        expect(row.get_by_text(verdict, exact=True)).to_be_visible()


def score_the_round(manager):
    manager.menu("Quality")
    manager.go("Proficiency", f"{SCHEME}, {ROUND}", "Score a result")
    manager.fill({"Result": "Liquid limit", "Assigned value": "52.6", "Standard deviation for proficiency": "2.4"})
    manager.fill({"Expanded uncertainty of the assigned value": "1"})
    manager.press("Save")
    manager.sees(f"{(54 - 52.6) / 2.4:.2f} Satisfactory", f"{(54 - 52.6) / math.hypot(3, 1):.2f} Satisfactory")
    manager.look("uk-round")


def pack_for_the_assessor(manager):
    manager.menu("Quality")
    manager.go("For the assessor")
    since, until = (
        date.fromisoformat(manager.main.get_by_label(end, exact=True).input_value()) for end in ("From", "To")
    )
    manager.press("Make the PDF")
    return manager.fetch(f"{since.day} {since:%b %Y} to {until.day} {until:%b %Y}")
