"""What a material must meet.

A limit is kept as the text that was typed, because its last place matters: a result is rounded to that place before
it is compared (ASTM E29), so 94.6 meets "95" and fails "95.0".
"""

import re
from collections.abc import Mapping
from decimal import Decimal
from functools import cache
from itertools import combinations
from typing import Annotated, Any, Literal, Self

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    SerializerFunctionWrapHandler,
    ValidationInfo,
    field_validator,
    model_serializer,
    model_validator,
)

from ..calculation.fields import ResultSpec
from ..compaction.in_place_sheet import InPlaceResults
from ..measures.quantities import parse_quantity
from ..measures.rounding import plain
from ..measures.scientific import is_permeability
from ..measures.spelling import Verbatim
from ..measures.units import convert, unit_of
from ..mechanics.grading import SETTLED, SIEVED
from ..presentation.result_tables import specimen_results
from ..presentation.tree import Cell, Place, results_tree, walk
from ..registry import DEFINABLE, KINDS
from . import permeability_limits
from .decisions import DecisionRule

MOST_RULES = 40
IN_PLACE = "in_place"  # as the kind of a limit: field density by any method
BY_SETTLING = ("silt_pct", "clay_pct", "finer_than_5um_pct")
# A limit on one kind of a set holds for the others too.
_ALIKE = (SIEVED, (*SETTLED, "grading"), ("constant_head", "falling_head"))
_OF_DEFINED = ("definition", "title", "ags_code", "ags_type")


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
def limitable_results(kind: str) -> dict[str, Place[ResultSpec]]:
    """Return each result of `kind` that is a single number. One that each specimen has is "specimens.peak_kpa"."""
    model = InPlaceResults if kind == IN_PLACE else KINDS[kind].results
    return {
        place.path: place
        for place in (*walk(results_tree(model), into=None), *specimen_results(model))
        if isinstance(place.node, Cell) and place.node.type == "number" and not place.node.spec.hidden
    }


@cache
def limitable(kind: str) -> dict[str, str]:
    """Return the label of each result of `kind` that can be limited."""
    labels = {}
    for path, place in limitable_results(kind).items():
        row_label = place.trail[0].node.spec.row_label
        labels[path] = f"{place.node.label} of every {row_label.lower()}" if row_label else place.node.label
    return labels


def limited_path(kind: str, result: str) -> str | None:
    """Return the result of `kind` that a limit on `result` is on: the test's own, or else that of every specimen."""
    paths = limitable_results(kind)
    return result if result in paths else next((path for path in paths if path.endswith(f".{result}")), None)


class ResultLimit(_Rule):
    """Limits on one result. Without `kind` they hold for every kind that has it; without `unit`, in its own unit.

    A `result` such as "specimens.peak_kpa" holds for every specimen. So does "peak_kpa", where the test as a whole
    has no result of that name.

    A limit on a result of a defined test names the `definition`. It keeps that result's title, unit and AGS code as
    they were when it was set, so a later change of unit is never compared with it unnoticed.
    """

    result: str
    kind: str = ""
    least: str | None = None
    most: str | None = None
    unit: str = ""
    definition: str = ""
    title: str = Field("", max_length=300)
    ags_code: str = ""
    ags_type: str = ""

    @model_serializer(mode="wrap")
    def _as_stored(self, dump: SerializerFunctionWrapHandler) -> dict[str, Any]:
        return {name: value for name, value in dump(self).items() if self.definition or name not in _OF_DEFINED}

    @model_validator(mode="before")
    @classmethod
    def _typed_unit(cls, typed: Any) -> Any:
        if isinstance(typed, dict) and is_permeability(str(typed.get("result"))):
            return permeability_limits.with_unit_apart(typed)
        return typed

    @field_validator("least", "most", mode="before")
    @classmethod
    def _bound(cls, typed: Any, info: ValidationInfo) -> str | None:
        if is_permeability(info.data.get("result", "")):
            return permeability_limits.bound_text(typed)
        return _decimal_text(typed)

    @model_validator(mode="after")
    def _sound(self) -> Self:
        if self.definition or self.kind == DEFINABLE.name:
            if not self.definition or self.kind != DEFINABLE.name:
                raise ValueError(f'A limit on a defined test has the kind "{DEFINABLE.name}" and a "definition".')
            _require_range(self.least, self.most)
            return self
        if self.kind and self.kind not in (*KINDS, IN_PLACE):
            raise ValueError(f'There is no kind of test called "{self.kind}".')
        if not any(limited_path(kind, self.result) for kind in ([self.kind] if self.kind else KINDS)):
            raise ValueError(f'No such test has a numerical result called "{self.result}".')
        if self.unit and convert(0, self.unit, self.result):
            raise ValueError(f"Give this limit in {unit_of(self.result)}.")
        _require_range(self.least, self.most)
        return self

    @property
    def label(self) -> str:
        if self.definition:
            return Verbatim(self.title)
        kinds = [self.kind] if self.kind else KINDS
        found = [(kind, path) for kind in kinds if (path := limited_path(kind, self.result))]
        kind, path = min(found, key=lambda each: each[1] != self.result)
        return limitable(kind)[path]

    def touches(self, kind: str, results: Mapping[str, Any]) -> bool:
        alike = any({self.kind, kind} <= set(family) for family in _ALIKE)
        same = alike or self.kind in ("", kind, IN_PLACE if KINDS[kind].in_place else "")
        # Sieves cannot find the clay, nor a hydrometer the gravel: that is left to the sample's other test.
        beyond = kind == "sieve" if self.result in BY_SETTLING else kind in SETTLED
        left = beyond and not self.kind and results.get(self.result) is None
        return same and limited_path(kind, self.result) is not None and not left


class Rules(_Rule):
    grading: list[SieveLimit] = Field(default_factory=list, max_length=MOST_RULES)
    limits: list[ResultLimit] = Field(default_factory=list, max_length=MOST_RULES)
    least_compaction_pct: Bound = None
    # The moisture window, in points of water content from the optimum: "-2" to "2".
    least_from_optimum_pct: Bound = None
    most_from_optimum_pct: Bound = None
    effort: Literal["standard", "modified"] | None = None  # of the Proctor that compaction and the window refer to
    decision_rule: DecisionRule = "simple"

    @model_serializer(mode="wrap")
    def _as_stored(self, dump: SerializerFunctionWrapHandler) -> dict[str, Any]:
        """The default is left out, so that rules which do not choose read as they always have."""
        return {name: value for name, value in dump(self).items() if (name, value) != ("decision_rule", "simple")}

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
        if self.effort and not (self.least_compaction_pct or least or most):
            raise ValueError("An effort belongs to a least compaction or a moisture window. Give one of them.")
        self.grading.sort(key=lambda each: -each.size_mm)
        for coarser, finer in combinations(self.grading, 2):
            if coarser.size_mm == finer.size_mm:
                raise ValueError(f"The envelope has {plain(finer.size_mm)} mm twice.")
            if Decimal(finer.least_pct or 0) > Decimal(coarser.most_pct or 100):
                sizes = f"{plain(finer.size_mm)} mm than may pass {plain(coarser.size_mm)} mm"
                raise ValueError(f"No soil fits this envelope: more must pass {sizes}.")
        return self
