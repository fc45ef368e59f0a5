"""Setting a file's contents against a project's records: what is new, what has changed, and what is as it was."""

from collections.abc import Callable, Iterator
from copy import copy
from datetime import date
from functools import cache
from typing import Any
from uuid import UUID, uuid4

from django.db.models import prefetch_related_objects
from django.utils import timezone

from apps.accounts.definitions.selectors import defined_kinds
from apps.core.bulk import Writer
from apps.domain.measures.dates import doubt_of_date
from apps.domain.registry import DEFINABLE, KINDS
from apps.labtests.imported import Intake
from apps.labtests.models import LabTest, Status
from apps.labtests.starting import last_setup
from apps.projects.models import Project
from apps.samples.models import Sample

from ..findings import Findings
from ..models import Import
from . import chemistry
from .chemistry_merging import BatchReading, batches_of
from .contents import Contents, Received
from .groups import GROUP_OF_KIND, POSITION, lab_heading, reference_heading
from .joining import joined, keys_of, parts_of, with_earlier_specimens
from .places import Places
from .records import own_reference
from .results import Result
from .schedules import asked_by

MOST_CHANGES_LISTED = 2000
_BATCH = 200
_OWN_TEST = "This is one of the project's own tests, as exported. It was left as it is."
_STAYS_VOID = "This result was voided here, and stays void."


class Merger:
    def __init__(self, job: Import, project: Project, producer: str, due: dict[str, str], findings: Findings) -> None:
        self.job, self.project, self.due, self.findings = job, project, due, findings
        self.unnamed_lab = f"Not named (file from {producer or job.name})"
        self.counts: dict[str, Any] = {"locations": 0, "samples": 0, "tests": {}}
        self.changes: list[dict[str, Any]] = []
        self.unchanged = self.changed = 0
        self._blank = LabTest(project=project, standard=project.standard)
        self.today = timezone.localdate()
        self._definitions = [kind.definition for kind in defined_kinds() if kind.definition]
        self._last_setup = cache(lambda kind: last_setup(project, kind, project.standard))

    def merge(self, contents: Contents, progress: Callable[[float], None]) -> None:
        """Go through the samples in batches, so that memory does not grow with the results."""
        prefetch_related_objects([self.project], "specifications")
        places = Places(self.project, contents, self.findings, self._change, dry_run=self.job.dry_run)
        self.counts["locations"] = places.merge_locations()
        received = list(contents.samples.values())
        reading = BatchReading(self.project, contents.meanings, self.findings)
        with Writer() as writer:
            for start in range(0, len(received), _BATCH):
                batch = received[start : start + _BATCH]
                writer.wait()
                samples = places.merge_samples(batch)
                stored = self._tests_of([sample for sample in samples if not sample._state.adding])
                writer.start()  # the last batch, whose samples are others, is stored while this one is worked out
                new = [sample for sample in samples if sample._state.adding]
                self.counts["samples"] += len(new)
                intake = Intake(self.job.created_by, f"Imported from {self.job.name}", new, stored)
                for each, sample in zip(batch, samples, strict=True):
                    self._merge_results(each, sample, stored.get(sample.pk, []), intake)
                    self._merge_chemistry(each, sample, stored.get(sample.pk, []), intake, reading)
                    self._merge_schedule(each, sample, stored.get(sample.pk, []), intake)
                    each.results, each.chemistry = [], []
                if not self.job.dry_run:
                    intake.save_by(writer)
                progress((start + len(batch)) / len(received))

    def _tests_of(self, samples: list[Sample]) -> dict[UUID, list[LabTest]]:
        by_id = {sample.pk: sample for sample in samples}
        stored: dict[UUID, list[LabTest]] = {pk: [] for pk in by_id}
        for test in LabTest.objects.filter(sample__in=by_id).order_by("created_at"):
            test.project, test.sample = self.project, by_id[test.sample_id]
            stored[test.sample_id].append(test)
        return stored

    def _change(self, record: str, line: int, fields: list[dict[str, str]], test: LabTest | None = None) -> None:
        self.changed += 1
        fields = [each | {"field": self.findings.worded(each["field"])} for each in fields]
        if len(self.changes) < MOST_CHANGES_LISTED:
            self.changes.append({"record": record, "test": test and str(test.pk), "line": line, "fields": fields})

    def _new_test(self, sample: Sample, kind: str) -> LabTest:
        self.counts["tests"][kind] = self.counts["tests"].get(kind, 0) + 1
        test = copy(self._blank)  # several times quicker than working out fifty defaults again
        test.id, test.sample, test.kind = uuid4(), sample, kind
        return test

    def _merge_results(self, received: Received, sample: Sample, stored: list[LabTest], intake: Intake) -> None:
        earlier = [test for test in stored if "ags" in test.external and not test.definition]
        own = {own_reference(test) for test in stored if "ags" not in test.external}
        fresh = []
        for result in received.results:
            result.read(self.findings)
        for result in joined(received.results):
            if own and own & {result.row.get(reference_heading(result.group)), result.row.get(f"{result.group}_XTST")}:
                self.findings.inform("own_test", _OWN_TEST, result.source.line)
                continue
            said = _said(result.record)
            if same := next((test for test in earlier if _said(test.external["ags"]) == said), None):
                earlier.remove(same)
                self.unchanged += 1
                if same.status == Status.VOID:
                    self.findings.inform("void", _STAYS_VOID, result.source.line)
            else:
                fresh.append(result)
        earlier = [test for test in earlier if test.status == Status.IMPORTED]
        for given in fresh:
            result = given
            if test := next((each for each in earlier if _is_revised_by(each, result)), None):
                earlier.remove(test)
                result = with_earlier_specimens(result, test.external["ags"])
                fields = list(_differences(test.external["ags"], result.record))
                if _said(result.record) == _said(test.external["ags"]):
                    self.unchanged += 1
                    continue
                self._change(f"{KINDS[test.kind].label} on {sample.lab_number}", result.source.line, fields, test)
            self._take(result, test or self._new_test(sample, result.kind), intake)
        for test in earlier:
            if any(result.group == test.external["ags"]["group"] for result in received.results):
                message = f"{test}, imported earlier, is not in this file. It stands; void it if it was withdrawn."
                self.findings.warn("not_in_file", message, received.line)

    def _take(self, result: Result, test: LabTest, intake: Intake) -> None:
        row, name = result.row, result.group
        position = {
            field: row.get(heading, "")[:40] if type_ == "X" else float(row[heading]) if heading in row else None
            for heading, (field, type_, _, _) in POSITION.items()
            if name == "IDEN"
        }
        intake.take(
            test,
            result.calculation(self.project.standard, self.findings),
            outside_lab=(result.lab or self.unnamed_lab)[:200],
            remarks=result.said("REM"),
            departures=result.said("DEV"),
            tested_on=date.fromisoformat(day) if (day := row.get(f"{name}_DATE")) else None,
            external={"ags": result.record, "import": str(self.job.pk), "line": result.source.line},
            **position,
        )
        if doubt := doubt_of_date("The date tested", test.tested_on, self.today):
            self.findings.warn("unusual", doubt, result.source.line)

    def _merge_chemistry(
        self, received: Received, sample: Sample, stored: list[LabTest], intake: Intake, reading: BatchReading
    ) -> None:
        if not received.chemistry:
            return
        own, rows = {own_reference(test) for test in stored if "ags" not in test.external}, []
        for row in received.chemistry:
            if row["SPEC_REF"] in own:
                self.findings.inform("own_test", _OWN_TEST, row.line)
            else:
                rows.append((row.line, chemistry.read_row(row, self.findings)))
        doubts = {row.doubt for row in received.chemistry if row.doubt}
        for batch in batches_of(rows, [test for test in stored if "ags" in test.external and test.definition]):
            if not batch.changes:
                self.unchanged += 1
                if batch.test and batch.test.status == Status.VOID:
                    self.findings.inform("void", _STAYS_VOID, received.chemistry[0].line)
                continue
            if batch.test:
                self._change(batch.test.stored_name, batch.line, batch.changes, batch.test)
            definition, calculation = reading.test_of(batch, doubts)
            intake.take(
                batch.test or self._new_test(sample, DEFINABLE.name),
                calculation,
                definition=definition.stored(),
                outside_lab=next(iter(batch.said("GCHM_LAB")), self.unnamed_lab)[:200],
                remarks="\n".join(batch.said("GCHM_REM"))[:4000],
                departures="\n".join(batch.said("GCHM_DEV"))[:4000],
                tested_on=max(map(date.fromisoformat, batch.said("GCHM_DTIM")), default=None),
                external={"ags": batch.record, "suite": batch.suite, "import": str(self.job.pk), "line": batch.line},
            )

    def _merge_schedule(self, received: Received, sample: Sample, stored: list[LabTest], intake: Intake) -> None:
        known = [(test.kind_key, test.external["scheduled_by"]) for test in stored if "scheduled_by" in test.external]
        reported = {GROUP_OF_KIND[each.kind] for each in received.results} if received.schedule else set()
        codes = {row["GCHM_CODE"].casefold() for row in received.chemistry} if received.schedule else set()
        for asked in asked_by(received.schedule, self.due, reported, self.findings, self._definitions, codes):
            key = [asked.row.get("LBSG_REF", ""), asked.row.get("LBST_TEST", "")]
            if (asked.kind_key, key) in known:
                known.remove((asked.kind_key, key))
                self.unchanged += 1
                continue
            due_on = date.fromisoformat(asked.due_on) if asked.due_on else None
            test = self._new_test(sample, asked.kind)
            test.definition = asked.definition.stored() if asked.definition else None
            remarks = asked.remarks[:4000]
            external = {"scheduled_by": key, "asked_for": remarks}
            words = test.declaration.asked_as
            set_up = self._last_setup(asked.kind) if words and not words.sets_up else asked.set_up(test.standard)
            intake.schedule(test, set_up, due_on=due_on, remarks=remarks, external=external)


def _said(record: dict[str, Any]) -> tuple[Any, ...]:
    """Return what a record says, leaving out what an export adds to it."""
    row = {heading: text for heading, text in record["row"].items() if not heading.endswith("_XSTD")}
    return record["group"], row, record["points"], record.get("layers"), list(map(_said, record.get("more", ())))


def _is_revised_by(test: LabTest, result: Result) -> bool:
    """The same specimen, unless two laboratories have each given it the same keys."""
    record = test.external["ags"]
    if (record["group"], test.kind) != (result.group, result.kind):
        return False
    lab = record["row"].get(lab_heading(result.group), "")
    if lab and result.lab and lab.casefold() != result.lab.casefold():
        return False
    known = {keys_of(result.group, part["row"]) for part in parts_of(record)}
    return any(keys_of(result.group, each.row) in known for each in (result, *result.more))


def _differences(old: dict[str, Any], new: dict[str, Any]) -> Iterator[dict[str, str]]:
    def flat(record: dict[str, Any]) -> dict[str, str]:
        texts = dict(record["row"])
        for number, point in enumerate(record["points"], 1):
            place = f"at {float(point['GRAT_SIZE']):g} mm" if "GRAT_SIZE" in point else f"of point {number}"
            texts |= {f"{heading} {place}": text for heading, text in point.items()}
        for number, layer in enumerate(record.get("layers", ()), 1):
            texts |= {f"{heading} of layer {number}": text for heading, text in layer.items()}
        for number, part in enumerate(record.get("more", ()), 2):
            texts |= {f"{name} in row {number}": text for name, text in flat(part).items()}
        return texts

    before, after = flat(old), flat(new)
    for name in before | after:
        if before.get(name) != after.get(name):
            yield {"field": name, "before": before.get(name, ""), "after": after.get(name, "")}
