"""Reading loggers' files, and working on a test that has three of them: `python -m benchmarks.recordings`."""

import io
import statistics
import time
import urllib.error
import urllib.request
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from threading import Event, Thread

import xlsxwriter

from tests.support import logger
from tests.support.lab import Lab, running

from .autosave import OpenSheet
from .saves import seconds_used

ROWS, TYPED_ROWS, PRESSURES = 100_000, 30, (100, 200, 400)
ROUNDS, SAVES = 4, 10
# A mass changes no curve. A diameter changes every stress of its specimen.
CELLS = {"wet_mass_g": 390, "diameter_mm": 50}


@dataclass
class Cost:
    seconds: float = 0
    processor: float = 0
    peak_mb: float = 0
    rise_mb: float = 0


@contextmanager
def measured(lab: Lab) -> Iterator[Cost]:
    processes, done, cost = lab.parts("web"), Event(), Cost()
    resident = [max(each.memory_info().rss for each in processes)]

    def watch() -> None:
        while not done.wait(0.01):
            resident.append(max(each.memory_info().rss for each in processes))

    watcher = Thread(target=watch)
    watcher.start()
    used, start = seconds_used(lab), time.perf_counter()
    try:
        yield cost
    finally:
        cost.seconds, cost.processor = time.perf_counter() - start, (seconds_used(lab) - used).total()
        done.set()
        watcher.join()
        cost.peak_mb, cost.rise_mb = max(resident) / 1e6, (max(resident) - resident[0]) / 1e6


def workbook() -> bytes:
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"constant_memory": True}) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate([logger.HEADINGS, *logger.table(100, ROWS).round(5).tolist()]):
            sheet.write_row(number, 0, row)
    return file.getvalue()


def read_files(lab: Lab) -> None:
    files: dict[str, Callable[[], bytes]] = {
        "10,000 rows": lambda: logger.logger_file(100, ROWS // 10),
        "100,000 rows": lambda: logger.logger_file(100, ROWS),
        "100,000 rows as XLSX": workbook,
        "100,000 rows of 57 columns": lambda: logger.logger_file(100, ROWS, spare=51),
        "1,000,000 rows": lambda: logger.logger_file(100, 10 * ROWS),
        "1,000,001 rows, refused": lambda: b"a,b\n" + b"1,2\n" * (10 * ROWS + 1),
    }
    print("Uploading and reading a file (targets at 100,000 rows: 2 s and 300 MB)")
    lab.call("technician", "recordings/", file=logger.logger_file(100))
    costs = {}
    for name, make in files.items():
        content = make()
        with measured(lab) as cost:
            try:
                lab.call("technician", "recordings/", file=content)
            except urllib.error.HTTPError as refusal:
                assert refusal.code == 413 and "refused" in name
        costs[name] = cost
        print(
            f"  {name:28}{len(content) / 1e6:5.1f} MB {cost.seconds:6.2f} s ({cost.processor:.2f} s of processor); "
            f"the web server rose by {cost.rise_mb:.0f} to {cost.peak_mb:.0f} MB"
        )
    for fewer, more in (("10,000 rows", "100,000 rows"), ("100,000 rows", "1,000,000 rows")):
        times, processor = costs[more].seconds / costs[fewer].seconds, costs[more].processor / costs[fewer].processor
        print(f"  {more} take {times:.1f} times as long as {fewer} ({processor:.1f} of processor; target: 12)")


def recorded(lab: Lab, pressure: int, rows: int) -> dict[str, object]:
    recording = lab.call("technician", "recordings/", file=logger.logger_file(pressure, rows))
    return {"recording": {"id": recording["id"], **logger.SHEAR}}


def typed(pressure: int) -> dict[str, object]:
    rows = zip(*(column.tolist() for column in logger.shear_rows(pressure, TYPED_ROWS)), strict=True)
    return {
        "rows": [
            {"displacement_mm": f"{mm:.2f}", "load_n": f"{1000 * kn:.1f}", "pore_pressure_kpa": f"{kpa:.1f}"}
            for mm, kn, kpa in rows
        ]
    }


class Worksheet(OpenSheet):
    """A three-specimen CU test."""

    def __init__(self, lab: Lab, project: str, name: str, rows: Callable[[int], dict[str, object]]) -> None:
        sample = lab.call("technician", "samples/", {"project": project, "reference": name})
        specimens = [logger.specimen(pressure) | rows(pressure) for pressure in PRESSURES]
        body = {"sample": sample["id"], "kind": "triaxial_effective", "readings": {"specimens": specimens}}
        super().__init__(lab, lab.call("technician", "tests/", body))
        assert abs(self.test["results"]["friction_angle_deg"] - 30) < 0.2

    def save(self, cell: str) -> float:
        return self.send({f"readings.specimens.0.{cell}": f"{CELLS[cell] + self.version / 1000:.3f}"})


def compare_saves(lab: Lab, sheets: dict[str, Worksheet], cell: str) -> None:
    times: dict[str, list[float]] = {name: [] for name in sheets}
    processor = dict.fromkeys(sheets, 0.0)
    for sheet in sheets.values():
        sheet.save(cell)
    for _ in range(ROUNDS):
        for name, sheet in sheets.items():  # in turn, so that all meet the same machine
            before = seconds_used(lab)
            times[name] += [sheet.save(cell) for _ in range(SAVES)]
            processor[name] += (seconds_used(lab) - before).total() / (ROUNDS * SAVES)
    print(f"A save that changes {cell}, the median (targets at 100,000 rows: twice the typed sheet's, and 200 kB)")
    first = next(iter(sheets))
    for name, sheet in sheets.items():
        median = statistics.median(times[name])
        print(
            f"  {name:18}{1000 * median:5.0f} ms, {median / statistics.median(times[first]):.2f} times; "
            f"{1000 * processor[name]:.0f} ms of processor, {processor[name] / processor[first]:.2f} times; "
            f"{sheet.most_bytes / 1000:.0f} kB both ways"
        )


def certify(lab: Lab, sheet: Worksheet) -> None:
    at = f"tests/{sheet.test['id']}/"
    submitted = lab.call("technician", f"{at}submit/", {"version": sheet.version})
    lab.call("engineer", f"{at}approve/", {"version": submitted["version"]})
    report = lab.finished("reports", lab.call("engineer", "reports/", {"tests": [sheet.test["id"]], "weighings": True}))
    size = len(lab.call("engineer", f"reports/{report['id']}/pdf/"))
    print(f"Its certificate, with the readings: {size / 1000:.0f} kB (target: 1 MB)")


def main() -> None:
    with running() as lab:
        project = lab.call("engineer", "projects/", {"code": "LOG", "name": "Loggers", "standard": "iso"})["id"]
        sheets = {
            "30 typed rows": Worksheet(lab, project, "Typed", typed),
            "3 × 10,000 rows": Worksheet(lab, project, "Short", lambda pressure: recorded(lab, pressure, ROWS // 10)),
            "3 × 100,000 rows": Worksheet(lab, project, "Long", lambda pressure: recorded(lab, pressure, ROWS)),
        }
        for cell in CELLS:
            compare_saves(lab, sheets, cell)
        certify(lab, sheets["3 × 100,000 rows"])
        read_files(lab)


if __name__ == "__main__":
    main()
