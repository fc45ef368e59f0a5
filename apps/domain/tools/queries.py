"""What a senior technician would query in a tool's givens, though each is possible by itself."""

from collections.abc import Mapping
from typing import Any

from ..calculation.fields import Readings, reading_specs
from ..calculation.sheet import Sheet
from ..calculation.slips import likely_slip
from ..measures.messages import joined, say
from .phases import Solution, Water, solve
from .relations import PERCENTAGES, SOIL, Relations
from .state import Cells, amount, causes_of, cells_under, settle

_WHOLE_IS_COMMON = ("saturation_pct", "relative_density_pct", "relative_compaction_pct")  # so 1 may stand for 100 %
_MOST_SUSPECTS = 2


def query_fractions(readings: Readings, sheet: Sheet, path: str = "") -> None:
    """Query each percentage that looks like a fraction. No range can do so, for 0 % is an ordinary value."""
    for name, spec in reading_specs(type(readings)).items():
        if not (name.endswith(PERCENTAGES) and spec.usual and spec.usual[0] == 0):
            continue
        held, cell = getattr(readings, name), cells_under(path)(name)
        cells = {f"{cell}.{row}": each for row, each in enumerate(held)} if isinstance(held, list) else {cell: held}
        for where, value in cells.items():
            if isinstance(value, float) and (0 < value < 1 or (value == 1 and name.endswith(_WHOLE_IS_COMMON))):
                message = say(
                    f"{spec.label} is ",
                    amount(name, value),
                    ". Was a fraction typed for ",
                    amount(name, 100 * value),
                    "?",
                )
                sheet.warn("unusual", message, where)


def examine(
    givens: Mapping[str, Any], water: Water, sheet: Sheet, path: str | Cells = "", relations: Relations = SOIL
) -> Solution:
    """Settle a soil, and query it if ordinary givens add up to an extraordinary one."""
    solution = settle(givens, water, sheet, path, relations)
    cell = cells_under(path) if isinstance(path, str) else path
    used, odd = solution.soils.givens, _unusual(solution)
    if not odd or any(name in odd or sheet.has_doubted(cell(name)) for name in used):
        return solution  # a given that is odd by itself is queried at its own cell
    name, value = next(iter(odd.items()))
    causes = causes_of(name, solution)
    slips = {each: slip for each in causes if (slip := _slip_in(each, solution, water))}
    suspects = list(slips)[:_MOST_SUSPECTS]
    advice = joined(
        " Or: ",
        (
            say(f"{relations.quantities[each].label} is ", amount(each, used[each]), ". ", slips[each])
            for each in suspects
        ),
    )
    facts = say(f"{relations.quantities[name].label} works out as ", amount(name, value), ", which is rare.")
    sheet.warn("unusual", say(facts, " ", advice or "Check the givens and their units."), cell((suspects or causes)[0]))
    return solution


def _unusual(solution: Solution) -> dict[str, float]:
    quantities = solution.soils.relations.quantities
    return {
        name: value
        for name, value in solution.values.items()
        if value is not None and not quantities[name].is_usual(value)
    }


def _slip_in(name: str, solution: Solution, water: Water) -> str:
    """Ask about the slip in this given that would make the whole soil an ordinary one, if there is any."""
    soils = solution.soils

    def fits(value: float) -> bool:
        mended = solve({**soils.givens, name: value}, water, soils.relations)
        return not mended.conflicts and not _unusual(mended)

    return likely_slip(float(soils.givens[name]), name, fits)
