"""The preconsolidation stress σ′p: by three constructions, as chosen among them, and as an engineer may have set it."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from ..calculation.sheet import Sheet
from ..measures.messages import joined, kpa, say
from ..mechanics import consolidation_curve as curves
from ..mechanics.consolidation_curve import Curvature, Point, Virgin, Work
from .readings import CONSTRUCTIONS, OedometerReadings
from .results import Bend, OedometerResults, WorkLines

SET, REASON = "set_preconsolidation_kpa", "set_preconsolidation_because"
BY_HAND = "Set by hand"
_WELL_BEYOND = 4  # times σ′p, by when the curve has settled on its virgin line
_FAR_APART = 2
_RULES = {
    "casagrande": "Where the bisector of the tangent and the horizontal at the bend meets the virgin line",
    "pacheco_silva": "From where the virgin line reaches e0, down to the curve and across to the virgin line",
    "work": "Where the lines of work on stress before and after yield meet",
}


@dataclass(frozen=True)
class _Constructions:
    bend: Curvature | None = None
    work: Work | None = None
    stresses: dict[str, float] = field(default_factory=dict)  # of those that land on the tested stresses


def record_preconsolidation(
    test: OedometerReadings,
    envelope: Sequence[Point],
    computed: Virgin | None,
    as_set: Virgin | None,
    found: OedometerResults,
    sheet: Sheet,
) -> None:
    """`computed` and `as_set` are the virgin lines. With no reason given yet for a lack of σ′p, this gives one."""
    method, initial, virgin = test.preconsolidation_method, found.initial_void_ratio, as_set or computed
    made = _construct(envelope, virgin, initial)
    if made.bend and virgin:
        _record_constructions(made, made.bend, virgin, found, sheet)
    found.preconsolidation_kpa = made.stresses.get(method)
    if as_set:
        found.computed_preconsolidation_kpa = _construct(envelope, computed, initial).stresses.get(method)
    if _take_as_set(test, envelope, found, sheet, keeps_computed=bool(as_set)):
        found.preconsolidation_method, found.no_preconsolidation_because = BY_HAND, None
    elif stress := found.preconsolidation_kpa:
        found.preconsolidation_method, found.no_preconsolidation_because = CONSTRUCTIONS[method], None
        _check_confidence(stress, made, envelope[-1][0], sheet)
    if (stress := found.preconsolidation_kpa) and (how := found.preconsolidation_method):
        rule = "By the chosen construction, unless an engineer has set it"
        sheet.reason("preconsolidation_kpa", "Preconsolidation stress σ′p", rule, how, kpa(stress, 4))
    if envelope and not found.no_preconsolidation_because:
        _tell_what_failed(made, envelope, found, sheet)


def _construct(envelope: Sequence[Point], virgin: Virgin | None, initial: float | None) -> _Constructions:
    if virgin is None or initial is None or (bend := curves.find_bend(envelope, virgin)) is None:
        return _Constructions()
    work = curves.work_construction(envelope, bend, virgin, initial)
    has_swollen = bend.void_ratio > initial  # a line at e0 then cuts the curve below its bend
    stresses = {
        "casagrande": curves.casagrande_kpa(bend, virgin),
        "pacheco_silva": None if has_swollen else curves.pacheco_silva_kpa(envelope, virgin, initial),
        "work": work.yield_kpa if work else None,
    }
    tested = {
        name: stress for name, stress in stresses.items() if stress and envelope[0][0] <= stress <= envelope[-1][0]
    }
    return _Constructions(bend, work, tested)


def _record_constructions(
    made: _Constructions, bend: Curvature, virgin: Virgin, found: OedometerResults, sheet: Sheet
) -> None:
    found.bend = Bend(stress_kpa=bend.stress_kpa, void_ratio=bend.void_ratio, slope=bend.fall)
    at_initial = curves.virgin_stress_kpa(virgin, found.initial_void_ratio or 0)
    facts = {
        "casagrande": say("bend at ", kpa(bend.stress_kpa, 4), f"; the tangent falls {bend.fall:.4f} per log cycle"),
        "pacheco_silva": say("the virgin line reaches e0 at ", kpa(at_initial, 4)),
    }
    if (work := made.work) and "work" in made.stresses:
        facts["work"] = say(f"slopes {work.before.slope:.4f} and {work.after.slope:.4f}")
        found.work = WorkLines(
            stress_kpa=[stress for stress, _ in work.points], work_kpa=[round(each, 4) for _, each in work.points],
            yield_work_kpa=work.after.at(work.yield_kpa), slope_before=work.before.slope, slope_after=work.after.slope,
        )  # fmt: skip
    for name, stress in made.stresses.items():
        key = f"preconsolidation_{name}_kpa"
        setattr(found, key, stress)
        sheet.reason(key, f"σ′p by {CONSTRUCTIONS[name]}", _RULES[name], facts[name], kpa(stress, 4))


def _take_as_set(
    test: OedometerReadings, envelope: Sequence[Point], found: OedometerResults, sheet: Sheet, *, keeps_computed: bool
) -> bool:
    """Put the engineer's stress in the place of the computed one, once it has been given with a reason."""
    if (stress := test.set_preconsolidation_kpa) is None or not envelope:
        return False
    if stress > envelope[-1][0]:
        sheet.refuse(
            SET, say(kpa(stress, 4), " is above the highest stress of the test, ", kpa(envelope[-1][0], 4), ".")
        )
        return False
    if not test.set_preconsolidation_because:
        sheet.incomplete("Give the reason for setting σ′p.", REASON)
        return False
    if not keeps_computed:
        found.computed_preconsolidation_kpa = found.preconsolidation_kpa
    found.preconsolidation_kpa, computed = stress, found.computed_preconsolidation_kpa
    instead = say(" in place of ", kpa(computed, 4)) if computed else ", where none was computed"
    facts = say("σ′p was set by hand at ", kpa(stress, 4), instead)
    sheet.warn("departure", say(facts, f". The engineer's reason: {test.set_preconsolidation_because}"), REASON)
    return True


def _check_confidence(stress: float, made: _Constructions, highest: float, sheet: Sheet) -> None:
    if highest < _WELL_BEYOND * stress:
        facts = say("The highest stress, ", kpa(highest, 4), f", is under {_WELL_BEYOND} times σ′p")
        sheet.warn("unusual", say(facts, ". The virgin line may not have been reached, so σ′p and Cc may be too low."))
    if max(made.stresses.values()) > _FAR_APART * min(made.stresses.values()):
        each = joined("; ", (say(f"{CONSTRUCTIONS[name]} ", kpa(value, 4)) for name, value in made.stresses.items()))
        sheet.warn("gentle_bend", say("The bend is gentle, and σ′p depends much on the construction: ", each, "."))


def _tell_what_failed(made: _Constructions, envelope: Sequence[Point], found: OedometerResults, sheet: Sheet) -> None:
    if made.bend:
        failed = [label for name, label in CONSTRUCTIONS.items() if name not in made.stresses]
        for label in failed:
            sheet.inform("off_the_curve", f"The {label} construction cannot be made on this curve, and gives no σ′p.")
        brief = "Its construction cannot be made"
    elif len(envelope) < curves.FEWEST_POINTS:
        brief = "Too few loading stages"
        sheet.inform("no_bend", "The loading curve has under four points, so no σ′p is constructed.")
    else:
        brief = "The curve has no clear bend"
        facts = "The loading curve has no clear bend: no part before its virgin line is as little as half as steep"
        sheet.inform("no_bend", f"{facts}. No σ′p is constructed, and Cc is only the slope of its steepest part.")
    if found.preconsolidation_kpa is None:
        found.no_preconsolidation_because = brief
