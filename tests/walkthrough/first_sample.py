"""The steps of docs/first-day.md, with the values that it gives and the results that it quotes."""

import io
import re

from PIL import Image, ImageDraw
from playwright.sync_api import expect

from tests.reports.reading_back import text_of
from tests.support.cells import cell, key_in, result
from tests.support.lab import ROOT

from . import pictures
from .bench import MOULD_CM3, MOULD_G
from .office import LABORATORY, PASSWORDS

PAGE = (ROOT / "docs/first-day.md").read_text("utf-8")


def quoted(value):
    assert f"`{value}`" in PAGE
    return str(value)


def given(entries):
    return {label: quoted(value) for label, value in entries.items()}


def table_under(heading):
    """Return the cells of the page's table that starts with this heading, row by row."""
    rows = re.search(rf"^\| {re.escape(heading)}.*\n.*\n((?:\|.*\n)+)", PAGE, re.MULTILINE)[1]
    return [text.strip() for row in rows.splitlines() for text in row.split("|")[1:-1]]


def logo():
    strata = Image.new("RGB", (160, 160))
    for top, colour in ((0, "#6fb3bc"), (50, "#2d7f8a"), (105, "#12333b")):
        ImageDraw.Draw(strata).polygon([(0, top), (160, top - 25), (160, 160), (0, 160)], colour)
    strata.save(file := io.BytesIO(), "PNG")
    return file.getvalue()


def start(manager):
    manager.fill(given({"Laboratory's name": LABORATORY, "Username": "manager"}) | PASSWORDS)
    manager.press("Save")
    manager.look("1-first-steps")
    expect(manager.main.locator(".badge.done")).to_have_count(0)
    pictures.of_page(manager.page, "first-steps", height=535)


def set_up(manager):
    manager.go("1. Give the reports an address and a logo")
    manager.fill(given({"Address": "1 Quarry Lane"}))
    manager.upload("Logo", "logo.png", logo())
    manager.press("Save")
    expect(manager.main.get_by_alt_text("The present logo")).to_be_visible()
    manager.look("1-laboratory")
    manager.go("GeoLab", "2. Add the staff", "New user")
    manager.fill(given({"Username": "technician", "Role": "Technician"}) | PASSWORDS)
    manager.look("1-user")
    manager.press("Save")
    manager.go("GeoLab", "3. Register tins and other equipment", "New item")
    manager.fill(given({"Type": "Mould", "Code": "M1"}))
    manager.press("Save")
    manager.fill(given({"Mass (g)": MOULD_G, "Volume (cm³)": MOULD_CM3}))
    manager.press("Save")
    manager.go("GeoLab", "4. Add a client, to share results with", "New client")
    manager.fill(given({"Name": "County Highways"}))
    manager.press("Save")
    manager.go("GeoLab", "5. Start a project")
    manager.fill(given({"Code": "RR1", "Name": "Ring road", "Client": "County Highways", "Standard": "ASTM"}))
    manager.press("Save")


def receive(technician):
    technician.go("Receive samples")
    expect(technician.main.get_by_label("Samples 1, Reference")).to_be_focused()
    key_in(technician.page, *table_under("Reference"))
    pictures.of_page(technician.page, "receive", height=422)
    technician.press("Receive 1 sample")
    technician.main.get_by_label(re.compile("^Proctor compaction on S")).check()
    pictures.of_page(technician.page, "schedule", height=595)
    technician.press("Schedule 1 test")
    technician.go("Scheduled")


def compact(technician):
    """The points were worked backwards from dry densities of 1.71, 1.77, 1.80, 1.77 and 1.71 at 10 to 18 %."""
    page = technician.page
    technician.type(mould=quoted("M1"), specific_gravity=quoted(2.65))
    cell(page, "points.0.mould_and_soil_g").click()
    key_in(page, *table_under("Mold + soil"))
    expect(cell(page, "points.4.water_content_pct")).to_have_attribute("placeholder", "18.0")
    expect(result(page, "max_dry_density_mg_m3")).to_have_text(quoted("1.800 Mg/m³"))
    expect(result(page, "optimum_water_content_pct")).to_have_text(quoted("14.0 %"))
    technician.look("2-proctor")
    technician.main.locator("#ws-readings .ws-fold > summary").click()
    pictures.of_page(page, "worksheet", height=704)
    technician.submit()


def certify(manager):
    manager.go("Review")
    pictures.of_page(manager.page, "review", height=775)
    manager.press("Approve")
    manager.open_test("Proctor compaction", "B1")
    manager.press("PDF")
    manager.press("Issue")
    pdf = manager.fetch("Open the PDF")
    assert all(words in text_of(pdf) for words in (LABORATORY, "Brown sandy clay", "1.800", "14.0"))
    assert "DRAFT" not in text_of(pdf)
    pictures.of_pdf(pdf, "certificate")
