"""Backup and restore on a server like a managed one: TLS only, and an account that owns one database."""

import os
import shutil
import subprocess
from pathlib import Path
from zipfile import ZipFile

import psycopg
import pytest

from geolab.launch.postgres import _unprivileged_account
from tests.support.lab import environment, free_port, scratch_folder

from .commands import RELEASE, geolab, query

SYSTEM = max((found.parent for found in Path("/usr/lib/postgresql").glob("*/bin/initdb")), default=None)


@pytest.fixture(scope="module")
def tls_server():
    """The system's PostgreSQL, as the bundled one has no TLS. Yields its address, as the rest of a URL."""
    if not (SYSTEM and shutil.which("openssl")):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("This needs Debian's postgresql and openssl.")
    with scratch_folder() as folder:
        data, port = folder / "data", free_port()
        if account := _unprivileged_account(data):
            os.chown(folder, account["user"], account["group"])

        def run(*command):
            subprocess.run(command, cwd=folder, check=True, stdout=subprocess.DEVNULL, **account)

        run(SYSTEM / "initdb", "-D", data, "-U", "admin", "-A", "trust", "-E", "UTF8", "--locale=C", "--no-sync")
        certificate = ["-subj", "/CN=127.0.0.1", "-keyout", data / "server.key", "-out", data / "server.crt"]
        run("openssl", "req", "-x509", "-newkey", "rsa:2048", "-nodes", *certificate)
        (data / "pg_hba.conf").write_text(
            "hostssl all admin 127.0.0.1/32 trust\nhostssl all lab 127.0.0.1/32 scram-sha-256\n"
        )
        options = f"-p {port} -c ssl=on -c listen_addresses=127.0.0.1 -c unix_socket_directories= -c fsync=off"
        run(SYSTEM / "pg_ctl", "start", "-D", data, "-l", folder / "log", "-o", options)
        try:
            with psycopg.connect(f"postgresql://admin@127.0.0.1:{port}/postgres", autocommit=True) as server:
                server.execute("CREATE ROLE lab LOGIN CREATEDB PASSWORD 'secret word'")
            yield f"lab:secret%20word@127.0.0.1:{port}", f"sslmode=verify-full&sslrootcert={data / 'server.crt'}"
        finally:
            run(SYSTEM / "pg_ctl", "stop", "-D", data, "-m", "immediate")


@pytest.fixture
def managed(tls_server, scratch):
    address, tls = tls_server
    with psycopg.connect(f"postgresql://{address}/postgres", autocommit=True) as server:
        server.execute("DROP DATABASE IF EXISTS lab WITH (FORCE)")
        server.execute("CREATE DATABASE lab")
    return environment(GEOLAB_DATA_DIR=scratch / "data", DATABASE_URL=f"postgresql://{address}/lab?{tls}")


def clients_in(folder, **scripts):
    """Make a folder with the system's clients, each behind a line of shell."""
    folder.mkdir()
    for program in ("pg_dump", "psql"):
        (folder / program).write_text(f'#!/bin/sh\n{scripts.get(program, "")}\nexec {SYSTEM / program} "$@"\n')
        (folder / program).chmod(0o755)
    return {"GEOLAB_POSTGRES_CLIENTS": str(folder)}


def test_a_laboratory_goes_to_a_managed_database_and_back(managed, scratch):
    geolab(managed, "restore", RELEASE)
    geolab(managed, "migrate")
    tests = query(managed, "SELECT * FROM labtests_labtest ORDER BY id")
    assert len(tests) > 70
    geolab(managed | {"PATH": ""}, "backup", scratch / "lab.zip")  # found off the PATH too
    with ZipFile(scratch / "lab.zip") as archive:
        assert sum(name.startswith("files/") for name in archive.namelist()) == 2
    geolab(managed, "restore", scratch / "lab.zip", "--replace")
    assert query(managed, "SELECT * FROM labtests_labtest ORDER BY id") == tests


def test_without_suitable_clients_it_says_what_to_install(managed, scratch):
    advice = f"postgresql-client-{SYSTEM.parent.name}"
    assert advice in geolab(managed | {"GEOLAB_POSTGRES_CLIENTS": str(scratch)}, "restore", RELEASE, status=1)
    assert not any((scratch / "data/files").iterdir())

    old = clients_in(scratch / "old", pg_dump='echo "pg_dump (PostgreSQL) 14.2"; exit')
    geolab(managed | old, "restore", RELEASE)
    refusal = geolab(managed | old, "backup", scratch / "lab.zip", status=1)
    assert advice in refusal and "has version 14" in refusal
    assert "secret" not in refusal


def test_a_psql_from_before_restricted_dumps_restores_one(managed, scratch):
    to_unknown_commands = r'case "$*" in *restrict*) exit 1;; *ON_ERROR_STOP*) sed "s/^\\\\restrict/\\\\unknown/" |'
    old = clients_in(scratch / "old", psql=f'{to_unknown_commands} {SYSTEM / "psql"} "$@"; exit;; esac')
    geolab(managed | old, "restore", RELEASE)
    assert query(managed, "SELECT count(*) > 70 FROM labtests_labtest") == [(True,)]
