"""The compose file's own commands and environment, on real services. Only addresses and secrets are filled in."""

import re
import secrets
import subprocess
from contextlib import ExitStack

import redis
import yaml

from tests.support.lab import GEOLAB, ROOT, Lab, Redis, environment, wait_until

from .commands import geolab, shell

SERVICES = yaml.safe_load((ROOT / "docker-compose.yml").read_text())["services"]
SEED = """
from apps.labtests.services import create_test
user = User.objects.create(username="engineer", role="engineer")
project = Project.objects.create(code="P", name="Road", standard="astm")
sample = Sample.objects.create(project=project, reference="1")
readings = {"trials": [{"tare_g": 20, "wet_g": 70, "dry_g": 60}]}
print(create_test(sample=sample, kind="water_content", actor=user, readings=readings).pk)
"""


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
    assert "no issues" in geolab(env, "manage", "check", "--deploy", "--fail-level", "WARNING")


def test_two_of_each_share_one_laboratory_and_outlive_redis(scratch, empty_database):
    with ExitStack() as stack:
        broker = stack.enter_context(Redis(SERVICES["redis"]["command"]))
        addresses = {"DATABASE_URL": empty_database, "REDIS_URL": broker.url, "GEOLAB_DATA_DIR": scratch / "data"}
        settings = compose_environment() | addresses | {"GEOLAB_BACKUP_DIR": scratch / "backups"}
        env, first, second = environment(**settings), Lab(scratch, **settings), Lab(scratch, **settings)

        def service(name, port=None):
            here = {"0.0.0.0": "127.0.0.1", "8000": str(port)}
            command = [*GEOLAB, *(here.get(word, word) for word in SERVICES[name]["command"][1:])]
            process = stack.enter_context(subprocess.Popen(command, env=env))
            stack.callback(process.terminate)
            return process

        assert f"/setup/?code={env['GEOLAB_SETUP_CODE']}" in geolab(env, *SERVICES["migrate"]["command"][1:])
        test = shell(env, SEED)
        workers = [service("worker"), service("worker"), service("worker-large")]
        for web in (first, second):
            service("web", web.port)
            wait_until(web.answers)

        def report(asked_at, fetched_at):
            job = fetched_at.finished("reports", asked_at.call("engineer", "reports/", {"tests": [test]}))
            return fetched_at.call("engineer", f"reports/{job['id']}/pdf/")

        assert report(first, second).startswith(b"%PDF")
        with redis.Redis("127.0.0.1", broker.port) as queue:  # the sweeper alone would also have built it
            assert queue.info("commandstats")["cmdstat_lpush"]["calls"] == 1
            wait_until(lambda: queue.llen("small") == 0)
        assert [worker.poll() for worker in workers] == [None] * 3
        workers[0].kill()
        broker.stop()
        assert report(second, first).startswith(b"%PDF")
        for worker in workers:
            worker.kill()
