"""Oedometer tests over many samples: their curves overlaid, and σ′p, OCR and cv against depth."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from ..calculation.charts import Chart, Mark, Series
from ..calculation.reported import worked_out_here
from ..consolidation.in_project import TYPICAL_RULE
from ..measures.words import count_of
from ..strength.plots import Quantity
from .overlays import MOST_COLOURS, Result, Specimen, coloured, point_of, with_colouring
from .strength_charts import NotedChart, log_axis
from .strengths import short_name

_MOST_LABELLED = 15  # points on a chart, beyond which their labels would hide each other
_LABEL_GAP = 0.04  # of the greatest depth
_CV_HUES = {"root time": 0, "log time": 1}


@dataclass(frozen=True)
class _Test:
    specimen: Specimen
    result: Result
    units: str

    def figure(self, name: str) -> Any:
        return self.result.results.get(name)

    def text(self, name: str) -> str:
        return self.result.text(name, self.units)

    @property
    def depth(self) -> float:
        return Quantity("Depth", "depth_m", self.units).shown(self.specimen.depth_m or 0)

    def named(self, name: str) -> str:
        """Remoulded soil must not be taken for the ground as it lies."""
        return ", ".join(filter(None, (name, self.result.variant)))

    def point(self, name: str, across: Quantity, words: str, **style: Any) -> Series:
        value = across.shown(self.figure(across.name))
        return point_of(name, value, self.depth, self.specimen, self.result, words, **style)


def consolidation_charts(specimens: Sequence[Specimen], units: str, colouring: str = "") -> list[NotedChart]:
    """Return only the charts for which some sample has results."""
    tested = with_colouring([each for each in specimens if _oedometers(each)], colouring)
    if not colouring and len(tested) > 1 and len({each.group for each in tested}) == 1:  # as when none has a class
        tested = with_colouring(tested, "location")
    tests = [_Test(each, result, units) for each in tested for result in _oedometers(each)]
    drawn = (_curves(tests, tested, units), _stress_history(tests, units), _ocr(tests, units), _cv(tests, units))
    return [each for each in drawn if each]


def _oedometers(specimen: Specimen) -> list[Result]:
    return [test for test in specimen.tests if test.kind == "oedometer"]


def _curves(tests: Sequence[_Test], specimens: Sequence[Specimen], units: str) -> NotedChart | None:
    across, up = Quantity("Effective stress σ′", "stress_kpa", units), Quantity("Void ratio", "void_ratio", units)
    series = []
    for test in tests:
        stages = enumerate(test.figure("stages") or ())
        drawn = {f"stages.{at}": each for at, each in stages if each.get("stress_kpa") and each.get("void_ratio")}
        if not drawn:
            continue
        name = short_name(test.result.kind, test.result.variant, test.result.standard)
        words = (f"{name}: e {test.text(f'{at}.void_ratio')} at {test.text(f'{at}.stress_kpa')}" for at in drawn)
        series.append(
            Series(
                test.specimen.group,
                [across.shown(each["stress_kpa"]) for each in drawn.values()],
                [up.shown(each["void_ratio"]) for each in drawn.values()],
                "both" if len(tests) <= MOST_COLOURS or len(drawn) == 1 else "line",
                notes=[test.specimen.note(test.result, each) for each in words],
                link=test.result.link,
                provisional=not test.result.approved,
            )
        )
    if not series:
        return None
    x_axis = log_axis(across, [x for each in series for x in each.x])
    chart = Chart("Oedometer curves", x_axis, up.axis(), coloured(series, specimens))
    return NotedChart(chart, _left_off("no void ratio under load", len(tests) - len(series)))


def _placed(tests: Sequence[_Test], name: str) -> tuple[list[_Test], str]:
    """Return the tests that have a depth and this result, and words for those that have only the result."""
    having = [test for test in tests if test.figure(name)]
    placed = [test for test in having if test.specimen.depth_m is not None]
    return placed, _left_off("no depth", len(having) - len(placed))


def _left_off(lacking: str, count: int) -> str:
    return f"Left off, with {lacking}: {count_of(count, 'test')}." if count else ""


def _against_depth(title: str, across: Quantity, series: list[Series], *, log: bool = False) -> Chart:
    with_room = [x * margin for each in series for x in each.x for margin in (0.8, 1.25)]  # for the points' labels
    x_axis = log_axis(across, with_room) if log else across.axis(low=0)
    down = Quantity("Depth", "depth_m", across.units).axis(low=0, reverse=True)
    return Chart(f"{title} against depth", x_axis, down, series)


def _of_yield(tests: Sequence[_Test], across: Quantity, name: str) -> list[Series]:
    """A figure that was worked out from another laboratory's curve is not that laboratory's, and says so."""
    hues: dict[str, int] = {}
    series = []
    for test in tests:
        is_ours = "preconsolidation_kpa" in worked_out_here(test.result.results)
        own = test.named(f"{name}, from an outside curve" if is_ours else name)
        hue = hues.setdefault(own, len(hues))
        series.append(test.point(own, across, f"{own}: {test.text(across.name)}", role="other", hue=hue))
    return series


def _stress_history(tests: Sequence[_Test], units: str) -> NotedChart | None:
    across, in_situ = Quantity("Stress", "preconsolidation_kpa", units), Quantity("", "in_situ_stress_kpa", units)
    placed, left_off = _placed(tests, across.name)
    if not placed:
        return None
    series = [
        test.point("Stress in situ", in_situ, f"In situ: {test.text(in_situ.name)}", role="reference", symbol="square")
        for test in _placed(tests, in_situ.name)[0]
    ]
    chart = _against_depth("Preconsolidation stress", across, series + _of_yield(placed, across, "σ′p"))
    without = _left_off("no σ′p", sum(not test.figure(across.name) for test in tests))
    return NotedChart(chart, f"{without} {left_off}".strip())


def _ocr(tests: Sequence[_Test], units: str) -> NotedChart | None:
    across = Quantity("OCR", "ocr", units)
    placed, left_off = _placed(tests, across.name)
    if not placed:
        return None
    chart = _against_depth("Overconsolidation ratio", across, _of_yield(placed, across, "OCR"))
    return NotedChart(replace(chart, marks=[Mark("OCR 1", x=1, draw="rule", role="reference")]), left_off)


def _cv(tests: Sequence[_Test], units: str) -> NotedChart | None:
    across = Quantity("cv", "typical_cv_m2_yr", units)
    placed, left_off = _placed(tests, across.name)
    if not placed:
        return None
    deepest = max(test.depth for test in placed) or 1
    series, labels = [], []
    for test in placed:
        method, stress = test.figure("typical_cv_method"), test.text("typical_stress_kpa")
        name, style = test.named(f"cv, {method}"), {"role": "other", "hue": _CV_HUES.get(method, 2)}
        words, symbol = f"{name}: {test.text(across.name)} at {stress}", "diamond" if test.result.variant else "circle"
        series.append(test.point(name, across, words, symbol=symbol, **style))
        labels.append(Mark(stress, series[-1].x[0], test.depth + _LABEL_GAP * deepest, "label", "reference"))
    chart = _against_depth("Coefficient of consolidation", across, series, log=True)
    if is_labelled := len(labels) <= _MOST_LABELLED:
        chart = replace(chart, marks=labels, y=replace(chart.y, high=deepest * (1 + 3 * _LABEL_GAP)))
    where = "stands under its point" if is_labelled else "is in the summary"
    return NotedChart(chart, f"Each cv is of {TYPICAL_RULE}. Its stress {where}. {left_off}".strip())
