"""Classes that are too close to call."""

import pytest

from apps.domain.calculation.engine import evaluate
from apps.domain.calculation.sheet import Source
from apps.domain.classification.soil import Soil
from apps.domain.registry import KINDS
from apps.domain.uncertainty import Measurement, Precision, budgets, close_calls, close_calls_of_sample

FINE = [(4.75, 100), (2, 100), (0.425, 95), (0.075, 80)]


def texts(soil, limits, passing=None, system="uscs"):
    return [call.text for call in close_calls(soil, limits, passing, [system])]


@pytest.mark.parametrize(
    ("liquid", "plastic", "limits", "expected"),
    [
        (49, 20, {"liquid_limit": 3}, ["USCS: CL or CH, at a liquid limit of 49.0 ± 3.0."]),
        (45, 20, {"liquid_limit": 3, "plastic_limit": 2}, []),
        (49, 20, {}, []),
        (40, 25, {"plastic_limit": 2}, ["USCS: CL or ML, at a plastic limit of 25.0 ± 2.0."]),  # the A-line is at 14.6
        (24, 16, {"plastic_limit": 2}, ["USCS: CL or CL-ML, at a plastic limit of 16.0 ± 2.0."]),
    ],
)
def test_the_plasticity_chart(liquid, plastic, limits, expected):
    assert texts(Soil(FINE, liquid, plastic), limits) == expected


def test_the_fines_boundary():
    soil = Soil([*FINE[:3], (0.075, 48)], 35, 15)
    assert texts(soil, {}, {0.075: 3}) == ["USCS: SC or CL, at 48.0 ± 3.0 % passing 0.075 mm."]
    assert texts(soil, {}, {0.075: 3}, "aashto") == texts(soil, {}, {0.075: 1}) == []


def test_a_sample_with_limits_alone_is_placed_on_the_chart():
    readings = {"liquid_limit": 49, "plastic_limit": 20}
    source = Source("1", "", "astm", evaluate(KINDS["atterberg"], readings).results)
    found = budgets(Measurement(KINDS["atterberg"], readings), (), [Precision("liquid_limit", 1.5)])
    calls = close_calls_of_sample({"atterberg": source}, {"atterberg": found}, ["uscs", "bs5930"])
    assert [call.text for call in calls] == [
        "USCS: CL or CH if fine-grained, at a liquid limit of 49.0 ± 3.0.",
        "BS 5930: CI or CH, at a liquid limit of 49.0 ± 3.0.",
    ]
