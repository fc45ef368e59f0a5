"""Where a table starts and ends in another file. Whatever leaves that in doubt is refused."""

from itertools import pairwise

from ...tables.reading.grid import ERROR, UNCALCULATED, as_text, folded
from ...tables.reading.numbers import loose_number
from ...tables.reading.report import quoted
from ..outcomes import MisfitError, Problem
from .blocks import ZERO, Slots
from .labels import find_label
from .page import Page, Place, View
from .pattern import Block, Found
from .texts import is_error, is_figure, is_filled, is_wordy, key_of

_USUAL_GAP = 3  # blank lines inside a table
_NOTE_REACH = 2  # a text this near under a table might have been meant as a trial


class Extent:
    def __init__(self, page: Page, block: Block, known: set[str]) -> None:
        """`known` holds the keys of the example's texts. Raises MisfitError for a label that does not fit."""
        self.view, self.block, self.known = View(page, block.down), block, known
        self.heads = {each.key: self.view.split(find_label(page, each.label, each.key)) for each in block.strips}
        counting = [each for each in block.strips if each.counts]
        self.name = quoted(counting[0].label.words)
        self.key = counting[0].key
        self.slots = Slots(
            self.view,
            {key: slot for key, (_, slot) in self.heads.items()},
            [each.key for each in counting],
            next((each.key for each in counting if each.always), ""),
            block.names_count,
        )
        self.always = {each.key for each in counting if each.always}
        self.warnings: list[Problem] = []
        self.closing = 0

    def find(self) -> Found:
        start = self._start()
        lines = self._trials(self._lines_from(start))
        self._check_gaps(start, lines)
        self._check_names(lines)
        self._check_totals([] if self.block.rigid else lines)
        self._check_unfinished(lines)
        if not lines:
            message = f"The table of {self.name} has no readings."
            self.warnings.append(Problem("warning", "blank", message, self.key))
        # A sample's name may have a line of its own.
        every = (
            range(start if len(lines) == len(self._between(start, lines)) else lines[0], lines[-1] + 1) if lines else ()
        )
        of, place = self.slots.of, self.view.place
        return Found(self.view.page, self.view.down, {n: {k: place(n, slot) for k, slot in of.items()} for n in every})

    def _between(self, start: int, lines: list[int]) -> list[int]:
        return [n for n in range(start, lines[-1] + 1) if self.slots.shape(n) or self.slots.texts_within(n)]

    def _refusal(self, line: int, fault: str, key: str = "") -> MisfitError:
        at = self.view.address(line, self.slots.of[key or self.key])
        return MisfitError(f"{at}, in the table of {self.name}: {fault}", key or self.key, at)

    def _start(self) -> int:
        view, block, slots = self.view, self.block, self.slots
        lowest = max(line for line, _ in self.heads.values())
        for strip in block.strips:
            line, slot = self.heads[strip.key]
            if strip.near and any(is_figure(view.at(each, slot)) for each in range(line + 1, lowest + 1)):
                others = (each for each in block.strips if self.heads[each.key][0] != self.heads[strip.key][0])
                other = next(others, block.strips[0])
                message = f"The headings {quoted(strip.label.words)} and {quoted(other.label.words)} are not in line."
                raise MisfitError(message, strip.key, view.address(*self.heads[strip.key]))
        first = [n for n in range(lowest + 1, min(view.lines, lowest + 50) + 1) if slots.shape(n)][:2] or [lowest + 1]
        slots.look_beside(first[0], first[-1])
        if not block.opening:
            return lowest + 1
        for line in range(lowest + 1, view.lines + 1):
            if key_of(block.opening) in self._keys(slots.texts_beside(line, farther=True)):
                return line
        raise MisfitError(f"The label {quoted(block.opening)} is missing from the table of {self.name}.", self.key)

    def _keys(self, places: list[Place]) -> list[str]:
        return [key_of(self.view.page.texts[each]) for each in places]

    def _closes(self, line: int) -> str:
        """Return the key of the text that ends the table here, if one does."""
        slots, closings = self.slots, self.block.closings
        within = slots.texts_within(line)
        if slots.names_count:
            within = [at for slot in slots.of.values() if (at := self.view.place(line, slot)) in self.view.page.texts]
        like_a_trial = slots.is_like_a_trial(line)
        if ZERO in closings and like_a_trial and slots.is_zero(line):
            return ZERO
        beside = self._keys(slots.texts_beside(line, farther=True))
        if key_of(self.block.needed_closing) in beside and (
            closings[key_of(self.block.needed_closing)] or not like_a_trial
        ):
            return key_of(self.block.needed_closing)
        # A panel beside the table may stay put while the table grows past its texts, or shrinks from them.
        beside = [key for key in beside if key in closings and slots.shape(line) and closings[key] >= like_a_trial]
        return next((key for key in (*self._keys(within), *beside) if key in closings), "")

    def _lines_from(self, start: int) -> list[int]:
        """Return the lines that have figures, up to the closing text."""
        block, slots = self.block, self.slots
        lines, notes, lead, closed_by = list[int](), list[int](), len(block.lead), ""
        for line in slots.filled_after(start - 1):
            texts = slots.texts_within(line)
            if lead and (texts or slots.shape(line)):
                if not block.rigid and slots.shape(line) != block.lead[-lead]:
                    raise self._refusal(line, "what stands between the headings and the readings has changed.")
                lead -= 1
                lines += [line] if block.rigid and slots.shape(line) else []
            elif closed_by := self._closes(line):
                self.closing = line
                break
            elif slots.shape(line):
                if texts or notes:
                    raise self._not_a_trial((*notes, line)[0])
                lines.append(line)
            elif texts:
                notes.append(line)
        if block.needed_closing and closed_by != key_of(block.needed_closing):
            raise MisfitError(
                f"The label {quoted(block.needed_closing)} no longer ends the table of {self.name}.", self.key
            )
        if notes and notes[0] - (lines or [start])[-1] <= _NOTE_REACH:
            self._warn(slots.texts_within(notes[0])[0])
        return lines

    def _not_a_trial(self, line: int) -> MisfitError:
        place = self.slots.texts_within(line)[0]
        key = next(key for key, slot in self.slots.of.items() if slot == self.view.split(place)[1])
        text = quoted(self.view.page.at(place))
        return self._refusal(line, f"{text} is not a number, nor a label that ends the table on the form.", key)

    def _warn(self, place: Place) -> None:
        page = self.view.page
        message = f"{page.address(place)}: {quoted(page.at(place))}, after the table of {self.name}, was not read."
        self.warnings.append(Problem("warning", "unread_row", message, self.key, page.address(place)))

    def _trials(self, lines: list[int]) -> list[int]:
        block, slots = self.block, self.slots
        if block.rigid:
            if [n - lines[0] for n in lines] != [n - block.rigid[0] for n in block.rigid]:
                fault = "it has changed in length, and no label tells its readings from the figures next to them."
                raise self._refusal((lines or [self.heads[self.key][0]])[-1], fault)
            return [n + lines[0] - block.rigid[0] for n in block.lines]
        for shape in reversed(block.tail):
            if lines and slots.shape(lines[-1]) == shape:
                lines.pop()
        # Formulas that were filled down past the last trial fail there.
        while lines and all(self._has_failed(lines[-1], key) for key in slots.shape(lines[-1])):
            self._warn(self.view.place(line := lines.pop(), slots.of[slots.shape(line)[0]]))
        for line in lines:
            if slots.leading and not slots.is_like_a_trial(line):
                label = next(each.label.words for each in block.strips if each.key == slots.leading)
                raise self._refusal(line, f"this has figures but no {quoted(label)}. Is it a total?", slots.leading)
        return lines

    def _has_failed(self, line: int, key: str) -> bool:
        cell = self.slots.cell(line, key)
        return cell != UNCALCULATED and (cell == ERROR or is_error(cell)) and key != self.slots.leading

    def _check_gaps(self, start: int, lines: list[int]) -> None:
        block = self.block
        if block.rigid:
            return
        has_gaps = block.lines[-1] - block.lines[0] >= len(block.lines)
        for above, line in pairwise(lines):
            is_whole = self.always <= set(self.slots.shape(line)) and len(self.slots.counting) > 1
            gap = line - above - 1
            if gap and (gap > max(_USUAL_GAP, block.widest_gap) or not (is_whole or has_gaps)):
                raise self._refusal(line, "after a gap there are more figures, which may or may not belong to it.")
        taught = block.lines[0] - max(self.view.split(each.label.at)[0] for each in block.strips)
        if (
            lines
            and not block.lead
            and lines[0] - start > taught + max(_USUAL_GAP, block.widest_gap) + len(block.lines)
        ):
            raise self._refusal(lines[0], "these figures stand too far from the headings to be its readings.")

    def _check_names(self, lines: list[int]) -> None:
        """What stands beside a line may say that it is no trial, or is another sample's."""
        block, slots, view = self.block, self.slots, self.view
        if block.names and [slots.name_of(n) for n in lines] != block.names:
            changed = (n for n, name in zip(lines, block.names, strict=False) if slots.name_of(n) != name)
            line = next(changed, (lines or [self.heads[self.key][0]])[-1])
            raise self._refusal(line, "its rows are not those of the form, for which fixed values were given.")
        for heading, offset in block.constants:
            places = view.page.places.get(key_of(heading), []) if heading else []
            slot = view.split(places[0])[1] if len(places) == 1 else min(slots.of.values()) + offset
            named = [(n, folded(view.at(n, slot))) for n in lines if is_filled(view.at(n, slot))]
            if other := next((each for each in named if each[1] != named[0][1]), None):
                fault = f"{quoted(named[0][1])} gives way to {quoted(other[1])}. Are these another test's readings?"
                raise self._refusal(other[0], fault)
        if block.worded or not lines:
            return
        taught = set(slots.of.values())
        for slot in (each for each in slots.side if each not in taught):
            worded = [(n, text) for n in lines if is_wordy(text := view.page.texts.get(view.place(n, slot), ""))]
            new = [(n, text) for n, text in worded if key_of(text) not in self.known and n != lines[0]]
            # Over trials that run across, it may be what the form's head gives for a label such as "Tested by".
            new = [(n, text) for n, text in new if view.down or key_of(str(view.at(n - 1, slot))) not in self.known]
            if new and 2 * len(worded) <= len(lines) + 1 and not self._is_remark(slot, new[0][0]):
                raise self._refusal(new[0][0], f"{quoted(new[0][1])} is not on the form. Is this a trial?")

    def _is_remark(self, slot: int, line: int) -> bool:
        """Whether a text lies among the readings, under a heading of its own."""
        heading = self.view.at(self.heads[self.key][0], slot)
        return slot > min(self.slots.of.values()) and is_filled(heading) and self.slots.is_like_a_trial(line + 1)

    def _check_totals(self, lines: list[int]) -> None:
        """A total or a mean may have no label at all."""
        slots, sums = self.slots, dict.fromkeys(self.slots.counting, 0.0)
        rows = [{key: loose_number(slots.cell(n, key)) or 0.0 for key in slots.shape(n)} for n in lines]
        for count, (line, row) in enumerate(zip(lines, rows, strict=True)):
            is_partial = not self.always <= set(row) or not slots.leading
            parts = (1, count) if is_partial else (1,)
            if count > 1 and (is_partial or len(row) > 1) and not _steps_evenly(rows[count - 2 : count + 1]):
                matches = (any(_is_near(value, sums[key] / part) for part in parts) for key, value in row.items())
                if all(matches):
                    raise self._refusal(line, "this looks like a total or a mean, which the form does not have.")
            sums |= {key: sums[key] + value for key, value in row.items()}

    def _check_unfinished(self, lines: list[int]) -> None:
        """One figure after new words is a note. Otherwise a line with gaps is an unfinished trial, and is told of."""
        view, slots = self.view, self.slots
        unfinished = [n for n in lines if not self.always <= set(slots.shape(n))]
        for line in (n for n in unfinished if len(slots.shape(n)) == 1):
            for text in (view.page.texts[place] for place in slots.texts_beside(line)):
                if is_wordy(text) and not any(map(str.isdigit, text)) and key_of(text) not in self.known:
                    raise self._refusal(line, f"{quoted(text)} is not on the form. Is this a trial?")
        for line in unfinished[:1]:
            strip = next(each for each in self.block.strips if each.key in self.always - set(slots.shape(line)))
            at = view.address(line, slots.of[strip.key])
            more = f" So are cells of {len(unfinished) - 1} more trials." if unfinished[1:] else ""
            message = f"{at}, for {quoted(strip.label.words)}, is blank.{more}"
            self.warnings.append(Problem("warning", "blank", message, strip.key, at))

    def pan_under(self, key: str) -> Place:
        """Return the pan's cell in this range. Call it after `find`."""
        if not self.closing or not self.slots.is_zero(self.closing):
            raise MisfitError(f"The table of {self.name} no longer ends in a pan of size 0.", key)
        return self.view.place(self.closing, self.slots.of[key])

    def check_strays(self, claimed: set[Place]) -> None:
        """Rows may have been added after the pan or the total. `claimed` holds the cells that the form does read."""
        lines = self.slots.strays_after(self.closing) if self.closing else []
        slots = self.slots.of.values()
        strays = [n for n in lines if not any(self.view.place(n, slot) in claimed for slot in slots)]
        if len(strays) > self.block.strays:
            raise self._refusal(strays[-1], "there are more readings after the line that ends it.")


def _steps_evenly(rows: list[dict[str, float]]) -> bool:
    """Readings at 1, 2 and 3 mm are no total, though the last is the sum of the others."""
    first, second, third = rows
    return all(abs(first.get(key, 0) + value - 2 * second.get(key, 0)) < 1e-9 for key, value in third.items())


def _is_near(written: float, exact: float) -> bool:
    return bool(written) and abs(written - exact) <= 10.0 ** -len(as_text(written).partition(".")[2]) / 2 + 1e-9
