"""The certificates of the CBR, vane, cone and point load tests, read back out of their PDFs."""

import pytest

from .full_sized import UK_JOB, US_JOB, approved
from .full_sized_bearing import UK_CBR, plunged, readings_of
from .test_certificates import PAPERS, missing, page_of

PRINTED = {
    ("cbr", "astm"): (
        "ASTM D1883",
        "Soaked CBR at 95 % compaction",
        "CBR at 0.1 in",
        "set by hand at 0.02 in",
        "uneven",
    ),
    ("cbr", "bs"): ("BS 1377-4", "Soaked CBR", "Base at 5 mm", "Load (kN)", "Surcharge 6 kg"),
    ("lab_vane", "astm"): ("ASTM D4648", "3.8 psi", "Remolded strength", "0.500 in"),
    ("lab_vane", "bs"): ("26 kPa", "Sensitivity 4.0"),
    ("dcp", "astm"): ("ASTM D6951", "35.1 in", "in/blow", "17.6 lb", "Tested at The site"),
    ("dcp", "bs"): ("DMRB CS 229", "186 550 18.0 20.2 13", "TRL"),
    ("point_load", "astm"): ("ASTM D5731", "psi", "Broke through one point only"),
    ("point_load", "bs"): ("ISRM suggested method", "No, extreme", "MPa"),
}


@pytest.mark.parametrize("paper", PAPERS)
@pytest.mark.parametrize(("kind", "standard"), PRINTED)
def test_a_full_sized_test_has_one_page(kind, standard, paper):
    project = UK_JOB if standard == "bs" else US_JOB
    page = page_of(approved(kind, readings_of(kind, standard), project), project=project, paper=paper)
    assert not missing(page, "Page 1 of 1", *PRINTED[kind, standard])
    assert "borrowed" not in page


def test_ends_that_are_not_averaged_both_lead():
    apart = UK_CBR["specimens"][0] | {"base_rows": plunged([0, 1, 2.5, 5, 7.5], 5280)}  # 2640 N at 2.5 mm
    page = page_of(approved("cbr", UK_CBR | {"specimens": [apart]}, UK_JOB), project=UK_JOB, paper="a4")
    assert not missing(page, "% CBR of the top", "20 % CBR of the base")


@pytest.mark.parametrize(
    ("kind", "result", "least", "verdict"),
    [("cbr", "soaked_cbr_pct", "15", "Fail"), ("dcp", "lowest_cbr_pct", "3", "Pass")],
)
def test_a_specification_limits_them(kind, result, least, verdict):
    test = approved(kind, readings_of(kind, "bs"), UK_JOB, rules={"limits": [{"result": result, "least": least}]})
    assert f"{verdict} Verdict" in page_of(test, project=UK_JOB)
