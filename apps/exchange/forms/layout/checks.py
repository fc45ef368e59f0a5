"""Whether the lines that were found for a table are all trials, and of one test."""

from dataclasses import dataclass, field
from itertools import groupby, pairwise

from ...sheets.grid import as_text, folded
from ...sheets.numbers import loose_number
from ...sheets.report import quoted
from ..outcomes import MisfitError, Problem
from .blocks import Slots
from .pattern import Block
from .texts import is_filled, is_wordy, key_of

USUAL_GAP = 3  # blank lines inside a table


@dataclass
class Table:
    """A form's table, once its headings have been found in a file."""

    block: Block
    slots: Slots
    heading_line: int
    known: set[str]  # the keys of the example's texts
    warnings: list[Problem] = field(default_factory=list)

    @property
    def always(self) -> set[str]:
        return {each.key for each in self.block.strips if each.always}

    def label(self, key: str = "") -> str:
        """Return a range's label; with no key, that of the first, by which the table is known."""
        return quoted(
            next(each.label.words for each in self.block.strips if each.key == (key or self.slots.counting[0]))
        )

    def refusal(self, line: int, fault: str, key: str = "") -> MisfitError:
        key = key or self.slots.counting[0]
        at = self.slots.view.address(line, self.slots.of[key])
        return MisfitError(f"{at}, in the table of {self.label()}: {fault}", key, at)

    def warn(self, code: str, message: str, at: str = "", key: str = "") -> None:
        self.warnings.append(Problem("warning", code, message, key or self.slots.counting[0], at))

    def text_at(self, line: int, slot: int) -> str:
        view = self.slots.view
        return view.page.texts.get(view.place(line, slot), "")

    def is_new(self, text: str) -> bool:
        return is_wordy(text) and key_of(text) not in self.known


def check_lines(table: Table, lines: list[int]) -> None:
    """Raise MisfitError, or add to the table's warnings."""
    if not lines:
        table.warn("blank", f"The table of {table.label()} has no readings.")
        return
    if not table.block.rigid:
        _check_gaps(table, lines)
        _check_totals(table, lines)
    _check_names(table, lines)
    _check_new_headings(table, lines)
    if not table.block.worded:
        _check_words_beside(table, lines)
    _check_unfinished(table, lines)


def _check_gaps(table: Table, lines: list[int]) -> None:
    block, slots = table.block, table.slots
    had_gaps = block.lines[-1] - block.lines[0] >= len(block.lines)
    for above, line in pairwise(lines):
        is_whole = table.always <= set(slots.shape(line)) and len(slots.counting) > 1
        gap = line - above - 1
        if gap and (gap > max(USUAL_GAP, block.widest_gap) or not (is_whole or had_gaps)):
            raise table.refusal(line, "after a gap there are more figures, which may or may not belong to it.")


def _check_totals(table: Table, lines: list[int]) -> None:
    """A total or a mean may have no label at all."""
    slots, always, sums = table.slots, table.always, dict.fromkeys(table.slots.counting, 0.0)
    rows = [{key: loose_number(slots.cell(n, key)) or 0.0 for key in slots.shape(n)} for n in lines]
    for count, (line, row) in enumerate(zip(lines, rows, strict=True)):
        # The first figure alone is a sieve or a time that was not used. Times that double are near their own sum.
        is_suspect = list(row) != slots.counting[:1] or (len(slots.counting) == 1 and 2 < count == len(lines) - 1)
        if count > 1 and is_suspect and not _steps_evenly(rows[count - 2 : count + 1]):
            parts = (1,) if always and always <= set(row) else (1, count)
            if all(any(_is_near(value, sums[key] / part) for part in parts) for key, value in row.items()):
                raise table.refusal(line, "this looks like a total or a mean, which the form does not have.")
        sums |= {key: sums[key] + value for key, value in row.items()}


def _steps_evenly(rows: list[dict[str, float]]) -> bool:
    """Readings at 1, 2 and 3 mm are no total, though the last is the sum of the others."""
    first, second, third = rows
    return all(abs(first.get(key, 0) + value - 2 * second.get(key, 0)) < 1e-9 for key, value in third.items())


def _is_near(written: float, exact: float) -> bool:
    return bool(written) and abs(written - exact) <= 10.0 ** -len(as_text(written).partition(".")[2]) / 2 + 1e-9


def _check_names(table: Table, lines: list[int]) -> None:
    block, slots, view = table.block, table.slots, table.slots.view
    if block.names and [slots.name_of(n) for n in lines] != block.names:
        changed = (n for n, name in zip(lines, block.names, strict=False) if slots.name_of(n) != name)
        fault = "its rows are not those of the form, for which fixed values were given."
        raise table.refusal(next(changed, lines[-1]), fault)
    for heading, offset in block.constants:
        places = view.page.places.get(key_of(heading), []) if heading else []
        _require_one_name(
            table, lines, view.split(places[0])[1] if len(places) == 1 else min(slots.of.values()) + offset
        )


def _require_one_name(table: Table, lines: list[int], slot: int) -> None:
    view = table.slots.view
    named = [(n, as_text(view.at(n, slot))) for n in lines if is_filled(view.at(n, slot))]
    for line, name in named:
        if folded(name) != folded(named[0][1]):
            fault = f"{quoted(named[0][1])} gives way to {quoted(name)}. Are these another test's readings?"
            raise table.refusal(line, fault)


def _check_new_headings(table: Table, lines: list[int]) -> None:
    """A new column may say whose each row is."""
    slots, view = table.slots, table.slots.view
    for slot in (each for each in slots.side if each not in slots.of.values()):
        names = [name for n in lines if (name := table.text_at(n, slot))]
        if table.is_new(heading := table.text_at(table.heading_line, slot)) and names:
            if len(list(groupby(names))) == len(set(names)) < len(lines) and slot < min(slots.of.values()):
                _require_one_name(table, lines, slot)
            at = view.address(table.heading_line, slot)
            table.warn("unread_column", f"{at}: {quoted(heading)} is not on the form, and was not read.", at)


def _check_words_beside(table: Table, lines: list[int]) -> None:
    """Words beside a few of the lines, where the example has none, may say that those are no trials."""
    slots, view = table.slots, table.slots.view
    for slot in (each for each in slots.side if each not in slots.of.values()):
        worded = [n for n in lines if is_wordy(table.text_at(n, slot))]
        for line in worded if 2 * len(worded) <= len(lines) + 1 else ():
            has_heading = slot > min(slots.of.values()) and is_filled(view.at(table.heading_line, slot))
            is_remark = has_heading and slots.is_like_a_trial(line + 1)
            # Over trials that run across, it may be what the form's head gives for a label such as "Tested by".
            is_in_head = not view.down and key_of(table.text_at(line - 1, slot)) in table.known
            if table.is_new(text := table.text_at(line, slot)) and not (line == lines[0] or is_remark or is_in_head):
                raise table.refusal(line, f"{quoted(text)} is not on the form. Is this a trial?")


def _check_unfinished(table: Table, lines: list[int]) -> None:
    """One figure after new words is a note. Otherwise a line with gaps is an unfinished trial, and is told of."""
    slots, view, always = table.slots, table.slots.view, table.always
    unfinished = [n for n in lines if not always <= set(slots.shape(n))]
    for line in (n for n in unfinished if len(slots.shape(n)) == 1):
        for text in (view.page.texts[place] for place in slots.texts_beside(line)):
            if table.is_new(text) and not any(map(str.isdigit, text)):
                raise table.refusal(line, f"{quoted(text)} is not on the form. Is this a trial?")
    if unfinished:
        key = next(key for key in slots.counting if key in always - set(slots.shape(unfinished[0])))
        at = view.address(unfinished[0], slots.of[key])
        more = f" Of the table's {len(lines)} lines, {len(unfinished)} have gaps." if unfinished[1:] else ""
        table.warn("blank", f"{at}, for {table.label(key)}, is blank.{more}", at, key)
