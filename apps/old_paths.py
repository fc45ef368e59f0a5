"""An import hook that serves the paths of earlier releases from the table in `apps/moved.py`."""

import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from types import ModuleType

from .moved import MODULES, NAMES

_LOST_NAMES = {path.rpartition(".")[0] for path in NAMES}


class _Alias(Loader):
    """Gives an old path the very module that it became, so that both share their classes and state."""

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(MODULES[module.__name__])


class _Forwarding(SourceFileLoader):
    """Loads a module that has lost names. Their new home is imported only when someone asks, so no cycle arises."""

    def exec_module(self, module: ModuleType) -> None:
        def find(name: str) -> object:
            home, _, new_name = NAMES.get(f"{module.__name__}.{name}", "").rpartition(".")
            if not home:
                raise AttributeError(f"module {module.__name__!r} has no attribute {name!r}")
            return getattr(import_module(home), new_name)

        vars(module)["__getattr__"] = find
        super().exec_module(module)


class _OldPaths(MetaPathFinder):
    def find_spec(self, name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> ModuleSpec | None:
        if name in MODULES:
            return ModuleSpec(name, _Alias())
        if name not in _LOST_NAMES or not (spec := PathFinder.find_spec(name, path)) or not spec.origin:
            return None
        spec.loader = _Forwarding(name, spec.origin)
        return spec


def install() -> None:
    sys.meta_path.insert(0, _OldPaths())
