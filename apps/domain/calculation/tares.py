"""Empty containers said to weigh nothing: a balance that was tared, or a mass that was forgotten."""

from collections.abc import Mapping
from typing import Any

from ..measures.messages import grams, say
from .fields import Readings, owner_of, reading_specs
from .paths import leaves, value_at
from .sheet import Sheet

_LIGHTEST_G = 0.2  # less than a foil dish, so a tare in kilograms or pounds counts too


def check_tares(model: type[Readings], readings: Mapping[str, Any], sheet: Sheet) -> None:
    """Warn where the sheet itself speaks of a container with a mass. Elsewhere only say how the zero is taken."""
    masses = {path: mass for path, mass in leaves(readings) if _is_mass(path, mass)}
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


def _is_mass(path: str, value: object) -> bool:
    """What a recording holds is named by the logger's headings, which may end in anything."""
    return path.endswith("_g") and isinstance(value, float) and "recording." not in path
