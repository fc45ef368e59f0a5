"""Running this checkout beside another, such as an earlier release, on the same data."""

import argparse
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

import psycopg

from geolab.launch.postgres import embedded
from tests.support.lab import ROOT, Lab, scratch_folder, wait_until

from .synthetic import grow

DEMO = ROOT / "tests" / "deployment" / "releases" / "0.3.0.zip"
THIS, OTHER = "this checkout", "the other"


def arguments(description: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--against", type=Path, metavar="PATH", help="a checkout of 0.3.0 or later to measure as well")
    return parser


@contextmanager
def laboratories(against: Path | None, *, tests: int = 0) -> Iterator[dict[str, Lab]]:
    """Start a laboratory from each checkout, with the demo of 0.3.0 grown to `tests` tests."""
    checkouts = {THIS: ROOT} | ({OTHER: against.resolve()} if against else {})
    with ExitStack() as stack:
        yield {name: stack.enter_context(_laboratory(path, tests)) for name, path in checkouts.items()}


@contextmanager
def _laboratory(checkout: Path, tests: int) -> Iterator[Lab]:
    with scratch_folder() as folder:
        lab = Lab(folder, cwd=checkout, PYTHONPATH=checkout)
        restored = lab.run("restore", "--demo", str(DEMO))
        assert not restored.returncode, restored.stderr
        try:
            lab.start()
            with embedded(lab.data) as url:
                wait_until(lambda: _is_rechecked(url))
                if tests:
                    grow(url, tests)
            yield lab
        finally:
            lab.stop()


def _is_rechecked(url: str) -> bool:
    """An upgraded laboratory first goes through its stored tests, which must not be counted."""
    with psycopg.connect(url) as database:
        if database.execute("SELECT to_regclass('labtests_recheckrun')").fetchone() == (None,):
            return True
        return database.execute("SELECT bool_and(finished) FROM labtests_recheckrun").fetchone() == (True,)
