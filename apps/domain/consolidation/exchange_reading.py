"""Another laboratory's oedometer test. Its mv and cv stay as reported, and what its curve gives is marked as ours."""

import re
from collections.abc import Sequence
from decimal import Decimal
from itertools import pairwise
from typing import Any

from ..calculation.formats import Fields
from ..calculation.reported import OutsideReport
from ..calculation.sheet import Sheet
from ..measures.messages import say, with_unit
from ..mechanics.consolidation_curve import Point, envelope_rows, first_unloading
from ..strength.exchange import preparation_in
from .in_project import typical_figures, typical_stage
from .indices import record_curve
from .readings import PREPARATIONS, OedometerReadings
from .results import OedometerResults

Row = dict[str, Any]

_TYPES = {
    "OEDOMETER": "Oedometer",
    "OED": "Oedometer",
    "SWELL": "Swell",
    "SWELLPRESS": "Swelling pressure",
    "SETTLESAT": "Settlement on saturation",
    "EXPANDABILITY": "Expandability",
    "HYDRAULIC CELL": "Hydraulic cell",
    "CRS": "Constant rate of strain",
}
_OTHER_APPARATUS = re.compile(r"\bCRS\b|constant rate|hydraulic|rowe|triax|isotropic", re.IGNORECASE)
_FLOODED = re.compile(r"(?<!not )\b(flood|inundat)", re.IGNORECASE)
# Some programs write 0 where nothing was measured. None of these can be 0.
_NEVER_ZERO = ("diameter_mm", "height_mm", "preconsolidation_kpa", "cv_root_m2_yr", "cv_log_m2_yr", "cv_m2_yr")
_OF_YIELD = (
    *("preconsolidation_kpa", "preconsolidation_casagrande_kpa", "preconsolidation_pacheco_silva_kpa"),
    *("preconsolidation_work_kpa", "preconsolidation_method", "no_preconsolidation_because", "bend", "work"),
    *("ocr", "disturbance_ratio", "sample_quality"),
)
_FEWEST_STEPS = 10  # of the last digit, in the largest fall of the void ratio. With fewer, rounding alone makes bends
_FEWEST_STEPS_IN_SLOPE = 3  # with fewer, rounding alone can be half of it


def read_reported(report: OutsideReport) -> None:
    report.take_rows()
    stages, texts = report.results["stages"], report.texts["stages"]
    _describe(report)
    _pass_over_zeros(report, stages, texts)
    _take_remarks(report, stages, report.supplied.point_fields)
    _refine_void_ratios(stages, texts, report.sheet)
    if "initial_void_ratio" not in report.given and stages and "start_void_ratio" in stages[0]:
        report.results["initial_void_ratio"] = stages[0]["start_void_ratio"]
        report.texts["initial_void_ratio"] = texts[0]["start_void_ratio"]
    in_situ = report.given.get("in_situ_stress_kpa")
    report.results |= typical_figures(stages, in_situ)
    report.texts |= {typical: texts[at][name] for typical, (at, name) in typical_stage(stages, in_situ).items()}
    if "compression_index" not in report.given:  # else the laboratory has read its own curve
        _work_out_curve(report, stages, texts)


def _describe(report: OutsideReport) -> None:
    fields, results = report.supplied.fields, report.results
    type_, condition = fields.get("CONG_TYPE", "")[:100], fields.get("CONG_COND", "")[:100]
    results["test_type"] = _TYPES.get(type_.upper(), type_) or None
    if _OTHER_APPARATUS.search(type_):
        report.sheet.warn("other_apparatus", f"This is no ordinary oedometer test, but: {results['test_type']}.")
    report.readings.pop("initial_void_ratio", None)  # on a sheet it would stand for masses
    if preparation := preparation_in(condition):
        report.readings["preparation"] = preparation
    results["condition"] = PREPARATIONS.get(preparation or "", condition) or None
    if "CONG_CORR" in fields:
        results["deflection_corrected"] = fields["CONG_CORR"] == "Y"
    if "specific_gravity" in report.supplied.assumed:
        results["specific_gravity_assumed"] = True
    change = report.supplied.figures.get("flooding_height_change_pct")
    if change and float(change) and "swell_pct" not in report.given:  # laboratories differ in its sign
        report.sheet.inform("remark", f"The laboratory gives the change in height on flooding as {change} %.")


def _pass_over_zeros(report: OutsideReport, stages: Sequence[Row], texts: Sequence[Row]) -> None:
    zeros = [name for name in _NEVER_ZERO if report.given.get(name) == 0]
    for name in zeros:
        del report.given[name]
        report.readings.pop(name, None)
    labels = [report.label(name) for name in zeros]
    for number, (stage, text) in enumerate(zip(stages, texts, strict=True), 1):
        for name in (name for name in _NEVER_ZERO if stage.get(name) == 0):
            del stage[name], text[name]
            labels.append(f"{'Height' if name == 'height_mm' else 'cv'} of stage {number}")
    if labels:
        report.sheet.warn(
            "zero_figure", f"{'; '.join(dict.fromkeys(labels))}: given as 0, and taken as not determined."
        )


def _take_remarks(report: OutsideReport, stages: Sequence[Row], fields: Sequence[Fields]) -> None:
    """A remark that every row repeats, such as the method, is told once."""
    remarks = [each.get("CONS_REM", "") for each in fields]
    if len(remarks) > 1 and len(set(remarks)) == 1:
        if remarks[0]:
            report.sheet.inform("remark", f"The laboratory says of every stage: {remarks[0]}")
        return
    before = None
    for stage, remark in zip(stages, remarks, strict=True):
        stage["remark"] = remark or None
        if _FLOODED.search(remark) and before in (None, stage.get("stress_kpa")):
            stage["flooded"] = True
        before = stage.get("stress_kpa")


def _last_digit(text: str) -> float:
    return 10.0 ** int(Decimal(text).as_tuple().exponent)


def _refine_void_ratios(stages: Sequence[Row], texts: Sequence[Row], sheet: Sheet) -> None:
    """Most files give a stage's end to two decimals, and the same void ratio as the next one's start to three."""
    is_refined, apart = False, []
    for number, ((stage, text), (_, following)) in enumerate(pairwise(zip(stages, texts, strict=True)), 1):
        end, start = text["void_ratio"], following["start_void_ratio"]
        if not start:
            continue
        gap = abs(float(end) - float(start)) if end else 0
        rounding = (_last_digit(end) + _last_digit(start)) / 2 + 1e-9 if end else 0
        if gap > 2 * rounding:
            apart.append(str(number))
        elif gap <= rounding and (not end or _last_digit(start) < _last_digit(end)):
            stage["void_ratio"], text["void_ratio"] = float(start), start
            is_refined = True
    if is_refined:
        sheet.inform("finer_figure", "A stage's void ratio is the next one's at its start, where that has more digits.")
    if apart:
        facts = f"The void ratio at the end of stage {', '.join(apart[:20])} is not that at the start of the next."
        sheet.warn("inconsistent", f"{facts} The one at the end stands.")


def _work_out_curve(report: OutsideReport, stages: Sequence[Row], texts: Sequence[Row]) -> None:
    known = [at for at, stage in enumerate(stages) if "void_ratio" in stage and stage.get("stress_kpa", -1) >= 0]
    points = [(stages[at]["stress_kpa"], stages[at]["void_ratio"]) for at in known]
    flooded = [bool(stages[at].get("flooded")) for at in known]
    if not points:
        return
    initial = report.given.get("initial_void_ratio") or report.results.get("initial_void_ratio")
    if initial and not any(flooded) and (highest := max(points))[1] > initial:
        facts = say("The void ratio under the highest stress, ", with_unit(highest[0], "_kpa"), ", is above the first")
        report.sheet.warn("inconsistent", say(facts, ", so no Cc, Cr or σ′p is worked out."))
        return
    ours, scratch = OedometerResults(initial_void_ratio=initial), Sheet(report.sheet.standard)
    asked = OedometerReadings.model_construct(in_situ_stress_kpa=report.given.get("in_situ_stress_kpa"))
    record_curve(asked, points, flooded, ours, scratch, is_sound=True)
    envelope = [texts[known[row]]["void_ratio"] for row in envelope_rows([stress for stress, _ in points], flooded)]
    names = _slopes_beyond_rounding(ours, [texts[at]["void_ratio"] for at in known], points, flooded, report.sheet)
    if "preconsolidation_kpa" in report.given:
        report.results["preconsolidation_method"] = "The outside laboratory"
    elif reason := _too_little_for_yield(ours, envelope):
        report.results["no_preconsolidation_because"] = reason
        report.sheet.inform("no_bend", f"{reason}, so no σ′p is constructed.")
    else:
        names += _OF_YIELD
        report.sheet.findings += scratch.findings
    found = {name: value for name, value in ours.model_dump(include=set(names) - set(report.given)).items() if value}
    report.sheet.working += [step for step in scratch.working if step["key"] in found]
    report.results |= found | {"worked_out_here": [name for name in names if isinstance(found.get(name), float)]}


def _slopes_beyond_rounding(
    ours: OedometerResults, ratios: Sequence[str], points: Sequence[Point], flooded: Sequence[bool], sheet: Sheet
) -> list[str]:
    """Return the results that rest on more than a step or two of the last digit of `ratios`."""
    stresses, names = [stress for stress, _ in points], []

    def is_enough(index: str, first: int, second: int) -> bool:
        step = (_last_digit(ratios[first]) + _last_digit(ratios[second])) / 2
        if abs(points[first][1] - points[second][1]) > _FEWEST_STEPS_IN_SLOPE * step - 1e-9:
            return True
        facts = f"The void ratio goes only from {ratios[first]} to {ratios[second]}"
        sheet.inform("too_few_digits", f"{facts}, which is too near its rounding to give {index}.")
        return False

    if line := ours.virgin_line:
        rows = {stresses[row]: row for row in envelope_rows(stresses, flooded)}
        if is_enough("Cc", rows[line.from_kpa or 0], rows[line.to_kpa or 0]):
            names += ["compression_index", "virgin_line"]
    unloading = first_unloading(stresses, flooded)
    if ours.recompression_index is not None and unloading and is_enough("Cr", *unloading):
        names.append("recompression_index")
    return names


def _too_little_for_yield(ours: OedometerResults, envelope: Sequence[str]) -> str:
    """Say why the reported figures cannot carry a construction, or return "" if they can."""
    if ours.initial_void_ratio is None:
        return "No initial void ratio was reported"
    if ours.bend is None:
        return ""
    largest_fall = max(float(first) - float(second) for first, second in pairwise(envelope))
    if largest_fall < _FEWEST_STEPS * max(map(_last_digit, envelope)) - 1e-9:
        return "The void ratios have too few digits"
    return ""
