"""Loss on ignition."""

import pytest

from apps.domain.calculation.engine import evaluate
from apps.domain.registry import KINDS

CRUCIBLE = {"tare_g": 20, "dry_g": 40, "ignited_g": 38.4}


def done(*trials, standard="bs", furnace_c=440):
    return evaluate(KINDS["loss_on_ignition"], {"furnace_c": furnace_c, "trials": list(trials)}, standard)


def told(calculation):
    return [(each["code"], each["field"]) for each in calculation.findings]


@pytest.mark.parametrize(
    ("changed", "cell"),
    [({"ignited_g": 40.1}, "ignited_g"), ({"ignited_g": 19.9}, "ignited_g"), ({"dry_g": 20}, "dry_g")],
)
def test_an_impossible_mass_is_refused_at_its_cell(changed, cell):
    calculation = done(CRUCIBLE | changed)
    assert told(calculation) == [("impossible", f"readings.trials.0.{cell}")]
    assert calculation.results["loss_on_ignition_pct"] is None


@pytest.mark.parametrize(("ignited", "loss", "ash"), [(40, "0.0", "100.0"), (20, "100.0", "0.0")])
def test_nothing_or_everything_may_burn(ignited, loss, ash):
    calculation = done(CRUCIBLE | {"ignited_g": ignited})
    assert (calculation.reported, calculation.errors) == ({"loss_on_ignition_pct": loss, "ash_pct": ash}, [])


def test_a_crucible_still_in_the_furnace_holds_the_test_back():
    calculation = done(CRUCIBLE, {"tare_g": 21, "dry_g": 41})
    assert told(calculation) == [("incomplete", "readings.trials.1.ignited_g")]


def test_transposed_digits_are_found_by_the_other_crucibles():
    (finding,) = done(CRUCIBLE, CRUCIBLE | {"ignited_g": 34.8}, CRUCIBLE).findings
    assert (finding["code"], finding["field"]) == ("repeatability", "readings.trials.1.ignited_g")
    assert "38.4 g in place of 34.8" in finding["message"]


@pytest.mark.parametrize(
    ("standard", "furnace_c", "codes"),
    [("bs", 465, []), ("bs", 466, ["departure"]), ("aashto", 440, ["departure"]), ("astm", 750, []),
     ("astm", 550, ["departure"]), ("is", 550, []), ("bs", None, ["no_temperature"])],
)  # fmt: skip
def test_the_furnace_is_held_to_the_method(standard, furnace_c, codes):
    assert [code for code, _ in told(done(CRUCIBLE, standard=standard, furnace_c=furnace_c))] == codes


def test_the_method_names_the_temperature():
    assert done(CRUCIBLE, standard="aashto", furnace_c=455).method == "AASHTO T 267-22, at 455 °C"


@pytest.mark.parametrize(
    ("masses", "words"),
    [((21.3, 456, 43.9), "45.6 g would fit"), ((21.3, 21.32, 21.31), "0.02 g"), ((21.3, 45.6, 21.3), "100 %")],
)
def test_a_lone_crucible_is_still_queried(masses, words):
    (finding,) = done(dict(zip(CRUCIBLE, masses, strict=True))).findings
    assert (finding["code"], words in finding["message"]) == ("unusual", True)
