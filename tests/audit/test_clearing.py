"""The stale list gathers tests by their cause, and clears a cause in one action."""

import pytest

from apps.accounts.models import Laboratory
from apps.labtests.models import Change, LabTest
from apps.reports.models import Report
from tests.support.cells import assert_fits_a_phone
from tests.support.story import CONE, approve, correct, edit, fresh, issued, proctor, step


@pytest.fixture
def cones(fill):
    """Against the corrected 1.95, the last falls to 92.3 % and the others still pass."""
    cones = [approve(fill, fill.cone(dry)) for dry in (1.9, 1.9, 1.9, 1.8)]
    correct(fill, fill.curve, proctor(1.95))
    return cones


def open_cause(client, user, test):
    client.force_login(user)
    address = f"/stale/cause/?test={test.pk}"
    plans = client.get(address).context["plans"]

    def clear(**more):
        posted = {"step": "clear", "reason": "New peak", "tests": [plan.tick for plan in plans if plan.steps]}
        return client.post(address, posted | more, follow=True)

    return {plan.test: plan.steps for plan in plans}, clear


def test_the_list_has_a_short_entry_for_each_cause_with_the_failures_first(fill, cones, client):
    other = approve(fill, fill.new("proctor", readings=proctor(1.87)))
    alone = approve(fill, fill.new("sand_cone", readings=CONE, uses={"proctor": other.pk}))
    step("void", other, fill.engineer, "Wrong soil")
    client.force_login(fill.technician)
    causes = client.get("/stale/").context["causes"]
    assert [(each.count, each.now_failing, [shift.test for shift in each.shifts]) for each in causes] == [
        (4, 1, [cones[3], *cones[:2]]),
        (1, 0, [alone]),
    ]
    steps, clear = open_cause(client, fill.engineer, alone)
    assert steps == {alone: ("amend",)}  # with no curve it has no compaction to approve
    clear()
    assert [fresh(each).status for each in (alone, cones[0])] == ["draft", "approved"]


def test_one_engineer_resubmits_a_cause_and_another_approves_it(fill, cones, client, manager):
    _, clear = open_cause(client, fill.engineer, cones[0])
    page = clear().text
    assert "Amended and submitted 4 tests." in page and "Still stale until approved again" in page
    assert set(open_cause(client, fill.engineer, cones[0])[0].values()) == {()}

    edit(step("recall", cones[1], fill.engineer), fill.technician, lift="9")
    step("submit", cones[1], fill.technician)
    _, clear = open_cause(client, manager, cones[0])
    assert "Approved 3 tests." in clear().text
    assert list(LabTest.objects.filter(stale=True)) == [cones[1]]  # more than the correction changed in it
    assert (fresh(cones[3]).standing.verdict, fresh(cones[3]).approved_by) == ("fail", manager)


def test_an_engineer_who_may_approve_their_own_work_clears_it_at_once(fill, client):
    Laboratory.objects.create(pk=1, self_approval=True)
    cones = [approve(fill, fill.cone()) for _ in range(2)]
    reports = [issued(fill, tests=[cone.pk]) for cone in cones]
    correct(fill, fill.curve, proctor(1.95))
    page = open_cause(client, fill.engineer, cones[0])[1]().text
    assert all(words in page for words in ("Amended, submitted and approved 2 tests.", "No approved test is stale"))
    history = list(cones[0].changes.order_by("pk").values_list("action", "why"))[-3:]
    assert history == [("amended", "New peak"), ("submitted", ""), ("approved", "")]
    client.post("/stale/reports/reissue/", {"reports": [report.pk for report in reports]})
    assert {each.replaces for each in Report.objects.filter(draft=True)} == set(reports)


def test_nothing_is_cleared_to_figures_that_were_not_shown_without_a_reason_or_by_a_technician(fill, cones, client):
    _, by_engineer = open_cause(client, fill.engineer, cones[0])
    written = Change.objects.count()
    assert "Say why this test is being amended" in by_engineer(reason="").text
    assert "Tick at least one" in by_engineer(tests=[]).text
    assert open_cause(client, fill.technician, cones[0])[1]().status_code == 403
    assert Change.objects.count() == written

    client.force_login(fill.engineer)
    correct(fill, fill.curve, proctor(2.05))  # for the same reason, so the cause reads the same
    assert "changed since this page showed it" in by_engineer().text
    assert {fresh(cone).status for cone in cones} == {"approved"}


def test_a_cause_is_cleared_in_the_browser(fill, cones, browse):
    page = browse(fill.engineer, "/stale/")
    assert_fits_a_phone(page)
    page.get_by_role("link", name="Clear this cause").click()
    page.get_by_role("button", name="Amend and submit 4 tests").wait_for()
    assert_fits_a_phone(page)
    page.get_by_role("checkbox").first.uncheck()
    page.get_by_role("button", name="Amend and submit 3 tests").click()
    page.get_by_text("3 awaiting approval").wait_for()
    assert [fresh(cone).status for cone in cones] == ["submitted"] * 3 + ["approved"]
