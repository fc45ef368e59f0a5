"""The indices that follow from the liquid and plastic limits, and their descriptive classes."""

from ..calculation.dimensions import Percent
from ..calculation.fields import Results, result
from ..calculation.sheet import Sheet
from ..calculation.tin import MOST_WATER_PCT, WETTEST_PEAT_PCT
from ..measures.rounding import nearest, plain
from ..mechanics.grading import SETTLED, SIEVED, curve_of, passing_at
from ..mechanics.plasticity import activity, consistency_index, liquidity_index

HUNDREDTH, WHOLE = nearest("0.01"), nearest("1")
# From a silty sand to a bentonite or a peat.
USUAL_LIQUID, USUAL_PLASTIC, USUAL_INDEX, USUAL_FLOW = (10, 1500), (4, 1000), (0, 1000), (0, 400)
_WATER = (0, MOST_WATER_PCT)
_ANY_RATIO = (-1e9, 1e9)  # a ratio to a small index has no bound
_TESTED_MM = 0.425


class TrialPoint(Results):
    measure: float = result("Blows or penetration", possible=(0, 200), usual=(0, 200))
    water_content_pct: Percent = result("Water content", nearest("0.1"), possible=_WATER, usual=_WATER)


class AtterbergResults(Results):
    liquid_limit: float | None = result("Liquid limit", WHOLE, headline=True, possible=_WATER, usual=USUAL_LIQUID)
    plastic_limit: float | None = result("Plastic limit", WHOLE, headline=True, possible=_WATER, usual=USUAL_PLASTIC)
    plasticity_index: float | None = result(
        "Plasticity index", WHOLE, headline=True, possible=_WATER, usual=USUAL_INDEX
    )
    non_plastic: bool = result("Non-plastic", default=False, hidden=True)
    flow_index: float | None = result("Flow index", nearest("0.1"), possible=_ANY_RATIO, usual=USUAL_FLOW)
    toughness_index: float | None = result("Toughness index", HUNDREDTH, possible=_ANY_RATIO, usual=(0, 30))
    natural_water_content_pct: Percent | None = result(
        "Natural water content", nearest("0.1"), possible=_WATER, usual=(0, WETTEST_PEAT_PCT)
    )
    liquidity_index: float | None = result("Liquidity index", HUNDREDTH, possible=_ANY_RATIO, usual=(-15, 10))
    consistency_index: float | None = result("Consistency index", HUNDREDTH, possible=_ANY_RATIO, usual=(-9, 16))
    consistency: str | None = result("State at that water content")
    activity: float | None = result("Activity", HUNDREDTH, possible=_ANY_RATIO, usual=(0, 12))
    activity_class: str | None = result("Activity class")
    shrinkage_index: float | None = result("Shrinkage index", WHOLE, possible=_WATER, usual=USUAL_INDEX)
    shrinkage_class: str | None = result("Shrinkage index class")
    oven_dried_liquid_limit: float | None = result(
        "Liquid limit, oven-dried", WHOLE, possible=_WATER, usual=USUAL_LIQUID
    )
    oven_dried_ratio: float | None = result(
        "Oven-dried over undried", HUNDREDTH, possible=_ANY_RATIO, usual=(0.15, 1.2)
    )
    passing_425_pct: Percent | None = result("Passing 425 µm", WHOLE, possible=(0, 100), usual=(0, 100))
    trial_points: list[TrialPoint] = result("Liquid limit trials", table=True, hidden=True)
    apparatus: str | None = result("Apparatus", hidden=True)


def share_tested(typed_pct: float | None, results: AtterbergResults, sheet: Sheet) -> float | None:
    """Return the percentage of the sample that passes 425 µm, on which the limits were found; None if none does."""
    key = "passing_425_pct"
    curves = {kind: curve_of(sheet.sources[kind].results) for kind in SIEVED + SETTLED if kind in sheet.sources}
    shares = {kind: pct for kind, curve in curves.items() if (pct := passing_at(curve, _TESTED_MM)) is not None}
    if typed_pct is None and shares:
        clay_from = sheet.inputs["clay_pct"]["source"] if "clay_pct" in sheet.inputs else None
        # The curve that gave the clay comes first, so that both rest on one specimen.
        kind = min(shares, key=lambda each: sheet.sources[each].id != clay_from)
        share = results.passing_425_pct = sheet.drawn(key, shares[kind], kind)
    else:
        share = sheet.draw(key, typed_pct, "sieve", key, assume=100.0) or 0
    if not share:
        sheet.warn("inconsistent", "Nothing passes 425 µm, yet the limits are found on that part.", key)
    return share or None


def _of_part_tested(pct: float, share_pct: float, sheet: Sheet, key: str, label: str) -> float:
    """Turn a percentage of the whole sample's dry mass into one of the part that passes 425 µm."""
    if share_pct == 100:
        return pct
    label, part = f"{label} of the part passing 425 µm", 100 * pct / share_pct
    return sheet.step(key, label, "{whole} × 100 / {P425}", part, whole=pct, P425=share_pct)


def add_state(results: AtterbergResults, ll: float, pl: float, w: float, sheet: Sheet, share_pct: float = 100) -> None:
    """`w` is that of the whole sample. What is coarser than 425 µm is taken to hold none of the water."""
    pi, whole = ll - pl, w
    w = _of_part_tested(whole, share_pct, sheet, "tested_water_content_pct", "Water content")
    if f"{w:.1f}" != f"{whole:.1f}":
        facts = f"{share_pct:.0f} % of the sample passes 425 µm, and the limits are those of that part."
        use = f"The liquidity and consistency indices use its water content, {w:.1f} %, not the whole's {whole:.1f} %."
        sheet.inform("part_tested", f"{facts} {use}")
    li, ci = liquidity_index(w, pl, pi), consistency_index(w, ll, pi)
    sheet.step("liquidity_index", "Liquidity index", "({w} − {PL}) / {PI}", li, w=w, PL=pl, PI=pi)
    sheet.step("consistency_index", "Consistency index", "({LL} − {w}) / {PI}", ci, LL=ll, w=w, PI=pi)
    shown = float(HUNDREDTH(li))
    state = "semi-solid or solid" if shown < 0 else "plastic" if shown <= 1 else "liquid"
    sheet.reason("consistency", "State", "Plastic for a liquidity index from 0 to 1", HUNDREDTH(li), state)
    results.liquidity_index, results.consistency_index, results.consistency = li, ci, state


def add_activity(results: AtterbergResults, pi: float, clay: float, sheet: Sheet, share_pct: float = 100) -> None:
    """`clay` is a percentage of the whole sample, all of which lies in the part that the limits were found on."""
    if round(clay) > round(share_pct):
        message = f"Clay is {plain(clay, 3)} % of the sample, but only {plain(share_pct, 3)} % passes 425 µm."
        sheet.warn("inconsistent", message, "clay_pct")
        return
    clay = _of_part_tested(clay, share_pct, sheet, "tested_clay_pct", "Clay")
    results.activity = sheet.step("activity", "Activity", "{PI} / {clay}", activity(pi, clay), PI=pi, clay=clay)
    shown = float(HUNDREDTH(results.activity))
    results.activity_class = "inactive" if shown < 0.75 else "normal" if shown <= 1.25 else "active"
    sheet.reason("activity_class", "Activity class", "Normal from 0.75 to 1.25", plain(shown), results.activity_class)


def add_shrinkage(results: AtterbergResults, pl: float, sl: float, sheet: Sheet) -> None:
    if float(WHOLE(sl)) > pl:
        message = f"The shrinkage limit, {sl:.1f}, is above the plastic limit, {plain(pl)}."
        sheet.warn("inconsistent", message, "shrinkage_limit")
        return
    sl = min(sl, pl)  # the two are reported as equal
    results.shrinkage_index = sheet.step("shrinkage_index", "Shrinkage index", "{PL} − {SL}", pl - sl, PL=pl, SL=sl)
    shown = float(WHOLE(pl - sl))
    results.shrinkage_class = (
        "low" if shown < 15 else "medium" if shown <= 30 else "high" if shown <= 60 else "very high"
    )
    rule = "Low below 15, medium to 30, high to 60"
    sheet.reason("shrinkage_class", "Shrinkage index class", rule, plain(shown), results.shrinkage_class)
