"""How a kind declares its readings and results. Worksheet, schema, table reader and PDF all derive from this."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any, ClassVar

from pydantic import BaseModel, ConfigDict, Field, ValidationInfo, field_validator, model_validator
from pydantic.fields import FieldInfo

from ..measures.quantities import parse_quantity
from ..measures.rounding import Rounding
from .shapes import Declared, owner_of, shape_of

MOST_ROWS = 200
MOST_LOGGED_ROWS = 10_000  # of a table that a logger may have filled
LONGEST_NOTE = 500
_BOUNDS = ("gt", "ge", "lt", "le")

Range = tuple[float, float]  # the least and the most, both included


@dataclass(frozen=True)
class ReadingSpec:
    """How a reading is asked for. See `reading`."""

    label: str
    help: str = ""
    when: Mapping[str, tuple[object, ...]] = field(default_factory=dict)
    choices: Mapping[str, str] = field(default_factory=dict)
    section: str = ""
    more: bool = False
    bulk: bool = False
    setup: bool = False
    aliases: tuple[str, ...] = ()
    equipment: str = ""
    fills: Mapping[str, str] = field(default_factory=dict)
    engineer: bool = False
    rows: int = 1
    most_rows: int = MOST_ROWS
    row_label: str = ""
    staged_by: str = ""
    first_stage_only: tuple[str, ...] = ()
    down: bool = False
    presets: Mapping[str, tuple[Mapping[str, object], ...]] = field(default_factory=dict)
    printed_preset: Mapping[str, str] = field(default_factory=dict)
    tare: bool = False
    ends_early: bool = False
    usual: Range | None = None
    dried_from: tuple[str, str] | None = None
    given_by: tuple[str, ...] = ()
    if_blank: Mapping[str, str] = field(default_factory=dict)
    opens_with: Mapping[str, tuple[object, ...]] = field(default_factory=dict)
    last_row: Mapping[str, str] = field(default_factory=dict)
    own_unit: str = ""
    bounded: bool = False


def reading(
    label: str,
    *,
    default: object = None,
    table: bool = False,
    gt: float | None = None,
    ge: float | None = None,
    lt: float | None = None,
    le: float | None = None,
    **spec: Any,
) -> Any:
    """Declare a reading. Its dimension is its type, and its unit the ending of its name. It may always be left out.

    table: it is a list of rows. Then `rows` is how many a new sheet shows, `down` makes Enter move down a column,
        and `presets` names ready sets of rows, such as the standard sieve sets. It may have `most_rows` rows.
    printed_preset: by standard, the name of the preset that a bench sheet prints in a table with nothing in it.
    ends_early: a test seldom needs all the rows of its preset, so Enter on a blank reading leaves the table.
    row_label: what one row of a table of specimens is called: "Specimen", "Stage". Such a row may hold tables.
    staged_by: the top-level tick box that makes those rows the stages of one specimen. The later stages are then not
        asked for the readings and derived cells in `first_stage_only`.
    gt, ge, lt, le: what is physically possible. A value beyond them is refused.
    usual: what laboratories commonly see. A value beyond it is queried as `unusual`, with the likely slip.
    when: it is shown only while each named top-level reading, or "standard", has one of the given values;
        None stands for a reading left blank. A reading that has a value is always shown.
    choices: a label for each value of a Literal.
    section: the heading that it stands under.
    more: rarely needed, so folded away until it has a value.
    opens_with: the worksheet folds it away until any of these top-level readings has one of the given values, or any
        value where none are given. On paper it is always there.
    given_by: readings beside it, any of which makes it needless, so that Enter passes over it. "/name" is top-level.
    if_blank: what a blank stands for, in words, by standard with "*" for the others. The blank cell shows it.
    last_row: by column, the readings beside a table that the worksheet draws as its closing line, as the pan is.
    bulk: a mass, volume or length that a US project shows in pounds, cubic feet or inches, or a force that an SI
        project shows in kilonewtons.
    setup: part of the set-up, which a new test copies from the project's last one and the worksheet folds into a line.
    aliases: what a spreadsheet's column for it is often called.
    equipment: it holds the code of an item of this type. Then `fills` maps a path beside it to the calibrated value
        that fills it when blank.
    own_unit: a unit that a laboratory wrote, for a name that ends in none. It is shown, and never converted.
    bounded: it may be a bound, such as "<0.01", so a phone must offer more keys than its number pad has.
    engineer: only an engineer may set it.
    tare: the mass of an empty container, which is queried when it is zero.
    dried_from: it is weighed after the oven. With the names of its tare and its wet mass, it joins the oven list.
    """
    bounds: dict[str, Any] = {"gt": gt, "ge": ge, "lt": lt, "le": le}
    most_rows = spec.get("most_rows", MOST_ROWS)
    start: dict[str, Any] = {"default_factory": list, "max_length": most_rows} if table else {"default": default}
    info: FieldInfo = Field(title=label, description=spec.get("help") or None, **start, **bounds)
    info.metadata.append(ReadingSpec(label, **spec))
    return info


@dataclass(frozen=True)
class Derived:
    """A tinted cell: a value worked out from the readings beside it, which `Sheet.cell` fills."""

    name: str
    label: str
    rounding: Rounding
    bulk: bool = False
    when: Mapping[str, tuple[object, ...]] = field(default_factory=dict)
    section: str = ""
    step: str = ""  # what it is rounded to when converted, where that unit's usual step is too coarse


def bounds_of(model: type[BaseModel], name: str) -> dict[str, Any]:
    """Return what is physically possible for a reading, as those of gt, ge, lt and le that it has."""
    marks = model.model_fields[name].metadata
    return {key: getattr(each, key) for each in marks for key in _BOUNDS if hasattr(each, key)}


def reading_of(model: type[BaseModel], name: str, **changes: Any) -> Any:
    """Declare an inherited reading again, asked for in another way."""
    declared = model.model_fields[name]
    spec = replace(_specs(model, ReadingSpec)[name], **changes)
    return reading(default=declared.default, **bounds_of(model, name), **vars(spec))


class Readings(Declared):
    """Base of a test's readings, and of each row or group within them."""

    model_config = ConfigDict(extra="forbid", frozen=True, str_strip_whitespace=True, str_max_length=LONGEST_NOTE)
    derived: ClassVar[tuple[Derived, ...]] = ()
    # Names that come first on the sheet, in this order; otherwise inherited readings would lead.
    order: ClassVar[tuple[str, ...]] = ()

    @model_validator(mode="before")
    @classmethod
    def _drop_blanks(cls, typed: Any) -> Any:
        if not isinstance(typed, dict):
            return {} if typed is None else typed
        return {name: value for name, value in typed.items() if not _left_out(cls, name, value)}

    @field_validator("*", mode="before")
    @classmethod
    def _read_numbers(cls, typed: Any, info: ValidationInfo) -> Any:
        name = info.field_name or ""
        shape = shape_of(cls, name)
        if not shape.number:
            is_code = shape.types == (str,) and isinstance(typed, int) and not isinstance(typed, bool)
            return str(typed) if is_code else typed
        if shape.many:
            return (
                [parse_quantity(each, name) for each in typed if not is_blank(each)] if type(typed) is list else typed
            )
        for word in shape.words:  # such as "NP"
            if isinstance(typed, str) and typed.strip().casefold() == str(word).casefold():
                return word
        return parse_quantity(typed, name)

    @property
    def is_empty(self) -> bool:
        """Whether nothing was typed here."""
        return not self.model_fields_set


def _left_out(model: type[Readings], name: str, typed: object) -> bool:
    """Whether a reading is blank. One that holds a misspelt name is not, so that it gets refused."""
    if isinstance(typed, float | int) or name not in model.model_fields:
        return False
    if not (nested := shape_of(model, name).model):
        return is_blank(typed)
    return all(
        all(_left_out(nested, *each) for each in row.items()) if isinstance(row, dict) else is_blank(row)
        for row in (typed if isinstance(typed, list) else [typed])
    )


def is_blank(typed: object) -> bool:
    """Whether a cell, row or group holds nothing."""
    if isinstance(typed, str):
        return not typed.strip()
    if isinstance(typed, dict):
        return all(map(is_blank, typed.values()))
    if isinstance(typed, list):
        return all(map(is_blank, typed))
    return typed is None


@dataclass(frozen=True)
class ResultSpec:
    """How a result is reported. See `result`."""

    label: str
    rounding: Rounding | Mapping[str, Rounding] | None = None
    headline: bool = False
    hidden: bool = False
    row_label: str = ""
    bulk: bool = False
    steps: Mapping[tuple[str, str], str] = field(default_factory=dict)
    same_figures: bool = False
    possible: Range | None = None
    usual: Range | None = None
    own_unit: str = ""

    def rounding_under(self, standard: str) -> Rounding | None:
        if self.rounding is None or callable(self.rounding):
            return self.rounding
        return self.rounding.get(standard) or self.rounding["*"]


def result(
    label: str,
    rounding: Rounding | Mapping[str, Rounding] | None = None,
    *,
    default: object = None,
    table: bool = False,
    **spec: Any,
) -> Any:
    """Declare a result, which is None until it can be determined.

    rounding: one rule, or a rule by standard with "*" for the others.
    table: it is a list, of `Results` rows or of numbers.
    row_label: as for a reading. The rows are then numbered, followed by the history, and open to a specification.
    headline: one of the few that stand for the test in lists and at the top of its report.
    hidden: for programs only, or already on the sheet as derived cells.
    bulk, own_unit: as for a reading.
    steps: what it is rounded to when converted, by (standard, unit), where the standard says.
    same_figures: its rounding is to significant figures, and holds in any unit.
    possible, usual: as for a reading, and given together. Readings that lead to an impossible result are refused.
    """
    start: dict[str, Any] = {"default_factory": list} if table else {"default": default}
    info: FieldInfo = Field(title=label, **start)
    info.metadata.append(ResultSpec(label, rounding, **spec))
    return info


class Results(Declared):
    """Base of a test's results, and of each row or group within them."""

    model_config = ConfigDict(extra="forbid")

    @classmethod
    def restyled(cls, results: Mapping[str, Any], standard: str) -> Mapping[str, tuple[str, bool]]:
        """Return the label, and whether it is a headline, of each result that is not shown as declared this time.

        A result with no label is not shown.
        """
        return {}


def most_rows_of(model: type[Readings], path: str) -> int:
    """Return how many rows the table at `path` may have."""
    owner, name = owner_of(model, path)
    return reading_specs(owner)[name].most_rows


@cache
def reading_specs(model: type[Readings]) -> dict[str, ReadingSpec]:
    """Return the model's readings in the order of the sheet."""
    specs = _specs(model, ReadingSpec)
    return {name: specs[name] for name in model.order} | specs


@cache
def result_specs(model: type[Results]) -> dict[str, ResultSpec]:
    return _specs(model, ResultSpec)


def _specs(model: type[BaseModel], kind: type) -> dict[str, Any]:
    return {
        name: next(each for each in info.metadata if isinstance(each, kind))
        for name, info in model.model_fields.items()
    }
