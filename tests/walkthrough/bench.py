"""The technician's day. Readings are worked backwards from round results."""

import io
import re

from playwright.sync_api import expect
from pypdf import PdfReader

from tests.support.cells import cell, key_in, result

TARES = {f"T{number}": 20 + number for number in range(1, 14)}
MOULD_G, MOULD_CM3 = 4200, 944
CONES = {"FD1": 1.80, "FD2": 1.73, "FD3": 1.62}  # dry densities: 100, 96.1 and 90 % of the Proctor's peak
SAMPLES = [
    "B2|TP1|1.5|2|B||Grey clay",
    "B3|TP2|0.5|1|B||Gravelly sand",
    "B4|TP2|1.5|2|B||Silty sand",
    "FD1|Embankment|||||Fill",
    "FD3|Embankment|||||Fill",
]


def weighed(tin, water_pct, soil_g=100):
    return {"tin": tin, "wet_g": TARES[tin] + soil_g * (1 + water_pct / 100), "dry_g": TARES[tin] + soil_g}


def receive(technician):
    technician.go("GeoLab", "Receive samples")
    expect(technician.main.get_by_label("Samples 1, Reference")).to_be_focused()
    for row in SAMPLES:
        key_in(technician.page, *row.split("|"))
    technician.look("2-receive")
    technician.press("Receive 5 samples")
    technician.go("Show all samples")
    wanted = [(kind, 1) for kind in ("Sieve", "Hydrometer", "Atterberg")]
    for kind, number in wanted + [("Sand cone", number) for number in (5, 6)]:
        technician.main.get_by_label(re.compile(f"^{kind}.* on .*0{number}$")).check()
    technician.fill({"Assign to": "technician"})
    technician.press("Schedule 5 tests")
    technician.look("2-schedule")
    technician.go("Print labels")
    technician.look("2-labels")
    [sheet] = PdfReader(io.BytesIO(technician.page.pdf(prefer_css_page_size=True))).pages
    assert len(set(re.findall(r"S\d\d-\d{5}", sheet.extract_text()))) == 6


def grade(technician):
    page = technician.page
    technician.open_test("Sieve analysis", "B1")
    technician.type(dry_mass_g=500)
    for row, (size, mass) in enumerate({19: 0, 4.75: 25, 2: 25, 0.425: 505, 0.075: 99.5}.items()):
        technician.type(f"sieves.{row}", size_mm=size, retained_g=mass)
    technician.type(pan_g=300)
    technician.sees("Is the decimal point misplaced on the No. 40 sieve?")
    technician.look("2-misplaced-point")
    technician.type("sieves.3", retained_g=50.5)
    expect(result(page, "fines_pct")).to_have_text(re.compile("^60"))  # 300 of 500 g
    technician.submit()

    technician.open_test("Hydrometer analysis", "B1")
    cell(page, "hydrometer").select_option("152H")
    technician.type(dry_mass_g=50, specific_gravity=2.65, passing_sieve_mm=2)
    for row, (minutes, reading) in enumerate({2: 30, 30: 22, 250: 16, 1440: 12}.items()):
        technician.type(f"rows.{row}", elapsed_min=minutes, reading=reading, blank=2, temperature_c=20)
    # (12 − 2) / 50 of the 90 % that passed the 2 mm sieve
    expect(page.locator('[data-derived="readings.rows.3.passing_pct"]')).to_have_text("18.0")
    technician.look("2-hydrometer")
    technician.submit()


def find_limits(technician):
    technician.open_test("Atterberg limits", "B1")
    for row, (blows, water) in enumerate({20: 41, 25: 40, 31: 39}.items()):
        technician.type(f"liquid_limit_trials.{row}", blows=blows, **weighed(f"T{row + 1}", water, 10))
    technician.type("plastic_limit_trials.0", **weighed("T4", 20, 10))
    technician.type("plastic_limit_trials.1", wet_g=30, dry_g=32)
    technician.sees("swapped")
    technician.look("2-swapped-masses")
    technician.type("plastic_limit_trials.1", wet_g=32, dry_g=30)
    technician.sees("Moisture content needs the tare")
    technician.look("2-forgotten-tare")
    technician.type("plastic_limit_trials.1", tare_g=20, wet_g=320)
    technician.sees("Is a decimal point misplaced?")
    technician.type("plastic_limit_trials.1", wet_g=32)
    expect(result(technician.page, "plasticity_index")).to_have_text(re.compile("^20"))  # 40 − 20
    technician.submit()


def weigh_hole(technician, reference, **left_out):
    number = int(reference[-1])
    technician.main.locator('[name="uses.proctor"]').select_option(index=1)
    technician.main.locator('[name="station_m"]').fill(f"0+{number}00")
    technician.main.locator('[name="offset_m"]').fill(f"{number} L")
    # The hole takes (6000 − 2350 − 1550) / 1.5 = 1400 cm³.
    technician.type(sand_density_mg_m3=1.5, cone_sand_g=1550, before_g=6000, after_g=2350)
    technician.type(wet_soil_g=1400 * CONES[reference] * 1.14, **weighed(f"T{number + 10}", 14) | left_out)


def hand_in(technician, reference):
    expect(result(technician.page, "relative_compaction_pct")).to_contain_text(f"{100 * CONES[reference] / 1.8:.1f}")
    technician.look(f"2-sand-cone-{reference}")
    technician.submit()


def dig(technician, reference):
    technician.open_test("Sand cone", reference)
    weigh_hole(technician, reference)
    hand_in(technician, reference)


def dig_with_no_signal(phone):
    """The test is recorded on site, and its tin is weighed dry back at the laboratory."""
    phone.go("Field")
    phone.sees("Ready to open with no signal")
    phone.page.context.set_offline(True)
    phone.fill({"Site number": "FD2"})
    weigh_hole(phone, "FD2", dry_g="")
    phone.look("2-field")
    phone.main.get_by_role("button", name="Record this test").click()
    phone.sees("1 test kept on this device")
    phone.page.context.set_offline(False)
    phone.sees("Sent as FD-3")  # the list already says "Sent as" of the first cone
    phone.look("2-field-sent")
    phone.go("Oven")
    phone.main.get_by_label("Go to tare").focus()
    key_in(phone.page, "T12", str(weighed("T12", 14)["dry_g"]))
    phone.sees("w = 14.0 %")
    phone.look("2-oven")
    phone.leave_by(phone.main.get_by_role("link", name="Sand cone"))
    hand_in(phone, "FD2")
