"""From the plunger's curve at one end of a specimen, or at both, to that specimen's CBR."""

from dataclasses import dataclass

from ..calculation.series import Columns, series_of
from ..calculation.sheet import Sheet
from ..measures.messages import say, with_unit
from ..measures.rounding import exact, round_to
from ..mechanics.bearing import Tangent, steepest_tangent
from ..mechanics.curves import reaching
from .cbr_sheet import PROCEDURES, CbrReadings, CbrSpecimen, CbrSpecimenResults, PenetrationCurve, PenetrationRow
from .loading import LOAD, TRAVEL, loading_of, rate_of, rows_to_draw, stays_within, stored
from .specimen import Which

_LARGE_TOE_MM = 2.5
_ENDS_AGREE = 0.1  # each end lies within this share of their mean
_RATE_STRAYS = 0.2

Pair = tuple[float | None, float | None]  # at the first penetration and at the second


@dataclass(frozen=True)
class End:
    """The top or the base of a specimen. The names of the base's readings and results start with its `prefix`."""

    which: Which
    prefix: str = ""

    def at(self, name: str) -> str:
        return self.which.at(self.prefix + name)

    def label(self, words: str) -> str:
        return f"{self.which.name}, base: {words}" if self.prefix else self.which.label(words)

    @property
    def reason(self) -> str:
        return f"set_{self.prefix}toe_because"


@dataclass(frozen=True)
class Penetrated:
    """What one end gave. `computed_toe_mm` is there only if an engineer set the toe."""

    toe_mm: float | None = None
    ratios: Pair = (None, None)
    cbr_pct: float | None = None
    computed_toe_mm: float | None = None
    computed_cbr_pct: float | None = None
    curve: PenetrationCurve | None = None
    rate_mm_min: float | None = None


def record_cbr(specimen: CbrSpecimen, test: CbrReadings, found: CbrSpecimenResults, sheet: Sheet, which: Which) -> None:
    top = _penetrate(specimen, test, sheet, End(which))
    found.toe_mm, found.computed_toe_mm, found.curve = top.toe_mm, top.computed_toe_mm, top.curve
    found.cbr_2_5_pct, found.cbr_5_pct = top.ratios
    found.cbr_pct, found.rate_mm_min, computed = top.cbr_pct, top.rate_mm_min, top.computed_cbr_pct
    if specimen.base_recording or any(row.load_n or row.load_divisions for row in specimen.base_rows):
        base = _penetrate(specimen, test, sheet, End(which, "base_"))
        found.base_toe_mm, found.computed_base_toe_mm, found.base_curve = base.toe_mm, base.computed_toe_mm, base.curve
        found.base_cbr_2_5_pct, found.base_cbr_5_pct = base.ratios
        found.top_cbr_pct, found.base_cbr_pct = top.cbr_pct, base.cbr_pct
        found.cbr_pct = _record_ends(top.cbr_pct, base.cbr_pct, sheet, which)
        computed = mean_of_ends(top.computed_cbr_pct, base.computed_cbr_pct)
    if has_set_toe(found):
        found.computed_cbr_pct = computed


def has_set_toe(found: CbrSpecimenResults) -> bool:
    return found.computed_toe_mm is not None or found.computed_base_toe_mm is not None


def _penetrate(specimen: CbrSpecimen, test: CbrReadings, sheet: Sheet, end: End) -> Penetrated:
    typed, recording, set_toe = (getattr(specimen, end.prefix + name) for name in ("rows", "recording", "toe_mm"))
    given = series_of(typed, recording, PenetrationRow, sheet, end.at("rows"))
    zero_load, zero_travel = specimen.zero_load_n, specimen.zero_displacement_mm
    rows = loading_of(given, test, sheet, zero_load_n=zero_load, zero_displacement_mm=zero_travel)
    height = specimen.height_mm or PROCEDURES[sheet.standard].height_mm
    if rows is None or not stays_within(rows, height, "the specimen's height", sheet):
        return Penetrated()
    tangent = steepest_tangent(rows[TRAVEL], rows[LOAD])
    computed_toe = _record_toe(tangent, rows, sheet, end, is_used=set_toe is None)
    toe = computed_toe if set_toe is None else set_toe
    if set_toe is not None:
        _tell_of_set_toe(set_toe, computed_toe, getattr(specimen, end.reason), sheet, end)
    ratios = _record_ratios(rows, toe, sheet, end)
    return Penetrated(
        toe_mm=toe,
        ratios=ratios,
        cbr_pct=_record_choice(ratios, test, sheet, end),
        computed_toe_mm=None if set_toe is None else computed_toe,
        computed_cbr_pct=_chosen(_ratios(rows, computed_toe, sheet.standard), test, sheet.standard),
        curve=_curve(rows, tangent),
        rate_mm_min=_checked_rate(rows, test, sheet, end),
    )


def _record_toe(tangent: Tangent | None, rows: Columns, sheet: Sheet, end: End, *, is_used: bool) -> float:
    key, label = end.at("toe_mm"), end.label("Toe correction" if is_used else "Toe as computed")
    if tangent is None or not tangent.toe_mm:
        sheet.reason(key, label, "Only a curve that starts concave upward is corrected", "This one does not", "None")
        return 0.0
    middle, load = with_unit(tangent.penetration_mm, TRAVEL, 4), with_unit(tangent.load_n, LOAD, 4)
    toe, rule = with_unit(tangent.toe_mm, TRAVEL, 3), "Where the line of the steepest stretch meets zero load"
    sheet.reason(key, label, rule, say("It is steepest at ", middle, ", under ", load), toe)
    if is_used and tangent.toe_mm > _LARGE_TOE_MM:
        advice = ", which is large. Check the readings around "
        message = say("The toe correction is ", toe, advice, middle, ", and that the plunger was seated.")
        sheet.warn("unusual", message, rows.path)
    return tangent.toe_mm


def _tell_of_set_toe(toe_mm: float, computed_mm: float, reason: str | None, sheet: Sheet, end: End) -> None:
    """Raise the departure that every certificate prints."""
    if not reason:
        sheet.incomplete("Give the reason for setting the toe.", end.which.at(end.reason))
        return
    toe, computed = (with_unit(each, TRAVEL, 3) for each in (toe_mm, computed_mm))
    facts = say(end.label("The toe correction was set by hand at "), toe, " in place of the computed ", computed)
    sheet.warn("departure", say(facts, f". The engineer's reason: {reason}"), end.at("toe_mm"))


def _ratios(rows: Columns, toe_mm: float, standard: str) -> Pair:
    procedure = PROCEDURES[standard]

    def ratio(at: int) -> float | None:
        place = reaching(rows[TRAVEL], toe_mm + procedure.penetrations_mm[at])
        load = place.of(rows[LOAD]) if place else 0
        return 100 * load / procedure.standard_loads_n[at] if load > 0 else None

    return ratio(0), ratio(1)


def _record_ratios(rows: Columns, toe_mm: float, sheet: Sheet, end: End) -> Pair:
    procedure, ratios = PROCEDURES[sheet.standard], _ratios(rows, toe_mm, sheet.standard)
    keys, loads = ("cbr_2_5_pct", "cbr_5_pct"), procedure.standard_loads_n
    for key, name, ratio, standard in zip(keys, procedure.names, ratios, loads, strict=True):
        if ratio is not None:
            numbers = {"load": with_unit(ratio * standard / 100, LOAD), "standard": with_unit(standard, LOAD)}
            sheet.step(end.at(key), end.label(f"CBR at {name}"), "100 × {load} / {standard}", ratio, **numbers)
    if None in ratios:
        missing = ratios.index(None)
        needed = with_unit(toe_mm + procedure.penetrations_mm[missing], TRAVEL, 4)
        why = ", with the toe correction" if toe_mm else ""
        facts = say(end.label(f"The CBR at {procedure.names[missing]} needs a load at a penetration of "), needed, why)
        sheet.incomplete(say(facts, ". The readings give none there."), rows.path)
    return ratios


def _is_higher(second: float, first: float) -> bool:
    """No test is repeated for a difference that its report would not show."""
    return round_to(second, "0.1") > round_to(first, "0.1")


def _chosen(ratios: Pair, test: CbrReadings, standard: str) -> float | None:
    first, second = ratios
    if first is None or second is None:
        return None
    return max(first, second) if PROCEDURES[standard].takes_higher or test.confirmed_by_repeat else first


def _record_choice(ratios: Pair, test: CbrReadings, sheet: Sheet, end: End) -> float | None:
    (first, second), procedure = ratios, PROCEDURES[sheet.standard]
    if first is None or second is None or (cbr := _chosen(ratios, test, sheet.standard)) is None:
        return None
    early, late = procedure.names
    rule = "The higher of the two" if procedure.takes_higher else f"That at {early}, unless a repeat confirms a higher"
    facts = f"{first:.1f} % at {early} and {second:.1f} % at {late}"
    sheet.reason(end.at("cbr_pct"), end.label("CBR"), rule, facts, f"{cbr:.1f} %")
    if cbr == first and _is_higher(second, first):
        advice = f"Repeat the test. The value at {early} stands until it is marked as confirmed by a repeat."
        sheet.warn("repeat_test", end.label(f"The CBR is {facts}. {advice}"), "confirmed_by_repeat")
    return cbr


def mean_of_ends(top: float | None, base: float | None) -> float | None:
    if top is None or base is None:
        return None
    mean = (top + base) / 2
    return mean if exact(abs(top - mean)) <= exact(_ENDS_AGREE * mean) else None


def _record_ends(top: float | None, base: float | None, sheet: Sheet, which: Which) -> float | None:
    if top is None or base is None:
        return None
    if (mean := mean_of_ends(top, base)) is None:
        facts = f"The top gives {top:.1f} % and the base {base:.1f} %, which are over 10 % from their mean."
        sheet.warn("repeatability", f"{facts} Both are reported, and not averaged.", which.at("base_rows"))
        return None
    label = which.label("Mean of the two ends")
    return sheet.step(which.at("cbr_pct"), label, "({top} + {base}) / 2", mean, top=top, base=base)


def _checked_rate(rows: Columns, test: CbrReadings, sheet: Sheet, end: End) -> float | None:
    rate, due = rate_of(rows, test), PROCEDURES[sheet.standard].rate_mm_min
    if rate and abs(rate - due) > _RATE_STRAYS * due + 1e-9 and not sheet.has_queried("rate_mm_min"):
        found, asked = (with_unit(each, "rate_mm_min", 3) for each in (rate, due))
        message = say(end.label("The plunger moved at "), found, ", where the method asks for ", asked, ".")
        sheet.warn("departure", message, "rate_mm_min")
    return rate


def _curve(rows: Columns, tangent: Tangent | None) -> PenetrationCurve:
    drawn = rows_to_draw(rows, LOAD)
    curve = PenetrationCurve(displacement_mm=stored(drawn[TRAVEL]), load_n=stored(drawn[LOAD]))
    if tangent and tangent.toe_mm:
        curve.steepest_mm, curve.steepest_load_n = tangent.penetration_mm, tangent.load_n
    return curve
