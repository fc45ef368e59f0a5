"""A table's numbers as one file in the store, from which a single column can be read without parsing anything."""

import io
import zipfile
from collections.abc import Iterator
from typing import IO, TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from apps.core.errors import DamagedFileError
from apps.core.files import checksum_of, opened_file
from apps.domain.calculation.recording import RecordedColumn

from .models import ColumnFacts, Recording, Stage

if TYPE_CHECKING:
    from .reading import Table

MOST_STAGES = 100


def pack(table: "Table", file: IO[bytes]) -> None:
    """Write the arrays in numpy's NPZ format. The same table always gives the same bytes, and so is stored once."""
    with zipfile.ZipFile(file, "w") as archive:
        for name, array in _arrays(table):
            with archive.open(zipfile.ZipInfo(f"{name}.npy"), "w") as member:
                np.save(member, array[:1] if _is_constant(array) else array, allow_pickle=False)


def _arrays(table: "Table") -> Iterator[tuple[str, NDArray[Any]]]:
    yield "lines", table.lines
    for place, column in enumerate(table.columns.values()):
        yield f"numbers{place}", column.numbers
        if column.word_at is not None:
            yield f"words{place}", column.word_at


def _is_constant(array: NDArray[Any]) -> bool:
    return bool((array == array[0]).all() or np.isnan(array).all())


def facts_of(table: "Table") -> list[ColumnFacts]:
    return [
        {
            "heading": heading,
            "unit": table.units[heading],
            "has_numbers": bool(np.isfinite(column.numbers).any()),
            "varies": not _is_constant(column.numbers),
            "words": list(column.words),
            "stages": _stages(column),
        }
        for heading, column in table.columns.items()
    ]


def _stages(column: RecordedColumn) -> list[Stage]:
    """Return the values of a column that holds a few names or whole numbers, each for a stretch of rows."""
    is_named = column.word_at is not None and not np.isfinite(column.numbers).any()
    keys = column.word_at if is_named else column.numbers
    assert keys is not None
    keys = keys[keys >= 0]
    changes = np.count_nonzero(keys[1:] != keys[:-1])
    if not 0 < changes < min(MOST_STAGES, len(keys) / 2) or (keys % 1).any():
        return []
    values, firsts, counts = np.unique(keys, return_index=True, return_counts=True)
    return [
        {"value": column.words[values[at]] if is_named else float(values[at]), "rows": int(counts[at])}
        for at in firsts.argsort()
    ]


class StoredTable:
    """A recording as a calculation sees it. Nothing is read from the store until a column is asked for."""

    def __init__(self, recording: Recording) -> None:
        self._recording = recording
        self.key, self.name = f"{recording.pk} {recording.arrays}", recording.name
        self.checksum = checksum_of(recording.file)
        self.units = {each["heading"]: each["unit"] for each in recording.columns}

    def lines(self) -> NDArray[np.int32]:
        return self._read("lines")

    def column(self, heading: str) -> RecordedColumn:
        place = list(self.units).index(heading)
        words = tuple(self._recording.columns[place]["words"])
        return RecordedColumn(self._read(f"numbers{place}"), words, self._read(f"words{place}") if words else None)

    def _read(self, name: str) -> NDArray[Any]:
        with opened_file(self._recording.arrays) as file:
            try:
                with zipfile.ZipFile(file) as archive:
                    content = archive.read(f"{name}.npy")  # which checks it against its CRC
            except (zipfile.BadZipFile, KeyError, EOFError, ValueError, NotImplementedError):
                content = b""
        if not content:
            raise DamagedFileError(f"The stored rows of {self.name} are damaged. Restore them from a backup.")
        return np.broadcast_to(np.load(io.BytesIO(content), allow_pickle=False), self._recording.rows)
