"""Run a whole laboratory in the foreground, and start again whatever part of it dies."""

import os
import signal
import socket
import subprocess
import sys
import time
import urllib.request
from contextlib import suppress

import psutil

from geolab.launch import LaunchError, postgres
from geolab.launch.processes import MIGRATING
from geolab.launch.site import Site

LOOPBACK_OF = {"0.0.0.0": "127.0.0.1", "::": "::1"}
GRACE_SECONDS = 5  # a job that is cut off after this runs again at the next start


def supervise(*, demo: bool, host: str, port: int) -> None:
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    signal.signal(signal.SIGINT, signal.default_int_handler)  # a shell's background jobs inherit "ignore"
    site = Site.claim(demo=demo)
    with suppress(KeyboardInterrupt), site.exclusive():
        _check_port(host, port)
        hosts = [os.environ.get("GEOLAB_ALLOWED_HOSTS", ""), *_names_of(host)]
        os.environ |= {"GEOLAB_ALLOWED_HOSTS": ",".join(hosts), "GEOLAB_SUPERVISED": "1"}
        with site.opened():
            children: dict[tuple[str, ...], subprocess.Popen[bytes]] = {}
            try:
                _run(site, host, port, children)
            finally:
                _stop(list(children.values()))


def _run(site: Site, host: str, port: int, children: dict[tuple[str, ...], subprocess.Popen[bytes]]) -> None:
    address = f"http://{_in_url(LOOPBACK_OF.get(host, host))}:{port}"
    public = os.environ.get("GEOLAB_URL", "").rstrip("/") or address
    site.note_address(address)
    migrate: tuple[str, ...] = ("migrate", "--address", public, *(["--backup"] if site.embedded else []))
    web = ("web", "--host", host, "--port", str(port))
    (site.folder / MIGRATING).touch()
    children[migrate], children[web] = _spawn(migrate), _spawn(web)
    if children[migrate].wait():
        raise LaunchError("GeoLab did not start.")
    del children[migrate]
    (site.folder / MIGRATING).unlink()

    while not _answers(address):
        if children[web].poll() is not None:
            raise LaunchError("The web server did not start.")
        time.sleep(0.05)
    for worker in (("worker", "--queue", "small"), ("worker", "--queue", "large")):
        children[worker] = _spawn(worker)
    print(f"GeoLab{' demo' if site.demo else ''} is ready at {public}/", flush=True)
    if host in LOOPBACK_OF and public == address:
        print(f"Other computers use this one's name or address: http://{socket.gethostname()}:{port}/", flush=True)
    print(f"Its data are in {site.folder}. Ctrl+C stops it.", flush=True)

    while True:
        time.sleep(1)
        for arguments, child in children.items():
            if child.poll() is not None:
                print(f"The {arguments[0]} process ended ({child.returncode}); starting it again.", file=sys.stderr)
                children[arguments] = _spawn(arguments)
        if site.embedded:
            postgres.revive(site.folder)


def _spawn(arguments: tuple[str, ...]) -> subprocess.Popen[bytes]:
    return subprocess.Popen([sys.executable, "-m", "geolab", *arguments], stdin=subprocess.DEVNULL)


def _stop(children: list[subprocess.Popen[bytes]]) -> None:
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, signal.SIG_IGN)  # the database must still be stopped
    deadline = time.monotonic() + GRACE_SECONDS
    for child in children:
        child.terminate()
    for child in children:
        try:
            child.wait(max(0, deadline - time.monotonic()))
        except subprocess.TimeoutExpired:
            child.kill()
            child.wait()


def _check_port(host: str, port: int) -> None:
    """The web server shares ports with its like without a word, so try the port first."""
    for tries_left in reversed(range(10)):  # a run that was just killed takes a moment to let go
        try:
            socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET).close()
            return
        except OSError as error:
            if not tries_left:
                cause = str(error.strerror).partition(" (")[0]
                raise LaunchError(f"Port {port} on {host} cannot be used: {cause}. Try another --port.") from error
            time.sleep(0.2)


def _names_of(host: str) -> list[str]:
    if host not in LOOPBACK_OF:
        return [_in_url(host)]
    found = [entry for entries in psutil.net_if_addrs().values() for entry in entries]
    addresses = [_in_url(entry.address) for entry in found if entry.family in (socket.AF_INET, socket.AF_INET6)]
    return [socket.gethostname(), f"{socket.gethostname()}.local", *addresses]


def _in_url(host: str) -> str:
    return f"[{host}]" if ":" in host else host


def _answers(address: str) -> bool:
    try:
        urllib.request.build_opener(urllib.request.ProxyHandler({})).open(f"{address}/healthz", timeout=5).close()
    except OSError:
        return False
    return True
