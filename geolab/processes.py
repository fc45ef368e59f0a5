"""The web server and the worker: started together, restarted if they die, stopped together."""

import http.client
import os
import socket
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil

from .folders import StartError

_START_SECONDS = 120
_STOP_SECONDS = 5
_MARK = "GEOLAB_SERVING"


def _identity(process: psutil.Process) -> str:
    return f"{process.pid} {process.create_time()}"


@contextmanager
def sole_server(folder: Path) -> Iterator[None]:
    """Refuse a folder that is being served, and clear away what a killed server left running."""
    record = folder / "server.pid"
    if record.exists() and (earlier := record.read_text()):
        with suppress(psutil.Error):
            process = psutil.Process(int(earlier.split()[0]))
            if _identity(process) == earlier and process.status() != psutil.STATUS_ZOMBIE:
                raise StartError(f"GeoLab is already running on {folder}, as process {process.pid}.")
        _stop_children_of(earlier)
    record.write_text(_identity(psutil.Process()))
    try:
        yield
    finally:
        record.unlink(missing_ok=True)


def _stop_children_of(identity: str) -> None:
    """Stop the processes that carry that server's mark; it finds them even once they are orphans."""
    ours = [each for each in psutil.process_iter(["environ"]) if (each.info["environ"] or {}).get(_MARK) == identity]
    for stop in (psutil.Process.terminate, psutil.Process.kill):
        for process in ours:
            with suppress(psutil.NoSuchProcess):
                stop(process)
        deadline = time.monotonic() + _STOP_SECONDS
        while any(map(_is_alive, ours)) and time.monotonic() < deadline:
            time.sleep(0.05)


def _is_alive(process: psutil.Process) -> bool:
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def require_port(host: str, port: int) -> None:
    try:
        socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET).close()
    except (OSError, OverflowError) as problem:
        cause = str(problem).partition(" (while")[0].rpartition("] ")[2]
        raise StartError(f"Cannot use port {port} on {host}: {cause}. Choose another with --port.") from None


class Services:
    def __init__(self, host: str, port: int) -> None:
        self.address = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host), port
        self.identity = _identity(psutil.Process())
        self.commands = {
            "web server": [
                *("granian", "--interface=wsgi", f"--host={host}", f"--port={port}", "--blocking-threads=8"),
                *("--no-ws", "--log-level=error", "--workers-kill-timeout=3", "geolab.wsgi:application"),
            ],
            "worker": [
                *("celery", "--app=geolab.celery", "--quiet", "worker", "--pool=threads", "--concurrency=2"),
                *("--loglevel=ERROR", "--without-gossip", "--without-mingle", "--without-heartbeat"),
            ],
        }
        self.running: dict[str, subprocess.Popen[bytes]] = {}

    def start(self, name: str) -> None:
        environment = os.environ | {_MARK: self.identity, "PYTHONWARNINGS": "ignore:::celery.platforms"}
        self.running[name] = subprocess.Popen([sys.executable, "-P", "-m", *self.commands[name]], env=environment)

    def wait_until_ready(self) -> None:
        deadline = time.monotonic() + _START_SECONDS
        while not self._answers():
            if ended := self._ended():
                raise StartError(f"The {ended[0]} did not start; see the lines above.")
            if time.monotonic() > deadline:
                raise StartError(f"The web server did not answer within {_START_SECONDS} s.")
            time.sleep(0.1)

    def watch(self) -> None:
        while True:
            time.sleep(1)
            for name in self._ended():
                print(f"The {name} stopped; starting it again.", file=sys.stderr)
                self.start(name)

    def stop(self) -> None:
        _stop_children_of(self.identity)

    def _ended(self) -> list[str]:
        return [name for name, process in self.running.items() if process.poll() is not None]

    def _answers(self) -> bool:
        connection = http.client.HTTPConnection(*self.address, timeout=10)
        try:
            connection.request("GET", "/healthz", headers={"Host": "localhost"})
            return connection.getresponse().status == 200
        except (OSError, http.client.HTTPException):
            return False
        finally:
            connection.close()
