"""Recording what changed in a test."""

from typing import Any

from apps.accounts.models import User
from apps.domain.fields import is_blank
from apps.domain.paths import leaves

from .models import Change, LabTest


def snapshot(test: LabTest) -> dict[str, Any]:
    """Return all that the history follows, by path."""
    reported = test.calculated.get("reported", {})
    followed = {
        name: getattr(test, name) for name in ("status", "standard", "readings", "uses", "remarks", "departures")
    }
    followed["tested_on"] = str(test.tested_on or "")
    followed["stale"] = test.stale or None
    followed["reported"] = {name: text for name, text in reported.items() if isinstance(text, str)}
    return {path: value for path, value in leaves(followed) if not is_blank(value)}


def record(test: LabTest, before: dict[str, Any], *, actor: User, action: str, why: str = "") -> None:
    after = snapshot(test)
    if changed := [path for path in before | after if before.get(path) != after.get(path)]:
        Change.objects.create(
            test=test,
            who=actor,
            action=action,
            why=why,
            before={path: before.get(path) for path in changed},
            after={path: after.get(path) for path in changed},
        )


def note(test: LabTest, *, actor: User, action: str, why: str) -> None:
    """Record something that was done about a test and changed none of its values."""
    Change.objects.create(test=test, who=actor, action=action, why=why, before={}, after={})
