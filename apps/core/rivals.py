"""Two people editing one record. What only one of them changed is kept; where both did, the second chooses."""

import json
from dataclasses import dataclass
from typing import Any

from django import forms

Entry = str | list[str]


@dataclass(frozen=True)
class Clash:
    name: str
    label: str
    mine: str
    theirs: str


def merge(form: forms.BaseForm) -> dict[str, Any]:
    """Bring what others saved since the page was opened into the entries of `form`, before it is checked.

    The page carries the values that it started from. Return its context: those values, and the clashes.
    """
    if not isinstance(form, forms.BaseModelForm) or form.instance._state.adding:
        return {}
    fields = [each for each in form if not isinstance(each.field, forms.FileField)]
    stored = {each.name: _entry(each.field.prepare_value(each.initial)) for each in fields}
    seen, clashes = _seen(form), []
    if seen:
        form.data = data = form.data.copy()  # type: ignore[attr-defined]
        for field in fields:
            name, mine, theirs = field.name, _entry(field.data), stored[field.name]
            start = seen.get(name, theirs)
            if data.get(f"keep.{name}") == "theirs" or mine == start != theirs:
                data.setlist(name, theirs if isinstance(theirs, list) else [theirs])
            elif theirs not in (start, mine):
                clashes.append(Clash(name, str(field.label), _words(field, mine), _words(field, theirs)))
    return {"seen": json.dumps(stored), "clashes": clashes}


def _seen(form: forms.BaseForm) -> dict[str, Any]:
    try:
        seen = json.loads(form.data.get("seen", ""))
    except (ValueError, RecursionError):
        return {}
    return seen if isinstance(seen, dict) else {}


def _entry(value: Any) -> Entry:
    """Return a stored or a posted value as a browser sends it, so that the two compare."""
    if isinstance(value, list | tuple):
        return sorted(map(str, value))
    if isinstance(value, bool):
        return "on" if value else ""
    return "" if value is None else str(value).replace("\r\n", "\n").strip()


def _words(field: forms.BoundField, entry: Entry) -> str:
    labels = {str(key): str(label) for key, label in getattr(field.field, "choices", ())}
    return ", ".join(labels.get(each, each) for each in (entry if isinstance(entry, list) else [entry]))
