"""A test's history: writing its entries, gathering autosaves into sittings, and wording what changed."""

from .recording import LONGEST_SITTING, difference, note, record, record_since, snapshot

__all__ = ["LONGEST_SITTING", "difference", "note", "record", "record_since", "snapshot"]
