"""One file's tests into a project: all of them, or none."""

from collections import defaultdict
from collections.abc import Callable
from pathlib import PurePosixPath
from typing import Any
from uuid import UUID

from django.db import transaction
from django.utils import timezone

from apps.accounts.models import User
from apps.core.errors import InvalidError
from apps.core.history import acting
from apps.core.uploads import tidy_file_name
from apps.domain.measures.dates import doubt_of_date
from apps.domain.measures.quantities import parse_quantity
from apps.domain.presentation.display import show_results
from apps.labtests import guards, history
from apps.labtests.calculating import calculate
from apps.labtests.models import LabTest, Status
from apps.labtests.services import create_test, editing, update_test
from apps.projects.models import Project
from apps.samples.models import Sample
from apps.samples.receiving import lock_deliveries, receive_samples
from apps.samples.services import lock_project

from ..sheets.grid import folded
from ..sheets.report import quoted, some
from .lines import Outcome, TestLine
from .outcomes import FormReading, ReadTest
from .reading import impossible_readings, take_calculation
from .sources import Earlier, Source, digest_of, earlier_tests

_DETAILS = ("tested_on", "remarks", "station_m", "offset_m", "lift", "elevation_m")
_MOST_WARNINGS = 3
_READ_OTHERWISE = "The form now reads this file otherwise than when it was imported. Void the test to import it anew."


class Intake:
    """Takes files into one project, within one transaction. A dry run keeps nothing, and so holds up nobody."""

    def __init__(self, project: Project, actor: User, *, dry_run: bool, add_samples: bool) -> None:
        self.project, self.actor, self.dry_run, self.add_samples = project, actor, dry_run, add_samples
        if not dry_run:
            lock_project(project.pk)
            lock_deliveries(project)
        held = project.samples.select_related("location").defer("summary", "approved_summary", "external")
        self.samples = {each.pk: each for each in held}
        self.named: dict[str, list[Sample]] = defaultdict(list)
        for sample in self.samples.values():
            for called in {folded(sample.lab_number), folded(sample.reference)}:
                self.named[called].append(sample)
        self.new_samples: set[UUID] = set()
        self.earlier = earlier_tests(project)
        live = LabTest.objects.filter(project=project, control="").exclude(status=Status.VOID)
        self.tested = set(live.exclude(status=Status.SCHEDULED).values_list("sample", "kind"))
        self.waiting: dict[tuple[UUID, str], list[LabTest]] = defaultdict(list)
        for test in live.filter(status=Status.SCHEDULED).order_by("-created_at"):
            self.waiting[test.sample_id, test.kind].append(test)
        self._undo: list[Callable[[], object]] = []  # what the present file has changed of the above

    def take(self, reading: FormReading, name: str, content: bytes) -> list[TestLine]:
        """Raises a refusal, and then has stored none of the file's tests."""
        assert reading.form
        source, self._undo = Source(reading.form, name, content), []
        try:
            with transaction.atomic(), acting(why=f"Read from {quoted(name)} by the form {quoted(source.form.name)}"):
                return [self._take(test, source) for test in reading.tests]
        except BaseException:
            for undo in reversed(self._undo):
                undo()
            raise

    def _take(self, test: ReadTest, source: Source) -> TestLine:
        same_file, digest = (source.checksum, test.kind, test.part), digest_of(test)
        earlier = self.earlier.get(same_file)
        sample = (earlier and self.samples.get(earlier.sample)) or self._sample(test, _reference(test, source))
        same_readings = (sample.pk, test.kind, digest)
        if earlier := earlier or self.earlier.get(same_readings):
            line = self._line(test, self._unsaved(test, sample, None), "unchanged", earlier.test)
            line["warnings"] = [] if earlier.digest == digest else [_READ_OTHERWISE]
            return line
        line = self._add(test, sample, source)
        self.earlier |= dict.fromkeys((same_file, same_readings), Earlier(line["id"], sample.pk, digest))
        self._undo.append(lambda: [self.earlier.pop(each) for each in (same_file, same_readings)])
        return line

    def _add(self, test: ReadTest, sample: Sample, source: Source) -> TestLine:
        held = (sample.pk, test.kind)
        if scheduled := self.waiting[held].pop() if self.waiting[held] else None:
            self._undo.append(lambda: self.waiting[held].append(scheduled))
        stored = (
            self._unsaved(test, sample, scheduled) if self.dry_run else self._saved(test, sample, scheduled, source)
        )
        line = self._line(test, stored, "added", "" if self.dry_run else str(stored.pk))
        if problems := impossible_readings(test, self.project.units):
            raise InvalidError([("file", each.code, each.message) for each in problems[:_MOST_WARNINGS]])
        if self.dry_run:
            guards.may_change_readings(stored, {}, self.actor)
        else:
            source.keep_for(stored, test, is_new=not scheduled)
        line["warnings"] = _doubts(stored)
        if held not in self.tested:
            self.tested.add(held)
            self._undo.append(lambda: self.tested.remove(held))
        elif not scheduled:
            line["warnings"].append(f"{quoted(sample.reference)} has a test of this kind already. This is another.")
        return line

    def _sample(self, test: ReadTest, reference: str) -> Sample:
        location, depth = test.details.get("location"), test.details.get("depth_top_m")
        depth = parse_quantity(depth, "depth_top_m") if depth else None
        named = self.named[folded(reference)]
        fitting = [each for each in named if _agree(each, location, depth)]
        if len(fitting) > 1:
            numbers = some([each.lab_number for each in fitting], 4)
            message = f"{quoted(reference)} fits {numbers}. Give its lab number, or its location and depth."
            raise InvalidError.at("file", message, "ambiguous")
        if fitting:
            return fitting[0]
        if not self.add_samples:
            raise InvalidError.at("file", f"The project has no sample {quoted(reference)}.", "no_sample")
        row = {"reference": reference, "location": location, "depth_top_m": depth}
        with transaction.atomic(savepoint=self.dry_run):
            [sample] = receive_samples(project=self.project, rows=[row], actor=self.actor)
            transaction.set_rollback(self.dry_run)  # a dry run only has it checked
        named.append(sample)
        self.samples[sample.pk] = sample
        self.new_samples.add(sample.pk)
        self._undo += [named.pop, lambda: self.new_samples.discard(sample.pk)]
        return sample

    def _unsaved(self, test: ReadTest, sample: Sample, scheduled: LabTest | None) -> LabTest:
        fields = _fields(test, scheduled)
        stored = LabTest(sample=sample, project=self.project, kind=test.kind, standard=self.project.standard)
        if scheduled:
            stored.standard, stored.uses = scheduled.standard, scheduled.uses
        stored.readings, stored.tested_on = fields["readings"], fields.get("tested_on")
        stored.store(calculate(stored))
        return stored

    def _saved(self, test: ReadTest, sample: Sample, scheduled: LabTest | None, source: Source) -> LabTest:
        # Lenient, so that an impossible reading can be refused with the cell that it came from.
        fields = _fields(test, scheduled) | {"loaded_from": source.loaded_from, "actor": self.actor, "lenient": True}
        if scheduled:
            return update_test(test_id=scheduled.pk, version=scheduled.version, **fields)
        return create_test(sample=sample, kind=test.kind, **fields)

    def _line(self, test: ReadTest, stored: LabTest, outcome: Outcome, test_id: str) -> TestLine:
        take_calculation(test, calculation := stored.calculation)
        shown = show_results(stored.declaration, calculation, self.project.units, headlines_only=True)
        return {
            "kind": test.kind,
            "label": stored.kind_label,
            "place": test.place,
            "sample": stored.sample.reference,
            "new_sample": stored.sample_id in self.new_samples,
            "tested_on": str(test.details.get("tested_on", "")),
            "outcome": outcome,
            "id": test_id,
            "results": [f"{each.label} {each.text} {each.unit}".strip() for each in shown if each.text],
            "warnings": [],
            "compared": len(test.comparisons),
            "differences": test.differences,
        }


def _fields(test: ReadTest, scheduled: LabTest | None) -> dict[str, Any]:
    fields = {name: test.details[name] for name in _DETAILS if name in test.details}
    # A scheduled test keeps its set-up. Its sieve masses are not cumulative unless the form says so.
    set_up = {name: value for name, value in scheduled.readings.items() if name != "cumulative"} if scheduled else {}
    if scheduled and scheduled.remarks and "remarks" in fields:
        fields["remarks"] = f"{scheduled.remarks}\n{fields['remarks']}"
    return fields | {"readings": set_up | test.readings}


def _doubts(stored: LabTest) -> list[str]:
    findings = [
        each for each in stored.calculation.findings if each["level"] == "warning" or each["code"] == "incomplete"
    ]
    doubts = [each["message"] for each in stored.worded(findings[:_MOST_WARNINGS])]
    return list(
        dict.fromkeys(filter(None, [*doubts, doubt_of_date("the date tested", stored.tested_on, timezone.localdate())]))
    )


def _reference(test: ReadTest, source: Source) -> str:
    """A form that does not give the sample leaves it to the name of the file, and of the sheet or row."""
    if test.sample:
        return test.sample
    if any(each.name == "@sample" and each.entry in (0, test.entry) for each in source.form.mapping.targets):
        raise InvalidError.at("file", f"No sample is named{test.place and f' in {test.place}'}.", "unnamed")
    return f"{PurePosixPath(source.name).stem} {test.place}".strip()


def _agree(sample: Sample, location: str | None, depth_top_m: float | None) -> bool:
    if location and sample.location and folded(sample.location.name) != folded(location):
        return False
    return depth_top_m is None or sample.depth_top_m is None or round(depth_top_m - sample.depth_top_m, 3) == 0


def note_loaded(*, test: LabTest, reading: FormReading, name: str, content: bytes, actor: User) -> None:
    """Say of an open test that its worksheet is taking the readings of `read_one_by_form`. Its version stays."""
    assert reading.form
    source = Source(reading.form, tidy_file_name(name), content)
    with editing(test.pk, version=None, relinks=False) as stored:
        guards.may_edit(stored, actor)
        before, stored.loaded_from = history.snapshot(stored), source.loaded_from
        stored.save(update_fields=["loaded_from", "updated_at"])
        history.record(stored, before, actor=actor, action="edited")
        source.keep_for(stored, reading.tests[0], is_new=False)
