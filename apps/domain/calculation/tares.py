"""Empty containers said to weigh nothing: a balance that was tared, or a mass that was forgotten."""

from collections.abc import Iterator, Mapping
from functools import cache
from typing import Any

from ..measures.messages import grams, say
from .fields import Readings, reading_specs
from .paths import value_at
from .shapes import owner_of, shape_of
from .sheet import Sheet

_LIGHTEST_G = 0.2  # less than a foil dish, so a tare in kilograms or pounds counts too


def check_tares(model: type[Readings], readings: Mapping[str, Any], sheet: Sheet) -> None:
    """Warn where the sheet itself speaks of a container with a mass. Elsewhere only say how the zero is taken."""
    masses = dict(_masses(model, readings))
    if not (light := [path for path, mass in masses.items() if mass < _LIGHTEST_G]):
        return
    weighed = {path.rpartition(".")[2] for path, mass in masses.items() if mass >= _LIGHTEST_G}
    queried = {finding["field"] for finding in sheet.findings}
    for path in light:
        owner, name = owner_of(model, path)
        specs, row = reading_specs(owner), path.removesuffix(name)
        if not specs[name].tare or sheet.prefix + path in queried:
            continue
        facts = say(f"{specs[name].label} is ", grams(masses[path]))
        codes = (value_at(readings, row + key) for key, spec in specs.items() if name in spec.fills)
        if code := next(filter(None, codes), None):
            sheet.warn("no_tare", say(facts, f", but the container is named {code}. Was its mass forgotten?"), path)
        elif name in weighed:
            sheet.warn("no_tare", say(facts, " here, unlike the others on this sheet. Was it forgotten?"), path)
        else:
            sheet.inform("no_tare", say(facts, ", so the weighings count as soil alone, as on a tared balance."), path)


@cache
def _weighed(model: type[Readings]) -> frozenset[str]:
    """Return the readings that are masses or hold some. The others, such as a gauge's many rows, are passed over."""
    nested = {name: shape_of(model, name).model for name in model.model_fields}
    return frozenset(name for name, inner in nested.items() if (_weighed(inner) if inner else name.endswith("_g")))


def _masses(model: type[Readings], readings: Mapping[str, Any], at: str = "") -> Iterator[tuple[str, float]]:
    for name, held in readings.items():
        if name not in _weighed(model):
            continue
        rows = enumerate(held) if isinstance(held, list) else [(None, held)]
        for index, value in rows:
            path = at + name if index is None else f"{at}{name}.{index}"
            if isinstance(value, dict):
                yield from _masses(shape_of(model, name).model, value, f"{path}.")
            elif isinstance(value, float):
                yield path, value
