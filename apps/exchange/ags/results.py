"""One result of a file, with its points, as a record in the dictionary's units and as a calculation."""

import re
from dataclasses import dataclass, field
from functools import cache
from typing import Any, cast

from apps.domain.across_tests.supplied import as_supplied, is_possible
from apps.domain.calculation.fields import Results, shape_of
from apps.domain.calculation.formats import ChildRows, first_match, named_by
from apps.domain.calculation.outcome import Calculation
from apps.domain.calculation.reported import Supplied
from apps.domain.measures.standards import STANDARDS, Standard
from apps.domain.registry import KINDS

from ..findings import Findings
from .dictionary import dictionary
from .groups import GROUPS, NON_PLASTIC, SAMPLE_KEYS, figures_of, lab_heading
from .reader import Row
from .values import fields

_STANDARDS = {"aashto": "AASHTO", "astm": "ASTM", "iso": "ISO ?17892", "bs": "BS ?1377", "is": r"\bIS[ :]*2720"}
_EFFORTS = {
    None: "vibr",
    "standard": r"2\.5 ?kg|^2\.5$|light|D ?698|T ?99\b",
    "modified": r"4\.5 ?kg|^4\.5$|heavy|modified|D ?1557|T ?180\b",
}
_FRACTIONS = ("GRAG_VCRE", "GRAG_GRAV", "GRAG_SAND", "GRAG_SILT", "GRAG_CLAY", "GRAG_FINE")


@cache
def headings_read(group: str) -> tuple[str, ...]:
    """Return a result's or a point's own headings. Attached files and the strata are not imported."""
    skipped = {*SAMPLE_KEYS, "FILE_FSET", "GEOL_STAT"}
    for parent in GROUPS.values():
        if parent.points and parent.points.group == group:
            skipped |= {*parent.keys, parent.points.numbered_by if parent.points.is_curve else ""}
    return tuple(heading for heading in dictionary().groups[group] if heading not in skipped)


def mark_non_plastic(row: dict[str, str]) -> None:
    """NP stands for the plastic limit, or for the index where a plastic limit was found all the same."""
    for heading in ("LLPL_LL", "LLPL_PI"):
        if row.get(heading) == NON_PLASTIC:
            del row[heading]
    if row.setdefault("LLPL_PL", NON_PLASTIC) != NON_PLASTIC:
        row.setdefault("LLPL_PI", NON_PLASTIC)


def _with_unit(group: str, heading: str, row: dict[str, str]) -> str:
    return f"{row.get(heading, 'nothing')} {dictionary().groups[group][heading].unit}".strip()


@dataclass
class Result:
    group: str
    source: Row  # its own row, or else its first point's
    point_rows: list[Row] = field(default_factory=list)
    faults: list[tuple[str, str]] = field(default_factory=list)
    row: dict[str, str] = field(default_factory=dict)
    points: list[dict[str, str]] = field(default_factory=list)

    @property
    def record(self) -> dict[str, Any]:
        return {"group": self.group, "row": self.row, "points": self.points}

    @property
    def lab(self) -> str:
        return self.row.get(lab_heading(self.group), "")

    @property
    def kind(self) -> str:
        group = GROUPS[self.group]
        return named_by(group.named, self._texts()) or group.kinds[0]

    def _texts(self) -> list[str]:
        return [self.row.get(f"{self.group}_{ending}", "") for ending in ("TYPE", "METH", "REM")]

    def fault(self, code: str, message: str) -> None:
        self.faults.append((code, message))

    def read(self, findings: Findings) -> None:
        """Fill `row` and `points` with what can be used. The rest is told, both to the import and on the test."""
        group = GROUPS[self.group]
        if self.source.doubt:
            self.fault("field_count", self.source.doubt)
        self.row = fields(self.source, self.group, headings_read(self.group), findings, self.fault)
        if self.group == "LLPL":
            self._read_limits()
        elif self.group == "GRAG":
            self._drop_zeros_for_untested()
        kind = KINDS[self.kind]
        if group.named and not named_by(group.named, self._texts()):
            message = f"{self.group}_TYPE names no known method, so the test is filed under {kind.label.lower()}."
            self.fault("method_unknown", message)
        for heading, result in {**group.figures, **{name: added.result for name, added in group.added.items()}}.items():
            text = self.row.get(heading, NON_PLASTIC)
            if text != NON_PLASTIC and not is_possible(result, float(text.lstrip("#")), kind.results):
                self.fault("impossible", f"{heading} is {self.row.pop(heading)}, which cannot be. It was left out.")
        for code, message in self.faults:
            findings.warn(code, message, self.source.line)
        if group.points:
            self._read_points(group.points, shape_of(kind.results, group.points.table).model, findings)

    def _read_limits(self) -> None:
        row = self.row
        zeros = [name for name in ("LLPL_LL", "LLPL_PL") if row.get(name, "NP") != "NP" and not float(row[name])]
        said_so = re.search(r"(?<!not )\bnon[- ]?plastic", row.get("LLPL_REM", ""), re.IGNORECASE)
        non_plastic = NON_PLASTIC in (row.get(f"LLPL_{ending}") for ending in ("LL", "PL", "PI"))
        if zeros:
            for heading in (*zeros, "LLPL_PI"):  # an index that rests on a limit of 0 is none
                row.pop(heading, None)
            taken = "non-plastic" if said_so or non_plastic else "not determined, though it may mean non-plastic"
            self.fault("zero_limit", f"{' and '.join(zeros)} given as 0, which no limit can be. Taken as {taken}.")
        if non_plastic or (said_so and "LLPL_PL" not in row and "LLPL_PI" not in row):
            mark_non_plastic(row)

    def _drop_zeros_for_untested(self) -> None:
        given = {heading: float(self.row[heading]) for heading in _FRACTIONS if heading in self.row}
        untested = list(given) if len(given) > 3 and not any(given.values()) else []
        if given.get("GRAG_FINE", 0) > 1 and given.get("GRAG_SILT") == given.get("GRAG_CLAY") == 0:
            untested = ["GRAG_SILT", "GRAG_CLAY"]
        for heading in untested:
            del self.row[heading]
        if untested:
            self.fault("zero_fraction", f"{', '.join(untested)} given as 0, which cannot add up. Taken as not tested.")

    def _read_points(self, child: ChildRows, model: type[Results], findings: Findings) -> None:
        group, x, y = child.group, child.x, child.y
        needed = (x, y) if child.is_curve else () if child.numbered_by else (x,)
        kept: dict[float, dict[str, str]] = {}
        for index, row in enumerate(self.point_rows):
            point = fields(row, group, headings_read(group), findings)
            for heading, result in child.columns.items():
                if heading in point and not is_possible(result, float(point[heading]), model):
                    text = point.pop(heading)
                    if heading not in needed:
                        findings.warn("impossible", f"{heading} is {text}, which cannot be. It was left out.", row.line)
            if bad := [heading for heading in needed if heading not in point]:
                fault = f"A point whose {' and '.join(bad)} is blank or impossible was left out."
            elif (first := kept.setdefault(index if child.numbered_by else -float(point[x]), point)) is point:
                continue
            elif first == point or (child.is_curve and float(first[y]) == float(point[y])):
                findings.inform("repeated_point", "The point repeats an earlier one, and is kept once.", row.line)
                continue
            else:
                fault = f"{_with_unit(group, x, point)} is given twice: {_with_unit(group, y, first)} was kept, "
                fault += f"and {_with_unit(group, y, point)} left out."
            findings.warn("point_left_out", fault, row.line)
            if ("point_left_out", fault) not in self.faults:
                self.fault("point_left_out", fault)
        self.points = [kept[place] for place in sorted(kept)]
        if child.numbered_by and not child.is_curve:
            self._order_by_number(child.numbered_by)

    def _order_by_number(self, heading: str) -> None:
        """Rows are shown as 1, 2, 3, so the test says where the file numbers them otherwise."""
        if all(row.get(heading, "").isdecimal() for row in self.points):
            self.points.sort(key=lambda row: int(row[heading][:9]))
        numbers = [row.get(heading, "blank") for row in self.points]
        if numbers != [str(number) for number in range(1, len(numbers) + 1)]:
            self.fault(
                "renumbered", f"The rows shown here from 1 on have {heading} {', '.join(numbers)[:200]} in the file."
            )

    def _standard(self, usual: str) -> Standard:
        if (stated := self.row.get(f"{self.group}_XSTD", "").lower()) in STANDARDS:
            return stated
        standard = first_match(_STANDARDS, *self._texts()[1:2]) or usual
        if standard != "iso" and any(heading in self.row for heading in _FRACTIONS):
            return "bs"  # whatever the method, those headings are defined by its sizes
        return cast("Standard", standard)

    def calculation(self, usual_standard: str, findings: Findings) -> Calculation:
        standard, points = self._standard(usual_standard), GROUPS[self.group].points
        headings = figures_of(self.group, standard)
        texts = {result: self.row[heading] for result, heading in headings.items() if heading in self.row}
        supplied = Supplied(
            self.kind,
            standard,
            " ".join(self.row.get(f"{self.group}_METH", "Method not stated").split())[:300],
            {result: text.lstrip("#") for result, text in texts.items() if text != NON_PLASTIC},
            [tuple(each.get(heading, "") for heading in points.columns) for each in self.points] if points else (),
            assumed=frozenset(result for result, text in texts.items() if text[0] == "#"),
            non_plastic=NON_PLASTIC in texts.values(),
            effort=first_match(_EFFORTS, *self._texts()) if self.group == "CMPG" else None,
            faults=self.faults,
        )
        calculation = as_supplied(supplied)
        for each in calculation.findings[len(self.faults) :]:
            if each["code"] != "worked_out":
                findings.add(each["level"], each["code"], f"{self.group}: {each['message']}", self.source.line)
        return calculation
