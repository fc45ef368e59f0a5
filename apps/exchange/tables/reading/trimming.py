"""The rows of a table that hold no readings, told by their place and arithmetic, in whatever language."""

import re
from statistics import fmean

from apps.exchange.sheets.grid import ERROR, Cell, as_text, is_missing
from apps.exchange.sheets.numbers import loose_number
from apps.exchange.sheets.report import Report, quoted

from .blocks import Block, Column
from .headings import table_named
from .signs import is_pan, is_value

_WORD = re.compile(r"[^\W\d_]{3}|[^\W\d_\x00-\xff]")
_SAME = 0.005  # of a sum, which the sheet may have rounded


def trim(blocks: list[Block], report: Report) -> None:
    dry = [
        column.filled[0]
        for block in blocks
        for each, column in block.matched.items()
        if each.path.endswith("dry_mass_g") and column.filled
    ]
    for block in blocks:
        _trim(block, [mass for mass in map(loose_number, dry) if mass], report)


def _trim(block: Block, dry_masses: list[float], report: Report) -> None:
    numbers = {each.name: column for each, column in block.matched.items() if each.is_measured}
    if block.is_notes or not numbers:
        return
    if "size_mm" in numbers:
        _foot_of_stack(block, numbers, dry_masses, report)
        return
    # A form's unused trials show 0 and #DIV/0!.
    rows = enumerate(zip(*(column.cells for column in numbers.values()), strict=True))
    block.drop(
        {
            at
            for at, cells in rows
            if (ERROR in cells or (0 in map(loose_number, cells) and "wet_g" in numbers)) and all(map(_is_void, cells))
        }
    )
    if block.table.endswith(("trials", "points")):
        _foot_of_trials(block, numbers, report)


def _is_void(cell: Cell) -> bool:
    return is_missing(cell) or cell == ERROR or loose_number(cell) == 0


def _is_word(cell: Cell) -> bool:
    return not is_value(cell) and cell != ERROR and not is_missing(cell) and bool(_WORD.search(as_text(cell)))


def _label(block: Block, index: int) -> str:
    words = [column.cells[index] for column in block.columns if _is_word(column.cells[index])]
    return f"{block.places[index]} ({quoted(words[0])})" if words else block.places[index]


def _foot_of_stack(block: Block, numbers: dict[str, Column], dry_masses: list[float], report: Report) -> None:
    """Under the last sieve stand the pan, then the total and the sheet's own results."""
    sizes = numbers["size_mm"].cells
    weighed = next((numbers[name] for name in ("retained_g", "cumulative_g", "with_soil_g") if name in numbers), None)
    masses = [loose_number(cell) for cell in weighed.cells] if weighed else [None] * len(sizes)
    foot = len(sizes)
    while foot and (is_missing(sizes[foot - 1]) or _is_word(sizes[foot - 1]) or is_pan(sizes[foot - 1])):
        foot -= 1
    if foot < 2:
        return
    leading = block.columns[: _first_reading(block, numbers)]
    if any(not any(each.cells[: foot - 2]) and _is_word(each.cells[foot - 1]) for each in leading) and foot > 3:
        report.doubt(f"{_label(block, foot - 1)} may be a sieve, or the sheet's own result.")
    pans = [at for at in range(foot, len(sizes)) if any(is_pan(column.cells[at]) for column in block.columns)]
    total, unread = sum(filter(None, masses[:foot])), set[int]()
    for at in range(foot, len(sizes)):
        mass = masses[at]
        if at in pans or (is_missing(sizes[at]) and all(is_missing(each.cells[at]) for each in numbers.values())):
            continue
        if mass is not None and not pans and not unread and abs(mass - total) > _SAME * total:
            choices = {"pan": "The pan", "other": "Something else: leave it out"}
            message = f"{_label(block, at)} is no sieve. What is it?"
            closes = any(abs(dry - total - mass) < min(abs(dry - total), dry / 30) for dry in dry_masses)
            is_sure = closes or (mass < total and _looks_like_a_pan(block, at, sizes[foot - 1]))
            if report.ask("last row", message, choices, "pan" if is_sure else "") != "other":
                report.say("warning", "nearest", f"{_label(block, at)} was taken as the pan.")
                sizes[at] = "Pan"
                pans.append(at)
                continue
        report.say("warning", "unread_row", f"{_label(block, at)} is no sieve, and was not read.")
        unread.add(at)
    block.drop(unread)


def _looks_like_a_pan(block: Block, index: int, finest: Cell) -> bool:
    """A pan's label is one word, or names the finest sieve, or starts a full row. "Fineness modulus" does none."""
    row = [column.cells[index] for column in block.columns if column.cells[index] != ""]
    words = next((as_text(cell) for cell in row if _is_word(cell)), "").replace(",", ".")
    return " " not in words or as_text(finest).replace(",", ".").lstrip("#N°o. ") in words or len(row) > 2


def _foot_of_trials(block: Block, numbers: dict[str, Column], report: Report) -> None:
    """A last row is a result if it has a word where the others have a code, or only gives their mean."""
    count = len(block.places)
    leading = block.columns[: _first_reading(block, numbers) + 1]
    labels = [each for each in leading if not each.field or each.field.path not in ("@sample", "@location")]
    foot = min((_first_odd(column.cells) for column in labels), default=count)
    is_labelled, foot = foot < count, min(foot, count - 1)
    if foot < 2 or any(table_named(as_text(column.cells[foot])) for column in block.columns):
        return
    values = {name: [loose_number(cell) for cell in column.cells] for name, column in numbers.items()}
    above = {name: [each for each in own[:foot] if each is not None] for name, own in values.items()}
    last = {name: value for name, own in values.items() if (value := own[foot]) is not None and above[name]}
    is_mean = all(abs(value - fmean(above[name])) <= 0.051 for name, value in last.items())
    is_thin = any(
        len(own) == foot and is_missing(numbers[name].cells[foot]) for name, own in above.items() if name.endswith("_g")
    )
    if not last or block.titles[foot] != block.titles[foot - 1] or not (is_labelled or (is_mean and is_thin)):
        return
    is_weighed = any(name.endswith("_g") for name in last)
    is_peak = last.get("dry_density_mg_m3", 0) >= max(above.get("dry_density_mg_m3") or [1e9])
    if is_mean or (not is_weighed and (is_thin or is_peak or last.get("blows") == 25)):
        report.say("warning", "unread_row", f"{_label(block, foot)} was taken as the sheet's own result, and not read.")
        block.drop(set(range(foot, count)))
    elif not is_weighed:
        report.doubt(f"{_label(block, foot)} may be a trial, or the sheet's own result.")


def _first_reading(block: Block, numbers: dict[str, Column]) -> int:
    return next(at for at, column in enumerate(block.columns) if any(column is each for each in numbers.values()))


def _first_odd(cells: list[Cell]) -> int:
    """Return where the words at the foot of a column of numbers, codes or blanks begin."""
    words = [_is_word(cell) and not re.search(r"\d|^[IVX]+$", as_text(cell)) for cell in cells]
    first = words.index(True) if any(words) else len(cells)
    return first if all(words[first:]) and first > 1 else len(cells)
