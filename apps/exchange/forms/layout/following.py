"""Finding a form's cells in a file, on whichever sheets have its labels."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field

from ...sheets.grid import folded
from ...sheets.report import quoted, some
from ..outcomes import MisfitError, Problem
from .extent import Extent
from .labels import occurrences
from .page import Page, Place
from .pattern import Pattern, Placement, SheetPattern
from .singles import find_single
from .texts import differ_in_unit, is_figure, is_filled, is_wordy, key_of, without_codes

_NEARLY = 0.5
_MOST_COMPARED = 200  # new texts, when looking for a unit that has changed


@dataclass
class Fit:
    """How a file fits a form. Each placement is one filled copy of the form."""

    placements: list[Placement] = field(default_factory=list)
    warnings: list[Problem] = field(default_factory=list)
    lost_titles: list[str] = field(default_factory=list)
    other_titles: list[str] = field(default_factory=list)  # those of them that differ in more than a number or code
    evidence: set[str] = field(default_factory=set)  # the labels and titles that were found


def likeness(page: Page, sheet: SheetPattern) -> float:
    """Return from 0 to 1 how much of the form's wording a sheet has. Its labels count for half."""
    labels, words = sheet.label_texts, sheet.words
    found = set(filter(page.has, words))
    if not found & labels or len(found) < min(2, len(words)):
        return 0
    return (len(found & labels) / len(labels) + len(found) / len(words)) / 2


def is_near(pages: list[Page], pattern: Pattern) -> bool:
    """Whether the file is meant as this form, and so must not be guessed at if it does not quite fit."""
    return any(likeness(page, sheet) >= _NEARLY for page in pages for sheet in pattern.sheets)


def labels_found(pages: list[Page], pattern: Pattern) -> set[str]:
    texts = {text for sheet in pattern.sheets for text in sheet.label_texts}
    return {key_of(text) for text in texts if any(page.has(text) for page in pages)}


def follow(pages: list[Page], pattern: Pattern) -> Fit:
    """Raises MisfitError, which names the label that no longer fits."""
    fit, used = Fit(evidence=labels_found(pages, pattern)), list[Page]()
    if len(pattern.sheets) > 1:
        fit.placements.append(Placement())
    for sheet in pattern.sheets:
        fitting = _fitting(pages, sheet, pattern, fit)
        for page in _chosen(list(fitting), sheet, pattern, fit):
            if page in used:
                raise MisfitError(f"The sheet that was {quoted(sheet.name)} on the form is missing.")
            used.append(page)
            fit.lost_titles += [title for title in sheet.titles if not page.has(title)]
            fit.other_titles += [title for title in sheet.titles if not _has_words_of(page, title)]
            fit.evidence |= {key_of(title) for title in sheet.titles if page.has(title)}
            if len(pattern.sheets) > 1:
                fit.placements[0].add(fitting[page])
            else:
                fit.placements.append(fitting[page])
    return fit


def _fitting(pages: list[Page], sheet: SheetPattern, pattern: Pattern, fit: Fit) -> dict[Page, Placement]:
    fitting, misfits = {}, dict[Page, MisfitError]()
    for page in pages:
        try:
            fitting[page] = follow_sheet(page, sheet, pattern)
        except MisfitError as misfit:
            misfits[page] = misfit
    near = sorted(misfits, key=lambda page: (-likeness(page, sheet), folded(page.name) != folded(sheet.name)))
    if not fitting:
        raise _on(near[0], misfits[near[0]])
    own = {folded(each.name) for each in pattern.sheets if each is not sheet}
    for page in near:
        # Another copy of the form must not be passed over because it has a fault.
        if likeness(page, sheet) < _NEARLY or folded(page.name) in own:
            continue
        is_whole = all(map(page.has, sheet.label_texts))
        was_there = page.name in pattern.other_sheets
        if was_there and sheet.alike == 1:
            continue  # such as a summary, which repeats the form's words
        if is_whole or page.name == sheet.name or not (was_there or own):
            raise _on(page, misfits[page])
        message = f"The sheet {quoted(page.name)} was not read. {misfits[page]}"
        fit.warnings.append(Problem("warning", "unread_sheet", message))
    return fitting


def _on(page: Page, misfit: MisfitError) -> MisfitError:
    if not page.named or f"{page.name}!" in str(misfit):
        return misfit
    return MisfitError(f"Sheet {quoted(page.name)}: {misfit}", misfit.problem.key, misfit.problem.at)


def _chosen(fitting: list[Page], sheet: SheetPattern, pattern: Pattern, fit: Fit) -> list[Page]:
    """A form of one sheet may be filled in on many. Of a form's several sheets, each must be told from the others."""
    if len(pattern.sheets) == 1:
        titled = [page for page in fitting if all(_has_words_of(page, title) for title in sheet.titles)] or fitting
        for page in (each for each in fitting if each not in titled):
            message = f"The sheet {quoted(page.name)} was not read: it has the form's labels, but not its title."
            fit.warnings.append(Problem("warning", "unread_sheet", message))
        return titled
    titled = [page for page in fitting if all(map(page.has, sheet.titles))] or fitting
    names = some([quoted(page.name) for page in fitting])
    if len(fitting) > sheet.alike:
        raise MisfitError(f"The sheets {names} all have the labels of the form's sheet {quoted(sheet.name)}.")
    if len(titled) == 1 and (sheet.alike == 1 or len(fitting) > 1):
        return titled
    if named := [page for page in titled if folded(page.name) == folded(sheet.name)]:
        return named
    raise MisfitError(f"The sheet {quoted(sheet.name)} is missing, and only its name tells it from {names}.")


def _has_words_of(page: Page, title: str) -> bool:
    """A title may hold the sample's name, as "Sieve analysis of BH1" does."""
    return page.has(title) or without_codes(title) in map(without_codes, page.texts.values())


def follow_sheet(page: Page, sheet: SheetPattern, pattern: Pattern) -> Placement:
    """Return where this sheet has the cells. Raises MisfitError."""
    known, placement = sheet.keys, Placement()
    extents = [Extent(page, block, known) for block in sheet.blocks]
    has_readings = bool(sheet.blocks) or any(each.measured for each in sheet.singles)
    for single in (each for each in sheet.singles if each.way != "pan"):
        if single.is_answer and has_readings and not occurrences(page, single.label):
            message = f"The label {quoted(single.label.words)} is missing, so that answer was not compared."
            placement.warnings.append(Problem("warning", "no_answer", message, single.key))
            continue
        placement.singles[single.key] = (page, find_single(page, single, known))
    placement.inside = {each.key for each in sheet.singles if each.way == "inside"}
    placement.tables = [each.find() for each in extents]
    for single in (each for each in sheet.singles if each.way == "pan"):
        table = next(each for each in extents if single.under in each.heads)
        placement.singles[single.key] = (page, table.pan_under(single.under))
    claimed = _claimed(page, placement, pattern)
    for extent in extents:
        extent.check_strays(claimed)
        placement.warnings += extent.table.warnings
    _check_units(page, sheet, claimed)
    placement.warnings += _doubts(page, sheet, placement, claimed)
    return placement


def _doubts(page: Page, sheet: SheetPattern, placement: Placement, claimed: set[Place]) -> Iterator[Problem]:
    """Tell of a reading that the example had and this sheet lacks, and of figures that the form does not know."""
    for single in (each for each in sheet.singles if each.filled and each.measured):
        if not is_filled(page.at(place := placement.singles[single.key][1])):
            message = f"{page.address(place)}, for {quoted(single.label.words)}, is blank."
            yield Problem("warning", "blank", message, single.key, page.address(place))
    captions = captions_on(page, claimed)
    new = [quoted(text) for text in captions if key_of(text) not in sheet.keys]
    if new and len(captions) > sheet.captions:
        yield Problem("warning", "unread_row", f"Not on the form, and so not read: {some(new, 5)}.")


def _claimed(page: Page, placement: Placement, pattern: Pattern) -> set[Place]:
    readers: dict[Place, str] = {}
    for key, _, place in placement.cells():
        if (other := readers.setdefault(place, key)) != key and sorted((key, other)) not in pattern.shared:
            at = page.address(place)
            raise MisfitError(
                f"The labels now lead to {at} for two readings: a table has run into its neighbour.", key, at
            )
    return set(readers)


def _check_units(page: Page, sheet: SheetPattern, claimed: set[Place]) -> None:
    """A unit may be stated anywhere: over several columns, or in a note such as "All masses in g"."""
    was = Counter(sheet.texts)
    now = Counter(text for place, text in page.texts.items() if place not in claimed)
    gone = list(was - now)[:_MOST_COMPARED]
    for new in list(now - was)[:_MOST_COMPARED]:
        if old := next((text for text in gone if differ_in_unit(text, new)), None):
            at = page.address(next(place for place, text in page.texts.items() if text == new))
            raise MisfitError(f"{at} says {quoted(new)}, where the form has {quoted(old)}.", at=at)


def captions_on(page: Page, claimed: set[Place]) -> list[str]:
    """Return the words that stand before or over a figure that is not read."""
    return [
        text
        for (row, column), text in page.texts.items()
        if (row, column) not in claimed and is_wordy(text)
        if any(is_figure(page.at(at)) and at not in claimed for at in ((row, column + 1), (row + 1, column)))
    ]
