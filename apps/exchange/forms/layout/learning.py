"""From an example and what was pointed at, to a pattern."""

from collections import defaultdict
from collections.abc import Collection
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import combinations

from ...sheets.grid import Area, folded
from ...sheets.report import quoted, some
from ..outcomes import MisfitError, Problem
from ..targets import Target
from .blocks import ZERO, Slots, is_zero, learn_block, slots_of, taught_lines
from .following import captions_on, follow_sheet
from .labels import Example
from .page import Page, Place, View
from .pattern import Block, Found, Label, Pattern, Placement, SheetPattern, Single
from .singles import learn_single
from .texts import is_filled, is_slight, is_wordy, key_of, split_own_label

_MOST_TEXTS = 600
_MOST_TITLES = 3


@dataclass
class Table:
    """Taught ranges that start on the same line."""

    slots: Slots
    targets: list[Target]
    lines: list[int]
    last: int

    def learnt(self, example: Example, dividers: Collection[str] = ()) -> Block:
        return learn_block(example, self.slots, self.targets, self.lines, self.last, dividers)


@dataclass
class Lesson:
    pattern: Pattern = field(default_factory=Pattern)
    placement: Placement = field(default_factory=Placement)  # of the example's own cells
    tables: list[Table] = field(default_factory=list)
    narrowed: list[Target] = field(default_factory=list)  # those that took in merged cells, with the first of each
    problems: list[Problem] = field(default_factory=list)


def learn(pages: list[Page], targets: list[Target]) -> Lesson:
    lesson, by_page = Lesson(), defaultdict[Page, list[Target]](list)
    for target in targets:
        if target.area:
            try:
                page = _page_of(pages, target)
                by_page[page].append(replace(target, area=_one_line(page, target, target.area)))
                lesson.narrowed += [by_page[page][-1]] if by_page[page][-1].area != target.area else []
            except MisfitError as misfit:
                lesson.problems.append(misfit.problem)
    fixed = {(each.entry, each.table) for each in targets if isinstance(each.value, list)}
    for page, own in by_page.items():
        lesson.pattern.sheets.append(_learn_sheet(page, own, fixed, lesson))
    lesson.pattern.other_sheets = [page.name for page in pages if page not in by_page]
    keys = defaultdict(list)
    for key, page, place in lesson.placement.cells():
        keys[page, place].append(key)
    pairs = {pair for same in keys.values() for pair in combinations(sorted(same), 2)}
    lesson.pattern.shared = sorted(map(list, pairs))
    for page, sheet in zip(by_page, lesson.pattern.sheets, strict=True):
        if not any(each.level == "error" for each in lesson.problems):
            _prove(page, sheet, lesson)
        for other in (each for each in pages if each is not page):
            with suppress(MisfitError):
                follow_sheet(other, sheet, lesson.pattern)
                sheet.alike += 1
    return lesson


def _page_of(pages: list[Page], target: Target) -> Page:
    named = [page for page in pages if folded(page.name) == folded(target.sheet)]
    if target.sheet and not named and (len(pages) > 1 or pages[0].name):
        names = some([quoted(page.name) for page in pages])
        raise MisfitError(
            f"The example has no visible, filled sheet {quoted(target.sheet)}. It has {names}.", target.key
        )
    return (named or pages)[0]


def _one_line(page: Page, target: Target, area: Area) -> Area:
    """Pointing at merged cells takes in their whole width, though only the first holds the value."""
    top, left, bottom, right = area
    for merged in page.grid.merged:
        if merged.first_row <= top <= merged.last_row and merged.first_column <= left <= merged.last_column:
            top, left = merged[:2]
            bottom, right = (
                (top if bottom <= merged.last_row else bottom),
                (left if right <= merged.last_column else right),
            )
    if top != bottom and left != right:
        raise MisfitError(f"{area} is a block of cells. Point at one row or one column.", target.key, str(area))
    return Area(top, left, bottom, right)


def _learn_sheet(page: Page, targets: list[Target], fixed: set[tuple[int, str]], lesson: Lesson) -> SheetPattern:
    singles = {each: each.area[:2] for each in targets if each.area and not each.is_range}
    tables = _tables(page, [each for each in targets if each.is_range], lesson)
    taught = set(singles.values())
    for table in tables:
        slots, lines = table.slots, range(table.lines[0], table.lines[-1] + 1)
        cells = {n: {key: slots.view.place(n, slot) for key, slot in slots.of.items()} for n in lines}
        lesson.placement.tables.append(Found(page, slots.view.down, cells))
        taught |= {place for line in cells.values() for place in line.values()}
    lesson.tables += tables
    example, sheet = Example(page, taught), SheetPattern(page.name)
    for table in tables:
        try:
            block = table.learnt(example)
            if block.rigid:
                block = table.learnt(example, _dividers(example, [each for each in tables if each is not table]))
        except MisfitError as misfit:
            lesson.problems.append(replace(misfit.problem, key=misfit.problem.key or table.targets[0].key))
            continue
        if any((each.entry, each.table) in fixed for each in table.targets):
            block.names = [table.slots.name_of(line) for line in table.lines]
        sheet.blocks.append(block)
    headings = {strip.label.at: strip.label for block in sheet.blocks for strip in block.strips}
    for target, place in singles.items():
        lesson.placement.singles[target.key] = (page, place)
        try:
            sheet.singles.append(
                _in_pan_line(page, sheet, target, place) or learn_single(example, target, place, headings)
            )
        except MisfitError as misfit:
            lesson.problems.append(replace(misfit.problem, key=target.key))
    lesson.placement.inside |= {each.key for each in sheet.singles if each.way == "inside"}
    sheet.texts = _nearest_texts(example, sheet.labels)
    sheet.titles = _titles(example, sheet.labels)
    _close_at_headings(sheet)
    sheet.captions = len(captions_on(page, taught))
    return sheet


def _dividers(example: Example, tables: list[Table]) -> set[str]:
    found = set()
    for table in tables:
        with suppress(MisfitError):  # told of when its own turn comes
            found.add(table.learnt(example).divider)
    return found


def _in_pan_line(page: Page, sheet: SheetPattern, target: Target, place: Place) -> Single | None:
    """A pan that is written as a sieve of no size has no label but that."""
    for block in (each for each in sheet.blocks if ZERO in each.closings):
        view = View(page, block.down)
        line, slot = view.split(place)
        slots = {view.split(strip.label.at)[1]: strip for strip in block.strips}
        if slot in slots and line > block.lines[-1] and any(is_zero(view.at(line, each)) for each in list(slots)[:1]):
            return Single(target.key, place, slots[slot].label, "pan", is_filled(page.at(place)), under=slots[slot].key)
    return None


def _close_at_headings(sheet: SheetPattern) -> None:
    """Tables may change places, so the headings and titles of each can end any."""
    labels = [strip.label for block in sheet.blocks for strip in block.strips]
    texts = [text for label in labels for text in label.texts if not is_slight(text)]
    texts += [post.text for label in labels for post in label.signposts if post.firm]
    for block in sheet.blocks if len(sheet.blocks) > 1 else ():
        block.closings = dict.fromkeys(map(key_of, texts), False) | block.closings


def _tables(page: Page, ranges: list[Target], lesson: Lesson) -> list[Table]:
    abreast = defaultdict[tuple[int, bool, int], list[Target]](list)
    for target in sorted(ranges, key=lambda each: (each.role != "reading", -len(each.table), each.order)):
        assert target.area
        down = target.area.first_column == target.area.last_column
        abreast[target.entry, down, View(page, down).split(target.area[:2])[0]].append(target)
    tables = []
    for (_, down, first), together in abreast.items():
        for targets in _parted(View(page, down), together):
            slots = slots_of(View(page, down), targets)
            last = max(slots.view.split(each.area[2:])[0] for each in targets if each.area)
            if lines := taught_lines(slots, first, last):
                tables.append(Table(slots, targets, lines, last))
            else:
                message = f"{targets[0].area} holds no figures. Teach the form on an example that is filled in."
                lesson.problems.append(Problem("error", "no_readings", message, targets[0].key, str(targets[0].area)))
    return tables


def _parted(view: View, targets: list[Target]) -> list[list[Target]]:
    """Two tables may start on one line and differ in length. Ranges that say whose each line is bind them into one."""
    tables = list(dict.fromkeys(each.table for each in targets if each.role == "reading"))
    if len(tables) < 2 or any(all(other.startswith(each.table) for other in tables) for each in targets):
        return [targets]
    parts = {table: [each for each in targets if each.role == "reading" and each.table == table] for table in tables}

    def distance(one: Target, others: list[Target]) -> int:
        slots = [view.split(each.area[:2])[1] for each in (one, *others) if each.area]
        return min(abs(slots[0] - each) for each in slots[1:])

    for target in (each for each in targets if each.role != "reading"):
        parts.get(target.table, min(parts.values(), key=lambda part: distance(target, part))).append(target)
    return list(parts.values())


def _nearest_texts(example: Example, labels: list[Label]) -> list[str]:
    """A sheet may also hold long lists, which say nothing of the form."""
    rows = sorted({label.at[0] for label in labels}) or [1]
    places = sorted(example.texts, key=lambda place: max(rows[0] - place[0], place[0] - rows[-1], 0))
    return [example.texts[place] for place in sorted(places[:_MOST_TEXTS])]


def _titles(example: Example, labels: list[Label]) -> list[str]:
    """Return the words that stand alone in their row, above the labels: the first, and those nearest to a table."""
    page, own = example.page, {label.at for label in labels}
    lowest = max((row for row, _ in own), default=0)

    def is_title(place: Place, text: str) -> bool:
        alone = place[0] < lowest and sum(map(is_filled, page.grid.rows[place[0] - 1])) == 1
        return alone and place not in own and is_wordy(text) and not (split_own_label(text) or ("", ""))[1]

    titles = [place for place, text in example.texts.items() if is_title(place, text)]
    over = [place for place in titles[_MOST_TITLES:] if any(row - place[0] in (1, 2) for row, _ in own)]
    return list(dict.fromkeys(example.texts[place] for place in (*titles[:_MOST_TITLES], *over)))


def _prove(page: Page, sheet: SheetPattern, lesson: Lesson) -> None:
    """A form must find on its own example just what was pointed at."""
    try:
        found = follow_sheet(page, sheet, lesson.pattern)
    except MisfitError as misfit:
        lesson.problems.append(misfit.problem)
        return
    taught, again = (
        {(key, place) for key, on, place in each.cells() if on is page and is_filled(page.at(place))}
        for each in (lesson.placement, found)
    )
    for key, place in sorted(taught ^ again, key=lambda each: each[1])[:1]:
        at = page.address(place)
        message = f"The labels do not show whether {at} belongs to the table. Take it in, or leave it out."
        lesson.problems.append(Problem("error", "misfit", message, key, at))
