"""A result's budget: its rows, and what they come to (JCGM 100)."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from typing import Any, Literal, Self

COVERAGE_PCT = 95
_WITHIN_TWO_SIGMA = 0.97725  # one-sided, so that k is 2 when the degrees of freedom are many
_MANY_DEGREES = 1000

# An input; the scatter of repeats; a choice that the method leaves open; what the draws found beyond the nudges.
Origin = Literal["input", "precision", "method", "jumps"]


@dataclass(frozen=True)
class Row:
    label: str
    source: str
    standard: float  # of the input, in `unit`
    sensitivity: float  # the result's change for one unit of the input
    origin: Origin = "input"
    degrees: float | None = None
    unit: str = ""
    key: str = ""

    @property
    def contribution(self) -> float:
        """In the result's unit."""
        return abs(self.sensitivity * self.standard)


@dataclass(frozen=True)
class Budget:
    """All figures are unrounded and in the result's stored unit. Make one with `of`."""

    result: str  # its path
    value: float
    rows: tuple[Row, ...]  # the largest first
    standard: float  # uc
    degrees: float | None  # effective; None is infinitely many
    k: float
    coverage_pct: int = COVERAGE_PCT  # lower only where the draws show that ± U holds fewer
    draws: int = 0  # how many random draws it rests on, where the result jumps
    gaps: tuple[str, ...] = ()  # in sentences, what could not be carried through to this result

    @classmethod
    def of(cls, result: str, value: float, rows: Sequence[Row], *, gaps: Sequence[str] = ()) -> Self:
        """Combine independent rows."""
        standard = math.hypot(*(row.contribution for row in rows))
        degrees = _effective_degrees(rows, standard)
        ordered = tuple(sorted(rows, key=lambda row: -row.contribution))
        return cls(result, value, ordered, standard, degrees, _coverage_factor(degrees), gaps=tuple(gaps))

    @property
    def expanded(self) -> float:
        """U."""
        return self.k * self.standard

    @property
    def instruments_only(self) -> bool:
        return not any(row.origin == "precision" and row.contribution for row in self.rows)

    @property
    def is_reportable(self) -> bool:
        """Whether it may be printed on a report, or decide a verdict."""
        return not self.instruments_only and not self.gaps

    def share_pct(self, row: Row) -> float:
        """Return how much of the variance is this row's."""
        return 100 * (row.contribution / self.standard) ** 2 if self.standard else 0.0

    def stored(self) -> dict[str, Any]:
        """Return it as plain JSON values, from which `from_stored` makes it again with nothing worked out anew."""
        return asdict(self) | {"rows": [asdict(row) for row in self.rows], "gaps": list(self.gaps)}

    @classmethod
    def from_stored(cls, stored: Mapping[str, Any]) -> Self:
        rows = tuple(Row(**row) for row in stored["rows"])
        return cls(**{**stored, "rows": rows, "gaps": tuple(stored["gaps"])})


def _effective_degrees(rows: Sequence[Row], standard: float) -> float | None:
    """By the Welch-Satterthwaite formula."""
    if not standard:
        return None
    inverse = sum((row.contribution / standard) ** 4 / row.degrees for row in rows if row.degrees)
    return 1 / inverse if inverse > 1 / _MANY_DEGREES else None


def _coverage_factor(degrees: float | None) -> float:
    if degrees is None:
        return 2.0
    from scipy.special import stdtrit

    return round(float(stdtrit(degrees, _WITHIN_TWO_SIGMA)), 2)  # as it is printed, so that U = k × uc on paper
