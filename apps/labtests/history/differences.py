"""A test's history in the words and units of its worksheet."""

from collections.abc import Iterator, Sequence
from typing import Any

from django.urls import reverse

from apps.core.history.reading import Entry, Link, Names, Row, in_declared_order, label_of, links_in, text_of
from apps.domain.calculation.fields import ReadingSpec, ResultSpec
from apps.domain.calculation.recording import rows_name
from apps.domain.calculation.shapes import owner_of
from apps.domain.measures.position import show_length
from apps.domain.measures.shown_units import shown_unit
from apps.domain.measures.spelling import spelt
from apps.domain.presentation.display import reading_unit, show_reading
from apps.domain.presentation.recorded import part_in_words, split_at_recording
from apps.domain.presentation.tree import Place, locate, readings_tree, results_tree
from apps.domain.registry import KINDS
from apps.domain.specifications.verdicts import OUTCOMES
from apps.labtests.models import Change, LabTest
from apps.recordings.models import Recording
from apps.recordings.selectors import among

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
    # Anyone may type an id, so only a recording that some test really uses is named.
    recordings = among((key for state in states for path, key in state.items() if path.endswith("recording.id")), None)
    files = [(Recording, pk) for pk in recordings.values_list("pk", flat=True)]
    return Names([*files, *(link for state in states for link in links(state))])


def rows_of(test: LabTest, sitting: Sitting, names: Names) -> list[Row]:
    definition = test.declaration.definition
    own_labels = [each.label for each in definition.results] if definition else []
    return [
        Row(
            spelt(_name(test, path), test.dialect, own_labels),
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
    # A name that this kind of test does not have is given as it was stored.
    if group == "readings" and (inside := split_at_recording(kind.readings, rest)):
        table = locate(readings_tree(kind.readings), rows_name(inside[0]))
        return f"{part_in_words(kind.readings, *inside)[0]}: {_reading_name(table)}" if table else path
    if group == "readings":
        reading = locate(readings_tree(kind.readings), rest)
        return _reading_name(reading) if reading else path
    if group in ("reported", "results", "shown"):
        result = locate(results_tree(kind.results), rest)
        return _result_name(group, result) if result else path
    if group == "uses":
        return f"{KINDS[rest].label} from" if rest in KINDS else path
    if path in _ALONG_THE_ROAD:
        return path.removesuffix("_m").capitalize()
    return _LABELS.get(group) or label_of(LabTest, path)


def _reading_name(place: Place[ReadingSpec]) -> str:
    """Return such as "Dry mass (trials row 2)" or "Load (specimen 2, readings row 3)"."""
    in_specimen = any(each.holds_specimens for each in place.trail)
    steps = []
    for each in place.trail:
        name = each.node.label.lower() if in_specimen else each.node.name.replace("_", " ")
        row = "" if each.row is None else f"row {each.number}"
        if each.holds_specimens:
            steps.append(each.row_name.lower())
        else:
            steps.append(row if each is place else f"{name} {row}".strip())
    where = (", " if in_specimen else " ").join(filter(None, steps))
    return f"{place.node.label} ({where})" if where else place.node.label


def _result_name(group: str, place: Place[ResultSpec]) -> str:
    # "shown" results carry their unit in their text. The others are recorded in the stored unit.
    label = place.node.label if group == "shown" else place.node.heading("mg_m3")
    specimens = "".join(f", {each.row_name.lower()}" for each in place.trail if each.holds_specimens)
    return f"{'Unrounded' if group == 'results' else 'Result'}: {label}{specimens}"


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
    if inside := split_at_recording(test.declaration.readings, rest):
        file = names.of(Recording, value) if inside[1] == "id" else ""
        return f"{file} ({value[:8]})" if file else part_in_words(test.declaration.readings, *inside, value)[1]
    try:
        model = test.declaration.readings
        unit = reading_unit(model, rest, test.project.units)
        text = show_reading(value, owner_of(model, rest)[1], unit)
    except (KeyError, ValueError, AttributeError):
        return str(value)
    return f"{text} {unit.symbol}".strip() if text.replace(".", "").lstrip("-").isdecimal() else text
