"""A new test starts from the project's last set-up."""

from datetime import date

from apps.labtests.services import update_test
from apps.labtests.starting import start_test
from apps.labtests.workflow import take_step

MOULD = {"effort": "modified", "mould": "M1", "mould_g": "9.30 lb", "mould_volume_cm3": 943}


def start(bench, like, **fields):
    return start_test(sample=like.sample, kind=like.kind, actor=bench.engineer, **fields)


def test_the_apparatus_is_copied_and_the_soil_is_not(bench):
    bench.new("proctor", readings={"mould": "M0"})
    last = bench.new("proctor", readings=MOULD | {"specific_gravity": 2.7, "points": [{"mould_and_soil_g": 6000}]})
    assert start(bench, last).readings == MOULD


def test_the_sieves_are_copied_without_their_masses(bench):
    sieves = [{"size_mm": "No. 4", "retained_g": 5}, {"size_mm": 0.075, "retained_g": 40}]
    last = bench.new(
        "sieve", readings={"dry_mass_g": 50, "sieves": sieves, "splits": [{"sieves": [{"size_mm": 0.02}]}]}
    )
    assert start(bench, last).readings == {"sieves": [{"size_mm": "No. 4"}, {"size_mm": 0.075}]}


def test_it_is_dated_and_owned_only_once_someone_types(bench):
    test = start(bench, bench.new("proctor", readings=MOULD))
    test = update_test(test_id=test.pk, version=1, actor=bench.engineer, due_on=date(2030, 1, 1))
    assert (test.status, test.tested_on, test.tested_by) == ("scheduled", None, None)
    test = update_test(test_id=test.pk, version=2, actor=bench.technician, readings=MOULD | {"specific_gravity": 2.7})
    assert (test.status, test.tested_by) == ("draft", bench.technician)


def test_a_void_test_or_another_standard_gives_no_set_up(bench):
    last = bench.new("proctor", readings=MOULD)
    assert start(bench, last, standard="bs").readings == {}
    take_step("void", test_id=last.pk, version=1, actor=bench.engineer, reason="Wrong mould")
    assert start(bench, last).readings == {}


def test_a_test_made_through_the_api_starts_blank(bench):
    bench.new("proctor", readings=MOULD)
    assert bench.new("proctor").readings == {}
