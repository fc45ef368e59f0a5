"""A table of readings as numpy columns, the same whether its rows were typed or recorded by a logger.

    class Specimen(Readings):
        rows: list[Row] = reading("Readings", table=True)
        recording: Recording | None = reading("Logger's file")

    columns = series_of(specimen.rows, specimen.recording, Row, sheet, "specimens.0.rows")
    if (row := columns.first(columns["displacement_mm"] >= height)) is not None:
        columns.refuse(sheet, row, "displacement_mm", "The displacement reaches the specimen's height.")

numpy is imported when it is first needed, which keeps it out of a server that only sees index tests.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from ..measures.messages import say
from .fields import Readings
from .recording import RecordedTable, Recording, number_names, recording_name
from .sheet import Sheet
from .thinning import thinned

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

__all__ = ["Columns", "Recording", "series_of", "thinned"]


@dataclass(frozen=True)
class Columns:
    """Each number that a row may hold, in its reading's unit, with NaN for a blank. Blank rows are left out.

    The arrays of a recording are shared between calculations, so none can be written to.
    """

    values: Mapping[str, "NDArray[np.float64]"]
    places: "NDArray[np.int32]"  # of each row: its index in the typed table, or its line in the file
    path: str  # of the typed table, or of the recording
    file: str = ""  # the name of the logger's file

    def __len__(self) -> int:
        return len(self.places)

    def __getitem__(self, name: str) -> "NDArray[np.float64]":
        return self.values[name]

    @property
    def is_recorded(self) -> bool:
        return bool(self.file)

    def has(self, name: str) -> bool:
        """Whether any row gives this reading."""
        import numpy as np

        return not np.isnan(self.values[name]).all()

    def first(self, marked: "NDArray[np.bool_]") -> int | None:
        """Return the first row that is marked, if any is."""
        return int(marked.argmax()) if marked.any() else None

    def only(self, kept: "NDArray[np.bool_]") -> "Columns":
        """Return the rows that are marked. They still know where they came from."""
        if kept.all():
            return self
        values = {name: column[kept] for name, column in self.values.items()}
        return Columns(values, self.places[kept], self.path, self.file)

    def path_of(self, row: int, name: str) -> str:
        """Return where a finding about this cell belongs: at the cell if it was typed, else at the recording."""
        return self.path if self.is_recorded else f"{self.path}.{self.places[row]}.{name}"

    def located(self, row: int, message: str) -> str:
        """Return the message, which for a recorded row first names its line."""
        return say(f"{self.file}, line {self.places[row]}: ", message) if self.is_recorded else message

    def refuse(self, sheet: Sheet, row: int, name: str, message: str) -> None:
        sheet.refuse(self.path_of(row, name), self.located(row, message))

    def warn(self, sheet: Sheet, code: str, row: int, name: str, message: str) -> None:
        sheet.warn(code, self.located(row, message), self.path_of(row, name))


def series_of(
    rows: Sequence[Readings], recording: Recording | None, row_model: type[Readings], sheet: Sheet, path: str
) -> Columns:
    """Return the columns of the table at `path`, such as "specimens.0.rows", or of the recording in its place.

    A recording that cannot be used is refused on the sheet, and gives no rows.
    """
    if recording is None:
        return _typed(rows, row_model, path)
    from .recorded_rows import RecordingError, recorded_rows

    at = recording_name(path)
    if any(not row.is_empty for row in rows):
        sheet.inform("recorded", "The logger's file is used in place of the rows that were typed.", at)
    table = sheet.recordings(recording.id) if sheet.recordings else None
    if table is None:
        sheet.refuse(at, "There is no such recording, or it is not yours to see. Add the file again.", "invalid")
        return _typed([], row_model, path)
    try:
        values, lines = recorded_rows(table, recording, row_model)
    except RecordingError as problem:
        sheet.refuse(at, problem.message, problem.code)
        return _typed([], row_model, path)
    _note_origin(table, recording, len(lines), sheet, at)
    return Columns(sheet.logged(path, recording, values), lines, at, table.name)


def _note_origin(table: RecordedTable, recording: Recording, count: int, sheet: Sheet, at: str) -> None:
    """Say where the rows came from, and query those that another table has taken already."""
    described = ", ".join([table.name, *recording.rows_in_words, f"{count:,} {'row' if count == 1 else 'rows'}"])
    label = f"SHA-256 {table.checksum[:12]}"
    is_new = at not in sheet.inputs
    sheet.inputs[at] = {"value": described, "origin": "recording", "label": label, "source": recording.id}
    taken = repr([table.checksum, recording.rows_in_words, sorted(recording.columns.values())])
    if is_new and taken in sheet.recorded:
        sheet.warn("repeated", f"These rows of {table.name} are used twice in this test. Is it the right file?", at)
    sheet.recorded.add(taken)


def _typed(rows: Sequence[Readings], row_model: type[Readings], path: str) -> Columns:
    import numpy as np

    filled = [index for index, row in enumerate(rows) if not row.is_empty]
    values = {
        name: np.array([getattr(rows[index], name) for index in filled], dtype=np.float64)  # None becomes NaN
        for name in number_names(row_model)
    }
    return Columns(values, np.array(filled, dtype=np.int32), path)
