"""The `geolab` command."""

import argparse
import os
import secrets
import signal
import socket
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

import django
import psutil
import psycopg
from django.contrib.auth import get_user_model
from django.core.management import call_command, execute_from_command_line
from django.db import connection

from .folders import StartError, claim, data_folder, holds, kept_secret
from .postgres import Postgres
from .processes import Services, require_port, sole_server

_STOP_SIGNALS = [getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, name)]


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="geolab", description="A web application for geotechnical laboratories.")
    commands = parser.add_subparsers(dest="command", required=True)
    demo = commands.add_parser("demo", help="start a demo laboratory, for this machine only")
    serve = commands.add_parser("serve", help="start a real laboratory")
    serve.add_argument("--host", default="127.0.0.1", help="0.0.0.0 opens it to the network")
    for each in (demo, serve):
        each.add_argument("--port", type=int, default=8000)
    token = commands.add_parser("token", help="print a new API token")
    token.add_argument("user")
    manage = commands.add_parser("manage", help="run one of Django's commands, such as changepassword")
    manage.add_argument("arguments", nargs=argparse.REMAINDER)
    for each in (token, manage):
        each.add_argument("--demo", action="store_true", help="use the demo's data")
    commands.add_parser("verify", help="check the calculations against worked examples").add_argument(
        "--pdf", type=Path
    )
    commands.add_parser("test", help="run the tests; arguments go to pytest")
    return parser


def main() -> int:
    if sys.argv[1:2] == ["test"]:
        import pytest

        os.chdir(Path(__file__).resolve().parent.parent)
        return pytest.main(sys.argv[2:])
    options = _parser().parse_args()
    if options.command == "verify":
        from . import verify

        return verify.main(options.pdf)
    try:
        if options.command in ("demo", "serve"):
            _serve(getattr(options, "host", "127.0.0.1"), options.port, demo=options.command == "demo")
        elif options.command == "token":
            with _existing_laboratory(demo=options.demo):
                print(_token(options.user))
        else:
            with _existing_laboratory(demo=options.demo):
                execute_from_command_line(["geolab manage", *options.arguments])
    except KeyboardInterrupt:
        print("GeoLab has stopped.", file=sys.stderr)
    except StartError as problem:
        sys.exit(str(problem))
    except OSError as problem:
        if not problem.filename:
            raise
        sys.exit(f"Cannot use {problem.filename}: {problem.strerror}. GEOLAB_DATA_DIR chooses the data folder.")
    return 0


def _serve(host: str, port: int, *, demo: bool) -> None:
    for number in _STOP_SIGNALS:
        if number == signal.SIGINT or signal.getsignal(number) != signal.SIG_IGN:  # nohup is obeyed
            signal.signal(number, _stop)
    folder = data_folder(demo=demo)
    claim(folder, demo=demo)
    os.environ["GEOLAB_SETUP_CODE"] = "" if demo else secrets.token_urlsafe(18)
    os.environ.setdefault("GEOLAB_HOSTS", "" if demo else " ".join(_own_names(host)))
    with sole_server(folder), ExitStack() as stack:
        require_port(host, port)
        stack.enter_context(_django(folder, demo=demo, serving=True))
        services = Services(host, port)
        stack.callback(services.stop)
        _prepare_database(demo=demo)
        is_new = not get_user_model().objects.exists()
        connection.close()
        for name in services.commands:
            services.start(name)
        services.wait_until_ready()
        shown = services.address[0]
        url = os.environ.get("GEOLAB_URL", "").rstrip("/") or f"http://{f'[{shown}]' if ':' in shown else shown}:{port}"
        print(f"GeoLab is ready at {url}/ (data in {folder}; Ctrl+C stops it)", flush=True)
        if is_new:
            print(f"Make the manager's account at {url}/setup/?code={os.environ['GEOLAB_SETUP_CODE']}", flush=True)
        services.watch()


def _stop(*_: object) -> None:
    for number in _STOP_SIGNALS:
        signal.signal(number, signal.SIG_IGN)  # a second Ctrl+C must not cut the clearing up short
    raise KeyboardInterrupt


def _own_names(host: str) -> list[str]:
    name = socket.gethostname()
    cards = psutil.net_if_addrs().values()
    addresses = [each.address for card in cards for each in card if each.family == socket.AF_INET]
    return [f"[{host}]" if ":" in host else host, name, f"{name}.local", *addresses]


def _prepare_database(*, demo: bool) -> None:
    """Migrate, and seed the demo. A marker keeps the two apart in a database given by DATABASE_URL too."""
    tables = connection.introspection.table_names()
    if tables and demo != ("geolab_demo" in tables):
        held = "data that is not the demo's" if demo else "the demo's data"
        raise StartError(f"The database holds {held}. Set DATABASE_URL to an empty database, or unset it.")
    if demo:
        with connection.cursor() as cursor:
            cursor.execute("CREATE TABLE IF NOT EXISTS geolab_demo ()")
    call_command("migrate", verbosity=0, skip_checks=True)
    if demo:
        from .demo import seed

        seed()


def _token(username: str) -> str:
    from apps.accounts.services import create_token

    user = get_user_model().objects.filter(username=username, is_active=True).first()
    if not user:
        raise StartError(f"There is no active user called {username!r}.")
    return create_token(user=user, name="Command line")[1]


@contextmanager
def _existing_laboratory(*, demo: bool) -> Iterator[None]:
    folder = data_folder(demo=demo)
    if not holds(folder):
        hint = "Start it once with `demo`" if demo else "Start one with `serve`, or add --demo for the demo"
        raise StartError(f"There is no laboratory in {folder}. {hint}.")
    with _django(folder, demo=holds(folder) == "demo", serving=False):
        yield


@contextmanager
def _django(folder: Path, *, demo: bool, serving: bool) -> Iterator[None]:
    """Set Django up on this folder's database, through the environment so that child processes share it."""
    os.environ.update(DJANGO_SETTINGS_MODULE="geolab.settings", GEOLAB_DATA_DIR=str(folder), GEOLAB_DEMO=str(int(demo)))
    if not os.environ.get("GEOLAB_SECRET_KEY"):
        os.environ["GEOLAB_SECRET_KEY"] = kept_secret(folder / "secret-key")
    with ExitStack() as stack:
        if not os.environ.get("DATABASE_URL"):
            os.environ["DATABASE_URL"] = stack.enter_context(Postgres(folder).running(adopt=serving))
        try:
            psycopg.connect(os.environ["DATABASE_URL"], connect_timeout=10).close()
        except psycopg.Error as problem:
            raise StartError(f"Cannot use the database: {problem}") from None
        from . import celery  # noqa: F401 (gives jobs their queue)

        django.setup()
        stack.callback(connection.close_pool)  # type: ignore[attr-defined]
        yield
