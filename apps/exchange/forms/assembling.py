"""The cells that were found, put together as tests."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

from apps.domain.calculation.paths import set_at, value_at
from apps.domain.measures.quantities import parse_quantity

from ..sheets.grid import folded, is_ditto
from ..sheets.report import OpenQuestionError, quoted
from .layout.page import Page, Place, View
from .layout.pattern import Found, Placement
from .layout.texts import is_figure, is_filled
from .outcomes import Problem, ReadTest
from .registers import blank_names
from .targets import EACH, IDENTITY, Target
from .values import Values, with_its_day

MOST_TESTS = 2000  # in one file
_LONGEST_REMARKS = 4000


@dataclass
class _Rows:
    """Numbers the lines of one table as tests, specimens or trials. The test itself is the level ""."""

    targets: list[Target]
    groups: dict[str, dict[Any, int]] = field(default_factory=dict)  # by the level's own path, with its numbers
    carried: dict[str, Any] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.levels = {each.table for each in self.targets if each.role != "answer"}
        self.levels |= {each.table for each in self.targets if each.table or not self.levels}

    def number(self, level: str, within: str, line: int, said: dict[str, Any]) -> int:
        """`said` holds the line's values by key, and `within` is the path of this level's list in its test."""
        if level not in self.levels:
            return 0
        group: Any = line
        read = {each.table for each in self.targets if each.role != "answer"}
        if any(other != level and other.startswith(level) for other in read):
            # Its lines fill a table of its own, so it goes on until what names it changes.
            own = [each for each in self.targets if each.table == level and each.role != "answer"]
            names = [each.key for each in own if each.name in IDENTITY]
            names = names or [each.key for each in own if each.role == "reading"]
            self.carried |= {key: folded(said[key]) for key in names if key in said}
            group = tuple(self.carried.get(key) for key in names)
        groups = self.groups.setdefault(within, {})
        return groups.setdefault(group, len(groups))

    def numbered(self, path: str, test: ReadTest, line: int, said: dict[str, Any]) -> str:
        """Return the path with this line's number in place of each EACH."""
        levels, keys = path.split("."), path.split(".")
        for index, key in enumerate(levels):
            if key == EACH:
                within = ".".join([str(id(test)), *keys[:index]])
                keys[index] = str(self.number(".".join(levels[: index + 1]), within, line, said))
        return ".".join(keys)


class Assembly:
    """The tests of one entry of `cells`, from one copy of the form."""

    def __init__(self, kind: str, entry: int, targets: list[Target], values: Values, problems: list[Problem]) -> None:
        self.kind, self.entry, self.values, self.problems = kind, entry, values, problems
        self.targets = {each.key: each for each in targets}
        self.tests: list[ReadTest] = []
        self.clocks: list[tuple[ReadTest, str, Target, str]] = []
        self.lengths: dict[str, tuple[list[int], str]] = {}  # the lines that each table was given, and by which cell

    def build(self, placement: Placement, shared: dict[str, Any]) -> list[ReadTest]:
        """`shared` holds the details of the form's first test."""
        tables = [each for each in placement.tables if set(next(iter(each.lines.values()), ())) & set(self.targets)]
        parting = [each for each in tables if self._parts_tests(each)]
        for table in parting:
            self._add_table(table, None)
        has_register = any(each.is_range and not each.table and each.role != "answer" for each in self.targets.values())
        if not self.tests and not has_register:
            self.tests.append(ReadTest(self.kind, self.entry))
        for test in self.tests:
            for table in tables:
                if not any(table is each for each in parting):
                    self._add_table(table, test)
            self._add_singles(placement, test)
            test.details = shared | test.details
        measured = [test for test in self.tests if self._has_figures(test)]
        for test in measured:
            self._add_fixed(test)
        for test, path, target, at in self.clocks:
            with self._reading(target, at):
                set_at(test.readings, path, with_its_day(value_at(test.readings, path), test.details.get("tested_on")))
        return measured

    def _parts_tests(self, table: Found) -> bool:
        return "" in _Rows([self.targets[key] for key in next(iter(table.lines.values()))]).levels

    def _has_figures(self, test: ReadTest) -> bool:
        """A copy of the form that was never filled in may still have its sieves, or its mould's mass, printed on it."""
        read = [each for each in self.targets.values() if each.role == "reading" and each.area and each.holds_figures]
        columns = [each for each in read if each.is_range and each.table]
        weighed = [each for each in columns if each.order > 0] or columns
        if not weighed or test.sample:
            weighed += [each for each in read if each not in columns]
        return any(each.key in test.keys.values() for each in weighed) or (bool(test.sample) and self._is_said(test))

    def _is_said(self, test: ReadTest) -> bool:
        """Whether a named sample has a result in words, such as a tick for non-plastic."""
        return any(self.targets[key].field.type == "flag" for key in test.keys.values())

    @contextmanager
    def _reading(self, target: Target, at: str) -> Iterator[None]:
        try:
            yield
        except OpenQuestionError:
            pass
        except ValueError as cause:
            message = f"{at}, {target.field.label.lower()}: {cause}" if at else f"{target.field.label}: {cause}"
            self.problems.append(Problem("error", "unreadable", message, target.key, at))

    def _add_table(self, table: Found, only: ReadTest | None) -> None:
        page, view = table.page, View(table.page, table.down)
        rows = _Rows([self.targets[key] for key in next(iter(table.lines.values()))])
        filled: dict[str, list[int]] = {}
        naming = next((each.key for each in rows.targets if each.name == "@sample"), "")
        names: dict[int, list[Place]] = {}  # by the test's id
        for line, places in table.lines.items():
            said = {key: cell for key, place in places.items() if is_filled(cell := page.at(place))}
            said = {k: cell for k, cell in said.items() if not (self.targets[k].name in IDENTITY and is_ditto(cell))}
            is_trial = any(self.targets[key].role == "reading" and is_figure(cell) for key, cell in said.items())
            if not is_trial and any(each.role == "reading" and each.holds_figures for each in rows.targets):
                rows.carried |= {key: folded(cell) for key, cell in said.items() if self.targets[key].name in IDENTITY}
                held = {key: place for key, place in places.items() if key in said and key in rows.carried}
                said = {key: said[key] for key in held}
            if not said:
                continue
            test = only or self._test(rows.number("", "", line, said), view.line_name(line))
            if naming and not only:
                names.setdefault(id(test), []).append(places[naming])
            beside = self._numbers_on(said)
            for key in said:
                target = self.targets[key]
                path = rows.numbered(target.path, test, line, said)
                self._put(test, target, path, page, places[key], beside)
                if target.role == "reading" and line not in filled.setdefault(target.table, [])[-1:]:
                    filled[target.table].append(line)
        self.problems += blank_names(page, list(names.values()), naming)
        if only in (None, self.tests[0]):
            self._check_lengths(filled, rows, view, next(iter(table.lines.values())))

    def _test(self, number: int, place: str) -> ReadTest:
        if number == len(self.tests):
            self.tests.append(ReadTest(self.kind, self.entry, place))
        return self.tests[number]

    def _numbers_on(self, said: dict[str, Any]) -> dict[str, float]:
        found = {}
        if any(self.targets[key].role == "answer" for key in said):
            for key, cell in said.items():
                with suppress(ValueError):
                    if (target := self.targets[key]).field.type == "number":
                        found[target.field.name] = parse_quantity(self.values.read(target, cell, ""), target.field.name)
        return found

    def _check_lengths(self, filled: dict[str, list[int]], rows: _Rows, view: View, places: dict[str, Place]) -> None:
        """One table's readings may lie in two parts of the sheet, as moulds above their tins. Those must pair off."""
        for table, lines in filled.items():
            target = next(each for each in rows.targets if each.table == table)
            steps, at = [b - a for a, b in pairwise(lines)], view.page.address(places[target.key])
            earlier, other = self.lengths.setdefault(table, (steps, at))
            even = all(len(set(each)) < 2 for each in (steps, earlier))
            if len(earlier) != len(steps) or not (even or steps == earlier):
                counts = f"{len(earlier) + 1} from {other} and {len(lines)} from {at}"
                message = f"The trials do not pair off: there are {counts}, with other gaps or in other number."
                self.problems.append(Problem("error", "misfit", message, target.key, at))

    def _add_singles(self, placement: Placement, test: ReadTest) -> None:
        for key, (page, place) in placement.singles.items():
            if target := self.targets.get(key):
                for path in self._every_row(target, test):
                    self._put(test, target, path, page, place, {})
                if target.role == "reading" and target.field.type == "number" and is_filled(page.at(place)):
                    with self._reading(target, page.address(place)):
                        self.values.check_unit_after(target, page, place)

    def _every_row(self, target: Target, test: ReadTest) -> list[str]:
        """One cell or value, such as a temperature, holds for every row of its table."""
        paths = [target.path]
        while EACH in paths[0]:
            lists = [(path, value_at(test.readings, path.partition(f".{EACH}")[0])) for path in paths]
            counts = [len(rows) if rows and target.role == "reading" else 1 for _, rows in lists]
            paths = [
                path.replace(EACH, str(n), 1) for path, count in zip(paths, counts, strict=True) for n in range(count)
            ]
        return paths

    def _put(
        self, test: ReadTest, target: Target, path: str, page: Page, place: Place, beside: dict[str, float]
    ) -> None:
        cell, at = self.values.cell(target.key, page, place), page.address(place)
        if target.role == "answer":
            answer = self.values.answer(target, path, cell, at, beside)
            test.answers += [answer] if answer and all(each.path != path for each in test.answers) else []
            return
        if target.role == "reading" and is_filled(cell):
            test.cells[path], test.keys[path] = at, target.key
        with self._reading(target, at):
            self._set(test, target, path, self.values.read(target, cell, at), at)

    def _set(self, test: ReadTest, target: Target, path: str, value: Any, at: str) -> None:
        if value is None or target.name == "@specimen":
            return
        tree, path = (test.details, target.field.name) if target.role == "detail" else (test.readings, path)
        earlier = value_at(tree, path)
        if earlier in (None, {}):
            set_at(tree, path, value)
            if target.field.type == "time":
                self.clocks.append((test, path, target, at))
        elif target.name == "@remarks" and value not in earlier.splitlines():
            tree[path] = f"{earlier}\n{value}"[:_LONGEST_REMARKS]
        elif earlier != value and target.role == "reading":
            raise ValueError(f"It is {quoted(value)} here but {quoted(earlier)} before, and there can be only one.")

    def _add_fixed(self, test: ReadTest) -> None:
        fixed = [each for each in self.targets.values() if each.value is not None]
        for target in sorted(fixed, key=lambda each: not isinstance(each.value, list)):
            with self._reading(target, ""):
                paths = self._every_row(target, test)
                values = [target.value] * len(paths)
                if isinstance(target.value, list):
                    values, paths = target.value, self._rows_for(target, paths)
                for path, value in zip(paths, values, strict=False):
                    self._set(test, target, path, self.values.fixed(target, value), "")
                    test.keys.setdefault(path, target.key)

    def _rows_for(self, target: Target, paths: list[str]) -> list[str]:
        if not any(each.table == target.table for each in self.targets.values() if each.is_range):
            first = target.path.replace(EACH, "0", target.path.count(EACH) - 1)
            return [first.replace(EACH, str(n)) for n in range(len(target.value))]
        if len(paths) != len(target.value):
            raise ValueError(f"There are {len(target.value)} fixed values for {len(paths)} rows.")
        return paths
