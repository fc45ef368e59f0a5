"""A long import holds up only its own project, and those who need that are told to try again. On real processes."""

import json
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from urllib.error import HTTPError
from uuid import uuid4

import psycopg
import pytest

from geolab.launch.postgres import Server
from tests.support.lab import OPENER, running, wait_until
from tests.support.story import TIN

WAITING = "SELECT count(*) FROM pg_locks WHERE NOT granted"


@pytest.fixture(scope="module")
def lab():
    with running(GEOLAB_WEB_PROCESSES=1) as started:
        started.token("engineer")
        started.database = Server(started.data).start()
        yield started
        assert "Traceback" not in started.log.read_text()


def value(lab, query):
    with psycopg.connect(lab.database) as connection:
        return connection.execute(query).fetchone()[0]


def new_project(lab, code):
    return lab.call("engineer", "projects/", {"code": code, "name": code, "standard": "bs"})


def new_sample(lab, project):
    return lab.call("engineer", "samples/", {"project": project["id"], "reference": "B1"})


def ags_file(code, samples):
    keys = '"LOCA_ID","SAMP_TOP","SAMP_REF","SAMP_TYPE","SAMP_ID"'
    rows = [f'"DATA","BH1","{number / 100:.2f}","{number}","B","","21"' for number in range(samples)]
    lines = ['"GROUP","PROJ"', '"HEADING","PROJ_ID"', f'"DATA","{code}"', ""]
    return "\r\n".join([*lines, '"GROUP","LNMC"', f'"HEADING",{keys},"LNMC_MC"', *rows, ""]).encode()


@contextmanager
def long_import(lab, code):
    """Hold an import still after it has numbered its samples, by a lock that nothing else needs."""
    with psycopg.connect(lab.database, autocommit=True) as holder:
        holder.execute(
            """
            CREATE OR REPLACE FUNCTION pause() RETURNS trigger LANGUAGE plpgsql
            AS 'BEGIN PERFORM pg_advisory_xact_lock(1); RETURN NEW; END';
            CREATE OR REPLACE TRIGGER pause BEFORE INSERT ON labtests_labtest
            FOR EACH ROW WHEN (NEW.status = 'imported') EXECUTE FUNCTION pause();
            SELECT pg_advisory_lock(1)
            """
        )
        job = lab.call("engineer", "imports/", file=ags_file(code, 5))
        wait_until(lambda: value(lab, WAITING))
        yield
    assert lab.finished("imports", job)["status"] == "done"


def test_samples_are_numbered_while_an_import_is_under_way(lab):
    importing, other = new_project(lab, "LONG"), new_project(lab, "OTHER")
    before = new_sample(lab, other)
    with long_import(lab, "LONG"):
        during = new_sample(lab, other)
    imported = lab.call("engineer", f"samples/?project={importing['id']}")["results"]
    first, *later = (int(each["lab_number"][4:]) for each in (before, *imported, during))
    assert sorted(later[:5]) + later[5:] == list(range(first + 1, first + 7))


def test_saves_that_wait_for_an_import_are_told_to_retry_and_leave_room_for_others(lab):
    blocked, free = (new_sample(lab, new_project(lab, code)) for code in ("BUSY", "FREE"))

    def save(sample):
        try:
            return lab.call("engineer", "tests/", {"sample": sample["id"], "kind": "water_content", "readings": TIN})
        except HTTPError as refusal:
            with refusal:
                return refusal.code, refusal.headers["Retry-After"], json.load(refusal)["errors"][0]["code"]

    with ThreadPoolExecutor(60) as technicians, long_import(lab, "BUSY"):
        saves = [technicians.submit(save, blocked) for _ in range(60)]
        wait_until(lambda: value(lab, WAITING) == 7)  # the import, and every thread
        with OPENER.open(f"{lab.url}/healthz", timeout=20) as health:
            assert (health.status, any(each.done() for each in saves)) == (200, False)
        start = time.monotonic()
        assert save(free)["status"] == "draft"
        assert {each.result() for each in saves} == {(503, "2", "busy")}
        assert time.monotonic() - start < 20  # ten rounds of the usual wait would take 30 s
    assert lab.call("engineer", f"tests/?sample={blocked['id']}")["results"] == []
    assert save(blocked)["status"] == "draft"


def test_the_planner_is_told_of_a_large_import(lab):
    job = lab.call("engineer", "imports/", file=ags_file("LARGE", 600))
    assert lab.finished("imports", job)["counts"]["samples"] == 600
    analysed = "SELECT count(*) FROM pg_stat_user_tables WHERE last_analyze > '{}' AND relname IN {}"
    wait_until(lambda: value(lab, analysed.format(job["created_at"], ("samples_sample", "labtests_labtest"))) == 2, 30)
    assert value(lab, analysed.format(job["created_at"], ("accounts_user", "projects_project"))) == 0


def test_workers_outlive_the_files_that_a_power_cut_leaves_in_the_queue(lab):
    lab.stop()
    (lab.data / "queue-control").mkdir(exist_ok=True)
    for queue in ("small", "large"):
        (lab.data / "queue-control" / f"{queue}.exchange").write_bytes(b"")
        for left in (b"", bytes(90), b'{"body": "\xc3'):
            (lab.data / "queue" / f"1_{uuid4()}.{queue}.msg").write_bytes(left)
    lab.start()
    workers = {each.pid for each in lab.parts("worker")}
    job = lab.call("engineer", "imports/", file=ags_file("AFTER", 1))
    assert lab.finished("imports", job)["status"] == "done"
    wait_until(lambda: not list((lab.data / "queue").iterdir()), 30)
    assert {each.pid for each in lab.parts("worker")} == workers
    assert "WARNING" not in lab.log.read_text()
