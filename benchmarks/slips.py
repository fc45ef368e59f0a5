"""How many slips of the finger are caught, and how many sound tests are queried: `python -m benchmarks.slips`.

Each sound verification example gets one slip at a time in each numeric reading: times ten, a tenth, and each pair of
neighbouring digits transposed. A slip counts when it is refused, or moves a headline result by over 5 % or takes it
away. It is caught when it is refused, or brings a warning that the sound example did not have at that cell.

With GEOLAB_REAL_DATA, other laboratories' figures are typed in too. Nearly all are sound, so few should be queried.
`--list` prints each missed slip and each query.
"""

import csv
import json
import os
import re
import sys
import tomllib
from collections import Counter, defaultdict
from collections.abc import Iterator
from copy import deepcopy
from pathlib import Path
from typing import Any

import django

from apps.domain.calculation.declaration import Kind
from apps.domain.calculation.engine import evaluate
from apps.domain.calculation.fields import result_specs
from apps.domain.calculation.outcome import Calculation
from apps.domain.calculation.paths import leaves, set_at
from apps.domain.calculation.slips import transpositions
from apps.domain.measures.rounding import plain
from apps.domain.registry import KINDS
from apps.domain.verification import EXAMPLES, readings_of

MOVED = 0.05
WITH_UNIT = re.compile(r"([\d.]+)( \D\S*)")
# Warnings that a method was not followed to the letter. They doubt no reading, so they are no false alarm.
OF_METHOD = {"incomplete", "few_trials", "out_of_range", "extrapolated"}
REPORTED_IN_AGS = ("water_content", "specific_gravity", "grading", "atterberg", "shrinkage_limit", "linear_shrinkage")
Typed = dict[str, Any]


def warnings_of(calculation: Calculation) -> Counter[tuple[str, str | None]]:
    return Counter((each["code"], each["field"]) for each in calculation.findings if each["level"] != "info")


def headline(kind: Kind, calculation: Calculation) -> dict[str, float]:
    """A short sedimentation test does not reach the clay, so its points stand for it too."""
    names = [name for name, spec in result_specs(kind.results).items() if spec.headline]
    if kind.name in ("hydrometer", "pipette"):
        names.append("passing")
    figures = leaves({name: calculation.results[name] for name in names})
    return {path: value for path, value in figures if isinstance(value, float)}


def slipped(readings: Typed) -> Iterator[tuple[str, Typed]]:
    """Yield the readings with one slip, and what it was."""
    for path, typed in leaves(readings):
        if isinstance(typed, str) and (match := WITH_UNIT.fullmatch(typed)):
            value, unit = float(match[1]), match[2]
        elif type(typed) in (int, float):
            value, unit = typed, ""
        else:
            continue
        for slip in sorted({float(plain(each, 10)) for each in (value * 10, value / 10, *transpositions(value))}):
            if slip != value:
                set_at(wrong := deepcopy(readings), path, plain(slip, 10) + unit)
                yield f"{path} {plain(value, 10)} as {plain(slip, 10)}", wrong


def slips_of(kind: Kind) -> Iterator[tuple[bool, str]]:
    """Yield whether each slip that counts was caught, and what it was."""
    examples = tomllib.loads((EXAMPLES / f"{kind.name}.toml").read_text("utf-8"))["example"]
    for number, example in enumerate(examples, 1):
        if example.get("refused") or example.get("findings"):
            continue
        readings, standard = readings_of(example["given"]), example.get("standard", "astm")
        sound = evaluate(kind, readings, standard)
        before = headline(kind, sound)
        for what, wrong in slipped(readings):
            calculation = evaluate(kind, wrong, standard)
            after = headline(kind, calculation)
            moved = any(path not in after or abs(after[path] - old) > MOVED * abs(old) for path, old in before.items())
            if calculation.errors or moved:
                yield bool(warnings_of(calculation) - warnings_of(sound)), f"example {number}: {what}"


def real_curves(folder: Path) -> Iterator[tuple[str, str, Typed]]:
    """Yield the label, the kind and the readings of each real test."""
    for test in json.loads((folder / "grading.json").read_text())["tests"]:
        points = [{"size_mm": size, "passing_pct": pct} for size, pct, _ in test["points"]]
        yield "Grading curves", "grading", {"passing": points}
    for test in json.loads((folder / "compaction.json").read_text())["tests"]:
        points = [{"water_content_pct": water, "dry_density_mg_m3": dry} for water, dry in test["points"]]
        if len(points) >= 4:
            yield "Proctor curves", "proctor", {"effort": "standard", "points": points}


def real_ags(folder: Path) -> Iterator[tuple[str, str, Typed]]:
    """Yield what the AGS files report of the index tests, as a technician would type it."""
    from apps.exchange.ags.contents import Contents
    from apps.exchange.ags.edition3 import modernise
    from apps.exchange.ags.importing import _WANTED
    from apps.exchange.ags.reader import read
    from apps.exchange.findings import Findings

    for path in sorted(folder.glob("ags[34]/*")):
        findings = Findings()
        document = read(path.read_bytes(), _WANTED, findings)
        if document.edition == 3:
            modernise(document, findings)
        for sample in Contents(document, findings).samples.values():
            for result in (each for each in sample.results if each.kind in REPORTED_IN_AGS):
                result.read(findings)
                if readings := result.calculation("bs", findings).readings:
                    yield f"AGS, {KINDS[result.kind].label.lower()}", result.kind, readings


def real_sheets(folder: Path) -> Iterator[tuple[str, str, Typed]]:
    """Yield the liquid and plastic limit tests that come with their tins' masses."""
    sheets = {
        "liquid_limit_trials": "experiment-1-liquid_limit_raw_data.csv",
        "plastic_limit_trials": "experiment-1-plastic-sand-size-limit-raw-data.csv",
    }
    columns = {"tare_g": "tin_tare", "wet_g": "tin_w_wet_sample", "dry_g": "tin_w_OD_sample", "blows": "blow_count"}
    for table, name in sheets.items():
        tests = defaultdict(list)
        with (folder / "raw/atterberg" / name).open(encoding="utf-8-sig") as file:
            for row in csv.DictReader(file):
                trial = {key: row[column] for key, column in columns.items() if row.get(column, "NA") != "NA"}
                if "dry_g" in trial:
                    tests[row["expt_mix_num"]].append(trial)
        for trials in tests.values():
            yield f"Bench sheets, {table.replace('_', ' ')}", "atterberg", {table: trials}


def print_catch_rates(listing: bool) -> None:
    caught = counted = 0
    for kind in KINDS.values():
        slips = list(slips_of(kind))
        missed = [what for is_caught, what in slips if not is_caught]
        caught, counted = caught + len(slips) - len(missed), counted + len(slips)
        print(f"{kind.label}: {len(slips) - len(missed)} of {len(slips)} slips caught")
        for what in missed if listing else ():
            print(f"    {what}")
    print(f"All kinds: {caught} of {counted} slips caught, {100 * caught / counted:.1f} %")


def print_false_alarms(folder: Path, listing: bool) -> None:
    queries: defaultdict[str, list[list[str]]] = defaultdict(list)
    for label, kind, readings in (*real_curves(folder), *real_ags(folder), *real_sheets(folder)):
        is_bench = label.startswith("Bench")
        findings = evaluate(KINDS[kind], readings, "astm" if is_bench else "bs").findings
        ignored = OF_METHOD if is_bench else {"incomplete"}
        doubts = (each for each in findings if each["level"] != "info" and each["code"] not in ignored)
        queries[label].append([each["message"] for each in doubts])
    for label, tests in queries.items():
        queried = [messages for messages in tests if messages]
        print(f"{label}: {len(queried)} of {len(tests)} real tests queried, {100 * len(queried) / len(tests):.1f} %")
        for messages in queried if listing else ():
            print(f"    {' '.join(messages)}")


def main() -> None:
    listing = "--list" in sys.argv
    print_catch_rates(listing)
    if folder := os.environ.get("GEOLAB_REAL_DATA"):
        os.environ.setdefault("DJANGO_SETTINGS_MODULE", "geolab.settings")
        django.setup()  # the reader of AGS files imports the models
        print_false_alarms(Path(folder), listing)


if __name__ == "__main__":
    main()
