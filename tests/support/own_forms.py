"""A laboratory's own sieve form, in Finnish, with a merged title and a side panel."""

import io
from datetime import date

import openpyxl
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side

SIZES = (19, 9.5, 4.75, 2, 0.425, 0.075)
MASSES = (0, 100, 150, 250, 200, 180)  # of 1000 g, which leaves 120 g in the pan: 12 % fines and 25 % gravel
CELLS = {
    "@sample": "B3",
    "@tested_on": "B4",
    "dry_mass_g": "B5",
    "sieves.size_mm": "A8:A13",
    "sieves.retained_g": "B8:B13",
    "pan_g": "B14",
    "results.fines_pct": "F9",
}


def sieve_form(sample="N-1", masses=MASSES, fines=12.0, down=0, heading="Jäi seulalle (g)"):
    """`down` moves everything under the title by so many rows."""
    book, file = openpyxl.Workbook(), io.BytesIO()
    sheet = book.active
    sheet.title = "Seulonta"
    rows = [
        ["Rakeisuuden määritys <b>"],
        *[[]] * (1 + down),
        ["Näytetunnus", sample],
        ["Päivämäärä", date(2025, 3, 14)],
        ["Kuivapaino (g)", 1000],
        [],
        ["Seulakoko (mm)", heading, "Osuus"],
        *([size, mass, mass / 1000] for size, mass in zip(SIZES, masses, strict=True)),
        ["Pohja", 1000 - sum(masses)],
    ]
    for row in rows:
        sheet.append(row)
    for row, (label, value) in enumerate([("Yhteenveto", None), ("Vaaka", 3), ("Hienoaines", fines)], 7 + down):
        sheet.cell(row, 5, label), sheet.cell(row, 6, value)
    sheet.merge_cells("A1:F1")
    sheet["A1"].font, sheet["A1"].alignment = Font(bold=True, size=16), Alignment(horizontal="center")
    sheet["A1"].fill = PatternFill("solid", fgColor="1F3864")
    sheet.cell(4 + down, 2).number_format = "d.m.yyyy"
    for cell in sheet[7 + down][:3]:
        cell.font, cell.fill = Font(bold=True), PatternFill("solid", fgColor="FFE699")
    for row in sheet[8 + down : 14 + down]:
        row[1].number_format, row[2].number_format = "0.0", "0.0%"
        for cell in row[:3]:
            cell.border = Border(*[Side("thin")] * 4)
    for letter, width in (("A", 17), ("B", 16), ("D", 3), ("E", 13)):
        sheet.column_dimensions[letter].width = width
    book.create_sheet("Ohjeet").append(["Pese näyte ennen seulontaa."])
    book.save(file)
    return file.getvalue()
