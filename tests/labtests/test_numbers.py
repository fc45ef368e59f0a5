"""The lasting numbers of field density tests and compaction curves, and a field test's elevation."""

import csv
import io
from functools import partial
from importlib import import_module
from uuid import UUID, uuid4

import pytest
from django.apps import apps
from django.db import DatabaseError, IntegrityError, connection, transaction

from apps.core.errors import InvalidError
from apps.core.jobs.runner import execute
from apps.core.models import Counter, Event
from apps.labtests.field.services import record_field_test
from apps.labtests.models import Change, LabTest
from apps.labtests.numbering import number_in
from apps.labtests.retesting import link_retest, retest
from apps.labtests.scheduling import schedule_tests
from apps.labtests.services import create_test
from apps.labtests.worksheet.header import header_layout
from apps.projects.models import Project
from apps.samples.models import Sample
from apps.samples.services import save_sample
from tests.support import ags
from tests.support.api import race
from tests.support.story import CONE, TIN, approve, edit, fresh, proctor, step
from tests.support.tables import send

GAUGE = {"bulk_density_mg_m3": 2.1, "water_content_pct": 10}


def gauge(bench, project=None, **fields):
    """A field test on a sample of its own."""
    sample = save_sample(Sample(), actor=bench.technician, project=project or bench.project, reference="Pad")
    return create_test(sample=sample, kind="nuclear_gauge", actor=bench.technician, readings=GAUGE, **fields)


def again(bench, test):
    return edit(retest(test_id=test.pk, actor=bench.technician), bench.technician, readings=GAUGE)


def link(bench, test, earlier):
    return link_retest(test_id=test.pk, version=fresh(test).version, retest_of=earlier, actor=bench.engineer)


def numbers(project):
    return list(project.tests.order_by("created_at").values_list("number", flat=True))


def test_each_project_counts_its_field_tests_and_its_curves(bench):
    curve = bench.new("proctor", readings=proctor(2.0))
    bench.new("sand_cone", readings=CONE)
    bench.new("water_content", readings=TIN)
    with pytest.raises(InvalidError):
        gauge(bench, lift="9" * 41)
    step("void", gauge(bench), bench.engineer, "Wrong job")
    schedule_tests(project=bench.project, wanted=[(curve.sample_id, "core_cutter")], actor=bench.engineer)
    retest(test_id=curve.pk, actor=bench.technician)
    assert numbers(bench.project) == ["C-1", "FD-1", "", "FD-2", "FD-3", "C-2"]
    assert gauge(bench, Project.objects.create(code="P2", name="Dam", standard="bs")).number == "FD-1"


def test_a_retest_follows_its_first_test_and_a_void_number_is_not_given_again(bench):
    first = gauge(bench)
    second = again(bench, first)
    step("void", again(bench, second), bench.engineer, "Wrong spot")
    bench.new("sand_cone", readings=CONE, retest_of=fresh(second))
    gauge(bench)
    assert numbers(bench.project) == ["FD-1", "FD-1R", "FD-1R2", "FD-1R3", "FD-2"]


def test_linking_and_unlinking_change_no_number(bench):
    first, second = gauge(bench), gauge(bench)
    link(bench, second, first)
    link(bench, again(bench, second), None)
    again(bench, second)
    assert numbers(bench.project) == ["FD-1", "FD-2", "FD-2R", "FD-2R2"]


def test_the_database_refuses_a_repeated_or_a_changed_number(bench):
    test = gauge(bench)
    with pytest.raises(IntegrityError, match="test_number_in_project"), transaction.atomic():
        LabTest.objects.create(project=test.project, sample=test.sample, kind=test.kind, number="FD-1")
    with pytest.raises(DatabaseError, match="Cannot change the number"), transaction.atomic():
        LabTest.objects.update(number="FD-9")


@pytest.mark.django_db(transaction=True)
def test_tests_made_at_the_same_moment_get_a_number_each(bench):
    first = gauge(bench)
    changes = {"readings.bulk_density_mg_m3": "2.1"}
    from_phone = partial(record_field_test, project_id=bench.project.pk, kind="nuclear_gauge", changes=changes)
    samples = [
        save_sample(Sample(id=UUID(int=each)), actor=bench.technician, project=bench.project, reference="Pad")
        for each in range(1, 7)
    ]
    race(
        *(partial(create_test, sample=each, kind="sand_cone", actor=bench.technician) for each in samples),
        *(partial(from_phone, test_id=uuid4(), units="mg_m3", actor=bench.technician) for _ in range(2)),
        partial(retest, test_id=first.pk, actor=bench.technician),
    )
    assert sorted(numbers(bench.project)) == sorted(["FD-1R", *(f"FD-{serial}" for serial in range(1, 10))])


def test_the_field_sheet_takes_an_elevation_and_a_depth_in_the_projects_unit(bench):
    def record(depth):
        changes = {"readings.bulk_density_mg_m3": "131", "elevation_m": "812.5", "depth_top_m": depth}
        sent = {"project_id": bench.project.pk, "kind": "nuclear_gauge", "changes": changes, "units": "pcf"}
        return record_field_test(test_id=uuid4(), actor=bench.technician, **sent)

    for depth in ("deep", "-1"):
        with pytest.raises(InvalidError):
            record(depth)
    test = record("0.5")
    assert (test.number, test.elevation_m, test.sample.depth_top_m) == ("FD-1", 247.65, 0.1524)


def test_a_spreadsheet_numbers_its_tests_and_its_preview_uses_none_up(day):
    content = "Sample,Elevation (m),Wet density (Mg/m3),Water content (%)\nA,31.5,2.1,10\nB,31.8,2.2,9\n"
    project = Project.objects.get()
    for dry_run in (True, False):
        asked = {
            "project": project.pk,
            "holds": "tests",
            "kind": "nuclear_gauge",
            "dry_run": dry_run,
            "answers": {"samples": "add"},
        }
        job = send(day.engineer, 202, "table-imports/", content, **asked)
        execute("tables.TableImport", job["id"])
    assert sorted(project.tests.values_list("number", "elevation_m")) == [("FD-1", 31.5), ("FD-2", 31.8)]


def test_an_ags_import_goes_on_from_the_last_number_in_every_batch(bench, manager):
    gauge(bench)
    rows = [f"BH1,{depth / 100:.2f},SAND,2.10,9,31.25" for depth in range(1, 251)]
    content = ags.file(
        ags.results("CMPG", "CMPG_TESN,CMPG_MAXD,CMPG_MCOP", "1,1.95,11"),
        ags.group("IDEN", "LOCA_ID,IDEN_DPTH,IDEN_TYPE,IDEN_IDEN,IDEN_MC,IDEN_XLEV", *rows),
    )
    ags.imported(manager, content, bench.project, dry_run=True)
    for _ in range(2):
        ags.imported(manager, content, bench.project)
    densities = bench.project.tests.filter(kind="sand_cone").order_by("sample__depth_top_m")
    assert list(densities.values_list("number", "elevation_m")) == [(f"FD-{each}", 31.25) for each in range(2, 252)]
    assert (bench.project.tests.get(kind="proctor").number, gauge(bench).number) == ("C-1", "FD-252")


def test_the_migration_numbers_earlier_tests_in_order_and_changes_nothing_else(bench):
    other = Project.objects.create(code="P2", name="Dam", standard="bs")
    approve(bench, bench.new("proctor", readings=proctor(2.0)))
    made_first, failed = gauge(bench), approve(bench, gauge(bench))
    gauge(bench, other)
    link(bench, made_first, again(bench, again(bench, failed)))
    bench.new("water_content", readings=TIN)
    with connection.cursor() as cursor:
        cursor.execute("SET CONSTRAINTS ALL IMMEDIATE")
        cursor.execute("ALTER TABLE labtests_labtest DISABLE TRIGGER USER")
        LabTest.objects.update(number="")
        cursor.execute("ALTER TABLE labtests_labtest ENABLE TRIGGER USER")
    Counter.objects.filter(series__contains=":").delete()

    def stored():
        tests = [row | {"number": ""} for row in LabTest.objects.order_by("pk").values()]
        return tests, Change.objects.count(), Event.objects.count()

    before = stored()
    with connection.schema_editor() as editor:
        import_module("apps.labtests.migrations.0012_number_earlier_tests").number_tests(apps, editor)
    assert stored() == before
    assert (numbers(bench.project), numbers(other)) == (["C-1", "FD-1", "FD-2", "FD-2R", "FD-2R2", ""], ["FD-1"])
    connection.cursor().execute("SET CONSTRAINTS ALL DEFERRED")
    assert (gauge(bench).number, bench.new("proctor").number) == ("FD-3", "C-2")


@pytest.mark.parametrize(
    ("typed", "found"),
    [("fd3r", ("FD-3R", [])), ("P1 FD 03", ("FD-3", ["P1"])), ("c-2", ("C-2", [])), ("BHC-2", ("", ["BHC-2"]))],
)
def test_a_number_is_read_as_people_type_it(typed, found):
    assert number_in(typed) == found


def test_search_finds_a_number_with_its_retests_for_those_who_may_see_them(bench, client):
    first, elsewhere = gauge(bench), gauge(bench, Project.objects.create(code="P2", name="Dam", standard="bs"))
    second = again(bench, first)
    gauge(bench)

    def found(words):
        groups = client.get("/search/", {"q": words}).context["test_groups"]
        return [row["test"] for group in groups for row in group.rows]

    client.force_login(bench.technician)
    assert found("fd1") == [second, elsewhere, first]
    assert (found("FD-1 dam"), found("FD-1R"), found("FD-7")) == ([elsewhere], [second], [])
    assert [row["test"] for row in client.get("/tests/", {"q": "FD-1R"}).context["rows"]] == [second]
    client.force_login(bench.client)
    assert found("FD-1") == []


def test_the_pages_the_log_and_the_api_show_the_numbers_and_the_elevation(bench, client):
    curve = bench.new("proctor", readings=proctor(2.0))
    second = again(bench, gauge(bench, uses={"proctor": curve.pk}, elevation_m="100 ft"))
    client.force_login(bench.engineer)
    assert "Nuclear gauge FD-1R" in client.get(f"/tests/{second.pk}/").text
    [cell] = [each for each in header_layout(second, with_sources=True) if each["name"] == "uses.proctor"]
    assert cell["choices"][0][1].startswith("C-1 · ")
    log = f"/projects/{bench.project.pk}/compaction/"
    assert all(words in client.get(log).text for words in (">FD-1R<", "Retest of FD-1<", ">C-1<", "Elev. 30.48 m"))
    rows = csv.DictReader(io.StringIO(client.get(f"{log}?download=csv").getvalue().decode("utf-8-sig")))
    assert [[row[head] for head in ("Number", "Curve", "Repeats", "Elevation (m)")] for row in rows] == [
        ["FD-1", "C-1", "", "30.48"],
        ["FD-1R", "C-1", "FD-1", "30.48"],
    ]
    [listed] = client.get("/api/v1/tests/?number=FD-1R").json()["results"]
    assert (listed["id"], listed["number"], listed["elevation_m"]) == (str(second.pk), "FD-1R", pytest.approx(30.48))
    body = {"version": second.version, "number": "FD-9"}
    assert client.patch(f"/api/v1/tests/{second.pk}/", body, "application/json").status_code == 400
