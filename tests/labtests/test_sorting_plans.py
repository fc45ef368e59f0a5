"""Each order of the laboratory's list, on its first page and a later one, can be read along an index."""

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from apps.labtests.pages.sorting import STAFF_ORDERS

LATER = "_2026-03-01T00:00:00+00:00_00000000-0000-0000-0000-000000000000"
PLACES = {"added": "2026-03-01 00:00:00+00:00", "tested": "2026-03-01", "due": "2026-03-01"}


@pytest.mark.parametrize("name", STAFF_ORDERS)
def test_no_order_needs_all_tests_sorted(bench, client, name):
    client.force_login(bench.technician)
    for before in ("", PLACES.get(name, "m") + LATER):
        with CaptureQueriesContext(connection) as made:
            client.get("/tests/", {"sort": name, "before": before})
        keys = next(each["sql"] for each in made if each["sql"].startswith('SELECT "labtests_labtest"."id" AS "pk"'))
        with connection.cursor() as cursor:
            cursor.execute("SET LOCAL enable_sort = off")  # it then sorts everything only where it has no choice
            cursor.execute(f"EXPLAIN {keys}")
            plan = "\n".join(line for (line,) in cursor.fetchall())
        assert "->  Sort " not in plan, plan
