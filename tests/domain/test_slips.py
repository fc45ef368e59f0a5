"""The usual slips at the bench. Each must raise a finding at its cell, and the right readings none."""

import pytest

from apps.domain.engine import evaluate
from apps.domain.equipment import Calibrated
from apps.domain.registry import KINDS
from tests.support.calculations import rows

TIN = {"tare_g": 21.4, "wet_g": 142.6, "dry_g": 126.3}


def found(kind, readings, **how):
    findings = evaluate(KINDS[kind], readings, "astm", **how).findings
    return [(each["level"], each["code"], (each["field"] or "").removeprefix("readings.")) for each in findings]


@pytest.mark.parametrize("tare", [0, "0.0", 0.021])
def test_a_tin_of_no_mass_among_others_is_warned_of(tare):
    assert ("warning", "no_tare", "trials.1.tare_g") in found(
        "water_content", {"trials": [TIN, TIN | {"tare_g": tare}]}
    )


def test_a_tared_balance_is_only_noted_unless_the_tin_is_named():
    tared = TIN | {"tare_g": 0}
    assert {level for level, *_ in found("water_content", {"trials": [tared, tared]})} == {"info"}
    named = {"trials": [tared | {"tin": "A7"}]}
    assert found("water_content", named) == [("warning", "no_tare", "trials.0.tare_g")]
    registered = found("water_content", named, calibrations=lambda *_: Calibrated("1", "Tin A7", {"mass_g": 21.4}))
    assert registered == [("warning", "equipment", "trials.0.tare_g")]


def test_other_containers_are_held_to_the_same():
    sieves = rows("size_mm sieve_g with_soil_g", (2, 410, 450), (0.425, 0, 460), (0.075, 350, 380))
    assert ("warning", "no_tare", "sieves.1.sieve_g") in found("sieve", {"sieves": sieves})
    assert ("info", "no_tare", "cutter_g") in found("core_cutter", {"cutter_g": 0})
    assert not any(code == "no_tare" for _, code, _ in found("sieve", {"pan_g": 0}))  # nothing passed
