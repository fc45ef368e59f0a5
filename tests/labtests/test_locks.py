"""Saves run side by side unless one feeds the other, and leave nothing out of date."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import partial
from random import Random
from uuid import UUID

import pytest
from django.db import OperationalError, connection, transaction

from apps.core.errors import ConflictError
from apps.domain.across_tests.together import sum_together
from apps.equipment.models import Item
from apps.equipment.services import save_item
from apps.labtests.calculating import calculate
from apps.labtests.models import LabTest
from apps.labtests.services import create_test, editing
from apps.labtests.sources import as_source
from apps.labtests.specifications.services import save_specification
from apps.projects.models import Specification
from apps.samples.models import Sample
from apps.samples.services import lock_project, save_sample
from tests.support.api import race, then_disconnect
from tests.support.story import CONE, TIN, approve, edit, fresh, proctor, step

pytestmark = pytest.mark.django_db(transaction=True)


@pytest.fixture
def site(bench):
    """A specific gravity feeds a Proctor, which feeds two field tests. Each is on a sample of its own."""
    numbers = iter(range(1, 100))

    def new(kind, readings, sample=None, **uses):
        if not sample:  # fixed ids, as two samples in 256 share a lock
            sample = Sample(id=UUID(int=next(numbers)))
            save_sample(sample, actor=bench.technician, project=bench.project, reference=kind)
        uses = {name: source.pk for name, source in uses.items()}
        return create_test(sample=sample, kind=kind, actor=bench.technician, readings=readings, uses=uses)

    bench.add = new
    bench.gravity = new("specific_gravity", {"specific_gravity": 2.7})
    bench.curve = new("proctor", proctor(1.9), specific_gravity=bench.gravity)
    bench.cones = [new("sand_cone", CONE, proctor=bench.curve) for _ in range(2)]
    bench.apart = new("water_content", TIN)
    return bench


def must_wait(write):
    """Whether `write`, on another connection, finds a lock in its way."""

    def attempt():
        connection.cursor().execute("SET lock_timeout = '100ms'")
        try:
            write()
        except (OperationalError, ConflictError) as error:
            assert "lock timeout" in str(error) or "being saved" in str(error)
            return True
        finally:
            connection.cursor().execute("RESET lock_timeout")
        return False

    with ThreadPoolExecutor(1) as pool:
        return pool.submit(then_disconnect, attempt).result()


@contextmanager
def being_saved(test):
    with editing(test.pk, version=None, relinks=False):
        yield


def save_waits(site, test, **fields):
    return must_wait(partial(edit, test, site.technician, remarks="Seen", **fields))


def test_a_save_holds_up_only_its_sample_and_what_feeds_it_or_draws_on_it(site):
    sibling = site.add("water_content", TIN, site.cones[0].sample)
    tests = (site.gravity, site.curve, *site.cones, sibling, site.apart)
    with being_saved(site.cones[0]):
        assert [save_waits(site, test) for test in tests] == [True, True, True, False, True, False]
    with being_saved(site.gravity):
        assert [save_waits(site, test) for test in tests] == [True, True, True, True, True, False]


def test_a_change_cannot_pass_an_approved_test_so_the_locks_stop_there(site):
    approve(site, site.curve)
    with being_saved(site.gravity):
        assert not save_waits(site, site.cones[0])


def test_what_reaches_across_a_project_waits_for_any_save_and_holds_up_all(site):
    chosen = {"specific_gravity": str(site.gravity.pk)}
    rules = {"least_compaction_pct": "95"}
    writes = (
        partial(step, "submit", site.curve, site.technician),
        partial(edit, site.cones[0], site.technician, uses={"proctor": site.curve.pk}),
        partial(save_sample, site.gravity.sample, actor=site.engineer, governing=chosen),
        partial(save_sample, site.curve.sample, actor=site.engineer, material="Fill"),
        partial(
            save_specification, Specification(), actor=site.engineer, project=site.project, material="A", rules=rules
        ),
        transaction.atomic(partial(edit, site.cones[0], site.technician, remarks="One of many")),
    )
    with being_saved(site.apart):
        assert [must_wait(write) for write in writes] == [True] * len(writes)
    with transaction.atomic():
        lock_project(site.project.pk)
        assert save_waits(site, site.apart)


def test_equipment_cannot_change_under_a_save(site):
    with being_saved(site.apart):
        assert must_wait(partial(save_item, Item(), actor=site.engineer, type="balance", code="B1"))


@pytest.mark.parametrize("seed", range(4))
def test_sources_and_dependants_edited_at_once_end_up_to_date(site, seed):
    # The two samples feed each other, so locks taken in the order of the data's flow would deadlock.
    other_gravity = site.add("specific_gravity", {"specific_gravity": 2.65}, site.curve.sample)
    other_curve = site.add("proctor", proctor(1.95), site.gravity.sample, specific_gravity=other_gravity)
    retyped = {
        "specific_gravity": lambda dice: {"specific_gravity": dice.uniform(2.6, 2.8)},
        "proctor": lambda dice: proctor(dice.uniform(1.85, 1.95)),
        "sand_cone": lambda dice: CONE | {"wet_soil_g": dice.uniform(2600, 2800)},
    }
    tests = [site.gravity, other_gravity, site.curve, other_curve, *site.cones]

    def work(number, test):
        dice = Random(10 * seed + number)
        for _ in range(4):
            fields = {"readings": retyped[test.kind](dice)}
            if test.kind == "sand_cone" and dice.random() < 0.3:
                fields["uses"] = {"proctor": dice.choice([site.curve, other_curve]).pk}
            edit(test, site.technician, **fields)
        return fields["readings"]

    typed = race(*(partial(work, number, test) for number, test in enumerate(tests)))
    for test, readings in zip(map(fresh, tests), typed, strict=True):
        assert (test.version, test.readings) == (5, readings)
        assert test.changes.filter(action="edited").count() == 4
        assert test.calculation.results == calculate(test).results
        if test.kind == "sand_cone":
            peak = LabTest.objects.get(pk=test.uses["proctor"]).readings["points"][2]["dry_density_mg_m3"]
            dry = readings["wet_soil_g"] / 1400 / 1.1
            assert test.calculation.results["relative_compaction_pct"] == pytest.approx(100 * dry / peak, abs=0.01)
    for sample in Sample.objects.filter(tests__in=tests):
        together = sum_together([as_source(test) for test in sample.tests.order_by("created_at")])
        assert sample.summary["properties"] == together["properties"]
