"""The cells of a file that the guesser is sure of, from which the teaching of a form starts."""

from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any

from apps.core.errors import RefusalError
from apps.domain.calculation.declaration import Kind
from apps.domain.calculation.paths import value_at
from apps.exchange.sheets.grid import Area, Grid, is_missing
from apps.exchange.sheets.report import Options

from .building import Draft, Source
from .drafts import read_tests
from .fields import kind_fields
from .table import read_table


@dataclass(frozen=True)
class SureCells:
    sheet: str  # "" in a text file
    area: Area
    unit: str  # of its bare numbers; also "fraction" or "sieve no.", or "" for none


@dataclass
class Sure:
    """Each by a reading's path without a row's number, such as "sieves.retained_g"."""

    cells: dict[str, SureCells] = field(default_factory=dict)
    fixed: dict[str, Any] = field(default_factory=dict)  # what no cell holds, such as that the masses are cumulative


def sure_cells(content: bytes, kind: Kind, units: str = "mg_m3") -> Sure:
    """Return the cells that hold readings just as they stand. A file that cannot be read has none."""
    try:
        table = read_table(content, kind_fields(kind.name, units), Options(), holds="test")
        drafts = read_tests(table, kind, lambda *_: False)
    except RefusalError:
        return Sure()
    if len(drafts) != 1:
        return Sure()
    [draft], sure = drafts, Sure()
    in_doubt = table.report.open_questions or any(each["code"] != "no_readings" for each in table.report.errors)
    grids = {sheet.grid.name: sheet.grid for sheet in table.sheets}
    by_table: dict[str, list[Source]] = defaultdict(list)
    for source in draft.sources:
        by_table[source.table or source.name].append(source)
    for sources in by_table.values():
        if not sources[0].table:
            sure.cells |= _of_one_reading(sources[0], draft)
        elif not in_doubt:
            sure.cells |= _of_table(sources, draft, grids[sources[0].spot.sheet])
    if "sieves.retained_g" in sure.cells and draft.readings.get("cumulative"):
        sure.fixed["cumulative"] = True
    return sure


def _of_one_reading(source: Source, draft: Draft) -> dict[str, SureCells]:
    if value_at(draft.readings, source.name) != source.value:
        return {}
    sheet, row, column = source.spot
    return {source.name: SureCells(sheet, Area(row, column, row, column), source.unit)}


def _of_table(sources: list[Source], draft: Draft, grid: Grid) -> dict[str, SureCells]:
    """Every column of a table gets a range of the same rows, or of the same columns where the trials run across."""
    table = sources[0].table
    by_name: dict[str, list[Source]] = defaultdict(list)
    for source in sources:
        by_name[source.name.replace("cumulative_g", "retained_g")].append(source)
    runs_down = all(len({each.spot.column for each in own}) == 1 for own in by_name.values())
    if all(len(own) == 1 for own in by_name.values()):
        runs_down = len({each.spot.row for each in sources}) == 1
    along = [each.spot.row if runs_down else each.spot.column for each in sources]
    found = {}
    for name, own in by_name.items():
        _, row, column = own[0].spot
        area = Area(min(along), column, max(along), column) if runs_down else Area(row, min(along), row, max(along))
        filled = [(grid.name, *place) for place in area.places() if not is_missing(grid.at(*place))]
        kept = [value_at(each, name) for each in value_at(draft.readings, table) or []]
        as_they_stand = [each for each in kept if each is not None] == [each.value for each in own]
        if as_they_stand and filled == [each.spot for each in own]:
            found[f"{table}.{name}"] = SureCells(grid.name, area, own[0].unit)
    return found
