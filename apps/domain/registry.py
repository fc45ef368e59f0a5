"""Every kind of test. Each module in `kinds` named here holds a `KIND`."""

from importlib import import_module

from .calculation.declaration import Kind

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
)

KINDS: dict[str, Kind] = {name: import_module(f"{__package__}.kinds.{name}").KIND for name in _MODULES}
