"""What a column's cells say about it, where its heading alone would mislead."""

import re
from itertools import pairwise
from statistics import median

from apps.exchange.sheets.grid import as_text

from .blocks import Block, Column
from .headings import read_heading

_WEIGHING = re.compile(r"\d+[.,]\d+( ?g)?")
_STARTS_AS_NUMBER = re.compile(r"[-+−]?[.,]?\d+(?!\d*[-/]\d+[-/ ]?\d*$)|(?i:pan|no|#)")
_COULD_BE_BLOWS = re.compile(r"[1-5]\d([.,]\d+)?")
_TIN_SYMBOLS = (("w1", "w2", "w3"), ("m1", "m2", "m3"), ("mc", "mcms", "mcds"))


def holds_numbers(column: Column) -> bool:
    """Whether every cell is a number or a sieve. A date or a code such as 12-03 is neither."""
    return all(_STARTS_AS_NUMBER.match(as_text(cell)) for cell in column.filled)


def holds_weighings(column: Column) -> bool:
    """Whether at least half of it has decimals, as masses do and the numbers of tins do not."""
    return 2 * sum(bool(_WEIGHING.fullmatch(as_text(cell))) for cell in column.filled) >= len(column.filled)


def numbers_the_rows(column: Column) -> bool:
    """Whether it runs 1, 2, 3, perhaps starting again. No soil closes its groove in so few blows."""
    texts = [as_text(cell).rstrip(".)") for cell in column.filled]
    if len(texts) < 2 or not all(text.isdecimal() for text in texts) or int(texts[0]) > 5:
        return False
    return all(int(below) in (1, int(above) + 1) for above, below in pairwise(texts))


def could_be_blows(column: Column) -> bool:
    """Whether it holds a few different numbers from 10 to 59, as blows and penetrations are."""
    texts = {as_text(cell) for cell in column.filled}
    return 1 < len(texts) == len(column.filled) < 8 and all(map(_COULD_BE_BLOWS.fullmatch, texts))


def tin_symbols(block: Block) -> dict[tuple[str, ...], str]:
    """Return what bare symbols mean, if they are the three of a tin. A bottle has a fourth.

    Manuals number them in different orders, but the tare is always the least and the wet mass the most.
    """
    found = {read_heading(column.title).words: column for column in block.columns}
    if found.keys() & {("w4",), ("m4",)}:
        return {}
    for symbols in _TIN_SYMBOLS:
        words = [(each,) for each in symbols]
        if found.keys() >= set(words):
            words.sort(key=lambda each: _middle(found[each]))
            return dict(zip(words, ("Tare", "Dry + tin", "Wet + tin"), strict=True))
    return {}


def _middle(column: Column) -> float:
    digits = (re.match(r"\d{1,9}([.,]\d+)?", as_text(cell)) for cell in column.filled)
    return median([float(each[0].replace(",", ".")) for each in digits if each] or [0])
