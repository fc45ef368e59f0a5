"""Running a declaration on what was typed."""

import math
from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache
from typing import Any

from ..measures.rounding import plain
from ..measures.standards import Standard
from .declaration import Calculator, Kind
from .designations import Accredited, cite
from .equipment import Calibrations, fill_from_equipment
from .fields import Results, result_specs
from .outcome import Calculation
from .paths import set_at
from .recording import Recordings
from .shapes import shape_of
from .sheet import Sheet, Source, finding_of
from .slips import check_readings, check_results
from .specimens import name_specimens, name_stages
from .tares import check_tares
from .validation import capped, read

SOURCE_SET_ASIDE = "source_set_aside"


def evaluate(
    calculator: Calculator,
    typed: Any,
    standard: Standard = "astm",
    *,
    sources: Mapping[str, Source] | None = None,
    family: Callable[[], Sequence[Source]] | None = None,
    calibrations: Calibrations | None = None,
    candidates: Sequence[Sequence[Source]] = (),
    accredited: Accredited | None = None,
    recordings: Recordings | None = None,
) -> Calculation:
    """Calculate all that `typed` allows. Bad entries become findings of level "error"; nothing is raised.

    `candidates` holds each set of tests that could supply one input and disagree. `accredited` holds the designations
    and editions that the laboratory has set. `recordings` fetches the table of a logger's file by its id.
    """
    kind = calculator if isinstance(calculator, Kind) else None
    sheet = Sheet(standard, sources or {}, prefix="readings." if kind else "", recordings=recordings, typed=typed)
    if calibrations:
        typed = fill_from_equipment(calculator.readings, typed, calibrations, sheet)
    readings = read(calculator.readings, typed, sheet)
    if kind and sheet.equipment:
        readings = kind.from_calibrations(readings, sheet)
    if kind and family and kind.wants_family(readings):
        sheet.family = family()
    try:
        results = calculator.calculate(readings, sheet).model_dump()
        _require_finite([results, sheet.cells, [step["value"] for step in sheet.working]])
    except ArithmeticError:
        results, sheet.cells, sheet.working, sheet.wording = calculator.results().model_dump(), {}, [], {}
        sheet.refuse("", "These readings cannot all be right: they lead to a division by zero or an endless value.")
    _account_for_sources(sheet, candidates)
    numbers = readings.model_dump(mode="json", exclude_unset=True)
    check_tares(calculator.readings, numbers, sheet)
    check_readings(calculator.readings, numbers, sheet)
    check_results(calculator.results, results, sheet)
    name_specimens(calculator.readings, sheet)
    name_stages(calculator.readings, numbers, sheet)
    reported = report(calculator.results, results, standard)
    for path, text in sheet.wording.items():
        set_at(reported, path, text)
    refused = {finding["field"] for finding in sheet.findings if finding["level"] == "error"}
    # A refused cell is not also missing.
    findings = [each for each in sheet.findings if each["code"] != "incomplete" or each["field"] not in refused]
    method = ""
    if kind:
        followed = [kind.method(readings, standard), *sheet.also_by]
        method = cite(followed, kind.key, kind.published, standard, accredited or {})
    return Calculation(
        standard=standard,
        readings=numbers,
        results=results,
        reported=reported,
        method=method,
        findings=capped(findings),
        working=sheet.working,
        cells=sheet.cells,
        inputs=sheet.inputs,
        used=sheet.used,
    )


def _account_for_sources(sheet: Sheet, candidates: Sequence[Sequence[Source]]) -> None:
    """Say where an input had rivals or was joined from several tests, and note each test that the results rest on."""
    for tests in candidates:
        if sheet.asked.isdisjoint(test.kind for test in tests):
            continue
        kept = next((sheet.sources[test.kind] for test in tests if test.kind in sheet.sources), None)
        facts = f"{tests[0].label}: there are {len(tests)} tests that this one could draw on, and they disagree."
        outcome = "It keeps the one that it was calculated with" if kept else "None is used"
        if kept:  # also while that one has no figures, or the next calculation would take another
            sheet.used[kept.kind] = kept.id
        sheet.findings.append(
            {
                "code": "ambiguous_source",
                "level": "warning",
                "message": f"{facts} {outcome} until one is chosen.",
                "field": f"uses.{(kept or tests[0]).kind}",
                "tests": [test.id for test in tests],
            }
        )
    for kind in list(sheet.used):
        source = sheet.sources[kind]
        sheet.used |= {f"{kind}.{number}": pk for number, pk in enumerate(source.completed_by, 2)}
        for how in dict.fromkeys(source.joins):
            sheet.inform("joined", how)
        if source.set_aside:
            message = f"{source.label} was set aside: an engineer chose another test of that sample. Link that one."
            sheet.findings.append(finding_of(SOURCE_SET_ASIDE, "warning", message, f"uses.{kind}"))
        elif source.disputed:
            message = f"{source.label} disagrees with another test of that sample, and no engineer has chosen yet."
            sheet.findings.append(finding_of("source_in_conflict", "warning", message, f"uses.{kind}"))


def _require_finite(tree: Any) -> None:
    for value in tree.values() if isinstance(tree, dict) else tree:
        if isinstance(value, float):
            if not math.isfinite(value):
                raise FloatingPointError
        elif isinstance(value, dict | list):
            _require_finite(value)


def report(model: type[Results], results: Mapping[str, Any], standard: str) -> dict[str, Any]:
    """Return the results as text, rounded as the standard reports them. Undetermined ones stay None."""

    def text(name: str, value: Any) -> Any:
        if value is None:
            return None
        if isinstance(value, float):
            return (specs[name].rounding_under(standard) or plain)(value)
        if isinstance(value, list):
            rounding = specs[name].rounding_under(standard) or plain  # once, for a curve's many points
            if rounding is plain and set(map(type, value)) == {float}:
                return list(_plain_curve(tuple(value)))
            return [rounding(each) if type(each) is float else text(name, each) for each in value]
        if isinstance(value, dict):
            nested = shape_of(model, name).model
            return report(nested, value, standard) if nested else value
        if isinstance(value, bool):
            return "yes" if value else "no"
        return text(name, float(value)) if isinstance(value, int) else value

    specs = result_specs(model)
    return {name: text(name, results.get(name)) for name in specs}


@lru_cache(maxsize=128)
def _plain_curve(points: tuple[float, ...]) -> tuple[str, ...]:
    """A save moves few of a test's curves, and they hold most of its numbers."""
    return tuple(map(plain, points))
