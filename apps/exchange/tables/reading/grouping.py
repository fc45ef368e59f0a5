"""Signs that a table holds several tests, though no heading that is known says so."""

import re
from itertools import groupby
from statistics import fmean

from apps.exchange.sheets.grid import Grid, as_text, is_missing

from .blocks import Block, Column
from .fields import DROPS, THREADS
from .headings import read_heading, table_named
from .signs import counts, is_value
from .values import Row

# The readings of which a curve has several, and how many at least. Sizes and times must also come round again.
_ALONG = {
    "sieves": {"size_mm": 2},
    "passing": {"size_mm": 2},
    "rows": {"elapsed_min": 2},
    "liquid_limit_trials": dict.fromkeys(DROPS, 2),
    "points": dict.fromkeys(("mould_and_soil_g", "compacted_g", "dry_density_mg_m3", "bulk_density_mg_m3"), 3),
}
_TRIAL = re.compile(r"(?i)(trial|test|run|determination|replicat\w+)\W*(no\W*)?(\d+|[ivx]+|[a-z])?")


def disagree(rows: list[Row], share: float = 0.15) -> bool:
    """Whether these water contents lie too far apart for trials of one soil: by over a `share` of their mean."""
    found = [water for row in rows if (water := row.water_content()) is not None]
    return len(found) > 1 and max(found) - min(found) > share * max(15, fmean(found))


def name_groups(grid: Grid, blocks: list[Block], rows_of_blocks: list[list[Row]]) -> None:
    """Give each row the names of the group that it seems to be in."""
    alike: dict[object, list[list[Row]]] = {}
    for block, rows in zip(blocks, rows_of_blocks, strict=True):
        is_grouped = block.table in _ALONG or block.table.endswith("trials")
        if block.is_notes or not rows or not is_grouped or any(each.specimens for each in block.matched):
            continue
        labels = [names for column in block.columns if (names := _labels(grid, block, column, rows))]
        labels += [names] if (names := _subtitles(block, rows)) else []
        is_named = any(each.path in ("@sample", "@location", "@depth_top_m") for each in block.matched)
        if block.table == "trials" and not labels and not is_named and disagree(rows, 0.5):
            labels = [[row.get("trials.tin") or row.place for row in rows]]
        for row, group in zip(rows, zip(*labels, strict=True), strict=False):
            row.group = group
        if block.table in ("trials", "points", "liquid_limit_trials"):
            paths = frozenset(each.path for each in block.matched if each.is_measured)
            if block.table != "liquid_limit_trials" or any(map(rows[0].number, _ALONG[block.table])):
                alike.setdefault((paths, table_named(rows[0].title)), []).append(rows)
    for tables in (each for each in alike.values() if len(each) > 1):  # the same table again, further down
        titles = [rows[0].title for rows in tables]
        for rows in tables:
            for row in rows:
                row.group = (rows[0].title if all(titles) and len(set(titles)) > 1 else rows[0].place, *row.group)


def _subtitles(block: Block, rows: list[Row]) -> list[str]:
    """Return the title that each row stands under, where titles such as "Sample 2" stand among the tins' names."""
    tins = [as_text(row.get(f"{block.table}.tin") or "") for row in rows]
    is_read = [any(each.type == "number" for each in row.values) for row in rows]
    usual = {_words(tin) for tin, read in zip(tins, is_read, strict=True) if read}
    names, name = [], rows[0].place
    for tin, read in zip(tins, is_read, strict=True):
        if not read and _words(tin) not in {(), *usual} and not _TRIAL.fullmatch(tin) and not table_named(tin):
            name = tin
        names.append(name)
    are_several = len({name for name, read in zip(names, is_read, strict=True) if read}) > 1
    return names if are_several and (block.table == "trials" or _are_curves(block, names, rows)) else []


def _words(name: str) -> tuple[str, ...]:
    return tuple(re.findall(r"(?![IVX]+\b)[^\W\d_]{3,}", name))


def _labels(grid: Grid, block: Block, column: Column, rows: list[Row]) -> list[str]:
    """Return what an unread column calls each row, if it seems to name samples."""
    heading = read_heading(column.title)
    if column.field or column.chosen or heading.weighed or heading.unit not in ("", "m", "ft"):
        return []
    if is_missing(column.cells[0]) or len(set(column.filled)) < 2:
        return []
    is_text = not all(map(is_value, column.filled))
    before = block.columns[: block.columns.index(column)]
    leads = not any(each.field and each.field.is_measured for each in before)
    if (
        len(column.filled) < len(column.cells)
        and not leads
        and not any(area[:2] in column.spots[:1] for area in grid.merged)
    ):
        return []
    names: list[str] = []
    for cell in column.cells:
        names.append(names[-1] if is_missing(cell) else as_text(cell))
    runs = [len(list(run)) for _, run in groupby(names)]
    repeats = len(set(names)) < len(names) if is_text else min(runs) > 1
    if block.table != "trials":
        return names if repeats and _are_curves(block, names, rows) else []
    if repeats or heading.unit:
        return names
    words = set(map(_words, names))
    if all(words) and len(words) > 1:  # "North pit" and "Quarry", but not "Trial 1" and "Trial 2"
        return names
    is_trial = _TRIAL.fullmatch(column.title) or all(map(_TRIAL.fullmatch, names))
    if counts(column.cells) or (heading.counted and not disagree(rows)) or is_trial:
        return []
    read = {each.name for each in block.matched}
    if "water_content_pct" in read and "wet_g" not in read:  # a list of results, rather than a sheet of weighings
        return names if leads or disagree(rows) else []
    may_be_the_tin = "tin" not in read if is_text else "tare_g" not in read or all(map(str.isdecimal, names))
    return names if (leads and not may_be_the_tin) or (is_text and disagree(rows)) else []


def _are_curves(block: Block, names: list[str], rows: list[Row]) -> bool:
    if block.table == THREADS:
        return disagree(rows)
    for reading, fewest in _ALONG.get(block.table, {}).items():
        curves: dict[str, list[float]] = {}
        for name, row in zip(names, rows, strict=True):
            if (value := row.number(reading)) is not None:
                curves.setdefault(name, []).append(value)
        every = [value for curve in curves.values() for value in curve]
        starts_again = reading not in ("size_mm", "elapsed_min") or len(set(every)) < len(every) - 1
        if sum(len(curve) >= fewest for curve in curves.values()) > 1 and starts_again:
            return True
    return False
