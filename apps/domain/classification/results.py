"""What each system says of a soil."""

import math
from collections.abc import Iterable, Sequence
from typing import TypeVar

from ..calculation.fields import Results, result
from ..measures.rounding import figures, nearest
from ..measures.words import listed
from ..mechanics.grading import cc_rounding, cu_rounding

Value = TypeVar("Value")
USUAL_LIQUID_LIMIT, USUAL_INDEX = (12, 200), (0, 150)
_MOST_NAMED = 6  # a longer list of what it could be says nothing


class Verdict(Results):
    text: str | None = result("In one line")
    possible: list[str] = result("Could be", table=True)  # empty once it is settled
    needs: str | None = result("Needs")  # the tests that would settle it
    path: list[str] = result("The decision", table=True)

    def leave_open(self, possible: Iterable[str], needs: Sequence[str]) -> None:
        self.possible, self.needs = list(dict.fromkeys(possible)), listed(needs)
        named = 0 < len(self.possible) <= _MOST_NAMED
        self.text = f"{listed(self.possible, 'or')}: needs {self.needs}" if named else f"Needs {self.needs}"


class Symbol(Verdict):
    symbol: str | None = result("Symbol")
    name: str | None = result("Name")

    def settle(self, symbol: str, name: str | None) -> None:
        self.symbol, self.name, self.text = symbol, name, f"{symbol}, {name}" if name else symbol


class NamedSymbol(Symbol):
    """The symbol and name are those of the fines."""

    soil_name: str | None = result("Name of the whole soil")


class Group(Verdict):
    group: str | None = result("Group")
    group_index: int | None = result("Group index", nearest("1"), possible=(0, math.inf), usual=(0, 400))
    name: str | None = result("Usual materials")


class Texture(Verdict):
    texture: str | None = result("Texture")


class Classification(Results):
    uscs: Symbol = result("USCS", default=Symbol())
    aashto: Group = result("AASHTO", default=Group())
    is1498: Symbol = result("IS 1498", default=Symbol())
    bs5930: NamedSymbol = result("BS 5930", default=NamedSymbol())
    iso14688: NamedSymbol = result("ISO 14688-2", default=NamedSymbol())
    usda: Texture = result("USDA", default=Texture())
    liquid_limit: int | None = result("Liquid limit", nearest("1"), possible=(0, math.inf), usual=USUAL_LIQUID_LIMIT)
    plasticity_index: int | None = result("Plasticity index", nearest("1"), possible=(0, math.inf), usual=USUAL_INDEX)
    cu: float | None = result(
        "Coefficient of uniformity, Cu", cu_rounding(figures(3)), possible=(0, math.inf), usual=(1, 20_000)
    )
    cc: float | None = result(
        "Coefficient of curvature, Cc", cc_rounding(figures(3)), possible=(0, math.inf), usual=(0.001, 1000)
    )


def sole(values: Iterable[Value]) -> Value | None:
    """Return the value if they are all the same."""
    distinct = set(values)
    return distinct.pop() if len(distinct) == 1 else None


def deciding(outcomes: dict[tuple[object, ...], str], tests: Sequence[str]) -> list[str]:
    """Return the tests that matter. Each key of `outcomes` holds one possible finding of each test."""
    needed = []
    for place, test in enumerate(tests):
        seen: dict[tuple[object, ...], str] = {}
        if any(seen.setdefault(key[:place] + key[place + 1 :], each) != each for key, each in outcomes.items()):
            needed.append(test)
    return needed
