"""What a report holds beside its own tests, and what it leaves out."""

from datetime import date, timedelta

import pytest
from django.utils import timezone

from apps.audit.stale import stale_reports
from apps.reports.gathering import records_of
from apps.reports.models import Report
from apps.reports.selectors import visible_reports, why_not_current

from .lab import CUTTER, proctor
from .reading_back import pages_of

pytestmark = pytest.mark.django_db
DAY = date(2026, 3, 4)
CURVE = {"passing": [{"size_mm": size, "passing_pct": share} for size, share in ((19, 100), (4.75, 98), (0.075, 40))]}


def why(lab, report):
    return why_not_current(visible_reports(lab.client).get(pk=report["id"]))


def days(lab, first=DAY, last=DAY):
    return lab.report(project=lab.project.pk, template="field_density", date_from=first, date_to=last)


def test_a_supporting_test_makes_the_report_stale_but_is_not_its_subject(lab):
    grading, test = lab.approved("grading", CURVE), lab.approved("proctor", proctor(2.0))
    lab.approved()  # no Proctor's certificate shows a water content
    lab.draft("grading", CURVE)
    first = lab.report(test)
    (record,) = records_of(Report.objects.get())
    assert (first["tests"], [each.id for each in record.beside]) == ([str(test.pk)], [str(grading.pk)])
    assert why(lab, first) == ""

    lab.step("void", grading, "Jo mixed up the trays")
    assert why(lab, first) == f"{grading} has been voided."
    second = lab.report(test)
    assert second["replaces"] == first["id"]
    assert why(lab, first).startswith(f"Report {second['number']} of ")


def test_a_days_report_says_what_it_leaves_out_and_is_stale_once_that_is_approved(lab):
    lab.approved("core_cutter", CUTTER, tested_on=DAY)
    waiting = lab.step("submit", lab.draft("core_cutter", CUTTER, tested_on=DAY))
    lab.draft(tested_on=DAY)  # not a field test
    report = days(lab)
    assert report["warnings"] == ["1 field test of this day awaits review and is left out."]
    assert report["warnings"][0] in pages_of(lab.pdf(report))[0]

    lab.approved("core_cutter", CUTTER, tested_on=DAY + timedelta(1))
    lab.approved(tested_on=DAY)
    assert (lab.read(report)["state"], list(stale_reports(lab.engineer))) == ("issued", [])
    lab.step("approve", waiting)
    assert [each.number for each in stale_reports(lab.engineer)] == [report["number"]]
    assert why(lab, report) == f"It lacks {waiting} (FD-2), of 4 Mar 2026, approved since."
    again = days(lab)
    assert (again["replaces"], again["warnings"], again["state"]) == (report["id"], [], "issued")


def test_a_report_to_date_ends_on_its_own_day_and_a_projects_never_lacks_a_later_test(lab):
    today = timezone.localdate()
    lab.approved("core_cutter", CUTTER, tested_on=DAY)
    lab.draft()
    lab.draft()
    to_date, summary = days(lab, DAY, None), lab.report(project=lab.project.pk, template="summary")
    assert summary["warnings"] == ["2 tests of this project are not finished and are left out."]
    lab.approved("core_cutter", CUTTER, tested_on=today + timedelta(1))
    assert not lab.read(to_date)["stale"]
    lab.approved("core_cutter", CUTTER, tested_on=today)
    assert (lab.read(to_date)["stale"], lab.read(summary)["stale"]) == (True, False)
