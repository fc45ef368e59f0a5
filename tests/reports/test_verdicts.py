"""Verdicts, read back out of the PDFs."""

import re

import pytest

from apps.labtests.specifications.services import save_specification
from apps.projects.models import Specification
from apps.uncertainty.models import PrecisionFigure

from .lab import CUTTER, proctor
from .reading_back import pages_of, text_of

RULES = {
    "least_compaction_pct": "95",
    "grading": [{"size_mm": 2, "most_pct": "40"}, {"size_mm": 20, "least_pct": "90"}],
}


def specify(lab):
    about = {"material": "Fill", "source": "Clause 6"}
    save_specification(Specification(), actor=lab.engineer, project=lab.project, rules=RULES, **about)


@pytest.fixture
def cleared(lab):
    """1.80 Mg/m³ against a peak of 2.00 is 90 %; its retest, at 1.94, is 97 %."""
    specify(lab)
    lab.approved("proctor", proctor(2.0))
    failed = lab.approved("core_cutter", CUTTER, station_m=1250, lift="3")
    lab.approved("core_cutter", CUTTER | {"cutter_and_soil_g": 3134}, station_m=1255, retest_of=failed)
    return failed


def test_one_test_states_its_verdict_rule_and_retest_on_one_page(lab, cleared):
    (page,) = pages_of(lab.pdf(lab.report(cleared)))
    for words in (
        "Specification: Fill (Clause 6)",
        "Compaction at least 95 % of D698 Fail",
        "Simple acceptance",
    ):
        assert words in page
    assert all(words in page for words in ("Acceptance zone", "Zero air voids", "Cleared by FD-1R"))


def test_the_field_density_report_links_retests_and_says_which_side_was_corrected(lab, cleared):
    stones = {"retained_pct": 20, "specific_gravity": 2.65, "water_content_pct": 2, "corrects": "field"}
    lab.approved("core_cutter", CUTTER | {"oversize": stones})
    text = text_of(lab.pdf(lab.report(project=lab.project.pk, template="field_density")))
    expected = ("1+250", "Cleared by FD-1R", "Retest of FD-1", "1 pass, 2 fail; failures still open: 1")
    expected += ("Without its 20.0 % oversize", "Compaction over station", "Acceptance zone")
    assert [words for words in expected if words not in text] == []


def test_the_summary_says_what_failed_and_that_it_was_judged_after_approval(lab):
    curve = {"passing": [{"size_mm": 20, "passing_pct": 100}, {"size_mm": 2, "passing_pct": 55}]}
    test = lab.approved("grading", curve)
    specify(lab)
    lab.step("amend", test, "Still under way")
    text = text_of(lab.pdf(lab.report(project=lab.project.pk, template="full")))
    expected = (
        "Fail (Grading curve on S-1): Passing No. 10 at most 40 % (result: 55 %)",
        "Judged after approval, by engineer",
    )
    assert [words for words in (*expected, "Specified envelope") if words not in text] == []
    assert "Still under way" not in text


@pytest.mark.parametrize(("counts", "verdict"), [(0, "Pass"), (1, "Fail")])
def test_a_test_that_is_set_aside_gives_its_sample_no_verdict(lab, client, counts, verdict):
    rules = {"limits": [{"result": "liquid_limit", "most": "45"}]}
    save_specification(Specification(), actor=lab.engineer, project=lab.project, material="Fill", rules=rules)
    tests = [lab.approved("atterberg", {"liquid_limit": limit, "plastic_limit": 20}) for limit in (40, 48)]
    chosen = lab.api().patch(
        f"/api/v1/samples/{lab.sample.pk}/", {"governing": {"atterberg": str(tests[counts].pk)}}, format="json"
    )
    assert chosen.status_code == 200, chosen.data
    client.force_login(lab.engineer)
    page = client.get(f"/projects/{lab.project.pk}/summary/").text
    assert re.findall(r'"badge \w+">(Pass|Fail)<', page) == [verdict]
    text = text_of(lab.pdf(lab.report(project=lab.project.pk, template="summary")))
    assert ("Pass" in text, "Fail, set aside" in text) == (verdict == "Pass",) * 2


def test_a_certificate_prints_a_rule_that_weighs_uncertainty(lab):
    PrecisionFigure.objects.create(kind="core_cutter", result="relative_compaction_pct", figure=1.5, source="Ours")
    rules = {"least_compaction_pct": "88", "decision_rule": "four_outcomes"}
    save_specification(Specification(), actor=lab.engineer, project=lab.project, material="Fill", rules=rules)
    tests = [lab.approved("core_cutter", CUTTER | {"max_dry_density_mg_m3": most}) for most in (2.0, 2.07)]
    alone, log = text_of(lab.pdf(lab.report(tests[0]))), text_of(lab.pdf(lab.report(*tests)))
    assert "(result: 90.0 %;" in alone and "91 % chance of conforming" in alone  # Φ(2 / 1.5)
    assert all("Four outcomes:" in text and "Conditional pass" in text for text in (alone, log))
    assert "Conditional fail" in log and "Simple acceptance" not in alone + log
