"""How pages hold up as the laboratory grows: `python -m benchmarks.scale [--tests N]`. A million need about 12 GB."""

import argparse
import time
from random import Random
from statistics import quantiles

import psycopg

from geolab.launch.postgres import embedded
from tests.support.lab import Lab, running, scratch_folder

from .synthetic import grow

SMALL = 10_000
ROUNDS = 100
PAGES = {
    "Home, technician": ("technician", "/"),
    "Home, engineer": ("engineer", "/"),
    "Home, client": ("client", "/"),
    "Review queue": ("engineer", "/review/"),
    "Search, a lab number": ("technician", "/samples/?q={lab_number}"),
    "Search, common words": ("technician", "/samples/?q=grey+clay"),
    "Search, no match": ("technician", "/samples/?q=peat"),
    "List of tests": ("engineer", "/tests/"),
    "Project": ("engineer", "/projects/{project}/"),
    "Sample": ("engineer", "/samples/{sample}/"),
    "API, a project's approved tests": ("engineer", "/api/v1/tests/?project={project}&status=approved"),
    "API, liquid limit above 50": ("engineer", "/api/v1/tests/?kind=atterberg&liquid_limit__gt=50"),
}


def measure(lab: Lab, url: str) -> dict[str, float]:
    """Return each page's 95th percentile in ms, asking for another sample and project each time."""
    with psycopg.connect(url) as database:
        samples = database.execute("SELECT id, lab_number, project_id FROM samples_sample ORDER BY id").fetchall()
    times: dict[str, list[float]] = {name: [] for name in PAGES}
    for sample, lab_number, project in Random(1).sample(samples, ROUNDS + 1):
        for name, (user, path) in PAGES.items():
            start = time.perf_counter()
            lab.page(user, path.format(sample=sample, lab_number=lab_number, project=project))
            times[name].append(1000 * (time.perf_counter() - start))
    return {name: quantiles(taken[1:], n=20)[-1] for name, taken in times.items()}  # the first round signs in


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--tests", type=int, default=1_000_000)
    sizes = (SMALL, parser.parse_args().tests)
    with scratch_folder() as folder, embedded(folder, durable=False) as url, running(DATABASE_URL=url) as lab:
        (few, small), (many, large) = [(grow(url, size), measure(lab, url)) for size in sizes]
    print(f"p95 with {few:,} and {many:,} tests (target: within 150 ms, and at most 1.5 times)")
    for name in PAGES:
        print(f"  {name:34} {small[name]:6.0f} ms {large[name]:6.0f} ms  {large[name] / small[name]:.2f} times")


if __name__ == "__main__":
    main()
