"""How quickly reports are made: `python -m benchmarks.reports [--tests N]`. It needs the `benchmarks` extra."""

import argparse
import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from importlib.util import find_spec
from io import BytesIO
from itertools import count
from statistics import median
from typing import Any

import psutil
from pypdf import PdfReader

from apps.domain.calculation.engine import evaluate
from apps.domain.registry import KINDS
from apps.reports.pdf.blocks import Document
from apps.reports.pdf.records import LabTestRecord, ProjectRecord, SampleRecord
from apps.reports.pdf.render import render
from apps.reports.pdf.sheets import sheet_of
from tests.support.lab import Lab, running

REPEATS = 15
PATIENCE_S = 1800


def timed(work: Callable[[], Any]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def compare_renderers() -> None:
    """Both start from a calculated Proctor and end with PDF/A. Each page is new, so no cache holds it."""
    from .html_report import html_pdf

    numbers = count(1)

    def page() -> tuple[Document, LabTestRecord]:
        number = next(numbers)
        shape = ((8, 1.80), (10, 1.87), (12, 1.90), (14, 1.86), (16, 1.79))
        points = [{"water_content_pct": w + number / 10, "dry_density_mg_m3": d + number / 1000} for w, d in shape]
        typed = {"points": points, "specific_gravity": 2.7}
        sample = SampleRecord(f"S-{number}", f"B{number}", "BH1", number / 2)
        test = LabTestRecord(str(number), "proctor", sample, typed, evaluate(KINDS["proctor"], typed), revision=1)
        return Document(f"R-{number}", "Test report", False, "a4", "Soil laboratory", [], "Issued", [], []), test

    project, own, other = ProjectRecord("P1", "Ring road"), [], []

    def by_typst(document: Document, test: LabTestRecord) -> None:
        document.sections = [sheet_of(project, test)]
        render(document)

    def by_weasyprint(document: Document, test: LabTestRecord) -> None:
        html_pdf(document, sheet_of(project, test), test.kind.charts(test.calculation, project.units))

    for _ in range(REPEATS + 1):  # the first of each loads fonts, and is left out
        own.append(timed(partial(by_typst, *page())))
        other.append(timed(partial(by_weasyprint, *page())))
    ours, theirs = median(own[1:]), median(other[1:])
    print(f"One page: {ours * 1000:.0f} ms; WeasyPrint and matplotlib {theirs * 1000:.0f} ms", end="")
    print(f"; {theirs / ours:.1f} times faster (target 10)")


def fill(lab: Lab, tests: int) -> tuple[str, list[str]]:
    """Make a project whose samples each repeat the approved tests of the demo's first."""
    first = lab.call("engineer", "tests/?kind=proctor&status=approved")["results"][0]["sample"]
    models = lab.call("engineer", f"tests/?sample={first}&status=approved")["results"]
    project = lab.call("engineer", "projects/", {"code": "BENCH", "name": "Benchmark", "standard": "aashto"})["id"]
    lab.token("technician")

    def one_sample(start: int) -> list[str]:
        body = {"project": project, "reference": f"B{start}", "depth_top_m": start / 100}
        sample, made = lab.call("technician", "samples/", body)["id"], []
        for model in models[: tests - start]:
            test = lab.call("technician", "tests/", {"sample": sample} | {k: model[k] for k in ("kind", "readings")})
            for user, step in (("technician", "submit"), ("engineer", "approve")):
                test = lab.call(user, f"tests/{test['id']}/{step}/", {"version": test["version"]})
            made.append(test["id"])
        return made

    with ThreadPoolExecutor(2) as pool:
        return project, [each for made in pool.map(one_sample, range(0, tests, len(models))) for each in made]


def report(lab: Lab, body: dict[str, Any], poll_s: float = 0.02) -> bytes:
    job, deadline = lab.call("engineer", "reports/", body), time.monotonic() + PATIENCE_S
    while job["status"] != "done":
        assert job["status"] != "failed" and time.monotonic() < deadline, job
        time.sleep(poll_s)
        job = lab.call("engineer", f"reports/{job['id']}/")
    return lab.call("engineer", f"reports/{job['id']}/pdf/")


def full_report(lab: Lab, project: str, tests: list[str]) -> None:
    workers: list[psutil.Process] = lab.parts("worker")
    peak, finished = [0], threading.Event()

    def watch() -> None:
        while not finished.wait(0.05):
            peak[0] = max(peak[0], *(worker.memory_info().rss for worker in workers))

    with ThreadPoolExecutor(2) as pool:
        pool.submit(watch)
        start = time.perf_counter()
        try:
            large = pool.submit(report, lab, {"project": project, "template": "full"}, 0.25)
            time.sleep(1)
            beside = timed(partial(report, lab, {"tests": tests[-1:]}))
            pdf, seconds = large.result(), time.perf_counter() - start
        finally:
            finished.set()
    size = f"{len(PdfReader(BytesIO(pdf)).pages)} pages, {len(pdf) / 1e6:.1f} MB"
    print(f"Full report of {len(tests)} tests ({size}): {seconds:.1f} s, worker's peak {peak[0] / 1e6:.0f} MB", end="")
    print(f" (targets for 500: 30 s, 1000 MB)\nOne test meanwhile: {beside:.2f} s")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--tests", type=int, default=500)
    wanted = parser.parse_args().tests
    if find_spec("weasyprint") and find_spec("matplotlib"):
        compare_renderers()
    else:
        print('No comparison with WeasyPrint and matplotlib: pip install ".[benchmarks]" for that.')
    with running() as lab:
        project, tests = fill(lab, wanted)
        report(lab, {"tests": tests[-1:]})  # warms the worker
        times = [timed(partial(report, lab, {"tests": [test]})) for test in tests[:REPEATS]]
        print(f"Request to one-test PDF: median {median(times):.2f} s, slowest {max(times):.2f} s (target 0.5)")
        full_report(lab, project, tests)


if __name__ == "__main__":
    main()
