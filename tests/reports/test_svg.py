from xml.etree import ElementTree

import pytest

from apps.domain.calculation.charts import Axis, Chart, Mark, Series
from apps.reports.pdf.scales import alike, fit
from apps.reports.pdf.svg import chart_svg


def drawn(chart, tag):
    return ElementTree.fromstring(chart_svg(chart, 500, 200)).findall(f".//{{*}}{tag}")


def test_decades_of_a_log_axis_are_equally_wide():
    scale = fit(Axis("Size", log=True, low=0.01, high=100), [], 0, 400)
    assert [scale(size) for size in (0.01, 0.1, 1, 100)] == pytest.approx([0, 100, 200, 400])


def test_depth_runs_downwards():
    scale = fit(Axis("Depth", low=0, high=10, reverse=True), [], 200, 0)
    assert (scale(0), scale(10)) == (0, 200)


@pytest.mark.parametrize("values", [[], [0], [5, 5], [1.771, 1.772], [-3, 4000], [float("nan"), 2]])
@pytest.mark.parametrize("log", [False, True])
def test_any_values_give_an_axis_that_holds_them(values, log):
    scale = fit(Axis("x", log=log), values, 0, 100)
    assert all(scale.holds(value) for value in values if value > 0)
    assert 1 <= len(scale.ticks()) <= 60


def test_a_guide_does_not_stretch_the_axes():
    guide = Series("Guide", [0, 1000], [0, 1000], "line", guide=True)
    chart = Chart("", Axis("x"), Axis("y"), [Series("Points", [10, 12], [10, 12]), guide])
    assert max(float(each.text) for each in drawn(chart, "text") if each.text[0].isdigit()) < 14


def test_labels_stay_text_and_zero_is_left_off_a_log_axis():
    points = Series("", [0, 1, 10], [1, 2, 3])
    chart = Chart("", Axis("<x> & y", log=True), Axis("y"), [points], marks=[Mark("</text>", 2, 2)])
    assert {"<x> & y", "</text>"} <= {each.text for each in drawn(chart, "text")}
    assert len(drawn(chart, "circle")) == 2


def test_a_plan_is_drawn_to_one_scale():
    x, y = alike(fit(Axis("Easting"), [1000, 1400], 0, 300), fit(Axis("Northing"), [500, 510], 200, 0))
    assert x(1010) - x(1000) == pytest.approx(y(500) - y(510))
    assert all((x.holds(1000), x.holds(1400), y.holds(500), y.holds(510)))
