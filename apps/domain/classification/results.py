"""What each system says of a soil."""

from collections.abc import Iterable, Sequence
from typing import TypeVar

from ..fields import Results, result
from ..rounding import figures, nearest
from ..words import listed

Value = TypeVar("Value")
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


class Group(Verdict):
    group: str | None = result("Group")
    group_index: int | None = result("Group index", nearest("1"))
    name: str | None = result("Usual materials")


class Texture(Verdict):
    texture: str | None = result("Texture")


class Classification(Results):
    uscs: Symbol = result("USCS", default=Symbol())
    aashto: Group = result("AASHTO", default=Group())
    is1498: Symbol = result("IS 1498", default=Symbol())
    bs5930: Symbol = result("BS 5930", default=Symbol())
    iso14688: Symbol = result("ISO 14688-2", default=Symbol())
    usda: Texture = result("USDA", default=Texture())
    liquid_limit: int | None = result("Liquid limit", nearest("1"))
    plasticity_index: int | None = result("Plasticity index", nearest("1"))
    cu: float | None = result("Coefficient of uniformity, Cu", figures(3))
    cc: float | None = result("Coefficient of curvature, Cc", figures(3))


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
