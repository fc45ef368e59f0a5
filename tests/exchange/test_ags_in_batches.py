"""A file of many batches, which are stored while the next is worked out."""

import pytest
from apps.domain.engine import evaluate
from django.db import connection
from django.test.utils import CaptureQueriesContext

from apps.core.models import Event
from apps.exchange.ags import merging
from apps.labtests.calculating import sum_up
from apps.labtests.imported import Intake
from apps.labtests.models import Change, LabTest
from apps.labtests.services import create_test
from apps.samples.models import Sample
from benchmarks.dense import dense_file
from tests.support.ags import empty_project, imported
from tests.support.story import TIN, fresh


@pytest.fixture(autouse=True)
def _small_batches(monkeypatch):
    monkeypatch.setattr(merging, "_BATCH", 7)


def summaries(project):
    return list(project.samples.order_by("pk").values_list("summary", "approved_summary"))


def assert_summed_up(project):
    stored = summaries(project)
    for sample in project.samples.all():
        sum_up(sample)
    assert stored == summaries(project)


@pytest.mark.django_db(transaction=True)
def test_every_result_has_its_revision_and_history(bench):
    project = empty_project()
    imported(bench.engineer, dense_file(20), project)
    assert project.tests.count() == 60
    for test in project.tests.select_related("standing"):
        assert (test.standing.test_id, test.standing.number, test.standing.content()) == (test.pk, 1, test.content())
    entries = Change.objects.values_list("who", "action", "via", "after__status")
    assert list(entries) == [(bench.engineer.pk, "imported", "import", "imported")] * 60
    assert Event.objects.filter(table="samples_sample", who=bench.engineer, via="import").count() == 20
    assert_summed_up(project)


def test_results_join_those_that_a_sample_has_and_reach_its_own_tests(bench):
    project, whole = empty_project(), dense_file(20)
    imported(bench.engineer, whole.partition(b'"GROUP","LLPL"')[0], project)
    first, second = project.samples.order_by("lab_number")[:2]
    create_test(sample=first, kind="water_content", actor=bench.technician, readings=TIN)
    limits = {"liquid_limit": 50, "plastic_limit": 20}
    own = create_test(sample=second, kind="atterberg", actor=bench.technician, readings=limits)
    imported(bench.engineer, whole, project)
    assert_summed_up(project)
    assert all(len(approved["counted"]) == 3 for _, approved in summaries(project))
    assert fresh(own).calculation.results["liquidity_index"] is not None


def test_results_for_existing_samples_take_no_query_each(bench, monkeypatch):
    monkeypatch.setattr(merging, "_BATCH", 100)
    project = empty_project()
    imported(bench.engineer, dense_file(50, with_results=False), project)
    project.samples.update(external={})  # as if they had been typed in
    with CaptureQueriesContext(connection) as made:
        imported(bench.engineer, dense_file(50), project)
    assert len(made) < 50
    assert [(each.version, "ags" in each.external) for each in project.samples.all()] == [(2, True)] * 50
    assert_summed_up(project)


@pytest.mark.django_db(transaction=True)
def test_a_batch_that_the_database_refuses_fails_the_whole_import(bench):
    project = empty_project()
    with connection.cursor() as cursor:
        cursor.execute("ALTER TABLE samples_sample ADD CONSTRAINT refusing CHECK (depth_top_m < 9)")
        try:
            imported(bench.engineer, dense_file(30), project, status="failed")
        finally:
            cursor.execute("ALTER TABLE samples_sample DROP CONSTRAINT refusing")
    assert not LabTest.objects.exists()
    assert not Sample.objects.filter(project=project).exists()


def test_an_intake_saved_by_itself_leaves_its_tests_standing(bench):
    sample = Sample(project=bench.project, reference="B1")
    test = LabTest(project=bench.project, sample=sample, kind="water_content")
    intake = Intake(bench.engineer, "Sent by post", [sample])
    intake.take(test, evaluate(test.declaration, TIN))
    intake.save()
    assert test.standing == fresh(test).standing == test.revisions.get()
    assert fresh(sample).approved_summary["properties"]["water_content_pct"] == 20
