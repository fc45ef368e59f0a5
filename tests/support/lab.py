"""A real demo laboratory in its own processes."""

import json
import os
import signal
import socket
import subprocess
import sys
import tempfile
import time
import urllib.request
from contextlib import contextmanager, suppress
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
OPENER = urllib.request.build_opener(urllib.request.ProxyHandler({}))


@contextmanager
def scratch_folder():
    with tempfile.TemporaryDirectory(prefix="geolab-") as name:
        Path(name).chmod(0o755)  # under root, the database's own account has to reach it
        yield Path(name)


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def wait_until(holds, seconds=120):
    deadline = time.monotonic() + seconds
    while not (found := holds()):
        assert time.monotonic() < deadline, f"waited {seconds} s in vain"
        time.sleep(0.1)
    return found


class Lab:
    def __init__(self, folder, **environment):
        self.port, self.log, self.process, self.tokens = free_port(), folder / "log", None, {}
        self.url = f"http://127.0.0.1:{self.port}"
        inherited = {
            k: v for k, v in os.environ.items() if not k.startswith(("DATABASE_", "REDIS_", "GEOLAB_", "DJANGO_"))
        }
        self.how = {"cwd": ROOT, "env": inherited | {"GEOLAB_DATA_DIR": str(folder / "data")} | environment}

    def run(self, *arguments):
        return subprocess.run(
            [sys.executable, "-m", "geolab", *arguments], capture_output=True, text=True, timeout=120, **self.how
        )

    def start(self, command="demo"):
        with self.log.open("wb") as log:
            arguments = [sys.executable, "-m", "geolab", command, "--port", str(self.port)]
            self.process = subprocess.Popen(arguments, stdout=log, stderr=log, start_new_session=True, **self.how)
        wait_until(lambda: "is ready at" in self.log.read_text() or self.process.poll() is not None)
        assert self.process.poll() is None, self.log.read_text()

    def stop(self, how=signal.SIGTERM):
        if self.process and self.process.poll() is None:
            with suppress(ProcessLookupError):
                os.killpg(self.process.pid, how)
            return self.process.wait(60)
        return None

    def call(self, user, path, body=None):
        if user not in self.tokens:
            self.tokens[user] = self.run("token", user).stdout.strip()
        headers = {"Authorization": f"Bearer {self.tokens[user]}", "Content-Type": "application/json"}
        request = urllib.request.Request(f"{self.url}/api/v1/{path}", body and json.dumps(body).encode(), headers)
        with OPENER.open(request, timeout=60) as reply:
            return json.load(reply) if "json" in reply.headers["Content-Type"] else reply.read()


@contextmanager
def running(command="demo", **environment):
    with scratch_folder() as folder:
        lab = Lab(folder, **environment)
        try:
            lab.start(command)
            yield lab
        finally:
            lab.stop()
