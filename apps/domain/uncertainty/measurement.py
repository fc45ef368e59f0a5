"""One test as a function from the errors in its inputs to its results."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any, Literal, NamedTuple

from pydantic import ValidationError

from ..calculation.declaration import Kind
from ..calculation.equipment import Calibrations, fill_from_equipment
from ..calculation.fields import Readings, Results, reading_specs
from ..calculation.paths import copied, leaves, set_at
from ..calculation.recording import Recordings
from ..calculation.shapes import owner_of, shape_of
from ..calculation.sheet import Sheet, Source
from ..calculation.validation import read
from ..measures.quantities import parse_quantity
from ..measures.standards import Standard
from .inputs import Move, UncertaintyError
from .nudged_sheet import NudgedSheet, Shift
from .numbers import is_blank_number, is_possible, matching, numbers_in, with_numbers

_ROWS_PER_NUMBER = 1000  # of a recorded column, which take about as long to calculate as one typed number


class Place(NamedTuple):
    """Where a number enters the calculation."""

    through: Literal["readings", "sheet", "source"]
    path: str
    value: float  # 1 for a recorded column
    of: str = ""  # the kind of a source
    is_whole: bool = False


Shifts = Mapping[Place, Shift]
Values = dict[str, float]  # results by their paths


class Measurement:
    """Takes what `evaluate` takes, and reads it once.

    results: each number among the results, by its path. The points of a drawn curve are not among them.
    values: each number that an input may move, by its path, in the stored unit.
    columns: the same for recordings, as "specimens.0.rows.*.load_n", each with its number of rows.
    """

    def __init__(
        self,
        kind: Kind,
        typed: Any,
        standard: Standard = "astm",
        *,
        sources: Mapping[str, Source] | None = None,
        family: Callable[[], Sequence[Source]] | None = None,
        calibrations: Calibrations | None = None,
        recordings: Recordings | None = None,
    ) -> None:
        self.kind, self.standard = kind, standard
        first = self._first = Sheet(standard, sources or {}, recordings=recordings, typed=typed)
        if calibrations:
            typed = fill_from_equipment(kind.readings, typed, calibrations, first)
        self.readings = read(kind.readings, typed, first)
        if family and kind.wants_family(self.readings):
            first.family = family()
        sheet = self._sheet({}, first.sources)
        self.calculated = self._calculate(self.readings, sheet) or kind.results()
        self._faults = _faults(sheet)
        self._lengths: dict[str, int] = {}
        self._centre = dict(numbers_in(self.calculated, "", self._lengths))
        self._supplied, self._noted, self.columns = sheet.supplied, sheet.inputs, sheet.columns
        self._given = dict(numbers_in(self.readings, "", {}))
        self.values = self._given | self._supplied
        as_reported = self._calculate(self.readings, replace(first, findings=[], inputs={}, recorded=set()))
        reported = dict(numbers_in(as_reported, "", {})) if as_reported else {}
        self.results = {path: value for path, value in reported.items() if path in self._centre}

    @property
    def size(self) -> int:
        """How many numbers it has, which is what the time of one calculation goes by."""
        return max(len(self.values) + len(self.results) + sum(self.columns.values()) // _ROWS_PER_NUMBER, 1)

    def has_result(self, path: str) -> bool:
        """Whether a numerical result is so named, though these readings may leave it undetermined."""
        first_row = path.replace("*", "0")
        return bool(matching(path, self.results)) or is_blank_number(self.calculated, first_row)

    def places(self, move: Move) -> list[Place]:
        """Return the numbers that a move names, or raise UncertaintyError."""
        if move.of:
            source = self._first.sources.get(move.of)
            numbers = {path: value for path, value in leaves(source.results if source else {}) if type(value) is float}
            found = [Place("source", path, numbers[path], move.of) for path in matching(move.path, numbers)]
        else:
            found = [Place("sheet", path, 1.0) for path in matching(move.path, self.columns)]
            found += [self._place(path) for path in matching(move.path, self.values)]
            found = found or self._left_blank(move.path)
        if not found:
            raise UncertaintyError(move.path, f'There is no reading with a number at "{move.path[:80]}".')
        return found

    def _place(self, path: str) -> Place:
        if path in self._supplied:
            return Place("sheet", path, self._supplied[path])
        is_whole = float not in shape_of(*owner_of(self.kind.readings, path)).types
        return Place("readings", path, self._given[path], is_whole=is_whole)

    def _left_blank(self, path: str) -> list[Place]:
        """Find what a blank stands for: a value that changes nothing when typed, though one beside it would."""
        if not is_blank_number(self.readings, path):
            return []
        owner, name = owner_of(self.kind.readings, path)
        words = reading_specs(owner)[name].if_blank
        noted = self._noted[path]["value"] if path in self._noted else None
        for guess in (noted, words.get(self.standard, words.get("*")), self._centre.get(path), 0.0):
            try:
                value = parse_quantity(guess, name)
            except ValueError:
                continue
            place = Place("readings", path, value, is_whole=float not in shape_of(owner, name).types)
            same = self.changes({place: Shift()})
            if same is None or len(same) != len(self._centre) or _any_moved(same, self._centre):
                continue
            beside = self.changes({place: Shift(1 if place.is_whole else 1e-3, 1e-3)})
            if beside and _any_moved(beside, self._centre):
                return [place]
        return []

    def changes(self, shifts: Shifts) -> Values | None:
        """Return how far each result moves, leaving out those that are lost. None if the readings are impossible."""
        moved, sources = {}, dict(self._first.sources)
        for place, shift in shifts.items():
            value = round(shift.of(place.value)) if place.is_whole else shift.of(place.value)
            if place.through == "readings":
                if not is_possible(self.kind.readings, place.path, value):
                    return None
                moved[place.path] = value
            elif place.through == "source":
                if sources[place.of] is self._first.sources[place.of]:
                    sources[place.of] = replace(sources[place.of], results=copied(dict(sources[place.of].results)))
                set_at(sources[place.of].results, place.path, value)
        sheet = self._sheet({place.path: shifts[place] for place in shifts if place.through == "sheet"}, sources)
        results = self._calculate(with_numbers(self.readings, moved), sheet)
        if results is None or _faults(sheet) - self._faults:
            return None
        lengths: dict[str, int] = {}
        found = dict(numbers_in(results, "", lengths))
        # Where a table gains or loses a row, the others may no longer be the rows that they were.
        unlike = tuple(table for table, count in lengths.items() if count != self._lengths.get(table))
        return {
            path: found[path] - value
            for path, value in self._centre.items()
            if path in found and not path.startswith(unlike)
        }

    def _sheet(self, shifts: Mapping[str, Shift], sources: Mapping[str, Source]) -> NudgedSheet:
        first = self._first
        return NudgedSheet(
            self.standard,
            sources,
            first.family,
            recordings=first.recordings,
            typed=first.typed,
            equipment=first.equipment,
            shifts=shifts,
        )

    def _calculate(self, readings: Readings, sheet: Sheet) -> Results | None:
        try:
            if sheet.equipment:
                readings = self.kind.from_calibrations(readings, sheet)
            return self.kind.calculate(readings, sheet)
        except (ArithmeticError, ValidationError):
            return None


def _faults(sheet: Sheet) -> Counter[str | None]:
    return Counter(finding["field"] for finding in sheet.findings if finding["level"] == "error")


def _any_moved(changes: Values, centre: Values) -> bool:
    return any(abs(change) > 1e-9 * abs(centre[path]) for path, change in changes.items())
