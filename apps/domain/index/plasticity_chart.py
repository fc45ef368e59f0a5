"""The plasticity chart, with its two lines and the standard's zones."""

from collections.abc import Sequence
from dataclasses import dataclass

from ..calculation.charts import Axis, Chart, Mark, Series
from ..mechanics.plasticity import a_line, u_line

# The liquid limits that divide the classes, with the letters of the classes.
_CLASSES = {
    "astm": ((50,), "LH"),
    "aashto": ((50,), "LH"),
    "is": ((35, 50), "LIH"),
    "bs": ((35, 50, 70, 90), "LIHVE"),
    "iso": ((35, 50, 70), "LMHV"),
}
WIDEST_LABELLED = 200  # past this liquid limit, as for peat, the zones are too small for their letters


@dataclass(frozen=True)
class Limits:
    """One soil on the chart."""

    liquid_limit: float
    plasticity_index: float
    note: str = ""
    link: str = ""


def _zone(letters: str, places: list[tuple[float, float]], points: Sequence[Limits]) -> Mark:
    """Label a zone at the first of `places` where its letters hide the fewest soils."""

    def hidden(place: tuple[float, float]) -> int:
        return sum(abs(p.liquid_limit - place[0]) < 5 and abs(p.plasticity_index - place[1]) < 3.5 for p in points)

    return Mark(letters, *min(places, key=hidden), "label", "reference")


def plasticity_chart(points: Sequence[Limits], standard: str = "astm") -> Chart:
    right = max([100, *(20 * (point.liquid_limit // 20 + 1) for point in points)])
    top = max([0.7 * right, *(point.plasticity_index + 5 for point in points)])
    dividers, letters = _CLASSES[standard]
    clay, silt = ("Cl", "Si") if standard == "iso" else ("C", "M")
    series = [
        Series("A-line", [4, 25.5, right], [4, 4, a_line(right)], "line", "reference", guide=True),
        Series("U-line", [16, 16, right], [0, u_line(16), u_line(right)], "line", "limit", "dash", guide=True),
        *(Series("", [at, at], [0, u_line(at)], "line", "reference", "dot", guide=True) for at in dividers),
    ]
    marks = []
    for letter, start, end in zip(letters, (25, *dividers), (*dividers, 100), strict=True):
        across = [start + share * (end - start) for share in (0.5, 0.75, 0.25)]
        marks.append(_zone(clay + letter, [(at, (a_line(at) + u_line(at)) / 2) for at in across], points))
        marks.append(_zone(silt + letter, [(at, a_line(at) / 2.5) for at in across], points))
    if standard not in ("bs", "iso"):
        series.append(Series("", [7, 29.6], [7, 7], "line", "reference", guide=True))
        marks.append(Mark("ML-CL" if standard == "is" else "CL-ML", 21, 5.5, "label", "reference"))
    series.append(
        Series(
            "",
            [point.liquid_limit for point in points],
            [point.plasticity_index for point in points],
            notes=[point.note or f"LL {point.liquid_limit:g}, PI {point.plasticity_index:g}" for point in points],
            links=[point.link for point in points] if any(point.link for point in points) else [],
        )
    )
    x, y = Axis("Liquid limit", low=0, high=right), Axis("Plasticity index", low=0, high=top)
    return Chart("Plasticity chart", x, y, series, marks=marks if right <= WIDEST_LABELLED else [])
