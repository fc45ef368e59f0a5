"""Finding and running a `pg_dump` and `psql` that suit the database's server.

The bundled pair is there on every installation, but has no TLS. The system's pair has, but may be too old.
"""

import os
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from glob import glob
from pathlib import Path
from typing import IO, Any

import psycopg
from psycopg.conninfo import conninfo_to_dict, make_conninfo

from geolab.launch import LaunchError
from geolab.launch.postgres import BINARIES

# Where Debian, Red Hat and Homebrew keep them, which is seldom on a scheduled job's PATH.
_USUAL_FOLDERS = (
    "/usr/lib/postgresql/*/bin",
    "/usr/pgsql-*/bin",
    "/opt/homebrew/opt/libpq/bin",
    "/usr/local/opt/libpq/bin",
)


@dataclass(frozen=True)
class Clients:
    folder: Path

    def version(self) -> int:
        """Return the major version, or 0 if the folder has no clients that run."""
        try:
            said = subprocess.run([self.folder / "pg_dump", "--version"], capture_output=True, check=False).stdout
        except OSError:
            return 0
        number = re.search(rb"\d+", said)
        return int(number[0]) if number else 0

    def refusal_of(self, command: str) -> str:
        """Return why `psql` cannot connect and run this command, or nothing if it can."""
        try:
            with self.run("psql", "-X", "-c", command, stdout=subprocess.PIPE) as output:
                output.read()
        except LaunchError as error:
            return str(error)
        return ""

    @contextmanager
    def run(self, program: str, *arguments: str, **pipe: int) -> Iterator[IO[bytes]]:
        """Run a client and yield its piped stream. The password stays off the command line."""
        address: dict[str, Any] = conninfo_to_dict(os.environ["DATABASE_URL"])
        environment = os.environ | ({"PGPASSWORD": address.pop("password")} if "password" in address else {})
        environment.setdefault("PGCONNECT_TIMEOUT", "30")
        command = [str(self.folder / program), *arguments, "--no-password", "--dbname", make_conninfo(**address)]
        with tempfile.TemporaryFile("w+", errors="replace") as errors:
            streams: dict[str, Any] = {"stdout": subprocess.DEVNULL, "stderr": errors, **pipe}
            try:
                process = subprocess.Popen(command, env=environment, **streams)
            except OSError as error:
                raise LaunchError(f"{command[0]} cannot be run: {error.strerror}.") from error
            try:
                with process:
                    stream = process.stdin or process.stdout
                    assert stream
                    yield stream
            except BrokenPipeError:
                process.wait()  # it stopped early, and says why below
            if process.returncode:
                errors.seek(0)
                raise LaunchError(f"PostgreSQL's {program} failed: {errors.read()[-600:].strip()}")


def clients_for(server: psycopg.Connection, *, to_dump: bool) -> Clients:
    """Return the first clients that reach the server. Only `pg_dump` must be at least as new as the server."""
    needed, encrypted = server.info.server_version // 10_000, server.pgconn.ssl_in_use
    reasons = []
    for folder in [*_system_folders(), BINARIES] if encrypted else [BINARIES, *_system_folders()]:
        clients = Clients(folder)
        version = clients.version()
        if not version:
            reasons.append(f"{folder} has no pg_dump.")
        elif to_dump and version < needed:
            reasons.append(f"{folder} has version {version}.")
        elif refusal := clients.refusal_of("SELECT 1"):
            reasons.append(f"{folder}: {refusal}")
        else:
            if encrypted and folder == BINARIES:  # the server and DATABASE_URL both allow it
                print(f"Warning: the data go to and from the database without TLS. {_advice(needed)}", file=sys.stderr)
            return clients
    problem = f"No pg_dump and psql here suit this PostgreSQL {needed} server{' over TLS' if encrypted else ''}."
    raise LaunchError("\n  ".join([f"{problem} {_advice(needed)}", *reasons]))


def _advice(version: int) -> str:
    return (
        f"Install PostgreSQL's clients, version {version} or later (on Debian and Ubuntu, "
        f"postgresql-client-{version}), or set GEOLAB_POSTGRES_CLIENTS to the folder that has them."
    )


def _system_folders() -> list[Path]:
    if chosen := os.environ.get("GEOLAB_POSTGRES_CLIENTS"):
        return [Path(chosen).expanduser()]
    folders = [Path(folder) for pattern in _USUAL_FOLDERS for folder in sorted(glob(pattern), reverse=True)]
    if on_path := shutil.which("pg_dump"):
        folders.insert(0, Path(on_path).parent)
    return folders
