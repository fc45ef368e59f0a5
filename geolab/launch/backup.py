"""One archive of the database and the stored files: a ZIP with a plain SQL dump, which any PostgreSQL 15+ reads."""

import json
import os
import shutil
import subprocess
import sys
import tempfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import asdict, dataclass
from pathlib import Path
from zipfile import ZIP_DEFLATED, BadZipFile, ZipFile

import psycopg
from django.conf import settings
from django.core.files import File
from django.core.files.storage import default_storage
from django.db import connection
from django.db.migrations.loader import MigrationLoader
from django.utils import timezone

from apps.core.files import PROBE
from apps.notices.restoring import HOLD_OLD_MAIL
from geolab.launch import LaunchError
from geolab.launch.archive import DUMP, FILES, MANIFEST, dump_lines, missing_files
from geolab.launch.clients import Clients, clients_for

UNFINISHED = ".geolab-backup-"  # how the name of the folder begins in which an archive is written
MOST_NAMED = 3


@dataclass(frozen=True)
class Manifest:
    made_at: str
    demo: bool
    migrations: list[list[str]]


def write(file: Path, *, accept_missing: bool = False, if_incomplete: Path | None = None) -> None:
    """Write the archive, verify it and record it.

    It fails if a file that a row names is missing, unless that file is accepted as lost, now or earlier. The
    incomplete archive is then deleted, or kept as `if_incomplete`.
    """
    from apps.operations import selectors, services  # models load only once Django is set up

    with _written_beside(file) as (unfinished, missing):
        if accept_missing and missing:
            services.accept_as_lost(missing)
            print(f"Accepted as lost: {_listed(missing)}.", file=sys.stderr)
        elif unexplained := selectors.not_accepted_as_lost(missing):
            problem = _incomplete(unexplained)
            if if_incomplete:
                unfinished.replace(if_incomplete)
                problem += f" The database and the other files are in {if_incomplete}."
            raise LaunchError(problem)
        unfinished.replace(file)
    services.record_backup(file)


def write_before(event: str) -> None:
    """Keep a copy in the data folder before something that cannot be undone.

    Missing files do not stop it, as the restore that follows may be what brings them back.
    """
    from apps.operations.services import record_backup

    folder = settings.DATA_DIR / "backups"
    folder.mkdir(mode=0o700, exist_ok=True)
    file = folder / f"before-{event}-{timezone.now():%Y%m%d-%H%M%S}.zip"
    with _written_beside(file) as (unfinished, missing):
        unfinished.replace(file)
    print(f"Backed up to {file}", flush=True)
    if missing:
        print(f"Warning: that backup lacks {_listed(missing)}.", file=sys.stderr)
    else:
        record_backup(file)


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
    clients = clients_for(direct, to_dump=False)
    if occupied:
        write_before("restore")
    with ZipFile(file) as archive:
        missing = missing_files(archive)
        _restore_files(archive, damaged=set(missing))
        _load(archive, clients, over_tables=occupied)
    direct.execute("ANALYZE")
    if missing:
        print(f"Warning: the archive lacks {_listed(missing)}. Any in the file store were kept.", file=sys.stderr)


@contextmanager
def _written_beside(file: Path) -> Iterator[tuple[Path, list[str]]]:
    """Yield a new archive, read back from the disk, and the files that it lacks. It is deleted unless it is moved."""
    if file.exists():
        raise LaunchError(f"{file} exists already. Choose another name.")
    applied = MigrationLoader(connection).applied_migrations
    if not applied:
        raise LaunchError("The database holds no laboratory, so there is nothing to back up.")
    manifest = Manifest(timezone.now().isoformat(), settings.GEOLAB_DEMO, sorted(map(list, applied)))
    clients = clients_for(connection.connection, to_dump=True)
    try:
        with tempfile.TemporaryDirectory(dir=file.parent, prefix=UNFINISHED) as aside:
            unfinished = Path(aside, "archive")
            unfinished.touch(0o600)
            with unfinished.open("wb") as stream:
                with ZipFile(stream, "w", ZIP_DEFLATED) as archive:
                    _fill(archive, manifest, clients)
                stream.flush()
                os.fsync(stream.fileno())
            yield unfinished, _read_back(unfinished)
        _flush_folder(file.parent)
    except OSError as error:
        raise LaunchError(f"The backup could not be written to {file}: {error.strerror}.") from error


def _read_back(file: Path) -> list[str]:
    try:
        check(file)
    except LaunchError as error:
        raise LaunchError("The backup did not read back as it was written. Check the disk.") from error
    with ZipFile(file) as archive:
        return missing_files(archive)


def _flush_folder(folder: Path) -> None:
    """Put the new archive's name on the disk, before any older one is deleted on the strength of it."""
    with suppress(OSError):  # Windows and some network folders cannot
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


def _listed(missing: list[str]) -> str:
    names = ", ".join(FILES + name for name in missing[:MOST_NAMED])
    more = f" and {len(missing) - MOST_NAMED} more" if len(missing) > MOST_NAMED else ""
    return f"{len(missing)} of the stored files that the database names ({names}{more})"


def _incomplete(missing: list[str]) -> str:
    store = getattr(default_storage, "bucket_name", settings.MEDIA_ROOT)
    return (
        f"The backup lacks {_listed(missing)}: they are missing or damaged in {store}. "
        "Give it the server's own GEOLAB_DATA_DIR or GEOLAB_S3_BUCKET, or put them back from an older backup. "
        "If they are lost for good, run `backup FILE --accept-missing` once."
    )


def _fill(archive: ZipFile, manifest: Manifest, clients: Clients) -> None:
    """A file is stored before the row that names it, so the dump goes first."""
    archive.writestr(MANIFEST, json.dumps(asdict(manifest)))
    with (
        archive.open(DUMP, "w", force_zip64=True) as entry,
        clients.run("pg_dump", "--no-owner", "--no-privileges", "--no-comments", stdout=subprocess.PIPE) as dump,
    ):
        shutil.copyfileobj(dump, entry)
    for name in _stored_files(""):
        try:
            stored = default_storage.open(name)
        except OSError as error:
            raise LaunchError(f"The stored file {name} cannot be read: {error.strerror}.") from error
        with stored, archive.open(FILES + name, "w", force_zip64=True) as entry:
            shutil.copyfileobj(stored, entry)


def _stored_files(folder: str) -> Iterator[str]:
    folders, names = default_storage.listdir(folder)
    yield from (folder + name for name in names if not name.startswith(PROBE))
    for inner in folders:
        yield from _stored_files(f"{folder}{inner}/")


def _restore_files(archive: ZipFile, *, damaged: set[str]) -> None:
    for member in archive.namelist():
        if member.startswith(FILES) and not member.endswith("/"):
            name = member.removeprefix(FILES)
            if name in damaged and default_storage.exists(name):
                continue  # the store's own may be sound
            try:
                default_storage.delete(name)
                with archive.open(member) as content:
                    default_storage.save(name, File(content))
            except OSError as error:
                raise LaunchError(f"The file store cannot take {name}: {error.strerror}.") from error


def _load(archive: ZipFile, clients: Clients, *, over_tables: bool) -> None:
    unknown = [b"SET transaction_timeout"]  # to servers before 17
    if clients.refusal_of(r"\restrict trial"):  # to a psql from before August 2025
        unknown += [rb"\restrict ", rb"\unrestrict "]
    left_out = tuple(unknown)
    with clients.run("psql", "-X", "-q", "-v", "ON_ERROR_STOP=1", stdin=subprocess.PIPE) as psql:
        # Without the closing COMMIT, as after a kill, the old data stay.
        psql.write(b"BEGIN; DROP SCHEMA public CASCADE; CREATE SCHEMA public;\n" if over_tables else b"BEGIN;\n")
        psql.writelines(line for line, columns in dump_lines(archive) if columns or not line.startswith(left_out))
        psql.write(HOLD_OLD_MAIL + b"COMMIT;\n")
