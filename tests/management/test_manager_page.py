"""The manager's page: its figures, worked out by hand here, and the list that each of them opens."""

import re
from datetime import date
from html import unescape
from uuid import UUID

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from apps.accounts.models import Laboratory, User
from apps.core.jobs.models import Job
from apps.labtests.models import LabTest
from apps.management import turnaround, waiting
from apps.management.retention import selectors as retention
from apps.reports.models import Report
from apps.reports.services import request_report, withdraw_report


@pytest.fixture
def look(clock, day, client):
    def look(address="/manage/"):
        client.force_login(day.manager.user)
        reply = client.get(address)
        assert reply.status_code == 200
        return reply

    return look


def receive(day, received_on, project=None):
    fields = {"project": (project or day.project)["id"], "reference": "B", "received_on": received_on}
    day.sample = day.technician(201, "post", "samples/", **fields)


def schedule(day, kind, due_on=None, who=None, **fields):
    return day.draft(kind, {}, due_on=due_on, assignee=who and str(who.user.pk), **fields)


def issue(day, *tests, **options):
    """Issue a report without laying it out."""
    report = request_report(actor=day.engineer.user, tests=[UUID(test["id"]) for test in tests], **options)
    Report.objects.filter(pk=report.pk).update(status=Job.Status.DONE)
    report.refresh_from_db()
    return report


def carry_through(day, clock, received, tested, submitted, approved, issued):
    clock(f"2026-{submitted} 09:00")
    receive(day, received and f"2026-{received}")
    test = day.technician.step(day.draft(tested_on=f"2026-{tested}"), "submit")
    clock(f"2026-{approved} 10:00")
    test = day.engineer.step(test, "approve")
    clock(f"2026-{issued} 11:00")
    report = issue(day, test)
    clock("2026-03-16 09:00")
    return test, report


def fill(day, clock):
    Laboratory.objects.update_or_create(pk=1, defaults={"retention_days": 10})
    carry_through(day, clock, "03-02", "03-03", "03-05", "03-06", "03-06")  # 1 + 2 + 1 + 0
    carry_through(day, clock, "03-02", "03-06", "03-07", "03-09", "03-12")  # 4 + 1 + 2 + 3
    carry_through(day, clock, "02-20", "03-02", "03-05", "03-08", "03-14")  # 10 + 3 + 3 + 6
    receive(day, "2026-03-12")
    schedule(day, "sieve", "2026-03-15", day.technician)
    schedule(day, "sieve", "2026-03-16", day.engineer)
    schedule(day, "proctor", "2026-03-22")
    schedule(day, "proctor", "2026-03-23", day.technician)
    day.draft(due_on="2026-03-01")  # nobody was given it, so it is with whoever began it
    day.engineer.step(schedule(day, "sieve", "2026-03-01"), "void", reason="Not wanted")
    day.technician.step(day.draft(due_on="2026-03-01"), "submit")
    day.approve(day.draft())
    LabTest.objects.filter(pk=day.approve(day.draft())["id"]).update(status="imported")


def fill_further(day):
    for name in ("Sulfate", "Chloride"):
        defined = day.manager(201, "post", "definitions/", name=name, results=[{"label": name}])
        schedule(day, "other", "2026-03-17", definition=defined["id"])
    for code, due_on in (("B1", "2026-03-15"), ("B2", "2026-03-16"), ("B3", "2026-04-15"), ("B4", "2026-04-16")):
        item = day.engineer(201, "post", "equipment/", type="balance", code=code)["id"]
        day.engineer(201, "post", "calibrations/", item=item, calibrated_on="2025-01-01", due_on="2025-02-01")
        day.engineer(201, "post", "calibrations/", item=item, calibrated_on="2025-04-01", due_on=due_on)
    receive(day, "2026-03-13", day.engineer(201, "post", "projects/", code="P2", name="Weir", standard="bs"))
    day.approve(day.draft())
    schedule(day, "atterberg", "2026-03-10", day.manager)


def counts(load):
    return load.label, load.late.count, load.week.count, load.later.count, load.total.count


def rows_listed(look, address):
    page = look(address).context["page"]
    return len(getattr(page, "records", page))


def figures_of(reply):
    found = re.findall(r'href="([^"]+)" data-count="(\d+)"', reply.text)
    return {(unescape(address), int(count)) for address, count in found}


def test_the_figures_are_those_worked_out_by_hand(day, clock, look):
    fill(day, clock)
    page = look().context
    assert counts(page["backlog"].whole) == ("All", 2, 2, 1, 5)
    assert [counts(load) for load in page["backlog"].by_person] == [
        ("technician", 2, 0, 1, 3),
        ("Not assigned", 0, 1, 0, 1),
        ("engineer", 0, 1, 0, 1),
    ]
    assert [counts(load)[1:] for load in page["backlog"].by_kind] == [(1, 1, 0, 2), (1, 0, 0, 1), (0, 1, 1, 2)]
    assert [test.due_on.day for test in page["backlog"].pressing] == [1, 15, 16, 22]
    assert (page["review"].tests.count, page["issue"].whole.tests.count, page["retention"].samples.count) == (1, 1, 3)

    times = page["turnaround"]
    assert (times.whole.days, times.whole.tests.count) == (10, 3)
    assert [stage.days for stage in times.stages] == [5, 2, 2, 3]
    assert [(week.label, week.days) for week in times.weeks[-3:]] == [("2 Mar", 4), ("9 Mar", 16), ("16 Mar", None)]
    for figure in (times.whole, *times.weeks[-3:-1]):
        assert look(figure.tests.address).context["median"] == figure.days
    listed = look(times.stages[1].tests.address).context
    assert [passage.stages["bench"] for _, passage, _ in listed["rows"]] == [3, 2, 1]
    assert listed["means"] == [(stage.label, stage.days) for stage in times.stages]


def test_every_figure_and_bar_opens_a_list_of_that_many(day, clock, look):
    fill(day, clock)
    fill_further(day)
    User.objects.filter(role="engineer").update(is_active=False)
    reply = look()
    assert (reply.context["calibrations"].overdue.count, reply.context["calibrations"].soon.count) == (1, 2)
    assert {"Sulfate", "Chloride"} <= {load.label for load in reply.context["backlog"].by_kind}
    figures = figures_of(reply)
    assert {address.partition("?")[0] for address, _ in figures} == {
        *("/manage/backlog/", "/manage/turnaround/", "/review/"),
        *("/reports/waiting/", "/equipment/", "/samples/retention/"),
    }
    assert {(address, rows_listed(look, address)) for address, _ in figures} == figures


def test_a_figure_that_stops_short_says_so_and_still_equals_its_list(day, clock, look, monkeypatch):
    fill(day, clock)
    for hour in (10, 11, 12):
        clock(f"2026-03-16 {hour}:00")
        day.approve(day.draft())
    for module, limit in ((turnaround, "MOST_TESTS"), (waiting, "LATEST_APPROVALS"), (retention, "MOST_LISTED")):
        monkeypatch.setattr(module, limit, 2)
    reply = look()
    assert reply.context["turnaround"].whole.days == 16
    assert reply.context["issue"].whole.tests.count == 2
    for words in ("From the latest", "the approvals since 16 Mar 2026, 11:00", "2+ to dispose of"):
        assert words in reply.text
    for address, count in figures_of(reply):
        assert "backlog" in address or rows_listed(look, address) == count
    assert rows_listed(look, "/reports/waiting/") == 4


def test_turnaround_ends_at_the_first_report_that_stands_and_leaves_void_tests_out(day, clock, look):
    days = ("03-02", "03-03", "03-05", "03-06", "03-06")
    (twice, _), (withdrawn, report), (void, _) = (carry_through(day, clock, *days) for _ in range(3))
    carry_through(day, clock, "01-02", "01-03", "01-05", "01-06", "01-25")  # the day before the first week
    withdraw_report(report, actor=day.engineer.user, reason="Wrong client")
    day.engineer.step(void, "void", reason="Wrong sample")
    issue(day, day.approve(day.draft()), draft=True)
    issue(day, twice, withdrawn)
    found = {str(passage.test_id): passage.days for _, passage, _ in look("/manage/turnaround/").context["rows"]}
    assert found == {twice["id"]: 4, withdrawn["id"]: 14}


@pytest.mark.parametrize(
    ("received", "tested", "stages"),
    [(None, "03-03", [0, 2, 1, 0]), ("03-04", "01-03", [0, 1, 1, 0]), ("03-02", "03-15", [3, 0, 1, 0])],
    ids=["no date of receipt", "tested before receipt", "tested after submission"],
)
def test_a_missing_or_mistyped_day_makes_no_stage_negative(day, clock, look, received, tested, stages):
    carry_through(day, clock, received, tested, "03-05", "03-06", "03-06")
    assert [stage.days for stage in look().context["turnaround"].stages] == stages


def test_days_are_the_laboratorys_own(day, clock, look):
    carry_through(day, clock, "03-02", "03-03", "03-05", "03-06", "03-08")
    schedule(day, "sieve", "2026-03-16")
    clock("2026-03-16 12:00")
    assert look().context["backlog"].whole.late.count == 0
    Laboratory.objects.update_or_create(pk=1, defaults={"time_zone": "Pacific/Auckland"})  # 13 hours ahead
    page = look().context
    assert (page["today"], page["backlog"].whole.late.count) == (date(2026, 3, 17), 1)
    assert [(week.label, week.days) for week in page["turnaround"].weeks if week.days] == [("9 Mar", 7)]


def test_more_work_takes_no_more_queries(day, clock, look, client):
    def queries():
        look()
        made = []
        for address in ("/manage/", "/manage/backlog/", "/manage/turnaround/", "/samples/retention/"):
            with CaptureQueriesContext(connection) as captured:
                client.get(address)
            made.append(len(captured))
        return made

    fill(day, clock)
    few = queries()
    fill(day, clock)
    fill_further(day)
    assert queries() == few
    assert few[0] <= 20


def test_an_empty_laboratory_and_bad_filters_get_plain_pages(day, look):
    assert "Say how long samples are kept" in look().text
    schedule(day, "sieve")
    for query in ("person=x", "person=" + "9" * 30, "person=%00", "due=soon", "kind=other-%00", "kind=nothing"):
        assert "Nothing matches" in look(f"/manage/backlog/?{query}").text
    for address in ("/manage/turnaround/?week=1999-01-01&stage=x", "/reports/waiting/?since=never"):
        assert "Nothing matches" in look(address).text


def test_only_a_manager_is_led_to_the_page(day, client):
    for caller in (day.technician, day.engineer, day.client, day.manager):
        client.force_login(caller.user)
        assert ('href="/manage/"' in client.get("/").text) == (caller is day.manager)
