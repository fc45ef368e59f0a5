"""What a material must meet, and the verdict on one test.

A limit is kept as the text that was typed, because its last place matters: a result is rounded to that place before
it is compared (ASTM E29), so 94.6 meets "95" and fails "95.0".
"""

import re
from collections.abc import Iterator, Mapping
from decimal import Decimal
from functools import cache
from itertools import combinations
from typing import Annotated, Any, Literal, Self

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, field_validator, model_validator

from .engine import Calculation
from .fields import result_specs, shape_of
from .quantities import parse_quantity
from .registry import KINDS
from .rounding import plain, round_to
from .units import convert, unit_of

Outcome = Literal["pass", "fail", "cannot_tell"]
Check = dict[str, str]
OUTCOMES = {"pass": "Pass", "fail": "Fail", "cannot_tell": "Cannot tell"}
DECISION_RULE = (
    "Simple acceptance: each result is rounded to the last place of its limit, ties to even, and then compared. "
    "Measurement uncertainty is not taken into account."
)
MOST_RULES = 40
_SIEVED, _SETTLED = ("sieve", "grading"), ("hydrometer", "pipette")
_BY_SETTLING = ("silt_pct", "clay_pct", "finer_than_5um_pct")
_FINEST_SIEVE_MM = 0.06
_SAME_SIEVE = 0.02  # 4.75 and 4.76 mm, or 12.5 mm and half an inch


def _decimal_text(typed: object) -> str | None:
    if typed is None or not (text := str(typed).strip().replace("−", "-")):
        return None
    if not re.fullmatch(r"[+-]?[1-9]\d{0,2},\d{3}", text):  # 1,850 has two readings
        text = text.replace(",", ".").removesuffix("%").rstrip()
    if not re.fullmatch(r"[+-]?(\d{1,9}(\.\d{1,6})?|\.\d{1,6})", text, re.ASCII):
        raise ValueError(
            f'"{text[:30]}" is not a limit. Write a plain number with a decimal point, such as 95 or 95.0.'
        )
    return str(Decimal(text))


Bound = Annotated[str | None, BeforeValidator(_decimal_text)]


class _Rule(BaseModel):
    model_config = ConfigDict(extra="forbid", str_strip_whitespace=True, str_max_length=100)


def _require_range(least: str | None, most: str | None) -> None:
    if least is None and most is None:
        raise ValueError("Give a least value, a greatest value or both.")
    if least is not None and most is not None and Decimal(least) > Decimal(most):
        raise ValueError(f"The least value, {least}, is above the greatest, {most}.")


class SieveLimit(_Rule):
    """One size of a grading envelope, in percent passing."""

    size_mm: float = Field(gt=0, le=1000)
    least_pct: Bound = None
    most_pct: Bound = None

    @field_validator("size_mm", mode="before")
    @classmethod
    def _sieve_names(cls, typed: Any) -> Any:
        return parse_quantity(typed, "size_mm")

    @model_validator(mode="after")
    def _sound(self) -> Self:
        _require_range(self.least_pct, self.most_pct)
        if not all(0 <= Decimal(each) <= 100 for each in (self.least_pct, self.most_pct) if each):
            raise ValueError("Percent passing lies between 0 and 100.")
        return self


@cache
def limitable(kind: str) -> dict[str, str]:
    """Return the label of each result of `kind` that is a single number."""
    model = KINDS[kind].results
    return {
        name: spec.label
        for name, spec in result_specs(model).items()
        if (shape := shape_of(model, name)).number and not shape.many and not spec.hidden
    }


class ResultLimit(_Rule):
    """Limits on one result. Without `kind` they hold for every kind that has it; without `unit`, in its own unit."""

    result: str
    kind: str = ""
    least: Bound = None
    most: Bound = None
    unit: str = ""

    @model_validator(mode="after")
    def _sound(self) -> Self:
        if self.kind and self.kind not in KINDS:
            raise ValueError(f'There is no kind of test called "{self.kind}".')
        if not any(self.result in limitable(kind) for kind in ([self.kind] if self.kind else KINDS)):
            raise ValueError(f'No such test has a numerical result called "{self.result}".')
        if self.unit and convert(0, self.unit, self.result):
            raise ValueError(f"Give this limit in {unit_of(self.result)}.")
        _require_range(self.least, self.most)
        return self

    def touches(self, kind: str, results: Mapping[str, Any]) -> bool:
        same = self.kind in ("", kind) or {self.kind, kind} == set(_SIEVED)
        # Sieves cannot find the clay, nor a hydrometer the gravel: that is left to the sample's other test.
        beyond = kind == "sieve" if self.result in _BY_SETTLING else kind in _SETTLED
        left = beyond and not self.kind and results.get(self.result) is None
        return same and self.result in limitable(kind) and not left


class Rules(_Rule):
    grading: list[SieveLimit] = Field(default_factory=list, max_length=MOST_RULES)
    limits: list[ResultLimit] = Field(default_factory=list, max_length=MOST_RULES)
    least_compaction_pct: Bound = None
    # The moisture window, in points of water content from the optimum: "-2" to "2".
    least_from_optimum_pct: Bound = None
    most_from_optimum_pct: Bound = None

    @field_validator("least_compaction_pct")
    @classmethod
    def _a_percentage(cls, text: str | None) -> str | None:
        if text is not None and not 50 <= Decimal(text) <= 110:
            raise ValueError(f"The least compaction is a percentage between 50 and 110, not {text}.")
        return text

    @model_validator(mode="after")
    def _sound(self) -> Self:
        least, most = self.least_from_optimum_pct, self.most_from_optimum_pct
        if least is not None and most is not None and Decimal(least) >= Decimal(most):
            raise ValueError(f"The moisture window {least} to {most} is empty. Dry of optimum is negative: -2 to 2.")
        self.grading.sort(key=lambda each: -each.size_mm)
        for coarser, finer in combinations(self.grading, 2):
            if coarser.size_mm == finer.size_mm:
                raise ValueError(f"The envelope has {plain(finer.size_mm)} mm twice.")
            if Decimal(finer.least_pct or 0) > Decimal(coarser.most_pct or 100):
                sizes = f"{plain(finer.size_mm)} mm than may pass {plain(coarser.size_mm)} mm"
                raise ValueError(f"No soil fits this envelope: more must pass {sizes}.")
        return self


def judge(rules: Mapping[str, Any], kind: str, calculation: Calculation) -> dict[str, Any] | None:
    """Return the verdict on a test, or None when no rule touches its kind.

    It holds "outcome", "checks" (each a "rule", "value" and "outcome") and "decision_rule". For its charts, that of a
    field density test also holds "zone", and that of a grading "envelope".
    """
    parsed, in_place = Rules.model_validate(rules), KINDS[kind].in_place
    checks = [*_grading(parsed, kind, calculation.results)]
    checks += [_limit(limit, kind, calculation) for limit in parsed.limits if limit.touches(kind, calculation.results)]
    checks += _compaction(parsed, calculation.results) if in_place else ()
    if not checks:
        return None
    codes = {finding["code"] for finding in calculation.findings}
    if "above_zero_air_voids" in codes:
        checks.append(_check("Physically possible", "above the zero-air-voids line", "cannot_tell"))
    if calculation.errors or "incomplete" in codes:  # results so far may yet move either way
        checks = [check | {"outcome": "cannot_tell"} for check in checks]
        checks.append(_check("Readings finished", "some are missing or impossible", "cannot_tell"))
    outcomes = {check["outcome"] for check in checks}
    outcome = next(each for each in ("fail", "cannot_tell", "pass") if each in outcomes)
    verdict: dict[str, Any] = {"outcome": outcome, "checks": checks, "decision_rule": DECISION_RULE}
    if in_place:
        verdict["zone"] = parsed.model_dump(exclude={"grading", "limits"})
    if parsed.grading and kind in _SIEVED + _SETTLED:
        verdict["envelope"] = [limit.model_dump() for limit in parsed.grading]
    return verdict


def _check(rule: str, value: str, outcome: Outcome) -> Check:
    return {"rule": rule, "value": value, "outcome": outcome}


def range_text(least: str | None, most: str | None, unit: str = "") -> str:
    words = f"at most {most}" if least is None else f"at least {least}" if most is None else f"{least} to {most}"
    return f"{words} {unit}".strip()


def _to_place_of(value: float, limit: str) -> Decimal:
    return round_to(value, str(Decimal(1).scaleb(-len(limit.partition(".")[2]))))


def _side(value: float, least: str | None, most: str | None) -> int:
    """Return -1 below the range, 1 above it and 0 within."""
    if least is not None and _to_place_of(value, least) < Decimal(least):
        return -1
    return int(most is not None and _to_place_of(value, most) > Decimal(most))


def _compare(label: str, value: float | None, least: str | None, most: str | None, unit: str) -> Check:
    rule = f"{label} {range_text(least, most, unit)}"
    if value is None:
        return _check(rule, "not determined", "cannot_tell")
    side = _side(value, least, most)
    # Shown as it was compared: to the place of the limit that it breaks, or else of the nearer one.
    limits = [each for each in ((least, most), (most,), (least,))[side] if each is not None]
    deciding = min(limits, key=lambda each: abs(float(each) - value))
    return _check(rule, f"{_to_place_of(value, deciding):f} {unit}".strip(), "fail" if side else "pass")


def _limit(limit: ResultLimit, kind: str, calculation: Calculation) -> Check:
    label, unit = limitable(kind)[limit.result], limit.unit or unit_of(limit.result)
    value = calculation.results.get(limit.result)
    if "NP" in (value, calculation.reported.get(limit.result)):  # too little plasticity to measure
        return _compare(label, 0, limit.least, limit.most, unit) | {"value": "NP"}
    if value is not None and limit.unit:
        value /= convert(1, limit.unit, limit.result)
    return _compare(label, value, limit.least, limit.most, unit)


def _compaction(rules: Rules, results: Mapping[str, Any]) -> Iterator[Check]:
    if rules.least_compaction_pct:
        yield _compare("Compaction", results.get("relative_compaction_pct"), rules.least_compaction_pct, None, "%")
    if any(window := (rules.least_from_optimum_pct, rules.most_from_optimum_pct)):
        yield _compare("Water content from optimum", results.get("from_optimum_pct"), *window, "%")


def _grading(rules: Rules, kind: str, results: Mapping[str, Any]) -> Iterator[Check]:
    """Judge each size that this kind can measure. One that was not measured is bounded by its neighbours."""
    if kind not in _SIEVED + _SETTLED:
        return
    rows = [(row.get("size_mm"), row.get("passing_pct")) for row in results.get("passing") or ()]
    curve = [(size, passing) for size, passing in rows if size and passing is not None]
    for limit in rules.grading:
        size, bounds = limit.size_mm, (limit.least_pct, limit.most_pct)
        label = f"Passing {plain(size)} mm"
        closest = min(curve, key=lambda point: abs(point[0] - size), default=None)
        measured = closest is not None and abs(closest[0] - size) <= _SAME_SIEVE * size
        if not measured and kind != "grading" and (size < _FINEST_SIEVE_MM) != (kind in _SETTLED):
            continue
        if closest is None or measured:
            yield _compare(label, closest[1] if closest else None, *bounds, "%")
            continue
        low = max((passing for each, passing in curve if each < size), default=0)
        high = min((passing for each, passing in curve if each > size), default=100)
        sides = {_side(low, *bounds), _side(high, *bounds)}
        outcome: Outcome = "cannot_tell" if len(sides) > 1 else "fail" if any(sides) else "pass"
        value = f"{low:.1f} %" if low == high else f"not measured; between {low:.1f} and {high:.1f} %"
        yield _check(f"{label} {range_text(*bounds, '%')}", value, outcome)
