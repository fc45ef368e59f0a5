"""Charts over many samples at once. Each point names its sample, and links to the test that it comes from."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from ..calculation.charts import Axis, Chart, Series
from ..compaction.curve import curve_points, fit_curve, stored_peak
from ..compaction.oversize import stored_stones
from ..compaction.peaks import used_keys
from ..compaction.plots import DensityPlot
from ..index.grading_chart import grading_chart
from ..index.plasticity_chart import WIDEST_LABELLED, Limits, plasticity_chart
from ..measures.rounding import plain
from ..measures.shown_units import shown_unit
from ..measures.spelling import spelt
from ..mechanics.grading import Point, points_of
from ..presentation.display import show_result
from ..registry import KINDS

COLOURINGS = {"sample": "Sample", "location": "Location", "soil": "Class"}
MOST_COLOURS = 8
_TYPICAL_GRAVITY = 2.7
_POINTS_ON_CURVE = 24
_LIMITS = {"plastic_limit": ("Plastic limit", "pass", "triangle"), "liquid_limit": ("Liquid limit", "limit", "square")}


@dataclass(frozen=True)
class Result:
    """What one test says."""

    kind: str
    standard: str
    results: Mapping[str, Any]
    reported: dict[str, Any]
    link: str = ""
    approved: bool = True
    variant: str = ""  # such as "soaked", for the kinds that are drawn under their own names

    def text(self, name: str, units: str) -> str:
        shown = show_result(KINDS[self.kind].results, name, self.results, self.reported, self.standard, units)
        return f"{shown.text} {shown.unit}".strip()


@dataclass(frozen=True)
class Specimen:
    """A sample on a chart. Those of one group share a colour and a line in the legend."""

    label: str
    groups: Mapping[str, str]  # its name under each of COLOURINGS, or "" if it has none
    depth_m: float | None
    curve: Sequence[Point]  # sieving and sedimentation, joined
    tests: Sequence[Result]
    colouring: str = "sample"

    @property
    def group(self) -> str:
        return self.groups[self.colouring] or f"No {COLOURINGS[self.colouring].lower()}"

    def note(self, test: Result, words: str) -> str:
        return f"{self.label}\n{words}" + ("" if test.approved else "\nNot approved")


def overlays(specimens: Sequence[Specimen], standard: str, units: str, colouring: str = "") -> list[Chart | None]:
    """Return the gradings, plasticity, depth profile and Proctor curves; None where no sample has the results."""
    specimens = with_colouring(specimens, colouring)
    by_standard = (draw(specimens, standard) for draw in (_gradings, _plasticity))
    return [*by_standard, _depth_profile(specimens, standard, units), _proctor_family(specimens, units)]


def with_colouring(specimens: Sequence[Specimen], colouring: str) -> list[Specimen]:
    if colouring not in COLOURINGS:  # the most telling one that the palette can hold
        few = (by for by in COLOURINGS if len({each.groups[by] for each in specimens}) <= MOST_COLOURS)
        colouring = next(few, "soil")
    return [replace(each, colouring=colouring) for each in specimens]


def _with(specimens: Iterable[Specimen], *names: str) -> list[tuple[Specimen, Result]]:
    """Return each test that has all these results."""
    pairs = ((specimen, test) for specimen in specimens for test in specimen.tests)
    return [pair for pair in pairs if all(pair[1].results.get(name) is not None for name in names)]


def coloured(series: list[Series], specimens: Sequence[Specimen]) -> list[Series]:
    """A group has one colour on every chart. More than the palette holds look alike, so the rarest share grey."""
    counts = Counter(each.group for each in specimens)
    common = {name for name, _ in counts.most_common(MOST_COLOURS - (len(counts) > MOST_COLOURS))}
    hues = {name: hue for hue, name in enumerate(name for name in counts if name in common)}
    rest = [replace(each, name="Others", role="reference") for each in series if each.name not in hues]
    return rest + [replace(each, role="other", hue=hues[each.name]) for each in series if each.name in hues]


def point_of(name: str, x: float, y: float, specimen: Specimen, test: Result, words: str, **style: Any) -> Series:
    notes = [specimen.note(test, words)]
    return Series(name, [x], [y], notes=notes, link=test.link, provisional=not test.approved, **style)


def _gradings(specimens: Sequence[Specimen], standard: str) -> Chart | None:
    graded = [each for each in specimens if each.curve and _with([each], "passing")]
    chart = grading_chart({str(index): each.curve for index, each in enumerate(graded)}, standard)
    series = []
    for specimen, drawn in zip(graded, chart.series, strict=True):
        tests = sorted((test for _, test in _with([specimen], "passing")), key=lambda test: test.approved)
        source = {point: test for test in tests for point in points_of(test.results["passing"])}
        own = [source.get(point, tests[-1]) for point in zip(drawn.x, drawn.y, strict=True)]
        series.append(
            replace(
                drawn,
                name=specimen.group,
                draw="both" if len(graded) <= MOST_COLOURS else "line",
                notes=[specimen.note(test, words) for test, words in zip(own, drawn.notes, strict=True)],
                links=[test.link for test in own],
                provisional=not all(test.approved for test in own),
            )
        )
    return replace(chart, series=coloured(series, specimens)) if series else None


def _plasticity(specimens: Sequence[Specimen], standard: str) -> Chart | None:
    series = []
    for specimen, test in _with(specimens, "liquid_limit", "plasticity_index"):
        if not test.results.get("non_plastic"):
            words = f"LL {test.reported['liquid_limit']}, PI {test.reported['plasticity_index']}"
            limits = test.results["liquid_limit"], test.results["plasticity_index"]
            series.append(point_of(specimen.group, *limits, specimen, test, words))
    points = [Limits(each.x[0], each.y[0]) for each in series]
    usual = [each for each in points if each.liquid_limit < WIDEST_LABELLED]
    beyond = len(points) - len(usual) if len(usual) > len(points) / 2 else 0
    chart = plasticity_chart(usual if beyond else points, standard)
    if beyond:  # a few peats would press all the other soils into a corner
        most = plain(max(each.liquid_limit for each in points), 3)
        chart = replace(chart, x=replace(chart.x, title=f"Liquid limit ({beyond} off the chart, up to {most})"))
    guides = [each for each in chart.series if each.guide]
    return replace(chart, series=guides + coloured(series, specimens)) if series else None


def _water_contents(specimen: Specimen) -> list[tuple[Result, str]]:
    """Other kinds may only repeat a water content test's figure, so they count when there is none."""
    natural = [(test, "natural_water_content_pct") for _, test in _with([specimen], "natural_water_content_pct")]
    found = [(test, "water_content_pct") for _, test in _with([specimen], "water_content_pct")]
    own = [each for each in found if each[0].kind == "water_content"]
    weighed = [each for each in found if "dry_density_mg_m3" in each[0].results]
    # A permeameter's or an oedometer's specimen may be made up at a chosen water content, not the ground's.
    return own or [each for each in weighed if not KINDS[each[0].kind].in_project] or natural


def _depth_profile(specimens: Sequence[Specimen], standard: str, units: str) -> Chart | None:
    unit, series = shown_unit("depth_m", units), []
    for specimen in specimens:
        if specimen.depth_m is None:
            continue
        depth = round(unit.of(specimen.depth_m), 3)
        for _, test in _with([specimen], *_LIMITS):
            ends = [test.results[key] for key in _LIMITS]
            series.append(Series("Plastic range", ends, [depth, depth], "line", "reference", guide=True))
        limits = [(test, key) for key in _LIMITS for _, test in _with([specimen], key)]
        for test, key in limits + _water_contents(specimen):
            name, role, symbol = _LIMITS.get(key, (spelt("Water content", standard), "result", "circle"))
            words = f"{name} {test.text(key, units)}"
            series.append(point_of(name, test.results[key], depth, specimen, test, words, role=role, symbol=symbol))
    series.sort(key=lambda each: (not each.guide, each.role == "result"))  # what matters most is drawn last
    waters = [water for each in series for water in each.x]
    peaty = bool(waters) and min(waters) > 0 and max(waters) > WIDEST_LABELLED
    across = Axis("Water content (%)", log=peaty, low=None if peaty else 0)
    axes = across, Axis(f"Depth ({unit.symbol})", low=0, reverse=True)
    return Chart("Water content and limits against depth", *axes, series) if series else None


def _proctor_family(specimens: Sequence[Specimen], units: str) -> Chart | None:
    plot, gravities = DensityPlot(units), []
    for specimen, test in ((each, test) for each in specimens for test in each.tests if test.kind == "proctor"):
        results, peak = test.results, stored_peak(test.results)
        words = "No peak"
        if peak:
            words = " at ".join(test.text(key, units) for key in used_keys(results).values())
        style = {"link": test.link, "provisional": not test.approved}
        curve = fit_curve(curve_points(results), results.get("fit"))
        line = curve.trace(_POINTS_ON_CURVE) if curve else curve_points(results)
        if peak and (stones := stored_stones(results)):
            peak, line = stones.added_to(peak), [stones.added_to(point) for point in line]
            words += f", corrected for {plain(stones.share, 3)} % oversize"
        note = specimen.note(test, words)
        plot.add(specimen.group, line, draw="line" if curve else "points", notes=[note] * len(line), **style)
        plot.add(specimen.group, [peak] if peak else [], symbol="diamond", notes=[note], **style)
        gravities += [gravity] if (gravity := results.get("specific_gravity")) else []
    plot.series = coloured(plot.series, specimens)
    # The heaviest grains give the line that no curve of the family may cross.
    plot.zero_air_voids(max(gravities, default=_TYPICAL_GRAVITY))
    if plot.series and not gravities:
        plot.series[-1] = replace(plot.series[-1], name=f"Zero air voids, Gs {plain(_TYPICAL_GRAVITY)} assumed")
    return next(iter(plot.chart("Proctor curves")), None)
