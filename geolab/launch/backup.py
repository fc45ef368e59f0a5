"""One archive of the database and the stored files: a ZIP with a plain SQL dump, which any PostgreSQL 15+ reads."""

import json
import os
import shutil
import subprocess
import tempfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import IO, Any
from zipfile import ZIP_DEFLATED, BadZipFile, ZipFile

import psycopg
from django.conf import settings
from django.core.files import File
from django.core.files.storage import default_storage
from django.db import connection
from django.db.migrations.loader import MigrationLoader
from django.utils import timezone
from psycopg.conninfo import conninfo_to_dict, make_conninfo

from apps.core.files import PROBE
from geolab.launch import LaunchError
from geolab.launch.postgres import BINARIES

MANIFEST, DUMP, FILES = "geolab.json", "database.sql", "files/"


@dataclass(frozen=True)
class Manifest:
    made_at: str
    demo: bool
    migrations: list[list[str]]


def write(file: Path) -> None:
    """Write the archive, whole or not at all. A file is stored before the row that names it, so the dump goes first."""
    if file.exists():
        raise LaunchError(f"{file} exists already. Choose another name.")
    applied = MigrationLoader(connection).applied_migrations
    if not applied:
        raise LaunchError("The database holds no laboratory, so there is nothing to back up.")
    manifest = Manifest(timezone.now().isoformat(), settings.GEOLAB_DEMO, sorted(map(list, applied)))
    try:
        with tempfile.TemporaryDirectory(dir=file.parent, prefix=".geolab-backup-") as aside:
            unfinished = Path(aside, "archive")
            unfinished.touch(0o600)
            with unfinished.open("wb") as stream:
                with ZipFile(stream, "w", ZIP_DEFLATED) as archive:
                    _fill(archive, manifest)
                stream.flush()
                os.fsync(stream.fileno())
            unfinished.replace(file)
    except OSError as error:
        raise LaunchError(f"The backup could not be written to {file}: {error.strerror}.") from error
    from apps.operations.services import record_backup  # models load only once Django is set up

    record_backup(file)


def write_before(event: str) -> None:
    """Keep a copy in the data folder before something that cannot be undone."""
    folder = settings.DATA_DIR / "backups"
    folder.mkdir(mode=0o700, exist_ok=True)
    write(file := folder / f"before-{event}-{timezone.now():%Y%m%d-%H%M%S}.zip")
    print(f"Backed up to {file}", flush=True)


def check(file: Path) -> Manifest:
    """Read the whole archive against its checksums."""
    try:
        with ZipFile(file) as archive:
            archive.getinfo(DUMP)
            if damaged := archive.testzip():
                raise LaunchError(f"{file} is damaged at {damaged}. Nothing was restored.")
            return Manifest(**json.loads(archive.read(MANIFEST)))
    except OSError as error:
        raise LaunchError(f"{file} cannot be read: {error.strerror}.") from error
    except (BadZipFile, EOFError, KeyError, TypeError, ValueError, zlib.error) as error:
        raise LaunchError(f"{file} is damaged, or is not a GeoLab backup. Nothing was restored.") from error


def restore(file: Path, manifest: Manifest, direct: psycopg.Connection, *, replace: bool) -> None:
    loader = MigrationLoader(connection)
    if {tuple(name) for name in manifest.migrations} - {*loader.disk_migrations}:
        raise LaunchError(f"{file} comes from a later release of GeoLab. Upgrade first.")
    occupied = bool(connection.introspection.table_names())
    if occupied and not replace:
        raise LaunchError("The database is not empty. Add --replace to back it up and then overwrite it.")
    if occupied and not loader.applied_migrations:
        raise LaunchError("The database holds tables that are not GeoLab's. Restore into an empty one.")
    if occupied:
        write_before("restore")
    with ZipFile(file) as archive:
        _restore_files(archive)
        with _client("psql", "-X", "-q", "-v", "ON_ERROR_STOP=1", stdin=subprocess.PIPE) as psql:
            # Without the closing COMMIT, as after a kill, the old data stay.
            psql.write(b"BEGIN; DROP SCHEMA public CASCADE; CREATE SCHEMA public;\n" if occupied else b"BEGIN;\n")
            with archive.open(DUMP) as dump:
                # Servers before 17 do not know this setting.
                psql.writelines(line for line in dump if not line.startswith(b"SET transaction_timeout"))
            psql.write(b"COMMIT;\n")
    direct.execute("ANALYZE")


def _fill(archive: ZipFile, manifest: Manifest) -> None:
    archive.writestr(MANIFEST, json.dumps(asdict(manifest)))
    with (
        archive.open(DUMP, "w", force_zip64=True) as entry,
        _client("pg_dump", "--no-owner", "--no-privileges", "--no-comments", stdout=subprocess.PIPE) as dump,
    ):
        shutil.copyfileobj(dump, entry)
    for name in _stored_files(""):
        with default_storage.open(name) as stored, archive.open(FILES + name, "w", force_zip64=True) as entry:
            shutil.copyfileobj(stored, entry)


def _stored_files(folder: str) -> Iterator[str]:
    folders, names = default_storage.listdir(folder)
    yield from (folder + name for name in names if not name.startswith(PROBE))
    for inner in folders:
        yield from _stored_files(f"{folder}{inner}/")


def _restore_files(archive: ZipFile) -> None:
    for member in archive.namelist():
        if member.startswith(FILES) and not member.endswith("/"):
            name = member.removeprefix(FILES)
            try:
                default_storage.delete(name)
                with archive.open(member) as content:
                    default_storage.save(name, File(content))
            except OSError as error:
                raise LaunchError(f"The file store cannot take {name}: {error.strerror}.") from error


@contextmanager
def _client(program: str, *arguments: str, **pipe: int) -> Iterator[IO[bytes]]:
    """Run a PostgreSQL client and yield its piped stream. The password stays off the command line."""
    address: dict[str, Any] = conninfo_to_dict(os.environ["DATABASE_URL"])
    environment = os.environ | ({"PGPASSWORD": address.pop("password")} if "password" in address else {})
    command = [str(BINARIES / program), *arguments, "--no-password", "--dbname", make_conninfo(**address)]
    with tempfile.TemporaryFile("w+", errors="replace") as errors:
        streams: dict[str, Any] = {"stdout": subprocess.DEVNULL, "stderr": errors, **pipe}
        process = subprocess.Popen(command, env=environment, **streams)
        try:
            with process:
                stream = process.stdin or process.stdout
                assert stream
                yield stream
        except BrokenPipeError:
            process.wait()  # it stopped early, and says why below
        if process.returncode:
            errors.seek(0)
            raise LaunchError(f"PostgreSQL's {program} failed: {errors.read()[-600:]}")
