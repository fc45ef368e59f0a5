"""The moisture condition value."""

import pytest
from pytest import approx

from apps.domain.calculation.engine import evaluate
from apps.domain.presentation.display import show_results
from apps.domain.registry import KINDS
from tests.support.calculations import codes, rows
from tests.support.seepage import BLOWS, SMITH, point, point_at

MCV = KINDS["mcv"]


def worked(*points, **more):
    return evaluate(MCV, {"points": list(points)} | more, "bs")


def test_counts_that_were_laid_out_and_not_needed_are_passed_over():
    laid_out = point([*SMITH, None, None])
    calculation = worked(laid_out, {"rows": [{"blows": count} for count in BLOWS]})
    assert (calculation.reported["mcv"], calculation.findings) == ("14.4", [])
    assert calculation.cells["points.0.rows.0.change_mm"] == 21.5


def test_protrusions_give_the_same_value_once_the_sheet_says_what_they_are():
    standing_out = point([round(150 - each, 1) for each in SMITH])
    assert worked(standing_out, scale_reads="protrusion").reported["mcv"] == "14.4"
    mistaken = worked(standing_out)
    assert (mistaken.results["mcv"], "protrusion" in mistaken.errors[0]["message"]) == (None, True)


@pytest.mark.parametrize(
    ("penetrations", "code", "headline"),
    [
        ((96, 98.4, 99.3, 101), "too_wet", "Too wet"),
        (SMITH[:12], "incomplete", ""),
        (SMITH[:3], "incomplete", ""),
        (range(30, 110, 5), "out_of_range", "More than 18"),
    ],
)
def test_where_there_is_no_value_the_reason_leads(penetrations, code, headline):
    calculation = worked(point(penetrations))
    assert (calculation.results["mcv"], codes(calculation)) == (None, {code})
    assert show_results(MCV, calculation, "mg_m3", headlines_only=True)[0].text == headline


def test_counts_that_do_not_rise_are_refused():
    (error,) = worked({"rows": rows("blows penetration_mm", (1, 40), (4, 60), (4, 70))}).errors
    assert error["field"] == "readings.points.0.rows.2.blows"


def test_a_penetration_out_of_order_is_queried_with_its_slip():
    (finding,) = worked(point([68.1 if each == 86.1 else each for each in SMITH])).findings
    assert (finding["code"], finding["field"]) == ("inconsistent", "readings.points.0.rows.6.penetration_mm")
    assert "86.1 mm would fit" in finding["message"]


def test_four_points_give_the_calibration_line():
    """Each doubling of the blows adds 10 log 2 = 3.0103 to the MCV, and here takes 2 % from the water content."""
    points = [point_at(blows, water) for blows, water in ((8, 22), (4, 24), (16, 20), (32, 18))]
    results = worked(*points).results
    assert (results["mcv"], results["water_content_pct"]) == (approx(9.031, abs=0.001), 22)
    assert (results["slope_pct"], results["intercept_pct"]) == (approx(-2 / 3.0103, abs=1e-4), approx(28))
    assert results["correlation"] == approx(-1)
    assert worked(*points[:3]).results["slope_pct"] is None
    mixed_up = [each | {"water_content_pct": 42 - each["water_content_pct"]} for each in points]
    assert codes(worked(*mixed_up)) == {"inconsistent"}
