"""Suites, and their due dates."""

from datetime import date, timedelta
from random import Random
from uuid import uuid4

import numpy as np
import pytest

from apps.labtests.models import LabTest
from apps.workday.models import Calendar, Suite
from apps.workday.suites import services
from tests.support.api import race
from tests.support.defined import PH


def add_suite(day, status=201, **changes):
    body = {"name": "Classification", "kinds": ["water_content", "sieve"], "turnaround_days": 3}
    return day.manager(status, "post", "suites/", **body | changes)


def schedule(day, suite, status=200, **body):
    return day.technician(status, "post", f"suites/{suite['id']}/schedule/", **{"samples": [day.sample["id"]]} | body)


def test_working_days_agree_with_numpy():
    dice, first = Random(5), date(2026, 12, 1)
    for _ in range(500):
        weekdays = dice.sample(range(1, 8), dice.randint(1, 7))
        holidays = [str(first + timedelta(dice.randrange(60))) for _ in range(8)]
        start, count = first + timedelta(dice.randrange(40)), dice.randrange(15)
        mask = [number in weekdays for number in range(1, 8)]
        expected = np.busday_offset(start, count, "backward" if count else "forward", mask, holidays).item()
        assert Calendar(weekdays=weekdays, holidays=holidays).working_days_after(start, count) == expected


def test_a_suite_adds_only_what_a_sample_lacks(day):
    definition = day.manager(201, "post", "definitions/", **PH)
    suite = add_suite(day, kinds=["water_content", "sieve", "atterberg", f"other-{definition['id']}"])
    day.manager(200, "put", "working-days/", weekdays=[7, 1, 2, 3, 4], holidays=["2026-12-27"])
    day.approve(day.draft())
    undated = day.draft("sieve", {})
    # From Thursday the 24th: Friday and Saturday are off, and Sunday is a holiday.
    done = schedule(day, suite, start_on="2026-12-24")
    assert (done["due_on"], len(done["added"]), done["brought_forward"]) == ("2026-12-30", 2, [undated["id"]])
    again = schedule(day, suite, start_on="2027-01-04")
    assert again["added"] == again["brought_forward"] == []
    due = date(2026, 12, 30)
    assert sorted(LabTest.objects.values_list("kind", "due_on")) == [
        ("atterberg", due),
        ("other", due),
        ("sieve", due),
        ("water_content", None),
    ]
    day.manager(200, "patch", f"definitions/{definition['id']}/", retired=True)
    assert schedule(day, suite)["left_out"] == [f"other-{definition['id']}"]


@pytest.mark.django_db(transaction=True)
def test_two_clicks_at_once_schedule_each_test_once(day):
    suite = add_suite(day)
    race(*[lambda: schedule(day, suite)] * 2)
    assert LabTest.objects.count() == 2


def test_refusals_name_their_cause_and_write_nothing(day, monkeypatch):
    suite = add_suite(day)
    faults = [("kinds", []), ("kinds", ["soup"]), ("kinds", ["other"]), ("name", " CLASSIFICATION")]
    for field, value in (*faults, ("turnaround_days", -1), ("turnaround_days", 366)):
        assert add_suite(day, 400, **{"name": "New", field: value})["errors"][0]["attr"] == field
    for weekdays in ([], [0], [8]):
        day.manager(400, "put", "working-days/", weekdays=weekdays, holidays=[])
    schedule(day, suite, 400, samples=[day.sample["id"], str(uuid4())])
    schedule(day, suite, 400, start_on="9999-12-31")
    schedule(day, suite, 400, assignee=day.client.user.pk)
    monkeypatch.setattr(services, "MOST_TESTS", 1)
    schedule(day, suite, 413)
    day.manager(200, "patch", f"suites/{suite['id']}/", retired=True)
    schedule(day, suite, 409)
    assert (Suite.objects.count(), LabTest.objects.count(), Calendar.objects.count()) == (1, 0, 0)


def test_at_receipt_the_turnaround_runs_from_the_day_received(day, client):
    client.force_login(day.technician.user)
    project = f"/projects/{day.project['id']}"
    for page in ("receive", "schedule"):
        assert "suite" not in client.get(f"{project}/{page}/").text.lower()
    suite = add_suite(day)
    cells = {"received_on": "4 Dec 2026", "rows.0.reference": "A", "rows.1.reference": "B"}  # a Friday
    body = {"user": day.technician.user.pk, "units": "mg_m3", "key": uuid4(), "changes": cells, "suite": suite["id"]}
    for _ in range(2):  # as when the first reply is lost
        assert client.post(f"{project}/receive/rows/", body, "application/json").status_code == 200
    assert list(LabTest.objects.values_list("due_on", flat=True)) == [date(2026, 12, 9)] * 4

    assert "Tick the samples" in client.post(f"{project}/schedule/", {"suite": suite["id"]}).text
    plan = {"due_on": "2027-02-01", "assignee": day.engineer.user.pk}
    client.post(f"{project}/schedule/", {"suite": suite["id"], "samples": day.sample["id"], **plan})
    added = LabTest.objects.filter(sample=day.sample["id"]).values_list("due_on", "assignee")
    assert list(added) == [(date(2027, 2, 1), day.engineer.user.pk)] * 2


def test_holidays_are_typed_as_dates_that_have_one_reading(manager, client):
    client.force_login(manager)
    assert "could be" in client.post("/manage/working-days/", {"weekdays": 1, "holidays": "3/4/2027"}).text
    client.post("/manage/working-days/", {"weekdays": [1, 6], "holidays": "1 Jan 2027\r\n\r\n2026-12-25"})
    assert (Calendar.current().weekdays, Calendar.current().holidays) == ([1, 6], ["2026-12-25", "2027-01-01"])
