"""The technician tests the borrow source at the bench, and the fill on site."""

from playwright.sync_api import expect

from tests.support.cells import cell, key_in, result

from . import readings
from .manager import SUITE
from .readings import MOLD_FT3, MOLD_LB, weighed

SAMPLE = "BP-1"


def receive(technician):
    technician.go("GeoLab", "Receive samples")
    expect(technician.main.get_by_label("Samples 1, Reference")).to_be_focused()
    key_in(technician.page, SAMPLE, "North pit", "2", "6", "B", "", "Brown clayey sand with gravel")
    technician.leave_by(technician.main.get_by_role("button", name=SUITE))
    technician.sees(f"{SUITE}: 4 tests scheduled")


def grade(technician):
    technician.open_test("Sieve analysis", SAMPLE)
    technician.type(dry_mass_g=10_000)
    for row, (sieve, mass) in enumerate(readings.SIEVES.items()):
        technician.type(f"sieves.{row}", size_mm=sieve, retained_g=mass)
    technician.type(pan_g=readings.PAN_G)
    technician.sees("1 1/2 in.", "23.5")
    expect(result(technician.page, "gravel_pct")).to_contain_text("32")
    technician.submit()


def find_limits(technician):
    technician.open_test("Atterberg limits", SAMPLE)
    for row, (blows, moisture) in enumerate(readings.LIQUID_TRIALS.items()):
        technician.type(f"liquid_limit_trials.{row}", blows=blows, **weighed(moisture, 10))
    for row, moisture in enumerate(readings.PLASTIC_TRIALS):
        technician.type(f"plastic_limit_trials.{row}", **weighed(moisture, 10))
    expect(result(technician.page, "plasticity_index")).to_contain_text("14")  # 32 − 18
    technician.submit()


def compact(technician):
    technician.open_test("Proctor compaction", SAMPLE)
    cell(technician.page, "effort").select_option("modified")
    cell(technician.page, "method").select_option("C")
    technician.type(mould="M6", specific_gravity=2.7)
    for row, (moisture, dry_pcf) in enumerate(readings.CURVE.items()):
        full_lb = round(MOLD_LB + MOLD_FT3 * dry_pcf * (1 + moisture / 100), 3)
        technician.type(f"points.{row}", mould_and_soil_g=full_lb, **weighed(moisture))
    technician.sees("12 % retained on 3/4 in. Above 5 % the peak needs the oversize correction")
    technician.main.get_by_role("button", name="Oversize correction", exact=True).click()
    technician.type("oversize", **readings.OVERSIZE)
    technician.sees(f"{readings.maximum(MOLD_FT3):.1f} pcf at 8.1 %")  # 88 % at 9 % of moisture, and 12 % at 1.5 %
    technician.look("us-proctor")
    technician.submit()


def penetrate(technician):
    technician.open_test("California bearing ratio", SAMPLE)
    cell(technician.page, "condition").select_option("soaked")
    technician.type("specimens.0", mould="M6", mould_and_soil_g=readings.CBR_FULL_LB, **weighed(readings.CBR_MOISTURE))
    for row, (inches, lbf) in enumerate(readings.PENETRATION.items()):
        technician.type(f"specimens.0.rows.{row}", displacement_mm=inches, load_n=lbf)
    expect(technician.main.locator(".ws-headlines")).to_contain_text("24.0")
    technician.submit()


def go_on_site(phone, day):
    """Open the field sheet while there is a signal, and then lose it."""
    phone.go("Field")
    phone.sees("Ready to open with no signal")
    phone.page.context.set_offline(True)
    phone.page.reload()
    phone.main.locator('[name="uses.proctor"]').select_option(index=1)
    phone.type(sand="S1", cone="C1")
    date_it(phone, day)


def date_it(phone, day):
    box = phone.main.locator('[name="tested_on"]')
    if not box.is_visible():
        phone.main.get_by_text("Date, location and remarks").click()
    box.fill(day.isoformat())


def dig(phone, test, verdict, station=""):
    if station:
        phone.main.locator('[name="station_m"]').fill(station)
    phone.type(**readings.JAR_LB, wet_soil_g=readings.HOLES_LB[test], **weighed(readings.FILL_MOISTURE))
    answer = phone.main.get_by_role("region", name="Result")
    expect(answer).to_contain_text(readings.compaction(test, MOLD_FT3))
    expect(answer).to_contain_text(verdict)
    phone.main.get_by_role("button", name="Record this test").click()
    expect(cell(phone.page, "wet_soil_g")).to_have_value("")


def begin_retest(phone, day):
    phone.main.get_by_role("listitem").get_by_role("button", name="Retest").click()
    phone.sees("Retest of")
    date_it(phone, day)


def come_back(phone):
    phone.sees("4 tests kept on this device")
    phone.page.context.set_offline(False)
    phone.sees(*(f"Sent as {test}" for test in readings.HOLES_LB))
    phone.look("us-field")
    phone.main.get_by_role("button", name="Submit the day's tests").click()
    phone.page.get_by_role("dialog").get_by_role("button", name="Submit", exact=True).click()
    phone.sees("Submitted 4 tests for review.")
