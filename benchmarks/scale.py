"""How pages hold up as the laboratory grows: `python -m benchmarks.scale [--tests N]`. A million need about 12 GB."""

import argparse
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from statistics import quantiles
from typing import Any

import psycopg
from psycopg.rows import dict_row

from geolab.launch.postgres import embedded
from tests.support.lab import Lab, running, scratch_folder

from .synthetic import grow

SMALL = 10_000
ROUNDS = 100
PAGES = {
    "Home, technician": ("technician", "/"),
    "Home, engineer": ("engineer", "/"),
    "Home, client": ("client", "/"),
    "The manager's page": ("manager", "/manage/"),
    "The manager's list of late tests": ("manager", "/manage/backlog/?due=late"),
    "Review queue": ("engineer", "/review/"),
    "Search, a lab number": ("technician", "/search/?q={lab_number}"),
    "Search, common words": ("technician", "/search/?q=grey+clay"),
    "Search, a station": ("technician", "/search/?q=12%2B50"),
    "Search, a kind and a word": ("technician", "/search/?q=proctor+clay"),
    "Search, no match": ("technician", "/search/?q=peat"),
    "List of tests": ("engineer", "/tests/"),
    "List of tests, by sample": ("engineer", "/tests/?sort=sample"),
    "A project's tests, by date tested": ("engineer", "/projects/{project}/tests/?sort=-tested"),
    "Project": ("engineer", "/projects/{project}/"),
    "Sample": ("engineer", "/samples/{sample}/"),
    "What to bill": ("manager", "/manage/billing/"),
    "What to bill, a project": ("manager", "/manage/billing/?project={project}"),
    "API, what to bill": ("manager", "/api/v1/billing/?project={project}"),
    "API, a project's approved tests": ("engineer", "/api/v1/tests/?project={project}&status=approved"),
    "API, liquid limit above 50": ("engineer", "/api/v1/tests/?kind=atterberg&liquid_limit__gt=50"),
}


@contextmanager
def laboratory(folder: Path, tests: int) -> Iterator[tuple[Lab, int, list[dict[str, Any]]]]:
    """Yield a running laboratory of that size, its count of tests, and a sample and project for each round."""
    (folder := folder / str(tests)).mkdir(mode=0o755, exist_ok=True)
    with embedded(folder, durable=False) as url, running(DATABASE_URL=url) as lab:
        count = grow(url, tests)
        with psycopg.connect(url, row_factory=dict_row) as database:
            query = "SELECT id AS sample, lab_number, project_id AS project FROM samples_sample ORDER BY md5(id::text)"
            samples = database.execute(f"{query} LIMIT %s", [ROUNDS + 1]).fetchall()
        yield lab, count, samples


def timed(lab: Lab, user: str, path: str) -> float:
    start = time.perf_counter()
    lab.page(user, path)
    return 1000 * (time.perf_counter() - start)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--tests", type=int, default=1_000_000)
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="keep the databases there, for the next run")
    options = parser.parse_args()
    with ExitStack() as stack:
        folder = options.keep or stack.enter_context(scratch_folder())
        labs = [stack.enter_context(laboratory(folder, size)) for size in (SMALL, options.tests)]
        print(f"p95 with {labs[0][1]:,} and {labs[1][1]:,} tests (target: within 150 ms, and at most 1.5 times)")
        for name, (user, path) in PAGES.items():
            # In turn, so that both feel the same machine. The first round signs in and is left out.
            rounds = [
                [timed(lab, user, path.format(**samples[number])) for lab, _, samples in labs]
                for number in range(ROUNDS + 1)
            ]
            small, large = (quantiles(times, n=20)[-1] for times in zip(*rounds[1:], strict=True))
            print(f"  {name:34} {small:6.0f} ms {large:6.0f} ms  {large / small:.2f} times", flush=True)


if __name__ == "__main__":
    main()
