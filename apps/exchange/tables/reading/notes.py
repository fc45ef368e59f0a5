"""Notes: labels with a value each, such as "Dry mass: 500 g", in one cell or several, and perhaps many to a line."""

import re
from itertools import pairwise

from apps.exchange.sheets.grid import Cell, as_text
from apps.exchange.sheets.units import as_unit

from .blocks import Block, Column
from .lines import Line
from .matching import Matcher
from .signs import is_pan, is_total, is_value, present

_PAIR = re.compile(r"(.*?[^\W\d].*?)\s*[:=]\s*(.+)|(.*[^\W\d]\)?) (\d[\d.,]*(?: ?\S{1,6})?)", re.DOTALL)
_SERIAL_NUMBER = re.compile(r"\d\d?[.)]?")
_CODE = re.compile(r"[A-Za-z]{1,4}[ -]?\d[\w./-]{0,12}")  # as a sample has


def block_of_notes(line: Line, matcher: Matcher, at: str, title: str) -> Block | None:
    """Return the notes on a line, as a block with a column for each."""
    columns = []
    for label, cell, index in _pairs(line, matcher):
        has_own_cell = line.cells[index] == cell
        columns.append(Column(label, [cell], label, spots=[(line.number, index + 1)] if has_own_cell else []))
    return Block(columns, [f"{at} {line.number}"], [title], is_notes=True) if columns else None


def label_after_value(line: Line, matcher: Matcher) -> str:
    """Return the label that ends a line such as "500, g, Dry mass" or "B1, Sample", and else nothing."""
    cells = [as_text(cell) for _, cell in present(line.cells)]
    if len(cells) < 2 or is_value(cells[-1]) or as_unit(cells[-1]) or not matcher.named(cells[-1]):
        return ""
    if len(cells) > 2 and _SERIAL_NUMBER.fullmatch(cells[0]):
        return ""
    is_code = bool(_CODE.fullmatch(cells[0])) and not matcher.named(cells[0])
    return cells[-1] if is_value(cells[0]) or is_code else ""


def has_several_notes(line: Line, matcher: Matcher) -> bool:
    """Whether another label follows the first. "blows" after "Number of blows" is only its unit."""
    start, label = line.label
    cells = [label, *(cell for _, cell in present(line.cells[start + 1 :]))]
    for gap, text, value in zip(
        line.cells[start + 2 :], line.cells[start + 3 :], line.cells[start + 4 :], strict=False
    ):
        if gap == "" and " " in as_text(text) and not is_value(text) and is_value(value) and not is_pan(text):
            return True
    # Before the first value, two letters are the label's own symbol. Between values, "Gs" is another label.
    flanked = zip(cells, cells[1:], [*cells[2:], ""], strict=False)
    words = (cell for left, cell, right in flanked if len(as_text(cell)) > 2 - (is_value(left) and is_value(right)))
    rest = (cell for cell in words if _starts_pair(cell, matcher))
    return any(not matcher.named(cell) or matcher.named(cell) != matcher.named(label) for cell in rest)


def _starts_pair(cell: Cell, matcher: Matcher) -> bool:
    if is_value(cell) or as_unit(text := as_text(cell)) or is_pan(cell) or is_total(cell):
        return False
    return ":" in text or bool(matcher.named(text))


def _pairs(line: Line, matcher: Matcher) -> list[tuple[str, Cell, int]]:
    """Return each label on a line, with its value and column. A unit may stand before or after its value."""
    pairs: list[tuple[str, Cell, int]] = []
    start, label = line.label[0], ""
    cells = [(index, cell) for index, cell in present(line.cells) if index >= start >= 0]
    for (index, cell), (_, following) in pairwise([*cells, (0, "")]):
        text = as_text(cell)
        wants_number = bool(named := matcher.named(label)) and named[0].type == "number"
        if label and as_unit(text) and following and is_value(following):
            label = f"{label} ({text.strip('()[]')})"
        elif label and wants_number and not is_value(cell) and len(text) < 5 and following and is_value(following):
            continue  # its symbol, or an equals sign
        elif label and text not in (":", "=") and (is_value(cell) or not text.endswith(":")):
            pairs.append((label, cell, index))
            label = ""
        elif pairs and not label and as_unit(text) and is_value(pairs[-1][1]):
            pairs[-1] = (f"{pairs[-1][0]} ({text.strip('()[]')})", *pairs[-1][1:])
        elif is_value(cell):
            pairs += [(pairs[-1][0], cell, index)] if pairs else []
        elif "=" in text and following and is_value(following) and not is_value(text.rpartition("=")[2].strip()):
            label = " ".join(text.rstrip(" :=").split())  # a formula, with its answer beside it
        elif (pair := _PAIR.fullmatch(text[:200])) and (pair[1] or (not following and matcher.named(pair[3]))):
            label = ""
            pairs.append(((pair[1] or pair[3]).strip("# "), text[pair.start(2 if pair[1] else 4) :], index))
        elif text not in (":", "="):
            label = " ".join(text.rstrip(" :=").split())
    return pairs
