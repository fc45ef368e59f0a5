"""For programs that keep their own moved names in this way. GeoLab's are in the table of `apps/moved.py`."""

import sys
from typing import Any

from django.utils.module_loading import import_string


def moved(module: str, **homes: str) -> None:
    """Keep each name importable from `module`. Its new home is imported only when someone asks, so no cycle arises."""

    def find(name: str) -> Any:
        if name not in homes:
            raise AttributeError(f"module {module!r} has no attribute {name!r}")
        return import_string(homes[name])

    vars(sys.modules[module])["__getattr__"] = find
