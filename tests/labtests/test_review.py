"""Warnings seen, approving one's own work, and retests."""

import pytest

from apps.accounts.models import Laboratory
from apps.core.errors import ConflictError, ForbiddenError
from apps.labtests.models import LabTest
from apps.labtests.retesting import retest
from tests.support.story import CONE, DOUBTFUL, TIN, approve, fresh, proctor, step


def test_approving_over_a_warning_freezes_that_it_was_seen(bench):
    test = approve(bench, bench.new("water_content", readings=DOUBTFUL))
    assert "repeatability" in [each["code"] for each in test.warnings_seen]
    seen = test.warnings_seen
    amended = fresh(step("amend", test, bench.engineer, "Wrong tin"))
    assert (amended.warnings_seen, amended.standing.warnings_seen) == ([], seen)


def test_own_work_is_approved_only_while_the_laboratory_allows_it(bench):
    test = step("submit", bench.new("water_content", readings=TIN), bench.engineer)
    with pytest.raises(ForbiddenError, match="someone else"):
        step("approve", test, bench.engineer)
    assert not test.revisions.exists()
    Laboratory.objects.create(pk=1, self_approval=True)
    revision = step("approve", test, bench.engineer).standing
    assert revision.approved_by == revision.submitted_by == bench.engineer


def test_a_retest_starts_from_the_set_up_and_keeps_the_old_record(bench, client):
    curve = approve(bench, bench.new("proctor", readings=proctor(2.0)))
    first = approve(bench, bench.new("sand_cone", readings=CONE, uses={"proctor": curve.pk}, station_m=120, lift="3"))
    client.force_login(bench.technician)
    reply = client.post(f"/api/v1/tests/{first.pk}/retest/", {"reason": "Rolled again"}, "application/json")
    assert reply.status_code == 201
    again = LabTest.objects.get(pk=reply.json()["id"])
    assert (again.retest_of, again.status, again.station_m, again.lift) == (first, "scheduled", 120, "3")
    assert (again.readings, again.uses) == ({"sand_density_mg_m3": 1.5, "cone_sand_g": 1550}, first.uses)
    assert (fresh(first).status, fresh(first).calculated) == ("approved", first.calculated)
    assert first.changes.latest("pk").why == "Rolled again"
    assert f"/tests/{again.pk}/" in client.get(f"/tests/{first.pk}/").text


def test_a_retest_is_refused_without_readings_twice_over_or_to_a_client(bench):
    first = bench.new("water_content", readings=TIN)
    again = retest(test_id=first.pk, actor=bench.technician)
    for test, actor, refusal in [
        (first, bench.technician, ConflictError),
        (again, bench.technician, ConflictError),
        (first, bench.client, ForbiddenError),
    ]:
        with pytest.raises(refusal):
            retest(test_id=test.pk, actor=actor)
    assert LabTest.objects.count() == 2
    step("void", again, bench.technician, "Ordered by mistake")
    assert retest(test_id=first.pk, actor=bench.technician).retest_of == first


def test_a_retest_does_not_draw_on_a_void_source(bench):
    curve = bench.new("proctor", readings=proctor(2.0))
    first = bench.new("sand_cone", readings=CONE, uses={"proctor": curve.pk})
    step("void", curve, bench.engineer, "Wrong soil")
    assert retest(test_id=first.pk, actor=bench.technician).uses == {}
