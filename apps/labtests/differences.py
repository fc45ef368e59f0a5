"""A test's history in the words and units of its worksheet."""

from collections.abc import Iterator, Sequence
from typing import Any

from django.urls import reverse

from apps.core.history.reading import Entry, Link, Names, Row, in_declared_order, label_of, links_in, text_of
from apps.domain.calculation.fields import owner_of, reading_specs, result_specs
from apps.domain.measures.position import show_length
from apps.domain.measures.units import shown_unit
from apps.domain.presentation.display import reading_unit, show_reading
from apps.domain.registry import KINDS
from apps.domain.specifications.verdicts import OUTCOMES

from .models import Change, LabTest
from .sittings import Sitting, sitting_of

_LABELS = {"warnings_seen": "Warning seen", "stale": "Stale"}
_NOT_THE_WORK = ("status", "stale", "warnings_seen")
_ALONG_THE_ROAD = ("station_m", "offset_m")


def read_changes(changes: Sequence[Change]) -> list[Entry]:
    """Takes the first change of each sitting, with its test and that test's project and sample."""
    sittings = [sitting_of([change, *change.continuations.all()]) for change in changes]
    names = names_in(sittings)
    return [
        Entry(
            change,
            str(change.test),
            reverse("test-history", args=[change.test_id]),
            rows_of(change.test, sitting, names),
            sitting.ended_at if sitting.ended_at != change.created_at else None,
        )
        for change, sitting in zip(changes, sittings, strict=True)
    ]


def changed_values(test: LabTest, change: Change) -> list[tuple[str, str, str]]:
    """Return the name of each value in one change, what it was and what it became."""
    sitting = sitting_of([change])
    return [(row.name, row.before, row.after) for row in rows_of(test, sitting, names_in([sitting]))]


def changes_since_reopening(test: LabTest) -> list[tuple[Any, list[Row]]]:
    """Return the amendment under way and the last return since then, each with all that has changed after it."""
    steps = test.changes.filter(action__in=("amended", "returned")).select_related("who").order_by("pk")
    marks: dict[str, Any] = {}
    for change in steps:
        marks = {"amended": change} if change.action == "amended" else marks | {"returned": change}
    if not marks:
        return []
    changes = list(test.changes.filter(pk__gte=min(mark.pk for mark in marks.values())).order_by("pk"))
    sittings = [sitting_of([each for each in changes if each.pk >= mark.pk]) for mark in marks.values()]
    for sitting in sittings:
        for path in [path for path in sitting.after if path.startswith(_NOT_THE_WORK)]:
            del sitting.after[path]
    names = names_in(sittings)
    return [(mark, rows_of(test, sitting, names)) for mark, sitting in zip(marks.values(), sittings, strict=True)]


def names_in(sittings: Sequence[Sitting]) -> Names:
    def links(state: dict[str, Any]) -> Iterator[Link]:
        yield from links_in(LabTest, state)
        yield from ((LabTest, key) for path, key in state.items() if key and path.startswith("uses."))

    states = [state for each in sittings for state in (each.before, each.after)]
    states += [{path: value} for each in sittings for path, lost in each.overwritten.items() for value in lost]
    return Names(link for state in states for link in links(state))


def rows_of(test: LabTest, sitting: Sitting, names: Names) -> list[Row]:
    return [
        Row(
            _name(test, path),
            _text(test, path, sitting.before[path], names),
            _text(test, path, sitting.after[path], names),
            tuple(_text(test, path, value, names) for value in sitting.overwritten.get(path, ())),
        )
        for path in in_declared_order(LabTest, sitting.after)
        if not (path.startswith("reported.") and path.replace("reported", "shown", 1) in sitting.after)
    ]


def _name(test: LabTest, path: str) -> str:
    group, _, rest = path.partition(".")
    kind = test.declaration
    try:
        if group == "readings":
            owner, name = owner_of(kind.readings, rest)
            places = [f"row {int(key) + 1}" if key.isdecimal() else key for key in rest.split(".") if key != name]
            label = reading_specs(owner)[name].label
            return f"{label} ({' '.join(places).replace('_', ' ')})" if places else label
        if group in ("reported", "results"):
            unit = shown_unit(rest, "mg_m3").symbol  # results are recorded in the stored unit
            label = f"{'Result' if group == 'reported' else 'Unrounded'}: {result_specs(kind.results)[rest].label}"
            return f"{label} ({unit})" if unit else label
        if group == "shown":
            return f"Result: {result_specs(kind.results)[rest].label}"
        if group == "uses":
            return f"{KINDS[rest].label} from"
    except (KeyError, ValueError, AttributeError):  # a name that this kind of test does not have
        return path
    if path in _ALONG_THE_ROAD:
        return path.removesuffix("_m").capitalize()
    return _LABELS.get(group) or label_of(LabTest, path)


def _text(test: LabTest, path: str, value: Any, names: Names) -> str:
    group, _, rest = path.partition(".")
    if value is None:
        return ""
    if group == "uses":
        return names.of(LabTest, value)
    if path == "verdict":
        return OUTCOMES.get(value, value)
    if path in _ALONG_THE_ROAD:
        units = test.project.units
        return f"{show_length(value, path, units)} {shown_unit(path, units).symbol}"
    if group != "readings":
        return text_of(LabTest, path, value, names)
    try:
        model = test.declaration.readings
        unit = reading_unit(model, rest, test.project.units)
        text = show_reading(value, owner_of(model, rest)[1], unit)
    except (KeyError, ValueError, AttributeError):
        return str(value)
    return f"{text} {unit.symbol}".strip() if text.replace(".", "").lstrip("-").isdecimal() else text
