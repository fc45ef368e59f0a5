"""A cell's text as Excel's number format shows it. This is only for the eye: readings keep every digit."""

import re
from datetime import date, datetime, time, timedelta
from decimal import ROUND_HALF_UP, Context, Decimal
from fractions import Fraction

from ..sheets.grid import Cell

# The formats that a workbook names by number alone. The dates 14 and 22 follow the reader's country, and are left out.
BUILT_IN = {
    "1": "0", "2": "0.00", "3": "#,##0", "4": "#,##0.00", "9": "0%", "10": "0.00%", "11": "0.00E+00",
    "12": "# ?/?", "13": "# ??/??", "15": "d-mmm-yy", "16": "d-mmm", "17": "mmm-yy", "18": "h:mm AM/PM",
    "19": "h:mm:ss AM/PM", "20": "h:mm", "21": "h:mm:ss", "37": "#,##0", "38": "#,##0", "39": "#,##0.00",
    "40": "#,##0.00", "45": "mm:ss",
}  # fmt: skip

_LONGEST_FORMAT = 100
_LITERAL = r'"[^"]*"|\\.'
_NOT_SHOWN = re.compile(rf"({_LITERAL})|\[[^\]]*\]|[_*].")  # colours, locales and padding
_NUMBER = re.compile(rf"((?:{_LITERAL}|[^0#?.])*)([0#?,]*)(?:\.([0#?]*))?(E[+-]0+)?((?:{_LITERAL}|[^0#?])*)")
_FRACTION = re.compile(r"[#0]* ?[?#]+/([?#]{1,3})")
_PART_OF_MOMENT = re.compile(rf"{_LITERAL}|am/pm|y+|m+|d+|h+|s+|.", re.IGNORECASE)
_PERCENT = re.compile(r"-?\d+(\.\d+)? %")  # as the reader gives a cell that is formatted so
_STRFTIME = {"yy": "%y", "yyyy": "%Y", "mm": "%m", "mmm": "%b", "mmmm": "%B", "dd": "%d", "ddd": "%a", "dddd": "%A"}
_EVERY_DIGIT = Context(prec=500)


def is_figure(cell: Cell) -> bool:
    """Whether Excel would set it against the right of its cell."""
    return not isinstance(cell, str) or bool(_PERCENT.fullmatch(cell))


def formatted(cell: Cell, code: str = "") -> str:
    """Return the cell by the first section of its format. A format that is not understood is passed over."""
    code = _NOT_SHOWN.sub(lambda found: found[1] or "", code[:_LONGEST_FORMAT].split(";")[0])
    if isinstance(cell, str):
        return _number(float(cell[:-2]) / 100, code) if "%" in code and _PERCENT.fullmatch(cell) else cell
    if isinstance(cell, timedelta):
        minutes, seconds = divmod(round(cell.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    if isinstance(cell, date | time):
        return _moment(cell, code)
    return _number(cell, code)


def _unquoted(text: str) -> str:
    return re.sub(r'"([^"]*)"|\\(.)', lambda found: found[1] or found[2] or "", text)


def _number(value: float, code: str) -> str:
    general = f"{value:.10g}"
    if not abs(value) < 1e15:
        return general
    if fraction := _FRACTION.fullmatch(_unquoted(code).strip()):
        whole, part = divmod(Fraction(abs(value)).limit_denominator(10 ** len(fraction[1]) - 1), 1)
        return "-" * (value < 0) + (" ".join(str(each) for each in (whole, part) if each) or "0")
    parts = _NUMBER.fullmatch(code)
    if not parts or not (parts[2] or parts[3]):
        return general
    before, whole_digits, decimals, exponent, after = (each or "" for each in parts.groups())
    if exponent:
        return f"{_unquoted(before)}{value:.{len(decimals)}E}{_unquoted(after)}"
    exact = Decimal(f"{value:.15g}").scaleb(2 if "%" in re.sub(_LITERAL, "", before + after) else 0)
    rounded = exact.quantize(Decimal(1).scaleb(-len(decimals)), ROUND_HALF_UP, _EVERY_DIGIT)  # as Excel rounds
    digits, _, places = format(rounded, ",f" if "," in whole_digits else "f").partition(".")
    places = places.rstrip("0").ljust(decimals.count("0"), "0")
    return _unquoted(before) + digits.zfill(whole_digits.count("0")) + (places and f".{places}") + _unquoted(after)


def _moment(value: date | time, code: str) -> str:
    if isinstance(value, time):
        moment, usual = datetime.combine(date(1900, 1, 1), value), "hh:mm:ss"
    elif isinstance(value, datetime):
        moment, usual = value, "d mmm yyyy hh:mm"
    else:
        moment, usual = datetime.combine(value, time()), "d mmm yyyy"
    parts = _PART_OF_MOMENT.findall(code if re.search("[ydhs]", code, re.IGNORECASE) else usual)
    letters = [part[0].lower() if part[0].lower() in "ymdhs" else "" for part in parts]
    hour = (moment.hour % 12 or 12) if "am/pm" in code.lower() else moment.hour
    text = ""
    for at, part in enumerate(parts):
        key, letter = part.lower(), letters[at]
        # "m" is the minute after an hour or before a second, and otherwise the month.
        is_minute = letter == "m" and ("".join(letters[:at]).endswith("h") or "".join(letters[at + 1 :])[:1] == "s")
        if is_minute or letter in ("h", "s"):
            text += str({"h": hour, "m": moment.minute, "s": moment.second}[letter]).zfill(len(key))
        elif key in ("d", "m"):
            text += str(moment.day if key == "d" else moment.month)
        elif key in _STRFTIME or key == "am/pm":
            text += moment.strftime(_STRFTIME.get(key, "%p"))
        else:
            text += _unquoted(part)
    return text
