"""The processor time of one autosave, in the web server and PostgreSQL: `python -m benchmarks.saves`."""

from collections import Counter, defaultdict

import psutil

from tests.support.lab import Lab

from .checkouts import OTHER, THIS, arguments, laboratories
from .technicians import Technician, hire

ROUNDS, SAVES, WARM_UP = 4, 20, 20


def seconds_used(lab: Lab) -> Counter[str]:
    postmaster = int((lab.data / "postgres" / "data" / "postmaster.pid").read_text().split()[0])
    parts = {"web": lab.parts("web"), "database": [psutil.Process(postmaster), *psutil.Process(postmaster).children()]}
    used: Counter[str] = Counter()
    for name, processes in parts.items():
        for process in filter(psutil.Process.is_running, processes):
            used[name] += sum(process.cpu_times()[:4])  # with that of its children that have ended
    return used


def spend(lab: Lab, technician: Technician, saves: int) -> Counter[str]:
    technician.line.close()  # the server may have dropped it while it was idle
    before = seconds_used(lab)
    for _ in range(saves):
        technician.save()
    assert not technician.errors
    return seconds_used(lab) - before


def main() -> None:
    with laboratories(arguments(__doc__).parse_args().against, tests=2000) as labs:
        staff = {name: hire(lab, 5) for name, lab in labs.items()}
        spent: defaultdict[str, Counter[str]] = defaultdict(Counter)
        for name, technicians in staff.items():
            for technician in technicians:
                spend(labs[name], technician, WARM_UP)
        for number in list(range(5)) * ROUNDS:
            for name, lab in labs.items():  # in turn, so that both meet the same machine
                spent[name] += spend(lab, staff[name][number], SAVES)
    print("Processor time of one save, the mean over the five main tests (target: half of 0.3.0's)")
    for name, seconds in spent.items():
        web, database = (1000 * seconds[part] / (5 * ROUNDS * SAVES) for part in ("web", "database"))
        print(f"  {name:14}{web + database:5.1f} ms: {web:.1f} in the web server and {database:.1f} in PostgreSQL")
    if OTHER in spent:
        print(f"  {spent[THIS].total() / spent[OTHER].total():.2f} of the other's")


if __name__ == "__main__":
    main()
