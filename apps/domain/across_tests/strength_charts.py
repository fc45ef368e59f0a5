"""Strength over many samples: each measure against depth, and one effective envelope through all their failures."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from ..calculation.charts import Axis, Chart, Series
from ..calculation.decades import decades_axis
from ..calculation.in_project import InProject, Layers, Measure
from ..calculation.sheet import Sheet
from ..measures.rounding import nearest
from ..measures.scientific import is_permeability
from ..measures.shown_units import shown_unit
from ..measures.words import count_of
from ..mechanics.envelope import Envelope, circle_top
from ..presentation.restating import message_in
from ..strength.effective_plots import EFFECTIVE
from ..strength.envelope import USUAL_POINTS, Point, fit_envelope
from ..strength.plots import Quantity
from .overlays import Result, Specimen, coloured, point_of, with_colouring
from .strengths import in_project, measures, short_name

_LOG_TICKS = tuple(digit * 10.0**power for power in range(-3, 5) for digit in (1, 2, 5))
_MOST_TICKS = 12  # beyond which only the powers of ten are named


@dataclass(frozen=True)
class NotedChart:
    chart: Chart
    note: str = ""  # printed with it


def strength_charts(specimens: Sequence[Specimen], standard: str, units: str, colouring: str = "") -> list[NotedChart]:
    """Return only the charts for which some sample has results."""
    drawn = [_against_depth(each, specimens, standard, units) for each in measures() if each.against_depth]
    return [each for each in (*drawn, _effective_stresses(with_colouring(specimens, colouring), units)) if each]


def _tests(specimens: Sequence[Specimen]) -> Iterator[tuple[Specimen, Result, InProject]]:
    declared = in_project()
    return ((each, test, declared[test.kind]) for each in specimens for test in each.tests if test.kind in declared)


def _against_depth(measure: Measure, specimens: Sequence[Specimen], standard: str, units: str) -> NotedChart | None:
    """A symbol tells the kind of test, and a colour also its variant, so that remoulded is not taken for intact."""
    across, down = Quantity(measure.head, measure.key, units), Quantity("Depth", "depth_m", units)
    series: list[Series] = []
    hues: dict[str, int] = {}
    undrawn = 0
    for specimen, test, declared in _tests(specimens):
        result = next((name for name, each in declared.figures.items() if each == measure), None)
        if not result or (value := test.results.get(result)) is None:
            continue
        name = short_name(test.kind, test.variant, standard)
        hue = hues.setdefault(name, len(hues))
        if declared.layers and declared.layers.measure == measure:
            x, y, notes = _steps(specimen, test, declared.layers, across, down)
            style = {"notes": notes, "link": test.link, "provisional": not test.approved}
            series.append(Series(name, x, y, "line", "other", hue=hue, **style))  # type: ignore[arg-type]
        elif specimen.depth_m is None or (measure.log and value <= 0):
            undrawn += 1
        else:
            place, words = (across.shown(value), down.shown(specimen.depth_m)), f"{name}: {test.text(result, units)}"
            series.append(point_of(name, *place, specimen, test, words, role="other", hue=hue, symbol=declared.symbol))
    if not (values := [x for each in series for x in each.x]):
        return None
    x_axis = log_axis(across, values) if measure.log else across.axis(low=0)
    chart = Chart(f"{measure.label} against depth", x_axis, down.axis(low=0, reverse=True), series)
    lacking = "no depth or a result of 0" if measure.log else "no depth"
    return NotedChart(chart, f"Left off, with {lacking}: {count_of(undrawn, 'test')}." if undrawn else "")


def _steps(
    specimen: Specimen, test: Result, layers: Layers, across: Quantity, down: Quantity
) -> tuple[list[float], list[float], list[str]]:
    """Return a line that stands at each layer's value from its top to its bottom. With no depth, it starts at 0."""
    x, y, notes = [], [], []
    for index, layer in enumerate(test.results.get(layers.table) or ()):
        value, ends = layer.get(layers.measure.key), (layer.get("top_mm"), layer.get("bottom_mm"))
        if not value or None in ends:
            continue
        figure = test.text(f"{layers.table}.{index}.{layers.measure.key}", across.units)
        for below_mm in ends:
            x.append(across.shown(value))
            y.append(down.shown((specimen.depth_m or 0) + below_mm / 1000))
            notes.append(specimen.note(test, f"Layer {index + 1}: {figure}"))
    return x, y, notes


def log_axis(across: Quantity, values: Sequence[float]) -> Axis:
    if is_permeability(across.name):
        return decades_axis(across.axis().title, values)
    low = max((each for each in _LOG_TICKS if each < min(values)), default=min(values))
    high = min((each for each in _LOG_TICKS if each > max(values)), default=max(values))
    ticks = [each for each in _LOG_TICKS if low <= each <= high]
    if len(ticks) > _MOST_TICKS:
        ticks = [each for each in _LOG_TICKS[::3] if each in ticks]
    return across.axis(log=True, low=low, high=high, ticks=tuple((each, f"{each:g}") for each in ticks))


def _effective_stresses(specimens: Sequence[Specimen], units: str) -> NotedChart | None:
    across, up = Quantity("s′ = (σ1′ + σ3′) / 2", "_kpa", units), Quantity("t = (σ1′ − σ3′) / 2", "_kpa", units)
    failures: list[Point] = []
    series, tests = [], []
    for specimen, test, declared in _tests(specimens):
        own = declared.effective_failures(test.results)
        failures += own
        tests += [test] if own else []
        for minor, deviator in own:
            s, t = circle_top(minor, deviator)
            words = short_name(test.kind, test.variant, test.standard)
            series.append(point_of(specimen.group, across.shown(s), up.shown(t), specimen, test, words))
    if not failures:
        return None
    sheet, series = Sheet("astm"), coloured(series, specimens)  # the fit is the same under every standard
    if envelope := fit_envelope(EFFECTIVE, failures, sheet):
        ends = (0, 1.1 * max(circle_top(*each)[0] for each in failures))
        heights = [up.shown(envelope.top_line.at(s)) for s in ends]
        series.append(Series("Fitted line", [across.shown(s) for s in ends], heights, "line"))
    remarks = [message_in(each, units) for each in sheet.findings]
    axes = across.axis(low=0), up.axis(low=0, to_scale=True)
    note = " ".join([*_fit_words(envelope, len(failures), tests, units), *remarks])
    return NotedChart(Chart("Effective stresses at failure", *axes, series), note)


def _fit_words(envelope: Envelope | None, points: int, tests: Sequence[Result], units: str) -> Iterator[str]:
    basis = f"{count_of(points, 'point')} of {count_of(len(tests), 'test')}"
    if not envelope:
        yield f"No line can be fitted to {basis}."
        return
    unit = shown_unit("_kpa", units)
    cohesion, angle = nearest(unit.step or "1")(unit.of(envelope.cohesion)), nearest("0.1")(envelope.friction_angle_deg)
    yield f"c′ = {cohesion} {unit.symbol} and φ′ = {angle}°, by least squares on {basis}."
    if points < USUAL_POINTS:
        yield f"An envelope is usually drawn from {USUAL_POINTS} points or more."
    if unapproved := sum(not test.approved for test in tests):
        yield f"It includes {count_of(unapproved, 'test')} not yet approved."
    if len(sorts := sorted({short_name(test.kind, test.variant, test.standard) for test in tests})) > 1:
        yield f"It takes these together: {'; '.join(sorts)}."
