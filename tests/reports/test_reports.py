from datetime import date
from functools import partial
from hashlib import sha256

import pytest
from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.db import DatabaseError, transaction

from apps.core.jobs.runner import execute
from apps.labtests.services import update_test
from apps.projects.models import Project
from apps.reports.models import Report
from apps.reports.services import request_report
from apps.samples.models import Sample
from tests.support.api import race

from .lab import CUTTER, proctor
from .reading_back import pages_of, text_of

pytestmark = pytest.mark.django_db


def test_an_engineer_issues_approved_work(lab):
    report = lab.report(lab.approved(tested_on=date(2026, 3, 4)))
    assert (report["status"], report["state"], report["stale"]) == ("done", "issued", False)
    pdf = lab.pdf(report)
    assert sha256(pdf).hexdigest() == report["sha256"]
    for words in (report["number"], "25.0", "County roads", "technician, 4 Mar 2026", "Approved by engineer"):
        assert words in text_of(pdf)
    assert "DRAFT" not in text_of(pdf)


def test_unapproved_work_or_a_technicians_request_gives_a_draft(lab):
    test = lab.approved()
    drafts = [lab.report(test, lab.draft()), lab.report(test, role="technician")]
    drafts.append(lab.report(lab.step("amend", test, "Weighed again")))
    for report in drafts:
        assert report["state"] == "draft"
        assert all("DRAFT" in page for page in pages_of(lab.pdf(report)))


def test_a_client_sees_only_issued_reports_of_their_own_projects(lab, client):
    own, draft = lab.report(lab.approved()), lab.report(lab.draft())
    other = Project.objects.create(code="P2", name="Dam", standard="bs")
    lab.sample = Sample.objects.create(project=other, lab_number="S-2", reference="U1")
    foreign = lab.report(lab.approved())
    api = lab.api("client")
    client.force_login(lab.client)
    assert [each["id"] for each in api.get("/api/v1/reports/").data["results"]] == [own["id"]]
    for report, status in ((own, 200), (draft, 404), (foreign, 404)):
        assert api.get(f"/api/v1/reports/{report['id']}/pdf/").status_code == status
        assert client.get(f"/reports/{report['id']}/pdf/").status_code == status
    assert api.post("/api/v1/reports/", {"tests": own["tests"]}).status_code == 403


def test_a_corrected_proctor_makes_the_report_stale_and_a_reissue_names_it(lab):
    reference = lab.approved("proctor", proctor(2.0))
    field = lab.approved("core_cutter", CUTTER)
    first = lab.report(field)
    issued = lab.pdf(first)
    assert "90.0" in text_of(issued)  # 1.8 of 2.0

    reference = lab.step("amend", reference, "Mould weighed again")
    assert not lab.read(first)["stale"]
    update_test(test_id=reference.pk, version=reference.version, actor=lab.technician, readings=proctor(1.875))
    lab.step("approve", lab.step("submit", reference))
    assert lab.read(first)["state"] == "stale"

    lab.step("approve", lab.step("submit", lab.step("amend", field, "New maximum")))
    assert lab.read(first)["stale"]
    second = lab.report(field)
    assert (second["replaces"], second["state"], lab.read(first)["state"]) == (first["id"], "issued", "replaced")
    for words in (f"Replaces report {first['number']}", "96.0", "New maximum", "revision 2"):
        assert words in text_of(lab.pdf(second))
    assert lab.pdf(first) == issued
    assert lab.report(field)["replaces"] is None


def test_voiding_makes_the_report_stale(lab):
    report = lab.report(test := lab.approved())
    lab.step("void", test, "Wrong sample")
    assert lab.read(report)["stale"]
    assert lab.api().post("/api/v1/reports/", {"tests": [test.pk]}).status_code == 409


def test_the_database_refuses_to_alter_an_issued_report(lab):
    rows = Report.objects.filter(pk=lab.report(lab.approved())["id"])
    for change in (lambda: rows.update(pdf=b"x"), lambda: rows.update(draft=True), rows.get().entries.all().delete):
        with pytest.raises(DatabaseError, match="pgtrigger"), transaction.atomic():
            change()


def test_an_unfinished_or_damaged_file_is_not_served(lab):
    queued = request_report(actor=lab.engineer, tests=[lab.draft().pk])
    assert lab.api().get(f"/api/v1/reports/{queued.pk}/pdf/").status_code == 409
    execute("reports.Report", queued.pk)
    default_storage.delete(name := Report.objects.get().file)
    default_storage.save(name, ContentFile(b"%PDF-"))
    answer = lab.api().get(f"/api/v1/reports/{queued.pk}/pdf/")
    assert (answer.status_code, "checksum" in answer.data["errors"][0]["detail"]) == (409, True)


def test_bad_requests_name_the_field_and_write_nothing(lab):
    test, project = lab.draft(), lab.project.pk
    other = Project.objects.create(code="P2", name="Dam", standard="bs")
    lab.sample = Sample.objects.create(project=other, lab_number="S-2", reference="U1")
    for body, field in (
        ({}, "tests"),
        ({"tests": [project]}, "tests"),
        ({"tests": [test.pk, lab.draft().pk]}, "tests"),
        ({"tests": [test.pk], "template": "full"}, "template"),
        ({"tests": [test.pk], "date_to": "2026-01-01"}, "date_from"),
        ({"project": "x", "template": "full"}, "project"),
        ({"project": project}, "template"),
        ({"project": project, "template": "full"}, "project"),
        ({"test": [test.pk]}, "test"),
    ):
        answer = lab.api().post("/api/v1/reports/", body)
        assert (answer.status_code, answer.data["errors"][0]["attr"]) == (400, field)
    assert not Report.objects.exists()


def test_project_and_sample_reports_hold_approved_work_only(lab):
    lab.approved()
    lab.approved("core_cutter", CUTTER, tested_on=date(2026, 3, 4))
    lab.approved("core_cutter", CUTTER, tested_on=date(2026, 3, 9))
    lab.draft("proctor", proctor(2.0))
    full = lab.report(project=lab.project.pk, template="full")
    pages = pages_of(lab.pdf(full))
    assert (full["state"], len(full["tests"]), len(pages)) == ("issued", 3, 4)
    assert "Contents" in pages[0]
    assert "25.0" in text_of(lab.pdf(lab.report(project=lab.project.pk, template="summary")))
    assert "Moisture content 25.0 %" in text_of(lab.pdf(lab.report(sample=lab.sample.pk)))
    log = text_of(lab.pdf(lab.report(project=lab.project.pk, template="field_density", date_to="2026-03-04")))
    assert "FD-1 S-1" in log
    assert "FD-2" not in log
    assert "9 Mar 2026" not in log


WAX = {"soil_g": 200, "waxed_g": 209, "wax_density_mg_m3": 0.9, "displaced_cm3": 110, "water_content_pct": 25}


@pytest.mark.parametrize(
    ("kind", "readings", "pcf"),  # 200 / 100 / 1.25 and 1.98 / 1.1, at 62.428 pcf to the Mg/m³
    [("wax_density", WAX, "99.9"), ("core_cutter", CUTTER, "112.4")],
)
def test_the_summary_report_has_the_dry_density_that_the_page_has(lab, client, kind, readings, pcf):
    lab.project.units = "pcf"
    lab.project.save()
    lab.approved(kind, readings)
    client.force_login(lab.engineer)
    assert pcf in client.get(f"/projects/{lab.project.pk}/summary/").text
    assert pcf in text_of(lab.pdf(lab.report(project=lab.project.pk, template="summary")))


def test_the_page_shows_progress_then_the_file_or_the_failure(lab, client):
    client.force_login(lab.engineer)
    page = client.post("/reports/new/", {"tests": [lab.approved().pk]}).url
    assert "Waiting for a worker" in client.get(page).text
    report = Report.objects.get()
    Report.objects.update(status="failed", error="Out of memory.")
    assert all(words in client.get(page).text for words in ("Out of memory.", "Try again"))
    Report.objects.update(status="queued", error="")
    execute("reports.Report", report.pk)
    assert f"{page}pdf/" in client.get(page).text
    assert report.number in client.get("/reports/").text
    refused = client.post("/reports/new/", {"project": lab.project.pk, "template": "field_density", "date_to": ""})
    assert "no approved field density test" in refused.text


@pytest.mark.django_db(transaction=True)
def test_numbers_stay_unique_when_requests_race(lab):
    test = lab.approved()
    ask = partial(request_report, actor=lab.engineer, tests=[test.pk])
    reports = race(*[ask] * 6) + race(*[ask] * 6)
    assert sorted(int(report.number[-5:]) for report in reports) == list(range(1, 13))
