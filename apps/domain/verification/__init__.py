"""Worked examples, run against the installed code.

`examples/NAME.toml` holds those of the kind or tool of that name. An example has an `origin`, perhaps a `standard`,
its readings under `given` (a table is written by its columns), and any of these expectations:

    results.PATH = [value, tolerance], or an exact word    reported.PATH = "text"    undetermined = [PATH, ...]
    findings = [code, ...]    no_findings = [code, ...]    refused = the path at or under which an error stands

An example of a test that a laboratory defines also has its `definition`.
"""

import tomllib
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..calculation.declaration import Calculator
from ..calculation.engine import evaluate
from ..calculation.fields import result_specs
from ..calculation.outcome import Calculation
from ..calculation.paths import value_at
from ..calculation.shapes import owner_of
from ..measures.rounding import exact
from ..measures.scientific import number_of
from ..measures.units import unit_of
from ..registry import KINDS, declaration_of
from ..tools import TOOLS

EXAMPLES = Path(__file__).with_name("examples")
_KEYS = {"origin", "standard", "definition", "given"}
_KEYS |= {"results", "reported", "undetermined", "findings", "no_findings", "refused"}


@dataclass(frozen=True)
class Check:
    what: str
    expected: str
    obtained: str
    passed: bool


@dataclass(frozen=True)
class Outcome:
    subject: str
    number: int
    origin: str
    method: str
    given: dict[str, Any]
    checks: list[Check]

    @property
    def passed(self) -> bool:
        return bool(self.checks) and all(check.passed for check in self.checks)


def verify(folder: Path = EXAMPLES) -> list[Outcome]:
    """Run every example. A kind or tool without examples is a miss, and so are examples without their calculator."""
    calculators: dict[str, Calculator] = {**KINDS, **TOOLS}
    examples = {path.stem: tomllib.loads(path.read_text("utf-8"))["example"] for path in sorted(folder.glob("*.toml"))}
    outcomes = []
    for name in {**calculators, **examples}:
        if name in calculators and examples.get(name):
            outcomes += [_run(calculators[name], number, each) for number, each in enumerate(examples[name], 1)]
        else:
            absent = Check("Worked examples" if name in calculators else "Calculation", "installed", "missing", False)
            outcomes.append(Outcome(name, 1, "", "", {}, [absent]))
    return outcomes


def _run(calculator: Calculator, number: int, example: dict[str, Any]) -> Outcome:
    if unknown := example.keys() - _KEYS:
        raise ValueError(f"Example {number} of {calculator.name} has unknown keys: {', '.join(sorted(unknown))}.")
    subject = calculator.label
    if "definition" in example:
        calculator = declaration_of(calculator.name, example["definition"])
    calculation = evaluate(calculator, readings_of(example["given"]), example.get("standard", "astm"))
    checks = list(_checks(calculator, example, calculation))
    return Outcome(subject, number, example["origin"], calculation.method, example["given"], checks)


def readings_of(given: dict[str, Any]) -> dict[str, Any]:
    return {name: _rows(value) for name, value in given.items()}


def _rows(value: Any) -> Any:
    if isinstance(value, dict) and all(isinstance(column, list) for column in value.values()):
        return [dict(zip(value, row, strict=True)) for row in zip(*value.values(), strict=True)]
    if isinstance(value, list):  # specimens, each with its own tables
        return [readings_of(each) if isinstance(each, dict) else each for each in value]
    return value


def _checks(calculator: Calculator, example: dict[str, Any], calculation: Calculation) -> Iterator[Check]:
    expected = example.get("results", {}) | dict.fromkeys(example.get("undetermined", ()))
    for path, wanted in expected.items():
        got = value_at(calculation.results, path)
        if isinstance(wanted, list):
            value, tolerance = wanted
            near = isinstance(got, int | float) and abs(exact(got) - exact(value)) <= exact(tolerance)
            span = f"{number_of(path, value, 9)} ± {number_of(path, tolerance)}"
            yield Check(_label(calculator, path), span, _text(got, path), near)
        else:
            yield Check(_label(calculator, path), _text(wanted), _text(got), got == wanted)
    for path, wanted in example.get("reported", {}).items():
        got = value_at(calculation.reported, path)
        yield Check(f"{_label(calculator, path)}, as reported", wanted, _text(got), got == wanted)
    codes = {finding["code"] for finding in calculation.findings}
    for key, due in (("findings", True), ("no_findings", False)):
        for code in example.get(key, ()):
            words = {True: "raised", False: "not raised"}
            yield Check(f"Finding “{code}”", words[due], words[code in codes], (code in codes) == due)
    obtained = calculation.errors[0]["message"] if calculation.errors else "accepted"
    if path := example.get("refused"):
        there = any(f"{error['field']}.".startswith(f"{path}.") for error in calculation.errors)
        yield Check("Readings", "refused", obtained, there)
    elif calculation.errors:
        yield Check("Readings", "accepted", obtained, False)


def _label(calculator: Calculator, path: str) -> str:
    keys = path.split(".")
    try:
        owner, name = owner_of(calculator.results, path)
        label = result_specs(owner)[name].label
    except (KeyError, AttributeError):
        return path
    if len(keys) > 1 and not keys[1].isdecimal():
        label = f"{result_specs(calculator.results)[keys[0]].label} {label.lower()}"
    unit = f" ({unit_of(name)})" if unit_of(name) else ""
    return label + unit + "".join(f", row {int(key) + 1}" for key in keys if key.isdecimal())


def _text(value: Any, path: str = "") -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if value is None:
        return "not determined"
    return number_of(path, value, 7) if isinstance(value, int | float) else str(value)
