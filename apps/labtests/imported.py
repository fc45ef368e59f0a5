"""Storing another laboratory's results and a client's schedule, many at once. The caller holds the project's lock."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any
from uuid import UUID

from django.db import transaction
from django.utils import timezone

from apps.accounts.models import User
from apps.core.bulk import Row, Writer, given_rows, listed, mark_stored, rows_of
from apps.core.history.origin import current_via
from apps.core.numbering import take_numbers
from apps.domain.across_tests.summary import summarise
from apps.domain.across_tests.together import source_of, sum_together
from apps.domain.calculation.engine import evaluate
from apps.domain.calculation.outcome import Calculation
from apps.samples.models import Sample

from . import history
from .models import Change, Content, LabTest, Revision, Status
from .numbering import give_numbers, series_of
from .propagation.knock_on import pass_on_all

_INERT = (Status.IMPORTED, Status.VOID)  # such a test draws on no other
_SUM_UP = f"""
    UPDATE samples_sample SET summary = given.summary, approved_summary = given.summary
    FROM {given_rows(Sample)} AS given WHERE samples_sample.id = given.id
"""


@dataclass
class Intake:
    """Gathers tests, and the new samples that they are of. Nothing is written before `save`."""

    actor: User
    why: str
    samples: list[Sample] = field(default_factory=list)
    stored: Mapping[UUID, list[LabTest]] = field(default_factory=dict)  # all of a sample's earlier tests, oldest first
    _new: list[LabTest] = field(default_factory=list)
    _revised: list[tuple[LabTest, dict[str, Any]]] = field(default_factory=list)

    def take(self, test: LabTest, calculation: Calculation, **fields: Any) -> None:
        """Give a new or an earlier imported test its figures, which stand without review."""
        if test._state.adding:
            self._new.append(test)
        else:
            self._revised.append((test, history.snapshot(test)))
            test.version += 1
        taken = {"standard": calculation.standard, "readings": calculation.readings, "approved_at": timezone.now()}
        self._set(test, calculation, status=Status.IMPORTED, **taken, **fields)

    def schedule(self, test: LabTest, set_up: Mapping[str, Any] | None = None, **fields: Any) -> None:
        self._new.append(test)
        test.readings = dict(set_up or {})
        blank = evaluate(test.declaration, test.readings, test.standard)  # type: ignore[arg-type]
        self._set(test, blank, status=Status.SCHEDULED, **fields)

    def _set(self, test: LabTest, calculation: Calculation, **fields: Any) -> None:
        for name, value in fields.items():
            setattr(test, name, value)
        test.store(calculation)

    def save(self) -> None:
        with transaction.atomic(), Writer() as writer:
            self.save_by(writer)
        first = Revision.objects.filter(test__in=self._new, number=1)
        standing = dict(first.values_list("test", "pk"))
        for test in self._new:
            test.standing_id = standing.get(test.pk)

    def save_by(self, writer: Writer) -> None:
        """Leave the writer to finish. The new tests in memory do not learn of their revisions."""
        results: defaultdict[UUID, list[LabTest]] = defaultdict(list)
        for test in self._new:
            if test.status == Status.IMPORTED:
                results[test.sample_id].append(test)
        curves = [test for test in self._new if test.status == Status.IMPORTED and test.declaration.has_family]
        earlier = [tests[0].sample for tests in results.values() if not tests[0].sample._state.adding]
        alone = self._with_results_alone()
        self._add_samples(results, writer)
        self._add_tests(writer)
        summed = [sample for sample in earlier if sample.pk in alone]
        writer.add(_SUM_UP, [{"id": each.pk, "summary": self._summary(each, results[each.pk])} for each in summed])
        # Only the tests of a sample that was here before can have others drawing on them, or else a Proctor's curve.
        feeding = {(each.pk, test.kind): test for each in earlier if each.pk not in alone for test in results[each.pk]}
        if sources := [*feeding.values(), *curves[-1:], *(test for test, _ in self._revised)]:
            writer.finish()
            self._revise()
            pass_on_all(sources, actor=self.actor)

    def _with_results_alone(self) -> set[UUID]:
        """Return the stored samples that have nothing to recalculate, so that their summaries can be made here."""
        alone = {pk for pk, tests in self.stored.items() if all(test.status in _INERT for test in tests)}
        alone -= {test.sample_id for test in self._new if test.status == Status.SCHEDULED}
        return alone - {test.sample_id for test, _ in self._revised}

    def _summary(self, sample: Sample, new: list[LabTest]) -> dict[str, Any]:
        """Every one of these tests stands, so this is the approved summary too."""
        tests = [*(test for test in self.stored.get(sample.pk, ()) if test.status == Status.IMPORTED), *new]
        sources = [
            source_of(test.declaration, test.calculation, id=str(test.pk), label=test.stored_name, approved=True)
            for test in tests
        ]
        return sum_together(sources, list(sample.governing.values()))

    def _add_samples(self, results: Mapping[UUID, list[LabTest]], writer: Writer) -> None:
        if not self.samples:
            return
        untested = summarise({})
        for sample, number in zip(self.samples, take_numbers("S", len(self.samples)), strict=True):
            sample.lab_number = number
            sample.summary = self._summary(sample, results[sample.pk]) if sample.pk in results else untested
        rows = rows_of(self.samples)
        writer.add(_insert_samples(rows[0]), rows)
        for sample in self.samples:
            sample.approved_summary = sample.summary
        mark_stored(self.samples)

    def _add_tests(self, writer: Writer) -> None:
        if not self._new:
            return
        if numbered := [test for test in self._new if series_of(test.declaration)]:
            writer.wait()  # the count is kept on the writer's connection
            give_numbers(numbered)
        rows = rows_of(self._new)
        writer.add(_insert_tests(rows[0]), rows)
        writer.insert(Change, [self._first_entry(test) for test in self._new])
        mark_stored(self._new)

    def _first_entry(self, test: LabTest) -> Row:
        after = history.snapshot(test)
        return {
            "test_id": test.pk,
            "created_at": test.created_at,
            "who_id": self.actor.pk,
            "via": current_via(),
            "action": "imported" if test.status == Status.IMPORTED else "created",
            "why": self.why,
            "before": dict.fromkeys(after),
            "after": after,
        }

    def _revise(self) -> None:
        for test, before in self._revised:
            test.standing = Revision.objects.create(test=test, number=test.revisions.count() + 1, **test.content())
            test.save()
            if not history.record(test, before, actor=self.actor, action="imported", why=self.why):
                history.note(test, actor=self.actor, action="imported", why=self.why)


def _insert_samples(row: Row) -> str:
    """A summary is sent once, and fills both its columns."""
    columns = listed(column for column in row if column != "approved_summary")
    return (
        f"INSERT INTO samples_sample ({columns}, approved_summary) SELECT {columns}, summary FROM {given_rows(Sample)}"
    )


def _insert_tests(row: Row) -> str:
    """A result is sent once, and makes both the test and its first revision. The commit checks their keys."""
    content = listed(str(field.column) for field in Content._meta.fields)
    columns = listed(column for column in row if column != "standing_id")
    return f"""
        WITH given AS (SELECT * FROM {given_rows(LabTest)}), revisions AS (
            INSERT INTO labtests_revision (test_id, number, {content})
            SELECT id, 1, {content} FROM given WHERE status = 'imported' RETURNING test_id, id AS revision_id
        )
        INSERT INTO labtests_labtest ({columns}, standing_id)
        SELECT {columns}, revision_id FROM given LEFT JOIN revisions ON test_id = id
    """
