"""What the server does with a test recorded on a phone."""

from concurrent.futures import ThreadPoolExecutor
from functools import partial
from uuid import uuid4

import pytest
from django.db import connection, transaction

from apps.core.numbering import take_numbers
from apps.labtests.field.selectors import field_sheet
from apps.labtests.field.services import record_field_test
from apps.labtests.models import LabTest
from apps.projects.models import Location, Project
from apps.samples.models import Sample
from apps.samples.services import lock_project
from tests.support.api import race, then_disconnect
from tests.support.lab import wait_until

GAUGE = {"readings.bulk_density_mg_m3": "126.5", "readings.water_content_pct": "10", "tested_on": "2025-03-03"}


@pytest.fixture
def send(client, bench):
    client.force_login(bench.technician)
    body = {"id": uuid4(), "user": bench.technician.pk, "project": bench.project.pk, "kind": "nuclear_gauge"}

    def send(cells=None, **other):
        sent = body | {"units": "pcf", "changes": GAUGE | (cells or {})} | other
        return client.post("/field/tests/", sent, content_type="application/json")

    return send


def test_a_test_arrives_with_its_sample_once(bench, send):
    place = Location.objects.create(project=bench.project, name="North ramp")
    cells = {"reference": "FD-7", "station_m": "12+50", "offset_m": "10 L", "lift": "3", "location": str(place.pk)}
    first, again = send(cells), send(cells)
    test = LabTest.objects.get()
    assert first.json() == again.json()
    assert "Dry density 1.842 Mg/m³" in first.json()["results"]  # 126.5 / 1.1 = 115 pcf
    assert (test.station_m, test.offset_m, test.lift, str(test.tested_on)) == (381, -3.048, "3", "2025-03-03")
    assert (test.sample.reference, test.sample.location, test.tested_by) == ("FD-7", place, bench.technician)
    assert Sample.objects.count() == 2  # with the fixture's own


def test_an_impossible_reading_is_kept_and_reported(send):
    findings = send({"readings.water_content_pct": "ten"}).json()["findings"]
    assert LabTest.objects.get().readings["water_content_pct"] == "ten"
    assert [each["field"] for each in findings if each["level"] == "error"] == ["readings.water_content_pct"]


@pytest.mark.parametrize(
    ("cells", "other", "status"),
    [
        ({"station_m": "near the gate"}, {}, 400),
        ({"latitude_deg": "91"}, {}, 400),
        ({"uses.proctor": str(uuid4())}, {}, 400),
        ({"location": "elsewhere"}, {}, 400),
        ({"reference": "x" * 101}, {}, 400),
        ({"reference": "a\0b"}, {}, 400),
        ({"standard": ""}, {}, 400),
        ({"status": "approved"}, {}, 400),
        ({}, {"changes": {"lift": "1"}}, 400),
        ({}, {"kind": "proctor"}, 400),
        ({}, {"project": uuid4()}, 400),
        ({}, {"user": 0}, 403),
    ],
)
def test_a_refusal_leaves_neither_sample_nor_test(send, cells, other, status):
    assert send(cells, **other).status_code == status
    assert (LabTest.objects.count(), Sample.objects.count()) == (0, 1)


def test_the_id_of_another_test_is_not_taken_for_a_repeat(bench, send):
    assert send(id=bench.new("sieve").pk).status_code == 409


@pytest.mark.django_db(transaction=True)
def test_repeats_at_the_same_moment_make_one_test(bench):
    sent = {"test_id": uuid4(), "project_id": bench.project.pk, "kind": "nuclear_gauge", "changes": GAUGE}
    record = partial(record_field_test, **sent, units="pcf", actor=bench.technician)
    assert len({test.sample_id for test in race(record, record, record)}) == 1
    assert (LabTest.objects.count(), Sample.objects.count()) == (1, 2)


def test_the_sheet_holds_each_projects_choices_in_a_fixed_number_of_queries(bench, django_assert_max_num_queries):
    proctor = bench.new("proctor")
    bench.new("sand_cone", readings={"sand_density_mg_m3": 1.5, "before_g": 6000})
    others = [Project.objects.create(code=f"Q{number}", name="Other", standard="bs") for number in range(5)]
    with django_assert_max_num_queries(5):
        projects = field_sheet()["projects"]

    def proctors(project):
        return next(cell["choices"] for cell in projects[str(project.pk)]["header"] if cell["name"] == "uses.proctor")

    assert ([pk for pk, _ in proctors(bench.project)], proctors(others[0])) == ([str(proctor.pk)], [])
    assert projects[str(bench.project.pk)]["setups"] == {"sand_cone": {"readings.sand_density_mg_m3": "1.5"}}


@pytest.mark.django_db(transaction=True)
def test_a_test_that_arrives_during_an_import_waits_without_holding_the_lab_numbers(bench):
    sent = {"project_id": bench.project.pk, "kind": "nuclear_gauge", "changes": GAUGE, "units": "pcf"}
    arrive = partial(record_field_test, test_id=uuid4(), actor=bench.technician, **sent)

    def is_waiting():
        with connection.cursor() as cursor:
            cursor.execute("SELECT FROM pg_locks WHERE NOT granted AND pg_backend_pid() = ANY(pg_blocking_pids(pid))")
            return cursor.rowcount

    with ThreadPoolExecutor(1) as pool, transaction.atomic():
        lock_project(bench.project.pk)
        arriving = pool.submit(then_disconnect, arrive)
        wait_until(is_waiting)
        [imported] = take_numbers("S")
    assert arriving.result().sample.lab_number > imported
