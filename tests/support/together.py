"""Tests that share one sample."""

from tests.support.calculations import rows

# Each curve is symmetrical about its middle point, which is therefore its peak.
CURVES = {
    "modified": [(6, 1.90), (8, 1.97), (10, 2.00), (12, 1.97), (14, 1.90)],
    "standard": [(9, 1.75), (11, 1.82), (13, 1.85), (15, 1.82), (17, 1.75)],
}
STONES = {"retained_pct": 20, "specific_gravity": 2.5, "water_content_pct": 2}
CLAY = [(4.75, 100), (2, 100), (0.425, 97), (0.075, 90)]


def proctor(effort, **more):
    return {"effort": effort, "points": rows("water_content_pct dry_density_mg_m3", *CURVES[effort]), **more}


def curve(*points):
    return {"passing": rows("size_mm passing_pct", *points)}


def limits(liquid, plastic=24):
    return {"liquid_limit": liquid, "plastic_limit": plastic}


def codes(record):
    return {finding["code"] for finding in record["findings"]}


def message(record, code):
    [said] = [finding["message"] for finding in record["findings"] if finding["code"] == code]
    return said


def sample_of(day, caller=None):
    return (caller or day.engineer)(200, "get", f"samples/{day.sample['id']}/")


def govern(day, status=200, caller=None, **chosen):
    ids = {kind: test and test["id"] for kind, test in chosen.items()}
    return (caller or day.engineer)(status, "patch", f"samples/{day.sample['id']}/", governing=ids, reason="Checked")
