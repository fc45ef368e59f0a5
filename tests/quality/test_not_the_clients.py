"""No reader of tests takes a control test for the client's result."""

import pytest

from apps.attachments.services import attach, change_attachment
from apps.core.jobs.runner import execute
from apps.exchange.formats import FORMATS
from apps.labtests.models import LabTest
from apps.labtests.scheduling import schedule_tests
from apps.portal.progress import with_progress
from apps.projects.models import Project
from apps.reports.contents import left_out
from apps.reports.models import Report
from apps.reports.selectors import lacked_by
from tests.accounts.walk import MARKS, UNAPPROVED, readable
from tests.support.quality import duplicate, mark, new_sample, reference_soil, water
from tests.support.story import CONE, proctor
from tests.support.tables import send
from tests.support.together import govern, sample_of


@pytest.fixture
def lab(day):
    """Three approved tests, each with an approved duplicate that is far out. Two of those give 47.3 %."""
    day.share_with_client()
    rules = {"least_compaction_pct": "85", "limits": [{"result": "water_content_pct", "most": "25"}]}
    day.engineer(201, "post", "specifications/", project=day.project["id"], material="Fill", default=True, rules=rules)
    day.own, day.controls = [], []
    for kind, first, second in (
        ("water_content", water(20), UNAPPROVED),
        ("proctor", proctor(2.0), proctor(1.7)),
        ("sand_cone", CONE, CONE | {"water_content_pct": 47.3}),
    ):
        day.own.append(day.approve(day.draft(kind, first)))
        day.controls.append(day.approve(duplicate(day, day.own[-1], second)))
    return day


def ids(tests):
    return sorted(test["id"] for test in tests)


def gives_away(lab, text):
    return MARKS.findall(text) + [pk for pk in ids(lab.controls) if pk in text]


def test_the_sample_its_verdicts_and_the_api(lab):
    for caller in (lab.engineer, lab.client):
        sample = sample_of(lab, caller)
        figures = [sample["properties"][name] for name in ("water_content_pct", "max_dry_density_mg_m3")]
        assert figures == pytest.approx([20, 2.0], abs=0.005)
        assert not {"conflict", "repeated", "set_aside"} & {each["code"] for each in sample["findings"]}
        assert caller.every("tests/", open_failure=True) == []
    assert [(each["verdict"], each["number"]) for each in lab.controls] == [("", "")] * 3
    assert lab.own[2]["inputs"]["max_dry_density_mg_m3"]["source"] == lab.own[1]["id"]
    govern(lab, 400, water_content=lab.controls[0])
    lab.draft("sand_cone", CONE, 400, uses={"proctor": lab.controls[1]["id"]})

    assert ids(lab.engineer.every("tests/", control="duplicate")) == ids(lab.controls)
    assert ids(lab.engineer.every("tests/", control="none")) == ids(lab.own)
    lab.engineer.step(lab.controls[0], "void", reason="Spilt")
    for filters in ({}, {"updated_since": "1970-01-01T00:00:00Z"}):
        assert ids(lab.client.every("tests/", **filters)) == ids(lab.own)
    photo = attach(
        to=LabTest.objects.get(pk=lab.controls[1]["id"]), name="a.txt", content=b"a", actor=lab.engineer.user
    )
    change_attachment(attachment_id=photo.pk, actor=lab.engineer.user, shared=True)
    assert lab.client.every("attachments/") == []


def test_the_pages(lab, client):
    project, sample = f"/projects/{lab.project['id']}/", f"/samples/{lab.sample['id']}/"
    results = [project + each for each in ("summary/", "summary/?download=csv", "charts/", "compaction/")]
    client.force_login(lab.client.user)
    for address in (*results, "/", project, sample, "/tests/", "/search/?q=water", "/search/?q=007"):
        reply = client.get(address, follow=True)
        assert (reply.status_code, gives_away(lab, readable(reply))) == (200, []), address
    assert [progress.total for _, progress in with_progress(Project.objects.all())] == [3]
    assert client.get(f"/tests/{lab.controls[0]['id']}/").status_code == 404

    client.force_login(lab.engineer.user)
    for address in (*results, project + "schedule/", "/field/", "/failures/", "/reports/waiting/"):
        reply = client.get(address)
        assert (reply.status_code, gives_away(lab, readable(reply))) == (200, []), address
    for address in (sample, "/tests/"):
        page = client.get(address).text
        assert page.count(">Duplicate</span>") == 3
        assert gives_away(lab, page)
    assert not any(f'name="tests" value="{pk}"' in client.get(sample).text for pk in ids(lab.controls))


def test_reports(lab):
    lab.engineer(409, "post", "reports/", tests=[lab.controls[0]["id"]])
    new_sample(lab)
    mark(lab.technician, lab.draft("sand_cone", {}), "reference", soil=reference_soil(lab))
    project = {"project": lab.project["id"]}
    for subject, held in (
        ({"sample": lab.own[0]["sample"]}, lab.own),
        (project | {"template": "full"}, lab.own),
        (project | {"template": "field_density", "date_from": "2000-01-01"}, lab.own[2:]),
    ):
        report = Report.objects.get(pk=lab.engineer(202, "post", "reports/", **subject)["id"])
        assert sorted(str(entry.test_id) for entry in report.entries.all()) == ids(held)
        assert (list(left_out(report)), list(lacked_by(report))) == ([], [])


def test_exports(lab):
    for name in FORMATS:
        export = lab.engineer(202, "post", "exports/", project=lab.project["id"], format=name)
        execute("exchange.Export", export["id"])
        text = readable(lab.engineer.reply("get", f"exports/{export['id']}/file/"))
        assert "007" in text
        assert gives_away(lab, text) == [], name


def test_neither_the_schedule_nor_an_import_takes_a_control_test_for_the_clients(day):
    control = mark(day.technician, day.draft(readings={}), "reference", soil=reference_soil(day))
    table = b"Sample,Tare (g),Wet (g),Dry (g)\n007,10,70,60\n"
    job = send(
        day.technician, 202, "table-imports/", table, holds="tests", kind="water_content", project=day.project["id"]
    )
    execute("tables.TableImport", job["id"])
    assert day.technician.read(control)["status"] == "scheduled"
    assert len(day.technician.every("tests/", control="none")) == 1

    test = LabTest.objects.get(
        pk=mark(day.technician, day.draft("proctor", {}), "reference", soil=reference_soil(day, "B"))["id"]
    )
    added, _ = schedule_tests(project=test.project, wanted=[(test.sample_id, "proctor")], actor=day.technician.user)
    assert [each.control for each in added] == [""]


def test_a_control_curve_is_not_of_the_projects_family_of_curves(day):
    soil, point = reference_soil(day), {"one_point": True, "points": proctor(1.9)["points"][1:2]}
    curves = []
    for peak in (1.8, 1.9, 2.0):
        new_sample(day)
        curves.append(day.approve(day.draft("proctor", proctor(peak))))
    new_sample(day)
    test = day.draft("proctor", point)
    assert test["results"]["max_dry_density_mg_m3"] == pytest.approx(1.9, abs=0.01)
    day.technician.step(test, "void", reason="A trial")
    for curve in curves:
        mark(day.engineer, curve, "reference", soil=soil, reason="Ours")
    assert day.draft("proctor", point)["results"]["max_dry_density_mg_m3"] is None


def test_a_sample_that_was_booked_only_for_a_control_test(day, client):
    day.share_with_client()
    own = day.sample
    new_sample(day, "Reference clay")
    booked = day.sample
    mark(day.technician, day.draft(), "reference", soil=reference_soil(day))
    for filters in ({}, {"updated_since": "1970-01-01T00:00:00Z"}):
        assert ids(day.client.every("samples/", **filters)) == [own["id"]]
    assert ids(day.technician.every("samples/")) == ids([own, booked])

    client.force_login(day.client.user)
    project = f"/projects/{day.project['id']}/"
    for address in (project + "samples/", project + "summary/?untested=on", "/samples/", "/search/?q=clay"):
        reply = client.get(address, follow=True)
        assert (reply.status_code, booked["lab_number"] in reply.text) == (200, False), address
    assert client.get(f"/samples/{booked['id']}/").status_code == 404
    for name in FORMATS:
        export = day.engineer(202, "post", "exports/", project=day.project["id"], format=name)
        execute("exchange.Export", export["id"])
        assert booked["lab_number"] not in readable(day.engineer.reply("get", f"exports/{export['id']}/file/")), name

    day.draft()
    assert ids(day.client.every("samples/")) == ids([own, booked])
