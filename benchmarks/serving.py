"""What the web server spends on a request: `python -m benchmarks.serving [CHECKOUT]`.

With the folder of another release, both are asked in turn, so that the machine's moods fall on both alike.
"""

import json
import sys
import time
from collections import defaultdict
from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path
from statistics import median

from tests.support.lab import ROOT, Lab, running

from .api import Caller

ROUNDS, REQUESTS = 10, 100


def cpu_seconds(lab: Lab) -> float:
    return float(sum(sum(each.cpu_times()[:2]) for each in lab.parts("web")))


def requests_to(lab: Lab) -> dict[str, Callable[[], None]]:
    caller = Caller(lab)
    sample = lab.call("engineer", "samples/")["results"][0]["id"]
    test = lab.call("engineer", "tests/", {"sample": sample, "kind": "water_content"})

    def send(method: str, path: str, body: object = None) -> bytes:
        caller.line.request(method, path, json.dumps(body).encode() if body else None, caller.headers)
        reply = caller.line.getresponse()
        assert reply.status == 200, reply.read()
        return reply.read()

    def save() -> None:
        readings = {"trials": [{"tare_g": 20, "wet_g": 70 + test["version"] / 1000, "dry_g": 60}]}
        body = {"version": test["version"], "readings": readings}
        test.update(json.loads(send("PATCH", f"/api/v1/tests/{test['id']}/", body)))

    def get(path: str) -> Callable[[], None]:
        def request() -> None:
            send("GET", path)

        return request

    return {"/healthz": get("/healthz"), "me/": get("/api/v1/me/"), "a save": save}


def main() -> None:
    with ExitStack() as stack:
        checkouts = [ROOT, *map(Path, sys.argv[1:])]
        labs = {each: stack.enter_context(running(cwd=each, PYTHONPATH=each)) for each in checkouts}
        requests = {checkout: requests_to(lab) for checkout, lab in labs.items()}
        spent: dict[tuple[str, Path], list[float]] = defaultdict(list)
        waited: dict[tuple[str, Path], list[float]] = defaultdict(list)
        for _ in range(ROUNDS):
            for name in requests[ROOT]:
                for checkout, lab in labs.items():
                    before = cpu_seconds(lab)
                    for _ in range(REQUESTS):
                        start = time.perf_counter()
                        requests[checkout][name]()
                        waited[name, checkout].append(time.perf_counter() - start)
                    spent[name, checkout].append((cpu_seconds(lab) - before) / REQUESTS)
        print("The web processes' CPU for one request, and the time to its answer; medians")
        for key, seconds in spent.items():
            print(f"  {key[0]:9} {median(seconds) * 1000:5.1f} ms {median(waited[key]) * 1000:6.2f} ms  {key[1]}")


if __name__ == "__main__":
    main()
