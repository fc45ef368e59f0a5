"""What the teaching page offers to point at, for one kind of test: its readings, its details and its results."""

from collections.abc import Iterator
from dataclasses import asdict, dataclass, field
from typing import Any

from apps.domain.calculation.declaration import Kind
from apps.domain.calculation.fields import ReadingSpec
from apps.domain.measures.spelling import spelt
from apps.domain.measures.units import unit_of
from apps.domain.presentation.tree import Branch, Cell, DerivedCell, Place, readings_tree, results_tree, walk

from ..forms.targets import ANSWER, DETAILS
from ..sheets.field import Field
from ..sheets.units import FRACTION, units_for
from ..tables.reading.sure import sure_cells
from .examples import Example

_FIRST_DETAILS = ("@sample", "@tested_on")
_DETAILS_IN_PLACE = ("@station_m", "@offset_m", "@lift", "@elevation_m")
_DATE_ORDERS = [("day_first", "day first"), ("month_first", "month first")]
_YES_OR_NO = {True: "Yes", False: "No"}


@dataclass
class Prompt:
    name: str  # its key in a form's `cells`
    label: str
    group: str
    role: str  # reading, detail or answer
    needed: bool = False  # else it is folded away
    asked: bool = False  # the page stops at it by itself
    table: str = ""  # of which it is a column
    specimens: str = ""  # the table of specimens that it lies in
    units: list[tuple[str, str]] = field(default_factory=list)
    choices: list[tuple[Any, str]] = field(default_factory=list)
    default: Any = None
    when: dict[str, tuple[object, ...]] = field(default_factory=dict)
    given_by: list[str] = field(default_factory=list)


def catalogue_of(kind: Kind, example: Example) -> dict[str, Any]:
    """Return the kind's prompts, what it calls a specimen, and the cells that the guesser is sure of, as JSON."""
    top = readings_tree(kind.readings)
    specimens = next((each for each in walk(top, into=None) if each.holds_specimens), None)
    prompts = [*_details(kind, specimens), *_readings(top, example.standard), *_answers(kind)]
    for each in prompts:
        each.label, each.group = spelt(each.label, example.standard), spelt(each.group, example.standard)
    names = {each.name for each in prompts}
    return {
        "prompts": [asdict(each) for each in prompts],
        "specimen": specimens.node.spec.row_label if specimens else "",
        "sure": {name: spec for name, spec in _sure(kind, example).items() if name in names},
    }


def _sure(kind: Kind, example: Example) -> dict[str, dict[str, Any]]:
    sure = sure_cells(example.content, kind, example.units)
    specs: dict[str, dict[str, Any]] = {name: {"value": value} for name, value in sure.fixed.items()}
    for name, cells in sure.cells.items():
        sheet = "'{}'!".format(cells.sheet.replace("'", "''")) if len(example.grids) > 1 else ""
        specs[name] = {"at": f"{sheet}{cells.area}"}
        if cells.unit not in ("", unit_of(name)):
            specs[name]["unit"] = cells.unit
    return specs


def _units(name: str, type_: str) -> list[tuple[str, str]]:
    if type_ in ("date", "time"):
        return _DATE_ORDERS
    units = units_for(Field(name, "", type="number" if type_ == "numbers" else type_))
    return [(unit, unit) for unit in units] if unit_of(name) or FRACTION in units else []


def _details(kind: Kind, specimens: Place[ReadingSpec] | None) -> Iterator[Prompt]:
    for name, detail in DETAILS.items():
        if name == "@specimen":
            if specimens:
                label = f"{specimens.node.spec.row_label} of each row"
                yield Prompt(name, label, specimens.node.label, "detail", True, False, specimens.path, specimens.path)
        elif kind.in_place or name not in _DETAILS_IN_PLACE:
            first, label = name in _FIRST_DETAILS, "Sample reference" if name == "@sample" else detail.label
            yield Prompt(name, label, "Sample", "detail", first, first, units=_units(name, detail.type))


def _table_of(place: Place[Any]) -> str:
    return next((each.path for each in reversed(place.trail) if each.is_table or each.is_list), "")


def _group_of(place: Place[Any], otherwise: str) -> str:
    branches = ": ".join(each.node.label for each in place.trail[:-1])
    return branches or getattr(place.node.spec, "section", "") or otherwise


def _readings(top: Place[ReadingSpec], standard: str) -> Iterator[Prompt]:
    plain_group = "Test"
    for place in walk(top, into=Branch):
        node, specs = place.node, [each.node.spec for each in place.trail]
        if (place.is_table or node.spec.section) and not any(spec.more for spec in specs):
            plain_group = "Other readings"
        if not isinstance(node, Cell) or any(spec.engineer for spec in specs):
            continue
        when = {name: values for spec in specs for name, values in spec.when.items()}
        applies = standard in when.pop("standard", (standard,))
        is_usual = applies and not node.spec.equipment and not any(spec.more or spec.opens_with for spec in specs)
        beside = place.path.removesuffix(node.name)
        yield Prompt(
            place.path,
            node.label,
            _group_of(place, plain_group),
            "reading",
            needed=is_usual,
            asked=node.type in ("number", "numbers"),
            table=_table_of(place),
            specimens=place.trail[0].path if place.trail[0].holds_specimens else "",
            units=_units(node.name, node.type),
            choices=list({"flag": _YES_OR_NO, "choice": node.choices}.get(node.type, {}).items()),
            default=node.default,
            when=when,
            given_by=[name[1:] if name.startswith("/") else beside + name for name in node.spec.given_by],
        )


def _answers(kind: Kind) -> Iterator[Prompt]:
    """The headline results, then the other single ones, then what the worksheet works out beside its readings."""
    results = [each for each in walk(results_tree(kind.results), into=Branch) if isinstance(each.node, Cell)]
    results = [each for each in results if not any(step.node.spec.hidden for step in each.trail) and each.node.label]
    results = [each for each in results if not _table_of(each) or _table_of(each) == _specimens_of(each)]
    results.sort(key=lambda each: not each.node.spec.headline)
    places: dict[str, Place[Any]] = {each.path: each for each in results}
    for derived in filter(_is_worked_out, walk(readings_tree(kind.readings), into=Branch)):
        places.setdefault(derived.path, derived)
    for path, place in places.items():
        units = _units(place.node.name, getattr(place.node, "type", "number"))
        is_headline, group = getattr(place.node.spec, "headline", False), _group_of(place, "Results")
        yield Prompt(
            ANSWER + path, place.node.label, group, "answer", False, is_headline, _table_of(place), units=units
        )


def _specimens_of(place: Place[Any]) -> str:
    return place.trail[0].path if place.trail[0].holds_specimens else ""


def _is_worked_out(place: Place[ReadingSpec]) -> bool:
    node = place.node
    if any(each.node.spec.more for each in place.trail):
        return False
    if not isinstance(node, Cell):
        return isinstance(node, DerivedCell)
    assert place.above
    usual = {each.node.name for each in walk(place.above, into=None) if not each.node.spec.more}
    return node.can_be_derived and not usual.isdisjoint(node.spec.given_by)
