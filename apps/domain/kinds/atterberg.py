"""The liquid and plastic limits."""

import re
from functools import partial

from ..calculation.charts import Chart
from ..calculation.declaration import Kind, Tolerance
from ..calculation.designations import BS_CLASSIFICATION, Method
from ..calculation.formats import Words, first_match
from ..calculation.outcome import Calculation
from ..calculation.sheet import Sheet, Source
from ..calculation.tin import MOST_WATER_PCT, is_very_wet_soil, water_content_of
from ..index import limits_exchange
from ..index.consistency import (
    HUNDREDTH,
    WHOLE,
    AtterbergResults,
    TrialPoint,
    add_activity,
    add_shrinkage,
    add_state,
    share_tested,
)
from ..index.limits_certificate import CERTIFICATE, designation
from ..index.limits_sheet import AtterbergReadings, Limit
from ..index.liquid_limit import (
    APPARATUS,
    Flow,
    FlowPoint,
    LimitTin,
    LiquidLimitTrial,
    flow_chart,
    liquid_limit_of,
)
from ..index.plasticity_chart import Limits, plasticity_chart
from ..index.trials import check_count, check_repeats, is_doubted, mean_of, measured_or_typed, row_name, work_out
from ..measures.rounding import exact, plain
from ..mechanics.grading import SETTLED, SIEVED
from ..mechanics.plasticity import u_line

_LEAST_THREADS = {"astm": 2, "aashto": 1, "is": 3, "bs": 2, "iso": 2}
_CLAY_FROM = ("hydrometer", "pipette", "grading")
_PROCEDURES = {
    "cup": "cup",
    "cup_one_point": "one-point cup",
    "cone_80g": "80 g cone",
    "cone_60g": "60 g cone",
    "cone_one_point": "one-point cone",
}


def calculate(readings: AtterbergReadings, sheet: Sheet) -> AtterbergResults:
    method = readings.method_used
    flow = _flow(readings.liquid_limit_trials, method, sheet, "liquid_limit_trials", "liquid_limit")
    results = AtterbergResults(
        liquid_limit=_limit(sheet, "liquid_limit", "Liquid limit", flow.limit, readings.liquid_limit),
        plastic_limit=_limit(
            sheet, "plastic_limit", "Plastic limit", _threads(readings, sheet), readings.plastic_limit
        ),
        passing_425_pct=readings.passing_425_pct,
        trial_points=[
            TrialPoint(measure=each.measure, water_content_pct=each.water_content_pct) for each in flow.points
        ],
        apparatus=method,
    )
    if flow.index:
        results.flow_index = sheet.step("flow_index", "Flow index", "−{slope}", flow.index, slope=-flow.index)
        if readings.flow_index and abs(readings.flow_index - flow.index) > 0.1 * flow.index:
            facts = f"The trials give a flow index of {flow.index:.1f}, but {plain(readings.flow_index)} was typed."
            sheet.warn("inconsistent", f"{facts} The trials are used.", "flow_index")
    elif typed := readings.flow_index:
        results.flow_index = sheet.step("flow_index", "Flow index", "{typed}", typed, typed=typed)
    if isinstance(readings.plasticity_index, float):
        _apply_typed_index(readings, readings.plasticity_index, results, sheet)
    results.natural_water_content_pct = sheet.draw(
        "natural_water_content_pct", readings.natural_water_content_pct, "water_content", "water_content_pct"
    )
    _oven_dried(readings, results, sheet)
    if readings.non_plastic or "NP" in (readings.liquid_limit, readings.plastic_limit, readings.plasticity_index):
        if results.liquid_limit and results.plastic_limit and results.liquid_limit > results.plastic_limit + 1:
            sheet.warn("inconsistent", "The soil is marked non-plastic, yet both limits were found.", "non_plastic")
        _non_plastic(results, sheet, "A limit cannot be found", "marked non-plastic")
    elif results.liquid_limit and results.plastic_limit and max(results.liquid_limit, results.plastic_limit) < 2:
        # Fractions would round to equal limits, and so pass for a non-plastic soil.
        sheet.incomplete("Both limits are below 2. Enter the water contents in percent.")
    elif results.liquid_limit and results.plastic_limit:
        # The standards subtract the limits as reported.
        ll = sheet.as_reported(sheet.estimate("liquid_limit", results.liquid_limit), WHOLE)
        pl = sheet.as_reported(sheet.estimate("plastic_limit", results.plastic_limit), WHOLE)
        _plasticity(readings, results, ll, pl, sheet)
    else:
        _ask_for_limits(readings, results, sheet)
    return results


def _flow(trials: list[LiquidLimitTrial], method: str, sheet: Sheet, table: str, key: str) -> Flow:
    return liquid_limit_of(trials, method if method in APPARATUS else "cup", sheet, table, key)


def _limit(sheet: Sheet, key: str, label: str, measured: float | None, typed: Limit) -> float | None:
    number = typed if isinstance(typed, float) else None
    if number is not None and not 0 < number <= MOST_WATER_PCT:
        sheet.refuse(key, f"{label} cannot be {plain(number)}. For a non-plastic soil enter NP.")
        number = None
    if measured == 0:
        sheet.refuse(f"{key}_trials", f"These trials hold no water, so they cannot be at the {label.lower()}.")
        measured = None
    return measured_or_typed(sheet, key, label, measured, number, 0.5)


def _apply_typed_index(readings: AtterbergReadings, pi: float, results: AtterbergResults, sheet: Sheet) -> None:
    """Find the plastic limit from the index or, if the limit is known already, check the two against each other."""
    key = "plasticity_index"
    if not 0 <= pi <= MOST_WATER_PCT:
        sheet.refuse(key, f"Plasticity index cannot be {plain(pi)}. For a non-plastic soil enter NP.")
        return
    if results.liquid_limit is None:
        return
    ll = sheet.as_reported(results.liquid_limit, WHOLE)
    if results.plastic_limit is not None:
        if abs(pi - (found := max(ll - float(WHOLE(results.plastic_limit)), 0))) > 1:
            facts = f"The limits give a plasticity index of {plain(found)}, but {plain(pi)} was typed."
            sheet.warn("inconsistent", f"{facts} The limits are used.", key)
    elif (whole := sheet.as_reported(pi, WHOLE)) >= ll:
        sheet.refuse(key, f"The plasticity index, {plain(pi)}, must be below the liquid limit, {plain(ll)}.")
    elif readings.plastic_limit is None and all(row.is_empty for row in readings.plastic_limit_trials):
        if 0 < pi < 1:
            sheet.warn("unusual", f"Plasticity index is {plain(pi)}. Was a fraction typed for a percentage?", key)
        results.plastic_limit = sheet.step("plastic_limit", "Plastic limit", "{LL} − {PI}", ll - whole, LL=ll, PI=whole)


def _thread(very_wet: bool, row: LimitTin, sheet: Sheet, path: str) -> float | None:
    return water_content_of(row, sheet, path, row_name("Thread", path), very_wet=very_wet)


def _threads(readings: AtterbergReadings, sheet: Sheet) -> float | None:
    table = "plastic_limit_trials"
    rows = dict(sheet.rows(table, readings.plastic_limit_trials))
    work = partial(_thread, is_very_wet_soil([*readings.liquid_limit_trials, *rows.values()]))
    values = work_out(sheet, rows, work)
    mean = mean_of(sheet, "plastic_limit", "Plastic limit", list(values.values()))
    allowed = {"astm": 1.4, "bs": 0.5, "iso": max(2, 0.05 * (mean or 0))}.get(sheet.standard, 3)
    check_repeats(sheet, "plastic limits", rows, values, allowed, work)
    check_count(sheet, "plastic limit trials", len(rows), _LEAST_THREADS[sheet.standard], table)
    return mean


def _ask_for_limits(readings: AtterbergReadings, results: AtterbergResults, sheet: Sheet) -> None:
    for key, other in (("liquid_limit", "plastic_limit"), ("plastic_limit", "liquid_limit")):
        if getattr(results, key) is None and readings.only != other:
            message = f"There is no {key.replace('_', ' ')} yet. If it cannot be found, mark the soil non-plastic."
            sheet.incomplete(message, key if readings.method_used == "direct" else f"{key}_trials")


def _oven_dried(readings: AtterbergReadings, results: AtterbergResults, sheet: Sheet) -> None:
    key = "oven_dried_liquid_limit"
    measured = _flow(readings.oven_dried_trials, readings.method_used, sheet, "oven_dried_trials", key).limit
    dried = measured_or_typed(sheet, key, "Liquid limit, oven-dried", measured, readings.oven_dried_liquid_limit, 0.5)
    results.oven_dried_liquid_limit = dried
    if dried and (ll := sheet.as_reported(results.liquid_limit or 0, WHOLE)):
        dried = sheet.as_reported(dried, WHOLE)
        label = "Oven-dried over undried"
        results.oven_dried_ratio = sheet.step(
            "oven_dried_ratio", label, "{dried} / {LL}", dried / ll, dried=dried, LL=ll
        )
        if results.oven_dried_ratio < 0.75:
            if HUNDREDTH(results.oven_dried_ratio) == "0.75":  # which would not read as below the limit
                sheet.report_as("oven_dried_ratio", plain(results.oven_dried_ratio, 4))
            sheet.inform("organic", "Oven drying takes the liquid limit below 75 % of its value: the soil is organic.")


def _non_plastic(results: AtterbergResults, sheet: Sheet, rule: str, facts: str) -> None:
    results.non_plastic = True
    sheet.reason("plasticity_index", "Plasticity index", rule, facts, "NP")
    for key in ("liquid_limit", "plastic_limit", "plasticity_index"):
        if getattr(results, key) is None:
            sheet.report_as(key, "NP")


def _plasticity(readings: AtterbergReadings, results: AtterbergResults, ll: float, pl: float, sheet: Sheet) -> None:
    if pl >= ll:
        is_explained = is_doubted(sheet, "liquid_limit_trials") or is_doubted(sheet, "plastic_limit_trials")
        if pl > ll + 5 and not is_explained:
            sheet.warn("inconsistent", "The plastic limit is well above the liquid limit. Are they swapped?")
        facts = f"PL {plain(pl)}, LL {plain(ll)}"
        if sheet.standard == "is":
            results.non_plastic, results.plasticity_index = True, 0.0
            sheet.reason("plasticity_index", "Plasticity index", "Zero when PL is not below LL", facts, "0")
        else:
            _non_plastic(results, sheet, "Non-plastic when PL is not below LL", facts)
        return
    pi = results.plasticity_index = sheet.step(
        "plasticity_index", "Plasticity index", "{LL} − {PL}", ll - pl, LL=ll, PL=pl
    )
    if ll < 16 or exact(pi) > exact(u_line(ll)):
        message = (
            f"LL {plain(ll)} with PI {plain(pi)} lies beyond the U-line, where natural soils seldom do. Check both."
        )
        sheet.warn("above_u_line", message)
    if flow := results.flow_index:
        results.toughness_index = sheet.step(
            "toughness_index", "Toughness index", "{PI} / {If}", pi / flow, PI=pi, If=flow
        )
    draws = (sheet.draw("clay_pct", readings.clay_pct, kind, "clay_pct") for kind in _CLAY_FROM)
    clay, w = next((pct for pct in draws if pct is not None), None), results.natural_water_content_pct
    if (clay or w is not None) and (share := share_tested(readings.passing_425_pct, results, sheet)):
        if w is not None:
            add_state(results, ll, pl, w, sheet, share)
        if clay:
            add_activity(results, pi, clay, sheet, share)
    if (
        sl := sheet.draw("shrinkage_limit", readings.shrinkage_limit, "shrinkage_limit", "shrinkage_limit")
    ) is not None:
        add_shrinkage(results, pl, sl, sheet)


def charts(calculation: Calculation, units: str) -> list[Chart]:
    results, drawn = calculation.results, []
    ll, pi = results.get("liquid_limit"), results.get("plasticity_index")
    points = [FlowPoint(**point) for point in results.get("trial_points") or ()]
    if points and results.get("apparatus") in APPARATUS:
        drawn.append(flow_chart(points, results["apparatus"], ll, WHOLE(ll or 0)))
    if ll and pi is not None:
        drawn.append(plasticity_chart([Limits(float(WHOLE(ll)), pi)], calculation.standard))
    return drawn


def _procedure(test: Source, result: str) -> str:
    """Threads are rolled in the same way whatever gives the liquid limit."""
    return "" if result == "plastic_limit" else _PROCEDURES.get(test.results.get("apparatus") or "", "")


def _method_asked_for(words: str, standard: str) -> dict[str, str | bool]:
    """BS and ISO prefer the cone, so a schedule under them means the cup only if it says so."""
    named = first_match({"cup": r"casagrande|\bcup\b", "cone_60g": r"\b60 ?g", "cone_80g": "cone|penetrometer"}, words)
    method = named or ("cone_80g" if standard in ("bs", "iso") else "cup")
    one_point = {"cup": "cup_one_point", "cone_80g": "cone_one_point"}
    if named and re.search(r"(?i)\b(1|one|single)[ -]?(point|pt)\b", words):
        method = one_point.get(method, method)
    return {} if method == "cup" else {"method": method}


KIND = Kind(
    name="atterberg",
    label="Atterberg limits",
    family="index",
    is_main=True,
    help="The water contents between which the soil is plastic.",
    readings=AtterbergReadings,
    results=AtterbergResults,
    calculate=calculate,
    charts=charts,
    method=designation,
    uses=("water_content", *_CLAY_FROM, "shrinkage_limit", "sieve"),
    precision_from={"plasticity_index": ("liquid_limit", "plastic_limit")},
    procedure=_procedure,
    calculation_version=2,
    published=(
        Method("ASTM D4318", "17"),
        Method("AASHTO T 89", "22"),
        Method("AASHTO T 90", "20"),
        Method("IS 2720 (Part 5)", "1985"),
        BS_CLASSIFICATION,
        Method("ISO 17892-12", "2018"),
    ),
    properties=("liquid_limit", "plastic_limit", "plasticity_index", "non_plastic"),
    tolerances={"liquid_limit": Tolerance(3, 0.08), "plastic_limit": Tolerance(3, 0.12)},
    ags=limits_exchange.AGS,
    diggs=limits_exchange.DIGGS,
    asked_as=Words(r"atterberg|(liquid|plastic) limit|plasticity|\b(LLPL|LL|PI)\b", rank=5, set_up=_method_asked_for),
    from_reported=limits_exchange.read_reported_limits,
    reported_with=(*SIEVED, *SETTLED, "atterberg", "water_content"),
    certificate=CERTIFICATE,
)
