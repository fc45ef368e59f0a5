"""The `verify` command: run the worked examples, and write the record for a laboratory's validation file."""

import json
import sys
from dataclasses import asdict
from itertools import groupby
from pathlib import Path
from typing import Any

import typst

from apps.domain.verification import EXAMPLES, Outcome, verify
from apps.domain.verification.summary import facts_of_run, printed_lines, release


def main(pdf: Path | None) -> int:
    """Return 0 if every example agrees, 1 on a miss, and 2 if the record cannot be written."""
    outcomes = verify()
    print(*printed_lines(outcomes), sep="\n")
    if pdf:
        try:
            pdf.write_bytes(_record(outcomes))
        except OSError as problem:
            print(f"Cannot write {pdf}: {problem.strerror}.", file=sys.stderr)
            return 2
        print(f"Wrote {pdf}")
    return 0 if all(outcome.passed for outcome in outcomes) else 1


def _record(outcomes: list[Outcome]) -> bytes:
    facts = facts_of_run()
    record = {
        "version": release(),
        "run": dict(facts)["Run"],
        "passed": all(outcome.passed for outcome in outcomes),
        "outcome": printed_lines(outcomes)[-1],
        "facts": facts,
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


def _given(value: Any, *, nested: bool = False) -> str:
    if isinstance(value, dict):
        text = "; ".join(f"{name} {_given(each, nested=True)}" for name, each in value.items())
        return f"({text})" if nested else text
    return ", ".join(_given(each, nested=True) for each in value) if isinstance(value, list) else str(value)
