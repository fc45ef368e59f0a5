"""A consolidation frame's deflection, as a calibration that is a table."""

from datetime import date

import pytest

from apps.equipment.models import Calibration, Item
from apps.equipment.services import add_calibration, save_item, void_calibration
from tests.support.story import approve, fresh

POINTS = [(50, 0.02), (200, 0.05), (800, 0.11)]


def register(bench, type, code, values):
    item = Item.objects.filter(code=code).first() or save_item(Item(), actor=bench.technician, type=type, code=code)
    fields = {"item": item, "calibrated_on": date(2020, 1, 1), "values": values}
    return add_calibration(Calibration(), actor=bench.technician, **fields)


def frame(bench, points=POINTS, against="stress_kpa"):
    values = {"deflections": [{against: at, "deflection_mm": mm} for at, mm in points]}
    return register(bench, "consolidation_frame", "F1", values)


def loaded(bench, *stages, **readings):
    stages = [{"displacement_mm": 0.5 * number} | stage for number, stage in enumerate(stages, 1)]
    readings = {"frame": "f1", "height_mm": 20, "initial_void_ratio": 1, "stages": stages} | readings
    return bench.new("oedometer", readings=readings)


def heights(test):
    return [stage["height_mm"] for stage in fresh(test).calculation.results["stages"]]


def test_deflections_are_interpolated_and_never_extrapolated(bench):
    frame(bench)
    typed = {"stress_kpa": 400, "deflection_mm": 0.2}
    test = loaded(bench, {"stress_kpa": 25}, {"stress_kpa": 100}, {"flooded": True}, typed, {"stress_kpa": 1600})
    assert heights(test) == pytest.approx([19.51, 19.03, 18.53, 18.2, 17.5])
    found = {each["field"]: each for each in test.calculation.findings if "frame F1" in each["message"]}
    assert "gives 0.07 mm, but 0.2 mm was typed" in found["readings.stages.3.deflection_mm"]["message"]
    assert found["readings.stages.4.deflection_mm"]["code"] == "incomplete"
    assert "goes only to 800 kPa" in found["readings.stages.4.deflection_mm"]["message"]
    [step] = [each for each in test.calculation.working if each["key"] == "stages.1.deflection_mm"]
    assert "0.02 + (0.05 − 0.02) × (100 − 50) / (200 − 50)" in step["numbers"]
    assert test.calculation.inputs["stages.1.deflection_mm"]["label"].startswith("Consolidation frame F1, calibrated")


def test_a_table_by_load_takes_the_area_of_the_ring(bench):
    frame(bench, [(0, 0), ("1 kN", 0.1)], "load_n")
    register(bench, "consolidation_ring", "R1", {"diameter_mm": 50, "height_mm": 19})
    test = loaded(bench, {"stress_kpa": 200}, ring="R1", height_mm=None)  # 392.7 N
    assert heights(test) == pytest.approx([18.5 + 0.03927], abs=1e-5)
    assert "needs the diameter" in str(loaded(bench, {"stress_kpa": 200}).calculation.findings)


def test_a_corrected_calibration_moves_a_draft_and_makes_an_approved_test_stale(bench):
    wrong = frame(bench)
    draft, approved = (loaded(bench, {"stress_kpa": 200}) for _ in range(2))
    approve(bench, approved)
    void_calibration(wrong, actor=bench.engineer, reason="The disc was not seated")
    frame(bench, [(100, 0.05), (200, 0.15)])
    assert heights(draft) == pytest.approx([19.65])
    assert heights(approved) == pytest.approx([19.55]) and fresh(approved).stale


def test_the_form_takes_pasted_columns_and_refuses_what_is_no_such_table(bench, client):
    item = save_item(Item(), actor=bench.technician, type="consolidation_frame", code="F1")
    client.force_login(bench.technician)

    def send(text):
        chosen = {"table_across": "stress_kpa tsf", "table_unit": "in", "calibrated_on": "2020-01-01"}
        return client.post(f"/equipment/{item.pk}/calibrate/", chosen | {"values.deflections": text})

    for text, why in {
        "1 0.001": "Give from 2 to 100 points",
        "1 0.001\n2": "is not two numbers",
        "1 0.002\n2 0.001": "Deflection falls from",
        "1 0.001\n1 0.002": "is there twice",
        "1 0.001\n2 12": "Check the unit",
        "1 0.001\n-2 0.002": "below zero",
        "1 0.001\n2 x": "is not a number",
    }.items():
        assert why in send(text).text
    assert not Calibration.objects.exists()
    assert send("Stress\tDeflection\r\n2\t0,002\r\n1,0.001\r\n").status_code == 302
    points = Calibration.objects.get().values["deflections"]
    assert [[each["stress_kpa"], each["deflection_mm"]] for each in points] == [
        pytest.approx([95.76, 0.0254], rel=1e-4),
        pytest.approx([191.52, 0.0508], rel=1e-4),
    ]
    assert "0.0508 mm at 191.52 kPa" in client.get(f"/equipment/{item.pk}/").text
    assert client.get(f"/history/item/{item.pk}/").status_code == 200
