"""Where a table starts and ends in another file. Whatever leaves that in doubt is refused."""

from ...sheets.grid import UNCALCULATED
from ...sheets.numbers import loose_number
from ...sheets.report import quoted
from ...tables.reading.headings import read_heading
from ..outcomes import MisfitError
from .blocks import ZERO, Slots, is_zero
from .checks import USUAL_GAP, Table, check_lines
from .labels import find_label
from .page import Page, Place, View
from .pattern import Block, Found
from .texts import is_error, is_figure, is_wordy, key_of, share_a_word

_NOTE_REACH = 2  # a text this near under a table might have been meant as a trial
_CHANGE_A_READING = frozenset({"cumulative", "corrected", "net"})


def _qualifiers(text: str) -> frozenset[str]:
    return read_heading(text).bags[0] & _CHANGE_A_READING


class Extent:
    def __init__(self, page: Page, block: Block, known: set[str]) -> None:
        """`known` holds the keys of the example's texts. Raises MisfitError for a label that does not fit."""
        self.view, self.block = View(page, block.down), block
        self.heads = {each.key: self.view.split(find_label(page, each.label, each.key)) for each in block.strips}
        self.slots = Slots(
            self.view,
            {key: slot for key, (_, slot) in self.heads.items()},
            [each.key for each in block.strips if each.counts],
            next((each.key for each in block.strips if each.always), ""),
            block.names_count,
        )
        self.table = Table(block, self.slots, max(line for line, _ in self.heads.values()), known)
        self.closing = 0  # the line that ends it

    def find(self) -> Found:
        start = self._start()
        lines = self._trials(self._lines_from(start))
        self._require_near(start, lines)
        check_lines(self.table, lines)
        self._check_words_over(lines)
        # A sample's name may have a line of its own, before its first trial.
        first = start if lines and not (self.block.lead or self.block.rigid) else min(lines, default=0)
        of, place = self.slots.of, self.view.place
        cells = {n: {key: place(n, slot) for key, slot in of.items()} for n in range(first, max(lines, default=-1) + 1)}
        return Found(self.view.page, self.view.down, cells)

    def _start(self) -> int:
        view, block, slots, lowest = self.view, self.block, self.slots, self.table.heading_line
        for strip in block.strips:
            line, slot = self.heads[strip.key]
            if strip.near and any(is_figure(view.at(each, slot)) for each in range(line + 1, lowest + 1)):
                other = next(key for key, head in self.heads.items() if head[0] == lowest)
                message = f"The headings {quoted(strip.label.words)} and {self.table.label(other)} are not in line."
                raise MisfitError(message, strip.key, view.address(line, slot))
        first = [n for n in range(lowest + 1, min(view.lines, lowest + 50) + 1) if slots.shape(n)][:2] or [lowest + 1]
        slots.look_beside(first[0], first[-1])
        if not block.opening:
            return lowest + 1
        for line in range(lowest + 1, view.lines + 1):
            if key_of(block.opening) in self._keys(slots.texts_beside(line, farther=True)):
                return line
        raise self.table.refusal(lowest, f"the label {quoted(block.opening)} is missing.")

    def _keys(self, places: list[Place]) -> list[str]:
        return [key_of(self.view.page.texts[each]) for each in places]

    def _closes(self, line: int) -> str:
        """Return the key of the text that ends the table here, if one does."""
        slots, closings, needed = self.slots, self.block.closings, key_of(self.block.needed_closing)
        like_a_trial = slots.is_like_a_trial(line)
        if ZERO in closings and like_a_trial and slots.is_zero(line):
            return ZERO
        keys = self._keys(slots.texts_within(line))
        # A panel beside the table may stay put while the table grows past its texts, or shrinks from them.
        keys += [
            key for key in self._keys(slots.texts_beside(line, farther=True)) if slots.shape(line) or key == needed
        ]
        if slots.names_count:
            keys += [key_of(self.table.text_at(line, slot)) for slot in slots.of.values()]
        found = [key for key in keys if key in closings and (closings[key] or not like_a_trial)]
        return needed if needed in found else next(iter(found), "")

    def _lines_from(self, start: int) -> list[int]:
        """Return the lines that have figures, up to the closing text."""
        block, slots = self.block, self.slots
        lines, notes, lead, closed_by = list[int](), list[int](), len(block.lead), ""
        for line in slots.filled_after(start - 1):
            texts, shape = slots.texts_within(line), slots.shape(line)
            if lead and (texts or shape):
                if not block.rigid and shape != block.lead[-lead]:
                    raise self.table.refusal(line, "what stands between the headings and the readings has changed.")
                lead -= 1
                lines += [line] if block.rigid and shape else []
            elif closed_by := self._closes(line):
                self.closing = line
                break
            elif shape and (texts or notes):
                raise self._not_a_trial((*notes, line)[0])
            elif shape:
                lines.append(line)
            elif texts:
                notes.append(line)
        last = (lines or [start])[-1]
        if block.needed_closing and closed_by != key_of(block.needed_closing):
            raise self.table.refusal(last, f"the label {quoted(block.needed_closing)} no longer ends it.")
        if notes and notes[0] - last <= _NOTE_REACH:
            self._tell_of_unread(slots.texts_within(notes[0])[0])
        return lines

    def _not_a_trial(self, line: int) -> MisfitError:
        place = self.slots.texts_within(line)[0]
        key = next(key for key, slot in self.slots.of.items() if slot == self.view.split(place)[1])
        text = quoted(self.view.page.at(place))
        return self.table.refusal(line, f"{text} is not a number, nor a label that ends the table on the form.", key)

    def _tell_of_unread(self, place: Place) -> None:
        at, text = self.view.page.address(place), quoted(self.view.page.at(place))
        self.table.warn("unread_row", f"{at}: {text}, after the table of {self.table.label()}, was not read.", at)

    def _check_words_over(self, lines: list[int]) -> None:
        """A word such as "Cumulative" may have been written over a heading, or taken away."""
        for strip in (each for each in self.block.strips if each.clear or each.over):
            line, slot = self.heads[strip.key]
            outermost = [line, *self.view.before(line, slot)][len(strip.label.texts) - 1]
            text = self.table.text_at(outermost - 1, slot)
            # After a label of the form's head, other words altogether are its value, such as the operator's name.
            is_value = strip.over and self.table.text_at(outermost - 1, slot - 1) and not share_a_word(text, strip.over)
            is_new, is_gone = self.table.is_new(text), strip.over and not self.view.page.has(strip.over)
            at, label = self.view.address(max(outermost - 1, 1), slot), quoted(strip.label.words)
            is_qualified = (is_new or is_gone) and _qualifiers(text) != _qualifiers(strip.over)
            if strip.counts and (is_qualified or (is_new and not is_value and self._may_be_totals(strip.key, lines))):
                was, now = (quoted(each) if each else "nothing" for each in (strip.over, text))
                message = f"The label {label} no longer fits: {at} says {now} beside it, where the form has {was}."
                raise MisfitError(message, strip.key, at)
            if is_new and not is_value:
                message = f"{at}: {quoted(text)} is new beside {label}. Does it change its meaning?"
                self.table.warn("new_words", message, at, strip.key)

    def _may_be_totals(self, key: str, lines: list[int]) -> bool:
        """Whether these are masses retained that never fall, so that words in any language may call them cumulative."""
        masses = [mass for line in lines if (mass := loose_number(self.slots.cell(line, key)))]
        return key.endswith("retained_g") and len(set(masses)) > 2 and masses == sorted(masses)

    def _trials(self, lines: list[int]) -> list[int]:
        block, slots = self.block, self.slots
        if block.rigid:
            if [n - lines[0] for n in lines] != [n - block.rigid[0] for n in block.rigid]:
                fault = "it has changed in length, and no label tells its readings from the figures next to them."
                raise self.table.refusal(max(lines, default=self.table.heading_line), fault)
            self._require_posts(lines)
            return [n + lines[0] - block.rigid[0] for n in block.lines]
        for shape in reversed(block.tail):
            if lines and slots.shape(lines[-1]) == shape:
                lines.pop()
        while len(lines) > 1 and self._is_unused(lines[-1]):
            lines.pop()
        # Formulas that were filled down past the last trial fail there.
        while lines and all(self._has_failed(lines[-1], key) for key in slots.shape(lines[-1])):
            self._tell_of_unread(self.view.place(line := lines.pop(), slots.of[slots.shape(line)[0]]))
        for line in lines:
            if not slots.is_like_a_trial(line):
                fault = f"this has figures but no {self.table.label(slots.leading)}. Is it a total, or unfinished?"
                raise self.table.refusal(line, fault, slots.leading)
        return lines

    def _require_posts(self, lines: list[int]) -> None:
        """One table may have lost a trial and its neighbour gained one. Only a title that has moved shows it."""
        posts = {key_of(text): lines[0] + offset for text, offset in self.block.posts.items()}
        for line in lines:
            for place in self.slots.texts_beside(line, farther=True):
                text = self.view.page.texts[place]
                if posts.get(key_of(text), line) != line and len(self.view.page.places[key_of(text)]) == 1:
                    raise self.table.refusal(line, f"{quoted(text)} has moved, so its trials are in doubt.")

    def _is_unused(self, line: int) -> bool:
        """Cells that are linked to a blank show 0, so a spare trial has nothing else."""
        shape = self.slots.shape(line)
        return len(shape) > 1 and all(is_zero(self.slots.cell(line, key)) for key in shape)

    def _has_failed(self, line: int, key: str) -> bool:
        cell = self.slots.cell(line, key)
        return is_error(cell) and cell != UNCALCULATED and key != self.slots.leading

    def _require_near(self, start: int, lines: list[int]) -> None:
        block = self.block
        taught = block.lines[-1] - max(self.view.split(each.label.at)[0] for each in block.strips)
        if lines and not block.lead and lines[0] - start > taught + max(USUAL_GAP, block.widest_gap) + 1:
            raise self.table.refusal(lines[0], "these figures stand too far from the headings to be its readings.")

    def pan_under(self, key: str) -> Place:
        """Return the pan's cell in this range. Call it after `find`."""
        if not self.closing or not self.slots.is_zero(self.closing):
            raise MisfitError(f"The table of {self.table.label()} no longer ends in a pan of size 0.", key)
        return self.view.place(self.closing, self.slots.of[key])

    def _is_named_on_the_form(self, line: int) -> bool:
        """A result under the table may have been blank on the example."""
        texts = (self.view.page.texts[each] for each in self.slots.texts_beside(line))
        return self.block.strays == 0 and any(is_wordy(text) and not self.table.is_new(text) for text in texts)

    def check_strays(self, claimed: set[Place]) -> None:
        """Rows may have been added after the pan or the total. `claimed` holds the cells that the form does read."""
        if not self.closing or self.block.strays is None:
            return
        lines, slots = self.slots.strays_after(self.closing), self.slots.of.values()
        strays = [n for n in lines if not any(self.view.place(n, slot) in claimed for slot in slots)]
        strays = [n for n in strays if not self._is_named_on_the_form(n)]
        if len(strays) > self.block.strays:
            raise self.table.refusal(strays[-1], "there are more readings after the line that ends it.")
