"""Fitting c and φ to a test's failure points, with the working, the findings and an engineer's own values."""

from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean

from ..calculation.fields import Results
from ..calculation.sheet import Sheet
from ..compaction.density import needs
from ..measures.messages import Message, bare, joined, say, with_unit
from ..measures.rounding import plain
from ..mechanics.envelope import Envelope, circle_top, fit_through_origin
from ..mechanics.fit import Line, fit_line
from .readings import EnvelopeTest

USUAL_POINTS = 3
_ONE_STRESS = 0.03  # confining stresses within this share of the highest are the same stress
_SCATTER = 0.15  # of the mean strength
_ROUNDING = 1e-9

# The normal and the shear stress in a shear box; σ3 and the deviator stress in a triaxial cell.
Point = tuple[float, float]


@dataclass(frozen=True)
class EnvelopeOf:
    """One of a test's envelopes, and the names of its readings and results."""

    title: str  # such as "residual envelope"
    prefix: str = ""  # such as "residual_"
    of_circles: bool = False
    undrained: bool = False  # φ = 0 is expected, so one stress is enough and a falling line is scatter

    @property
    def keys(self) -> tuple[str, str]:
        return f"{self.prefix}cohesion_kpa", f"{self.prefix}friction_angle_deg"

    @property
    def set_keys(self) -> tuple[str, str]:
        return f"set_{self.keys[0]}", f"set_{self.keys[1]}"

    @property
    def reason_key(self) -> str:
        return f"set_{self.prefix}envelope_because"


def record_envelope(
    named: EnvelopeOf, kept: Sequence[Point], every: Sequence[Point], test: EnvelopeTest, results: Results, sheet: Sheet
) -> None:
    """Give c and φ from the points that are `kept`, or as the engineer set them.

    Where judgement came into it, they are also given as computed, from `every` specimen's computed failure point.
    """
    through_origin = bool(test.through_origin)
    chosen = _as_set(named, test, sheet)
    # Once the engineer has drawn the line, what is wrong with the fit is not a finding about the result.
    fitted = _fit(named, kept, through_origin, Sheet(sheet.standard) if chosen else sheet)
    if not named.prefix and not named.undrained and 0 < len(kept) < USUAL_POINTS:
        message = f"An envelope is usually drawn from {USUAL_POINTS} specimens, and this test has {len(kept)}."
        sheet.warn("few_points", message if fitted or chosen else f"{message} No c or φ is given.", "specimens")
    _store(chosen or fitted, named, results)
    if chosen or kept != every:
        computed = _fit(named, every, through_origin, Sheet(sheet.standard))
        _store(computed, named, results, "computed_")
        if chosen:
            _tell_as_set(named, chosen, computed, getattr(test, named.reason_key), sheet)


def fit_envelope(named: EnvelopeOf, failures: Sequence[Point], sheet: Sheet) -> Envelope | None:
    """Fit points that may come from several tests, by the rules for one."""
    return _fit(named, failures, False, sheet)


def _store(envelope: Envelope | None, named: EnvelopeOf, results: Results, prefix: str = "") -> None:
    if envelope:
        setattr(results, prefix + named.keys[0], envelope.cohesion)
        setattr(results, prefix + named.keys[1], envelope.friction_angle_deg)


def _as_set(named: EnvelopeOf, test: EnvelopeTest, sheet: Sheet) -> Envelope | None:
    cohesion, angle = (getattr(test, key) for key in named.set_keys)
    if cohesion is None and angle is None:
        return None
    return Envelope(cohesion, angle) if needs(test, sheet, *named.set_keys, named.reason_key) else None


def _words(envelope: Envelope) -> Message:
    return say("c = ", with_unit(envelope.cohesion, "_kpa", 3), f" and φ = {envelope.friction_angle_deg:.1f}°")


def _tell_as_set(named: EnvelopeOf, chosen: Envelope, computed: Envelope | None, reason: str, sheet: Sheet) -> None:
    instead = say(", in place of ", _words(computed)) if computed else ""
    facts = say(f"The {named.title} was set by hand to ", _words(chosen), instead)
    sheet.warn("departure", say(facts, f". The engineer's reason: {reason}"), named.reason_key)
    sheet.reason(named.keys[1], named.title.capitalize(), "Set by the engineer", reason, _words(chosen))


def _fit(named: EnvelopeOf, failures: Sequence[Point], through_origin: bool, sheet: Sheet) -> Envelope | None:
    points = [circle_top(*each) for each in failures] if named.of_circles else list(failures)
    if not points:
        return None
    line = _origin_line(named, points, sheet) if through_origin else _free_line(named, failures, points, sheet)
    if line is None or not _can_be(named, line, sheet):
        return None
    if line.intercept < -_ROUNDING:
        facts = say(f"The free fit of the {named.title} gives ", _words(_envelope(named, line)))
        sheet.warn("negative_intercept", say(facts, ", so it was fitted again with c = 0."), "specimens")
        line = _origin_line(named, points, sheet)
        if line is None or not _can_be(named, line, sheet):
            return None
    line = Line(max(line.slope, 0.0), line.intercept if line.intercept > _ROUNDING else 0.0)
    if not named.undrained:
        _check_scatter(named, points, line, sheet)
    envelope = _envelope(named, line)
    _show_working(named, line, envelope, sheet)
    return envelope


def _envelope(named: EnvelopeOf, line: Line) -> Envelope:
    return Envelope.of_top_line(line) if named.of_circles else Envelope.of_shear_line(line)


def _free_line(named: EnvelopeOf, failures: Sequence[Point], points: list[Point], sheet: Sheet) -> Line | None:
    confining = [stress for stress, _ in failures]
    is_one_stress = max(confining) - min(confining) <= _ONE_STRESS * abs(max(confining))
    if is_one_stress or not (line := fit_line(points)):
        if len(points) > 1 and not named.undrained:
            message = f"The specimens all failed under about the same stress, so they give no {named.title}."
            sheet.warn("inconsistent", message, "specimens")
        return None
    _show_line(named, "Least squares", points, line, sheet)
    if named.undrained and line.slope < 0:
        line = Line(0.0, fmean(strength for _, strength in points))
        _show_line(named, "The line falls, so φ = 0 and c is the mean strength. Level line", points, line, sheet)
    return line


def _origin_line(named: EnvelopeOf, points: list[Point], sheet: Sheet) -> Line | None:
    if line := fit_through_origin(points):
        _show_line(named, "Least squares through the origin", points, line, sheet)
    return line


def _can_be(named: EnvelopeOf, line: Line, sheet: Sheet) -> bool:
    if line.slope < -_ROUNDING:
        fault = "The strength falls as the stress rises"
    elif named.of_circles and line.slope >= 1 - _ROUNDING:
        fault = f"The circles give sin φ = {plain(line.slope, 3)}, which no angle has"
    else:
        return True
    sheet.warn("inconsistent", f"{fault}, so no {named.title} is given. Check each specimen's stresses.", "specimens")
    return False


def _check_scatter(named: EnvelopeOf, points: list[Point], line: Line, sheet: Sheet) -> None:
    miss = max(abs(y - line.at(x)) for x, y in points)
    if len(points) >= USUAL_POINTS and miss > _SCATTER * fmean(y for _, y in points):
        facts = say("A specimen lies ", with_unit(miss, "_kpa", 3), f" from the {named.title}.")
        sheet.warn("off_line", say(facts, " Check each one's stresses and size."), "specimens")


def _show_line(named: EnvelopeOf, how: str, points: list[Point], line: Line, sheet: Sheet) -> None:
    x, y = ("s", "t") if named.of_circles else ("σ", "τ")
    facts = joined("; ", (say(bare(px, "_kpa", 4), ", ", with_unit(py, "_kpa", 4)) for px, py in points))
    outcome = say(f"{y} = ", with_unit(line.intercept, "_kpa", 4), f" + {plain(line.slope, 4)} {x}")
    sheet.reason(named.keys[1], named.title.capitalize(), f"{how} of {y} on {x}", facts, outcome)


def _show_working(named: EnvelopeOf, line: Line, envelope: Envelope, sheet: Sheet) -> None:
    title, angle = named.title.capitalize(), envelope.friction_angle_deg
    inverse, cohesion = ("asin({slope})", "{a} / cos({φ})") if named.of_circles else ("atan({slope})", "{a}")
    sheet.step(named.keys[1], f"{title}: Friction angle", inverse, angle, slope=line.slope)
    intercept = with_unit(line.intercept, "_kpa")
    sheet.step(named.keys[0], f"{title}: Cohesion", cohesion, envelope.cohesion, a=intercept, φ=angle)
