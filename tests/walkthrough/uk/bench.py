"""The technician's week. Readings are worked backwards from round results."""

import re

from playwright.sync_api import expect

from tests.support.cells import cell, result

from ..person import PATIENCE
from . import files

BULK, QUICK, OEDOMETER, EFFECTIVE, DISTURBED = (f"BH{each} m" for each in ("1, 1.5", "1, 3", "1, 4.5", "1, 6", "2, 2"))


def weighed(water_pct, soil_g):
    return {"tare_g": 20, "wet_g": 20 + soil_g * (1 + water_pct / 100), "dry_g": 20 + soil_g}


def shows(technician, **figures):
    for key, figure in figures.items():
        whole = re.compile(rf"^{re.escape(str(figure))}(?![\d.])")
        expect(result(technician.page, key)).to_have_text(whole, timeout=PATIENCE)


def more(person, name):
    person.main.locator("summary", has_text=re.compile(r"^\s*More\s*$")).first.click()
    person.leave_by(person.main.locator("details[open]").get_by_text(name, exact=True))


def dry(technician, water_pct):
    technician.type("trials.0", **weighed(water_pct, 50))
    shows(technician, water_content_pct=water_pct)
    technician.submit()


def find_water_contents(technician):
    """The first sample gets a duplicate. The last is tested twice for the client, and the two disagree."""
    technician.open_test("Water content", BULK)
    dry(technician, 24)
    more(technician, "Make a duplicate")
    technician.sees("It is not the client's result")
    dry(technician, 26)
    technician.open_test("Water content", DISTURBED)
    dry(technician, 31)
    technician.leave_by(technician.main.locator(".trail a").last)
    technician.fill({"Kind of test": "Water content"})
    technician.press("Add test")
    dry(technician, 38)


def drop_the_cone(technician, liquid, plastic):
    """The water content rises a point for each millimetre, and the limit is that at 20 mm."""
    for row, depth in enumerate((16, 18.5, 21.5, 24)):
        technician.type(f"liquid_limit_trials.{row}", penetration_mm=depth, **weighed(liquid + depth - 20, 20))
    for row in (0, 1):
        technician.type(f"plastic_limit_trials.{row}", **weighed(plastic, 10))
    shows(technician, liquid_limit=liquid, plasticity_index=liquid - plastic)
    technician.submit()


def find_limits(technician):
    for sample, liquid, plastic in ((BULK, 49, 22), (DISTURBED, 42, 20)):
        technician.open_test("Atterberg limits", sample)
        drop_the_cone(technician, liquid, plastic)


def sieve(technician):
    technician.open_test("Sieve analysis", BULK)
    technician.type(dry_mass_g=200, washed_dry_mass_g=61)
    for row, (size, mass) in enumerate({10: 0, 2: 10, 0.425: 14, 0.15: 18, 0.063: 18}.items()):
        technician.type(f"sieves.{row}", size_mm=size, retained_g=mass)
    technician.type(pan_g=1)
    shows(technician, gravel_pct=5, sand_pct=25, fines_pct=70)
    technician.submit()


def load(technician, button, name, content, accept="Use this recording"):
    with technician.page.expect_file_chooser() as chooser:
        technician.main.get_by_role("button", name=button).click()
    chooser.value.set_files({"name": name, "mimeType": "text/plain", "buffer": content})
    technician.page.get_by_role("button", name=accept).click()
    expect(technician.page.locator("dialog[open]")).to_have_count(0, timeout=PATIENCE)


def shear(technician):
    size = {"diameter_mm": files.DIAMETER_MM, "height_mm": files.HEIGHT_MM}
    technician.open_test("Triaxial, unconsolidated", QUICK)
    technician.type("specimens.0", **size, cell_pressure_kpa=60)
    load(technician, "Logger's file…", "quick.csv", files.quick_undrained())
    shows(technician, undrained_strength_kpa=files.SU_KPA)
    technician.submit()

    technician.open_test("Triaxial, effective", EFFECTIVE)
    for number, effective in enumerate((50, 100, 200)):
        technician.main.get_by_role("tab", name=f"Specimen {number + 1}").click()
        pressures = {"cell_pressure_kpa": files.BACK_KPA + effective, "back_pressure_kpa": files.BACK_KPA}
        technician.type(f"specimens.{number}", **size, **pressures)
        load(technician, "Logger's file…", f"{effective}.txt", files.consolidated_undrained(effective))
    shows(technician, cohesion_kpa=files.COHESION_KPA, friction_angle_deg=f"{files.FRICTION_DEG:.1f}")
    technician.look("uk-triaxial")
    technician.submit()


def consolidate(technician):
    technician.open_test("Oedometer", OEDOMETER)
    # The ring holds 88.36 cm³, so 171 g at 29.02 % is 1.5 Mg/m³ dry, and e0 = 2.7 / 1.5 − 1.
    technician.type(frame="F1", diameter_mm=75, height_mm=files.RING_MM, specific_gravity=2.7)
    technician.type(wet_mass_g=171, water_content_pct=29.02, in_situ_stress_kpa=60)
    load(technician, "One file for all stages…", "frame.csv", files.consolidation(), "Fill the stages")
    shows(technician, initial_void_ratio="0.800", compression_index="0.30", preconsolidation_kpa=100)
    # At 200 kPa the frame gives 0.02 + 0.138 / 9 mm.
    expect(cell(technician.page, "stages.3.deflection_mm")).to_have_attribute("placeholder", "0.035")
    technician.submit()


def copy_the_sulfate(technician):
    technician.open_test("Water-soluble sulfate", BULK)
    technician.type(sulfate_as_so4_value=480, their_report="CC-5521")
    technician.submit()


def run_the_proficiency_sample(technician, project, round):
    """It is booked into the client's job, as happens, and must not reach the client for all that."""
    technician.go("GeoLab", project)
    more(technician, "New sample")
    technician.main.locator('[name="reference"]').fill("PT12")
    technician.press("Save")
    technician.press("Add Atterberg limits")
    more(technician, "Mark for quality control")
    technician.fill({"This test is": round})
    technician.press("Save")
    drop_the_cone(technician, 54, 25)
