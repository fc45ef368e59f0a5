"""The block above the readings, described as `layout` describes readings so that the same grid draws it."""

from collections.abc import Mapping
from datetime import date
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import Q, QuerySet
from django.forms import ModelChoiceField

from apps.accounts.access import STAFF
from apps.accounts.models import User
from apps.domain.measures.standards import STANDARD_NAMES
from apps.domain.measures.typed_dates import is_day_first, read_date
from apps.domain.measures.words import day_text
from apps.domain.presentation.dialect import reworded
from apps.domain.registry import KINDS, REFERENCE
from apps.labtests.models import Control, LabTest, Status
from apps.labtests.selectors import candidate_sources

from .position import POSITION, position_layout, read_position, show_position

MOST_SOURCES = 200
SOURCE_FACTS = (
    "pk",
    "sample__lab_number",
    "sample__reference",
    "status",
    "kind",
    "calculated__readings__effort",
    "number",
    "control",
)
_TYPES = {"tested_on": "date", "standard": "choice", "due_on": "date", "remarks": "note", "departures": "note"}
# At the bench a date is typed, which a browser's date picker allows in one form only.
_TYPED_DATE = {"type": "text", "longest": 40, "help": "Such as 2026-12-24, 24 Dec 2026 or Dec 24, 2026."}
_STANDINGS = dict(Status.choices)


def _field(name: str) -> Any:
    return LabTest._meta.get_field(name)


def _choosable(test: LabTest) -> dict[str, QuerySet[Any]]:
    """Return the records that each cell of the laboratory's own may name."""
    return {
        "assignee": User.objects.filter(Q(role__in=STAFF, is_active=True) | Q(pk=test.assignee_id)).order_by(
            "username"
        ),
        "specification": test.project.specifications.filter(Q(withdrawn=False) | Q(pk=test.specification_id)),
    }


def plain_cell(name: str) -> dict[str, Any]:
    return {
        "name": name,
        "type": _TYPES[name],
        "label": _field(name).verbose_name.capitalize(),
        "longest": _field(name).max_length,
        "more": name in ("departures", "due_on"),
    }


def choice_cell(name: str, label: str, blank: str, choices: list[list[str]], *, more: bool = False) -> dict[str, Any]:
    return {"name": name, "type": "choice", "label": label, "blank": blank, "choices": choices, "more": more}


def source_choice(
    pk: object,
    lab_number: str,
    reference: str,
    status: str,
    kind: str = "",
    effort: str | None = None,
    number: str = "",
    control: str = "",
) -> list[str]:
    words = f"{lab_number} ({reference}), {_STANDINGS[status].lower()}"
    if control:
        words += f", {Control(control).label.lower()}"
    if kind == REFERENCE.name and (effort or status not in (Status.IMPORTED, Status.SCHEDULED)):
        words += f", {effort or 'standard'} effort"
    return [str(pk), f"{number} · {words}" if number else words]


def header_layout(test: LabTest, *, with_sources: bool) -> list[dict[str, Any]]:
    """Without `with_sources`, as for a client, it leaves out the cells that name other records."""
    standards = [[name, STANDARD_NAMES[name]] for name in test.declaration.standards]
    cells = [plain_cell("tested_on"), plain_cell("standard") | {"choices": standards, "default": test.standard}]
    cells += [
        cell if test.declaration.in_place else cell | {"more": True} for cell in position_layout(test.project.units)
    ]
    if with_sources:
        named = {name: [[str(each.pk), str(each)] for each in found] for name, found in _choosable(test).items()}
        cells += [_source_cell(test, kind) for kind in test.declaration.uses]
        if named["specification"]:
            cells.append(
                choice_cell("specification", "Specification", "By material", named["specification"], more=True)
            )
        cells += [choice_cell("assignee", "Assigned to", "Anyone", named["assignee"], more=True), plain_cell("due_on")]
    cells = [cell | _TYPED_DATE if cell["type"] == "date" else cell for cell in cells]
    return reworded([*cells, plain_cell("remarks"), plain_cell("departures")], test.dialect)


def _source_cell(test: LabTest, kind: str) -> dict[str, Any]:
    choices = [source_choice(*each) for each in candidate_sources(test, kind).values_list(*SOURCE_FACTS)[:MOST_SOURCES]]
    if (chosen := test.uses.get(kind)) and all(chosen != pk for pk, _ in choices):
        choices.append(source_choice(*LabTest.objects.values_list(*SOURCE_FACTS).get(pk=chosen)))
    # A field test's Proctor is nearly always on another sample.
    more = not (test.declaration.in_place and KINDS[kind].is_reference)
    return choice_cell(f"uses.{kind}", f"{KINDS[kind].label} from", "This sample's own test", choices, more=more)


def show_header(test: LabTest, *, with_sources: bool, units: str = "") -> dict[str, str]:
    shown = {name: getattr(test, name) for name in _TYPES if with_sources or name != "due_on"}
    if with_sources:
        shown |= {"assignee": test.assignee_id, "specification": test.specification_id}
        shown |= {f"uses.{kind}": source for kind, source in test.uses.items()}
    position = show_position(test, units or test.project.units)
    return {name: _as_text(value) for name, value in shown.items() if value} | position


def _as_text(value: object) -> str:
    return day_text(value) if isinstance(value, date) else str(value)


def _read_day(text: str, standard: str) -> date | None:
    try:
        return read_date(text, day_first=is_day_first(standard)) if text.strip() else None
    except ValueError as problem:
        raise ValidationError(str(problem)) from None


def read_header(test: LabTest, entries: Mapping[str, str], units: str = "") -> tuple[dict[str, Any], dict[str, str]]:
    """Return the fields that these entries set, and the reason for each entry that cannot be kept.

    One bad entry here must not hold up the readings. Raises ValueError for an entry that no sheet can have made.
    """
    fields: dict[str, Any] = {}
    rejected = {}
    for name, text in entries.items():
        group, _, kind = name.partition(".")
        try:
            if _TYPES.get(name) == "date":
                fields[name] = _read_day(text, test.project.standard)
            elif name in _TYPES:
                fields[name] = _field(name).formfield().clean(text)
            elif name in POSITION:
                fields[name] = read_position(name, text, units or test.project.units)
            elif name in ("assignee", "specification"):
                fields[name] = ModelChoiceField(_choosable(test)[name], required=False).clean(text)
            elif group == "uses" and kind in test.declaration.uses:
                if text and not candidate_sources(test, kind).filter(pk=text).exists():
                    raise ValidationError("That test is void, or not of this project.")
                uses = fields.get("uses", test.uses) | {kind: text}
                fields["uses"] = {each: source for each, source in uses.items() if source}
            else:
                raise ValueError(f'This sheet has no cell "{name[:60]}".')
        except ValidationError as problem:
            rejected[name] = " ".join(problem.messages)
    return fields, rejected
