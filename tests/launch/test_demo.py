"""The demo as someone starts it: real processes, a real worker, and a real kill."""

import os
import shutil
import signal
import socket
import subprocess
from io import BytesIO

import psutil
import psycopg
import pytest
import redis
from pypdf import PdfReader

from geolab.launch.postgres import embedded
from tests.support.lab import Lab, free_port, running, scratch_folder, wait_until

NAME = 'Müller #bold[x] <b>3" cut</b> $1'


def main_workflow(lab):
    """From a tin's masses to an approved PDF: 4.4 g of water in 27.7 g of soil is 15.9 %."""
    project = lab.call("engineer", "projects/", {"code": "E2E", "name": NAME, "standard": "aashto"})
    sample = lab.call("technician", "samples/", {"project": project["id"], "reference": "007"})
    readings = {"trials": [{"tare_g": 30.5, "wet_g": 62.6, "dry_g": 58.2}]}
    test = lab.call("technician", "tests/", {"sample": sample["id"], "kind": "water_content", "readings": readings})
    for user, step in (("technician", "submit"), ("engineer", "approve")):
        test = lab.call(user, f"tests/{test['id']}/{step}/", {"version": test["version"]})
    path = f"reports/{lab.call('engineer', 'reports/', {'tests': [test['id']]})['id']}/"
    wait_until(lambda: lab.call("engineer", path)["status"] in ("done", "failed"))
    text = " ".join(PdfReader(BytesIO(lab.call("engineer", f"{path}pdf/"))).pages[0].extract_text().split())
    assert "15.9" in text
    assert NAME in text
    assert "DRAFT" not in text
    return test


def test_the_demo_works_survives_a_kill_and_stops_cleanly():
    with running() as lab:
        seeded = lab.call("engineer", "tests/?page_size=1000")["results"]
        assert {test["status"] for test in seeded} == {"scheduled", "draft", "submitted", "approved", "void"}
        test = main_workflow(lab)
        assert "demo" in lab.run("serve", "--port", str(free_port())).stderr

        lab.stop(signal.SIGKILL)
        lab.start()
        assert lab.call("engineer", f"tests/{test['id']}/") == test

        assert lab.stop() == 0
        folder = lab.how["env"]["GEOLAB_DATA_DIR"]
        wait_until(
            lambda: not any(folder in " ".join(p.info["cmdline"] or []) for p in psutil.process_iter(["cmdline"])), 10
        )


def test_a_port_or_folder_that_cannot_be_used_is_named():
    with scratch_folder() as folder, socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        refusal = Lab(folder).run("demo", "--port", str(port))
        assert (refusal.returncode, f"Port {port}" in refusal.stderr) == (1, True)
        (folder / "file").touch()
        refusal = Lab(folder, GEOLAB_DATA_DIR=str(folder / "file" / "data")).run("demo", "--port", str(free_port()))
        assert refusal.returncode == 1
        assert str(folder / "file") in refusal.stderr
        assert "Traceback" not in refusal.stderr


def test_the_main_workflow_on_an_external_postgresql_and_redis():
    if not shutil.which("redis-server"):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("There is no redis-server on PATH.")
    port = free_port()
    command = ["redis-server", "--bind", "127.0.0.1", "--port", str(port), "--save", ""]
    with (
        scratch_folder() as folder,
        embedded(folder, durable=False) as url,
        subprocess.Popen(command, cwd=folder) as broker,
    ):
        try:
            with running(DATABASE_URL=url, REDIS_URL=f"redis://127.0.0.1:{port}/0") as lab:
                main_workflow(lab)
            with psycopg.connect(url) as database, redis.Redis("127.0.0.1", port) as queue:
                assert database.execute("SELECT name FROM projects_project WHERE code = 'E2E'").fetchone() == (NAME,)
                assert queue.info("commandstats")["cmdstat_lpush"]["calls"] >= 1
        finally:
            broker.terminate()
