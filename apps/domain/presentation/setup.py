"""The set-up of a test: the method, apparatus and sieves, as against what was measured on the soil."""

from typing import Any

from ..calculation.fields import Readings
from ..calculation.paths import leaves, set_at
from .entries import is_cell, without_blanks
from .tree import locate, readings_tree


def is_setup(model: type[Readings], path: str) -> bool:
    """Whether the cell at `path` is declared as set-up, or lies in a table or group that is."""
    if not (place := locate(readings_tree(model), path)):
        return False
    outermost, *inner = (each.node.spec for each in place.trail)
    # Inside what is rare, nothing is set-up: a subsample's sieves belong to that one soil.
    return outermost.setup or (not outermost.more and any(spec.setup for spec in inner))


def setup_of(model: type[Readings], typed: Any) -> dict[str, Any]:
    """Return the set-up among these readings, as it was typed."""
    setup: dict[str, Any] = {}
    for path, value in leaves(typed):
        if is_cell(model, path) and is_setup(model, path):
            set_at(setup, path, value)
    kept: dict[str, Any] = without_blanks(setup)
    return kept
