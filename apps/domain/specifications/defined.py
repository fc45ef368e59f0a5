"""Judging the results of a test that a laboratory defined, which may be bounds such as "<0.01"."""

from decimal import Decimal
from typing import Literal

from ..calculation.definition import DefinedResult, DefinedTest
from ..measures.bounds import Bound, is_same_unit
from .rules import ResultLimit

BOUND_RULE = "A result given as a bound is not rounded, and passes or fails only where every value within it would."


def limited_results(limit: ResultLimit, definition: DefinedTest) -> list[DefinedResult | None]:
    """Return the results that a limit is on. None stands for one that this copy of the definition lacks.

    Another laboratory's results are known by their AGS code.
    """
    if definition.id == limit.definition:
        return [definition.result(limit.result)]
    if not (definition.is_imported and limit.ags_code):
        return []
    coded = [each for each in definition.results if each.ags_code.casefold() == limit.ags_code.casefold()]
    return [*([each for each in coded if not _is_of_other_type(limit, each)] or coded)]


def _is_of_other_type(limit: ResultLimit, result: DefinedResult) -> bool:
    return bool(limit.ags_type) and result.ags_type.casefold() != limit.ags_type.casefold()


def why_not_comparable(limit: ResultLimit, result: DefinedResult, definition: DefinedTest) -> str:
    if result.text:
        return "which is text"
    if not is_same_unit(result.unit, limit.unit):
        return "which is not in the limit's unit"
    if definition.is_imported and _is_of_other_type(limit, result):
        return f"of test type {result.ags_type or 'unknown'}, where the limit is for {limit.ags_type}"
    return ""


def outcome_of_bound(bound: Bound, least: str | None, most: str | None) -> Literal["pass", "fail", "cannot_tell"]:
    """Pass or fail only where every value that the bound allows would. A bound is not rounded.

    <0.01 meets a maximum of 0.05, breaks a minimum of 0.01, and cannot be judged against a maximum of 0.005.
    """
    low, high = (None if each is None else Decimal(each) for each in (least, most))
    if bound.is_upper:
        limit = bound.limit
        low = None if low == 0 < limit else low  # what lies below a detection limit is not negative
    else:  # the mirror image
        limit, low, high = -bound.limit, high and -high, low and -low
    if low is not None and (limit < low or (limit == low and bound.is_strict)):
        return "fail"
    return "pass" if low is None and (high is None or limit <= high) else "cannot_tell"
