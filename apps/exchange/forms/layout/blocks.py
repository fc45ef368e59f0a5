"""Ranges that run side by side: learning what bounds them on the example."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice, pairwise, takewhile

from ...sheets.grid import Cell, folded
from ..outcomes import MisfitError
from ..targets import Target
from .labels import Example
from .page import Place, View
from .pattern import Block, Strip
from .texts import is_figure, is_filled, is_text, is_wordy, key_of

ZERO = "0"  # as a closing text: a pan that is written as a sieve of no size
_LINES_AFTER = 15  # that are looked at for closing texts
_FARTHEST_SIDE = 4


@dataclass
class Slots:
    """A table's ranges on one sheet, and what its lines hold in them and beside them."""

    view: View
    of: dict[str, int]  # each range's slot, by key
    counting: list[str]  # the keys of those whose figures make a trial
    leading: str = ""  # the first that every trial has, such as the sieve's size
    names_count: bool = False  # it holds no figures, so any value makes a trial
    side: Sequence[int] = ()

    def look_beside(self, first: int, second: int) -> None:
        """The table reaches back as far as its first trials are filled. One more slot may say "Total"."""
        start = edge = min(self.of.values())
        while edge > max(1, start - _FARTHEST_SIDE) and all(
            is_filled(self.view.at(n, edge - 1)) for n in (first, second)
        ):
            edge -= 1
        counting = {self.of[key] for key in self.counting}
        self.side = [slot for slot in range(max(1, edge - 1), max(self.of.values()) + 1) if slot not in counting]

    def cell(self, line: int, key: str) -> Cell:
        return self.view.at(line, self.of[key])

    def shape(self, line: int) -> list[str]:
        holds = is_filled if self.names_count else is_figure
        return [key for key in self.counting if holds(self.cell(line, key))]

    def texts_within(self, line: int) -> list[Place]:
        """Return where this line has text in place of a figure."""
        keys = () if self.names_count else self.counting
        return [self.view.place(line, self.of[key]) for key in keys if is_text(self.cell(line, key))]

    def texts_beside(self, line: int, *, farther: bool = False) -> list[Place]:
        """`farther` also looks past blank slots that may have been inserted."""
        start = min([*self.side, *self.of.values()])
        slots = [*range(max(1, start - _FARTHEST_SIDE) if farther else start, start), *self.side]
        return [self.view.place(line, slot) for slot in slots if is_text(self.view.at(line, slot))]

    def is_like_a_trial(self, line: int) -> bool:
        shape = self.shape(line)
        return self.leading in shape if self.leading else bool(shape)

    def is_zero(self, line: int) -> bool:
        return self.leading.endswith("size_mm") and is_zero(self.cell(line, self.leading))

    def filled_after(self, line: int) -> Iterator[int]:
        for each in range(line + 1, self.view.lines + 1):
            if self.shape(each) or self.texts_within(each) or self.texts_beside(each, farther=True):
                yield each

    def strays_after(self, closing: int) -> list[int]:
        """Return the unnamed lines like trials that follow the closing line, before the next headings."""
        lines = takewhile(lambda line: self.shape(line) or not self.texts_within(line), self.filled_after(closing))
        return [each for each in lines if self.is_like_a_trial(each) and not self.texts_within(each)]

    def name_of(self, line: int) -> str:
        """Return what stands nearest before the table on this line."""
        slot = next(self.view.turned.before(min(self.of.values()), line), 0)
        return folded(self.view.at(line, slot))


def is_zero(cell: Cell) -> bool:
    return is_figure(cell) and not folded(cell).strip("0.,")


def slots_of(view: View, targets: list[Target]) -> Slots:
    """`targets` are in the worksheet's order."""
    of = {each.key: view.split(each.area[:2])[1] for each in targets if each.area}
    figures = [each.key for each in targets if each.holds_figures and each.role == "reading"]
    figures = figures or [each.key for each in targets if each.holds_figures]
    return Slots(view, of, figures or list(of), names_count=not figures)


def taught_lines(slots: Slots, first: int, last: int) -> list[int]:
    """Return the example's trials. A range may be taught longer than they are, even over the pan and the total."""
    lines = [each for each in range(first, min(last, slots.view.lines) + 1) if slots.shape(each)]
    if not lines:
        return []
    slots.leading = slots.shape(lines[0])[0]
    end = next((each for each in range(lines[0] + 1, lines[-1] + 1) if slots.texts_within(each)), None)
    rest = [each for each in lines if end and each >= end]
    if not any(slots.is_like_a_trial(each) and not slots.texts_within(each) for each in rest):
        lines = [each for each in lines if each not in rest]
    if len(lines) > 2 and all(map(slots.is_like_a_trial, lines[:2])):
        sized = slots.leading.endswith("size_mm")
        while sized and len(lines) > 2 and (not slots.is_like_a_trial(lines[-1]) or slots.is_zero(lines[-1])):
            lines.pop()
    slots.leading = next((key for key in slots.counting if all(key in slots.shape(each) for each in lines)), "")
    slots.look_beside(lines[0], lines[:2][-1])
    return lines


def learn_block(
    example: Example, slots: Slots, targets: list[Target], lines: list[int], last: int, dividers: Collection[str] = ()
) -> Block:
    """`lines` are the example's trials, `last` is where the ranges end, and `dividers` end the sheet's other tables."""
    view = slots.view
    strips = [_strip(example, slots, each, lines) for each in targets]
    beyond = next(slots.filled_after(lines[-1]), last + 1)
    spare = min(last + 1, beyond) - lines[-1] - 1
    block = Block(view.down, strips, lines, max([spare, *(b - a - 1 for a, b in pairwise(lines))]))
    block.names_count = slots.names_count
    start = max(view.split(strip.label.at)[0] for strip in strips) + 1
    lead = [each for each in range(start, lines[0]) if slots.shape(each) or slots.texts_within(each)]
    marks = _Marks(example, slots, lines)
    if lead:
        seen = {key_of(text) for each in lead for text in marks.beside(each, anew=False)}
        openings = (text for each in range(lines[0], lead[-1], -1) for text in marks.beside(each, anew=False))
        block.opening = next((text for text in openings if key_of(text) not in seen and is_wordy(text)), "")
        # The title that ends the table before it may stand farther off, over a reading that only that one has.
        titles = (text for each in range(lines[0], lead[-1], -1) for text in marks.far_off(each))
        block.opening = block.opening or next((text for text in titles if text in dividers), "")
        block.lead = [] if block.opening else [slots.shape(each) for each in lead]
    tail = _learn_end(block, slots, marks)
    shapes = [slots.shape(each) for each in lines]
    if any(shape in shapes for shape in (*block.lead, *block.tail)):
        block.rigid = [*(each for each in lead if slots.shape(each) and not block.opening), *lines, *tail]
        block.posts = {text: each - block.rigid[0] for each in block.rigid for text in marks.far_off(each)}
    block.worded = marks.worded
    block.constants = _constants(example, slots, lines, start - 1)
    return block


def _strip(example: Example, slots: Slots, target: Target, lines: list[int]) -> Strip:
    view, slot = slots.view, slots.of[target.key]
    line = example.text_before(view, lines[0], slot)
    if target.label_at:
        line, said = view.split(target.label_at)
        line = line if said == slot and line < lines[0] and target.label_at in example.texts else None
    if not line:
        side = "above" if view.down else "to the left of"
        message = (
            f"No text stands {side} {view.address(lines[0], slot)} to label it, so another file could not be checked."
        )
        raise MisfitError(message, target.key, view.address(lines[0], slot))
    label = example.label(view, line, slot, alone=bool(target.label_at))
    outermost = [line, *view.before(line, slot)][len(label.texts) - 1]
    over = example.texts.get(view.place(outermost - 1, slot), "")
    return Strip(
        target.key,
        label,
        clear=not is_filled(view.at(outermost - 1, slot)),
        over=over if view.down and is_wordy(over) else "",
        counts=target.key in slots.counting,
        always=all(target.key in slots.shape(each) for each in lines),
        near=not any(is_figure(view.at(each, slot)) for each in range(line + 1, lines[0])),
    )


class _Marks:
    """The texts beside a table that can mark a line. Tin numbers and other names of its trials cannot."""

    def __init__(self, example: Example, slots: Slots, lines: list[int]) -> None:
        self.example, self.slots = example, slots
        self.own: dict[int, set[str]] = {slot: set() for slot in slots.side}
        for place in (place for line in lines for place in slots.texts_beside(line)):
            self.own[slots.view.split(place)[1]].add(key_of(example.page.texts[place]))
        self.worded = any(sum(map(is_wordy, texts)) > 1 for texts in self.own.values())

    def beside(self, line: int, *, anew: bool = True) -> list[str]:
        found = []
        for place in self.slots.texts_beside(line):
            text, own = self.example.texts.get(place), self.own[self.slots.view.split(place)[1]]
            if not text or (anew and any(key_of(text) in each for each in self.own.values())):
                continue
            if len(own) < 2 or (is_wordy(text) and not any(map(str.isalpha, own))):
                found.append(text)
        return found

    def far_off(self, line: int) -> list[str]:
        """Return the words beside this line, near or far, that stand only once on the sheet."""
        texts = (self.example.texts.get(place, "") for place in self.slots.texts_beside(line, farther=True))
        return [text for text in texts if is_wordy(text) and len(self.example.page.places[key_of(text)]) == 1]

    def within(self, line: int) -> list[str]:
        texts = self.example.texts
        return [texts[place] for place in self.slots.texts_within(line) if place in texts]


def _learn_end(block: Block, slots: Slots, marks: _Marks) -> list[int]:
    """Note the texts that end the table. Return the lines with figures that come before the first of them."""
    tail, closed = list[int](), False
    for line in islice(slots.filled_after(block.lines[-1]), _LINES_AFTER):
        within, like_a_trial = marks.within(line), slots.is_like_a_trial(line)
        if like_a_trial and slots.is_zero(line) and not closed:
            within = [ZERO]
        beside = [] if like_a_trial and closed else marks.beside(line)
        for text in (*within, *beside):
            block.closings.setdefault(key_of(text), like_a_trial)
        if closed:
            continue
        if within or (beside and slots.shape(line)):
            closed, block.divider = True, "" if within else beside[-1]
            block.needed_closing = beside[-1] if like_a_trial and not within else ""
            strays = [each for each in slots.strays_after(line) if not _is_taught(marks.example, slots, each)]
            is_other_table = strays and (strays[0] > line + 1 or not slots.shape(line))
            block.strays = None if is_other_table else len(strays)
        elif beside and slots.is_like_a_trial(line + 1) and not slots.texts_within(line + 1):
            closed, block.needed_closing = True, beside[-1]  # a title over more rows of the same shape
            block.closings[key_of(beside[-1])], block.strays = False, None
        elif slots.shape(line):
            tail.append(line)
    block.tail = [slots.shape(each) for each in tail]
    return tail


def _is_taught(example: Example, slots: Slots, line: int) -> bool:
    return any(slots.view.place(line, slot) in example.taught for slot in slots.of.values())


def _constants(example: Example, slots: Slots, lines: list[int], heading_line: int) -> list[tuple[str, int]]:
    """What stands before every trial alike is likely to name the sample, so another name is another test."""
    view, start, found = slots.view, min(slots.of.values()), []
    for slot in (each for each in slots.side if each < start):
        cells = {view.at(line, slot) for line in lines}
        if len(cells) == 1 and is_filled(cell := cells.pop()) and len(lines) > (1 if is_text(cell) else 2):
            found.append((example.texts.get(view.place(heading_line, slot), ""), slot - start))
    return found
