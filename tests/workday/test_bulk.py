"""Acting on the tests ticked in a list."""

from datetime import date

import pytest
from playwright.sync_api import expect

from apps.labtests.models import Change
from apps.labtests.services import create_test
from apps.labtests.specifications.services import save_specification
from apps.projects.models import Project, Specification
from apps.reports.models import Report
from apps.samples.models import Sample
from apps.samples.services import save_sample
from tests.support.cells import assert_fits_a_phone
from tests.support.story import CONE, DOUBTFUL, TIN, approve, edit, fresh, step


@pytest.fixture
def press(client):
    def press(user, action, tests, **more):
        client.force_login(user)
        ticks = [f"{test.pk}:{test.version}" for test in tests]
        return client.post("/tests/ticked/", {"step": action, "tests": ticks} | more, follow=True)

    return press


def water(bench, readings=TIN):
    return bench.new("water_content", readings=readings)


def test_submitting_takes_what_it_can_and_says_why_it_left_the_rest(bench, press):
    good, moved, unfinished = water(bench), water(bench), water(bench, {"trials": [{"tare_g": 10}]})
    done = [approve(bench, water(bench)) for _ in range(2)]
    edit(moved, bench.technician, remarks="Roots")
    reply = press(bench.technician, "submit", [good, moved, unfinished, *done], back="/tests/?sort=kind")
    assert [fresh(test).status for test in (good, moved, unfinished)] == ["submitted", "draft", "draft"]
    assert reply.redirect_chain == [("/tests/?sort=kind", 302)]
    assert f"Submitted {good}." in reply.text and "changed since this page" in reply.text
    assert reply.text.count("This test is approved, so it cannot be submitted.") == 1  # one message for the two


def test_voiding_says_first_what_it_will_do_and_needs_a_reason(bench, press):
    draft, approved = water(bench), approve(bench, water(bench))
    written = Change.objects.count()
    asked = press(bench.technician, "void", [draft, approved])
    assert [row["test"] for row in asked.context["rows"]] == [draft]
    assert asked.context["refused"] == {"The technician role may not void this test.": [approved]}
    assert "Say why" in press(bench.technician, "void", [draft], confirmed="", reason=" ").text
    assert Change.objects.count() == written
    press(bench.technician, "void", [draft, approved], confirmed="", reason="Wrong sample")
    assert (fresh(draft).status, fresh(draft).reason, fresh(approved).status) == ("void", "Wrong sample", "approved")


def test_assigning_changes_only_what_is_given(bench, press):
    test, closed = bench.new("sieve", due_on=date(2027, 1, 5)), approve(bench, water(bench))
    assert "Choose a person" in press(bench.engineer, "assign", [test], confirmed="").text
    assert "valid choice" in press(bench.engineer, "assign", [test], confirmed="", assignee=bench.client.pk).text
    reply = press(bench.engineer, "assign", [test, closed], confirmed="", assignee=bench.technician.pk)
    test = fresh(test)
    assert (test.assignee, test.due_on, test.status) == (bench.technician, date(2027, 1, 5), "scheduled")
    assert "cannot be changed" in reply.text and fresh(closed).assignee is None
    press(bench.engineer, "assign", [test], confirmed="", assignee="nobody", due_on="2027-01-08")
    assert (fresh(test).assignee, fresh(test).due_on) == (None, date(2027, 1, 8))


def test_bench_sheets_and_reports_leave_out_what_has_none(bench, press):
    scheduled, approved = bench.new("sieve"), approve(bench, water(bench))
    sheets = press(bench.technician, "bench-sheets", [scheduled, approved])
    assert [sheet["test"] for sheet in sheets.context["sheets"]] == [scheduled]
    assert f"No bench sheet for {approved}" in sheets.text

    dam = Project.objects.create(code="P2", name="Dam", standard="bs")
    sample = save_sample(Sample(), actor=bench.technician, project=dam, reference="BH1")
    other = create_test(sample=sample, kind="water_content", actor=bench.technician, readings=TIN)
    assert f"Not reported: {scheduled}" in press(bench.engineer, "report", [scheduled, approved, other]).text
    made = [
        (report.draft, [entry.test for entry in report.entries.all()]) for report in Report.objects.order_by("number")
    ]
    assert made == [(True, [approved]), (True, [other])]


def test_a_role_is_held_to_its_actions_and_the_way_back_stays_here(bench, press):
    test = step("submit", water(bench), bench.engineer)
    for user in (bench.technician, bench.client):
        assert press(user, "approve", [test], confirmed="").status_code == 403
    assert fresh(test).status == "submitted"
    assert press(bench.engineer, "recall", [], back="elsewhere").redirect_chain == [("/tests/", 302)]


def test_tests_are_sorted_ticked_and_approved_in_the_browser(bench, browse):
    plain, doubtful = (step("submit", water(bench, each), bench.technician) for each in (TIN, DOUBTFUL))
    bench.new("sieve")
    page = browse(bench.engineer, "/tests/")
    page.get_by_role("link", name="Status").click()
    page.wait_for_url("**sort=status")
    bar, boxes = page.locator("#ticked-tests"), page.locator("tbody .tick")
    place = boxes.last.bounding_box()
    boxes.nth(1).click()
    boxes.nth(2).click(modifiers=["Shift"])
    expect(bar).to_contain_text("2 ticked")
    assert bar.locator("> button:visible").all_inner_texts() == ["Approve", "Report"]
    assert boxes.last.bounding_box() == place
    assert_fits_a_phone(page)
    bar.get_by_role("button", name="Approve").click()
    page.get_by_role("button", name="Approve 1 test").wait_for()
    assert_fits_a_phone(page)
    page.get_by_role("button", name="Approve 1 test").click()
    page.wait_for_url("**sort=status")
    assert (fresh(plain).status, fresh(doubtful).status) == ("approved", "submitted")


def test_each_heading_ticks_its_own_list_on_the_page_of_failures(bench, browse):
    fields = {"project": bench.project, "material": "Fill", "default": True, "rules": {"least_compaction_pct": "95"}}
    save_specification(Specification(), actor=bench.engineer, **fields)
    failing = CONE | {"max_dry_density_mg_m3": 2.03}
    failed = bench.new("sand_cone", readings=failing)
    other = save_sample(Sample(), actor=bench.technician, project=bench.project, reference="D2", material="Rock")
    unjudged = create_test(sample=other, kind="sand_cone", actor=bench.technician, readings=failing)
    page = browse(bench.technician, "/failures/")
    page.get_by_label("Tick all on this page").last.check()
    expect(page.locator("#ticked-tests output")).to_have_text("1 ticked")
    page.locator("#ticked-tests").get_by_role("button", name="Submit").click()
    expect(page.locator("section .badge.submitted")).to_be_visible()
    assert (fresh(failed).status, fresh(unjudged).status) == ("draft", "submitted")
