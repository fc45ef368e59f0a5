"""The laboratory's time zone, in pages, the API and the worker."""

from datetime import UTC, datetime

import pytest
from django.utils import timezone
from rest_framework.test import APIClient

from apps.accounts.models import Laboratory
from apps.accounts.services import create_token, save_laboratory
from apps.core.errors import InvalidError
from apps.core.jobs.runner import execute
from apps.reports.models import Report
from apps.reports.selectors import pdf_of
from tests.reports.reading_back import text_of
from tests.support.story import TIN, approve

NOW = datetime(2031, 12, 31, 20, 15, tzinfo=UTC)  # 01:45 on New Year's Day in India


@pytest.fixture(autouse=True)
def _new_years_eve(settings, monkeypatch):
    settings.TIME_ZONE = "America/Chicago"
    monkeypatch.setattr(timezone, "now", lambda: NOW)


@pytest.mark.parametrize(
    ("zone", "series", "day", "time"),
    [("", "R31-", "31 Dec 2031", "14:15"), ("Asia/Kolkata", "R32-", "1 Jan 2032", "01:45")],
)
def test_numbers_reports_and_pages_keep_the_laboratorys_time(bench, manager, client, zone, series, day, time):
    save_laboratory(actor=manager, time_zone=zone)
    test = approve(bench, bench.new("water_content", readings=TIN, tested_on=NOW.date().replace(day=1)))
    api = APIClient(HTTP_AUTHORIZATION=f"Bearer {create_token(user=bench.engineer, name='Script')[1]}")
    report = api.post("/api/v1/reports/", {"tests": [test.pk]}).json()
    assert (report["number"], report["created_at"][11:16]) == (f"{series}00001", time)
    assert timezone.get_current_timezone_name() == "America/Chicago"  # so the worker has to find it for itself
    execute("reports.Report", report["id"])
    assert f"issued {day}" in text_of(pdf_of(Report.objects.get()))
    client.force_login(bench.engineer)
    assert f"Made {day}" in client.get("/account/").text
    assert client.get(f"/api/v1/reports/{report['id']}/").json()["created_at"][11:16] == time
    assert timezone.get_current_timezone_name() == "America/Chicago"


def test_a_token_ends_with_the_laboratorys_day(manager):
    _, secret = create_token(user=manager, name="Script", expires_on=NOW.date())
    api = APIClient(HTTP_AUTHORIZATION=f"Bearer {secret}")
    assert api.get("/api/v1/me/").status_code == 200
    save_laboratory(actor=manager, time_zone="Asia/Kolkata")
    assert api.get("/api/v1/me/").status_code == 401


def test_an_unknown_zone_is_refused(manager, client):
    with pytest.raises(InvalidError, match="not the name of a time zone"):
        save_laboratory(actor=manager, time_zone="Mars/Olympus")
    client.force_login(manager)
    assert "Nothing was saved" in client.post("/laboratory/", {"name": "S", "paper": "a4", "time_zone": "IST"}).text
    assert not Laboratory.objects.exists()
