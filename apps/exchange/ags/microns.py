"""Mending a grading whose sizes run on in microns under the unit mm, as in 2, 1.18, 600, 300, 150, 63."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import NamedTuple

from .reader import Row

_SIZE, _PASSING = "GRAT_SIZE", "GRAT_PERP"
_NEW_CURVE_PCT = 10  # a hydrometer's first point may lie this far above the last sieve's
_WIDEST_STEP = 70  # from 4.75 mm to 75 µm
_OVERLAP = 2  # a hydrometer's first size may be above the last sieve's
_LARGEST_SIEVE_MM = 200


class _Point(NamedTuple):
    size: float
    passing: float
    row: Row


def read_microns(rows: Sequence[Row]) -> list[Row]:
    """Rewrite in mm the sizes that fit their curve only as microns, and return their rows."""
    points = [point for row in rows if (point := _point(row))]
    found = _by_percentage(points) or _in_order(points) or _in_order(points[::-1])
    for row in found:
        row.values[row.table.columns[_SIZE]] = f"{Decimal(repr(_number(row[_SIZE]))).scaleb(-3).normalize():f}"
    return found


def microns_message(rows: Sequence[Row]) -> str:
    sizes = ", ".join(row[_SIZE] for row in rows[:20])
    return f"{_SIZE} runs on in microns under the unit mm, as the percentages show. Read as {sizes} mm. Check them."


def _number(text: str) -> float:
    return float(text.replace(",", "."))


def _point(row: Row) -> _Point | None:
    try:
        size, passing = _number(row[_SIZE]), _number(row[_PASSING])
    except ValueError:
        return None
    is_in_mm = row.table.unit(_SIZE).lower() in ("", "mm")
    return _Point(size, passing, row) if is_in_mm and 0 < size < 1e4 and 0 <= passing <= 100 else None


def _in_order(points: Sequence[_Point]) -> list[Row]:
    return [row for curve in _falling_runs(points) for row in _microns_of(curve)]


def _by_percentage(points: Sequence[_Point]) -> list[Row]:
    """For a file that was sorted by size. One mistyped percentage must not do, so it takes a size that no sieve has."""
    too_large = {point.size for point in points if point.size > _LARGEST_SIEVE_MM}
    if not too_large:
        return []
    ranked = sorted(points, key=lambda each: (-each.passing, -each.size / (1000 if each.size in too_large else 1)))
    found = _microns_of(ranked)
    return found if len(found) > 1 and any(_number(row[_SIZE]) in too_large for row in found) else []


def _falling_runs(points: Sequence[_Point]) -> Iterator[list[_Point]]:
    run: list[_Point] = []
    for point in points:
        if run and point.passing > run[-1].passing + _NEW_CURVE_PCT:
            yield run
            run = []
        run.append(point)
    yield run


def _microns_of(curve: Sequence[_Point]) -> list[Row]:
    """From where the size jumps up, each must follow the last as microns or as a fraction of a mm. Else none is."""
    start = next((at for at in range(1, len(curve)) if curve[at].size > _OVERLAP * curve[at - 1].size), None)
    if start is None:
        return []
    before, found = curve[start - 1], []
    last_mm = before.size
    for point in curve[start:]:
        size_mm = point.size / 1000 if point.size >= 1 else point.size
        if not last_mm / _WIDEST_STEP < size_mm < last_mm * _OVERLAP:
            return []
        if point.size >= 1:
            found.append(point)
        last_mm = size_mm
    # As millimetres, less would pass a larger sieve than a smaller.
    return [point.row for point in found] if found and found[-1].passing < before.passing else []
