"""The demo as someone starts it: real processes, a real worker, and a real kill."""

import signal
import socket

import psutil
import psycopg
import redis

from apps.labtests.models import Status
from geolab.launch.postgres import embedded
from tests.support.lab import Lab, Redis, free_port, running, scratch_folder, wait_until
from tests.support.main_workflow import NAME, main_workflow


def test_the_demo_works_survives_a_kill_and_stops_cleanly():
    with running() as lab:
        seeded = lab.call("engineer", "tests/?page_size=1000")["results"]
        assert {test["status"] for test in seeded} == set(Status.values)
        outbox = lab.page("manager", "/mail/")
        assert all(words in outbox for words in ("The demo sends nothing", "Returned to you", "Failed:", "What is due"))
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
    with scratch_folder() as folder, embedded(folder, durable=False) as url, Redis() as broker:
        with running(DATABASE_URL=url, REDIS_URL=broker.url) as lab:
            main_workflow(lab)
        with psycopg.connect(url) as database, redis.Redis("127.0.0.1", broker.port) as queue:
            assert database.execute("SELECT name FROM projects_project WHERE code = 'E2E'").fetchone() == (NAME,)
            assert queue.info("commandstats")["cmdstat_lpush"]["calls"] >= 1
