"""A project's overview and tabs, and where its field tests do and do not show."""

import csv
import io
import re
from datetime import date

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from playwright.sync_api import expect

from apps.labtests.retesting import retest
from apps.labtests.scheduling import schedule_tests
from apps.labtests.specifications.services import save_specification
from apps.projects.models import Project, Specification
from apps.reports.gathering import project_record, records_of
from apps.reports.models import Report
from apps.reports.pdf.overviews import summary_table
from apps.samples.models import Sample
from apps.samples.services import save_sample
from tests.support.cells import assert_fits_a_phone
from tests.support.story import edit

from .lab import proctor

LONG_AGO = date(2020, 1, 1)


def gauge(percent):
    """Against a peak of 2.00 Mg/m³, at 10 % of water."""
    return {"bulk_density_mg_m3": round(percent / 50 * 1.1, 4), "water_content_pct": 10}


def limits(liquid):
    return {"method": "direct", "liquid_limit": liquid, "plastic_limit": 20}


def take(lab, reference, project=None):
    lab.sample = save_sample(Sample(), actor=lab.technician, project=project or lab.project, reference=reference)
    return lab.sample


def in_field(lab, reference, percent):
    take(lab, reference)
    return lab.approved("nuclear_gauge", gauge(percent), uses={"proctor": str(lab.curve.pk)})


@pytest.fixture
def job(lab, client):
    """One of everything that the overview counts, and beside each something like it that it must not count."""
    rules = {"least_compaction_pct": "95"}
    save_specification(Specification(), actor=lab.engineer, project=lab.project, material="Fill", rules=rules)
    take(lab, "Borrow")
    lab.curve = lab.approved("proctor", proctor(2.0))
    lab.report(lab.curve)
    lab.late = lab.draft(due_on=LONG_AGO, assignee=lab.manager)
    lab.submitted = lab.step("submit", lab.draft(due_on=LONG_AGO))
    lab.step("void", lab.draft(due_on=LONG_AGO), "Spilt")
    lab.disputed = take(lab, "Clay")
    lab.limits = [lab.approved("atterberg", limits(liquid)) for liquid in (62, 26)]
    lab.failed, lab.cleared = in_field(lab, "Soft", 91), in_field(lab, "Rolled again", 90)
    again = edit(retest(test_id=lab.cleared.pk, actor=lab.technician), lab.technician, readings=gauge(97))
    lab.retest = lab.step("approve", lab.step("submit", again))
    take(lab, "Elsewhere", Project.objects.create(code="P2", name="Dam", standard="astm"))
    lab.draft(due_on=LONG_AGO), lab.approved("atterberg", limits(62)), lab.approved("atterberg", limits(26))
    lab.url = f"/projects/{lab.project.pk}/"
    client.force_login(lab.technician)
    return lab


def listed(client, address):
    context = client.get(address).context
    page = context["page"]
    return {record.pk for record in getattr(page, "records", page)}


def test_each_figure_leads_to_a_list_of_exactly_what_it_counts(job, client):
    standing = client.get(job.url).context["standing"]
    expected = {
        "failures": [job.failed],
        "conflicts": [job.disputed],
        "late": [job.late],  # though it is somebody else's
        "stale": [],
        "submitted": [job.submitted],
        "unreported": [*job.limits, job.failed, job.cleared, job.retest],
    }
    for name, figure in standing.figures.items():
        assert listed(client, figure.address) == {each.pk for each in expected[name]}, name
        assert figure.count == len(expected[name])
    assert {kind.label: [stage.count for stage in kind.stages] for kind in standing.progress} == {
        "Water content": [0, 1, 1, 0],
        "Atterberg limits": [2, 0, 0, 0],
        "Proctor compaction": [1, 0, 0, 0],
        job.failed.declaration.label: [3, 0, 0, 0],
        "All kinds": [6, 1, 1, 0],
    }
    for stage in (stage for kind in standing.progress for stage in kind.stages if stage.count):
        assert len(listed(client, stage.address)) == stage.count


def test_the_list_of_projects_says_what_is_in_hand_on_each(job, client):
    rows = client.get("/projects/").text.split("<tr>")[2:]
    assert [re.findall(r'href="[^"]*\?(?:status=)?(\w+)[^"]*">(\d+)', row) for row in rows] == [
        [("draft", "1"), ("late", "1")],
        [("draft", "1"), ("submitted", "1"), ("project", "1"), ("late", "1")],
    ]


def test_more_of_everything_costs_the_overview_no_more_queries(job, client):
    def count():
        with CaptureQueriesContext(connection) as queries:
            assert client.get(job.url).status_code == client.get(f"{job.url}key-charts/").status_code == 200
        return len(queries)

    few = count()
    in_field(job, "Softer", 88)
    take(job, "Silt")
    job.draft(due_on=LONG_AGO), job.draft("atterberg", limits(62)), job.draft("atterberg", limits(26))
    assert count() == few


def test_field_tests_stay_out_of_the_lists_of_samples_until_they_are_asked_for(job, client):
    def references(page, **query):
        return {row["sample"].reference for row in client.get(job.url + page, query).context["rows"]}

    schedule_tests(project=job.project, wanted=[(take(job, "Planned").pk, "sand_cone")], actor=job.engineer)
    in_field(job, "Bagged", 97), job.draft()
    bagged = {"B3", "Borrow", "Clay", "Bagged"}
    assert references("samples/") == bagged
    assert references("samples/", field="on") == bagged | {"Soft", "Rolled again", "Planned"}
    assert references("schedule/") == bagged | {"Planned"}
    assert references("samples/", q="soft") == references("schedule/", q="soft") == {"Soft"}


@pytest.mark.parametrize("role", ["engineer", "client"])
def test_five_tabs_lead_to_every_page(lab, client, role):
    def links(address, nav):
        found = re.search(rf'<nav class="{nav}".*?</nav>', client.get(address).text, re.DOTALL)
        return re.findall(r'href="(.*?)"', found[0]) if found else []

    client.force_login(getattr(lab, role))
    url = f"/projects/{lab.project.pk}/"
    tabs = links(url, "tabs")
    reached = {page.removeprefix(url) for tab in tabs for page in (tab, *links(tab, "segments"))}
    shared = {f"{name}/" for name in ("samples", "tests", "summary", "charts", "compaction", "specifications")}
    shared |= {"reports/", "files/", "exchange/"}
    assert (len(tabs), reached) == (
        5,
        shared | ({"overview/"} if role == "client" else {"", "schedule/", "distribution/"}),
    )
    for page in reached:
        assert client.get(url + page).status_code == 200


def test_a_bookmarked_search_of_the_samples_still_finds_them(lab, client):
    client.force_login(lab.engineer)
    page = client.get(f"/projects/{lab.project.pk}/?q=B3", follow=True)
    assert [row["sample"] for row in page.context["rows"]] == [lab.sample]


def test_the_summary_on_screen_has_the_columns_and_figures_of_the_pdf(job, client):
    report = Report.objects.get(pk=job.report(project=job.project.pk, template="summary")["id"])
    section = summary_table(project_record(job.project), records_of(report))
    [printed] = [block for block in section.blocks if block.get("type") == "table"]
    client.force_login(job.client)
    shown = client.get(f"{job.url}summary/").context
    assert [(column.head, unit) for column, unit, *_ in shown["heads"]] == printed["heads"]
    keys = [column.key for column, *_ in shown["heads"]]
    rows = [{column.key: text for column, text in cells} for _, cells in shown["rows"]]
    on_screen = {cells["reference"]: cells for cells in rows}
    compared = ("dry_density_mg_m3", "relative_compaction_pct", "verdict", "water_content_pct", "liquid_limit")
    for line in printed["items"]:
        on_paper = dict(zip(keys, line, strict=True))
        assert [on_screen[on_paper["reference"]][key] for key in compared] == [on_paper[key] for key in compared]
    assert [on_screen["FD-1, Soft"][key] for key in compared[:3]] == ["1.820", "91.0", "Fail"]
    assert [on_screen["FD-2R, Rolled again"][key] for key in compared[:3]] == ["1.940", "97.0", "Pass"]


def test_a_verdict_that_is_not_approved_is_marked_and_kept_from_the_client(job, client):
    def rows(sort):
        text = client.get(f"{job.url}summary.csv", {"sort": sort}).getvalue().decode("utf-8-sig")
        wanted = ("Compaction (%)", "Verdict", "Holds unapproved results")
        return [tuple(row[name] for name in wanted) for row in csv.DictReader(io.StringIO(text)) if row["Verdict"]]

    job.sample = job.retest.sample
    job.draft("nuclear_gauge", gauge(85), uses={"proctor": str(job.curve.pk)})
    assert rows("relative_compaction_pct") == [("85.0", "Fail", "yes"), ("91.0", "Fail", "no")]
    client.force_login(job.client)
    assert rows("-dry_density_mg_m3") == [("97.0", "Pass", "no"), ("91.0", "Fail", "no")]
    assert client.get(f"{job.url}key-charts/").status_code == 403


def test_the_log_comes_before_its_charts(job, client):
    page = client.get(f"{job.url}compaction/").text
    assert page.index("<table") < page.index("data-chart")


def test_the_overview_draws_its_charts_and_its_menu_behaves_as_one(job, browse):
    page = browse(job.engineer, job.url, width=390)
    expect(page.locator(".key-charts h2")).to_have_text(["Compaction over time", "Plasticity chart", "Proctor curves"])
    page.locator(".key-charts .scatterlayer .point").first.wait_for()
    more, edit_link = page.locator("main .menu summary"), page.get_by_role("link", name="Edit the project")
    more.click()
    expect(edit_link).to_be_in_viewport(ratio=1)
    assert_fits_a_phone(page)
    page.keyboard.press("Escape")
    expect(edit_link).to_be_hidden()
    expect(more).to_be_focused()
