"""Where a laboratory keeps its data."""

import os
import secrets
import sys
import tempfile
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


def kept_secret(file: Path) -> str:
    """Return the secret in `file`, making it on first use. Only the file's owner can read it."""
    if not file.exists():
        with tempfile.NamedTemporaryFile("w", dir=file.parent, delete=False) as new:
            new.write(secrets.token_hex(32))
            new.flush()
            os.fsync(new.fileno())
        os.replace(new.name, file)
    return file.read_text().strip()
