"""Reading a field as the dictionary describes it: numbers in its units, with their digits kept."""

import re
from collections.abc import Callable, Iterable
from datetime import date
from decimal import Decimal
from functools import lru_cache

from apps.domain.measures.quantities import LARGEST, LONGEST_TEXT, SLOWEST, SMALLEST, parse_number
from apps.domain.measures.rounding import figures, plain
from apps.domain.measures.scientific import figures_in, scientific, with_exponent
from apps.domain.measures.units import convert, spelling

from ..findings import Findings, quoted
from .dictionary import dictionary
from .groups import FORMS, NON_PLASTIC
from .reader import Row
from .untested import means_not_tested

Tell = Callable[[str, str], None]  # takes a finding's code and message

_NUMBER = re.compile(r"[+-]?(?:\d[\d,]*(?:\.\d*)?|\.\d+)(?:[eE][+-]?0?\d{1,2})?", re.ASCII)
_PLAIN = re.compile(r"-?\d+(?:\.\d+)?", re.ASCII)
_NON_PLASTIC = re.compile(r"N[./ ]?P\.?|non[- ]?plastic", re.IGNORECASE)
_DAY = re.compile(r"(\d{1,4})[-/.](\d\d?)[-/.](\d{1,4})(?:[T ].*)?", re.ASCII)
_FRACTION = re.compile(r"frac|dec|ratio|g/k?g", re.IGNORECASE)
_ENDINGS = {"m": "_m", "mm": "_mm", "%": "_pct", "Mg/m3": "_mg_m3", "DegC": "_c"}
_ENDINGS |= {"kPa": "_kpa", "MPa": "_mpa", "kN": "_kn", "m/s": "_m_s", "m2/yr": "_m2_yr", "m2/MN": "_m2_mn"}
_ENDINGS |= {"N": "_n", "deg": "_deg", "mm/min": "_mm_min"}
_STRAIN_RATES = {"%/s": 3600, "%/min": 60, "%/minute": 60, "%/h": 1, "%/hr": 1, "%/hour": 1}
_BOUND = re.compile(r"([<>]=?) *(.+)|(.+)\+")
_SPELLINGS = {
    **dict.fromkeys(("mgm3", "mg/cum", "tonne/m3", "tonnes/m3", "gcm3"), "Mg/m3"),
    **dict.fromkeys(("metre", "metres", "meter", "meters", "mbgl", "mbsf", "mod", "maod", "masl", "mcd"), "m"),
    **{"kgm3": "kg/m3", "knm3": "kN/m3", "ms1": "m/s", "percent": "%", "degc": "C", "degf": "F"},
    **{"knm2": "kPa", "kn/sqm": "kPa", "meganm2": "MPa", "o": "deg", "degs": "deg"},
}
# The dictionary types some of these as text, but they are numbers all the same.
_NUMBERS_AS_TEXT = {"LSLT_MCI"}.union(
    *(form.figures for form in FORMS), *(form.rows.columns for form in FORMS if form.rows)
)
_MAY_BE_BOUNDS = {heading for form in FORMS for heading in form.bounded}
_LIMITS = ("LLPL_LL", "LLPL_PL", "LLPL_PI")


@lru_cache(maxsize=256)
def _unit(given: str, wanted: str) -> str | None:
    """Return the unit to convert from: "" when there is nothing to convert, None when it is of another sort."""
    unit = _SPELLINGS.get(spelling(given), given)
    if wanted in _STRAIN_RATES and spelling(unit):
        size = _STRAIN_RATES.get(spelling(unit))
        return None if size is None else "" if size == _STRAIN_RATES[wanted] else unit
    if wanted not in _ENDINGS or not spelling(unit) or (wanted == "%" and unit.startswith("%")):
        return ""
    try:
        return "" if convert(1, unit, _ENDINGS[wanted]) == 1 else unit
    except ValueError:
        return None


def _unit_taken(row: Row, heading: str, wanted: str, findings: Findings) -> str:
    """Units slip a column in hand-made files. Only a depth or a percentage is then safe to take as usual."""
    given = row.table.unit(heading)
    if given == wanted or (unit := _unit(given, wanted)) == "":
        return wanted
    if unit:
        findings.inform("converted", f"{heading} was converted from {given} to {wanted}.", row.table.units_line)
    elif wanted in ("m", "%") and not _FRACTION.search(given):
        message = f"{heading} cannot be in {quoted(given)}, so it was taken as {wanted}. Check its values."
        findings.warn("unit_taken", message, row.table.units_line)
        return wanted
    return given


def number(text: str, given: str, wanted: str) -> str:
    """Return `text`, which is in the unit `given`, as plain digits in the unit `wanted`. Raises ValueError."""
    if len(text) > LONGEST_TEXT or not _NUMBER.fullmatch(text):
        raise ValueError(f"holds {quoted(text)}, which is not a number")
    try:
        value = parse_number(text) if "," in text else float(text)
    except ValueError:
        raise ValueError(f"holds {quoted(text)}, whose comma may or may not be a decimal point") from None
    if value and not (SLOWEST if wanted == "m/s" else SMALLEST) <= abs(value) <= LARGEST:
        raise ValueError(f"holds {quoted(text)}, which no laboratory measures")
    if (unit := _unit(given, wanted)) is None:
        raise ValueError(f"is in {quoted(given)}, which cannot be converted to {wanted}")
    if wanted == "m/s":  # in scientific notation, with the figures that it came with
        digits = text.replace(",", ".") if text.count(",") + text.count(".") < 2 else repr(value)
        return scientific(figures_in(digits))(convert(value, unit, "_m_s")) if unit else with_exponent(Decimal(digits))
    if not unit:
        pointed = text.replace(",", ".")
        return pointed if _PLAIN.fullmatch(pointed) and float(pointed) == value else plain(value, 15)
    if wanted in _STRAIN_RATES:
        value *= _STRAIN_RATES[spelling(unit)] / _STRAIN_RATES[wanted]
    else:
        value = convert(value, unit, _ENDINGS[wanted])
    # Neither a unit weight nor a stress in psi divides evenly.
    if wanted == "Mg/m3" or (wanted not in ("m", "mm", "%", "DegC") and plain(value, 12) != plain(value, 6)):
        return figures(min(max(4, len(plain(value and float(text.replace(",", ".")), 9)) - 1), 9))(value)
    return plain(value, 12)


def comparable(depth: str) -> float | str:
    """Return a key as it is compared: 004.00 is 4.0."""
    try:
        return round(float(number(depth, "m", "m")), 6)
    except ValueError:
        return depth


def day(text: str, unit: str) -> str:
    """Return a date as yyyy-mm-dd. The day comes before the month, as in edition 3, unless the unit says not."""
    try:
        first, second, third = ((match := _DAY.fullmatch(text)) and match.groups()) or ()
        if len(first) == 4:
            found = date(int(first), int(second), int(third))
        elif unit.lower().startswith("mm"):
            found = date(int(third), int(first), int(second))
        else:
            found = date(int(third), int(second), int(first))
        if 1800 <= found.year <= 2200:
            return found.isoformat()
    except ValueError:
        pass
    raise ValueError(f"holds {quoted(text)}, which is not a date")


def fields(
    row: Row, group: str, headings: Iterable[str], findings: Findings, tell: Tell | None = None
) -> dict[str, str]:
    """Return the fields that hold a value. What cannot be read is left out, and told to `tell` or else `findings`."""
    found, described = {}, dictionary().groups[group]
    for heading in headings:
        if not (text := row[heading]):
            continue
        about = described[heading]
        is_figure = about.is_number or heading in _NUMBERS_AS_TEXT
        if (is_figure or about.type in ("DT", "YN")) and not text[-1].isdigit() and means_not_tested(text):
            findings.inform("not_tested", f"{row.table.name}: {quoted(text)} was taken as not tested.", row.line)
            continue
        try:
            if heading in _LIMITS and _NON_PLASTIC.fullmatch(text):
                text = NON_PLASTIC
            elif heading in _MAY_BE_BOUNDS and (bound := _BOUND.fullmatch(text)):
                unit = _unit_taken(row, heading, about.unit, findings)
                text = (bound[1] or ">") + number(bound[2] or bound[3], unit, about.unit)
            elif is_figure:
                mark = "#" if heading.endswith("_PDEN") and "#" in (text[0], text[-1]) else ""
                unit = _unit_taken(row, heading, about.unit, findings)
                text = mark + number(text.strip("# ") if mark else text, unit, about.unit)
            elif about.type == "DT":
                text = day(text, row.table.unit(heading))
            elif about.type == "YN":
                text = _yes_or_no(text)
            found[heading] = text
        except ValueError as fault:
            message = f"{heading} {fault}. It was left out."
            if tell:
                tell("unreadable", message)
            else:
                findings.warn("unreadable", message, row.line)
    return found


def _yes_or_no(text: str) -> str:
    if text.upper() not in ("Y", "N", "YES", "NO", "TRUE", "FALSE"):
        raise ValueError(f"holds {quoted(text)}, which is neither Y nor N")
    return "Y" if text.upper()[0] in "YT" else "N"
