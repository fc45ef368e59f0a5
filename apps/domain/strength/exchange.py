"""What the strength tests share in other people's files: writing their specimens, and reading another laboratory's."""

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from statistics import fmean
from typing import Any

from ..calculation.fields import result_specs
from ..calculation.formats import ChildRows, Fields, first_match
from ..calculation.outcome import Calculation
from ..calculation.reported import OutsideReport
from ..calculation.shapes import shape_of
from ..measures.messages import say, with_unit
from ..mechanics.fit import Line
from .specimen import Which, record_mean

_PREPARATIONS = {"compacted": "compact", "remoulded": r"^r$|^rem|recons|^dist", "undisturbed": r"^u$|^undis|intact"}
# Some programs write 0 where nothing was measured. None of these can be 0.
_NEVER_ZERO = re.compile(
    r"diameter_mm|height_mm|deviator|_strength_kpa|_shear_kpa|failure_strain|cbr_pct|water_content"
)
_OFF_ENVELOPE = 0.15  # of the mean strength; an envelope drawn by eye stays well within it


def condition(calculation: Calculation) -> str:
    """Return the code of how the soil was prepared. AGS counts compacted soil as remoulded."""
    preparation = calculation.readings.get("preparation")
    return "" if not preparation else "UNDISTURBED" if preparation == "undisturbed" else "REMOULDED"


def preparation_in(*texts: str) -> str | None:
    return first_match(_PREPARATIONS, *texts)


def specimen_rows(
    rows: ChildRows, more: Callable[[Calculation, Mapping[str, Any]], Fields] = lambda calculation, specimen: {}
) -> ChildRows:
    """Have a test's specimens written under their own numbers, with `more` fields, but not those left out."""

    def written(calculation: Calculation) -> list[Fields]:
        found = []
        for number, specimen in enumerate(calculation.reported.get(rows.table) or (), 1):
            row = {heading: specimen.get(name) or "" for heading, name in rows.names.items()}
            if any(row.values()) and specimen.get("left_out") != "yes":
                found.append(row | more(calculation, specimen) | {rows.numbered_by or "SPEC_REF": str(number)})
        return found

    return replace(rows, written=written, may_be_empty=True)


def mode_of(specimen: Mapping[str, Any]) -> str:
    """A plus would join two codes."""
    return " ".join((specimen.get("failure_mode") or "").replace("+", " and ").split())


@dataclass(frozen=True)
class Reported:
    """One of another laboratory's specimens."""

    which: Which
    results: dict[str, Any]
    texts: dict[str, Any]  # as reported
    fields: Fields
    report: OutsideReport

    def number(self, heading: str) -> float | None:
        return float(self.fields[heading]) if heading in self.fields else None

    def copy(self, name: str, of: str) -> None:
        """Let a reported figure stand for one that is missing, with its digits."""
        if name not in self.results and of in self.results:
            self.results[name], self.texts[name] = self.results[of], self.texts.get(of)

    def work_out(self, name: str, label: str, formula: str, value: float, **stresses: float) -> None:
        """Fill a gap. A reported figure stands."""
        if name not in self.results:
            numbers = {symbol: with_unit(stress, "_kpa") for symbol, stress in stresses.items()}
            step = self.report.sheet.step
            self.results[name] = step(self.which.at(name), self.which.label(label), formula, value, **numbers)


def take_specimens(report: OutsideReport) -> list[Reported]:
    """Take each specimen's figures, its mode of failure and its remarks, and how the soil was prepared."""
    report.take_rows()
    form, child = report.supplied.form, report.child
    if not (form and child):
        return []
    if preparation := preparation_in(report.supplied.fields.get(f"{form.group}_COND", "")):
        report.readings["preparation"] = preparation
    rows = zip(report.results[child.table], report.texts[child.table], report.supplied.point_fields, strict=True)
    specimens = [Reported(Which(index), *row, report) for index, row in enumerate(rows)]
    remarks: dict[str, list[str]] = {}
    for each in specimens:
        _pass_over_zeros(each, child)
        if mode := each.fields.get(f"{child.group}_MODE"):
            each.results["failure_mode"] = mode
        if not form.has_row_per_specimen and (remark := each.fields.get(f"{child.group}_REM")):
            remarks.setdefault(remark, []).append(str(each.which.index + 1))
    for remark, numbers in remarks.items():
        whose = f"specimen{'s' * (len(numbers) > 1)} {', '.join(numbers)}"
        report.sheet.inform("remark", f"The laboratory says of {whose}: {remark}")
    return specimens


def _pass_over_zeros(specimen: Reported, child: ChildRows) -> None:
    zeros = [name for name, value in specimen.results.items() if value == 0 and _NEVER_ZERO.search(name)]
    for name in zeros:
        del specimen.results[name], specimen.texts[name]
    if zeros:
        specs = result_specs(shape_of(specimen.report.model, child.table).model)
        message = f"{'; '.join(specs[name].label for name in zeros)}: given as 0, and taken as not determined."
        specimen.report.sheet.warn("zero_figure", specimen.which.label(message))


def halve(specimen: Reported, whole: str, label: str) -> None:
    """Complete a stress at failure or the undrained strength from the other, and compare them if both are given."""
    half = "undrained_strength_kpa"
    stress, strength = specimen.results.get(whole), specimen.results.get(half)
    if stress and not strength:
        specimen.work_out(half, "Undrained strength", "{q} / 2", stress / 2, q=stress)
    elif strength and not stress:
        specimen.work_out(whole, label, "2 × {su}", 2 * strength, su=strength)
    elif stress and strength and abs(strength - stress / 2) > 1 + 0.05 * strength:  # it is often given to two figures
        message = f"The undrained strength is not half the {label.lower()}. The reported figures stand."
        specimen.report.sheet.warn("inconsistent", specimen.which.label(message))


def give_mean(report: OutsideReport, name: str, specimens: list[Reported], of: str = "") -> float | None:
    """Return the test's own figure, or else give it the specimens' mean. That of a single one keeps its digits."""
    if name in report.given:
        return report.given[name]
    of = of or name
    if not (found := [each for each in specimens if of in each.results]):
        return None
    mean = record_mean([each.results[of] for each in found], name, f"{report.label(name)}, as a mean", report.sheet)
    report.results[name] = mean
    if len(found) == 1 and (text := found[0].texts.get(of)):
        report.texts[name] = text
    return mean


def give_sensitivity(report: OutsideReport, intact_kpa: float | None, remoulded_kpa: float | None) -> None:
    if intact_kpa and remoulded_kpa:
        numbers = {"su": with_unit(intact_kpa, "_kpa"), "sur": with_unit(remoulded_kpa, "_kpa")}
        ratio = report.sheet.step("sensitivity", "Sensitivity", "{su} / {sur}", intact_kpa / remoulded_kpa, **numbers)
        report.results["sensitivity"] = ratio


def pairs(specimens: list[Reported], first: str, second: str) -> Iterator[tuple[float, float]]:
    rows = (each.results for each in specimens)
    return ((row[first], row[second]) for row in rows if first in row and second in row)


def check_envelope(report: OutsideReport, title: str, line: Line, points: list[tuple[float, float]]) -> None:
    """Warn where a reported envelope runs wide of the reported points."""
    if not points:
        return
    miss = fmean(abs(y - line.at(x)) for x, y in points)
    if miss > 2 + _OFF_ENVELOPE * fmean(y for _, y in points):
        facts = say(f"The reported {title} misses its specimens by ", with_unit(miss, "_kpa", 2), " on average.")
        report.sheet.warn("inconsistent", say(facts, " The reported figures stand."))
