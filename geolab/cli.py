"""The geolab command. Each subcommand imports what it needs, so that the others start quickly."""

import argparse
import os
import subprocess
import sys
from pathlib import Path

from geolab.launch import LaunchError, collect_seldom
from geolab.launch.environment import check_settings

_WEB_PROCESSES = "1" if sys.platform == "win32" else "2"  # on Windows the server has only one


def main() -> int:
    parser = _parser()
    options, rest = parser.parse_known_args()
    if rest and options.command not in ("test", "manage"):
        parser.error(f"unrecognised arguments: {' '.join(rest)}")
    try:
        return _test(rest) if options.command == "test" else _dispatch(options, rest)
    except LaunchError as error:
        print(error, file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="geolab", description="Soil tests from raw readings to signed reports.")
    parser.add_argument("--demo", action="store_true", help="point the command at the demo's data")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    demo = commands.add_parser("demo", help="run a demo laboratory on this computer")
    serve = commands.add_parser("serve", help="run a real laboratory")
    token = commands.add_parser("token", help="print a new API token")
    token.add_argument("user")
    backup = commands.add_parser("backup", help="write the database and files to one archive, even while in use")
    backup.add_argument("file", type=Path)
    backup.add_argument("--accept-missing", action="store_true", help="take stored files that are missing as lost")
    restore = commands.add_parser("restore", help="check an archive and load it; stop the laboratory first")
    restore.add_argument("file", type=Path)
    restore.add_argument("--replace", action="store_true", help="overwrite a database that is not empty")
    verify = commands.add_parser("verify", help="check the calculations against worked examples")
    verify.add_argument("--pdf", type=Path, metavar="FILE", help="also write the record")
    commands.add_parser("test", add_help=False, help="run the test suite, or with --quick its fast part")
    manage = commands.add_parser("manage", add_help=False, allow_abbrev=False, help="run a Django command")

    migrate = commands.add_parser("migrate", help="bring the database at DATABASE_URL up to date")
    migrate.add_argument("--address", default="", help="the laboratory's URL, for the first-run link")
    migrate.add_argument("--backup", action="store_true", help="back up first if anything will change")
    commands.add_parser("prepare", help="make the demo's data ahead of its first start")
    web = commands.add_parser("web", help="run the web server alone")
    web.add_argument("--processes", type=int, default=os.environ.get("GEOLAB_WEB_PROCESSES") or _WEB_PROCESSES)
    worker = commands.add_parser("worker", help="run one worker alone")
    worker.add_argument("--queue", choices=["small", "large"], required=True, help="each needs at least one worker")

    for command in (serve, web):
        command.add_argument("--host", default="127.0.0.1", help="0.0.0.0 lets other computers in")
    for command in (demo, serve, web):
        command.add_argument("--port", type=_port, default=8000)
    for command in (token, backup, restore, manage):
        command.add_argument("--demo", action="store_true", default=argparse.SUPPRESS, help="use the demo's data")
    return parser


def _port(text: str) -> int:
    if not text.isdecimal() or not 1 <= int(text) <= 65535:
        raise argparse.ArgumentTypeError("a port is a number from 1 to 65535")
    return int(text)


_ON_EVERY_CORE = ["--numprocesses=auto", "--maxprocesses=4", "--dist=loadfile", "--no-loadscope-reorder"]
_QUICK_TESTS = ["tests/domain", "tests/releases", "tests/labtests", "-m", "not in_browser"]


def _test(arguments: list[str]) -> int:
    checkout = Path(__file__).resolve().parent.parent
    if not (checkout / "tests" / "support").is_dir():
        raise LaunchError("The tests come with the source: run `./run test` in a checkout.")
    if arguments[:1] == ["--quick"]:
        arguments = [*_ON_EVERY_CORE, *_QUICK_TESTS, *arguments[1:]]
    arguments = arguments or _ON_EVERY_CORE
    return subprocess.call([sys.executable, "-m", "pytest", *arguments], cwd=checkout)


def _dispatch(options: argparse.Namespace, rest: list[str]) -> int:
    collect_seldom()
    check_settings()
    os.environ["DJANGO_SETTINGS_MODULE"] = "geolab.settings"
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # the matrices are tiny; idle threads only cost
    if options.command in ("migrate", "web", "worker"):
        from geolab.launch import presence

        presence.announce()
    match options.command:
        case "demo" | "serve":
            from geolab.launch.supervisor import supervise

            supervise(demo=options.command == "demo", host=getattr(options, "host", "127.0.0.1"), port=options.port)
        case "web":
            from geolab.launch.processes import web

            web(host=options.host, port=options.port, processes=options.processes)
        case "worker":
            from geolab.launch.processes import worker

            worker(queue=options.queue)
        case "migrate":
            from geolab.launch.database import migrate

            migrate(address=options.address, backup=options.backup)
        case "prepare":
            from geolab.launch.demo_archive import prepare

            prepare()
        case "verify":
            from geolab import verify

            return verify.main(options.pdf)
        case "restore":
            _restore(options)
        case _:
            _on_site(options, rest)
    return 0


def _restore(options: argparse.Namespace) -> None:
    from geolab.launch import backup, database, presence
    from geolab.launch.site import Site

    manifest = backup.check(options.file)
    if options.demo and not manifest.demo:
        raise LaunchError(f"{options.file} holds a real laboratory, which cannot be restored into the demo.")
    site = Site.claim(demo=manifest.demo)
    with site.exclusive(), site.opened(), database.connected() as direct:
        presence.insist_on_none(direct)
        backup.restore(options.file, manifest, direct, replace=options.replace)
    made = manifest.made_at[:16].replace("T", " ")
    print(f"Restored the backup of {made} UTC. Start it with `{'demo' if site.demo else 'serve'}`.")


def _back_up(file: Path, *, accept_missing: bool) -> None:
    from apps.operations.services import record_failure
    from geolab.launch import backup

    try:
        backup.write(file, accept_missing=accept_missing)
    except Exception as error:
        record_failure(str(error), nightly=False)  # nobody reads what a scheduled job prints
        raise
    print(f"Backed up to {file}")


def _on_site(options: argparse.Namespace, rest: list[str]) -> None:
    from django.core.management import execute_from_command_line

    from geolab.launch import database
    from geolab.launch.site import Site

    with Site.find(demo=options.demo).opened():
        if options.command == "token":
            print(database.new_token(options.user))
        elif options.command == "backup":
            with database.connected():
                _back_up(options.file, accept_missing=options.accept_missing)
        else:
            with database.connected():
                execute_from_command_line(["geolab manage", *rest])
