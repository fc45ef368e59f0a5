"""The `verify` command: run the worked examples, and write the record for a laboratory's validation file."""

import hashlib
import json
import platform
import sys
import tomllib
from dataclasses import asdict
from datetime import UTC, datetime
from importlib.metadata import version
from itertools import groupby
from pathlib import Path
from typing import Any

import typst

from apps.domain.verification import EXAMPLES, Outcome, verify


def main(pdf: Path | None) -> int:
    """Return 0 if every example agrees, 1 on a miss, and 2 if the record cannot be written."""
    outcomes = verify()
    for outcome in outcomes:
        for check in outcome.checks:
            if not check.passed:
                where = f"{outcome.subject}, example {outcome.number}"
                print(f"MISS {where}: {check.what}: expected {check.expected}, obtained {check.obtained}")
    print(_in_one_line(outcomes))
    if pdf:
        try:
            pdf.write_bytes(_record(outcomes))
        except OSError as problem:
            print(f"Cannot write {pdf}: {problem.strerror}.", file=sys.stderr)
            return 2
        print(f"Wrote {pdf}")
    return 0 if all(outcome.passed for outcome in outcomes) else 1


def _in_one_line(outcomes: list[Outcome]) -> str:
    passed, checks = sum(each.passed for each in outcomes), sum(len(each.checks) for each in outcomes)
    return f"{passed} of {len(outcomes)} worked examples agree ({checks} checks)."


def _record(outcomes: list[Outcome]) -> bytes:
    release = _release()
    run = f"{datetime.now(UTC):%Y-%m-%d %H:%M} UTC"
    record = {
        "version": release,
        "run": run,
        "passed": all(outcome.passed for outcome in outcomes),
        "outcome": _in_one_line(outcomes),
        "facts": [
            ["Software", f"GeoLab {release}"],
            ["Run", run],
            ["System", f"Python {platform.python_version()} on {platform.system()} {platform.machine()}"],
            ["Calculation code", f"SHA-256 {_fingerprint()}"],
        ],
        "subjects": [
            {
                "name": name,
                "examples": [asdict(each) | {"passed": each.passed, "given": _given(each.given)} for each in group],
            }
            for name, group in groupby(outcomes, lambda outcome: outcome.subject)
        ],
    }
    template = EXAMPLES.with_name("record.typ")
    return typst.compile(str(template), sys_inputs={"record": json.dumps(record)}, ignore_system_fonts=True)


def _release() -> str:
    """`./run` works from the source, which no package describes."""
    project = Path(__file__).resolve().parents[1] / "pyproject.toml"
    about = tomllib.loads(project.read_text("utf-8")).get("project", {}) if project.exists() else {}
    return str(about["version"]) if about.get("name") == "geolab" else version("geolab")


def _given(value: Any, *, nested: bool = False) -> str:
    if isinstance(value, dict):
        text = "; ".join(f"{name} {_given(each, nested=True)}" for name, each in value.items())
        return f"({text})" if nested else text
    return ", ".join(_given(each, nested=True) for each in value) if isinstance(value, list) else str(value)


def _fingerprint() -> str:
    """Return a digest of the calculation code, which ties the record to exactly what was run."""
    domain, digest = EXAMPLES.parents[1], hashlib.sha256()
    for name in sorted(path.relative_to(domain).as_posix() for path in domain.rglob("*.py")):
        digest.update(f"{name}\n{(domain / name).read_text('utf-8')}".encode())
    return digest.hexdigest()
