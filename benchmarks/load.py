"""Technicians of one project saving while its full report builds: `python -m benchmarks.load`."""

import time
from concurrent.futures import ThreadPoolExecutor
from random import Random
from statistics import median, quantiles

from tests.support.lab import Lab

from .checkouts import arguments, laboratories
from .technicians import PROJECT, Technician, hire

TECHNICIANS, INTERVAL_S = 50, 2


def work(technician: Technician, start: float, saves: int) -> list[float]:
    """Return the milliseconds of each save, from when it was due, so that a backlog counts."""
    times = []
    for number in range(saves):
        due = start + number * INTERVAL_S
        time.sleep(max(0, due - time.perf_counter()))
        technician.save()
        times.append(1000 * (time.perf_counter() - due))
    return times


def measure(name: str, lab: Lab, saves: int) -> None:
    technicians, dice = hire(lab, TECHNICIANS), Random(1)
    project = lab.call("engineer", f"projects/?code={PROJECT}")["results"][0]["id"]
    reports, begin = 0, time.perf_counter() + 1
    with ThreadPoolExecutor(TECHNICIANS) as pool:
        working = [pool.submit(work, each, begin + dice.uniform(0, INTERVAL_S), saves) for each in technicians]
        while not all(each.done() for each in working):
            report = lab.call("engineer", "reports/", {"project": project, "template": "full"})
            while (report := lab.call("engineer", f"reports/{report['id']}/"))["finished_at"] is None:
                time.sleep(1)
            assert report["status"] == "done", report["error"]
            reports += 1
    times = [taken for each in working for taken in each.result()]
    errors, lost = sum(each.errors for each in technicians), sum(each.lost_a_write(lab) for each in technicians)
    print(f"  {name}: {len(times)} saves beside {reports} full reports of {len(report['tests'])} tests")
    print(f"    median {median(times):.0f} ms, p95 {quantiles(times, n=20)[-1]:.0f} ms")
    print(f"    {errors} errors, {lost} tests with a lost write", flush=True)


def main() -> None:
    parser = arguments(__doc__)
    parser.add_argument("--saves", type=int, default=30, help="by each technician")
    options = parser.parse_args()
    print(f"{TECHNICIANS} technicians saving every {INTERVAL_S} s (target: p95 within 250 ms, nothing failed or lost)")
    with laboratories(options.against, tests=10_000) as labs:
        for name, lab in labs.items():
            measure(name, lab, options.saves)


if __name__ == "__main__":
    main()
