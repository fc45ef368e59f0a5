"""The data folder: where it is, whose it is and the secrets kept in it."""

import os
import secrets
import sys
from pathlib import Path

import platformdirs


class StartError(Exception):
    """Something that the person at the terminal can put right, in words for them."""


def is_root() -> bool:
    return sys.platform != "win32" and os.geteuid() == 0


def data_folder(*, demo: bool) -> Path:
    if chosen := os.environ.get("GEOLAB_DATA_DIR"):
        return Path(chosen).expanduser().resolve()
    name = "geolab-demo" if demo else "geolab"
    # Under root, PostgreSQL runs as another account, which cannot enter root's home.
    return Path("/var/lib", name) if is_root() else platformdirs.user_data_path(name, appauthor=False)


def holds(folder: Path) -> str | None:
    """Return "demo" or "laboratory", or None for a folder not yet used."""
    marker = folder / "holds"
    return marker.read_text().strip() if marker.exists() else None


def claim(folder: Path, *, demo: bool) -> None:
    """Make the folder ready. Anyone can sign in to a demo, so the two kinds of data never mix."""
    wanted = "demo" if demo else "laboratory"
    found = holds(folder)
    if found and found != wanted:
        held = "a real laboratory's" if demo else "the demo's"
        raise StartError(f"{folder} holds {held} data. Set GEOLAB_DATA_DIR to another folder.")
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "holds").write_text(wanted)
    (folder / "queue").mkdir(mode=0o700, exist_ok=True)


def kept_secret(path: Path) -> str:
    """Return the secret in `path`, made on first use and readable by its owner alone."""
    path.touch(mode=0o600)
    if not path.read_text():
        path.write_text(secrets.token_urlsafe(48))
    return path.read_text()
