"""A release that renames a reading still opens what was stored under the old name."""

from dataclasses import replace

import pytest
from django.core.management import call_command

from apps.domain.registry import KINDS
from apps.labtests.models import LabTest, Revision, Status
from tests.support import story

BAR = {"trials": [{"initial_length_mm": "140", "dry_length_mm": "123.2"}]}


def bars_became_trials(readings):
    readings["trials"] = readings.pop("bars", [])
    return readings


@pytest.fixture
def stored(bench, monkeypatch):
    """A draft and an approved test as a release would have stored them that called the trials "bars"."""
    tests = [bench.new("linear_shrinkage", readings=BAR) for _ in range(2)]
    for test in tests:
        test.readings = {"bars": BAR["trials"]}
        test.calculated["readings"] = {"bars": test.calculated["readings"]["trials"]}
    tests[1].status, tests[1].approved_by = Status.APPROVED, bench.engineer
    tests[1].standing = Revision.objects.create(test=tests[1], number=1, **tests[1].content())
    for test in tests:
        test.save()
    later = replace(KINDS["linear_shrinkage"], readings_version=2, upgrades=(bars_became_trials,))
    monkeypatch.setitem(KINDS, "linear_shrinkage", later)
    return tests


def test_migrating_upgrades_each_test_once_and_moves_no_result(bench, stored):
    for _ in range(2):
        call_command("migrate", verbosity=0)
        for test in map(story.fresh, stored):
            assert (test.readings, test.readings_version, test.stale) == (BAR, 2, False)
            assert test.calculation.reported["linear_shrinkage_pct"] == "12"
    amended = story.correct(bench, story.fresh(stored[1]), {"trials": [BAR["trials"][0] | {"dry_length_mm": 126}]})
    assert amended.calculation.reported["linear_shrinkage_pct"] == "10"


def test_a_revision_is_read_in_the_new_names_and_kept_in_the_old(stored):
    revision = LabTest.objects.select_related("standing").get(pk=stored[1].pk).standing
    assert revision.readings == BAR
    assert revision.calculation.readings == {"trials": [{"initial_length_mm": 140, "dry_length_mm": 123.2}]}
    assert Revision.objects.values_list("readings", "readings_version").get() == ({"bars": BAR["trials"]}, 1)


def test_a_new_version_without_its_upgrade_does_not_load():
    with pytest.raises(TypeError, match="needs an upgrade"):
        replace(KINDS["linear_shrinkage"], readings_version=2)
