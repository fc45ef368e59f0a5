"""How quick the REST API is: `python -m benchmarks.api [--tests N]`, on a demo laboratory of its own."""

import gzip
import json
import time
from http.client import HTTPConnection
from statistics import median
from typing import Any

from apps.domain.registry import KINDS
from apps.domain.verification import readings_of, verify
from tests.support.lab import Lab

from .checkouts import THIS, arguments, laboratories

ROUNDS = 100
PULLS = 5
FIELDS = "id,updated_at,sample,kind,status,results"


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


def pull(caller: Caller, fields: str, encoding: str) -> tuple[float, float]:
    """Return the tests pulled in a second, and the bytes sent for each."""
    path = f"tests/?page_size=1000&updated_since=1970-01-01T00:00:00Z{fields}"
    caller.headers["Accept-Encoding"] = encoding
    count, size, start = 0, 0, time.perf_counter()
    while path:
        content = caller.send(path)[1]
        page: dict[str, Any] = json.loads(gzip.decompress(content) if content[:1] != b"{" else content)
        count, size = count + len(page["results"]), size + len(content)
        path = (page["next"] or "").partition("/api/v1/")[2]
    return count / (time.perf_counter() - start), size / count


def pulling(labs: dict[str, Lab]) -> None:
    print("Pulling every test, parsed, in pages of 1000: medians of pulls taken in turn (target: twice 0.3.0's)")
    ways = {(name, "whole"): ("", "identity") for name in labs} | {
        (THIS, "whole, gzip"): ("", "gzip"),
        (THIS, "fields="): (f"&fields={FIELDS}", "identity"),
    }
    pulls = [{way: pull(Caller(labs[way[0]]), *how) for way, how in ways.items()} for _ in range(PULLS)]
    for name, way in ways:
        rate, size = map(median, zip(*(each[name, way] for each in pulls), strict=True))
        print(f"  {name:14}{way:12}{rate:7,.0f} a second, {size:5,.0f} bytes each")
    megabytes = sum(each.memory_info().rss for each in labs[THIS].parts("web")) / 2**20
    print(f"  The web server then holds {megabytes:.0f} MB")


def main() -> None:
    parser = arguments(__doc__)
    parser.add_argument("--tests", type=int, default=10_000)
    options = parser.parse_args()
    with laboratories(options.against, tests=options.tests) as labs:
        calculating(Caller(labs[THIS]))
        pulling(labs)


if __name__ == "__main__":
    main()
