"""How soon the demo is ready, and what it holds when idle: `python -m benchmarks.start`. Linux only."""

import time

import psutil

from tests.support.lab import Lab, scratch_folder
from tests.support.main_workflow import main_workflow


def timed_start(lab: Lab) -> float:
    start = time.perf_counter()
    lab.start()
    return time.perf_counter() - start


def idle_megabytes(lab: Lab) -> float:
    """Add up the proportional set sizes, in which shared memory counts once."""
    time.sleep(10)
    database = int((lab.data / "postgres/data/postmaster.pid").read_text().split()[0])
    heads = [psutil.Process(pid) for pid in (lab.process.pid, database)]
    processes = {each for head in heads for each in (head, *head.children(recursive=True))}
    return float(sum(each.memory_full_info().pss for each in processes)) / 2**20


def main() -> None:
    print("The demo (targets: ready within 10 s; 600 MB when idle)")
    with scratch_folder() as folder:
        lab = Lab(folder)
        try:
            lab.run("prepare")
            print(f"  ready after {timed_start(lab):.1f} s on an empty folder")
            lab.stop()
            print(f"  ready after {timed_start(lab):.1f} s when started again")
            print(f"  {idle_megabytes(lab):.0f} MB idle")
            main_workflow(lab)
            print(f"  {idle_megabytes(lab):.0f} MB idle after a test and its report")
        finally:
            lab.stop()


if __name__ == "__main__":
    main()
