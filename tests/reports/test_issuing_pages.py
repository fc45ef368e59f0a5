"""The pages that preview, issue, withdraw and find reports."""

import re
from datetime import date
from io import BytesIO

import pytest
from PIL import Image
from playwright.sync_api import expect

from apps.core.jobs.runner import execute, unfinished_jobs
from apps.reports.models import Report, Withdrawal
from apps.samples.models import Sample

from .lab import CUTTER, proctor
from .reading_back import text_of

pytestmark = pytest.mark.django_db


def work():
    for job in unfinished_jobs():
        execute(job._meta.label, str(job.pk))


def press(client, address, **fields):
    """Post a form, let the worker finish, and return the address that it led to."""
    address = client.post(address, fields).url
    work()
    return address


def ticks(page, name):
    return re.findall(rf'name="{name}" value="(.*?)"', page)


def issued():
    return Report.objects.filter(draft=False).order_by("created_at")


@pytest.fixture
def desk(lab, client):
    client.force_login(lab.engineer)
    return client


def test_pdf_opens_a_preview_or_the_report_that_stands(lab, desk):
    test = lab.approved()
    preview = press(desk, "/reports/new/", tests=test.pk)
    assert (press(desk, "/reports/new/", tests=test.pk), issued().count()) == (preview, 0)
    assert "County roads: client." in desk.get(preview).text
    picture = Image.open(BytesIO(desk.get(f"{preview}pages/1.png").content)).convert("L")
    assert (picture.width > 1200, picture.getextrema()[0] < 60) == (True, True)
    assert [desk.get(f"{preview}pages/{number}.png").status_code for number in (0, 9)] == [404, 404]

    Sample.objects.update(reference="B4")
    assert "Not issued. Changed since" in desk.post(f"{preview}issue/", follow=True).text
    preview = press(desk, f"{preview}again/")
    report = press(desk, f"{preview}issue/")
    assert press(desk, f"{preview}issue/") == press(desk, "/reports/new/", tests=test.pk) == report
    assert issued().count() == 1
    with_another = press(desk, "/reports/new/", tests=[test.pk, lab.approved().pk])
    assert f"also in {issued().get()}, which" in desk.get(with_another).text
    assert desk.post(f"{report}withdraw/", {"reason": " \0"}).status_code == 400
    desk.force_login(lab.technician)
    assert [desk.post(each).status_code for each in (f"{preview}issue/", f"{report}withdraw/")] == [403, 403]
    desk.force_login(lab.client)
    assert desk.get(f"{preview}pages/1.png").status_code == 404


def test_a_changed_tick_is_previewed_before_it_is_issued(lab, desk):
    lab.report(test := lab.approved())
    lab.step("approve", lab.step("submit", lab.step("amend", test, "Jo misread it")))
    first = press(desk, f"/stale/reports/{issued().get().pk}/reissue/", draft="")
    page = desk.get(first).text
    assert ("Jo misread it" in page, '" checked>' in page, "It will replace" in page) == (True, False, True)
    form = {"choosing": "notes", "notes": ticks(page, "notes")}
    second = press(desk, f"{first}issue/", **form)
    assert (second != first, issued().count()) == (True, 1)
    press(desk, f"{second}issue/", **form)
    assert "Jo misread it" in text_of(lab.pdf({"id": issued().get(replaces__isnull=False).pk}))


def test_a_days_preview_names_what_it_leaves_out_and_the_stale_list_what_it_lacks(lab, desk):
    day = date(2026, 3, 4)
    lab.approved("core_cutter", CUTTER, tested_on=day)
    lab.approved("core_cutter", CUTTER)
    waiting = lab.step("submit", lab.draft("core_cutter", CUTTER, tested_on=day))
    preview = press(desk, "/reports/new/", project=lab.project.pk, template="field_density", date_from=day, date_to=day)
    assert all(words in desk.get(preview).text for words in ("awaits review", f"/tests/{waiting.pk}/"))
    press(desk, f"{preview}issue/")
    lab.step("approve", waiting)
    assert "Approved since the report was issued" in desk.get("/stale/").text


def test_many_are_issued_at_once_from_what_is_not_yet_reported(lab, desk):
    lab.report(reported := lab.approved())
    lab.draft()
    first, second = lab.approved(), lab.approved("proctor", proctor(2.0))
    lab.sample = Sample.objects.create(project=lab.project, lab_number="S-2", reference="U1")
    third = lab.approved()
    lab.report(project=lab.project.pk, template="summary")
    listed = ticks(desk.get("/reports/waiting/").text, "tests")
    assert set(listed) == {str(test.pk) for test in (first, second, third)}
    for given, words in (([], "Tick the tests"), (["x"], "Tick the tests"), ([reported.pk], "just been reported")):
        assert words in desk.post("/reports/waiting/", {"tests": given}, follow=True).text

    batch = press(desk, "/reports/waiting/", tests=listed, each="sample")
    previews = ticks(desk.get(batch).text, "ticked")
    assert (len(previews), issued().count()) == (2, 2)
    Sample.objects.filter(lab_number="S-2").update(reference="U2")
    page = desk.post(batch.replace("?", "issue/?"), {"ticked": previews}, follow=True).text
    assert "Issued 1 report." in page
    assert "Changed since" in page
    assert ticks(desk.get("/reports/waiting/").text, "tests") == [str(third.pk)]
    assert "Tick the previews" in desk.post("/reports/batch/issue/", follow=True).text


def test_reports_are_told_apart_found_and_linked(lab, desk):
    water, curve = lab.approved(), lab.approved("proctor", proctor(2.0))
    numbers = [lab.report(test)["number"] for test in (water, curve)]

    def found(address, words=""):
        page = desk.get(address, {"q": words}).text
        return [f">{number}</a>" in page for number in numbers]

    assert all(words in desk.get("/reports/").text for words in ("Proctor compaction", "Moisture content", "S-1 (B3)"))
    for address in ("/reports/", "/search/"):
        assert found(address, "Proctor") == [False, True]
        assert found(address, numbers[0].lower()) == [True, False]
        assert found(address, "basalt") == [False, False]
    assert found("/reports/", "b3 water") == found(f"/tests/{water.pk}/") == [True, False]
    assert found(f"/samples/{lab.sample.pk}/") == [True, True]


@pytest.mark.django_db(transaction=True)
def test_an_engineer_previews_issues_and_withdraws_on_a_phone(lab, browse):
    page = browse(lab.engineer, f"/tests/{lab.approved().pk}/", width=390)

    def step(name, heading):
        page.get_by_role("button", name=name, exact=True).click()
        expect(page.locator("h1")).to_contain_text(heading)
        work()

    step("PDF", "Preview D")
    expect(page.get_by_alt_text("Page 1 of")).not_to_have_js_property("naturalWidth", 0, timeout=20000)
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
    assert not issued().exists()
    step("Issue", "Report R")
    page.get_by_role("link", name="Withdraw").click()
    page.get_by_label("Reason").fill("Wrong project")
    step("Withdraw", "Withdrawn")
    assert Withdrawal.objects.get().report == issued().get()
