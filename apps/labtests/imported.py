"""Storing another laboratory's results and a client's schedule, many at once. The caller holds the project's lock."""

from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any
from uuid import UUID

from django.utils import timezone

from apps.accounts.models import User
from apps.core.bulk import insert_all
from apps.core.numbering import take_numbers
from apps.domain.across_tests.summary import summarise
from apps.domain.calculation.engine import evaluate
from apps.domain.calculation.outcome import Calculation
from apps.samples.models import Sample

from . import history
from .calculating import summary_of
from .knock_on import pass_on
from .models import Change, LabTest, Revision, Status


@dataclass
class Intake:
    """Gathers tests, and the new samples that they are of. Nothing is written before `save`."""

    actor: User
    why: str
    samples: list[Sample] = field(default_factory=list)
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

    def schedule(self, test: LabTest, **fields: Any) -> None:
        self._new.append(test)
        blank = evaluate(test.declaration, {}, test.standard)  # type: ignore[arg-type]
        self._set(test, blank, status=Status.SCHEDULED, **fields)

    def _set(self, test: LabTest, calculation: Calculation, **fields: Any) -> None:
        for name, value in fields.items():
            setattr(test, name, value)
        test.store(calculation)

    def save(self) -> None:
        results = [test for test in self._new if test.status == Status.IMPORTED]
        # Only the tests of a sample that was here before can have others drawing on them, or else a Proctor's curve.
        feeding = {(test.sample_id, test.kind): test for test in results if not test.sample._state.adding}
        curves = [test for test in results if test.declaration.has_family]
        revisions = [Revision(test_id=test.pk, number=1, **test.content()) for test in results]
        insert_all(revisions)  # the key to its test is checked at the commit
        for test, revision in zip(results, revisions, strict=True):
            test.standing, test.created_at = revision, timezone.now()
        self._save_samples(results)
        insert_all(self._new)
        insert_all([self._first_entry(test) for test in self._new])
        for test, before in self._revised:
            test.standing = Revision.objects.create(test=test, number=test.revisions.count() + 1, **test.content())
            test.save()
            if not history.record(test, before, actor=self.actor, action="imported", why=self.why):
                history.note(test, actor=self.actor, action="imported", why=self.why)
        for test in (*feeding.values(), *curves[-1:], *(test for test, _ in self._revised)):
            pass_on(test, actor=self.actor)

    def _save_samples(self, results: list[LabTest]) -> None:
        if not self.samples:
            return
        tests: defaultdict[UUID, list[LabTest]] = defaultdict(list)
        for test in results:
            tests[test.sample_id].append(test)
        untested = summarise({})
        for sample, number in zip(self.samples, take_numbers("S", len(self.samples)), strict=True):
            sample.lab_number = number
            sample.summary = sample.approved_summary = summary_of(tests[sample.pk]) if sample.pk in tests else untested
        insert_all(self.samples)

    def _first_entry(self, test: LabTest) -> Change:
        before, after = history.difference({}, history.snapshot(test))
        action = "imported" if test.status == Status.IMPORTED else "created"
        return Change(test=test, who=self.actor, action=action, why=self.why, before=before, after=after)
