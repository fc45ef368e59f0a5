"""The Summary's work must not depend on whether the planner has heard of a project's tests yet."""

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from apps.core.bulk import insert_all
from apps.labtests.models import LabTest
from apps.projects.models import Project
from apps.samples.models import Sample

SAMPLES = 400


def fill(code, user, samples, tests_each, status):
    project = Project.objects.create(code=code, name=code, standard="bs")
    made = [Sample(project=project, lab_number=f"{code}-{number}", reference="B") for number in range(samples)]
    insert_all(made)
    fields = {"project": project, "kind": "water_content", "standard": "bs", "status": status, "tested_by": user}
    fields["calculated"] = {"results": {}, "reported": {}, "findings": []}
    insert_all([LabTest(sample=sample, **fields) for sample in made for _ in range(tests_each)])
    return project


def rows_read(plan):
    """Count the rows of tests that a query's plan went through."""
    rows = plan["Actual Rows"] + plan.get("Rows Removed by Filter", 0)
    own = rows * plan["Actual Loops"] if plan.get("Relation Name") == "labtests_labtest" else 0
    return own + sum(map(rows_read, plan.get("Plans", ())))


@pytest.mark.parametrize("earlier", [(100, 3), (2, 150)], ids=["many samples", "few samples"])
@pytest.mark.parametrize("page", ["summary/", "summary.csv", "charts/"])
def test_a_project_newer_than_the_statistics_is_read_a_few_times_at_most(client, manager, earlier, page):
    client.force_login(manager)
    with connection.cursor() as cursor:
        fill("OLD", manager, *earlier, "draft")
        cursor.execute("ANALYZE samples_sample, labtests_labtest")
        project = fill("NEW", manager, SAMPLES, 1, "imported")
        with CaptureQueriesContext(connection) as queries:
            assert client.get(f"/projects/{project.pk}/{page}").status_code == 200
        read = 0
        for sql in [query["sql"] for query in queries if "labtests_labtest" in query["sql"]]:
            cursor.execute(f"EXPLAIN (ANALYZE, FORMAT JSON) {sql}")
            read += rows_read(cursor.fetchone()[0][0]["Plan"])
    assert SAMPLES <= read <= 10 * SAMPLES
