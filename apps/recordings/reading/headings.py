"""The names of a table's columns, and their units. A unit that is in doubt is left for the user to give."""

import re

from apps.domain.measures.units import is_unit

from .rows import tidy

_BRACKETED = re.compile(r"[(\[{（]([^()\[\]{}（）]*)[)\]}）]")
_LAST_WORD = re.compile(r"(.+?)(\s*[,_]\s*|\s*/\s*|\s+)([^\s,_]+)")
_MULTIPLIER = re.compile(r"(?:\b[xX]|[×*/])\s*[01]\d*\b|\b10\^?[-⁻]|\b0[.,]\d")
_OTHER_UNITS = {"N", "V", "mV", "mV/V", "ms", "div", "divs", "hh:mm:ss", "-", "#"}


def looks_like_unit(cell: str) -> bool:
    text = tidy(cell)
    return bool(_BRACKETED.fullmatch(text)) or text in _OTHER_UNITS or is_unit(text)


def unit_in(heading: str) -> str:
    """Return the unit of "Load (kN)", "Load [kN]", "Load, kN", "Load / kN" or "load_kn"."""
    if brackets := [each.strip() for each in _BRACKETED.findall(heading)]:
        units = [each for each in brackets if looks_like_unit(each)]
        return " or ".join(dict.fromkeys(units)) or brackets[-1]
    if not (parts := _LAST_WORD.fullmatch(heading)):
        return ""
    name, gap, word = parts.groups()
    if gap == "_" and word == "n":
        return "N"
    # After a mere space these may be a symbol or a word: "Shear stress t", "Volume in".
    if not gap.strip() and (word.lower() == "in" or (len(word) == 1 and word not in "Ns%")):
        return ""
    is_rate = name.lower().endswith(("_per", " per")) or is_unit(re.split(r"[\s_]", name)[-1] if gap == "/" else "")
    return word if looks_like_unit(word) and not is_rate else ""


def named_columns(headings: list[str], units: list[str], width: int) -> list[tuple[str, str]]:
    """Return each column's heading, made unique, and its unit."""
    columns: dict[str, str] = {}
    for place in range(width):
        heading = tidy(headings[place]) if place < len(headings) else ""
        heading = heading.lstrip("# ") or heading if place == 0 else heading
        below = tidy(units[place]).strip("()[]{}（）- ") if place < len(units) else ""
        own = unit_in(heading)
        given = dict.fromkeys(filter(None, [own if not below or looks_like_unit(own) else "", below]))
        unit = " or ".join(given)
        if unit and _MULTIPLIER.search(heading.replace(own, "") if own else heading):
            unit = f"{unit} with a multiplier"
        heading = heading or f"Column {place + 1}"
        while heading in columns:
            heading = f"{heading}, column {place + 1}"
        columns[heading] = unit
    return list(columns.items())
