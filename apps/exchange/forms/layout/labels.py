"""Learning which texts label a cell or range, and finding the same ones in another file."""

from dataclasses import dataclass
from functools import cached_property
from itertools import chain

from ...sheets.report import quoted
from ...tables.reading.headings import read_heading
from ..outcomes import MisfitError
from .page import Page, Place, View
from .pattern import Label, Signpost
from .texts import is_figure, is_filled, is_slight, is_unit_alone, is_wordy, key_of

_MOST_TEXTS = 3
_MOST_TWINS = 200
_SIGNPOSTS = 3
_WIDEST_GAP = 6  # between two texts of one label, as a merged cell leaves


@dataclass
class Example:
    """A sheet of the example. What was taught as a value is data, and never a label."""

    page: Page
    taught: set[Place]

    @cached_property
    def texts(self) -> dict[Place, str]:
        return {place: text for place, text in self.page.texts.items() if place not in self.taught}

    def text_before(self, view: View, line: int, slot: int) -> int | None:
        """Return the line of the nearest text before this cell, whatever values lie between."""
        return next((each for each in view.before(line, slot) if view.place(each, slot) in self.texts), None)

    def label(self, view: View, line: int, slot: int, *, alone: bool = False) -> Label:
        """Return the label whose nearest text is here. A unit or a symbol needs the words that stand before it."""
        texts, nearest = [self.texts[view.place(line, slot)]], view.place(line, slot)
        while not alone and len(texts) < _MOST_TEXTS and (outer := self._outer(view, line, slot)):
            texts.append(self.texts[view.place(line := outer, slot)])
        while len(texts) > 1 and not is_wordy(texts[-1]) and not is_unit_alone(texts[-1]):
            texts.pop()  # a code there may be a sample's name
        return self.told_apart(Label(texts, nearest, view.down))

    def _outer(self, view: View, line: int, slot: int) -> int | None:
        outer = next(view.before(line, slot), None)
        if not outer or line - outer > (2 if view.down else _WIDEST_GAP) or view.place(outer, slot) not in self.texts:
            return None
        if view.down and any(self._holds_value(view.place(outer, slot + step)) for step in (-1, 1)):
            return None  # a line of the form's head, which happens to stand over the table
        if view.down and str(view.at(outer, slot - 1)).endswith(":"):
            return None
        inner = self.texts[view.place(line, slot)]
        repeated = sum(view.split(each)[0] == line for each in self.page.places[key_of(inner)]) > 1
        if is_unit_alone(inner) or (repeated and is_slight(inner)):
            return outer
        if view.down:
            names_unit = line - outer == 1 and read_heading(self.texts[view.place(outer, slot)]).unit
            return outer if is_slight(inner) or names_unit else None
        # In "Operator, J Smith, Gs, 2.70" the text before the symbol is another label's value.
        return outer if (is_slight(inner) or repeated) and view.place(outer - 1, slot) not in self.texts else None

    def _holds_value(self, place: Place) -> bool:
        return place in self.taught or is_figure(self.page.at(place))

    def told_apart(self, label: Label) -> Label:
        """Note where else the example has this label, and what stands near this occurrence alone."""
        label.twins = occurrences(self.page, label)
        if len(label.twins) > _MOST_TWINS:
            raise MisfitError(f"The label {quoted(label.words)} stands {len(label.twins)} times on the sheet.")
        if len(label.twins) > 1:
            rank = _ranker(label.twins)
            own = rank(label.at)
            near = [
                place
                for place, text in self.texts.items()
                if rank(place) == own and place[0] <= label.at[0]
                if is_wordy(text) and len(self.page.places[key_of(text)]) == 1
            ]
            near.sort(key=lambda at: (not self._is_title(at), abs(at[0] - label.at[0]) + abs(at[1] - label.at[1])))
            label.signposts = [Signpost(self.texts[place], place, False) for place in near[:_SIGNPOSTS]]
            if near and self._is_title(near[0]):
                label.signposts[0].firm = True
        return label

    def _is_title(self, place: Place) -> bool:
        row, column = place
        text = self.texts[place]
        alone = not any(is_filled(self.page.at((row, column + step))) for step in (-1, 1))
        return alone and is_wordy(text) and ":" not in text.rstrip(":")


def occurrences(page: Page, label: Label) -> list[Place]:
    if label.own:
        return page.own_labels.get(key_of(label.texts[0]), [])
    view = View(page, label.down)
    return [place for place in page.places.get(key_of(label.texts[0]), []) if _stands_at(view, place, label)]


def _stands_at(view: View, place: Place, label: Label) -> bool:
    line, slot = view.split(place)
    earlier = view.before(line, slot)
    return all(key_of(str(view.at(next(earlier, 0), slot))) == key_of(text) for text in label.texts[1:])


@dataclass(frozen=True)
class _Ranker:
    """Counts the occurrences above a place and to its left. A title has the rank of the occurrence that it heads."""

    rows: list[int]
    columns: list[int]

    def __call__(self, place: Place) -> tuple[int, int]:
        return sum(row < place[0] for row in self.rows), sum(column < place[1] for column in self.columns)


def _ranker(places: list[Place]) -> _Ranker:
    rows, columns = (sorted(set(each)) for each in zip(*places, strict=True))
    return _Ranker(rows if len(rows) > 1 else [], columns if len(columns) > 1 else [])


def find_label(page: Page, label: Label, key: str) -> Place:
    """Return where the label's nearest text stands. Raises MisfitError unless that is beyond doubt."""
    found, twins, name = occurrences(page, label), label.twins, quoted(label.words)
    if not found:
        raise MisfitError(f"The label {name} is missing.{_instead(page, label)}", key, page.address(label.at))
    if len(found) == len(twins) == 1:
        return found[0]
    if len(found) != len(twins):
        return _alone_in_its_column(page, label, found, key)
    old, new = _ranker(twins), _ranker(found)
    by_rank = {new(place): place for place in found}
    if by_rank.keys() != set(map(old, twins)):
        raise MisfitError(f"The label {name} stands {len(found)} times, and not in the form's order.", key)
    chosen = by_rank[old(label.at)]
    for post in label.signposts:
        places = page.places.get(key_of(post.text), [])
        if post.firm and len(places) != 1:
            raise MisfitError(f"The title {quoted(post.text)}, which tells one {name} from another, is missing.", key)
        if len(places) != 1 or new(places[0]) == new(chosen):
            continue
        # The parts of the form have changed places, if this one stands to its title just as it did.
        moved = (places[0][0] + label.at[0] - post.at[0], places[0][1] + label.at[1] - post.at[1])
        if not (post.firm and moved in found):
            raise MisfitError(f"The label {name} stands {len(found)} times, and {quoted(post.text)} has moved.", key)
        return moved
    return chosen


def _instead(page: Page, label: Label) -> str:
    """Say which other text stands where the example had this label, or a part of it."""
    view = View(page, label.down)
    line, slot = view.split(label.at)
    for each, text in zip(chain([line], view.before(line, slot)), label.texts, strict=False):
        if not (now := page.texts.get(view.place(each, slot))):
            break
        if key_of(now) != key_of(text):
            return f" {view.address(each, slot)} says {quoted(now)}."
    return ""


def _alone_in_its_column(page: Page, label: Label, found: list[Place], key: str) -> Place:
    """A word such as "LL" may also mark each trial, in a column of its own, and so stand any number of times."""
    others = [column for _, column in label.twins if column != label.at[1]]
    here = [place for place in found if place[1] == label.at[1]]
    columns = {*others, *(column for _, column in found)}
    if len(others) == len(label.twins) - 1 > 1 and len(here) == 1 < len(found) and len(columns) == 2:
        return here[0]
    where = ", ".join(page.address(place) for place in found[:4])
    times = {1: "once", 2: "twice"}
    counts = [times.get(len(each), f"{len(each)} times") for each in (found, label.twins)]
    message = f"The label {quoted(label.words)} stands {counts[0]} ({where}), but {counts[1]} on the form."
    raise MisfitError(message, key, page.address(found[-1]))
