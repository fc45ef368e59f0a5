"""After an upgrade, approved results stay, and those that would change are listed."""

import pytest

from apps.labtests.models import LabTest, Revision, Status
from apps.labtests.propagation.rechecking import open_rechecks, recheck
from apps.samples.models import Sample
from tests.support import story
from tests.support.together import limits

# Dr is 14.96 %, which prints as 15.0. Release 0.3.0 described it by the unrounded figure.
PACKING = {"max_void_ratio": 0.9, "min_void_ratio": 0.4, "void_ratio": 0.8252}


def as_the_last_release_stored(bench, test, *, approved, **results):
    """Give a test the results of an earlier calculation. Nothing but an upgrade can bring that about."""
    for part in ("results", "reported"):
        test.calculated[part] |= results
    test.calculation_version = 1
    if approved:
        test.status, test.approved_by = Status.APPROVED, bench.engineer
        test.standing = Revision.objects.create(test=test, number=1, **test.content())
    test.save()
    return test


@pytest.fixture
def listed(bench):
    test = bench.new("relative_density", readings=PACKING)
    test = as_the_last_release_stored(bench, test, approved=True, description="very loose")
    recheck()
    return test


def test_an_approved_result_stays_and_is_listed(bench, listed, client):
    test = story.fresh(listed)
    assert (test.calculation.results["description"], test.stale, test.version) == ("very loose", False, 1)
    assert [entry.moved for entry in open_rechecks()] == [[["Description", "very loose", "loose"]]]
    client.force_login(bench.engineer)
    assert "An upgrade would change 1 approved result" in client.get("/stale/").content.decode()
    assert "An upgrade would change 1 approved result" in client.get("/").content.decode()
    assert "very loose → <strong>loose" in client.get("/stale/upgrade/").content.decode()
    amended = story.correct(bench, test, PACKING)
    assert (amended.calculation.results["description"], open_rechecks().count()) == ("loose", 0)


def test_only_an_engineer_lets_it_stand_and_with_a_reason(bench, listed, client):
    ticked = {"entries": [open_rechecks().get().pk]}
    for user, reason, left in ((bench.technician, "Fine", 1), (bench.engineer, " ", 1), (bench.engineer, "Filed", 0)):
        client.force_login(user)
        client.post("/stale/upgrade/", ticked | {"reason": reason})
        assert open_rechecks().count() == left
    assert listed.changes.filter(action="let stand", why="Filed", who=bench.engineer).exists()
    assert story.fresh(listed).calculation.results["description"] == "very loose"


def test_a_draft_is_recalculated_and_an_unchanged_test_is_left_alone(bench):
    draft, same = (bench.new("relative_density", readings=PACKING) for _ in range(2))
    as_the_last_release_stored(bench, draft, approved=False, description="very loose")
    del same.calculated["results"]["density_index_pct"]  # a result that this release adds is no change
    as_the_last_release_stored(bench, same, approved=True)
    before = LabTest.objects.values().get(pk=same.pk)
    recheck()
    assert story.fresh(draft).calculation.results["description"] == "loose"
    assert draft.changes.latest("pk").via == "upgrade"
    assert (LabTest.objects.values().get(pk=same.pk), open_rechecks().count()) == (before, 0)


def test_a_conflict_that_an_earlier_release_hid_comes_out_once(bench):
    for liquid in (62, 26):
        bench.new("atterberg", readings=limits(liquid))
    summary = Sample.objects.get().summary
    old = {key: value for key, value in summary.items() if key != "version"} | {"findings": []}
    Sample.objects.update(summary=old)
    recheck()
    assert Sample.objects.get().summary["findings"][0]["code"] == "conflict"
    Sample.objects.update(summary=old)
    recheck()
    assert Sample.objects.get().summary == old
