"""Reading what a report prints from the database, as records that the PDF is made from."""

from dataclasses import fields, replace

from django.db.models import F
from django.db.models.fields.json import KeyTextTransform
from django.db.models.functions import Coalesce
from django.utils import timezone

from apps.domain.across_tests.together import CONFLICT, SET_ASIDE, standing_of, without_settled
from apps.domain.registry import REFERENCE, declaration_of
from apps.domain.specifications.rounded import with_rounding
from apps.labtests.models import Change, LabTest, Status
from apps.projects.models import Project
from apps.samples.models import Sample
from apps.uncertainty.selectors import frozen_budgets

from .models import Report, Template
from .pdf.records import CurveRecord, LabTestRecord, Position, ProjectRecord, SampleRecord

SOIL_NAMES = ("description", "material", "reference")  # of a sample: the first that it has names its curve's soil


def one_line(address: str) -> str:
    return ", ".join(line.strip(" ,") for line in address.splitlines() if line.strip())


def project_record(project: Project) -> ProjectRecord:
    client = project.client
    return ProjectRecord(
        code=project.code,
        name=project.name,
        standard=project.standard,
        units=project.units,
        site=project.site,
        client=client.name if client else "",
        client_contact=one_line(f"{client.address}\n{client.contact}") if client else "",
    )


def _sample(sample: Sample) -> SampleRecord:
    return SampleRecord(
        number=sample.lab_number,
        reference=sample.reference,
        location=sample.location.name if sample.location else "",
        depth_top_m=sample.depth_top_m,
        depth_base_m=sample.depth_base_m,
        type=sample.type,
        description=sample.description,
        sampled_on=sample.sampled_on,
        received_on=sample.received_on,
        remarks=sample.remarks,
        governing=tuple(sample.governing.values()),
    )


def _curves_cited(report: Report) -> dict[str, CurveRecord]:
    """Return, by id, the compaction curves that the report's tests draw on."""
    curves = LabTest.objects.filter(kind=REFERENCE.name, dependants__in=report.entries.values("test"))
    method = KeyTextTransform("method", Coalesce("standing__calculated", "calculated"))
    names = (f"sample__{name}" for name in SOIL_NAMES)
    rows = curves.values_list("pk", "number", "sample__lab_number", method, *names).distinct()
    return {
        str(pk): CurveRecord(number, lab_number, next(filter(None, soil), ""), method or "")
        for pk, number, lab_number, method, *soil in rows
    }


def records_of(report: Report) -> list[LabTestRecord]:
    amendments: dict[object, list[Change]] = {}
    amended = Change.objects.filter(test__in=report.entries.values("test"), action="amended").order_by("pk")
    for change in amended.only("test", "why", "created_at"):
        amendments.setdefault(change.test_id, []).append(change)
    drawn_on = LabTest.objects.filter(dependants__in=report.entries.values("test"), standing=None)
    drawn_on = drawn_on.exclude(status=Status.VOID).select_related("sample")
    drawn_on = drawn_on.only("kind", "standard", "sample__lab_number")
    unapproved = {str(source.pk): str(source) for source in drawn_on.distinct()}
    curves = _curves_cited(report)
    approvals = report.entries.values_list("test", "revision__approved_at")
    budgets = frozen_budgets(approvals) if report.uncertainty else {}
    records, supporting, counting = [], set(), set()
    people = ("test__tested_by", "revision__tested_by", "revision__approved_by")
    # An issued report knows only of the approved tests, and so does its preview.
    summary = "approved_summary" if report.is_approved else "summary"
    entries = report.entries.select_related("test__sample__location", *people)
    entries = entries.annotate(together=F(f"test__sample__{summary}__findings"))
    entries = entries.annotate(repeats=F("test__retest_of__number"), clearing=F("test__cleared_by__number"))
    entries = entries.annotate(counted=F("test__sample__approved_summary__counted"))
    for entry in entries.defer("test__sample__summary", "test__sample__approved_summary").iterator(100):
        test, revision = entry.test, entry.revision
        content = revision or test
        if entry.supporting:
            supporting.add(str(test.pk))
        if entry.supporting or str(test.pk) in (entry.counted or ()):
            counting.add(str(test.pk))
        # An amendment begun since this approval is still under way.
        until = (revision and revision.approved_at) or timezone.now()
        imported = test.status == Status.IMPORTED
        approver = revision.approved_by if revision and not imported else None
        standing = standing_of(str(test.pk), entry.together or ())
        said = {standing["code"]: standing["message"]} if standing else {}
        calculation = without_settled(content.calculation, entry.together or ())
        used = revision.calculation.used.values() if revision else ()
        maximum = content.calculation.inputs.get("max_dry_density_mg_m3")
        kind = declaration_of(test.kind, content.definition)
        outside_lab = content.outside_lab or kind.subcontractor(content.calculation)
        records.append(
            LabTestRecord(
                id=str(test.pk),
                kind_name=test.kind,
                definition=content.definition,
                number=test.number,
                sample=_sample(test.sample),
                typed=content.readings,
                calculation=replace(calculation, working=[]),  # which is bulky, and not printed
                revision=revision.number if revision else 0,
                tested_on=content.tested_on,
                tested_by=str(content.tested_by or ""),
                approved_on=timezone.localdate(content.approved_at) if approver else None,
                approved_by=str(approver or ""),
                amendment="; ".join(each.why for each in amendments.get(test.pk, ()) if each.created_at <= until),
                stale=bool(revision) and test.stale,
                unapproved_sources=tuple(unapproved[pk] for pk in used if pk in unapproved),
                departures=content.departures,
                remarks=content.remarks,
                asked_for=test.external.get("asked_for", ""),
                outside_lab=outside_lab or ("an unnamed laboratory" if imported else ""),
                self_approved=bool(approver) and content.approved_by_id == content.submitted_by_id,
                warnings_seen=tuple(each["message"] for each in content.warnings_seen) if approver else (),
                position=Position(**{each.name: getattr(content, each.name) for each in fields(Position)}),
                judgement=with_rounding(content.judgement, test.kind, content.calculation, kind.definition),
                retest_of=str(test.retest_of_id or ""),
                cleared_by=str(test.cleared_by_id or ""),
                retest_of_number=entry.repeats or "",
                cleared_by_number=entry.clearing or "",
                curve=curves.get(maximum["source"] or "") if maximum else None,
                conflict=said.get(CONFLICT, ""),
                set_aside=said.get(SET_ASIDE, ""),
                chosen_notes=report.chosen_notes,
                budget=budgets.get(test.pk),
            )
        )
    printed = [each for each in records if each.id not in supporting]
    if report.template not in (Template.TESTS, Template.FULL):
        return printed
    return _with_others_beside(printed, [each for each in records if each.id in counting and each.revision])


def _with_others_beside(printed: list[LabTestRecord], counting: list[LabTestRecord]) -> list[LabTestRecord]:
    of_sample: dict[str, list[LabTestRecord]] = {}
    for test in counting:
        of_sample.setdefault(test.sample.number, []).append(test)

    def beside(test: LabTestRecord) -> tuple[LabTestRecord, ...]:
        others = (each for each in of_sample.get(test.sample.number, ()) if each.id != test.id)
        return tuple(each for each in others if each.kind_name in test.kind.reported_with)

    return [replace(test, beside=beside(test)) for test in printed]
