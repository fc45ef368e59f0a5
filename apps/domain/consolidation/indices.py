"""What the curve of void ratio on log σ′ gives: Cc and Cr, and from σ′p, the OCR and the sample's quality."""

from collections.abc import Sequence

from ..calculation.sheet import Sheet
from ..measures.messages import Message, kpa, say
from ..measures.rounding import plain
from ..mechanics import consolidation_curve as curves
from ..mechanics.consolidation import sample_quality
from ..mechanics.consolidation_curve import Point, Virgin
from .gauge import ReadStage
from .preconsolidation import record_preconsolidation
from .readings import OedometerReadings
from .results import OedometerResults, VirginLine

FROM, TO, REASON = "set_virgin_from_kpa", "set_virgin_to_kpa", "set_virgin_because"
_AT_A_STAGE = 0.02  # a stress this near to a stage's, as a share, was meant for it


def record_indices(
    test: OedometerReadings, stages: Sequence[ReadStage], found: OedometerResults, sheet: Sheet, *, is_sound: bool
) -> None:
    ratios = [found.stages[stage.index].void_ratio for stage in stages]
    points = [(stage.stress_kpa, ratio) for stage, ratio in zip(stages, ratios, strict=True) if ratio is not None]
    record_curve(test, points, [bool(stage.typed.flooded) for stage in stages], found, sheet, is_sound=is_sound)


def record_curve(
    test: OedometerReadings,
    points: Sequence[Point],
    flooded: Sequence[bool],
    found: OedometerResults,
    sheet: Sheet,
    *,
    is_sound: bool,
) -> None:
    """`points` are the ends of the stages. Unless those are sound, only what an engineer has set is given."""
    stresses = [stress for stress, _ in points]
    envelope = [points[row] for row in curves.envelope_rows(stresses, flooded)] if points else []
    computed = curves.steepest_stretch(envelope) if is_sound else None
    as_set = _virgin_as_set(test, envelope, computed, sheet)
    if virgin := as_set or computed:
        _record_virgin(virgin, found, sheet)
    if as_set:
        _tell_virgin(as_set, computed, test, found, sheet)
    if is_sound and points and (unloading := curves.first_unloading(stresses, flooded)):
        _record_recompression(points[unloading[0]], points[unloading[1]], found, sheet)
    if not is_sound:
        found.no_preconsolidation_because = "The stages disagree"
    record_preconsolidation(test, envelope, computed, as_set, found, sheet)
    if in_situ := test.in_situ_stress_kpa:
        _record_history(in_situ, envelope if is_sound else [], found, sheet)


def _virgin_as_set(
    test: OedometerReadings, envelope: Sequence[Point], computed: Virgin | None, sheet: Sheet
) -> Virgin | None:
    """Return the engineer's line, once it has been given with a reason. An end left blank stays as computed."""
    if not envelope or (test.set_virgin_from_kpa is None and test.set_virgin_to_kpa is None):
        return None
    first, last = envelope[0][0], envelope[-1][0]
    ends = {FROM: computed.from_kpa, TO: computed.to_kpa} if computed else {FROM: first, TO: last}
    for name in (FROM, TO):
        if (typed := getattr(test, name)) is None:
            continue
        ends[name] = next((stress for stress, _ in envelope if abs(typed - stress) <= _AT_A_STAGE * stress), typed)
        if not first <= ends[name] <= last:
            facts = say(kpa(typed, 4), " is outside the loading curve, which runs from ", kpa(first, 4))
            sheet.refuse(name, say(facts, " to ", kpa(last, 4), "."))
            return None
    virgin = curves.virgin_between(envelope, ends[FROM], ends[TO]) if ends[FROM] < ends[TO] else None
    if virgin is None:
        facts = say("The curve does not fall from ", kpa(ends[FROM], 4), " to ", kpa(ends[TO], 4))
        cell = TO if test.set_virgin_from_kpa is None else FROM
        sheet.refuse(cell, say(facts, ". The virgin line runs from a lower stress to a higher one."))
    elif not test.set_virgin_because:
        sheet.incomplete("Give the reason for setting the virgin line.", REASON)
        return None
    return virgin


def _stored(virgin: Virgin) -> VirginLine:
    return VirginLine(
        from_kpa=virgin.from_kpa, to_kpa=virgin.to_kpa,
        from_void_ratio=virgin.at(virgin.from_kpa), to_void_ratio=virgin.at(virgin.to_kpa),
    )  # fmt: skip


def _span(virgin: Virgin) -> Message:
    return say("from ", kpa(virgin.from_kpa, 4), " to ", kpa(virgin.to_kpa, 4))


def _record_virgin(virgin: Virgin, found: OedometerResults, sheet: Sheet) -> None:
    found.compression_index, found.virgin_line = virgin.compression_index, _stored(virgin)
    rule = "The fall per log cycle of the least-squares line through the virgin stretch of the loading curve"
    sheet.reason("compression_index", "Compression index Cc", rule, _span(virgin), plain(virgin.compression_index, 4))


def _tell_virgin(
    as_set: Virgin, computed: Virgin | None, test: OedometerReadings, found: OedometerResults, sheet: Sheet
) -> None:
    facts = say(
        "The virgin line was set by hand ", _span(as_set), f", which gives a Cc of {as_set.compression_index:.3f}"
    )
    if computed:
        found.computed_compression_index, found.computed_virgin_line = computed.compression_index, _stored(computed)
        facts = say(facts, f" in place of {computed.compression_index:.3f} ", _span(computed))
    sheet.warn("departure", say(facts, f". The engineer's reason: {test.set_virgin_because}"), REASON)


def _record_recompression(top: Point, bottom: Point, found: OedometerResults, sheet: Sheet) -> None:
    if (index := curves.fall(bottom, top)) < 0:
        sheet.inform("no_rebound", "The specimen did not swell in its first unloading, so there is no Cr.")
        return
    found.recompression_index = sheet.step(
        "recompression_index", "Recompression index Cr, over the first unloading", "({e2} − {e1}) / log({σ1} / {σ2})",
        index, e1=top[1], e2=bottom[1], σ1=kpa(top[0], 4), σ2=kpa(bottom[0], 4),
    )  # fmt: skip


def _record_history(in_situ: float, envelope: Sequence[Point], found: OedometerResults, sheet: Sheet) -> None:
    if stress := found.preconsolidation_kpa:
        numbers = {"σ′p": kpa(stress, 4), "σ′v0": kpa(in_situ, 4)}
        found.ocr = sheet.step("ocr", "Overconsolidation ratio", "{σ′p} / {σ′v0}", stress / in_situ, **numbers)
    initial, ratio = found.initial_void_ratio, curves.read_off(envelope, in_situ)
    if not initial or ratio is None:
        return
    label, disturbance = "Disturbance, from e at the in-situ stress", (initial - ratio) / initial
    found.disturbance_ratio = sheet.step("disturbance_ratio", label, "1 − {e} / {e0}", disturbance, e0=initial, e=ratio)
    if found.ocr:
        found.sample_quality = sample_quality(disturbance, found.ocr)
        rule, facts = "Lunne's classes, for an OCR of 1 to 4", f"Δe/e0 {disturbance:.3f}; OCR {found.ocr:.2f}"
        sheet.reason("sample_quality", "Sample quality", rule, facts, found.sample_quality or "outside the classes")
