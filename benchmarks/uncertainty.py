"""Budgets: how long they take, and how often a Proctor's interval holds the laboratory's own peak.

`python -m benchmarks.uncertainty`. Times are of the processor. The second part needs GEOLAB_REAL_DATA.
"""

import json
import os
import time
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from statistics import median, quantiles
from typing import Any

import numpy as np

from apps.domain.registry import KINDS
from apps.domain.uncertainty import Budget, Input, Measurement, Move, budgets, scaling, shifting
from tests.support import loading, logger
from tests.support.budgets import MAIN_TESTS, Table, each_reading

ROUNDS, ROWS = 3, 100_000
PEAK = {"max_dry_density_mg_m3": "reported_mdd", "optimum_water_content_pct": "reported_omc"}


@dataclass(frozen=True)
class Case:
    name: str
    kind: str
    readings: dict[str, Any]
    target_seconds: float
    tables: dict[str, Table]


def cases() -> Iterator[Case]:
    for kind, readings in MAIN_TESTS.items():
        yield Case(KINDS[kind].label, kind, readings, 0.5, {})
    flat = [{"mould_and_soil_g": 4000 + mass, "tare_g": 30, "wet_g": 130 + water, "dry_g": 130}
            for water, mass in ((8, 1944), (10, 2057), (12, 2094), (14, 2131), (16, 2076))]  # fmt: skip
    readings = {"mould_g": 4000, "mould_volume_cm3": 1000, "specific_gravity": 2.7, "points": flat}
    yield Case("Proctor whose peak jumps", "proctor", readings, 0.5, {})

    tables = {str(kpa): Table(logger.HEADINGS, logger.table(kpa, ROWS)) for kpa in (100, 200, 400)}
    specimens = [logger.specimen(int(kpa)) | {"recording": {"id": kpa, **logger.SHEAR}} for kpa in tables]
    yield Case(f"CU, 3 × {ROWS:,} rows", "triaxial_effective", {"specimens": specimens}, 3, tables)

    minutes = np.linspace(0, 1, ROWS // len(loading.STRESSES)) ** 2 * 1440
    timed = loading.timed_readings(loading.STRESSES, minutes)
    headings = ("Time (min)", "Displacement (mm)")
    tables = {str(index): Table(headings, np.column_stack([minutes, mm.round(4)])) for index, mm in enumerate(timed)}
    columns = dict(zip(("elapsed_min", "displacement_mm"), headings, strict=True))
    stages = [
        {"stress_kpa": kpa, "recording": {"id": str(index), "columns": columns}}
        for index, kpa in enumerate(loading.STRESSES)
    ]
    yield Case(f"Oedometer, 12 stages, {ROWS:,} rows", "oedometer", loading.SPECIMEN | {"stages": stages}, 3, tables)
    yield Case("Oedometer, 12 stages, typed", "oedometer", loading.SPECIMEN | {"stages": loading.typed_stages()}, 3, {})


def inputs_of(measurement: Measurement, wider: float) -> list[Input]:
    """Each reading has an error of its own, and each column of rows one of scale and one of zero."""
    singles = [each for each in each_reading(measurement, wider) if ".rows." not in each.label]
    in_rows = [path for path in (*measurement.values, *measurement.columns) if ".rows." in path]
    columns = {".".join("*" if key.isdecimal() else key for key in path.split(".")) for path in in_rows}
    measured = sorted(path for path in columns if not path.endswith("_min"))
    scales = [Input(f"Scale of {path}", "", 0.003 * wider, scaling(path)) for path in measured]
    zeros = [Input(f"Zero of {path}", "", 0.001 * wider, shifting(path)) for path in measured]
    return [*singles, *scales, *zeros]


def time_budgets() -> None:
    print("Every result's budget, in seconds of processor time (the median, and the first, which also imports)")
    for case in cases():
        taken = []
        for round_ in range(ROUNDS):  # with other uncertainties each time, so that no cache has seen the nudges
            start = time.process_time()
            measurement = Measurement(KINDS[case.kind], case.readings, "astm", recordings=case.tables.get)
            found = budgets(measurement, inputs := inputs_of(measurement, 1 + round_ / 100))
            taken.append(time.process_time() - start)
        assert any(each.standard for each in found.values())
        work = f"{len(inputs)} inputs, {len(found)} results, {max(each.draws for each in found.values())} draws"
        print(f"  {case.name:36}{median(taken):5.2f} ({taken[0]:.2f}); target {case.target_seconds:g}; {work}")


def last_place(*figures: float) -> float:
    """Return the step that these figures seem to have been rounded to."""
    return next((step for step in (1, 0.1, 0.01) if all(round(each / step, 6) % 1 == 0 for each in figures)), 0.001)


def peak_budgets(points: list[list[float]], *, with_rounded_points: bool) -> dict[str, Budget]:
    rows = [{"water_content_pct": water, "dry_density_mg_m3": dry} for water, dry in points]
    measurement = Measurement(KINDS["proctor"], {"points": rows}, "bs")
    inputs = []
    for name in rows[0] if with_rounded_points else ():
        step = last_place(*(row[name] for row in rows))
        inputs += [Input(name, "", step / 12**0.5, (Move(f"points.{index}.{name}"),)) for index in range(len(rows))]
    return budgets(measurement, inputs, results=PEAK)


def half_step(result: str, figure: float) -> float:
    """These laboratories report a maximum to 0.01 Mg/m³ and an optimum to two figures, or else as finely as it is."""
    usual = 0.01 if result == "max_dry_density_mg_m3" else 1 if figure >= 10 else 0.1
    return min(usual, last_place(figure)) / 2


def score_peaks(file: Path) -> None:
    tests = [each for each in json.loads(file.read_text())["tests"] if not each["excluded"]]
    print(f"The laboratory's own peak within our ± U, of {len(tests)} real tests (aim: 95 %). Nothing is tuned on them")
    for title, rounded in (("The choice of curve alone", False), ("With the rounding of the file's points", True)):
        found = [peak_budgets(test["points"], with_rounded_points=rounded) for test in tests]
        print(f"  {title}; {found.count({})} tests have no fitted peak, and count as misses")
        for allowance, words in ((0, "its figure taken as exact"), (1, "allowing for its figure's rounding")):
            held = {
                result: [
                    result in ours
                    and abs(ours[result].value - test[theirs])
                    <= ours[result].expanded + allowance * half_step(result, test[theirs]) + 1e-9
                    for test, ours in zip(tests, found, strict=True)
                ]
                for result, theirs in PEAK.items()
            }
            dry, water, both = (100 * np.mean(each) for each in (*held.values(), np.all([*held.values()], axis=0)))
            print(f"    {words:36} maximum {dry:.1f} %, optimum {water:.1f} %, both {both:.1f} %")
        for result in PEAK:
            widths = [ours[result].expanded for ours in found if ours]
            print(
                f"    U of {result}: median {median(widths):.3g}, nine in ten under {quantiles(widths, n=10)[-1]:.3g}"
            )


def main() -> None:
    time_budgets()
    if folder := os.environ.get("GEOLAB_REAL_DATA"):
        score_peaks(Path(folder) / "compaction.json")
    else:
        print("Set GEOLAB_REAL_DATA to a folder with compaction.json to score the Proctor's intervals.")


if __name__ == "__main__":
    main()
