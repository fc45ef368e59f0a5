"""The certificates of the permeability and moisture condition tests, read back out of their PDFs."""

import pytest

from tests.support.seepage import CLAY, DENSITY, SAND, SMITH, point, point_at

from .full_sized import UK_JOB, US_JOB, approved
from .test_certificates import missing, page_of

LINER = {"limits": [{"result": "k_m_s", "most": "1e-7 cm/s"}, {"result": "mcv", "least": "8"}]}
CALIBRATION = [point_at(blows, water) for blows, water in ((8, 22), (4, 24), (16, 20), (32, 18))]
CASES = {
    "sand": (
        "constant_head",
        SAND | DENSITY | {"wet_mass_g": 3000},
        US_JOB,
        ("ASTM D2434", "2.3 × 10⁻² cm/s", "2.3 × 10⁻⁴ m/s", "3.937 in", "Void ratio 0.696", "Fail Verdict"),
    ),
    "clay": ("falling_head", CLAY, UK_JOB, ("8.4 × 10⁻¹⁰ m/s", "at 20 °C", "at most 1.0 × 10⁻⁷ cm/s", "Pass Verdict")),
    "one point": ("mcv", {"points": [point(SMITH)]}, UK_JOB, ("BS 1377-4", "MCV 14.4", "Steepest straight line")),
    "calibration": ("mcv", {"points": CALIBRATION}, UK_JOB, ("MCV, point 1", "9.0 6.0 12.0 15.1", "Pass Verdict")),
}


@pytest.mark.parametrize(("kind", "readings", "project", "printed"), CASES.values(), ids=CASES)
def test_a_certificate_has_one_page(kind, readings, project, printed):
    page = page_of(approved(kind, readings, project, rules=LINER), project=project, paper="us-letter")
    assert not missing(page, "Page 1 of 1", *printed)
