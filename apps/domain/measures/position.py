"""Where a field test was made, as surveyors write it: station 12+50, 3.5 m left of the centre line."""

import re
from decimal import Decimal

from .quantities import parse_quantity, split_unit
from .rounding import plain, round_to
from .shown_units import is_us, shown_unit

_STATION = re.compile(r"([-−]?\d+) ?\+ ?(\d+)([.,]\d+)?", re.ASCII)
_SIDE = re.compile(r"(.+?) ?(l|lt|left|r|rt|right)", re.IGNORECASE)


def _places(units: str) -> int:
    """Stations are 100 ft or 1000 m apart."""
    return 2 if is_us(units) else 3


def read_length(text: str, name: str, units: str) -> float:
    """Return in metres the station, offset or coordinate called `name`. Raises ValueError with a message."""
    text = " ".join(text.split())
    if name == "station_m" and "+" in text[1:]:
        station = _STATION.fullmatch(text)
        if not station or len(station[2]) != _places(units):
            raise ValueError(f"Write a station as {'12+50 (feet)' if is_us(units) else '1+250 (metres)'}.")
        text = f"{station[1]}{station[2]}.{(station[3] or '.0')[1:]}"
    elif name == "offset_m" and (side := _SIDE.fullmatch(text)):
        if (distance := read_length(side[1], "distance_m", units)) < 0:
            raise ValueError("Give a side or a minus sign, not both.")
        return -distance if side[2][0] in "lL" else distance
    parts = split_unit(text.replace("−", "-"))
    return parse_quantity(f"{text} {shown_unit(name, units).symbol}" if parts and not parts[1] else text, name)


def show_length(metres: float, name: str, units: str, step: str = "0.001") -> str:
    """Return the station, offset or coordinate called `name` in a project's unit, without the unit."""
    length = plain(float(round_to(shown_unit(name, units).of(metres), step)), 15)
    if name == "offset_m" and Decimal(length):
        return f"{length.lstrip('-')} {'L' if metres < 0 else 'R'}"
    if name != "station_m":
        return length
    whole, point, fraction = length.lstrip("-").partition(".")
    places = _places(units)
    whole = whole.zfill(places + 1)
    return f"{'-' if length[0] == '-' else ''}{whole[:-places]}+{whole[-places:]}{point}{fraction}"
