"""The demo's data, made once when GeoLab is installed, so that a new demo starts without migrating and seeding."""

import hashlib
import os
import subprocess
import sys
import tempfile
from pathlib import Path

from fasteners import InterProcessLock

from geolab.launch import LaunchError, postgres

_SOURCE = Path(__file__).resolve().parents[2]


def archive_path() -> Path:
    """Where this very code's archive lies, if there is one. Any change to the code gives another name."""
    digest = hashlib.sha256()
    for file in sorted(file for package in ("apps", "geolab") for file in (_SOURCE / package).rglob("*.py")):
        digest.update(file.read_bytes())
    return Path(sys.prefix, f"demo-{digest.hexdigest()[:16]}.zip")


def prepare() -> None:
    """Seed a throwaway demo through the services, and keep its backup beside the installed packages."""
    archive = archive_path()
    if archive.exists():
        return
    if not os.access(archive.parent, os.W_OK):
        raise LaunchError(f"The demo's data cannot be kept in {archive.parent}. A new demo makes its own instead.")
    with InterProcessLock(archive.with_name("demo.lock")), tempfile.TemporaryDirectory(prefix="geolab-") as folder:
        if archive.exists():
            return
        print("Preparing the demo's data.", file=sys.stderr)
        for outdated in archive.parent.glob("demo-*.zip"):
            outdated.unlink()
        with postgres.embedded(Path(folder), durable=False) as url:
            environment = {name: value for name, value in os.environ.items() if not name.startswith("GEOLAB_")}
            environment |= {"GEOLAB_DATA_DIR": folder, "GEOLAB_DEMO": "1", "DATABASE_URL": url, "REDIS_URL": ""}
            environment["GEOLAB_LOG_LEVEL"] = "ERROR"  # no worker runs, and the seed needs none
            for arguments in (["migrate"], ["--demo", "backup", str(archive)]):
                command = [sys.executable, "-m", "geolab", *arguments]
                if subprocess.call(command, env=environment, stdout=subprocess.DEVNULL):
                    raise LaunchError("The demo's data could not be prepared.")
        archive.chmod(0o644)  # made-up data, which any account that starts a demo may need
