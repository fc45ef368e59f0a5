"""Tests in the ground, which AGS places by location and depth: finding the points and the layers of each."""

from collections import defaultdict

from ..findings import Findings
from .groups import GROUPS, SAMPLE_KEYS, has_marks
from .reader import Document, Row
from .results import Result
from .values import comparable


def is_position(row: Row) -> bool:
    """Whether it names no sample. GeoLab's own exports do, under added headings."""
    return not any(row[heading] for heading in SAMPLE_KEYS[1:])


def set_soundings_aside(document: Document, findings: Findings) -> list[dict[str, str | int]]:
    """Take out the soundings that name no sample, so that the import adds none for them, and list their groups."""
    unread: list[dict[str, str | int]] = []
    for name, group in GROUPS.items():
        if not (group.by_location and group.points):
            continue
        with_sample = {row["LOCA_ID"] for row in document.rows[name] if not is_position(row)}
        for each in (name, group.points.group):
            if aside := [row for row in document.rows[each] if row["LOCA_ID"] not in with_sample]:
                document.rows[each] = [row for row in document.rows[each] if row["LOCA_ID"] in with_sample]
                unread.append({"group": each, "rows": len(aside), "line": aside[0].table.line})
                message = f"{name}: Soundings were not read, as each would add a sample. To take them, import the file "
                findings.warn("soundings_left", f"{message}again and ask for soundings.", aside[0].table.line)
    return unread


class Positions:
    def __init__(self, name: str, rows: list[Row]) -> None:
        self.name, self.group = name, GROUPS[name]
        self._tests = {self._key(row): row for row in reversed(rows)} if self.group.points else {}

    def _key(self, row: Row) -> tuple[float | str, ...]:
        return row["LOCA_ID"], *(comparable(row[key]) if key.endswith("DPTH") else row[key] for key in self.group.keys)

    def test_of(self, point: Row) -> Row:
        """Return the row of a point's test, or else the point's own."""
        return self._tests.get(self._key(point), point)

    def share_out(self, rows: list[Row], tests: list[Result]) -> list[Row]:
        """Give each layer to the test at its location that it fits best, and return those that fit none."""
        if not (layers := self.group.layers):
            return []
        at: defaultdict[str, list[Result]] = defaultdict(list)
        for test in tests:
            at[test.source["LOCA_ID"]].append(test)
        left = []
        for row in rows:
            depth = _depth(row, layers.group)
            above = [test for test in at[row["LOCA_ID"]] if _depth(test.source, self.name) <= depth + 0.005]
            if above and has_marks(row, layers.marks):
                max(above, key=lambda test: self._fit(test.source, row, layers.group)).layer_rows.append(row)
            else:
                left.append(row)
        return left

    def _fit(self, test: Row, layer: Row, layers: str) -> tuple[bool, bool, float]:
        """The same reference counts most, then the same day, then the nearest start above it."""
        reference = layer[f"{layers}_TESN"].partition("(")[0]  # an export adds "(2)" to a key that is taken
        same_day = test[f"{self.name}_DATE"] == layer[f"{layers}_DATE"]
        return test[f"{self.name}_TESN"] == reference, same_day, _depth(test, self.name)


def _depth(row: Row, group: str) -> float:
    depth = comparable(row[f"{group}_DPTH"])
    return depth if isinstance(depth, float) else 0.0
