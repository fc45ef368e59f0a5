import json
from zipfile import ZipFile

import psycopg

from geolab.launch.archive import named_files
from tests.support.lab import environment

from .commands import geolab, shell

NAME = "Müller \\ O'Brien\t日本"
LOG = b"Travel (mm),Load (N)\n0,0\n1,250\n"


def test_a_laboratory_moves_between_external_and_embedded_databases(scratch, empty_database):
    external = environment(GEOLAB_DATA_DIR=scratch / "first", DATABASE_URL=empty_database)
    embedded = environment(GEOLAB_DATA_DIR=scratch / ("a long name " * 8) / "second")
    (scratch / ("a long name " * 8)).mkdir(mode=0o755)
    geolab(external, "migrate")
    ana = f"User.objects.create(username='ana', role='manager', last_name={NAME!a})"
    shell(external, f"from apps.recordings.services import *; add_recording(name='a', content={LOG}, actor={ana})")
    (scratch / "first/files/photos").mkdir()
    (scratch / "first/files/photos/pit.jpg").write_bytes(b"\xff\xd8 pit")

    geolab(external, "backup", scratch / "one.zip")
    assert "exists already" in geolab(external, "backup", scratch / "one.zip", status=1)
    geolab(embedded, "restore", scratch / "one.zip")
    geolab(embedded, "backup", scratch / "two.zip")
    with ZipFile(scratch / "two.zip") as archive:
        assert archive.read("files/photos/pit.jpg") == b"\xff\xd8 pit"
        recorded = {archive.read(f"files/{name}") for name in named_files(archive)}
        assert LOG in recorded and len(recorded) == 2  # the file, and its numbers

    def last_name():
        with psycopg.connect(empty_database) as database:
            return database.execute("SELECT last_name FROM accounts_user").fetchone()[0]

    with psycopg.connect(empty_database) as database:
        database.execute("UPDATE accounts_user SET last_name = 'Newer'")
    assert "--replace" in geolab(external, "restore", scratch / "two.zip", status=1)

    with ZipFile(scratch / "two.zip") as good, ZipFile(scratch / "bad-sql.zip", "w") as bad:
        bad.writestr("geolab.json", good.read("geolab.json"))
        bad.writestr("database.sql", good.read("database.sql") + b"SELECT 1/0;\n")
    assert "division by zero" in geolab(external, "restore", scratch / "bad-sql.zip", "--replace", status=1)
    assert last_name() == "Newer"

    geolab(external, "restore", scratch / "two.zip", "--replace")
    assert last_name() == NAME
    with ZipFile(max((scratch / "first/backups").iterdir())) as kept:
        assert b"Newer" in kept.read("database.sql")


def test_an_upgrade_backs_up_first(scratch, empty_database):
    env = environment(GEOLAB_DATA_DIR=scratch / "lab", DATABASE_URL=empty_database)
    geolab(env, "manage", "migrate", "accounts")
    geolab(env, "migrate", "--backup")
    geolab(env, "migrate", "--backup")
    [backup] = (scratch / "lab/backups").iterdir()
    with ZipFile(backup) as archive:
        assert b"accounts_user" in archive.read("database.sql")
        assert b"samples_sample" not in archive.read("database.sql")


def test_a_damaged_archive_is_refused_before_anything_is_made(scratch):
    file = scratch / "lab.zip"
    with ZipFile(file, "w") as archive:
        archive.writestr("geolab.json", json.dumps({"made_at": "", "demo": False, "migrations": []}))
        archive.writestr("database.sql", "wet 32.5")
    whole = file.read_bytes()
    for damaged in (whole.replace(b"32.5", b"82.5"), whole[:-40], b""):
        file.write_bytes(damaged)
        assert "damaged" in geolab(environment(GEOLAB_DATA_DIR=scratch / "lab"), "restore", file, status=1)
    assert not (scratch / "lab").exists()
