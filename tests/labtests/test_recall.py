"""A submitter takes a test back."""

import pytest

from apps.core.errors import ConflictError, ForbiddenError
from apps.labtests.models import LabTest
from apps.labtests.queues import QUEUES
from apps.labtests.workflow import take_step
from tests.support.api import race
from tests.support.story import TIN, approve, fresh, step


@pytest.fixture
def waiting(bench):
    return step("submit", bench.new("water_content", readings=TIN), bench.technician)


def test_a_recalled_test_is_a_draft_that_nobody_returned(bench, waiting, client):
    client.force_login(bench.technician)
    body = {"version": waiting.version, "reason": "Wrong tin"}
    reply = client.post(f"/api/v1/tests/{waiting.pk}/recall/", body, "application/json")
    assert (reply.status_code, reply.json()["status"], fresh(waiting).submitted_by) == (200, "draft", None)
    entry = waiting.changes.latest("pk")
    assert (entry.action, entry.who, entry.why) == ("recalled", bench.technician, "Wrong tin")
    assert not QUEUES["returned"].of(LabTest.objects.all(), bench.technician).exists()


def test_only_its_submitter_recalls_it_and_only_before_a_decision(bench, waiting):
    approved = approve(bench, bench.new("water_content", readings=TIN))
    for test, actor, refusal in [
        (waiting, bench.engineer, ConflictError),
        (waiting, bench.client, ForbiddenError),
        (approved, bench.technician, ConflictError),
    ]:
        with pytest.raises(refusal):
            step("recall", test, actor)
        assert (fresh(test).status, fresh(test).version) == (test.status, test.version)


def test_recalling_an_amendment_leaves_the_approved_revision_standing(bench, waiting):
    approved = step("approve", waiting, bench.engineer)
    amendment = step("submit", step("amend", approved, bench.engineer, "Wrong tin"), bench.technician)
    assert step("recall", amendment, bench.technician).standing == approved.standing


@pytest.mark.django_db(transaction=True)
def test_of_a_recall_and_an_approval_at_once_only_one_is_taken(bench, waiting):
    def attempt(name, actor):
        try:
            return take_step(name, test_id=waiting.pk, version=waiting.version, actor=actor).status
        except ConflictError:
            return None

    outcomes = race(lambda: attempt("recall", bench.technician), lambda: attempt("approve", bench.engineer))
    assert [each for each in outcomes if each] == [fresh(waiting).status]
    assert waiting.revisions.exists() == (fresh(waiting).status == "approved")
