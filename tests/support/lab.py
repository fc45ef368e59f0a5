"""A real demo laboratory in its own processes."""

import json
import os
import re
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import time
import urllib.request
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil
import pytest

ROOT = Path(__file__).resolve().parents[2]
GEOLAB = (sys.executable, "-m", "geolab")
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


def environment(**settings):
    """Return an environment with these settings for GeoLab, and none of the developer's own."""
    kept = {k: v for k, v in os.environ.items() if not k.startswith(("DATABASE_", "REDIS_", "GEOLAB_", "DJANGO_"))}
    return kept | {name: str(value) for name, value in settings.items()}


def installed_chromium():
    """The headless shell comes first. With no graphics card, the full browser spends most of its time imitating one."""
    names = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome")
    return next(filter(None, map(shutil.which, names)), None)


class Lab:
    def __init__(self, folder, *, command=GEOLAB, cwd=ROOT, **settings):
        self.command, self.data, self.browsers = command, folder / "data", {}
        self.port, self.log, self.process, self.tokens = free_port(), folder / "log", None, {}
        self.url = f"http://127.0.0.1:{self.port}"
        self.how = {"cwd": cwd, "env": environment(**{"GEOLAB_DATA_DIR": self.data} | settings)}

    def run(self, *arguments):
        return subprocess.run([*self.command, *arguments], capture_output=True, text=True, timeout=120, **self.how)

    def start(self, command="demo"):
        with self.log.open("wb") as log:
            arguments = [*self.command, command, "--port", str(self.port)]
            self.process = subprocess.Popen(arguments, stdout=log, stderr=log, start_new_session=True, **self.how)
        wait_until(lambda: "is ready at" in self.log.read_text() or self.process.poll() is not None, seconds=300)
        assert self.process.poll() is None, self.log.read_text()

    def stop(self, how=signal.SIGTERM):
        if self.process and self.process.poll() is None:
            with suppress(ProcessLookupError):
                os.killpg(self.process.pid, how)
            return self.process.wait(60)
        return None

    def answers(self):
        with suppress(OSError), OPENER.open(f"{self.url}/healthz", timeout=30):
            return True
        return False

    def parts(self, name):
        """Return the running processes of a part: `web` or `worker`."""
        children = psutil.Process(self.process.pid).children()
        named = [child for child in children if child.status() != psutil.STATUS_ZOMBIE and name in child.cmdline()]
        return [each for child in named for each in (child, *child.children(recursive=True))]

    def token(self, user):
        if user not in self.tokens:
            self.tokens[user] = self.run("token", user).stdout.strip()
        return self.tokens[user]

    def call(self, user, path, body=None, *, method=None, file=None):
        headers = {"Authorization": f"Bearer {self.token(user)}", "Content-Type": "application/json"}
        content = body and json.dumps(body).encode()
        if file:
            headers["Content-Type"] = "multipart/form-data; boundary=edge-of-the-file"
            start = b'--edge-of-the-file\r\nContent-Disposition: form-data; name="file"; filename="site.ags"\r\n\r\n'
            content = start + file + b"\r\n--edge-of-the-file--\r\n"
        request = urllib.request.Request(f"{self.url}/api/v1/{path}", content, headers, method=method)
        with OPENER.open(request, timeout=60) as reply:
            return json.load(reply) if "json" in reply.headers["Content-Type"] else reply.read()

    def page(self, user, path):
        """Fetch a page of the demo, signed in by its button."""
        if user not in self.browsers:
            browser = urllib.request.build_opener(urllib.request.ProxyHandler({}), urllib.request.HTTPCookieProcessor())
            with browser.open(f"{self.url}/sign-in/") as form:
                csrf = re.search(r'name="csrfmiddlewaretoken" value="(\w+)"', form.read().decode())[1]
            browser.open(f"{self.url}/sign-in/", f"demo={user}&csrfmiddlewaretoken={csrf}".encode()).close()
            self.browsers[user] = browser
        with self.browsers[user].open(self.url + path, timeout=60) as reply:
            assert "/sign-in/" not in reply.url
            return reply.read().decode(errors="replace")

    def finished(self, route, job):
        """Wait for a job, and return it as it ended."""
        path = f"{route}/{job['id']}/"
        wait_until(lambda: self.call("engineer", path)["status"] in ("done", "failed"))
        return self.call("engineer", path)


class Redis:
    """A Redis server of the test's own."""

    def __init__(self, command=("redis-server", "--save", "")):
        if not shutil.which("redis-server"):
            (pytest.fail if os.environ.get("CI") else pytest.skip)("There is no redis-server on PATH.")
        self.command, self.port = command, free_port()
        self.url = f"redis://127.0.0.1:{self.port}/0"

    def start(self):
        command = [*self.command, "--bind", "127.0.0.1", "--port", str(self.port)]
        self.process = subprocess.Popen(command, stdout=subprocess.DEVNULL)
        return self

    def stop(self, *_):
        self.process.kill()
        self.process.wait()

    __enter__, __exit__ = start, stop


@contextmanager
def running(command="demo", /, **settings):
    with scratch_folder() as folder:
        lab = Lab(folder, **settings)
        try:
            lab.start(command)
            yield lab
        finally:
            lab.stop()
