"""What a file holds, sorted under its locations and samples. Nothing here touches the database."""

from collections import Counter, defaultdict
from collections.abc import Callable, Container, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from apps.core.jobs import JobError
from apps.domain.calculation.formats import ChildRows

from ..findings import Findings, quoted
from . import chemistry
from .groups import GROUPS, NO_LOCATION, SAMPLE_KEYS
from .microns import microns_message, read_microns
from .positions import Positions, is_position
from .reader import Document, Row
from .results import Result
from .sample_types import is_same_type
from .schedules import is_closed
from .untested import is_untested
from .values import comparable, fields

MOST_RECORDS = 200_000
MOST_POINTS = 1000
MOST_OF_A_SAMPLE = 1000
MOST_AT_A_PLACE = 50  # samples among which one is looked for under another spelling of its type
LONGEST_KEY = 100
LOCATION_HEADINGS = (
    *("LOCA_TYPE", "LOCA_NATE", "LOCA_NATN", "LOCA_GREF", "LOCA_GL", "LOCA_REM", "LOCA_FDEP"),
    *("LOCA_LOCX", "LOCA_LOCY", "LOCA_LOCZ"),
)
SAMPLE_HEADINGS = ("SAMP_BASE", "SAMP_DTIM", "SAMP_REM", "SAMP_DESC")


class SampleKey(NamedTuple):
    """A sample's keys as they are compared: 004.00 is 4.0."""

    location: str
    depth: float | str
    reference: str
    type: str
    id: str

    @classmethod
    def of(cls, keys: Mapping[str, str]) -> "SampleKey":
        location, depth, *others = (keys.get(heading, "") for heading in SAMPLE_KEYS)
        return cls(location, comparable(depth), *others)

    def under_another_type(self, others: list["SampleKey"], meanings: Mapping[str, str]) -> "SampleKey | None":
        """Of the samples with its location, depth and reference, return the only one that writes its type otherwise."""
        if len(others) > MOST_AT_A_PLACE:
            return None
        possible = (each for each in others if not (self.id and each.id) or self.id == each.id)
        fitting = [each for each in possible if is_same_type(self.type, each.type, meanings)]
        return fitting[0] if len(fitting) == 1 else None

    def type_message(self, other: "SampleKey") -> str:
        return f"SAMP_TYPE {quoted(self.type)} was taken for {quoted(other.type)}, as only that sample fits."


@dataclass
class Received:
    """A location or a sample."""

    line: int
    row: dict[str, str]
    results: list[Result] = field(default_factory=list)
    schedule: list[Row] = field(default_factory=list)
    chemistry: list[Row] = field(default_factory=list)


class Contents:
    def __init__(
        self, document: Document, findings: Findings, stored: Callable[[], Container[SampleKey]] = frozenset
    ) -> None:
        """`stored` gives the keys of the samples that the project has already."""
        self.findings, self.edition, self._stored = findings, document.edition, stored
        described = (row for row in document.rows["ABBR"] if row["ABBR_HDNG"] == "SAMP_TYPE")
        self.sample_types = {row["ABBR_CODE"].upper(): row["ABBR_DESC"] for row in described}
        self._at_place: defaultdict[tuple[Any, ...], list[SampleKey]] = defaultdict(list)
        self.locations: dict[str, Received] = {}
        self.samples: dict[SampleKey, Received] = {}
        self._alike: defaultdict[tuple[Any, ...], list[Received]] = defaultdict(list)  # by all keys but SAMP_ID
        self._found: dict[tuple[Any, ...], tuple[Received, tuple[str, str] | None]] = {}
        self.other_layers: list[Row] = []  # rows of a group of layers that are of no test in the file
        rows = document.rows
        if sum(len(rows[name]) for name in ("LOCA", "SAMP", "LBST", *GROUPS)) > MOST_RECORDS:
            raise _too_many()
        for row in rows["LOCA"]:
            received = {"LOCA_ID": self._key(row, "LOCA_ID")} | fields(row, "LOCA", LOCATION_HEADINGS, findings)
            if not row["LOCA_ID"]:
                findings.warn("no_key", "A location with no name was left out.", row.line)
            elif row["LOCA_ID"] != NO_LOCATION:
                self._merge(self.locations.setdefault(row["LOCA_ID"], Received(row.line, received)), received, row)
        for row in rows["SAMP"]:
            received = self._keys(row) | fields(row, "SAMP", SAMPLE_HEADINGS, findings)
            self._merge(self.samples.get(SampleKey.of(received)) or self._add(received, row), received, row)
        for name, group in GROUPS.items():
            ours = [row for row in rows[name] if group.holds(row)] if group.marks else rows[name]
            if name == chemistry.GROUP:
                ours = [row for row in ours if not chemistry.is_chemistry(row)]
            points = rows[group.points.group] if group.points else []
            if not group.points:  # so that no sample is made for such a row either
                ours = [row for row in ours if self._was_tested(name, row, [])]
            self._add_results(name, ours, points, rows[group.layers.group] if group.layers else [])
        self.meanings = chemistry.meanings_in(document)
        for row in rows[chemistry.GROUP]:
            if chemistry.is_chemistry(row) and chemistry.has_result(row, findings):
                self._sample_of(row).chemistry.append(row)
        for row in rows["LBST"]:
            if is_closed(row):
                findings.inform("schedule_closed", "LBST: Marked as done or not wanted, so not scheduled.", row.line)
            else:
                self._sample_of(row).schedule.append(row)
        sizes = [len(each.results) + len(each.schedule) + len(each.chemistry) for each in self.samples.values()]
        if len(sizes) + sum(sizes) > MOST_RECORDS:
            raise _too_many()
        if max(sizes, default=0) > MOST_OF_A_SAMPLE:
            raise JobError(f"One sample may have at most {MOST_OF_A_SAMPLE:,} tests in a file.")

    def _key(self, row: Row, heading: str) -> str:
        if len(row[heading]) > LONGEST_KEY:
            raise JobError(f"Line {row.line}: {heading} may hold at most {LONGEST_KEY} characters.")
        return row[heading]

    def _keys(self, row: Row, position: str = "") -> dict[str, str]:
        """`position` is the group of a test in the ground, whose own keys then stand for a sample's."""
        keys = {heading: self._key(row, heading) for heading in SAMPLE_KEYS}
        group, depth = "SAMP", "SAMP_TOP"
        if position and is_position(row):
            group, depth, reference = position, f"{position}_DPTH", self._key(row, f"{position}_TESN")
            keys["SAMP_REF"] = reference if position == "IDEN" else f"{position} {reference}".strip()
        keys["SAMP_TOP"] = fields(row, group, [depth], self.findings).get(depth, self._key(row, depth))
        return keys | {"LOCA_ID": ""} if keys["LOCA_ID"] == NO_LOCATION else keys

    def _merge(self, known: Received, received: dict[str, str], row: Row) -> None:
        if known.line != row.line:
            lost = [name for name, text in received.items() if known.row.setdefault(name, text) != text]
            stands = f" The first {', '.join(lost)} stands." if lost else ""
            self.findings.warn(
                "repeated_key", f"{row.table.name} repeats the keys of an earlier row.{stands}", row.line
            )

    def _add(self, received: dict[str, str], row: Row) -> Received:
        key = SampleKey.of(received)
        sample = self.samples[key] = Received(row.line, received)
        self._alike[key[:4]].append(sample)
        self._at_place[key[:3]].append(key)
        if not key.location and not row["LOCA_ID"]:
            self.findings.warn("no_key", "The row names no location, so its sample has none.", row.line)
        elif key.location and key.location not in self.locations:
            self.locations[key.location] = Received(row.line, {"LOCA_ID": key.location})
            self.findings.warn("no_location_row", "No row of the file describes this row's location.", row.line)
        return sample

    def _sample_of(self, row: Row, position: str = "") -> Received:
        headings = (*SAMPLE_KEYS, f"{position}_DPTH", f"{position}_TESN") if position else SAMPLE_KEYS
        written = (row.table.line, *(row[heading] for heading in headings))
        if written not in self._found:
            self._found[written] = self._find(row, position)
        sample, note = self._found[written]
        if note:
            self.findings.warn(*note, row.line)
        return sample

    def _find(self, row: Row, position: str) -> tuple[Received, tuple[str, str] | None]:
        keys = self._keys(row, position)
        key = SampleKey.of(keys)
        if sample := self.samples.get(key):
            if sample.row["SAMP_TOP"] != keys["SAMP_TOP"]:
                self.findings.inform("depth_spelling", "The depth is written otherwise in its sample's row.", row.line)
            return sample, None
        if len(alike := self._alike[key[:4]]) == 1 and not (key.id and alike[0].row["SAMP_ID"]):
            return alike[0], ("sample_matched", "SAMP_ID is blank here or on the sample. The other keys were used.")
        if position:
            self.findings.inform("test_position", "Each test in the ground was given a sample of its own.", row.line)
            return self._add(keys, row), None
        other = key.under_another_type(self._at_place[key[:3]], self.sample_types)
        if other and key not in self._stored():  # else its results are on that sample already
            return self.samples[other], ("sample_matched", key.type_message(other))
        message = "No row of the file describes this row's sample, so the sample has only its keys."
        return self._add(keys, row), ("no_sample_row", message)

    def _add_results(self, name: str, rows: list[Row], point_rows: list[Row], layer_rows: list[Row]) -> None:
        keys, position = GROUPS[name].keys, name if GROUPS[name].by_location else ""
        positions = Positions(name, rows) if position else None
        samples: dict[int, Received] = {}
        tests: defaultdict[int, dict[tuple[Any, ...], tuple[list[Row], list[Row]]]] = defaultdict(dict)
        for are_points, some in enumerate((rows, point_rows)):
            for row in some:
                sample = self._sample_of(positions.test_of(row) if positions and are_points else row, position)
                samples[id(sample)] = sample
                key = tuple(comparable(row[each]) if each.endswith("DPTH") else row[each] for each in keys)
                tests[id(sample)].setdefault(key, ([], []))[are_points].append(row)
        found: list[Result] = []
        for place, sample in samples.items():
            self._adopt_points(tests[place])
            for heads, points in tests[place].values():
                results = list(self._results(name, heads, points))
                sample.results += results
                found += results
        if positions:
            self.other_layers += positions.share_out(layer_rows, found)

    def _was_tested(self, name: str, row: Row, points: list[Row]) -> bool:
        if untested := is_untested(name, row, points):
            self.findings.inform("no_result", f"{name}: Marked as not tested, so no test was made.", row.line)
        return not untested

    def _adopt_points(self, tests: dict[tuple[Any, ...], tuple[list[Row], list[Row]]]) -> None:
        """Join points to their test where one of the two leaves a specimen's key blank, and no other could be meant."""
        bare = [key for key, (_, points) in tests.items() if not points]
        orphans = [key for key, (heads, _) in tests.items() if not heads]
        if len(bare) == len(orphans) == 1 and all(a == b or "" in (a, b) for a, b in zip(*bare, *orphans, strict=True)):
            points = tests[bare[0]][1]
            points += tests.pop(orphans[0])[1]
            message = "A specimen's key is blank here or in the test's row. The points went to the sample's only test."
            self.findings.warn("points_matched", message, points[0].line)

    def _results(self, name: str, heads: list[Row], points: list[Row]) -> Iterator[Result]:
        if len(points) > MOST_POINTS:
            raise JobError(f"Line {points[0].line}: a test may have at most {MOST_POINTS:,} points.")
        child = GROUPS[name].points
        microns = {row.line for row in read_microns(points)} if name == "GRAG" else set()
        curves = _curves(child, points, len(heads)) if child else []
        if not heads and (self.edition, name) != (3, "GRAG"):
            message = f"These points have no {name} row, and were kept as a test of their own."
            self.findings.warn("no_test_row", message, points[0].line)
        for index in range(count := max(len(heads), len(curves))):
            curve = curves[index] if index < len(curves) else []
            result = Result(name, heads[index] if index < len(heads) else curve[0], curve)
            if child and not self._was_tested(name, result.source, curve):
                continue
            if mended := [row for row in curve if row.line in microns]:
                result.fault("microns", microns_message(mended))
            if count > 1 and not result.form.has_row_per_specimen:
                shared = " Points were shared out in the order of the file." * bool(points)
                result.fault("repeated_key", f"Several {name} tests have the same keys. Each was kept.{shared}")
            yield result


def _curves(child: ChildRows, points: list[Row], tests: int) -> list[list[Row]]:
    """Part the points that share their keys: where a size or a point's number comes again, another curve may start."""
    seen: Counter[float | str] = Counter()
    layers: defaultdict[int, list[Row]] = defaultdict(list)
    for row in points:
        mark = comparable(row[child.numbered_by or child.x])
        layers[seen[mark]].append(row)
        seen[mark] += bool(mark)
    curves = list(layers.values())
    told_by = child.x if child.numbered_by else child.y
    said = [[row[told_by] for row in curve] for curve in curves[:2]]
    is_another = len(curves) > 1 and len(curves[1]) >= max(3, len(curves[0]) / 2) and said[0] != said[1]
    count = max(tests, 1, is_another * sum(len(curve) >= 3 for curve in curves))
    return [*curves[: count - 1], [row for curve in curves[count - 1 :] for row in curve]] if points else []


def _too_many() -> JobError:
    return JobError(f"An AGS file may hold at most {MOST_RECORDS:,} locations, samples and tests together.")
