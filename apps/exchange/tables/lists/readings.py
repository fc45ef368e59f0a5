"""The readings of many tests of one kind."""

import hashlib
import json
from collections import defaultdict
from typing import Any, cast
from uuid import UUID

from django.utils import timezone

from apps.domain.calculation.outcome import Calculation
from apps.domain.measures.dates import doubt_of_date
from apps.domain.measures.quantities import parse_quantity
from apps.domain.presentation.display import show_results
from apps.domain.presentation.restating import restate_finding
from apps.domain.registry import KINDS
from apps.exchange.sheets.grid import folded
from apps.exchange.sheets.report import quoted, some
from apps.labtests.calculating import calculate
from apps.labtests.models import LabTest, Status
from apps.labtests.services import create_test, refuse_errors, update_test
from apps.projects.models import Project
from apps.samples.models import Sample
from apps.samples.services import lock_project

from ..models import LoadedTest
from ..reading.building import Draft
from ..reading.drafts import MOST_TESTS, read_tests
from ..reading.one_test import as_numbers, tell_of_no_readings
from ..selectors import items_in_sets
from .run import Run
from .samples import Key, held_samples, key_of, receive

_DETAILS = ("tested_on", "remarks", "station_m", "offset_m", "lift", "elevation_m")


def import_tests(run: Run) -> None:
    job, kind, project = run.job, KINDS[run.job.kind], cast("Project", run.job.project)
    drafts = read_tests(run.table, kind, items_in_sets())
    if not drafts:
        tell_of_no_readings(run.table)
    if run.report.errors:
        return
    if not job.dry_run:  # a preview saves no test, so it need not hold up those who do
        lock_project(project.pk)
    samples = _samples(run, project, drafts)
    if run.report.errors or run.report.open_questions:
        return
    live = LabTest.objects.filter(sample__in={each.pk for each in samples}, kind=kind.name).exclude(status=Status.VOID)
    live = live.filter(control="", definition__isnull=True)  # a defined test has readings of its own
    loaded = set(LoadedTest.objects.filter(test__in=live).values_list("test__sample", "digest"))
    tested = set(live.exclude(status=Status.SCHEDULED).values_list("sample", flat=True))
    waiting: dict[UUID, list[LabTest]] = defaultdict(list)
    for test in live.filter(status=Status.SCHEDULED).order_by("-created_at"):
        waiting[test.sample_id].append(test)
    for draft, sample in run.counted(list(zip(drafts, samples, strict=True)), MOST_TESTS):
        digest = hashlib.sha256(json.dumps(as_numbers(kind, draft.readings), sort_keys=True).encode()).hexdigest()
        if (sample.pk, digest) in loaded:
            run.tell(draft.place, sample.reference, "unchanged", "Imported before")
            continue
        scheduled = waiting[sample.pk].pop() if waiting[sample.pk] else None
        if sample.pk in tested and not scheduled:
            message = f"{draft.place}: {quoted(sample.reference)} has a test of this kind already. This is another."
            run.report.say("warning", "second_test", message)
        if doubt := doubt_of_date("the date tested", draft.details.get("tested_on"), timezone.localdate()):
            run.report.say("warning", "unusual", f"{draft.place}: {doubt}")
        with run.refusals_at(f"{draft.place}, sample {quoted(sample.reference)}"):
            calculation = _save(run, draft, sample, scheduled, digest)
            run.tell(draft.place, sample.reference, "changed" if scheduled else "added", _headline(run, calculation))


def _save(run: Run, draft: Draft, sample: Sample, scheduled: LabTest | None, digest: str) -> Calculation:
    job = run.job
    fields: dict[str, Any] = {name: draft.details[name] for name in _DETAILS if name in draft.details}
    set_up = scheduled.readings if scheduled else {}
    fields["readings"] = {name: value for name, value in set_up.items() if name != "cumulative"} | draft.readings
    if job.dry_run:
        test = scheduled or LabTest(
            sample=sample, project=sample.project, kind=job.kind, standard=sample.project.standard
        )
        test.readings, test.tested_on = fields["readings"], fields.get("tested_on")
        refuse_errors(calculation := calculate(test), test=test)
        return calculation
    if scheduled:
        if scheduled.remarks and "remarks" in fields:
            fields["remarks"] = f"{scheduled.remarks}\n{fields['remarks']}"
        test = update_test(test_id=scheduled.pk, version=scheduled.version, actor=job.created_by, **fields)
    else:
        test = create_test(sample=sample, kind=job.kind, actor=job.created_by, **fields)
    LoadedTest.objects.create(test=test, digest=digest)
    return test.calculation


def _headline(run: Run, calculation: Calculation) -> str:
    kind, units = KINDS[run.job.kind], cast("Project", run.job.project).units
    shown = show_results(kind, calculation, units)
    parts = [f"{each.label} {each.text} {each.unit}".strip() for each in shown if each.headline and each.text]
    notes = [
        restate_finding(kind, each, units)["message"]
        for each in calculation.findings
        if each["level"] == "warning" or each["code"] == "incomplete"
    ]
    return " · ".join(parts + notes[:1])


def _samples(run: Run, project: Project, drafts: list[Draft]) -> list[Sample]:
    """Return each test's sample, found by lab number or by reference, and else added if the user agrees."""
    by_name: dict[str, list[Sample]] = defaultdict(list)
    for sample in held_samples(project):
        for called in {folded(sample.lab_number), folded(sample.reference)}:
            by_name[called].append(sample)
    keys, found, new = [], dict[Key, Sample](), dict[Key, tuple[str, dict[str, Any]]]()
    for draft in drafts:
        name, location, depth = (draft.details.get(each) for each in ("sample", "location", "depth_top_m"))
        depth = depth and parse_quantity(depth, "depth_top_m")
        keys.append(key := key_of(name or "", location, depth))
        fitting = [each for each in by_name[key[0]] if _agree(key, key_of(key[0], each.location, each.depth_top_m))]
        if not name:
            run.refuse(draft.place, 'No sample is named. Match a column to "Sample".')
        elif len(fitting) > 1:
            numbers = some([each.lab_number for each in fitting], 4)
            run.refuse(draft.place, f"{quoted(name)} fits {numbers}. Give its lab number, or its location and depth.")
        elif fitting:
            found[key] = fitting[0]
        else:
            new.setdefault(key, (draft.place, {"reference": name, "location": location, "depth_top_m": depth}))
    if new:
        message = f"The project has no sample {some([quoted(row['reference']) for _, row in new.values()], 6)}."
        if run.report.ask("samples", f"{message} Add {len(new)} to it?", {"add": "Yes, add them"}):
            found |= dict(zip(new, receive(run, project, list(new.values())), strict=False))
    return [found[key] for key in keys if key in found]


def _agree(given: Key, stored: Key) -> bool:
    return all(
        one == other or one in ("", None) or other in ("", None) for one, other in zip(given, stored, strict=True)
    )
