"""Previewing a report, issuing it and withdrawing it."""

from datetime import date
from functools import partial

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import DatabaseError, transaction

from apps.accounts.models import Laboratory
from apps.core.errors import ConflictError, ForbiddenError
from apps.core.jobs.runner import execute
from apps.domain.measures.spelling import us_spelt
from apps.labtests.services import update_test
from apps.projects.models import Project
from apps.reports.doubts import doubts_on
from apps.reports.models import Report, Withdrawal
from apps.reports.services import issue_report, request_report, withdraw_report
from apps.samples.models import Sample
from tests.support.api import race
from tests.support.together import CLAY, STONES, curve

from .lab import CUTTER, WATER, proctor
from .reading_back import text_of

pytestmark = pytest.mark.django_db
DAY = date(2026, 3, 4)
APART = WATER | {
    "trials": [{"tare_g": 20, "wet_g": wet, "dry_g": 60} for wet in (70, 80)]
}  # 25 % and 50 % do not agree


def preview(lab, *tests, **body):
    return lab.report(draft=True, **({"tests": [test.pk for test in tests]} if tests else {}), **body)


def post(lab, report, step, role="engineer", **body):
    return lab.api(role).post(f"/api/v1/reports/{report['id']}/{step}/", body)


def issue(lab, draft, role="engineer"):
    answer = post(lab, draft, "issue", role)
    assert answer.status_code == 202, answer.data
    execute("reports.Report", answer.data["id"])
    return lab.read(answer.data)


def refusal(lab, draft, role="engineer"):
    before = Report.objects.count()
    answer = post(lab, draft, "issue", role)
    assert (answer.status_code, Report.objects.count()) == (409, before)
    return answer.data["errors"][0]["detail"]


def amend(lab, test, reason, readings=WATER):
    test = lab.step("amend", test, reason)
    update_test(test_id=test.pk, version=test.version, actor=lab.technician, readings=readings)
    return lab.step("approve", lab.step("submit", test))


def test_a_preview_reaches_the_client_only_once_an_engineer_issues_it(lab):
    test = lab.approved()
    draft, rival = preview(lab, test, role="technician"), preview(lab, test)
    assert (rival["state"], lab.api("client").get("/api/v1/reports/").data["results"]) == ("draft", [])
    assert [post(lab, draft, "issue", role).status_code for role in ("technician", "client")] == [403, 403]
    with pytest.raises(ForbiddenError):
        issue_report(Report.objects.get(pk=draft["id"]), actor=lab.technician)
    assert post(lab, draft, "issue", notes={}).status_code == 400
    report = issue(lab, draft, "manager")
    assert (report["state"], report["number"][-5:], "DRAFT" in text_of(lab.pdf(report))) == ("issued", "00001", False)
    assert f"issued already, as {report['number']}" in refusal(lab, draft)
    assert f"manager has issued {report['number']}" in refusal(lab, rival)
    assert "not a preview" in refusal(lab, report)

    again = preview(lab, test)
    assert lab.read(report)["state"] == "issued"
    assert (issue(lab, again)["replaces"], lab.read(report)["state"]) == (report["id"], "replaced")


def test_only_a_finished_preview_of_approved_work_is_issued(lab):
    test = lab.draft()
    draft = preview(lab, test)
    lab.step("approve", lab.step("submit", test))
    assert "was not approved" in refusal(lab, draft)
    queued = request_report(actor=lab.engineer, tests=[test.pk], draft=True)
    assert "is queued" in refusal(lab, {"id": queued.pk})
    Report.objects.filter(pk=queued.pk).update(status="done")
    assert "earlier release" in refusal(lab, {"id": queued.pk})


def test_a_preview_is_refused_once_anything_that_it_printed_has_changed(lab):
    curve = lab.approved("proctor", proctor(2.0))
    test = lab.approved("core_cutter", CUTTER, tested_on=DAY)
    for words, change in (
        ("particulars", lambda: Sample.objects.update(description="Grey clay")),
        ("particulars", lambda: Project.objects.update(units="pcf")),
        ("laboratory's details", lambda: Laboratory(pk=1, name="Soils", address="1 Quay").save()),
        ("leaves out", lambda: lab.draft("core_cutter", CUTTER, tested_on=DAY)),
        ("notes", lambda: amend(lab, curve, "New mould", proctor(1.9))),
        ("revisions", lambda: amend(lab, test, "New peak", CUTTER)),
        ("revisions", lambda: lab.step("void", test, "Wrong lift")),
    ):
        draft = preview(lab, project=lab.project.pk, template="field_density", date_from=DAY, date_to=DAY)
        change()
        assert words in refusal(lab, draft)


def test_an_amendment_under_way_stops_the_issue_of_its_tests_preview(lab):
    draft = preview(lab, test := lab.approved())
    lab.step("amend", test, "Weighed again")
    assert "revisions" in refusal(lab, draft)


def test_a_change_while_the_issue_waits_for_a_worker_fails_it(lab):
    draft = preview(lab, lab.approved())
    queued = post(lab, draft, "issue").data
    Sample.objects.update(reference="B4")
    execute("reports.Report", queued["id"])
    failed = lab.read(queued)
    assert (failed["state"], "particulars" in failed["error"]) == ("failed", True)
    assert post(lab, failed, "withdraw", reason="Wrong").status_code == 409
    Sample.objects.update(reference="B3")
    assert issue(lab, draft)["state"] == "issued"


@pytest.mark.django_db(transaction=True)
def test_of_several_who_issue_at_once_one_does(lab):
    def attempt(draft, actor):
        try:
            return issue_report(Report.objects.get(pk=draft["id"]), actor=actor).number
        except ConflictError:
            return None

    test = lab.approved()
    drafts = [preview(lab, test), preview(lab, test)]
    numbers = race(*(partial(attempt, draft, actor) for draft in drafts for actor in (lab.engineer, lab.manager)))
    assert [number[-5:] for number in numbers if number] == ["00001"]


def test_internal_notes_print_only_if_ticked_and_required_ones_always(lab):
    first = lab.report(test := lab.approved(departures="Dried for six hours", remarks="Rootlets"))
    amend(lab, test, "Jo misread the balance", APART)
    draft = preview(lab, test)
    notes = {note["words"]: note for note in draft["notes"]}
    warning = next(note for note in draft["notes"] if note["lead"].startswith("Warning") and note["optional"])
    assert (notes["Dried for six hours"]["optional"], notes["Rootlets"]["printed"]) == (False, True)
    text = text_of(lab.pdf(draft))
    assert ("Jo misread" in text, us_spelt(warning["words"])[:25] in text, "Rootlets" in text) == (False, False, True)

    chosen = {note["key"]: note == warning for note in draft["notes"]}
    report = issue(lab, preview(lab, test, notes=chosen))
    text = text_of(lab.pdf(report))
    assert ("Jo misread" in text, us_spelt(warning["words"])[:25] in text, "Rootlets" in text) == (False, True, False)
    assert "Dried for six hours" in text
    assert f"replaces report {first['number']}" in text
    assert "revised (Moisture content from 25.0 % to 37.5 %)" in text
    assert "Jo misread" not in lab.api("client").get(f"/api/v1/reports/{report['id']}/").content.decode()


def test_a_withdrawn_report_keeps_its_number_and_file_and_says_why(lab, client):
    report = lab.report(test := lab.approved())
    pdf = lab.pdf(report)
    for role, body, status in (
        ("technician", {"reason": "Wrong"}, 403),
        ("client", {"reason": "Wrong"}, 403),
        ("engineer", {}, 400),
        ("engineer", {"reason": " "}, 400),
        ("engineer", {"reason": "x" * 501}, 400),
    ):
        assert post(lab, report, "withdraw", role, **body).status_code == status
    assert post(lab, preview(lab, test), "withdraw", reason="Wrong").status_code == 409
    with pytest.raises(ForbiddenError):
        withdraw_report(Report.objects.get(pk=report["id"]), actor=lab.technician, reason="Wrong")
    assert not Withdrawal.objects.exists()

    gone = post(lab, report, "withdraw", reason="Wrong <b>project").data
    assert (gone["state"], gone["withdrawal_reason"], gone["number"]) == (
        "withdrawn",
        "Wrong <b>project",
        report["number"],
    )
    assert (lab.pdf(report), post(lab, report, "withdraw", reason="Again").status_code) == (pdf, 409)
    for state, found in (("withdrawn", 1), ("issued", 0)):
        assert len(lab.api("client").get("/api/v1/reports/", {"state": state}).data["results"]) == found
    client.force_login(lab.manager)
    checked = client.post("/reports/check/", {"file": SimpleUploadedFile("given.pdf", pdf)})
    for page in (checked, client.get(f"/reports/{report['id']}/"), client.get("/history/")):
        assert "Wrong &lt;b&gt;project" in page.text
    with pytest.raises(DatabaseError, match="pgtrigger"), transaction.atomic():
        Withdrawal.objects.all().delete()

    lab.step("approve", lab.step("submit", lab.step("amend", test, "Checked")))
    assert "No issued report is stale" in client.get("/stale/").text
    assert (issue(lab, preview(lab, test))["replaces"], lab.read(report)["state"]) == (report["id"], "withdrawn")


def test_oversize_that_was_not_measured_cannot_pass_for_measured(lab):
    lab.approved("proctor", proctor(1.9) | {"oversize": STONES})
    cutter = lab.approved("core_cutter", CUTTER)
    [note] = [note for note in preview(lab, cutter)["notes"] if "No oversize was measured" in note["words"]]
    assert "No oversize was measured" in text_of(lab.pdf(preview(lab, cutter, notes={note["key"]: False})))
    day = text_of(lab.pdf(preview(lab, project=lab.project.pk, template="field_density")))
    assert "not measured here" in day
    assert "Curves cited, before any correction" in day


def test_a_certificate_says_when_the_limits_that_it_shows_fail(lab):
    rules = {"limits": [{"result": "plasticity_index", "most": "15"}]}
    body = {"project": lab.project.pk, "material": "Fill", "rules": rules}
    assert lab.api().post("/api/v1/specifications/", body).status_code == 201
    lab.approved("atterberg", {"liquid_limit": 36, "plastic_limit": 20})
    text = text_of(lab.pdf(preview(lab, lab.approved("grading", curve(*CLAY)))))
    assert "Fails the specification: Atterberg limits: Plasticity index at most 15" in text


def test_a_preview_says_that_it_holds_a_withdrawn_result(lab):
    issued = lab.report(lab.approved())
    assert post(lab, issued, "withdraw", reason="Result invalid").status_code == 200
    full = Report.objects.get(pk=preview(lab, project=lab.project.pk, template="full")["id"])
    assert f"of the withdrawn {issued['number']}." in " ".join(doubt.words for doubt in doubts_on(full))
