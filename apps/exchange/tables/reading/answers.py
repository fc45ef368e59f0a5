"""Columns that the sheet works out from its other columns. They may be rounded, so the readings are read instead."""

from apps.exchange.sheets.report import Report, quoted

from ...sheets.grid import is_missing
from .blocks import Block, Column
from .settling import TIN

_FOLLOWS_FROM = {
    "plasticity_index": {"plastic_limit", "plastic_limit_trials", "liquid_limit_trials"},
    "flow_index": {"liquid_limit_trials"},
    "particle_density_mg_m3": {"specific_gravity", "trials"},
}
_WORKED_FROM = {
    "water_content_pct": TIN,
    "plastic_limit": TIN,
    "bulk_density_mg_m3": ("mould_and_soil_g",),
    "dry_density_mg_m3": ("mould_and_soil_g",),
}


def leave_out_answers(columns: list[Column], report: Report) -> None:
    """Leave out a result such as PI, if any of the file's `columns` has the readings that it follows from."""
    given = {column.field.table or column.field.path for column in columns if column.field}
    for column in columns:
        if not column.field or column.chosen or column.title == column.field.path:
            continue
        if given & _FOLLOWS_FROM.get(column.field.path, set()):
            column.leave_out()
            report.say("info", "worked_out", f"{quoted(column.heading)} is the sheet's own answer, and is not read.")


def leave_out_worked(block: Block, report: Report) -> None:
    """Leave out a column such as the water content, if each of its rows has the readings that it comes from."""
    by_name = {each.name: column for each, column in block.matched.items()}

    def is_needless(name: str, sources: tuple[str, ...]) -> bool:
        if not by_name.keys() >= {name, *sources} or by_name[name].chosen:
            return False
        rows = zip(*(by_name[each].cells for each in (name, *sources)), strict=True)
        return all(is_missing(own) or not any(map(is_missing, others)) for own, *others in rows)

    for column in [by_name[name] for name, sources in _WORKED_FROM.items() if is_needless(name, sources)]:
        column.leave_out()
        report.say("info", "worked_out", f"{quoted(column.heading)} is worked out again from the masses.")
    if is_needless("read_at", ("elapsed_min",)):
        (clock := by_name["read_at"]).leave_out()
        report.say("info", "unread_column", f"{quoted(clock.heading)} is not needed beside the elapsed times.")
