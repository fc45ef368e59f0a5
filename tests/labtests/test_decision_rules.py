"""Decision rules through a test's life. The sand cone has 94.74 % compaction, and U = 3.0 once precision is known."""

import pytest
from django.urls import reverse

from apps.labtests import uncertainties
from apps.labtests.models import LabTest
from apps.projects.models import Specification
from apps.uncertainty.models import PrecisionFigure
from tests.support.story import CONE, proctor

FIELD = CONE | {"max_dry_density_mg_m3": 1.9}


@pytest.fixture
def precision(day):
    return PrecisionFigure.objects.create(kind="sand_cone", result="relative_compaction_pct", figure=1.5, source="Ours")


def specify(day, least, rule, specification=None, status=None):
    rules = {"least_compaction_pct": least, "decision_rule": rule}
    if specification:
        return day.engineer(200, "patch", f"specifications/{specification['id']}/", rules=rules)
    return day.engineer(
        status or 201, "post", "specifications/", project=day.project["id"], material="Fill", rules=rules
    )


def said(test):
    return test["verdict"], test["judgement"].get("decision"), test["judgement"].get("chance_pct")


@pytest.mark.parametrize(
    ("least", "rule", "as_draft", "weighed"),
    [
        ("90", "guard_band", "cannot_tell", ("pass", "pass", 99.9)),
        ("93", "guard_band", "cannot_tell", ("fail", "fail", 87.7)),
        ("93", "four_outcomes", "cannot_tell", ("cannot_tell", "conditional_pass", 87.7)),
        ("95", "four_outcomes", "fail", ("fail", "conditional_fail", 43.0)),
    ],
)
def test_the_reviewer_sees_the_verdict_that_approval_freezes(day, precision, least, rule, as_draft, weighed):
    specify(day, least, rule)
    draft = day.draft("sand_cone", FIELD)
    submitted = day.technician.step(draft, "submit")
    approved = day.engineer.step(submitted, "approve")
    assert (draft["verdict"], said(submitted), said(approved)) == (as_draft, weighed, weighed)
    assert LabTest.objects.get().standing.judgement == approved["judgement"]
    assert day.engineer.step(approved, "amend", reason="Check")["verdict"] == as_draft


def test_simple_acceptance_gains_only_the_chance_at_approval(day, precision):
    assert "decision_rule" not in specify(day, "95", "simple")["rules"]
    draft = day.draft("sand_cone", FIELD)
    assert (said(draft), said(day.approve(draft))) == (("pass", None, None), ("pass", None, 43.0))
    shown = LabTest.objects.get().checks[0]["value"]
    assert shown.startswith("94.7 %, rounds to 95; U = 3.0 % (which leaves out the ")
    assert "maximum dry density" in shown and shown.endswith(", 43 % chance of conforming")  # it was typed


def test_without_a_precision_term_nothing_passes_a_guard_band(day):
    specify(day, "80", "guard_band")
    approved = day.approve(day.draft("sand_cone", FIELD))
    assert said(approved) == ("cannot_tell", "cannot_tell", None)
    assert "precision" in approved["judgement"]["checks"][0]["note"]


def test_typing_works_out_no_budget_even_for_a_dependant_in_review(day, precision):
    specify(day, "90", "guard_band")
    PrecisionFigure.objects.create(kind="proctor", result="max_dry_density_mg_m3", figure=0.005, source="Ours")
    curve = day.draft("proctor", proctor(1.9))
    submitted, draft = day.technician.step(day.draft("sand_cone", CONE), "submit"), day.draft("sand_cone", CONE)
    asked = []

    def note(tests, **_):
        asked.extend(tests)
        return {}

    uncertainties.uncertainties_wanted.connect(note)
    day.technician.edit(draft, readings=CONE | {"wet_soil_g": 2780})
    day.technician.edit(curve, readings=proctor(1.99))  # 90.5 %, which is no longer clear of the band
    uncertainties.uncertainties_wanted.disconnect(note)
    assert (asked, submitted["verdict"], day.engineer.read(submitted)["verdict"]) == ([], "pass", "fail")


def test_a_new_rule_judges_by_the_budget_that_was_frozen(day, precision):
    fill = specify(day, "93", "simple")
    approved = day.approve(day.draft("sand_cone", FIELD))
    submitted = day.technician.step(day.draft("sand_cone", FIELD), "submit")
    precision.figure = 0.1
    precision.save()
    specify(day, "93", "guard_band", fill)
    assert (day.engineer.read(approved)["verdict"], day.engineer.read(approved)["stale"]) == ("pass", True)
    assert said(day.engineer.read(submitted)) == ("pass", "pass", 100)
    again = {"project": day.project["id"], "reason": "Variation 3"}
    assert [day.engineer(200, "post", "specifications/rejudge/", **again)["revised"] for _ in "12"] == [1, 0]
    assert said(day.engineer.read(approved)) == ("fail", "fail", 87.7)


def test_an_unknown_rule_or_a_rule_with_no_limit_is_refused(day):
    assert specify(day, "95", "lenient", status=400)["errors"][0]["attr"] == "rules.decision_rule"
    assert specify(day, None, "guard_band", status=400)["errors"][0]["attr"] == "rules"
    assert not Specification.objects.exists()


def test_the_form_chooses_the_rule_and_the_pages_show_it(day, precision, client):
    client.force_login(day.engineer.user)
    typed = {"material": "Fill", "default": "on", "version": 1, "rules.least_compaction_pct": "93"}
    typed["rules.decision_rule"] = "four_outcomes"
    page = client.post(reverse("specification-new", args=[day.project["id"]]), typed, follow=True).text
    assert "is a conditional pass" in page
    day.share_with_client()
    test = day.approve(day.draft("sand_cone", FIELD))
    client.force_login(day.client.user)
    page = client.get(reverse("test", args=[test["id"]]), follow=True).text
    assert "Conditional pass" in page and "U = 3.0 %" in page and "88 % chance of conforming" in page
    summary = client.get(reverse("project-summary", args=[day.project["id"]])).text
    assert '"badge warning">Conditional pass' in summary


def test_budgets_are_offered_beside_results_only_once_the_laboratory_has_a_figure(day, client, request):
    test = day.technician.step(day.draft("sand_cone", FIELD), "submit")
    client.force_login(day.engineer.user)

    def offers():
        sheet, review = (client.get(address).text for address in (f"/tests/{test['id']}/", "/review/"))
        return (reverse("test-budget", args=[test["id"]]) in page for page in (sheet, review))

    assert not any(offers())
    request.getfixturevalue("precision")
    assert all(offers())
