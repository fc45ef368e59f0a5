"""What is known of a soil, and every value that what is not known could take."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property, lru_cache

from ..measures.rounding import exact, round_to
from ..mechanics.grading import Point, finer_than_oversize, passing_at, size_at
from ..mechanics.plasticity import a_line

COBBLE_MM, BOULDER_MM, GRAVEL_MM, FINES_MM = 75.0, 300.0, 4.75, 0.075
Span = tuple[float, float]  # the least and the most that it can be


@lru_cache(maxsize=4096)  # every system rounds the same few shares
def whole(value: float) -> int:
    return int(round_to(value, "1"))


@lru_cache(maxsize=1024)
def _a_line_at(liquid_limit: int) -> Decimal:
    return max(exact(a_line(liquid_limit)), Decimal(4))


@dataclass(frozen=True)
class Plasticity:
    """Whole limits. A non-plastic soil has an index of 0, and may have no liquid limit."""

    liquid_limit: int | None
    index: int

    @property
    def a_line(self) -> Decimal:
        return _a_line_at(self.liquid_limit or 0)

    @property
    def clayey(self) -> bool:
        """Whether it plots on or above the A-line."""
        return self.index >= self.a_line

    @property
    def silty_clay(self) -> bool:
        return self.clayey and self.index <= 7

    def in_words(self) -> str:
        if not self.index:
            return "The fines are non-plastic" + (f", with LL {self.liquid_limit}." if self.liquid_limit else ".")
        side = "on" if self.index == self.a_line else "above" if self.clayey else "below"
        return f"LL {self.liquid_limit} and PI {self.index} plot {side} the A-line (PI {self.a_line} there)."


# One soil from each zone of every system's chart, to stand for limits that were not tested.
_ANY_PLASTICITY = tuple(
    Plasticity(*pair)
    for pair in ((None, 0), (24, 6), (30, 15), (45, 8), (45, 25), (45, 12), (60, 20), (60, 35), (60, 0))
)


@dataclass(frozen=True)
class Soil:
    curve: Sequence[Point] = ()  # of the whole sample, coarse to fine
    liquid_limit: float | None = None
    plastic_limit: float | None = None
    non_plastic: bool = False
    oven_dried_liquid_limit: float | None = None
    d10_mm: float | None = None
    d30_mm: float | None = None
    d60_mm: float | None = None
    peat: bool = False
    cobble_mm: float = COBBLE_MM
    boulder_mm: float = BOULDER_MM

    def divided_at(self, cobble_mm: float, boulder_mm: float) -> "Soil":
        """Return the same soil for a system whose cobbles and boulders start at other sizes."""
        return replace(self, cobble_mm=cobble_mm, boulder_mm=boulder_mm)

    @cached_property
    def plasticity(self) -> Plasticity | None:
        liquid = None if self.liquid_limit is None else whole(self.liquid_limit)
        if self.non_plastic:
            return Plasticity(liquid, 0)
        if liquid is None or self.plastic_limit is None:
            return None
        return Plasticity(liquid, max(liquid - whole(self.plastic_limit), 0))

    @cached_property
    def plasticities(self) -> Sequence[Plasticity]:
        """The plasticity, or else enough of those it could be to reach every class that it could be in."""
        if self.plasticity:
            return [self.plasticity]
        if self.liquid_limit is not None:
            liquid = whole(self.liquid_limit)
            return [Plasticity(liquid, index) for index in (0, 4, 7, 8, 11, liquid) if index <= liquid]
        if self.plastic_limit is not None:
            plastic = whole(self.plastic_limit)
            return [Plasticity(plastic + index, index) for index in (*range(50), 10 * plastic + 50)]
        return _ANY_PLASTICITY

    @property
    def missing_limits(self) -> str:
        if self.liquid_limit is not None:
            return "the plastic limit"
        return "Atterberg limits" if self.plastic_limit is None else "the liquid limit"

    @cached_property
    def drying_ratio(self) -> Decimal | None:
        """The liquid limit after oven drying over that before."""
        if self.oven_dried_liquid_limit is None or not (liquid := whole(self.liquid_limit or 0)):
            return None
        return Decimal(whole(self.oven_dried_liquid_limit)) / liquid

    @property
    def organic(self) -> bool:
        return self.drying_ratio is not None and self.drying_ratio < Decimal("0.75")

    @cached_property
    def finer_than_cobbles_pct(self) -> float:
        """A soil has no cobbles unless a sieve shows some: its technician would have set them aside."""
        found = finer_than_oversize(self.curve, self.cobble_mm)
        return 100.0 if found is None else found

    @cached_property
    def matrix(self) -> list[Point]:
        """The curve of the part finer than cobbles, which is what the engineering systems classify."""
        share = self.finer_than_cobbles_pct
        if not self.curve or share <= 0:
            return []
        finer = [(size, pct / share * 100) for size, pct in self.curve if size < self.cobble_mm]
        return [(self.cobble_mm, 100.0), *finer] if self.curve[0][0] >= self.cobble_mm else finer

    def left_out(self) -> list[str]:
        """Say what is left out as oversize, if anything is."""
        if not self.oversize:
            return []
        share = 100 - self.finer_than_cobbles_pct
        return [f"{share:.{1 if share >= 0.1 else 3}f} % is coarser than {self.cobble_mm:g} mm and is left out."]

    @cached_property
    def oversize(self) -> list[str]:
        up_to_boulders = finer_than_oversize(self.curve, self.boulder_mm)
        top = exact(100 if up_to_boulders is None else up_to_boulders)
        return ["cobbles"] * (exact(self.finer_than_cobbles_pct) < top) + ["boulders"] * (top < 100)

    @cached_property
    def sizes(self) -> tuple[float | None, float | None, float | None]:
        """D10, D30 and D60."""
        return (
            self.d10_mm or size_at(self.matrix, 10),
            self.d30_mm or size_at(self.matrix, 30),
            self.d60_mm or size_at(self.matrix, 60),
        )

    @cached_property
    def coefficients(self) -> tuple[Decimal, Decimal] | None:
        """Cu and Cc."""
        d10, d30, d60 = self.sizes
        return (exact(d60 / d10), exact(d30**2 / (d10 * d60))) if d10 and d30 and d60 else None


def span(curve: Sequence[Point], size_mm: float) -> Span:
    """Return the bounds on what passes a size. They are equal where the curve reaches it."""
    if not curve:
        return 0, 100
    if (found := passing_at(curve, size_mm)) is not None:
        return found, found
    return (min(curve[0][1], 100), 100) if size_mm > curve[0][0] else (0, max(curve[-1][1], 0))


def across(bounds: Span, *limits: float) -> list[float]:
    """Return the ends of a span and the limits within it."""
    low, high = bounds
    return sorted({low, high, *(limit for limit in limits if low < limit < high)})


def percent(bounds: Span) -> str:
    low, high = map(whole, bounds)
    return f"{low} %" if low == high else f"{low} to {high} %"
