"""Where a laboratory keeps its data."""

import os
import sys
from pathlib import Path

from platformdirs import user_data_path


def is_root() -> bool:
    return sys.platform != "win32" and os.geteuid() == 0


def data_dir(*, demo: bool) -> Path:
    if chosen := os.environ.get("GEOLAB_DATA_DIR"):
        return Path(chosen).expanduser().resolve()
    # Under root PostgreSQL runs as another account, which cannot enter root's home.
    base = Path("/var/lib/geolab") if is_root() else user_data_path("geolab", appauthor=False)
    return base / ("demo" if demo else "lab")
