"""Defining tests, and the life of a test that was made from a definition."""

import csv
import io
import re

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from apps.accounts.definitions import services
from apps.accounts.models import Definition, Laboratory
from apps.attachments.services import attach
from apps.core.errors import ForbiddenError
from apps.core.jobs.runner import execute
from apps.labtests.models import LabTest
from apps.projects.models import Project, Specification
from tests.reports.reading_back import text_of
from tests.support.ags import exported
from tests.support.defined import PH, SALTS, SULFATE, define


@pytest.fixture
def ph(day):
    return day.manager(201, "post", "definitions/", **PH)


@pytest.fixture
def salts(day):
    return day.manager(201, "post", "definitions/", **SALTS)


@pytest.fixture
def page(client):
    def page(caller, path, **query):
        client.force_login(caller.user)
        reply = client.get(path, query)
        assert reply.status_code == 200, path
        return reply.text

    return page


def draft(day, definition, status=201, **readings):
    return day.draft("other", readings, status, definition=definition["id"])


def change(day, definition, status=200, **fields):
    return day.manager(status, "patch", f"definitions/{definition['id']}/", **fields)


def limit(day, definition, result, status=201, **bounds):
    rules = {"limits": [{"kind": "other", "definition": definition["id"], "result": result, **bounds}]}
    return day.engineer(status, "post", "specifications/", project=day.project["id"], material="Fill", rules=rules)


def issue(day, *tests, **body):
    report = day.engineer(202, "post", "reports/", **body or {"tests": [each["id"] for each in tests]})
    execute("reports.Report", report["id"])
    return report, text_of(day.engineer.reply("get", f"reports/{report['id']}/pdf/").content)


def test_only_a_manager_defines_and_a_client_sees_no_definition(day, ph, client):
    path = f"definitions/{ph['id']}/"
    for caller in (day.technician, day.engineer, day.client):
        caller(403, "post", "definitions/", **SALTS)
        caller(403, "patch", path, retired=True)
        client.force_login(caller.user)
        for address in ("", "new/", f"{ph['id']}/"):
            assert client.post(f"/laboratory/definitions/{address}").status_code == 403
        with pytest.raises(ForbiddenError):
            define(caller.user, SALTS)
    assert day.technician.every("definitions/") == [ph]
    day.client(403, "get", path)
    day.client(403, "post", "calculate/other/", standard="bs", definition=ph["id"])
    day.manager(405, "delete", path)


@pytest.mark.parametrize(
    ("fields", "attr"),
    [
        ({"name": " PH "}, "name"),
        ({"name": "atterberg limits"}, "name"),
        ({"name": "x" * 81}, "name"),
        ({"name": "\u200b"}, "name"),
        ({"results": []}, "results"),
        ({"results": [{"label": str(number)} for number in range(41)]}, "results"),
        ({"results": [{"unit": "%"}]}, "results.0.label"),
        ({"results": [SULFATE | {"places": 1}]}, "results.0"),
        ({"results": [SULFATE | {"figures": 0}]}, "results.0.figures"),
        ({"results": [SULFATE | {"formula": "a + b"}]}, "results.0.formula"),
        ({"results": [SULFATE | {"key": "water_content_pct"}]}, "results.0.key"),
        ({"results": [SULFATE | {"usual_from": 1}]}, "results.0"),
        ({"results": [SULFATE | {"usual_from": 2, "usual_to": 1}]}, "results.0"),
        ({"results": [{"label": "Odour", "text": True, "usual_from": 1, "usual_to": 2}]}, "results.0"),
        ({"results": [SULFATE | {"ags_code": ""}]}, "results.0"),
        ({"results": [SULFATE, {"label": "sulfate"}]}, "results.1.label"),
        ({"results": [SULFATE, SULFATE | {"label": "Again"}]}, "results.1.ags_code"),
        ({"results": [{"label": each, "key": "a_value"} for each in "AB"]}, "results.1.key"),
    ],
)
def test_a_faulty_definition_is_refused_at_its_field(day, ph, fields, attr):
    [error] = day.manager(400, "post", "definitions/", **SALTS | fields)["errors"]
    assert (error["attr"], Definition.objects.count()) == (attr, 1)


def test_there_is_a_limit_to_the_definitions_in_use_and_a_stale_change_is_refused(day, ph, monkeypatch):
    monkeypatch.setattr(services, "MOST_DEFINITIONS", 1)
    day.manager(400, "post", "definitions/", **SALTS)
    change(day, ph, retired=True, version=1)
    change(day, ph, 409, name="Acidity", version=1)
    day.manager(201, "post", "definitions/", **SALTS)
    change(day, ph, 400, retired=False)


def test_a_test_by_rest_names_its_definition_or_is_one_result_in_words(day, ph, salts):
    body = {"standard": "bs", "definition": salts["id"], "readings": {"sulfate_value": "<10", "chloride_value": 0.125}}
    wanted = {"sulfate_value": "<10", "chloride_value": "0.12", "colour_of_extract_value": None}
    assert day.technician(200, "post", "calculate/other/", **body)["reported"] == wanted
    day.technician(400, "post", "calculate/sieve/", standard="bs", definition=ph["id"])
    made = draft(day, salts, **body["readings"])
    assert (made["kind"], made["definition"]["name"], made["reported"]) == ("other", SALTS["name"], wanted)
    assert day.draft("other", {"result_value": "None seen"})["reported"] == {"result_value": "None seen"}
    assert [each["id"] for each in day.technician.every("tests/", definition=salts["id"])] == [made["id"]]
    draft(day, ph, 400, sulfate_value=1)
    draft(day, ph, 400, ph_value="acid")
    draft(day, {"id": day.sample["id"]}, 400)
    day.draft("water_content", status=400, definition=ph["id"])
    day.technician.edit(made, 400, definition=ph["id"])
    change(day, ph, retired=True)
    assert "is retired" in draft(day, ph, 400, ph_value=7)["errors"][0]["detail"]
    assert LabTest.objects.count() == 2


def test_a_changed_definition_reaches_only_new_tests(day, salts, page):
    limit(day, salts, "sulfate_value", most="500")
    approved, waiting = day.approve(draft(day, salts, sulfate_value=644)), draft(day, salts, sulfate_value=123)
    report, printed = issue(day, approved)
    in_grams = [SULFATE | {"unit": "g/l", "figures": 3}]
    assert (
        change(day, salts, name="Salts", results=in_grams, reason="New method")["results"][0]["key"] == "sulfate_value"
    )
    assert day.engineer.read(approved) == approved
    assert not day.engineer(200, "get", f"reports/{report['id']}/")["stale"]
    assert all(words in issue(day, approved)[1] and words in printed for words in (SALTS["name"], "640 mg/l"))
    amended = day.technician.edit(
        day.engineer.step(approved, "amend", reason="Miscopied"), readings={"sulfate_value": 464}
    )
    assert (amended["reported"]["sulfate_value"], amended["verdict"]) == ("460", "pass")
    assert day.approve(waiting)["definition"] == approved["definition"]
    again = day.technician(201, "post", f"tests/{waiting['id']}/retest/")
    again = day.technician.edit(again, readings={"sulfate_value": 0.644})
    assert (again["reported"], again["verdict"]) == ({"sulfate_value": "0.644"}, "cannot_tell")
    history = page(day.manager, f"/history/definition/{salts['id']}/")
    assert all(words in history for words in ("New method", "mg/l", "g/l"))


def test_a_limit_names_a_numerical_result_and_a_retest_the_same_test(day, ph, salts):
    limit(day, salts, "colour_of_extract_value", 400, most="1")
    limit(day, salts, "ph_value", 400, most="1")
    limit(day, {"id": "x"}, "ph_value", 400, most="1")
    limit(day, {"id": ""}, "ph_value", 400, most="1")
    limit(day, ph, "ph_value", 400)
    assert not Specification.objects.exists()
    kept = limit(day, salts, "sulfate_value", most="500")
    failed, other = day.approve(draft(day, salts, sulfate_value=">2000")), draft(day, ph, ph_value=7)
    assert (failed["verdict"], other["verdict"]) == ("fail", "")
    day.technician.step(other, "link", 400, retest_of=failed["id"])
    change(day, salts, results=[{"label": "Nitrate"}])
    assert day.engineer(200, "patch", f"specifications/{kept['id']}/", source="Clause 4")["rules"] == kept["rules"]
    assert not day.engineer.read(failed)["stale"]


def test_the_form_of_a_specification_offers_each_result_and_keeps_an_old_unit(day, salts, client, page):
    address = f"/projects/{day.project['id']}/specifications/new/"
    offered = dict(re.findall(r'value="(other-[^"]+)">([^<]+)', page(day.engineer, address)))
    assert list(offered.values()) == ["Water-soluble salts: Sulfate (mg/l)", "Water-soluble salts: Chloride (%)"]
    sent = {"material": "Fill", "version": 1, "default": "on", "rules.limits.0.result": next(iter(offered))}
    assert client.post(address, sent | {"rules.limits.0.most": "500"}).status_code == 302
    assert draft(day, salts, sulfate_value="<10")["verdict"] == "pass"
    change(day, salts, results=[SULFATE | {"unit": "g/l"}])
    form = page(day.engineer, address.replace("new", str(Specification.objects.get().pk)))
    assert " selected>Water-soluble salts: Sulfate (mg/l)" in form and "Sulfate (g/l)" in form


def test_the_form_keeps_keys_and_entries_and_marks_faults(day, salts, client):
    client.force_login(day.manager.user)
    address = f"/laboratory/definitions/{salts['id']}/"
    form = client.get(address).context["form"]
    sent = {field.name: field.value() for field in form if field.value() not in (None, False)}
    assert len(client.post(address, sent | {"more": ""}).context["form"].rows) == 4
    faulty = client.post(address, sent | {"results.0.label": "", "results.2.label": "chloride"})
    assert list(faulty.context["form"].errors) == ["results.2.label"]
    unnamed = client.post(address, sent | {"results.3.label": "", "results.3.unit": "%"})
    assert list(unnamed.context["form"].errors) == ["results.3.label", "results.3.rounding"]
    assert Definition.objects.get().version == 1
    saved = client.post(address, sent | {"results.0.label": "SO4", "results.0.unit": "g/l"}, follow=True)
    assert "has changed" in saved.text
    assert Definition.objects.get().results == [
        salts["results"][0] | {"label": "SO4", "unit": "g/l"},
        *salts["results"][1:],
    ]
    assert "changed since you read it" in client.post(address, sent).text


def test_it_is_scheduled_listed_and_found_under_its_own_name(day, client, page):
    sample, project = f"/samples/{day.sample['id']}/", f"/projects/{day.project['id']}/"
    menus = (sample, f"{project}schedule/", "/tests/", "/bench-sheets/")
    assert not any(
        re.search('[ "]other["-]', page(day.technician, each).replace('family="other"', "")) for each in menus
    )
    ph, salts = (day.manager(201, "post", "definitions/", **each) for each in (PH, SALTS))
    assert all(SALTS["name"] in page(day.technician, each) for each in menus)
    assert "Sulfate (mg/l)" in page(day.technician, "/bench-sheets/", kind=f"other-{salts['id']}")
    ticks = {"tests": [f"{day.sample['id']} other-{each['id']}" for each in (ph, salts)]}
    for _ in range(2):
        assert client.post(f"{project}schedule/", ticks).status_code == 302
    first, second = sorted(day.technician.every("tests/"), key=lambda each: each["definition"]["name"] != "pH")
    second = day.technician.step(day.technician.edit(second, readings={"sulfate_value": "<10"}), "submit")
    assert "None is attached" in page(day.engineer, "/review/", q="salts")
    attach(to=LabTest.objects.get(pk=second["id"]), name="bench.txt", content=b"10", actor=day.technician.user)
    assert "bench.txt" in page(day.engineer, "/review/")
    day.engineer.step(second, "approve")
    day.share_with_client()
    change(day, salts, retired=True)
    for caller, addresses in (
        (day.technician, (sample, project, f"{project}schedule/", "/tests/", f"/tests/{second['id']}/history/")),
        (day.client, (sample, f"{project}overview/", "/tests/", f"/tests/{second['id']}/", f"{project}summary/")),
    ):
        for address in addresses:
            shown = page(caller, address)
            assert SALTS["name"] in shown and "Other test<" not in shown, address
    for address, query in (
        ("/search/", {"q": "ph"}),
        ("/tests/", {"q": "pH"}),
        ("/tests/", {"kind": f"other-{ph['id']}"}),
    ):
        found = page(day.technician, address, **query)
        assert (first["id"] in found, second["id"] in found) == (True, False), query
    assert "&lt;10" in page(day.client, "/tests/", kind=f"other-{salts['id']}")
    assert "&lt;10" in page(day.client, f"{project}summary/")
    client.force_login(day.technician.user)
    assert "is retired" in client.post(f"{sample}tests/", {"kind": f"other-{salts['id']}"}, follow=True).text
    assert LabTest.objects.count() == 2


def test_lists_take_no_more_queries_for_more_tests(day, ph, salts, page):
    project = f"/projects/{day.project['id']}/"
    addresses = ("/tests/", "/review/", "/reports/", project, f"{project}schedule/", f"/samples/{day.sample['id']}/")

    def counts():
        for definition, readings in ((ph, {"ph_value": 7}), (salts, {"sulfate_value": 1})):
            day.technician.step(draft(day, definition, **readings), "submit")
        for address in addresses:
            page(day.engineer, address)
            with CaptureQueriesContext(connection) as queries:
                page(day.engineer, address)
            yield len(queries)

    assert list(counts()) == list(counts())


def test_a_certificate_names_the_subcontractor_and_claims_only_what_is_ticked(day, ph, salts, client):
    Laboratory(pk=1, accreditation="Accredited laboratory 0000").save()
    own, sent_out = (
        day.approve(draft(day, ph, ph_value=7, **by)) for by in ({}, {"subcontractor": "Acme", "their_report": "R-7"})
    )
    assert "Accredited laboratory" not in issue(day, own)[1]
    client.force_login(day.manager.user)
    client.post("/laboratory/methods/", {f"other-{ph['id']}:{PH['method']}:scope": "on"})
    assert "Accredited laboratory" in issue(day, own)[1]
    printed = issue(day, sent_out)[1]
    assert "Outside laboratory: Acme (report R-7)" in printed and "Accredited laboratory" not in printed
    _, printed = issue(day, own, sent_out, day.approve(draft(day, salts, sulfate_value="<10")))
    assert all(words in printed for words in ("3 tests", "Not accredited", "<10", "Page 1 of 1"))
    assert "Water-soluble salts and pH" in client.get("/reports/", {"q": "salts"}).text
    assert "Water-soluble salts: Sulfate" in issue(day, project=day.project["id"], template="summary")[1]
    change(day, ph, method="In-house method 3")
    assert "Accredited laboratory" not in issue(day, day.approve(draft(day, ph, ph_value=7)))[1]


def test_spreadsheets_keep_a_bound_as_text(day, salts, page):
    from openpyxl import load_workbook

    day.approve(draft(day, salts, sulfate_value="<10", chloride_value=0.1, colour_of_extract_value="=1+1"))
    project = Project.objects.get()
    [row] = csv.DictReader(io.StringIO(exported(day.engineer.user, project, "csv")[0].decode("utf-8-sig")))
    wanted = {"Test": SALTS["name"], "Sulfate (mg/l)": "<10", "Chloride (%)": "0.10", "Colour of extract": "'=1+1"}
    assert row.items() >= wanted.items()
    sheet = load_workbook(io.BytesIO(exported(day.engineer.user, project, "xlsx")[0]))[SALTS["name"]]
    assert dict(zip(*sheet.values, strict=True)).items() >= {"Sulfate (mg/l)": "<10", "Chloride (%)": 0.1}.items()
