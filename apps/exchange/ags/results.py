"""One result of a file, with its points, as a record in the dictionary's units and as a calculation."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache, partial
from typing import Any, cast

from apps.domain.across_tests.supplied import as_supplied, is_possible
from apps.domain.calculation.fields import Results
from apps.domain.calculation.formats import Ags, ChildRows, Fields, first_match, named_by
from apps.domain.calculation.outcome import Calculation
from apps.domain.calculation.reported import Supplied
from apps.domain.calculation.shapes import shape_of
from apps.domain.measures.standards import STANDARDS, Standard
from apps.domain.registry import KINDS

from ..findings import Findings
from .dictionary import dictionary
from .groups import GROUPS, NON_PLASTIC, SAMPLE_KEYS, figures_of, lab_heading
from .reader import Row
from .untested import given, is_remarked_non_plastic, means_not_tested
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


def _is_figure(text: str) -> bool:
    return text != NON_PLASTIC and text[0] not in "<>"


def _order_by_number(points: list[Fields], heading: str) -> None:
    if all(row.get(heading, "").isdecimal() for row in points):
        points.sort(key=lambda row: int(row[heading][:9]))


def _renumbered(points: list[Fields], heading: str) -> list[tuple[str, str]]:
    """Rows are shown as 1, 2, 3, so the test says where the file numbers them otherwise."""
    numbers = [row.get(heading, "blank") for row in points]
    if len(set(numbers)) < 2 or numbers == [str(number) for number in range(1, len(numbers) + 1)]:
        return []
    return [("renumbered", f"The rows shown here from 1 on have {heading} {', '.join(numbers)[:200]} in the file.")]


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
    layer_rows: list[Row] = field(default_factory=list)
    layers: list[Fields] = field(default_factory=list)
    more: list["Result"] = field(default_factory=list)  # the rows of its further specimens, where each has its own

    @property
    def record(self) -> dict[str, Any]:
        record: dict[str, Any] = {"group": self.group, "row": self.row, "points": self.points}
        if self.layers:
            record["layers"] = self.layers
        if self.more:
            record["more"] = [each.record for each in self.more]
        return record

    @property
    def whole_row(self) -> Fields:
        """The test's fields, each from the first of its rows to give it."""
        if not self.more:
            return self.row
        return {heading: text for each in reversed([self, *self.more]) for heading, text in each.row.items()}

    def said(self, ending: str) -> str:
        """Return all that its rows say under one heading, such as their remarks."""
        texts = (each.row.get(f"{self.group}_{ending}") for each in (self, *self.more))
        return "\n".join(dict.fromkeys(filter(None, texts)))

    @property
    def form(self) -> Ags:
        return GROUPS[self.group].forms[self.kind]

    @property
    def lab(self) -> str:
        return self.whole_row.get(lab_heading(self.group), "")

    @property
    def kind(self) -> str:
        group = GROUPS[self.group]
        return (group.named and named_by(group.named, self._texts())) or group.kinds[0]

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
        form = group.forms[kind.name]
        if group.named and not named_by(group.named, self._texts()):
            message = f"{self.group}_TYPE names no known method, so the test is filed under {kind.label.lower()}."
            self.fault("method_unknown", message)
        self._drop_impossible(
            {**form.figures, **{name: each.result for name, each in form.added.items()}}, kind.results
        )
        if form.rows and form.has_row_per_specimen:
            self._drop_impossible(form.rows.names, shape_of(kind.results, form.rows.table).model)
        for code, message in self.faults:
            findings.warn(code, message, self.source.line)
        if form.rows and group.points:
            self._read_points(form.rows, shape_of(kind.results, form.rows.table).model, findings)
        if form.layers:
            name = form.layers.group
            self.layers = [fields(row, name, headings_read(name), findings) for row in self.layer_rows]

    def _drop_impossible(self, results: Mapping[str, str], model: type[Results]) -> None:
        for heading, result in results.items():
            text = self.row.get(heading, NON_PLASTIC)
            if _is_figure(text) and not is_possible(result, float(text.lstrip("#")), model):
                self.fault("impossible", f"{heading} is {self.row.pop(heading)}, which cannot be. It was left out.")

    def _read_limits(self) -> None:
        row = self.row
        zeros = [name for name in ("LLPL_LL", "LLPL_PL") if row.get(name, "NP") != "NP" and not float(row[name])]
        said_so = is_remarked_non_plastic(row.get("LLPL_REM", ""))
        non_plastic = NON_PLASTIC in (row.get(f"LLPL_{ending}") for ending in ("LL", "PL", "PI"))
        if zeros:
            for heading in (*zeros, "LLPL_PI"):  # an index that rests on a limit of 0 is none
                row.pop(heading, None)
            taken = "non-plastic" if said_so or non_plastic else "not determined, though it may mean non-plastic"
            self.fault("zero_limit", f"{' and '.join(zeros)} given as 0, which no limit can be. Taken as {taken}.")
        if non_plastic or (said_so and "LLPL_PL" not in row and "LLPL_PI" not in row):
            mark_non_plastic(row)

    def _drop_zeros_for_untested(self) -> None:
        shares = {heading: float(self.row[heading]) for heading in _FRACTIONS if heading in self.row}
        untested = list(shares) if len(shares) > 3 and not any(shares.values()) else []
        if shares.get("GRAG_FINE", 0) > 1 and shares.get("GRAG_SILT") == shares.get("GRAG_CLAY") == 0:
            untested = ["GRAG_SILT", "GRAG_CLAY"]
        for heading in untested:
            del self.row[heading]
        if untested:
            self.fault("zero_fraction", f"{', '.join(untested)} given as 0, which cannot add up. Taken as not tested.")

    def _read_points(self, child: ChildRows, model: type[Results], findings: Findings) -> None:
        group, x, y = child.group, child.x, child.y
        needed = (x, y) if child.is_curve else () if child.numbered_by else (x,)
        kept: dict[float, dict[str, str]] = {}
        headings = headings_read(group)
        silent = (child.numbered_by, *child.repeated)
        telling = [each for each in (child.names if child.needs_figure else headings) if each not in silent]
        for index, row in enumerate(self.point_rows):
            if child.may_be_empty and not any(given(row[heading]) for heading in telling):
                findings.inform("empty_row", f"{row.table.name}: The row holds only its keys.", row.line)
                continue
            tell = partial(self._tell_of_point, child, row, findings)
            if row.doubt and not child.is_curve:
                self.fault("field_count", row.doubt)
            point = fields(row, group, headings, findings, tell)
            for heading, result in child.names.items():
                if heading in point and not is_possible(result, float(point[heading]), model):
                    text = point.pop(heading)
                    if heading not in needed:
                        tell("impossible", f"{heading} is {text}, which cannot be. It was left out.")
            if not child.is_curve and not point.keys() - {child.numbered_by}:
                continue
            if any(means_not_tested(row[heading]) for heading in needed):
                continue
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
            _order_by_number(self.points, child.numbered_by)

    def _tell_of_point(self, child: ChildRows, row: Row, findings: Findings, code: str, message: str) -> None:
        """A specimen's lost figure is told on the test too, where a curve's lost point is told as a whole."""
        findings.warn(code, message, row.line)
        if not child.is_curve:
            self.fault(code, message)

    def _all_points(self, form: Ags) -> list[Fields]:
        parts = (self, *self.more)
        if form.rows and form.has_row_per_specimen:
            return [each.row for each in parts if not each.row.keys().isdisjoint(form.rows.names)]
        return [point for each in parts for point in each.points] if self.more else self.points

    def _standard(self, usual: str) -> Standard:
        if (stated := self.row.get(f"{self.group}_XSTD", "").lower()) in STANDARDS:
            return stated
        standard = first_match(_STANDARDS, *self._texts()[1:2]) or usual
        if standard != "iso" and any(heading in self.row for heading in _FRACTIONS):
            return "bs"  # whatever the method, those headings are defined by its sizes
        return cast("Standard", standard)

    def calculation(self, usual_standard: str, findings: Findings) -> Calculation:
        standard, kind, row = self._standard(usual_standard), self.kind, self.whole_row
        form = GROUPS[self.group].forms[kind]
        headings, child, points = figures_of(self.group, standard, kind), form.rows, self._all_points(form)
        texts = {result: row[heading] for result, heading in headings.items() if heading in row}
        faults = list(dict.fromkeys(fault for each in (self, *self.more) for fault in each.faults))
        if child and child.numbered_by and not child.is_curve:
            faults = _renumbered(points, child.numbered_by) + faults
        supplied = Supplied(
            kind,
            standard,
            " ".join(row.get(f"{self.group}_METH", "Method not stated").split())[:300],
            {result: text.lstrip("#") for result, text in texts.items() if _is_figure(text)},
            [tuple(each.get(heading, "") for heading in child.names) for each in points] if child else (),
            assumed=frozenset(result for result, text in texts.items() if text[0] == "#"),
            non_plastic=NON_PLASTIC in texts.values(),
            effort=first_match(_EFFORTS, *self._texts()) if self.group == "CMPG" else None,
            faults=[(code, findings.worded(message)) for code, message in faults],
            form=form,
            fields=row,
            point_fields=points,
            layer_fields=self.layers,
        )
        calculation = as_supplied(supplied)
        for each in calculation.findings[len(faults) :]:
            if each["code"] != "worked_out":
                findings.add(each["level"], each["code"], f"{self.group}: {each['message']}", self.source.line)
        return calculation
