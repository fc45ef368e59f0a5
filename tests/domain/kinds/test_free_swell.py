"""The free swell index."""

import pytest

from apps.domain.calculation.engine import evaluate
from apps.domain.registry import KINDS


def done(*volumes, standard="is"):
    trials = [{"water_cm3": water, "kerosene_cm3": kerosene} for water, kerosene in volumes]
    return evaluate(KINDS["free_swell"], {"trials": trials}, standard)


@pytest.mark.parametrize(
    ("volumes", "reported", "findings"),
    [
        ([(10, 10)], "0", []),
        ([("45 ml", 9)], "400", []),
        ([(9, 10)], "-10", [("unusual", "readings.trials.0.water_cm3")]),
        ([(14, 10), (16, 10)], "50", [("repeatability", "readings.trials")]),
        ([(110, 10)], "1000", [("unusual", None)]),
        ([(14, 0)], None, [("impossible", "readings.trials.0.kerosene_cm3")]),
        ([(14, None)], None, [("incomplete", "readings.trials.0.kerosene_cm3")]),
    ],
)
def test_results_and_findings(volumes, reported, findings):
    calculation = done(*volumes)
    assert calculation.reported["free_swell_index_pct"] == reported
    assert [(each["code"], each["field"]) for each in calculation.findings] == findings


def test_another_standard_borrows_the_method():
    assert done((14, 10), standard="bs").method == "IS 2720 (Part 40):1977 (borrowed from IS)"
