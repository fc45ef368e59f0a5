"""The blocks for each part that a kind's `certificate` declares."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property

from apps.domain.across_tests.certified import Company, classes_of, company_of, with_whole_curve
from apps.domain.calculation import certificate as declared
from apps.domain.calculation.fields import result_specs
from apps.domain.calculation.shapes import shape_of
from apps.domain.calculation.sheet import Source
from apps.domain.measures.scientific import is_scientific, typeset
from apps.domain.presentation.display import Shown, show_result, show_results
from apps.domain.presentation.transcript import with_unit
from apps.domain.specifications.charts import charts_with_limits
from apps.domain.specifications.verdicts import Check

from . import blocks, verdicts
from .blocks import Block
from .gallery import curves, small_charts
from .passing import passing_table, unlisted_checks
from .readings import ReadingSheet, result_tables
from .records import LabTestRecord, ProjectRecord
from .uncertainty import StatedUncertainties, least_chart_height

_MOST_POINTS_ACROSS = 12
_MOST_POINTS_ABREAST = 4
_MOST_POINTS_TYPESET = 6  # more columns leave room only for 2.3e-4


class Certified:
    """One test as its certificate shows it, with what it draws from the tests beside it."""

    def __init__(self, project: ProjectRecord, test: LabTestRecord) -> None:
        self.project, self.test, self.kind, self.units = project, test, test.kind, project.units
        self.certificate = test.kind.certificate
        self.calculation = test.calculation.as_whole()
        self.uncertainties = StatedUncertainties(project)
        self.tests = [test]  # those whose results it certifies
        if self.certificate.whole_curve:
            self.calculation = with_whole_curve(test.calculation, self.company)
            self.tests = sorted([test, *self._records(self.company.curve_parts)], key=lambda each: each.kind_order)
        self.judgement = verdicts.with_shortfalls(verdicts.joint_judgement(self.tests), self.cited)

    @cached_property
    def company(self) -> Company:
        test = self.test
        beside = [each.source for each in test.beside]
        return company_of(test.source, test.calculation.whole, beside, test.sample.governing)

    @property
    def _has_index_tests(self) -> bool:
        """Whether this test or one beside it is of a kind that the certificate draws on. If not, nothing is summed."""
        return bool(self.test.beside) or self.kind.name in self.kind.reported_with

    @property
    def cited(self) -> list[LabTestRecord]:
        """The other tests that it only takes figures from."""
        others = self._records(self.company.others) if self.test.beside else []
        return [each for each in others if all(each is not own for own in self.tests)]

    def _records(self, sources: Sequence[Source]) -> list[LabTestRecord]:
        ids = {source.id for source in sources}
        return [each for each in self.test.beside if each.id in ids]

    @cached_property
    def _results(self) -> list[Shown]:
        shown = show_results(self.kind, self.calculation, self.units)
        chosen = self.certificate.headline
        if any(each.text for each in shown if each.key in chosen):
            return [replace(each, headline=each.key in chosen) for each in shown]
        if chosen and any(each.text for each in shown if each.headline):  # it leads with what it did find
            return [replace(each, headline=each.headline and bool(each.text)) for each in shown]
        return shown

    def headline_figures(self) -> list[Shown]:
        return [each for each in self._results if each.headline]

    def headline(self) -> Block:
        """Its results show even when undetermined."""
        leading = [self._with_uncertainty(_typeset(each)) for each in self.headline_figures()]
        figures = [(each.label, each.text or "–", each.unit if each.text else "") for each in leading]
        if self.certificate.number_label and self.test.number:
            figures.insert(0, (self.certificate.number_label, self.test.number, ""))
        if self.judgement:
            figures.append((blocks.VERDICT, verdicts.verdict_of(replace(self.test, judgement=self.judgement)), ""))
        classified = self.certificate.classified and self._has_index_tests
        classes = classes_of(self.company.summary, self.project.standard) if classified else []
        return blocks.headline(figures, classes)

    def _with_uncertainty(self, shown: Shown) -> Shown:
        return self.uncertainties.in_unit(shown, self.calculation.results.get(shown.key), self.tests)

    def figures(self, entries: Sequence[declared.Entry]) -> list[Shown]:
        return [shown for entry in entries for shown in self._shown(entry) if shown.text]

    def _shown(self, entry: declared.Entry) -> list[Shown]:
        match entry:
            case declared.Result(key, label):
                leads = any(each.key == key for each in self.headline_figures())
                return [] if leads else [self._result(key, label)]
            case declared.Reading(path, label):
                shown = ReadingSheet(self.kind, self.test.typed, self.calculation, self.units).reading(path)
                return [replace(shown, label=label or shown.label)]
            case declared.OfSample(key, label, own):
                if own and (shown := self._result(own, label)).text:
                    return [shown]
                text = (self._has_index_tests and self.company.reported[key]) or ""
                return [Shown(key, label, text, "" if text == "NP" else self.project.unit(key))]
            case declared.Stated(label, words):
                return [Shown(label, label, words(self.calculation, self.units), "")]
            case declared.OtherResults():
                return self._other_results()

    def _result(self, path: str, label: str = "") -> Shown:
        stored = self.calculation
        shown = show_result(self.kind.results, path, stored.results, stored.reported, stored.standard, self.units)
        return replace(shown, label=label or shown.label)

    def _other_results(self) -> list[Shown]:
        placed = self.certificate.named_results() | set(self.certificate.bench_only)
        results = {each.key: each for each in self._results}
        for part in self.tests:
            if part is not self.test:
                placed |= set(part.kind.certificate.with_weighings)
                results = {each.key: each for each in show_results(part.kind, part.calculation, self.units)} | results
        return [each for each in results.values() if not each.headline and each.key not in placed]

    @cached_property
    def unlisted_checks(self) -> list[Check]:
        """The checks that no part of the certificate tells."""
        if any(isinstance(part, declared.PassingTable) for part in self.certificate.parts):
            return unlisted_checks(self.calculation, self.judgement)
        return list(self.judgement.get("checks", ()))

    def body(self) -> Iterator[Block]:
        yield from self.blocks_of(self.certificate.parts)
        yield verdicts.verdict_block(replace(self.test, judgement={**self.judgement, "checks": self.unlisted_checks}))

    def blocks_of(self, parts: Sequence[declared.Part]) -> Iterator[Block]:
        for part in parts:
            match part:
                case declared.Curves(most):
                    charts = charts_with_limits(self.kind, self.calculation, self.judgement, self.units)
                    yield from curves(charts[:most], least_chart_height(self.tests))
                case declared.Figures():
                    yield self._facts(part, columns=2)
                case declared.PointsAbreast(tables):
                    yield from self._points_abreast(tables)
                case declared.Abreast(groups):
                    yield blocks.abreast(*((block, _width(block)) for block in map(self._facts, groups)))
                case declared.Points():
                    yield self._points(part)
                case declared.Rows():
                    yield self._rows(part)
                case declared.PassingTable(beside):
                    table = passing_table(self.calculation, self.judgement, self.project)
                    yield blocks.abreast((table, 3 if len(table["heads"]) > 3 else 1), (self._facts(beside), 1))
                case declared.ResultTables():
                    yield from result_tables(self.kind, self.calculation, self.units)

    def _facts(self, group: declared.Figures, columns: int = 1) -> Block:
        figures = (self._with_uncertainty(_typeset(each)) for each in self.figures(group.entries))
        pairs = [(each.label, with_unit(each.text, each.unit)) for each in figures]
        return blocks.facts(pairs, title=group.title, columns=columns, ruled=True)

    def _rows(self, part: declared.Rows) -> Block:
        rows = [
            [self._result(f"{part.table}.{index}.{each.key}", each.label) for each in part.columns]
            for index in range(len(self.calculation.results.get(part.table) or ()))
        ]
        lines = [[str(number), *(cell.text for cell in row)] for number, row in enumerate(rows, 1)]
        if not (lines := [line for line in lines if any(line[1:])]):
            return blocks.table("", [], [])
        heading, model = (
            result_specs(self.kind.results)[part.table].row_label,
            shape_of(self.kind.results, part.table).model,
        )
        words = [place for place, each in enumerate(part.columns, 1) if not shape_of(model, each.key).number]
        return blocks.table("", [(heading, ""), *((cell.label, cell.unit) for cell in rows[0])], lines, words=words)

    def further_charts(self) -> list[Block]:
        groups = self.certificate.further_charts(self.calculation, self.units)
        return [block for group in groups for block in small_charts(group)]

    def _points_abreast(self, tables: Sequence[declared.Points]) -> Iterator[Block]:
        count = max(len(self.calculation.results.get(each.table) or ()) for each in tables)
        if count <= _MOST_POINTS_ABREAST:
            width = blocks.PAGE_WIDTH / len(tables)
            yield blocks.abreast(*((self._points(each, width), 1) for each in tables))
        else:
            yield from map(self._points, tables)

    def _points(self, part: declared.Points, width: float = blocks.PAGE_WIDTH) -> Block:
        labels, points = part.labels(self.calculation), []
        heading = labels.get(part.table, part.heading)
        for index, row in enumerate(self.calculation.results.get(part.table) or ()):
            cells = [
                self._result(f"{part.table}.{index}.{each.key}", labels.get(each.key, each.label)) for each in part.rows
            ]
            if any(cell.text for cell in cells):
                points.append((f"{index + 1}{', left out' if row.get('left_out') else ''}", cells))
        if not points:
            return blocks.table("", [], [])
        if len(points) <= _MOST_POINTS_TYPESET:
            points = [(name, [*map(_typeset, cells)]) for name, cells in points]
        heads = [(self.project.spelt(cell.label), cell.unit) for cell in points[0][1]]
        if len(points) > _MOST_POINTS_ACROSS:
            rows = [[name if heading else "", *(cell.text for cell in cells)] for name, cells in points]
            return blocks.folded("", [(heading, ""), *heads], rows, 3)
        rows = [
            [f"{label} ({unit})" if unit else label, *(cells[at].text for _, cells in points)]
            for at, (label, unit) in enumerate(heads)
            if any(cells[at].text for _, cells in points)
        ]
        first = [heading, *(name for name, _ in points)] if heading else rows.pop(0)
        return blocks.table("", [(text, "") for text in first], rows, words=[0], width=width)


def _typeset(shown: Shown) -> Shown:
    return replace(shown, text=typeset(shown.text)) if shown.unit and is_scientific(shown.text) else shown


def _width(facts: Block) -> float:
    """Return about how many characters a list needs, up to half the page's."""
    return min(sum(max(map(len, column)) for column in zip(*facts["items"], strict=True)) + 3, 60)
