"""The working of a solved soil."""

from collections.abc import Collection

from ..calculation.sheet import Sheet
from ..measures.messages import joined, say
from .phases import Solution, Water
from .relations import Quantity
from .state import amount, named


def show_working(solution: Solution, water: Water, sheet: Sheet, wanted: Collection[str] | None = None) -> None:
    """Write down the equation that each given makes, then each wanted quantity from the amounts that solve them."""
    soils = solution.soils
    relations = soils.relations
    basis, where = ("", "") if soils.sized else (relations.wholes[0], ", in 1 cm³ of soil")
    for name, typed in soils.givens.items():
        quantity = relations.quantities[name]
        equation = _formula(quantity).replace("{", "").replace("}", "")
        sheet.reason(name, quantity.label, equation, "given", amount(name, typed))
    givens = [say(f"{named(name, relations)} ", amount(name, typed)) for name, typed in soils.givens.items()]
    facts = joined(", ", givens)
    for name, value in solution.values.items():
        if value is None or name in soils.givens or (wanted is not None and name not in wanted):
            continue
        quantity = relations.quantities[name]
        numbers = {
            _bracketed(symbol): float(share) * (water.density_mg_m3 if symbol[0] == "M" else 1)
            for symbol in (quantity.top, quantity.bottom)
            if symbol and (share := soils.ratio(symbol, basis)) is not None
        }
        if len(numbers) == 2:
            numbers |= {"ρw": water.density_mg_m3, "γw": water.unit_weight_kn_m3}
            sheet.step(name, quantity.label + where, _formula(quantity), value, **numbers)
        else:
            sheet.reason(name, quantity.label, "The givens' equations, solved together", facts, amount(name, value))


def _bracketed(symbol: str) -> str:
    return f"({symbol})" if " " in symbol else symbol


def _formula(quantity: Quantity) -> str:
    if not quantity.bottom:
        return f"{{{quantity.top}}}"
    ratio = f"{{{_bracketed(quantity.top)}}} / {{{_bracketed(quantity.bottom)}}}"
    if quantity.scale == "γw":
        return ratio + " × {γw} / {ρw}"
    weighed = (quantity.top[0] == "M") - (quantity.bottom[0] == "M")
    ratio += "" if quantity.scale == "ρw" else ("", " / {ρw}", " × {ρw}")[weighed]
    return f"{quantity.scale} × {ratio}" if quantity.scale in ("100", "1000") else ratio
