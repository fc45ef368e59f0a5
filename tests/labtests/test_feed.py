"""Mirroring the laboratory with `updated_since`."""

import random
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from threading import Event

import pytest
from django.db import transaction

from apps.labtests.models import LabTest
from apps.samples.models import Sample
from tests.support.api import race, then_disconnect
from tests.support.story import TIN

WETTER = {"trials": [TIN["trials"][0] | {"wet_g": 77.77}]}


class Mirror(dict):
    """A client that does as the manual says."""

    def __init__(self, caller, route="tests/"):
        self.caller, self.route, self.since = caller, route, "1970-01-01T00:00:00Z"

    def pull(self):
        changed = self.caller.every(self.route, updated_since=self.since, page_size=2)
        for record in changed:
            self[record["id"]], self.since = record, record["updated_at"]
        return changed


@contextmanager
def uncommitted(write):
    """Hold `write` open on another connection, as a long import does."""
    written, commit = Event(), Event()

    def run():
        try:
            with transaction.atomic():
                write()
                written.set()
                commit.wait(60)
        finally:
            written.set()

    with ThreadPoolExecutor(1) as pool:
        running = pool.submit(then_disconnect, run)
        written.wait(60)
        try:
            yield
        finally:
            commit.set()
        running.result()


@pytest.mark.django_db(transaction=True)
@pytest.mark.parametrize(("route", "model"), [("tests/", LabTest), ("samples/", Sample)])
def test_a_change_that_commits_after_a_later_one_is_not_missed(day, route, model):
    day.draft()
    day.sample = day.technician(201, "post", "samples/", project=day.project["id"], reference="008")
    day.draft()
    slow, quick = day.engineer.every(route)
    mirror = Mirror(day.engineer, route)
    mirror.pull()
    with uncommitted(lambda: model.objects.filter(pk=slow["id"]).update(remarks="Slow")):
        day.technician(200, "patch", f"{route}{quick['id']}/", version=quick["version"], remarks="Quick")
        mirror.pull()
        assert day.engineer(200, "get", f"{route}{quick['id']}/")["remarks"] == "Quick"
    mirror.pull()
    assert [mirror[each["id"]]["remarks"] for each in (slow, quick)] == ["Slow", "Quick"]


@pytest.mark.django_db(transaction=True)
def test_a_mirror_pulled_among_slow_writers_ends_equal_to_the_laboratory(day):
    tests, mirror, finished = [day.draft()["id"] for _ in range(18)], Mirror(day.engineer), []

    def write(seed):
        pauses = random.Random(seed)
        try:
            for pk in tests[seed::3]:
                with transaction.atomic():
                    LabTest.objects.filter(pk=pk).update(remarks="Written once")
                    time.sleep(pauses.uniform(0, 0.15))
        finally:
            finished.append(seed)

    def read():
        while len(finished) < 3:
            mirror.pull()

    race(read, *(lambda seed=seed: write(seed) for seed in range(3)))
    mirror.pull()
    assert mirror == {test["id"]: test for test in day.engineer.every("tests/")}


def test_a_void_and_a_new_class_reach_the_mirror(day):
    tests, samples, test = Mirror(day.engineer), Mirror(day.engineer, "samples/"), day.draft()
    assert tests.pull()[0]["updated_at"] == test["updated_at"]
    assert samples.pull()[0]["properties"]["water_content_pct"] == pytest.approx(20)
    samples.since = day.technician(201, "post", "samples/", project=day.project["id"], reference="8")["updated_at"]
    day.technician.step(test, "void", reason="Spilt")
    tests.pull(), samples.pull()
    assert tests[test["id"]]["status"] == "void"
    assert samples[day.sample["id"]]["properties"]["water_content_pct"] is None


def test_a_clients_mirror_hears_of_a_void_and_of_nothing_unapproved(day):
    test, mirror = day.approve(day.draft(remarks="As approved")), Mirror(day.client)
    assert mirror.pull() == []
    day.share_with_client()
    day.technician.step(day.draft(), "void", reason="Never approved")
    (approved,) = mirror.pull()
    test = day.technician.edit(day.engineer.step(test, "amend", reason="Secret"), readings=WETTER, remarks="Secret")
    assert mirror.pull() == [approved]

    day.engineer.step(test, "void", reason="Secret")
    (void,) = mirror.pull()
    assert void.keys() == approved.keys()
    assert (void["id"], void["status"], void["results"], void["remarks"]) == (test["id"], "void", {}, "")
    assert "Secret" not in str(void) and "77.77" not in str(void)
    assert day.client.every("tests/") == []
    assert day.client.every("tests/", updated_since="1970-01-01T00:00:00Z", water_content_pct__gt=0) == []


def test_a_time_may_have_any_offset_but_must_be_on_the_calendar(day):
    assert len(day.engineer.every("samples/", updated_since="2000-01-01T00:00:00-22:30")) == 1
    day.engineer(400, "get", "samples/", updated_since="0001-01-01T00:00:00+05:00")


def test_pages_hold_each_of_many_rows_of_one_instant_once(day):
    made = {day.draft()["id"] for _ in range(5)}
    LabTest.objects.update(created_at="2020-01-01T00:00:00Z")
    assert sorted(test["id"] for test in day.engineer.every("tests/", page_size=2)) == sorted(made)
    assert day.engineer(400, "get", "tests/", cursor="bm8gbm8")["errors"][0]["attr"] == "cursor"
