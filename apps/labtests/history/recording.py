"""Recording what changed in a test."""

from collections.abc import Iterable
from datetime import date, timedelta
from typing import Any
from uuid import UUID

from django.db.models import QuerySet
from django.utils import timezone

from apps.accounts.models import User
from apps.core.history.origin import origin
from apps.core.prepared import Given, Prepared, insert
from apps.domain.calculation.fields import is_blank, result_specs
from apps.domain.calculation.paths import differing_leaves, leaves, value_at
from apps.domain.measures.units import unit_of
from apps.domain.presentation.display import show_result
from apps.domain.presentation.result_tables import specimen_results
from apps.labtests.models import Change, LabTest
from apps.labtests.triggers import derived_columns

# An entry's own who, when and why say these; the rest are fixed or derived.
_UNFOLLOWED = {
    *("reason", "submitted_by_id", "approved_by_id", "approved_at", "standing_id", "project_id", "sample_id", "kind"),
    *("readings_version", "calculation_version", *derived_columns(LabTest)),
}
_KEPT_AS_TEXT = (date, UUID)
_BY_KEYSTROKE = ("typed", "recalculated")
LONGEST_SITTING = timedelta(hours=1)


def snapshot(test: LabTest) -> dict[str, Any]:
    """Return all that the history follows, by path."""
    return {path: _as_kept(value) for path, value in leaves(_followed(test)) if not is_blank(value)}


def _as_kept(value: Any) -> Any:
    if is_blank(value):
        return None
    return str(value) if isinstance(value, _KEPT_AS_TEXT) else value


def _followed(test: LabTest) -> dict[str, Any]:
    followed = {f.attname: getattr(test, f.attname) for f in test._meta.fields if f.attname not in _UNFOLLOWED}
    followed["warnings_seen"] = [each["message"] for each in test.worded(test.warnings_seen)]
    followed["stale"] = test.stale or None
    followed["reported"] = _reported(test)
    followed["shown"] = _in_project_units(test, followed["reported"]) if test.calculated else {}
    return followed


def _reported(test: LabTest) -> dict[str, str]:
    """Return the test's single results and those of each specimen, by path."""
    reported = test.calculated.get("reported", {})
    paths = [*reported, *(place.path for place in specimen_results(test.declaration.results, reported))]
    return {path: text for path in paths if isinstance(text := value_at(reported, path), str)}


def _in_project_units(test: LabTest, paths: Iterable[str]) -> dict[str, str]:
    """Return the results that the project shows in another unit. Converting the rounded ones later would be wrong."""
    if (units := test.project.units) == "mg_m3":
        return {}
    model, stored = test.declaration.results, test.calculation
    names = (path for path in paths if path.partition(".")[0] in result_specs(model))
    shown = (show_result(model, name, stored.results, stored.reported, stored.standard, units) for name in names)
    return {each.key: f"{each.text} {each.unit}" for each in shown if each.unit not in ("", unit_of(each.key))}


def difference(before: dict[str, Any], after: dict[str, Any]) -> tuple[dict[str, Any], dict[str, Any]]:
    changed = [path for path in before | after if before.get(path) != after.get(path)]
    return {path: before.get(path) for path in changed}, {path: after.get(path) for path in changed}


def record(test: LabTest, before: dict[str, Any], *, actor: User | None, action: str, why: str = "") -> bool:
    """Write an entry if a value has changed since the snapshot `before`, and say whether one had."""
    old, new = difference(before, snapshot(test))
    if new:
        _entry(test, actor, action, why, before=old, after=new)
    return bool(new)


def record_since(stored: LabTest, test: LabTest, *, actor: User | None, action: str, why: str = "") -> bool:
    """Do as `record` does, given a copy of the test as it was. A keystroke then costs only what it changed."""
    old, new = {}, {}
    for path, before, after in differing_leaves(_followed(stored), _followed(test)):
        if _as_kept(before) != _as_kept(after):
            old[path], new[path] = _as_kept(before), _as_kept(after)
    if new:
        _entry(test, actor, action, why, before=old, after=new)
    return bool(new)


def note(test: LabTest, *, actor: User | None, action: str, why: str) -> None:
    """Record something that was done about a test and changed none of its values."""
    _entry(test, actor, action, why, before={}, after={})


@Prepared
def _last_entry() -> QuerySet[Change, tuple[int, int | None, str, str]]:
    entries = Change.objects.filter(test=Given("test"), continues=None, created_at__gt=Given("since"))
    return entries.order_by("-pk").values_list("pk", "who", "action", "why")[:1]


def _entry(test: LabTest, actor: User | None, action: str, why: str, **values: Any) -> None:
    change = Change(test=test, who=actor, action=action, why=why or origin().why, **values)
    if action in _BY_KEYSTROKE:
        for pk, *sitting in _last_entry(test=test.pk, since=timezone.now() - LONGEST_SITTING):
            if sitting == [change.who_id, action, change.why]:
                change.continues_id = pk
    insert(change)
