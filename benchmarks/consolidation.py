"""An oedometer test of 12 stages, recorded and typed: `python -m benchmarks.consolidation [--rows N] [--keys N]`.

Recorded: one typed reading changes, and the test is calculated again, first alone and then as the worksheet saves it.
Typed: from a key going down to the results, as `benchmarks.worksheet` times it, in turn with a Proctor test.
"""

import argparse
import json
from collections.abc import Callable
from itertools import count, product
from statistics import median
from typing import Any
from uuid import uuid4

import numpy as np
from playwright.sync_api import sync_playwright

from tests.support import loading
from tests.support.lab import Lab, installed_chromium, running

from . import worksheet
from .api import Caller
from .autosave import OpenSheet

ROUNDS, REQUESTS, TARGET_TIMES = 6, 10, 5
TYPED_CELL = "stages.5.rows.7.displacement_mm"


def new_test(lab: Lab, readings: dict[str, Any]) -> dict[str, Any]:
    """In a project of its own, since a US one would show each reading with its unit after the digits."""
    project = lab.call("engineer", "projects/", {"code": uuid4().hex[:8], "name": "Frames", "standard": "iso"})["id"]
    sample = lab.call("technician", "samples/", {"project": project, "reference": "U1"})["id"]
    body = {"sample": sample, "kind": "oedometer", "readings": loading.SPECIMEN | readings}
    test: dict[str, Any] = lab.call("technician", "tests/", body)
    assert abs(test["results"]["stages"][5]["cv_root_m2_yr"] / loading.CV_M2_YR - 1) < 0.1
    return test


def recorded(lab: Lab, rows: int) -> None:
    minutes = (np.linspace(0, 1, rows) ** 2 * 1440).tolist()
    recording = lab.call("technician", "recordings/", file=loading.logger_file(minutes=minutes))
    readings = lab.call("technician", f"recordings/{recording['id']}/stages/", {"kind": "oedometer"})["readings"]
    sheet, caller, changes = OpenSheet(lab, new_test(lab, readings)), Caller(lab), count(1)

    def height() -> str:
        """Every stage's results hang on it."""
        return f"{loading.HEIGHT_MM + next(changes) / 1000:.3f}"

    def calculate() -> float:
        body = {"standard": "astm", "readings": loading.SPECIMEN | readings | {"height_mm": height()}}
        return caller.timed("calculate/oedometer/", json.dumps(body).encode())

    requests: dict[str, Callable[[], float]] = {
        "A bare request, me/": lambda: caller.timed("me/"),
        "calculate/": calculate,
        "The worksheet's save": lambda: sheet.send({"readings.height_mm": height()}),
    }
    times: dict[str, list[float]] = {name: [] for name in requests}
    for _, (name, request), _ in product(range(ROUNDS), requests.items(), range(REQUESTS)):
        times[name].append(request())
    print(f"12 stages of {rows:,} recorded rows, after the height is retyped (target: {TARGET_TIMES} times)")
    bare = median(next(iter(times.values())))
    for name, taken in times.items():
        print(f"  {name:24}{1000 * median(taken):6.1f} ms, {median(taken) / bare:4.1f} times")
    print(f"  A save sends and receives {sheet.most_bytes / 1000:.0f} kB")


def typed(lab: Lab, keys: int) -> None:
    test = new_test(lab, {"stages": loading.typed_stages()})
    sheets = {
        "oedometer": (f"{lab.url}/tests/{test['id']}/", TYPED_CELL),
        "proctor": (worksheet.copy_of(lab, "proctor"), worksheet.CELLS["proctor"]),
    }
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=installed_chromium())
        pages = {kind: worksheet.signed_in(lab, browser) for kind in sheets}
        ready = {kind: worksheet.openings(pages[kind], address) for kind, (address, _) in sheets.items()}
        pages["oedometer"].get_by_role("tab", name="Stage 6").click()
        keyed: dict[str, list[list[float]]] = {kind: [] for kind in sheets}
        for number, (kind, (_, cell)) in product(range(keys), sheets.items()):
            keyed[kind].append(worksheet.keystroke(pages[kind], cell, number))
    print("12 stages of 15 typed rows, beside a Proctor test")
    worksheet.show("", ready, keyed)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=5000, help="in each recorded stage")
    parser.add_argument("--keys", type=int, default=2 * worksheet.KEYSTROKES)
    options = parser.parse_args()
    with running() as lab:
        recorded(lab, options.rows)
        typed(lab, options.keys)


if __name__ == "__main__":
    main()
