"""± U on certificates, and the assessor's PDF."""

from dataclasses import replace
from datetime import date, timedelta

import pytest
from django.utils import timezone

from apps.accounts.models import Laboratory
from apps.core.jobs.runner import execute
from apps.domain.uncertainty import Budget, Row
from apps.labtests.models import Control, LabTest
from apps.reports.models import AssessorPack, Report
from apps.reports.pdf.render import render
from apps.reports.pdf.sheets import sheets_of
from apps.uncertainty.records import PUBLISHED, LabTestBudget
from apps.uncertainty.selectors import budgets_by_method
from tests.reports.full_sized import UK_JOB, US_JOB, job, signed, with_beside
from tests.reports.reading_back import pages_of, text_of
from tests.reports.test_field_reports import STONES
from tests.support.story import CONE, proctor

from .test_pages import browser_of


def printed(lab, report):
    execute("reports.Report", str(report))
    return text_of(lab.engineer.reply("get", f"reports/{report}/pdf/").content)


def report_on(lab, *tests, **body):
    subject = {"tests": [test["id"] for test in tests]} if tests else {"project": lab.project["id"]}
    return printed(lab, lab.engineer(202, "post", "reports/", **subject, **body)["id"])


def test_a_certificate_states_the_frozen_uncertainty_only_when_it_is_chosen(lab):
    lab.balance()
    bare = lab.approve(lab.draft())
    figure = lab.figure()
    test = lab.approve(lab.draft())
    lab.manager(200, "patch", f"precision-figures/{figure['id']}/", figure=3)
    assert "±" not in report_on(lab, test) + report_on(lab, bare, uncertainty=True)
    page = report_on(lab, test, uncertainty=True)
    assert f"{test['reported']['water_content_pct']} ± 1.0 %" in page
    assert "coverage of about 95 %, with k = 2. Sampling is not included." in page
    assert "measurement uncertainty, are stated only" not in page
    table = report_on(lab, bare, test, uncertainty=True)
    assert (table.count("± 1.0"), "A result without ± has none stated." in table) == (1, True)
    lab.engineer(400, "post", "reports/", project=lab.project["id"], template="summary", uncertainty=True)

    browser_of(lab.manager).post("/quality/uncertainty/certificates/", {"on_certificates": "on"})
    assert "± 1.0" in report_on(lab, test)
    assert "±" not in report_on(lab, test, uncertainty=False)


def test_the_tick_on_a_preview_goes_through_to_the_issued_report(lab):
    lab.figure()
    browser, test = browser_of(lab.engineer), lab.approve(lab.draft())
    preview = lab.engineer(202, "post", "reports/", tests=[test["id"]], draft=True)["id"]
    printed(lab, preview)
    assert 'name="uncertainty"' in browser.get(f"/reports/{preview}/").text
    browser.post(f"/reports/{preview}/issue/", {"choosing": "notes", "uncertainty": "on"})
    again = Report.objects.latest("created_at")
    assert again.draft and "± 1.0" in printed(lab, again.pk)
    assert "± 1.0" in printed(lab, lab.engineer(202, "post", f"reports/{again.pk}/issue/")["id"])


def test_field_reports_state_it_and_say_what_it_leaves_out(lab):
    lab.figure("sand_cone", "relative_compaction_pct", 0.8, includes_sampling=True)
    test = lab.approve(lab.draft("sand_cone", CONE | {"max_dry_density_mg_m3": 1.9}))
    for page in (report_on(lab, test, uncertainty=True), report_on(lab, template="field_density", uncertainty=True)):
        assert "± 1.6" in page and "Sampling is included." in page
        assert "uncertainty of the maximum dry density" in page
        assert "None is stated for" in page


def with_budgets(test):
    """Give each result a k of its own and a published precision, which makes the longest note."""
    numbers = {name: value for name, value in test.calculation.results.items() if isinstance(value, float)}
    budgets = {
        name: Budget.of(name, value, [Row("", "", abs(value) / 50 + 0.01, 1, "precision", degrees, key=PUBLISHED)])
        for degrees, (name, value) in enumerate(numbers.items(), 5)
    }
    return replace(test, budget=LabTestBudget(budgets))


@pytest.mark.parametrize("project", [US_JOB, UK_JOB], ids=["us", "uk"])
def test_full_sized_certificates_keep_to_one_page(project):
    tests = {kind: with_budgets(test) for kind, test in job(project).items()}
    for kind in ("sieve", "atterberg", "proctor"):
        [(sheet, _)] = sheets_of(project, [with_beside(tests[kind], *tests.values())])
        [page] = pages_of(render(signed(project, [sheet], "us-letter")).pdf)
        assert page.count("±") >= 3, kind


def test_the_fullest_field_certificate_keeps_to_one_page(lab):
    lab.figure("sand_cone", "relative_compaction_pct", 0.8, published=True)
    lab.figure("proctor", "max_dry_density_mg_m3", 0.01)
    rules = {"least_compaction_pct": "95", "least_from_optimum_pct": "-2", "most_from_optimum_pct": "2"}
    lab.engineer(201, "post", "specifications/", project=lab.project["id"], material="Fill", rules=rules)
    lab.technician(200, "patch", f"samples/{lab.sample['id']}/", material="Fill")
    Laboratory.objects.update_or_create(pk=1, defaults={"paper": "us-letter"})
    lab.approve(lab.draft("proctor", proctor(1.9) | {"specific_gravity": 2.7}))
    place = {
        "station_m": 1400,
        "offset_m": -3,
        "lift": "4",
        "elevation_m": 250,
        "latitude_deg": 36.8,
        "longitude_deg": -83.3,
    }
    test = lab.approve(lab.draft("sand_cone", CONE | {"oversize": STONES}, remarks="By the wingwall. " * 12, **place))
    page = report_on(lab, test, uncertainty=True)
    assert all(words in page for words in ("expanded uncertainty", "Specification", "Page 1 of 1"))


def test_the_assessors_pdf_holds_a_periods_records_and_the_verification(lab):
    lab.balance()
    lab.figure(source="#panic() <b>")
    first, second = lab.approve(lab.draft()), lab.approve(lab.draft())
    LabTest.objects.filter(pk=second["id"]).update(control=Control.DUPLICATE, duplicate_of=first["id"])
    browser, today = browser_of(lab.manager), timezone.localdate()
    assert "swapped" in browser.post("/quality/assessor/", {"date_from": today, "date_to": "2020-01-01"}).text
    assert "at most 5 years" in browser.post("/quality/assessor/", {"date_from": "2001-01-01", "date_to": today}).text
    assert not AssessorPack.objects.exists()

    browser.post("/quality/assessor/", {"date_from": today, "date_to": today})
    pack = AssessorPack.objects.get()
    assert browser.get(f"/quality/assessor/{pack.pk}/pdf/").status_code == 404
    execute("reports.AssessorPack", str(pack.pk))
    text = text_of(browser.get(f"/quality/assessor/{pack.pk}/pdf/").content)
    expected = ("± 1.0 %", "Balance B1", "#panic() <b>", "range of duplicates", "No round was held", "Verified.")
    assert [words for words in expected if words not in text] == []
    assert budgets_by_method(date(2020, 1, 1), today - timedelta(1)) == []
