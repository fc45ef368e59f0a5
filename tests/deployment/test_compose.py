"""The compose file's own commands and environment, on real services. Only addresses and secrets are filled in."""

import json
import re
import secrets
import shutil
import subprocess
import time
import urllib.request
from contextlib import ExitStack, suppress
from pathlib import Path

import pytest
import yaml
from redis import Redis

from tests.support.lab import free_port

from .commands import GEOLAB, environment, geolab, shell

SERVICES = yaml.safe_load((Path(__file__).parents[2] / "docker-compose.yml").read_text())["services"]
SEED = """
from apps.labtests.services import create_test
user = User.objects.create(username="engineer", role="engineer")
project = Project.objects.create(code="P", name="Road", standard="astm")
sample = Sample.objects.create(project=project, reference="1")
readings = {"trials": [{"tare_g": 20, "wet_g": 70, "dry_g": 60}]}
print(create_test(sample=sample, kind="water_content", actor=user, readings=readings).pk)
"""


def eventually(holds):
    deadline = time.monotonic() + 120
    while time.monotonic() < deadline:
        with suppress(OSError):
            if holds():
                return
        time.sleep(0.1)
    pytest.fail("It did not happen within two minutes.")


def call(port, path, token="", body=None):
    headers = {"Authorization": f"Bearer {token}", "Content-Type": "application/json"}
    request = urllib.request.Request(f"http://127.0.0.1:{port}{path}", body and json.dumps(body).encode(), headers)
    with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(request, timeout=30) as reply:
        return json.load(reply) if "json" in reply.headers["Content-Type"] else reply.read()


def compose_environment():
    def fill(match):
        return match[2] if match[1] == "-" else secrets.token_hex(32)

    return {k: re.sub(r"\$\{\w+:([-?])(.*?)\}", fill, v) for k, v in SERVICES["web"]["environment"].items()}


def test_no_secret_has_a_default():
    for service in SERVICES.values():
        for name, value in service.get("environment", {}).items():
            if re.search("PASSWORD|SECRET|CODE|DATABASE_URL", name):
                assert re.search(r"\$\{\w+:\?", value), name


def test_behind_https_the_deployment_checks_are_clean(scratch, empty_database):
    settings = {"GEOLAB_URL": "https://lab.example.org", "DATABASE_URL": empty_database, "GEOLAB_DATA_DIR": scratch}
    env = environment(**compose_environment() | settings)
    assert "no issues" in geolab(env, "manage", "check", "--deploy", "--tag", "security", "--fail-level", "WARNING")


@pytest.mark.skipif(not shutil.which("redis-server"), reason="redis-server is not on PATH")
def test_two_of_each_share_one_laboratory_and_outlive_redis(scratch, empty_database):
    redis_port, first, second = free_port(), free_port(), free_port()
    addresses = {"DATABASE_URL": empty_database, "REDIS_URL": f"redis://127.0.0.1:{redis_port}/0"}
    env = environment(**compose_environment() | addresses, GEOLAB_DATA_DIR=scratch / "data")
    with ExitStack() as stack:

        def start(command):
            process = stack.enter_context(subprocess.Popen(command, env=env))
            stack.callback(process.terminate)
            return process

        def service(name, port=None):
            here = {"0.0.0.0": "127.0.0.1", "8000": str(port)}
            return start([*GEOLAB, *(here.get(word, word) for word in SERVICES[name]["command"][1:])])

        redis = start([*SERVICES["redis"]["command"], "--bind", "127.0.0.1", "--port", str(redis_port)])
        assert f"/setup/?code={env['GEOLAB_SETUP_CODE']}" in geolab(env, *SERVICES["migrate"]["command"][1:])
        test, token = shell(env, SEED), geolab(env, "token", "engineer")
        workers = [service("worker"), service("worker"), service("worker-large")]
        for port in (first, second):
            service("web", port)
            eventually(lambda port=port: call(port, "/healthz"))

        def report(asked_at, fetched_at):
            path = f"/api/v1/reports/{call(asked_at, '/api/v1/reports/', token, {'tests': [test]})['id']}/"
            eventually(lambda: call(fetched_at, path, token)["status"] in ("done", "failed"))
            return call(fetched_at, f"{path}pdf/", token)

        assert report(first, second).startswith(b"%PDF")
        with Redis(port=redis_port) as broker:  # the sweeper alone would also have built it
            assert broker.info("commandstats")["cmdstat_lpush"]["calls"] == 1
            eventually(lambda: broker.llen("small") == 0)
        assert [worker.poll() for worker in workers] == [None] * 3
        workers[0].kill()
        redis.kill()
        redis.wait()
        assert report(second, first).startswith(b"%PDF")
        for worker in workers:
            worker.kill()
