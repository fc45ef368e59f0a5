"""The optional page of raw readings, from the request to the issued file."""

from apps.core.jobs.runner import execute
from apps.reports.models import Report

from .lab import CUTTER
from .reading_back import pages_of


def test_a_tick_asks_for_a_new_preview_whose_issue_has_the_readings(lab, client):
    plain = lab.report(tests=[lab.approved().pk], draft=True)
    assert (plain["weighings"], len(pages_of(lab.pdf(plain)))) == (False, 1)
    client.force_login(lab.engineer)
    assert 'name="weighings">' in client.get(f"/reports/{plain['id']}/").text
    form = {"choosing": "notes", "weighings": "on"}
    client.post(f"/reports/{plain['id']}/issue/", form)
    preview = Report.objects.get(weighings=True)
    assert not Report.objects.filter(draft=False).exists()
    execute("reports.Report", preview.pk)
    client.post(f"/reports/{preview.pk}/issue/", form)
    execute("reports.Report", issued := Report.objects.get(draft=False).pk)
    first, second = pages_of(lab.pdf({"id": issued}))
    assert "20 70 60" in second and "20 70 60" not in first


def test_a_full_report_gives_field_tests_pages_of_their_own_only_with_their_readings(lab):
    lab.approved("core_cutter", CUTTER)
    short, long = (lab.report(project=lab.project.pk, template="full", weighings=each) for each in (False, True))
    assert len(pages_of(lab.pdf(long))) == len(pages_of(lab.pdf(short))) + 2


def test_a_report_without_certificates_refuses_them(lab):
    lab.approved()
    answer = lab.api().post("/api/v1/reports/", {"sample": lab.sample.pk, "weighings": True})
    assert (answer.status_code, answer.data["errors"][0]["attr"]) == (400, "weighings")
    assert not Report.objects.exists()
