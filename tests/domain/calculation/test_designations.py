"""A report names what was done."""

import re

import pytest

from apps.domain.calculation.engine import evaluate
from apps.domain.measures.standards import STANDARDS
from apps.domain.registry import KINDS
from tests.support.story import TIN
from tests.support.together import STONES, proctor

THREADS = {"plastic_limit_trials": [{"water_content_pct": 20}] * 2}
CUP = {"liquid_limit_trials": [{"blows": 25, "water_content_pct": 40}]}
CONE = {"method": "cone_one_point", "liquid_limit_trials": [{"penetration_mm": 20, "water_content_pct": 40}]}
BOTTLE = {"trials": [{"empty_g": 30}]}
ROW = {"rows": [{"elapsed_min": 2, "reading": 30, "temperature_c": 21}]}
CALIBRATED = {"calibration": {"marks": [{"reading": 0, "centre_distance_cm": 17}]}}


def method(kind, standard, typed, **more):
    return evaluate(KINDS[kind], typed, standard, **more).method


@pytest.mark.parametrize(
    ("kind", "standard", "typed", "printed"),
    [
        (
            "atterberg",
            "bs",
            CONE | THREADS,
            "IS 2720 (Part 5):1985 (borrowed from IS), 80 g fall cone, one point; plastic limit by BS 1377-2:1990",
        ),
        ("atterberg", "astm", CUP | THREADS, "ASTM D4318-17 Method A"),
        ("atterberg", "aashto", CUP | THREADS, "AASHTO T 89-22, Casagrande cup; plastic limit by AASHTO T 90-20"),
        ("atterberg", "aashto", THREADS, "AASHTO T 90-20, plastic limit only"),
        ("atterberg", "astm", CUP | {"only": "liquid_limit"}, "ASTM D4318-17 Method A, liquid limit only"),
        ("atterberg", "astm", CUP | {"plasticity_index": 20}, "ASTM D4318-17 Method A; plastic limit as supplied"),
        (
            "atterberg",
            "astm",
            {"liquid_limit": 40} | THREADS,
            "Liquid limit as supplied; plastic limit by ASTM D4318-17",
        ),
        ("atterberg", "astm", {"method": "cup", "liquid_limit": 40, "plastic_limit": 20}, "Limits as supplied"),
        ("atterberg", "astm", {"plastic_limit": 20, "only": "plastic_limit"}, "Limits as supplied"),
        ("hydrometer", "is", {"hydrometer": "152H"}, "ASTM D422-63 (withdrawn 2016; borrowed from ASTM)"),
        ("hydrometer", "bs", {"hydrometer": "density"} | CALIBRATED, "BS 1377-2:1990, hydrometer"),
        (
            "hydrometer",
            "astm",
            ROW | CALIBRATED | {"zero_correction": 5},
            "ASTM D7928-17; departs from it in taking the corrections of another method",
        ),
        ("shrinkage_limit", "astm", {"trials": [{"dry_mercury_g": 150}]}, "ASTM D427-04 (withdrawn 2008)"),
        ("shrinkage_limit", "astm", {"trials": [{"waxed_g": 30}]}, "ASTM D4943-18"),
        ("shrinkage_limit", "astm", {"trials": [{"dry_volume_cm3": 11}]}, "Shrinkage dish, volumes as supplied"),
        ("shrinkage_limit", "is", {"shrinkage_limit": 14}, "As supplied"),
        ("linear_shrinkage", "bs", {"linear_shrinkage_pct": 9}, "As supplied"),
        ("water_content", "astm", TIN | {"method": "carbide"}, "ASTM D2216-19 Method A"),
        ("water_content", "astm", {"method": "carbide", "trials": [{"wet_basis_pct": 12}]}, "ASTM D4944-18"),
        ("water_content", "astm", {"trials": [{"wet_basis_pct": 12}]}, "Meter reading, on the wet mass"),
        ("water_content", "bs", {"trials": [{"water_content_pct": 12}]}, "As supplied"),
        ("specific_gravity", "astm", BOTTLE | {"reference_temperature_c": 27}, "Pycnometer method, referred to 27 °C"),
        ("specific_gravity", "is", BOTTLE | {"reference_temperature_c": 27}, "IS 2720 (Part 3):1980"),
        ("specific_gravity", "astm", {"specific_gravity": 2.7}, "As supplied"),
        ("proctor", "astm", {"effort": "modified", "mould_volume_cm3": 2124}, "ASTM D1557-12 Method C"),
        ("proctor", "astm", {"mould_volume_cm3": 943}, "ASTM D698-12 Method A or B"),
        (
            "proctor",
            "astm",
            proctor("standard", mould_volume_cm3=943, oversize=STONES | {"sieve_mm": "3/8 in"}),
            "ASTM D698-12 Method B; oversize corrected by ASTM D4718-15",
        ),
        ("proctor", "iso", {}, "BS 1377-4:1990 (borrowed from BS), 2.5 kg rammer"),
        ("rubber_balloon", "bs", {}, "ASTM D2167-15 (borrowed from ASTM)"),
    ],
)
def test_the_designation_comes_from_the_readings(kind, standard, typed, printed):
    assert method(kind, standard, typed) == printed


@pytest.mark.parametrize("kind", KINDS)
def test_every_method_that_a_kind_cites_has_its_edition(kind):
    model = KINDS[kind].readings
    choices = model.model_json_schema()["properties"].get("method", {})
    offered = choices.get("enum") or [word for each in choices.get("anyOf", ()) for word in each.get("enum", ())]
    for standard in STANDARDS:
        for typed in ({}, *({"method": word} for word in offered)):
            line = method(kind, standard, typed)
            for each in KINDS[kind].published:
                line = line.replace(each.printed(standard), "")
            assert not re.search(r"(ASTM D|AASHTO T |IS |BS |ISO )\d", line)


def test_a_laboratory_names_the_method_as_its_scope_does():
    own = {"sand_cone:BS 1377-9": {"designation": "BS 1377-9 clause 2.1", "edition": ""}}
    assert method("sand_cone", "bs", {}, accredited=own) == "BS 1377-9 clause 2.1, sand replacement"
    assert method("core_cutter", "bs", {}, accredited=own) == "BS 1377-9:1990, core cutter"
