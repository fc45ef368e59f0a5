"""Every kind of test. Each module in `kinds` named here holds a `KIND`."""

import json
from collections.abc import Mapping
from functools import cache
from importlib import import_module
from typing import Any

from .calculation.declaration import Kind
from .calculation.definition import DefinedTest
from .calculation.equipment import COMMON_EQUIPMENT, EquipmentType

# In the order of menus and reports.
_MODULES: tuple[str, ...] = (
    # Index tests
    "water_content",
    "specific_gravity",
    "sieve",
    "hydrometer",
    "pipette",
    "grading",
    "atterberg",
    "shrinkage_limit",
    "linear_shrinkage",
    # Compaction and density
    "proctor",
    "sand_cone",
    "core_cutter",
    "rubber_balloon",
    "nuclear_gauge",
    "wax_density",
    "relative_density",
    "mcv",
    # Strength
    "unconfined",
    "triaxial_uu",
    "triaxial_effective",
    "direct_shear",
    "cbr",
    "lab_vane",
    "dcp",
    "point_load",
    # Consolidation and permeability
    "oedometer",
    "constant_head",
    "falling_head",
    # Other tests
    "loss_on_ignition",
    "free_swell",
    "other",
)

KINDS: dict[str, Kind] = {name: import_module(f"{__package__}.kinds.{name}").KIND for name in _MODULES}

EQUIPMENT_TYPES: dict[str, EquipmentType] = COMMON_EQUIPMENT | {
    name: declared for kind in KINDS.values() for name, declared in kind.equipment.items()
}

IN_PLACE = {name: kind for name, kind in KINDS.items() if kind.in_place}
LOADED_IN_STAGES = [name for name, kind in KINDS.items() if kind.loading]
# The kind of test that field densities are compared with.
REFERENCE = next(kind for kind in KINDS.values() if kind.is_reference)
# The kind of the tests that a laboratory defines.
DEFINABLE = next(kind for kind in KINDS.values() if kind.defined_as)


def declaration_of(name: str, definition: Mapping[str, Any] | None = None) -> Kind:
    """Return the declaration of a test, from the name of its kind and its own copy of any definition."""
    return _defined(name, json.dumps(definition, sort_keys=True)) if definition else KINDS[name]


@cache
def _defined(name: str, definition: str) -> Kind:
    declare = KINDS[name].defined_as
    return declare(DefinedTest.model_validate_json(definition)) if declare else KINDS[name]


def _suppliers() -> dict[str, list[Kind]]:
    found: dict[str, list[Kind]] = {}
    for kind in sorted(KINDS.values(), key=lambda kind: kind.precedence):
        for name in kind.properties:
            found.setdefault(name, []).append(kind)
    return found


# The kinds that may give a sample each property, best first.
SUPPLIERS = _suppliers()
