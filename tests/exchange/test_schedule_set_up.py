"""A client's schedule says how a test is to be run, and the scheduled test starts so."""

from apps.equipment.models import key_of
from apps.labtests.services import update_test
from tests.support.ags import file, imported, results

ASKED = {
    "Atterberg limits": {"method": "cone_80g"},
    "Atterberg limits (Casagrande)": {},
    "Liquid limit 1 point cone": {"method": "cone_one_point"},
    "Liquid limit by 60g cone": {"method": "cone_60g"},
    "Compaction 2.5kg rammer": {},
    "Compaction 4.5kg rammer": {"effort": "modified"},
    "Quick undrained triaxial": {},
    "Multi-stage quick undrained triaxial": {"multistage": True},
    "Consolidated undrained triaxial": {},
    "Consolidated un-drained triaxial": {},
    "Consolidated drained triaxial": {"drainage": "drained"},
    "CDM": {"drainage": "drained", "multistage": True},
}


def test_the_words_of_a_schedule_set_the_test_up(bench):
    project = imported(bench.engineer, file(results("LBST", "LBST_TEST", *ASKED))).project
    tests = {test.external["scheduled_by"][1]: test for test in project.tests.filter(status="scheduled")}
    assert project.standard == "bs"
    assert {asked: test.readings for asked, test in tests.items()} == ASKED
    assert tests["Consolidated drained triaxial"].calculation.method == "BS 1377-8:1990, consolidated drained"
    assert not any(test.calculation.errors for test in tests.values())


def test_under_astm_the_limits_are_by_the_cup(bench):
    bench.project.standard = "astm"
    bench.project.save()
    imported(bench.engineer, file(results("LBST", "LBST_TEST", "Atterberg limits")), bench.project)
    assert bench.project.tests.get().readings == {}


def test_a_grading_takes_the_last_sieves_but_a_compaction_not_the_last_effort(bench):
    bench.new("sieve", readings={"dry_mass_g": 500, "sieves": [{"size_mm": 2, "retained_g": 40}, {"size_mm": 0.075}]})
    bench.new("proctor", readings={"effort": "modified"})
    asked = results("LBST", "LBST_TEST", "Wet sieve analysis", "Compaction 2.5kg rammer")
    imported(bench.engineer, file(asked), bench.project)
    assert dict(bench.project.tests.filter(status="scheduled").values_list("kind", "readings")) == {
        "sieve": {"sieves": [{"size_mm": 2}, {"size_mm": 0.075}]},
        "proctor": {},
    }


def test_equipment_that_comes_with_the_set_up_is_linked_at_the_first_reading(bench):
    bench.new("hydrometer", readings={"instrument": "H1"}, lenient=True)
    imported(bench.engineer, file(results("LBST", "LBST_TEST", "Hydrometer")), bench.project)
    test = bench.project.tests.get(status="scheduled")
    typed = test.readings | {"dry_mass_g": 50}
    update_test(test_id=test.pk, version=test.version, actor=bench.technician, readings=typed, lenient=True)
    assert [each.key for each in test.named_items.all()] == [key_of("hydrometer", "H1")]
