"""Findings and the working are worded in a project's units when they are shown."""

import json

from apps.domain.calculation.engine import evaluate
from apps.domain.calculation.outcome import Calculation
from apps.domain.calculation.sheet import finding_of
from apps.domain.measures.messages import mg_m3, say, with_unit
from apps.domain.presentation.entries import show_answer
from apps.domain.presentation.restating import message_in, restate_finding
from apps.domain.registry import KINDS

# 15 − 5 − 4 = 6 lb of sand at 100 pcf fill 0.06 ft³, and 7.2 lb of soil from that hole is 120 pcf.
CONE = {"sand_density_mg_m3": "100 pcf", "cone_sand_g": "4 lb", "before_g": "15 lb", "after_g": "5 lb"}
CONE |= {"wet_soil_g": "7.2 lb", "water_content_pct": 20, "specific_gravity": 2.7}


def stored(kind, typed):
    return Calculation(**json.loads(json.dumps(vars(evaluate(KINDS[kind], typed)))))


def working(typed, units):
    steps = show_answer(KINDS["sand_cone"], stored("sand_cone", typed), units)["working"]
    return {step["key"]: step["worded"] for step in steps}


def test_a_us_project_reads_the_working_in_what_it_typed():
    steps = working(CONE, "pcf")
    assert steps["hole_volume_cm3"] == ("(15 lb − 5 lb − 4 lb) / 100 pcf", "0.06 ft³")
    assert steps["bulk_density_mg_m3"] == ("7.2 lb / 0.06 ft³", "120 pcf")
    assert steps["dry_density_mg_m3"] == ("120 pcf / (1 + 20/100)", "100 pcf")
    assert steps["void_ratio"] == ("2.7 × 62.428 pcf / 100 pcf − 1", "0.68555")


def test_a_formula_that_mixes_units_names_each():
    metric = CONE | {"sand_density_mg_m3": 1.5, "cone_sand_g": 1500, "before_g": 6000, "after_g": 3000}
    assert working(metric, "kg_m3")["hole_volume_cm3"] == ("(6000 g − 3000 g − 1500 g) / 1500 kg/m³", "1000 cm³")
    assert not any(working(metric, "mg_m3").values())


def test_a_refusal_is_worded_in_the_unit_of_its_cell():
    (error,) = stored("sand_cone", CONE | {"after_g": "16 lb"}).errors
    assert error["message"].startswith("The jar weighs 7257.48 g after")
    assert restate_finding(KINDS["sand_cone"], error, "pcf")["message"].startswith(
        "The jar weighs 16 lb after and 15 lb"
    )


def test_the_unrounded_value_is_converted_and_other_text_is_left_alone():
    # 1.9276 Mg/m³ is 120.34 pcf, where 1.928 would be 120.36. 100 kPa is 14.504 psi.
    message = say('Bag "2 Mg/m³": ', mg_m3(1.9276, places=3), " at ", with_unit(100, "cell_kpa"))
    finding = finding_of("unusual", "warning", message, None)
    assert finding["message"] == 'Bag "2 Mg/m³": 1.928 Mg/m³ at 100 kPa'
    assert message_in(finding, "pcf") == 'Bag "2 Mg/m³": 120.3 pcf at 14.5 psi'


def test_a_finding_stored_without_quantities_is_still_restated():
    finding = {"code": "unusual", "level": "warning", "message": "2.000 Mg/m³ is unusual.", "field": None}
    assert message_in(finding, "pcf") == "124.9 pcf is unusual."
