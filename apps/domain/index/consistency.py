"""The indices that follow from the liquid and plastic limits, and their descriptive classes."""

from ..fields import Results, result
from ..rounding import nearest, plain
from ..sheet import Sheet

HUNDREDTH, WHOLE = nearest("0.01"), nearest("1")


class TrialPoint(Results):
    measure: float = result("Blows or penetration")
    water_content_pct: float = result("Water content", nearest("0.1"))


class AtterbergResults(Results):
    liquid_limit: float | None = result("Liquid limit", WHOLE, headline=True)
    plastic_limit: float | None = result("Plastic limit", WHOLE, headline=True)
    plasticity_index: float | None = result("Plasticity index", WHOLE, headline=True)
    non_plastic: bool = result("Non-plastic", default=False, hidden=True)
    flow_index: float | None = result("Flow index", nearest("0.1"))
    toughness_index: float | None = result("Toughness index", HUNDREDTH)
    natural_water_content_pct: float | None = result("Natural water content", nearest("0.1"))
    liquidity_index: float | None = result("Liquidity index", HUNDREDTH)
    consistency_index: float | None = result("Consistency index", HUNDREDTH)
    consistency: str | None = result("State at that water content")
    activity: float | None = result("Activity", HUNDREDTH)
    activity_class: str | None = result("Activity class")
    shrinkage_index: float | None = result("Shrinkage index", WHOLE)
    shrinkage_class: str | None = result("Shrinkage index class")
    oven_dried_liquid_limit: float | None = result("Liquid limit, oven-dried", WHOLE)
    oven_dried_ratio: float | None = result("Oven-dried over undried", HUNDREDTH)
    passing_425_pct: float | None = result("Passing 425 µm", WHOLE)
    trial_points: list[TrialPoint] = result("Liquid limit trials", table=True, hidden=True)
    apparatus: str | None = result("Apparatus", hidden=True)


def add_state(results: AtterbergResults, ll: float, pl: float, w: float, sheet: Sheet) -> None:
    pi = ll - pl
    li = sheet.step("liquidity_index", "Liquidity index", "({w} − {PL}) / {PI}", (w - pl) / pi, w=w, PL=pl, PI=pi)
    ci = sheet.step("consistency_index", "Consistency index", "({LL} − {w}) / {PI}", (ll - w) / pi, LL=ll, w=w, PI=pi)
    state = "semi-solid or solid" if li < 0 else "plastic" if li <= 1 else "liquid"
    sheet.reason("consistency", "State", "Plastic for a liquidity index from 0 to 1", HUNDREDTH(li), state)
    results.liquidity_index, results.consistency_index, results.consistency = li, ci, state


def add_activity(results: AtterbergResults, pi: float, clay: float, sheet: Sheet) -> None:
    results.activity = sheet.step("activity", "Activity", "{PI} / {clay}", pi / clay, PI=pi, clay=clay)
    shown = float(HUNDREDTH(results.activity))
    results.activity_class = "inactive" if shown < 0.75 else "normal" if shown <= 1.25 else "active"
    sheet.reason("activity_class", "Activity class", "Normal from 0.75 to 1.25", plain(shown), results.activity_class)


def add_shrinkage(results: AtterbergResults, pl: float, sl: float, sheet: Sheet) -> None:
    if sl > pl:
        message = f"The shrinkage limit, {sl:.1f}, is above the plastic limit, {plain(pl)}."
        sheet.warn("inconsistent", message, "shrinkage_limit")
        return
    results.shrinkage_index = sheet.step("shrinkage_index", "Shrinkage index", "{PL} − {SL}", pl - sl, PL=pl, SL=sl)
    shown = float(WHOLE(pl - sl))
    results.shrinkage_class = (
        "low" if shown < 15 else "medium" if shown <= 30 else "high" if shown <= 60 else "very high"
    )
    rule = "Low below 15, medium to 30, high to 60"
    sheet.reason("shrinkage_class", "Shrinkage index class", rule, plain(shown), results.shrinkage_class)
