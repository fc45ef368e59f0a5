"""Setting one sample's chemical results against those that earlier files gave it."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from itertools import chain
from typing import Any, cast

from apps.core.jobs import JobError
from apps.domain.calculation.definition import DefinedResult, DefinedTest
from apps.domain.calculation.formats import Fields
from apps.domain.calculation.outcome import Calculation
from apps.domain.calculation.sheet import finding_of
from apps.domain.measures.standards import STANDARDS, Standard
from apps.labtests.models import LabTest, Status
from apps.projects.models import Project

from ..findings import Findings
from .chemistry import GROUP, as_compared, as_exported, as_test
from .joining import parts_of
from .values import comparable

MOST_SUITES = 8  # of one sample. Some files name a suite for each determinand
# Each different set of determinands has a worksheet and a certificate of its own, which a server keeps in memory.
MOST_IN_DIFFERENT_SETS = 50_000
_KEYS = ("SPEC_REF", "GCHM_CODE", "GCHM_METH", "GCHM_TTYP")


@dataclass
class Batch:
    """The results that make one test: those of one sample from one laboratory, at one depth and of one suite."""

    line: int
    suite: str
    test: LabTest | None = None  # the stored test that it revises
    rows: list[Fields] = field(default_factory=list)
    changes: list[dict[str, str]] = field(default_factory=list)
    is_in_file: bool = False

    @property
    def record(self) -> dict[str, Any]:
        first, *more = ({"group": GROUP, "row": row, "points": []} for row in self.rows)
        return {**first, "more": more}

    def said(self, heading: str) -> list[str]:
        return list(dict.fromkeys(row[heading] for row in self.rows if heading in row))

    def put(self, row: Fields, place: int | None, line: int) -> None:
        """Take a row, in place of the one at `place` if it revises that."""
        before = {} if place is None else self.rows[place]
        if place is None:
            self.rows.append(row)
        else:
            self.rows[place] = row
        self.line = self.line or line
        of = as_exported(row)["GCHM_CODE"]
        self.changes += [
            {"field": f"{heading} of {of}", "before": before.get(heading, ""), "after": row.get(heading, "")}
            for heading in (before | row if before else ("GCHM_RESL" if "GCHM_RESL" in row else "GCHM_RTXT",))
            if before.get(heading) != row.get(heading)
        ]


class BatchReading:
    """Turns one file's batches into tests."""

    def __init__(self, project: Project, meanings: dict[str, str], findings: Findings) -> None:
        self.standard, self.findings = cast("Standard", project.standard), findings
        self.meanings = project.external.get("abbreviations", {}) | meanings
        self._sets: set[tuple[DefinedResult, ...]] = set()
        self._in_sets = 0

    def test_of(self, batch: Batch, doubts: Collection[str]) -> tuple[DefinedTest, Calculation]:
        """`doubts` say why the values of some of its sample's rows may stand under the wrong headings."""
        stated = (each.lower() for each in batch.said("GCHM_XSTD"))
        standard = next((each for each in stated if each in STANDARDS), self.standard)
        definition, calculation = as_test(batch.rows, batch.suite, self.meanings, standard)
        if definition.results not in self._sets:
            self._sets.add(definition.results)
            self._in_sets += len(definition.results)
        if self._in_sets > MOST_IN_DIFFERENT_SETS:
            most = f"{MOST_IN_DIFFERENT_SETS:,} determinands"
            raise JobError(f"The different sets of chemical results in one file may have at most {most} together.")
        for each in calculation.findings:
            self.findings.warn(each["code"], f"{GROUP}: {each['message']}", batch.line)
        calculation.findings += [finding_of("field_count", "warning", doubt, None) for doubt in sorted(doubts)]
        return definition, calculation


def batches_of(rows: list[tuple[int, Fields]], earlier: list[LabTest]) -> Iterator[Batch]:
    """Yield each test that these rows, given with their lines, are of. One with no `changes` is as it was.

    A row revises the stored one with its keys. What the file does not give again is kept.
    """
    stored = [_batch_of(test) for test in earlier]
    unclaimed = [(batch, place) for batch in stored for place in range(len(batch.rows))]
    fresh = _not_among(rows, unclaimed)
    unclaimed = [(batch, place) for batch, place in unclaimed if batch.test and batch.test.status != Status.VOID]
    has_suites = len({row.get("GCHM_TEST") for _, row in rows}) <= MOST_SUITES
    groups = {_group_of(each.rows[0], each.suite): each for each in stored if each.test and each.test.standing_id}
    new: list[Batch] = []
    for line, row in fresh:
        if revised := next((each for each in unclaimed if _revises(row, each[0].rows[each[1]])), None):
            unclaimed.remove(revised)
            revised[0].put(row, revised[1], line)
            continue
        suite = row.get("GCHM_TEST", "") if has_suites else ""
        if (group := _group_of(row, suite)) not in groups:
            groups[group] = Batch(line, suite)
            new.append(groups[group])
        groups[group].put(row, None, line)
    return (batch for batch in chain(stored, new) if batch.is_in_file or batch.changes)


def _batch_of(test: LabTest) -> Batch:
    rows = [part["row"] for part in parts_of(test.external["ags"])]
    return Batch(0, test.external.get("suite", ""), test, rows)


def _not_among(rows: list[tuple[int, Fields]], stored: list[tuple[Batch, int]]) -> list[tuple[int, Fields]]:
    """Return the rows that say something new. Each stored row that is given again is taken out of `stored`."""
    if not stored:
        return rows
    known: dict[frozenset[tuple[str, str]], list[tuple[Batch, int]]] = {}
    for batch, place in stored:
        known.setdefault(frozenset(as_compared(batch.rows[place]).items()), []).append((batch, place))
    fresh = []
    for line, row in rows:
        if same := known.get(frozenset(as_compared(row).items())):
            # Of repeats that read alike, the one on this specimen.
            same.sort(key=lambda each: each[0].rows[each[1]].get("SPEC_REF") != row.get("SPEC_REF"))
            same.pop(0)[0].is_in_file = True
        else:
            fresh.append((line, row))
    stored[:] = chain(*known.values())
    return fresh


def _group_of(row: Fields, suite: str) -> tuple[str, float | str, str]:
    return row.get("GCHM_LAB", "").casefold(), comparable(row.get("SPEC_DPTH", "")), suite.casefold()


def _revises(row: Fields, stored: Fields) -> bool:
    """The same determinand of the same specimen, unless two laboratories have each given it the same keys."""
    if any(row.get(key) != stored.get(key) for key in _KEYS):
        return False
    (lab, depth, _), (stored_lab, stored_depth, _) = _group_of(row, ""), _group_of(stored, "")
    is_named_alike = "GCHM_CODE" in row or row.get("GCHM_NAME") == stored.get("GCHM_NAME")
    return is_named_alike and depth == stored_depth and (lab == stored_lab or "" in (lab, stored_lab))
