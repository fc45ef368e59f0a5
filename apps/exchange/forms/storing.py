"""One file's tests into a project: all of them, or none."""

import hashlib
import json
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import PurePosixPath
from typing import Any

from django.db import transaction

from apps.accounts.models import User
from apps.core.errors import InvalidError
from apps.core.files import checksum_of, keep_file
from apps.core.history import acting
from apps.domain.measures.quantities import parse_quantity
from apps.domain.presentation.display import show_results
from apps.domain.registry import KINDS
from apps.labtests import guards, history
from apps.labtests.calculating import calculate
from apps.labtests.models import LabTest, Status
from apps.labtests.services import create_test, editing, update_test
from apps.projects.models import Project
from apps.samples.models import Sample
from apps.samples.receiving import lock_deliveries, receive_samples
from apps.samples.services import lock_project

from ..tables.reading.grid import folded
from ..tables.reading.one_test import as_numbers
from ..tables.reading.report import quoted, some
from .bundle import printable
from .lines import Outcome, TestLine
from .models import SourceFile, TaughtForm
from .outcomes import FormReading, ReadTest
from .reading import calculate_alone, impossible_readings, take_calculation

_DETAILS = ("tested_on", "remarks", "station_m", "offset_m", "lift", "elevation_m")
_MOST_WARNINGS = 3


@dataclass
class _File:
    form: TaughtForm
    name: str
    content: bytes
    checksum: str
    undo: list[Callable[[], object]] = field(default_factory=list)  # of what `Intake` has noted, should it be refused


class Intake:
    """Takes files into one project, within one transaction. A dry run writes nothing, and so holds up nobody."""

    def __init__(self, project: Project, actor: User, *, dry_run: bool, add_samples: bool) -> None:
        self.project, self.actor, self.dry_run, self.add_samples = project, actor, dry_run, add_samples
        if not dry_run:
            lock_project(project.pk)
            lock_deliveries(project)
        self.samples: dict[str, list[Sample]] = defaultdict(list)
        for sample in project.samples.select_related("location").defer("summary", "approved_summary", "external"):
            for called in {folded(sample.lab_number), folded(sample.reference)}:
                self.samples[called].append(sample)
        self.new_samples: set[Any] = set()
        live = LabTest.objects.filter(project=project).exclude(status=Status.VOID)
        sources = SourceFile.objects.filter(test__in=live)
        self.seen: dict[tuple[Any, ...], str] = {}  # the id of the test, by its file and by its readings
        for pk, kind, sample, file, part, digest in sources.values_list(
            "test", "test__kind", "test__sample", "file", "part", "digest"
        ):
            self.seen |= {(checksum_of(file), kind, part): str(pk), (sample, kind, digest): str(pk)}
        self.tested = set(live.exclude(status=Status.SCHEDULED).values_list("sample", "kind"))
        self.waiting: dict[tuple[Any, str], list[LabTest]] = defaultdict(list)
        for test in live.filter(status=Status.SCHEDULED).order_by("-created_at"):
            self.waiting[test.sample_id, test.kind].append(test)

    def take(self, reading: FormReading, name: str, content: bytes) -> list[TestLine]:
        """Raises a refusal, and then has stored none of the file's tests."""
        assert reading.form
        file = _File(reading.form, name, content, hashlib.sha256(content).hexdigest())
        try:
            with transaction.atomic(), acting(why=f"Read from {quoted(name)} by the form {quoted(file.form.name)}"):
                return [self._take(test, file, _part(test, reading)) for test in reading.tests]
        except BaseException:
            for undo in reversed(file.undo):
                undo()
            raise

    def _take(self, test: ReadTest, file: _File, part: str) -> TestLine:
        same_file, reference = (file.checksum, test.kind, part), _reference(test, file)
        if same_file in self.seen:
            return self._unchanged(test, reference, self.seen[same_file])
        sample, digest = self._sample(test, reference, file), digest_of(test)
        same_readings = (sample.pk, test.kind, digest)
        if same_readings in self.seen:
            return self._unchanged(test, sample.reference, self.seen[same_readings])
        waiting, held = self.waiting[sample.pk, test.kind], (sample.pk, test.kind)
        if scheduled := waiting.pop() if waiting else None:
            file.undo.append(lambda: waiting.append(scheduled))
        stored = self._save(test, sample, scheduled, file)
        if not self.dry_run:
            _note_source(stored, test, file, part)
        line = self._line(test, sample.reference, "added", "" if self.dry_run else str(stored.pk))
        line["new_sample"] = sample.pk in self.new_samples
        doubts = [
            each for each in stored.calculation.findings if each["level"] == "warning" or each["code"] == "incomplete"
        ]
        line["warnings"] = [each["message"] for each in stored.worded(doubts[:_MOST_WARNINGS])]
        if held not in self.tested:
            self.tested.add(held)
            file.undo.append(lambda: self.tested.remove(held))
        elif not scheduled:
            line["warnings"].append(f"{quoted(sample.reference)} has a test of this kind already. This is another.")
        self.seen |= dict.fromkeys((same_file, same_readings), line["id"])
        file.undo.append(lambda: [self.seen.pop(each) for each in (same_file, same_readings)])
        return line

    def _unchanged(self, test: ReadTest, reference: str, test_id: str) -> TestLine:
        calculate_alone(test, self.project.standard)
        line = self._line(test, reference, "unchanged", test_id)
        line["compared"], line["differences"] = 0, []  # the import that added it has them
        return line

    def _sample(self, test: ReadTest, reference: str, file: _File) -> Sample:
        location, depth = test.details.get("location"), test.details.get("depth_top_m")
        depth = parse_quantity(depth, "depth_top_m") if depth else None
        named = self.samples[folded(reference)]
        fitting = [each for each in named if _agree(each, location, depth)]
        if len(fitting) > 1:
            numbers = some([each.lab_number or "a new sample" for each in fitting], 4)
            raise InvalidError.at(
                "file", f"{quoted(reference)} fits {numbers}. Give its lab number, or its location and depth."
            )
        if fitting:
            return fitting[0]
        if not self.add_samples:
            raise InvalidError.at("file", f"The project has no sample {quoted(reference)}.", "no_sample")
        sample = self._new_sample({"reference": reference, "location": location, "depth_top_m": depth})
        named.append(sample)
        self.new_samples.add(sample.pk)
        file.undo.append(lambda: (named.remove(sample), self.new_samples.remove(sample.pk)))
        return sample

    def _new_sample(self, row: dict[str, Any]) -> Sample:
        """A dry run has the sample checked, and takes it back."""
        with transaction.atomic():
            sample = receive_samples(project=self.project, rows=[row], actor=self.actor)[0]
            transaction.set_rollback(self.dry_run)
        return sample

    def _save(self, test: ReadTest, sample: Sample, scheduled: LabTest | None, file: _File) -> LabTest:
        fields: dict[str, Any] = {name: test.details[name] for name in _DETAILS if name in test.details}
        set_up = scheduled.readings if scheduled else {}
        fields["readings"] = {name: value for name, value in set_up.items() if name != "cumulative"} | test.readings
        if scheduled and scheduled.remarks and "remarks" in fields:
            fields["remarks"] = f"{scheduled.remarks}\n{fields['remarks']}"
        sample.project = self.project
        if self.dry_run:
            stored = LabTest(sample=sample, project=self.project, kind=test.kind, standard=self.project.standard)
            if scheduled:
                stored.standard, stored.uses = scheduled.standard, scheduled.uses
            stored.readings, stored.tested_on = fields["readings"], fields.get("tested_on")
            stored.store(calculate(stored))
        else:
            fields |= {"loaded_from": _loaded_from(file.form, file.name), "actor": self.actor, "lenient": True}
            if scheduled:
                stored = update_test(test_id=scheduled.pk, version=scheduled.version, **fields)
            else:
                stored = create_test(sample=sample, kind=test.kind, **fields)
        take_calculation(test, stored.calculation)
        if problems := impossible_readings(test, self.project.units):
            raise InvalidError([("file", each.code, each.message) for each in problems[:_MOST_WARNINGS]])
        if self.dry_run:
            guards.may_change_readings(stored, {}, self.actor)
        return stored

    def _line(self, test: ReadTest, reference: str, outcome: Outcome, test_id: str) -> TestLine:
        assert test.calculation
        shown = show_results(KINDS[test.kind], test.calculation, self.project.units, headlines_only=True)
        return {
            "kind": test.kind,
            "label": LabTest(project=self.project, kind=test.kind, standard=self.project.standard).kind_label,
            "place": test.place,
            "sample": reference,
            "new_sample": False,
            "tested_on": str(test.details.get("tested_on", "")),
            "outcome": outcome,
            "id": test_id,
            "results": [f"{each.label} {each.text} {each.unit}".strip() for each in shown if each.text],
            "warnings": [],
            "compared": len(test.comparisons),
            "differences": test.differences,
        }


def _part(test: ReadTest, reading: FormReading) -> str:
    """Its number among the file's tests of its kind, which stays the same when the form is corrected."""
    same = [id(each) for each in reading.tests if each.kind == test.kind]
    return str(same.index(id(test)) + 1)


def _reference(test: ReadTest, file: _File) -> str:
    """A form that does not give the sample leaves it to the name of the file, and of the sheet or row."""
    if test.sample:
        return test.sample
    if any(each.name == "@sample" and each.entry in (0, test.entry) for each in file.form.mapping.targets):
        raise InvalidError.at("file", f"No sample is named{test.place and f' in {test.place}'}.", "unnamed")
    return f"{PurePosixPath(file.name).stem} {test.place}".strip()


def _agree(sample: Sample, location: str | None, depth_top_m: float | None) -> bool:
    if location and sample.location and folded(sample.location.name) != folded(location):
        return False
    return depth_top_m is None or sample.depth_top_m is None or round(depth_top_m - sample.depth_top_m, 3) == 0


def digest_of(test: ReadTest) -> str:
    numbers = as_numbers(KINDS[test.kind], test.readings)
    return hashlib.sha256(json.dumps(numbers, sort_keys=True, default=str).encode()).hexdigest()


def _loaded_from(form: TaughtForm, name: str) -> dict[str, Any]:
    return {"file": name, "form": form.name, "form_id": str(form.pk), "form_version": form.version}


def _note_source(stored: LabTest, test: ReadTest, file: _File, part: str) -> None:
    known = {"form": file.form, "name": file.name, "part": part, "comparisons": test.comparisons}
    SourceFile(test=stored, file=keep_file(file.content), digest=digest_of(test), **known).save()


def note_loaded(*, test: LabTest, reading: FormReading, name: str, content: bytes, actor: User) -> None:
    """Say of an open test that its worksheet is taking the readings of `read_one_by_form`. Its version stays."""
    assert reading.form
    file = _File(reading.form, printable(name), content, "")
    with editing(test.pk, version=None, relinks=False) as stored:
        guards.may_edit(stored, actor)
        before, stored.loaded_from = history.snapshot(stored), _loaded_from(file.form, file.name)
        stored.save(update_fields=["loaded_from"])
        history.record(stored, before, actor=actor, action="edited")
        _note_source(
            stored, reading.tests[0], file, "1" if not reading.tests[0].place else reading.tests[0].place[:200]
        )
