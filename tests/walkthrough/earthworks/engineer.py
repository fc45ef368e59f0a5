"""The engineer sets the specification, issues the reports, and follows a correction through."""

from playwright.sync_api import expect

from tests.walkthrough.person import PATIENCE

from .manager import CALIBRATED_ON, PROJECT
from .readings import HOLES_LB, MOLD_LB, TRUE_MOLD_FT3

RESIDENT = "site@example.org"


def specify(engineer):
    engineer.go(PROJECT, "Set one")
    engineer.fill({"Material": "Levee fill", "Minimum compaction (%)": "95", "Proctor effort": "Modified (heavy)"})
    engineer.fill({"Driest, from optimum (%)": "-2", "Wettest, from optimum (%)": "2"})
    engineer.press("Save")
    engineer.go("Reports", "Distribution list")
    engineer.fill({"To": f"Resident engineer <{RESIDENT}>"})
    engineer.press("Save")


def certify(engineer):
    engineer.go("GeoLab", PROJECT, "Reports", "Not yet reported")
    engineer.main.get_by_label("Tick all").check()
    engineer.fill({"How many reports": "A report for each sample"})
    engineer.press("Preview ticked")
    issue_all(engineer)


def issue_all(engineer):
    expect(engineer.main.get_by_role("button", name="Issue ticked")).to_be_visible(timeout=PATIENCE)
    engineer.main.get_by_label("Tick all").check()
    engineer.press("Issue ticked")


def report_on(engineer, day):
    engineer.go("GeoLab", PROJECT, "Reports", "New report")
    engineer.fill({"Report": "Field density report"})
    engineer.fill({f"{end} day (field density only)": day.isoformat() for end in ("First", "Last")})
    engineer.press("Preview")
    engineer.press("Issue")
    engineer.sees("Sent to")


def correct_mold(engineer):
    engineer.menu("Equipment")
    engineer.go("Mold M6", "Void…")
    engineer.fill({"Reason": "The volume was copied wrongly"})
    engineer.press("Void")
    engineer.go("New calibration")
    engineer.fill({"Mass (lb)": str(MOLD_LB), "Volume (ft³)": str(TRUE_MOLD_FT3), "Calibrated on": CALIBRATED_ON})
    engineer.press("Save")


def amend_stale(engineer, count, *shifts):
    engineer.menu("Stale results")
    engineer.go("Clear this cause")
    engineer.sees(*shifts)
    engineer.look(f"us-stale-{count}")
    engineer.press(f"Amend and submit {count} tests")


def reissue(engineer):
    engineer.menu("Stale results")
    engineer.press("Preview all 4 that are ready")
    issue_all(engineer)


def read_log(engineer):
    """The correction failed a test that had passed, and that failure is the one still open."""
    engineer.go("GeoLab", PROJECT, "Compaction")
    engineer.sees(f"{len(HOLES_LB)}\nField tests", "2\nFailed", "1\nOpen failure", "Cleared by FD-3R")
