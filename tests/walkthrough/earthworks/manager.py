"""The manager sets the laboratory up, brings in its old workbooks, and bills the week."""

import csv
import io
import re

import openpyxl
from playwright.sync_api import expect

from tests.support.lab import wait_until
from tests.support.smtp import text_in
from tests.walkthrough.person import PASSWORD

from .readings import CONE_LB, HOLES_LB, MOLD_FT3, MOLD_LB, PRICES, SAND_PCF

LABORATORY = "Prairie Materials Testing"
PROJECT = "LV7 Levee raise"
SUITE = "Borrow source"
BORROW_TESTS = [kind for kind in PRICES if kind != "Sand cone"]
CALIBRATED_ON = "2020-01-06"
PASSWORDS = {"Password": PASSWORD, "Password again": PASSWORD}


def set_up(manager, address, inbox):
    manager.fill({"Laboratory's name": LABORATORY, "Username": "manager"} | PASSWORDS)
    manager.press("Save")
    manager.go("a mail server")
    manager.main.get_by_role("textbox", name="Mail server").fill("127.0.0.1")
    manager.fill({"Port": str(inbox.port), "Encryption": "Not encrypted", "Sender's address": "lab@example.org"})
    manager.fill({"GeoLab's address, for links": address})
    manager.press("Save")
    manager.menu("Laboratory")
    manager.fill({"Address": "410 Grain Elevator Road", "Paper": "Letter"})
    manager.press("Save")
    manager.menu("Tests offered")
    manager.press("Offer only the main tests")
    manager.main.get_by_label("California bearing ratio").check()
    manager.press("Save")
    manager.menu("Users")
    for role in ("technician", "engineer"):
        manager.go("New user")
        manager.fill({"Username": role, "Role": role.title(), "E-mail address": f"{role}@example.org"})
        manager.press("Save")


def invitation(inbox, role):
    [mail] = wait_until(lambda: inbox.to(f"{role}@example.org"))
    return re.search(r"http\S+/link/\S+", text_in(mail))[0]


def accept(invited):
    invited.fill(PASSWORDS)
    invited.press("Set password")
    return invited


def start_project(manager):
    manager.go("GeoLab", "New project")
    manager.fill({"Code": "LV7", "Name": "Levee raise", "Standard": "ASTM", "Units": "US, pcf, pounds and feet"})
    manager.press("Save")


def equip(manager):
    """The register asks in the laboratory's own units and words, and for none of a triaxial laboratory's things."""
    for kind, code, values in (
        ("Mold", "M6", {"Mass (lb)": MOLD_LB, "Volume (ft³)": MOLD_FT3}),
        ("Sand cone", "C1", {"Sand in cone and plate (lb)": CONE_LB}),
        ("Sand batch", "S1", {"Density (pcf)": SAND_PCF}),
    ):
        manager.menu("Equipment")
        manager.go("New item")
        expect(manager.main).not_to_contain_text("Consolidation")
        manager.fill({"Type": kind, "Code": code})
        manager.press("Save")
        manager.fill({label: str(value) for label, value in values.items()} | {"Calibrated on": CALIBRATED_ON})
        manager.press("Save")


def set_prices(manager):
    manager.go("GeoLab", "their prices", "Name the currency")
    manager.fill({"Currency": "USD"})
    manager.press("Save")
    manager.fill({kind: str(price) for kind, price in PRICES.items()})
    manager.press("Save")
    manager.go("Suites", "Add a suite")
    manager.fill({"Name": SUITE, "Turnaround in working days": "5"})
    for kind in BORROW_TESTS:
        manager.main.get_by_label(kind).check()
    manager.press("Save")


def workbook(ticket, masses, fines):
    book, content = openpyxl.Workbook(), io.BytesIO()
    for row in (
        ["Form 12: Gradation"],
        ["Ticket", ticket],
        ["Oven-dry wt. (g)", 200],
        [],
        ["Screen", "Wt. on screen (g)"],
        *zip(("#4", "#10", "#40", "#100", "#200"), masses, strict=True),
        ["Pan", 200 - sum(masses)],
        [],
        ["Minus 200 (%)", fines],
    ):
        book.active.append(row)
    book.save(content)
    return {"name": f"{ticket}.xlsx", "mimeType": "application/octet-stream", "buffer": content.getvalue()}


def bring_in_workbooks(manager):
    """The second workbook leaves 62 of 200 g in the pan, and someone typed 13 % for that 31 %."""
    books = [workbook("OLD-1", (0, 50, 56, 32, 18), 22), workbook("OLD-2", (0, 40, 50, 30, 18), 13)]
    manager.menu("Import and export")
    manager.main.get_by_text("Your own forms").click()
    manager.leave_by(manager.main.get_by_role("link", name="Taught forms"))
    manager.main.get_by_label("Drop a filled sheet").set_input_files(books[0])
    manager.press("Start teaching")
    manager.sees("Point at Sample reference")
    manager.page.locator("#cell-B2").click()
    manager.main.get_by_text("The sheet's own answers").click()
    manager.page.locator('[data-reading="results.fines_pct"] .teach-name').click()
    manager.page.locator("#cell-B13").click()
    manager.sees("All agree")
    manager.press("Save the form")
    manager.go("Import many files")
    manager.main.get_by_label("Drop the files").set_input_files(books)
    manager.fill({"Project": PROJECT})
    manager.press("Preview")
    manager.sees("1 of 2 differs", "the sheet has 13 % in B13, and GeoLab 31 %")
    manager.press("Import 2 tests as drafts")
    manager.sees("Imported 2 tests as drafts")


def approve_corrected_proctor(manager, *consequences):
    manager.go("Review")
    for box in manager.main.locator('.queue [name="tests"]').all():
        box.check()
    manager.press("Approve ticked")
    manager.sees(*consequences)
    for box in manager.main.get_by_role("checkbox").all():  # the Proctor's is not ticked until it has been looked at
        box.check()
    manager.press("Approve 2 tests")


def approve_corrected_fill(manager):
    manager.menu("Stale results")
    manager.go("Clear this cause")
    manager.press(f"Approve {len(HOLES_LB)} tests")


def bill(manager):
    """Each test is billed once, though six were approved twice. The old workbooks' drafts are not billed."""
    manager.go("Manage")
    manager.sees("2\nIn the backlog", "For review: 0 tests", "For issue: 0 tests", "From 8 tests")
    manager.look("us-manage")
    manager.go("What to bill")
    manager.sees("885.00 USD for 8 tests")  # 95 + 85 + 210 + 325 + 4 × 42.50
    manager.look("us-billing")
    manager.main.get_by_text("Download and more").click()
    with manager.page.expect_download() as download:
        manager.main.get_by_role("link", name="CSV file").click()
    rows = csv.DictReader(io.StringIO(download.value.path().read_text("utf-8-sig")))
    done = [*BORROW_TESTS, *["Sand cone"] * len(HOLES_LB)]
    assert sorted((row["Test"], float(row["Amount"])) for row in rows) == sorted((kind, PRICES[kind]) for kind in done)
    manager.press("Mark all as invoiced…")
    manager.fill({"Invoice reference": "INV-1041"})
    manager.press("Mark as invoiced")
    manager.go("Invoiced")
    manager.sees("INV-1041", "885.00 USD for 8 tests")
