"""One taught cell: which label it goes by, and where another file has it."""

from dataclasses import dataclass

from ...sheets.grid import folded
from ...sheets.report import quoted
from ...tables.reading.headings import read_heading
from ..outcomes import MisfitError
from ..targets import Target
from .labels import Example, find_label
from .page import Page, Place, View
from .pattern import Label, Single
from .texts import is_figure, is_filled, is_text, is_wordy, key_of, may_be_unit, split_own_label

_FARTHEST = 12  # blank cells between a label and its value, as merged cells leave
_MOST_MATES = 4


def learn_single(example: Example, target: Target, at: Place, headings: dict[Place, Label]) -> Single:
    """`headings` are those of the sheet's ranges: the pan's mass stands under the same one as the sieves'."""
    page, left = example.page, example.texts.get((at[0], at[1] - 1), "")
    own, left_own = split_own_label(page.at(at)), split_own_label(left)
    is_labelled = bool(left) and not (left_own and left_own[1])
    if own and not target.label_at and (target.field.type != "text" or not is_labelled):
        return Single(target.key, at, example.told_apart(Label([own[0]], at, down=False, own=True)), "inside")
    if not (side := _said_side(example, target, at) or _likely_side(example, at)):
        return _unlabelled(example, target, at)
    view, label_line = side
    line, slot = view.split(at)
    label = example.label(view, label_line, slot, alone=bool(target.label_at))
    single = Single(target.key, at, label, "after", is_filled(page.at(at)), run=_run(view, label_line, slot, line))
    single.measured = target.role == "reading" and target.holds_figures
    single.is_answer = target.role == "answer"
    single.first = next(view.before(line, slot)) == label_line
    single.beyond = (_next_filled(view, line, slot) or label_line) - label_line
    beyond = view.place(label_line + single.beyond, slot)
    single.value_beyond = beyond in example.taught or is_figure(page.at(beyond))
    single.holds_text = target.field.type == "text"
    sides = _other_sides(view, label_line, slot)
    single.around = sum(each in example.taught or is_figure(page.at(each)) for each in sides)
    mates = (text for place, text in example.texts.items() if view.split(place)[0] == line and is_wordy(text))
    single.mates = [text for text in mates if len(page.places[key_of(text)]) == 1][:_MOST_MATES]
    if target.holds_figures:
        single.heading = _heading(example, view, single, headings)
        if not view.down and may_be_unit(after := example.texts.get(view.place(line + 1, slot), "-")):
            single.unit = after
    if view.down and not single.heading and not single.first:
        name = view.place(line, slot - 1)
        single.beside = folded(page.at(name)) if name not in example.taught and is_figure(page.at(name)) else ""
    return single


def _said_side(example: Example, target: Target, at: Place) -> tuple[View, int] | None:
    if not target.label_at:
        return None
    view = View(example.page, down=target.label_at[1] == at[1])
    (line, slot), own = view.split(target.label_at), view.split(at)
    if target.label_at not in example.texts or slot != own[1] or line >= own[0]:
        raise MisfitError("A label must be a text to the left of its cell, or above it.", target.key)
    return view, line


def _likely_side(example: Example, at: Place) -> tuple[View, int] | None:
    """Choose between the text to the left and the text above. Either may be data, such as the operator's name."""
    across, down = View(example.page, down=False), View(example.page, down=True)
    row, column = at
    nearest_left, nearest_above = next(across.before(column, row), 0), next(down.before(row, column), 0)
    left = example.text_before(across, column, row) if column - nearest_left <= _FARTHEST else None
    above = example.text_before(down, row, column) if row - nearest_above <= 2 else None
    heading = above if above and above == nearest_above and is_wordy(example.texts[above, column]) else None
    if heading and (not left or left != nearest_left or _is_in_a_record(example, at, left, heading)):
        return down, heading
    if left:
        return across, left
    return (down, above) if above else None


def _is_in_a_record(example: Example, at: Place, left: int, above: int) -> bool:
    """Whether the cell's row is one line of values under headings, so that the text to its left is a value too."""
    row, column = at
    text, heading = example.texts[row, left], example.texts[above, column]
    is_one_of_many = (row + 1, left) in example.texts and is_filled(example.page.at((row + 1, column)))
    if _is_marked(text) or (above, left) not in example.texts or is_one_of_many:
        return False
    goes_on = (above, column + 1) in example.texts and is_figure(example.page.at((row, column + 1)))
    return goes_on or _is_marked(heading) or not is_wordy(text)


def _is_marked(text: str) -> bool:
    return text.endswith((":", "=")) or bool(read_heading(text).unit)


def _unlabelled(example: Example, target: Target, at: Place) -> Single:
    page = example.page
    wordy = [place for place, text in example.texts.items() if is_wordy(text) and len(page.places[key_of(text)]) == 1]
    if not wordy:
        raise MisfitError(f"No text labels {page.address(at)}, so another file could not be checked.", target.key)
    nearest = min(wordy, key=lambda place: (abs(place[0] - at[0]) + abs(place[1] - at[1]), place[0] != at[0], place[1]))
    label = example.told_apart(Label([example.texts[nearest]], nearest, down=False))
    return Single(target.key, at, label, "unlabelled", filled=is_filled(page.at(at)))


def _next_filled(view: View, line: int, slot: int) -> int | None:
    return next((each for each in range(line + 1, line + 2 + _FARTHEST) if is_filled(view.at(each, slot))), None)


def _other_sides(view: View, label_line: int, slot: int) -> list[Place]:
    before = next(view.before(label_line, slot), 0)
    return [view.place(before, slot), view.place(label_line, slot - 1), view.place(label_line, slot + 1)]


def _run(view: View, label_line: int, slot: int, line: int) -> list[int]:
    """Return how far from the label each figure stands, up to this line and on to the first gap after it."""
    while is_figure(view.at(line + 1, slot)):
        line += 1
    return [each - label_line for each in range(label_line + 1, line + 1) if is_figure(view.at(each, slot))]


def _heading(example: Example, view: View, single: Single, headings: dict[Place, Label]) -> Label | None:
    """Return the label on the cell's other side, where it stands in a table."""
    turned = view.turned
    line, slot = turned.split(single.at)
    label_slot = turned.split(single.label.at)[1]
    if not (found := example.text_before(turned, line, slot)):
        return None
    place = turned.place(found, slot)
    unbroken = all(is_filled(turned.at(each, slot)) for each in range(found + 1, line))
    if place in headings and headings[place].down == turned.down and unbroken and found + 1 < line:
        return headings[place]
    others = [label_slot + step for step in single.run if label_slot + step != slot]
    if is_wordy(example.texts[place]) and any(turned.place(found, each) in example.texts for each in others):
        return example.label(turned, found, slot)
    return None


def find_single(page: Page, single: Single, known: set[str]) -> Place:
    """`known` holds the keys of the example's texts. Raises MisfitError."""
    label_at = find_label(page, single.label, single.key)
    if single.way == "inside":
        return label_at
    if single.way == "unlabelled":
        if label_at != single.label.at or is_filled(page.at(single.at)) != single.filled:
            at, name = page.address(single.at), quoted(single.label.words)
            raise MisfitError(f"{at} has no label of its own, and the sheet has changed around {name}.", single.key, at)
        return single.at
    view = View(page, single.label.down)
    return _Search(view, single, known, *view.split(label_at)).place()


@dataclass
class _Search:
    """Looks along the label's slot for its value."""

    view: View
    single: Single
    known: set[str]
    label_line: int
    slot: int

    def place(self) -> Place:
        view, single = self.view, self.single
        usual = self.label_line + view.split(single.at)[0] - view.split(single.label.at)[0]
        if single.heading:
            return view.place(self._under(single.heading, usual), self.slot)
        line = self._first_value(usual) if single.first else self._later_value(usual)
        after = view.at(_next_filled(view, line, self.slot) or 0, self.slot)
        if single.filled and not is_filled(view.at(line, self.slot)) and self._values_around() > single.around:
            raise self._refusal("has no value here, but there is one on another side of it", line)
        if single.unit and key_of(str(after)) != key_of(single.unit):
            now = f", and is followed by {quoted(after)}" if is_text(after) else ""
            raise self._refusal(f"has lost its unit {quoted(single.unit)}{now}", line + 1)
        return view.place(line, self.slot)

    def _refusal(self, fault: str, line: int) -> MisfitError:
        at = self.view.address(line, self.slot)
        return MisfitError(f"{at}: {quoted(self.single.label.words)} {fault}.", self.single.key, at)

    def _is_label(self, line: int) -> bool:
        cell = self.view.at(line, self.slot)
        return is_text(cell) and key_of(str(cell)) in self.known

    def _values_around(self) -> int:
        """A figure may have strayed to any side of its label. Of texts, only one before it is suspect."""
        page, (before, *others) = self.view.page, _other_sides(self.view, self.label_line, self.slot)
        is_new_text = is_text(page.at(before)) and not self._is_label(self.view.split(before)[0])
        return (is_new_text and self.single.holds_text) + sum(is_figure(page.at(each)) for each in (before, *others))

    def _under(self, heading: Label, usual: int) -> int:
        view, slot = self.view, self.slot
        line, heading_slot = view.split(find_label(view.page, heading, self.single.key))
        left_behind = self.single.filled and not is_figure(view.at(line, slot)) and is_figure(view.at(usual, slot))
        if heading_slot >= slot or left_behind:
            raise self._refusal(f"no longer has its value under {quoted(heading.words)}", line)
        return line

    def _first_value(self, usual: int) -> int:
        """The value is the first thing after its label, though blank columns may have come or gone between them."""
        view, single, slot = self.view, self.single, self.slot
        line = _next_filled(view, self.label_line, slot)
        if line is None:
            return usual
        if line != usual and (self._is_label(line) or not self._has_moved_to(line, usual)):
            is_neighbour = single.value_beyond and line - self.label_line == single.beyond
            is_other = self._is_label(line) or (is_text(view.at(line, slot)) and not single.holds_text)
            if line > usual and (is_neighbour or is_other):
                return usual  # it was left blank
            raise self._refusal("is not followed by its value as on the form", line)
        following = len(_run(view, line, slot, line))
        if following > sum(each > self._distance for each in single.run):
            raise self._refusal("has more values than on the form, so it is not clear which is meant", line + 1)
        pushed = single.beyond != self._distance + 1 and is_text(view.at(line + 1, slot))
        if pushed and single.holds_text and not self._is_label(line + 1) and not view.down:
            raise self._refusal("is followed by two values, so it is not clear which is meant", line + 1)
        return line

    @property
    def _distance(self) -> int:
        return self.view.split(self.single.at)[0] - self.view.split(self.single.label.at)[0]

    def _has_moved_to(self, line: int, usual: int) -> bool:
        view = self.view
        mates = [places[0] for text in self.single.mates if len(places := view.page.places.get(key_of(text), [])) == 1]
        if mates and all(view.split(place)[0] == line for place in mates):
            return True
        if line < usual or mates:
            return False
        skipped = range(usual, line)
        return not any(is_filled(view.at(each, slot)) for each in skipped for slot in range(1, view.slots + 1))

    def _later_value(self, line: int) -> int:
        """Other values come first, and no heading tells them apart. So they must stand as they did."""
        view, single = self.view, self.single
        run = _run(view, self.label_line, self.slot, line)
        if single.beside and folded(view.at(line, self.slot - 1)) != single.beside:
            raise self._refusal(f"no longer has the row of {quoted(single.beside)} here", line)
        taught = {*single.run, self._distance}
        fewer = set(run) | {self._distance} != taught and view.down and not single.beside
        if not set(run) <= taught or fewer or self._is_label(line):
            raise self._refusal("has other values than on the form, so it is not clear which is meant", line)
        return line
