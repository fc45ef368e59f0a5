"""A list of tins with their tares."""

from contextlib import suppress
from datetime import date
from typing import Any

from django.utils import timezone

from apps.domain.measures.rounding import plain
from apps.domain.measures.words import day_text
from apps.equipment.models import Calibration, Item, key_of
from apps.equipment.services import add_calibration, save_item
from apps.exchange.sheets.dates import Dates
from apps.exchange.sheets.report import Report, quoted

from .run import Run

MOST_TINS = 2000


def import_tins(run: Run) -> None:
    rows = run.records("code", "mass_g", shared="calibrated_on")
    stored = {item.key: item for item in Item.objects.filter(type="tin").prefetch_related("calibrations")}
    seen: dict[tuple[str, date], str] = {}
    for place, row in run.counted(rows, MOST_TINS):
        if "code" not in row:
            run.refuse(place, "Give the tin's number.")
        elif "mass_g" not in row:
            run.report.say(
                "warning", "unread_row", f"{place}: tin {quoted(row['code'])} has no tare, so it was left out."
            )
        else:
            code, day = f"{row['set']}/{row['code']}" if "set" in row else row["code"], _weighed_on(row)
            key = key_of("tin", code)
            if (earlier := seen.setdefault((key, day), place)) != place:
                run.refuse(place, f"Tin {quoted(code)} is also in {earlier}.")
                continue
            with run.refusals_at(place):
                stored[key] = _save(run, place, row, stored.get(key), code, day)


def _weighed_on(row: dict[str, Any]) -> date:
    """A set is often named after the day that it was weighed."""
    if "calibrated_on" not in row and "-" in row.get("set", ""):
        with suppress(ValueError):
            return Dates((), Report()).day(row["set"], "")
    day: date = row.get("calibrated_on") or timezone.localdate()
    return day


def _save(run: Run, place: str, row: dict[str, Any], item: Item | None, code: str, day: date) -> Item:
    actor, mass = run.job.created_by, row["mass_g"]
    was = before.values.get("mass_g") if item and (before := item.calibration_on(day)) else None
    if item and was == mass:
        run.tell(place, str(item), "unchanged", f"{plain(mass)} g")
        return item
    saved = item or save_item(Item(), actor=actor, type="tin", code=code)
    notes = {name: row[name] for name in ("due_on", "certificate") if name in row}
    add_calibration(Calibration(), actor=actor, item=saved, calibrated_on=day, values={"mass_g": mass}, **notes)
    detail = f"{plain(mass)} g from {day_text(day)}" + (f", was {plain(was)} g" if was else "")
    run.tell(place, str(saved), "changed" if item else "added", detail)
    return saved
