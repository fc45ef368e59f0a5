"""A specimen's rows, typed or recorded, as checked columns of displacement and load."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

from ..calculation.fields import MOST_ROWS
from ..calculation.recording import recording_name
from ..calculation.series import Columns, thinned
from ..calculation.sheet import Sheet
from ..measures.messages import say, with_unit
from ..mechanics.curves import Column, Values, stray_row
from .readings import LoadedTest

TRAVEL, LOAD = "displacement_mm", "load_n"
_WORDS = {TRAVEL: "displacement", "pore_pressure_kpa": "pore pressure", "volume_change_cm3": "volume change"}
_DIAL_MM = 0.02  # a typed displacement may fall by this much, as a dial is read to
_LOGGER_FALL = 0.1  # and a recorded one by this share of its range, as it does in a loop of unloading
_UNZEROED = 0.1  # of the range of a column
_MOST_DRAWN = 160
_EARLY_DRAWN = 30


def loading_of(
    rows: Columns,
    test: LoadedTest,
    sheet: Sheet,
    *,
    zero_load_n: float | None = None,
    zero_displacement_mm: float | None = None,
    also: Sequence[str] = (),
    runs_on: bool = False,
) -> Columns | None:
    """Return the finished rows of what `series_of` gave, with net displacements and net loads in newtons.

    A finished row has a displacement, a load and the readings named in `also`. With too few of them the sheet is told,
    and None is returned. A stage that `runs_on` from another does not start at zero.
    """
    if (loads := _loads_n(rows, test, sheet)) is None:
        return None
    rows = replace(rows, values={**rows.values, LOAD: loads})
    _note_skipped(rows, test, sheet)
    rows = _finished(rows, (TRAVEL, *also), sheet)
    if len(rows) < 2:
        if not sheet.has_queried(rows.path if rows.is_recorded else recording_name(rows.path)):
            sheet.incomplete("At least two finished rows of readings are needed.", rows.path)
        return None
    _check_capacity(rows, test, sheet)
    zeros = {LOAD: zero_load_n, TRAVEL: zero_displacement_mm}
    rows = replace(rows, values={**rows.values, **{name: rows[name] - zero for name, zero in zeros.items() if zero}})
    for name, word in ((TRAVEL, "displacement"), (LOAD, "load")):
        if rows[name].max() <= max(0, -rows[name].min() / 2):
            sheet.incomplete(f"The {word} does not rise above zero. Check its zero and its sign.", rows.path)
            return None
    _check_order(rows, sheet)
    _check_strays(rows, sheet)
    if not runs_on:
        _check_start(rows, sheet)
    return rows


def _loads_n(rows: Columns, test: LoadedTest, sheet: Sheet) -> "Column | None":
    import numpy as np

    if not rows.has("load_divisions"):
        return rows[LOAD]
    from_ring = np.isnan(rows[LOAD]) & ~np.isnan(rows["load_divisions"])
    if test.ring_n_per_division is None:
        if not from_ring.any():
            return rows[LOAD]
        if not sheet.has_queried("ring_n_per_division"):
            sheet.incomplete("The loads are in divisions, so the ring factor is needed.", "ring_n_per_division")
        return None
    by_ring = rows["load_divisions"] * test.ring_n_per_division
    if (
        row := rows.first(np.abs(by_ring - rows[LOAD]) > 0.01 * np.abs(by_ring) + test.ring_n_per_division)
    ) is not None:
        facts = say("The ring reading gives ", with_unit(float(by_ring[row]), LOAD, 4))
        rows.warn(sheet, "inconsistent", row, LOAD, say(facts, ", but the load beside it is used."))
    return np.where(from_ring, by_ring, rows[LOAD])


def _note_skipped(rows: Columns, test: LoadedTest, sheet: Sheet) -> None:
    """A load that is missing between two others may have been the peak, or have been typed a row too low."""
    import numpy as np

    if rows.is_recorded:
        return
    is_read = ~np.isnan(rows[LOAD])
    is_between = (np.cumsum(is_read) > 0) & (np.cumsum(is_read[::-1])[::-1] > 0)
    if (row := rows.first(is_between & ~is_read & ~np.isnan(rows[TRAVEL]))) is not None:
        cell = rows.path_of(row, "load_divisions" if test.load_read_in == "divisions" else LOAD)
        sheet.inform("row_skipped", "There is no load, so the curve goes straight to the next row that has one.", cell)


def _finished(rows: Columns, needed: Sequence[str], sheet: Sheet) -> Columns:
    """A row without a load was not read, and is passed over. One with a load must have all that goes with it."""
    import numpy as np

    rows = rows.only(~np.isnan(rows[LOAD]))
    for name in needed:
        blank = np.isnan(rows[name])
        if (row := rows.first(blank)) is None:
            continue
        if rows.is_recorded and blank.all():
            sheet.incomplete(f"Choose the column of {rows.file} that holds the {_WORDS[name]}.", rows.path)
        elif rows.is_recorded:
            message = f"The {_WORDS[name]} is blank. Rows like this are passed over: {int(blank.sum()):,} in all."
            sheet.inform("rows_passed_over", rows.located(row, message), rows.path)
        else:
            sheet.incomplete(f"The {_WORDS[name]} is missing.", rows.path_of(row, name))
        rows = rows.only(~blank)
    return rows


def _load_cell(rows: Columns, row: int) -> str:
    """Return the name of the reading that this row's load was given in."""
    return LOAD if math.isnan(rows["load_divisions"][row]) else "load_divisions"


def _check_capacity(rows: Columns, test: LoadedTest, sheet: Sheet) -> None:
    if test.capacity_n and (row := rows.first(rows[LOAD] > test.capacity_n)) is not None:
        facts = say("The load, ", with_unit(float(rows[LOAD][row]), LOAD, 4), ", is above the gauge's capacity of ")
        rows.warn(sheet, "equipment", row, _load_cell(rows, row), say(facts, with_unit(test.capacity_n, LOAD, 4), "."))


def _check_order(rows: Columns, sheet: Sheet) -> None:
    travel = rows[TRAVEL]
    allowed = _LOGGER_FALL * float(travel.max()) if rows.is_recorded else _DIAL_MM
    if (row := rows.first(travel[:-1] - travel[1:] > allowed + 1e-9)) is None:
        return
    before, after = (with_unit(float(travel[each]), TRAVEL, 4) for each in (row, row + 1))
    advice = "Do these rows hold more than one stage?" if rows.is_recorded else "Check both rows."
    # Of the two, the first is at fault if the curve runs on well without it.
    blamed = row if row and travel[row + 1] > travel[row - 1] and not rows.is_recorded else row + 1
    message = say("The displacement falls from ", before, " to ", after, f". {advice}")
    rows.warn(sheet, "inconsistent", blamed, TRAVEL, message)


def _check_strays(rows: Columns, sheet: Sheet) -> None:
    if (row := stray_row(rows[TRAVEL], rows[LOAD])) is not None:
        cell = _load_cell(rows, row)
        read = say("A load of " if cell == LOAD else "A ring reading of ", with_unit(float(rows[cell][row]), cell, 4))
        advice = "Was the frame knocked?" if rows.is_recorded else "Check its digits and its decimal point."
        message = say(read, f" is far from the curve of the rows around it. {advice}")
        rows.warn(sheet, "off_line", row, cell, message)


def _check_start(rows: Columns, sheet: Sheet) -> None:
    """The first row may be left out, but a load before any movement, or the reverse, is a gauge that was not zeroed."""
    travel, load = (float(rows[name][0] / rows[name].max()) for name in (TRAVEL, LOAD))
    if abs(load) > _UNZEROED and abs(travel) < 1e-3:
        facts = say("The load is ", with_unit(float(rows[LOAD][0]), LOAD, 4), " before anything has moved.")
        rows.warn(sheet, "not_zeroed", 0, _load_cell(rows, 0), say(facts, " Should that be the zero load?"))
    elif abs(travel) > _UNZEROED and abs(load) < 0.02:
        facts = say("The displacement is ", with_unit(float(rows[TRAVEL][0]), TRAVEL, 4), " before there is any load.")
        rows.warn(sheet, "not_zeroed", 0, TRAVEL, say(facts, " Should that be the zero displacement?"))


def stays_within(rows: Columns, most_mm: float, what: str, sheet: Sheet) -> bool:
    """Refuse the first displacement that reaches `most_mm`, which is `what`, such as "the specimen's height"."""
    if (row := rows.first(abs(rows[TRAVEL]) >= most_mm)) is None:
        return True
    facts = say("A displacement of ", with_unit(float(rows[TRAVEL][row]), TRAVEL, 4), f" reaches {what}, ")
    rows.refuse(sheet, row, TRAVEL, say(facts, with_unit(most_mm, TRAVEL, 4), ". Check it and its unit."))
    return False


def rate_of(rows: Columns | None, test: LoadedTest) -> float | None:
    """Return the rate in mm a minute: as typed, or else the mean between the first row and the last."""
    if test.rate_mm_min or rows is None:
        return test.rate_mm_min
    minutes, travel = (float(rows[name][-1] - rows[name][0]) for name in ("elapsed_min", TRAVEL))
    return travel / minutes if minutes > 0 and travel > 0 else None


def has_cells(rows: Columns) -> bool:
    """Whether the rows are few enough, and typed, for each to show what is worked out from it."""
    return not rows.is_recorded and len(rows) <= MOST_ROWS


def fill_cells(rows: Columns, derived: Mapping[str, Column], sheet: Sheet) -> None:
    """Fill the tinted cells of each row, from columns named as they are."""
    for name, column in derived.items():
        for row, value in enumerate(column.tolist()):
            sheet.cell(rows.path_of(row, name), value)


def rows_to_draw(rows: Columns, *peaks_of: str) -> Values:
    """Return the few rows that draw the curve, with the peaks of the named columns. More are kept where it is steep."""
    import numpy as np

    kept = thinned(*(rows[name] for name in peaks_of), most=_MOST_DRAWN)
    kept = np.union1d(kept, np.geomspace(1, len(rows), _EARLY_DRAWN).astype(np.intp) - 1)
    return {name: column[kept] for name, column in rows.values.items()}


def stored(column: Column) -> list[float]:
    """Return a column of a curve with no more digits than a chart can show."""
    return [float(f"{value:.5g}") for value in column.tolist()]
