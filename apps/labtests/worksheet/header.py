"""The block above the readings, described as `layout` describes readings so that the same grid draws it."""

from collections.abc import Mapping
from typing import Any

from django.core.exceptions import ValidationError

from apps.domain.registry import KINDS
from apps.domain.standards import STANDARD_NAMES
from apps.labtests.models import LabTest, Status
from apps.labtests.selectors import candidate_sources

MOST_SOURCES = 200
_TYPES = {"tested_on": "date", "standard": "choice", "remarks": "note", "departures": "note"}
_STANDINGS = dict(Status.choices)


def _field(name: str) -> Any:
    return LabTest._meta.get_field(name)


def header_layout(test: LabTest, *, with_sources: bool) -> list[dict[str, Any]]:
    fields: dict[str, dict[str, Any]] = {
        name: {
            "name": name,
            "type": type_,
            "label": _field(name).verbose_name.capitalize(),
            "longest": _field(name).max_length,
            "choices": [],
            "more": name == "departures",
        }
        for name, type_ in _TYPES.items()
    }
    standards = [[name, STANDARD_NAMES[name]] for name in test.declaration.standards]
    fields["standard"] |= {"choices": standards, "default": test.standard}
    sources = [_source_field(test, kind) for kind in test.declaration.uses if with_sources]
    return [*fields.values(), *sources]


def _source_field(test: LabTest, kind: str) -> dict[str, Any]:
    candidates = candidate_sources(test, kind).defer("readings", "calculated").select_related(None)
    found = {str(each.pk): each for each in candidates.select_related("sample")[:MOST_SOURCES]}
    chosen = test.uses.get(kind)
    if chosen and chosen not in found:
        found[chosen] = LabTest.objects.get(pk=chosen)
    return {
        "name": f"uses.{kind}",
        "type": "choice",
        "label": f"{KINDS[kind].label} from",
        "blank": "This sample's own test",
        "choices": [
            [pk, f"{each.sample.lab_number} ({each.sample.reference}), {_STANDINGS[each.status].lower()}"]
            for pk, each in found.items()
        ],
        # A field test's Proctor is nearly always on another sample.
        "more": not (test.declaration.in_place and kind == "proctor"),
    }


def show_header(test: LabTest, *, with_sources: bool) -> dict[str, str]:
    shown = {name: str(value) for name in _TYPES if (value := getattr(test, name))}
    return shown | {f"uses.{kind}": source for kind, source in test.uses.items() if with_sources}


def read_header(test: LabTest, entries: Mapping[str, str]) -> tuple[dict[str, Any], dict[str, str]]:
    """Return the fields that these entries set, and the reason for each entry that cannot be kept.

    One bad entry here must not hold up the readings. Raises ValueError for an entry that no sheet can have made.
    """
    fields: dict[str, Any] = {}
    rejected = {}
    for name, text in entries.items():
        group, _, kind = name.partition(".")
        try:
            if name in _TYPES:
                fields[name] = _field(name).formfield().clean(text)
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
