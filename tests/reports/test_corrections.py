"""What an issued report says when its particulars are corrected, or its tests are stale or rest on unapproved work."""

from datetime import date

import pytest

from apps.core.jobs.runner import execute
from apps.labtests.specifications.services import save_specification
from apps.projects.models import Client, Location, Project, Specification
from apps.projects.services import save_client, save_location, save_project
from apps.reports.models import Correction, Report
from apps.samples.services import save_sample
from tests.support import story

from .lab import CUTTER, proctor
from .reading_back import text_of


def correct(lab, **fields):
    save_sample(lab.sample, actor=lab.technician, **fields)


@pytest.mark.parametrize(
    ("name", "first", "then"),
    [("reference", "B3", "B8"), ("depth_top_m", 1.5, 15), ("received_on", date(2025, 3, 3), None)],
)
def test_a_corrected_sample_makes_its_report_stale_until_it_is_undone(lab, name, first, then):
    correct(lab, **{name: first})
    report = lab.report(lab.approved())
    correct(lab, **{name: then})
    assert lab.read(report)["state"] == "stale"
    correct(lab, **{name: first})
    assert lab.read(report)["state"] == "issued"


def test_what_a_report_does_not_print_leaves_it_alone(lab):
    correct(lab, depth_top_m=1.5, type="Bag")
    sheet, table = lab.report(lab.approved()), lab.report(project=lab.project.pk, template="summary")
    for description in ("Brown clay", "Grey clay"):  # blank when they were issued
        correct(lab, description=description, depth_top_m=1.5001)
    assert not lab.read(sheet)["stale"]
    correct(lab, type="Tube")
    assert (lab.read(sheet)["stale"], lab.read(table)["stale"]) == (True, False)


def test_a_renamed_location_is_listed_and_the_reissue_says_what_changed(lab, client):
    correct(lab, location=(place := Location.objects.create(project=lab.project, name="BH1")))
    void = lab.approved()
    first = lab.report(lab.approved(), void)
    for name in ("BH2", "<b>BH7"):
        save_location(place, actor=lab.technician, name=name)
    client.force_login(lab.engineer)
    assert "BH1 → <strong>&lt;b&gt;BH7" in client.get("/stale/").text
    lab.step("void", void, "Wrong tin")
    client.post(f"/stale/reports/{first['id']}/reissue/")
    execute("reports.Report", (second := Report.objects.get(replaces=first["id"])).pk)
    changed = 'Changed: Moisture content on S-1, withdrawn; Location of S-1, from "BH1" to "<b>BH7".'
    assert changed in text_of(lab.pdf({"id": second.pk}))
    assert "No issued report is stale" in client.get("/stale/").text


@pytest.mark.parametrize("name", ["code", "name", "site", "client"])
def test_a_corrected_project_makes_its_reports_stale_until_it_is_undone(lab, name):
    save_project(lab.project, actor=lab.engineer, site="North ramp")
    first, then = getattr(lab.project, name), Client.objects.create(name="Harbour") if name == "client" else "Harbour"
    test = lab.approved()
    issued, draft = lab.report(test), lab.report(test, role="technician")
    save_project(lab.project, actor=lab.engineer, **{name: then})
    later = lab.report(project=lab.project.pk, template="summary")
    assert [lab.read(each)["stale"] for each in (issued, draft, later)] == [True, False, False]
    save_project(lab.project, actor=lab.engineer, **{name: first})
    assert [lab.read(each)["stale"] for each in (issued, draft, later)] == [False, False, True]


def test_a_blank_site_a_clients_move_and_other_projects_leave_a_report_alone(lab):
    report = lab.report(lab.approved())
    save_project(lab.project, actor=lab.engineer, site="North ramp", units="pcf")
    save_client(lab.project.client, actor=lab.engineer, address="2 New Street")
    other = Project.objects.create(code="P2", name="Dam", standard="bs", client=Client.objects.create(name="Water"))
    save_project(other, actor=lab.engineer, name="Weir")
    save_client(other.client, actor=lab.engineer, name="Rivers")
    assert lab.read(report)["state"] == "issued"


def test_a_renamed_client_is_listed_and_the_reissue_says_what_changed(lab, client):
    first = lab.report(lab.approved())
    for name in ("County rods", "County Highways"):
        save_client(lab.project.client, actor=lab.engineer, name=name)
    client.force_login(lab.engineer)
    listed = client.get("/stale/").text
    assert "Project P1</a>" in listed
    assert "County roads → <strong>County Highways" in listed
    client.post(f"/stale/reports/{first['id']}/reissue/")
    execute("reports.Report", (second := Report.objects.get(replaces=first["id"])).pk)
    changed = 'Changed: Client of the project, from "County roads" to "County Highways".'
    assert changed in text_of(lab.pdf({"id": second.pk}))
    assert "No issued report is stale" in client.get("/stale/").text


def test_reissue_replaces_the_chosen_one_of_two_stale_reports_and_only_once(lab, client):
    test = lab.approved()
    older, newer = lab.report(test), lab.report(test)
    correct(lab, reference="B8")
    client.force_login(lab.engineer)
    for _ in range(2):
        client.post(f"/stale/reports/{older['id']}/reissue/")
    execute("reports.Report", Report.objects.get(replaces__isnull=False).pk)
    assert (lab.read(older)["state"], lab.read(newer)["state"]) == ("replaced", "stale")


def test_a_stale_test_is_not_reissued_and_a_plain_report_of_it_says_so_first(lab, client):
    reference = lab.approved("proctor", proctor(2.0))
    first = lab.report(field := lab.approved("core_cutter", CUTTER))
    assert "Do not rely" not in text_of(lab.pdf(first))
    lab.step("void", reference, "Wrong soil")
    client.force_login(lab.engineer)
    assert f'action="/stale/reports/{first["id"]}/reissue/"' in client.get(f"/reports/{first['id']}/").text
    subjects = [{"project": lab.project.pk, "template": name} for name in ("summary", "field_density")]
    for subject in ({"tests": [field.pk]}, {"sample": lab.sample.pk}, *subjects):
        report = lab.report(**subject)
        text = text_of(lab.pdf(report))
        assert text.index("This test is stale") < text.index("Ring road")
        assert (report["state"], "was stale" in report["warnings"][0]) == ("stale", True)


def test_a_source_that_is_not_approved_is_named_to_the_reviewer_and_on_paper(lab, client):
    reference = lab.draft("proctor", proctor(2.0))
    field = lab.step("submit", lab.draft("core_cutter", CUTTER))
    client.force_login(lab.engineer)
    assert f"{reference}</a>, which is not approved" in client.get("/review/").text
    assert f"taken from {reference}, which is not approved" in text_of(lab.pdf(lab.report(lab.step("approve", field))))
    lab.step("approve", lab.step("submit", reference))
    assert "not approved" not in text_of(lab.pdf(lab.report(field)))


def test_every_kind_of_report_carries_place_dates_condition_verdict_and_statements(lab):
    rules = {"limits": [{"result": "water_content_pct", "most": "8"}]}
    save_specification(Specification(), actor=lab.engineer, project=lab.project, material="Fill", rules=rules)
    correct(lab, sampled_on=date(2025, 3, 1), received_on=date(2025, 3, 3), remarks="Bag torn")
    test = lab.approved("core_cutter", CUTTER)
    subjects = [{"project": lab.project.pk, "template": name} for name in ("summary", "field_density")]
    for subject in ({"tests": [test.pk]}, {"sample": lab.sample.pk}, *subjects):
        text = text_of(lab.pdf(lab.report(**subject)))
        for words in (
            *("County roads", "Tested at The site", "Sampled 1 Mar 2025", "Received 3 Mar 2025", "Bag torn"),
            *("Fail", "Moisture content at most 8 %", "Simple acceptance", "only to the items tested"),
            *("sampling plan", "measurement uncertainty", "Authorized and issued", "End of report"),
        ):
            assert words in text, subject


def test_a_report_that_calls_a_failure_cleared_is_stale_once_the_retest_is_void(lab):
    rules = {"limits": [{"result": "water_content_pct", "most": "20"}]}
    save_specification(Specification(), actor=lab.engineer, project=lab.project, material="Fill", rules=rules)
    still_open = lab.report(failed := lab.approved())
    again = lab.approved(readings={"trials": [{"water_content_pct": 15}]}, retest_of=failed)
    cleared = lab.report(failed)
    assert (lab.read(still_open)["stale"], "A retest passed" in text_of(lab.pdf(cleared))) == (False, True)
    lab.step("void", again, "Wrong spot")
    assert (lab.read(still_open)["stale"], lab.read(cleared)["stale"]) == (False, True)
    assert [str(each) for each in Correction.objects.all()] == [f"The failure on {lab.sample} is open again"]


def test_a_reissue_says_above_its_figures_that_the_class_changed(lab):
    curve = {"passing": [{"size_mm": 4.75, "passing_pct": 100}, {"size_mm": 0.075, "passing_pct": 90}]}
    grading, limits = (
        lab.approved("grading", curve),
        lab.approved("atterberg", {"liquid_limit": 45, "plastic_limit": 20}),
    )
    first = lab.report(grading)
    story.correct(lab, limits, {"liquid_limit": 55, "plastic_limit": 20})
    text = text_of(lab.pdf(lab.report(grading)))
    assert f"Reissued. This replaces report {first['number']} in full." in text
    assert text.index('Class of S-1 (USCS), from "CL, lean clay" to "CH, fat clay"') < text.index("Ring road")
