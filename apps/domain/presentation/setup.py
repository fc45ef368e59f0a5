"""The set-up of a test: the method, apparatus and sieves, as against what was measured on the soil."""

from typing import Any

from ..calculation.fields import Readings, reading_specs, shape_of
from ..calculation.paths import leaves, set_at
from .entries import is_cell, without_blanks


def is_setup(model: type[Readings], path: str) -> bool:
    """Whether the cell at `path` is declared as set-up, or lies in a table or group that is."""
    owner: Any = model
    for depth, name in enumerate(key for key in path.split(".") if not key.isdecimal()):
        spec = reading_specs(owner)[name]
        if spec.setup:
            return True
        if spec.more and not depth:  # a subsample's sieves belong to that one soil
            return False
        owner = shape_of(owner, name).model
    return False


def setup_of(model: type[Readings], typed: Any) -> dict[str, Any]:
    """Return the set-up among these readings, as it was typed."""
    setup: dict[str, Any] = {}
    for path, value in leaves(typed):
        if is_cell(model, path) and is_setup(model, path):
            set_at(setup, path, value)
    kept: dict[str, Any] = without_blanks(setup)
    return kept
