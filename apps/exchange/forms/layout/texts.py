"""Telling words from figures, and labels from codes, by their shape alone. No language is known here."""

import re
import unicodedata
from functools import lru_cache

from apps.domain.measures.quantities import split_unit
from apps.domain.measures.units import is_unit

from ...sheets.field import Field
from ...sheets.grid import Cell, folded, is_missing
from ...sheets.units import as_unit, fits
from ...tables.reading.headings import read_heading

LONGEST_LABEL = 200
_ERROR = re.compile(r"#(n/a|[a-z/0]{3,12}[!?])")
_FIGURE = re.compile(
    r"[-+−(]?[\d.,'’:/\- ]*\d[\d.,'’:/\- ]*\)?(e[-+]?\d+| ?[ap]\.?m\.?)?"  # a number, a date or a time
    r"|\d{4}-\d\d-\d\dt[\d:.+z-]+|\d\d?[-. ]+[a-z]{3}([-. ]+\d{2,4})?|[a-z]{3}-\d\d"
    r"|(no\.?|#|n[°o]) ?\d+( ?\(.*\))?|[\d -]*[\d¼½¾⅜⅝]([/⁄]\d+)? ?(\"|''|″|”|in\.?|inch|mesh)( ?\(.*\))?"  # a sieve
    r"|n[./]?p\.?|=\".*\""
)
_ACCENT = re.compile("[\u0300-\u036f\u0640\u064b-\u065f]")  # not the marks that are vowels in Indian scripts
_TYPED_ALIKE = str.maketrans("ı°ةى–", "ioهي-")
# Between digits it is kept, so that 2.5 is not 25. A hyphen goes only between letters.
_PUNCTUATION = re.compile(r"((?<=\d)[ .,:](?=\d))|[ .,:;_()\[\]、。،]|(?<=[^\W\d])-(?=[^\W\d])")
_OWN_LABEL = re.compile(r"([^\d:=]*[^\W\d_][^\d:=]*[:=：])\s*(.*)", re.DOTALL)


def is_error(cell: Cell) -> bool:
    return isinstance(cell, str) and cell.startswith("#") and bool(_ERROR.fullmatch(cell.lower()))


def is_filled(cell: Cell) -> bool:
    return cell != "" and not is_missing(cell)


def is_text(cell: Cell) -> bool:
    """Whether a cell holds words or a code, rather than nothing, a number, a sieve, a date or an error."""
    return isinstance(cell, str) and cell != "" and _is_text(cell[:LONGEST_LABEL])


@lru_cache(maxsize=8192)
def _is_text(text: str) -> bool:
    if is_missing(text) or is_error(text) or _FIGURE.fullmatch(key := _closed_up(text)):
        return False
    parts = split_unit(key)
    return bool(key) and not (parts and is_unit(parts[1]))


def is_figure(cell: Cell) -> bool:
    return is_filled(cell) and not is_text(cell)


@lru_cache(maxsize=8192)
def key_of(text: str) -> str:
    """Return a label for comparing. Case, accents, spaces and punctuation do not count, but signs such as + do."""
    closed = _closed_up(text)
    plain = _ACCENT.sub("", unicodedata.normalize("NFD", closed)).translate(_TYPED_ALIKE)
    return _PUNCTUATION.sub(lambda found: found[1] or "", plain) or closed


def _closed_up(text: str) -> str:
    return re.sub(r"(?<=\W) | (?=\W)", "", folded(text[:LONGEST_LABEL])).rstrip(":=")


def _letters(text: str) -> int:
    """A Chinese character says as much as a short word."""
    wide = sum(unicodedata.east_asian_width(each) == "W" for each in text)
    return sum(unicodedata.category(each)[0] in "LM" for each in text) + 2 * wide


def is_wordy(text: str) -> bool:
    """Whether a text has words in it, unlike a code such as BH1 or A7."""
    if not any(map(str.isdigit, text)):
        return _letters(text) >= 2
    return any(_letters(word) >= 3 and not any(map(str.isdigit, word)) for word in text.split())


def without_codes(text: str) -> str:
    return key_of(" ".join(word for word in text.split() if not any(map(str.isdigit, word))))


def is_unit_alone(text: str) -> bool:
    return bool(as_unit(text)) or (len(text) < 12 and text[0] in "([（" and text[-1] in ")]）")


def is_slight(text: str) -> bool:
    """Whether a text is a unit or a symbol, and so says too little to be a label by itself."""
    return is_unit_alone(text) or _letters(text) <= 2


def may_be_unit(text: str) -> bool:
    """Whether a text beside a number is its unit, perhaps in a script that GeoLab cannot read."""
    return is_unit_alone(text) or (len(text) <= 5 and text == text.lower() and not text.isascii())


def unit_named(text: str, field: Field) -> str:
    """Return the unit that a label names for this reading. A lone letter is more often a symbol."""
    unit = as_unit(text) or read_heading(text).unit
    if not unit or not fits(unit, field):
        return ""
    return unit if len(unit) > 1 or unit in "g%" or f"({unit})" in text else ""


def split_own_label(cell: Cell) -> tuple[str, str] | None:
    """Split "Sample: BH1" into its label and its value."""
    parts = _OWN_LABEL.fullmatch(cell) if isinstance(cell, str) and len(cell) <= LONGEST_LABEL else None
    return (parts[1], parts[2]) if parts else None


def differ_in_unit(one: str, other: str) -> bool:
    """Whether two texts are the same but for a unit: "All masses in g" and "… in kg", or "Масса, г" and "…, кг"."""
    ones, others = words_in(one), words_in(other)
    changed = [pair for pair in zip(ones, others, strict=False) if key_of(pair[0]) != key_of(pair[1])]
    if len(ones) != len(others) or len(changed) != 1:
        return False
    old, new = changed[0]
    if is_unit(old) and is_unit(new):
        return min(len(old), len(new)) > 1 or (old + new).islower()  # "Sample C" and "Sample F" are not temperatures
    # Units differ by their prefix, in any script.
    return max(len(old), len(new)) <= 3 and old[-1] == new[-1] and may_be_unit(old) and not old[-1].isdigit()


def share_a_word(one: str, other: str) -> bool:
    """Chinese has no spaces, so it is enough that a word of one stands within the other."""
    pairs = ((one, other), (other, one))
    return any(_letters(word) > 2 and key_of(word) in key_of(whole) for text, whole in pairs for word in words_in(text))


def words_in(text: str) -> list[str]:
    return re.findall(r"[^\W_]+(?:/[^\W_]+)?", unicodedata.normalize("NFKC", text))
