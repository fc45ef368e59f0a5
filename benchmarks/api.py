"""How quick the REST API is: `python -m benchmarks.api [--tests N]`, on a demo laboratory of its own."""

import argparse
import json
import time
from http.client import HTTPConnection
from statistics import median
from typing import Any

from apps.domain.registry import KINDS
from apps.domain.verification import readings_of, verify
from geolab.launch.postgres import embedded
from tests.support.lab import Lab, running

from .synthetic import grow

ROUNDS = 100
PULLS = 3


class Caller:
    """One connection, kept open as a REST client keeps it."""

    def __init__(self, lab: Lab) -> None:
        self.line = HTTPConnection("127.0.0.1", lab.port, timeout=60)
        self.headers = {"Authorization": f"Bearer {lab.token('engineer')}", "Content-Type": "application/json"}

    def send(self, path: str, body: bytes | None = None) -> tuple[int, bytes]:
        self.line.request("POST" if body else "GET", f"/api/v1/{path}", body, self.headers)
        reply = self.line.getresponse()
        return reply.status, reply.read()

    def timed(self, path: str, body: bytes | None = None) -> float:
        start = time.perf_counter()
        status, content = self.send(path, body)
        assert status == 200, content
        return time.perf_counter() - start


def heaviest_examples(caller: Caller) -> dict[str, bytes]:
    """Return for each kind the worked example whose answer is longest."""
    examples, bodies = verify(), {}
    for name, kind in KINDS.items():
        tried = [
            json.dumps({"standard": standard, "readings": readings_of(example.given)}).encode()
            for example in examples
            if example.subject == kind.label
            for standard in kind.standards
        ]
        answers = {body: caller.send(f"calculate/{name}/", body) for body in tried}
        bodies[name] = max((len(answer), body) for body, (status, answer) in answers.items() if status == 200)[1]
    return bodies


def calculating(caller: Caller) -> None:
    print("calculate/ beside me/, medians of calls taken in turn (target: at most 4 times)")
    for name, body in heaviest_examples(caller).items():
        pairs = [(caller.timed("me/"), caller.timed(f"calculate/{name}/", body)) for _ in range(ROUNDS)]
        me, kind = map(median, zip(*pairs, strict=True))
        print(f"  {name:18} {kind * 1000:5.2f} ms  {me * 1000:5.2f} ms  {kind / me:.1f} times")


def pulling(lab: Lab, caller: Caller) -> None:
    print("Pulling every test with its results, parsed, in pages of 1000 (target: 5,000 a second, in constant memory)")
    for _ in range(PULLS):
        path, count, start = "tests/?page_size=1000&updated_since=1970-01-01T00:00:00Z", 0, time.perf_counter()
        while path:
            page: dict[str, Any] = json.loads(caller.send(path)[1])
            count += len(page["results"])
            path = (page["next"] or "").partition("/api/v1/")[2]
        rate = count / (time.perf_counter() - start)
        megabytes = sum(each.memory_info().rss for each in lab.parts("web")) / 2**20
        print(f"  {count:,} tests at {rate:,.0f} a second; the web server then holds {megabytes:.0f} MB")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--tests", type=int, default=20_000)
    tests = parser.parse_args().tests
    with running() as lab:
        calculating(Caller(lab))
        with embedded(lab.data) as url:
            grow(url, tests)
        pulling(lab, Caller(lab))


if __name__ == "__main__":
    main()
