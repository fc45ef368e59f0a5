"""Saying which specimen a finding is about. A sheet shows one specimen at a time, and a report shows no cells."""

import re
from collections.abc import Mapping
from functools import cache
from typing import Any

from .fields import Readings, reading_specs, result_specs
from .sheet import Finding, Sheet

STAGE = "Stage"


@cache
def _row_labels(model: Any) -> dict[str, str]:
    specs = reading_specs(model) if issubclass(model, Readings) else result_specs(model)
    return {name: spec.row_label for name, spec in specs.items() if spec.row_label}


def specimen_at(model: Any, path: str) -> str:
    """Return such as "Specimen 2" for a path in these readings or results, or "" where it lies in no specimen."""
    table, _, rest = path.partition(".")
    label, index = _row_labels(model).get(table), rest.partition(".")[0]
    return f"{label} {int(index) + 1}" if label and index.isdecimal() else ""


def name_specimens(model: type[Readings], sheet: Sheet) -> None:
    """Lead each finding about a specimen with its name, and with the row's number, unless it names one already."""
    if not _row_labels(model):
        return
    for finding in sheet.findings:
        path = (finding["field"] or "").removeprefix(sheet.prefix)
        name = specimen_at(model, path)
        if name and not re.match(rf"{name}\b", finding["message"]):
            rows = [key for key in path.split(".")[2:] if key.isdecimal()]
            _lead(finding, f"{name}, row {int(rows[0]) + 1}: " if rows else f"{name}: ")


def staged_tables(model: type[Readings], readings: Mapping[str, Any]) -> list[str]:
    """Return the tables of specimens whose rows these readings make the stages of one."""
    return [name for name, spec in reading_specs(model).items() if spec.staged_by and readings.get(spec.staged_by)]


def name_stages(model: type[Readings], readings: Mapping[str, Any], sheet: Sheet) -> None:
    """Turn "Specimen 2" into "Stage 2" at the head of the findings and the working of a multistage test."""
    for table in staged_tables(model, readings):
        label = _row_labels(model)[table]
        numbered = re.compile(rf"^{label}(?= \d)")
        for finding in sheet.findings:
            if numbered.match(finding["message"]):
                _lead(finding, STAGE, in_place_of=label)
        for step in sheet.working:
            step["label"] = numbered.sub(STAGE, step["label"])


def _lead(finding: Finding, words: str, in_place_of: str = "") -> None:
    finding["message"] = words + finding["message"].removeprefix(in_place_of)
    if quantities := finding.get("quantities"):
        shift = len(words) - len(in_place_of)
        finding["quantities"] = [each._replace(start=each.start + shift) for each in quantities]
