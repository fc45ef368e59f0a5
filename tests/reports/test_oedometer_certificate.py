"""The oedometer's certificate."""

from dataclasses import replace

import pytest

from tests.support.consolidation import SPECIMEN, ends, timed_stages

from .full_sized import UK_JOB, US_JOB, approved
from .reading_back import pages_of
from .test_certificates import missing, pdf_of


@pytest.mark.parametrize(("project", "paper"), [(US_JOB, "us-letter"), (UK_JOB, "a4")], ids=["us", "uk"])
def test_the_summary_is_one_signed_page_and_the_constructions_follow(project, paper):
    stages = timed_stages()
    stages[4] |= {"set_t90_min": 30, "set_t90_because": "The first readings were late"}
    typed = {**SPECIMEN, "specific_gravity_assumed": True, "in_situ_stress_kpa": 80, "stages": stages}
    test = approved("oedometer", typed, project, chosen_notes={})
    first, *later = pages_of(pdf_of(test, project=project, paper=paper))
    assert not missing(first, "1.141", "Casagrande", "Pacheco Silva", "2.70 (assumed)", "good to fair", "Approved by")
    assert not missing(first, "t90 set by hand", "The first readings were late", "Not corrected")
    assert len(later) <= 2
    assert not missing(" ".join(later), test.sample.number, "Work", "Stage 1,", "Stage 10,", "End of report")


def test_a_curve_with_no_bend_keeps_to_one_page_and_says_why_it_has_no_stress():
    typed = {**SPECIMEN, "stages": ends((25, 50, 100, 200, 400), (0.7, 1.4, 2.1, 2.8, 3.5))}
    test = approved("oedometer", typed, UK_JOB, chosen_notes={})
    [page] = pages_of(pdf_of(test, project=UK_JOB, paper="a4"))
    assert "no clear bend" in page


def test_reported_figures_alone_print():
    test = approved("oedometer", {**SPECIMEN, "stages": ends()}, UK_JOB)
    results = {"initial_void_ratio": 0.85, "stages": [{"stress_kpa": 50.0, "void_ratio": 0.8, "mv_m2_mn": 0.54}]}
    reported = {
        "initial_void_ratio": "0.850",
        "stages": [{"stress_kpa": "50", "void_ratio": "0.80", "mv_m2_mn": "0.54"}],
    }
    calculation = replace(test.calculation, readings={}, results=results, reported=reported)
    [page] = pages_of(pdf_of(replace(test, typed={}, calculation=calculation), project=UK_JOB, paper="a4"))
    assert not missing(page, "0.850", "1 50 0.80 0.54")
    assert "Drainage" not in page
