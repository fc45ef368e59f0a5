"""Noting what an issued report says of a sample or project that has since been corrected, which makes it stale."""

from collections.abc import Collection
from typing import Any
from uuid import UUID

from django.db.models import F, Q, QuerySet

from apps.domain.across_tests.repeats import alike
from apps.domain.measures.words import day_text
from apps.domain.registry import IN_PLACE, KINDS, REFERENCE
from apps.labtests.models import LabTest
from apps.projects.models import Client, Location, Project
from apps.samples.models import Sample

from .gathering import SOIL_NAMES
from .models import NOT_CLEARED, PASSING_RETEST, Correction, Entry, Report, Template
from .pdf.records import ProjectRecord

_GOVERNING = "Test that counts"
_SOIL = "Curve's soil"
_IN_TABLES = (_GOVERNING, "Reference", "Location", "Top depth", "Base depth", PASSING_RETEST)
_TABLES = (Template.SUMMARY, Template.FIELD_DENSITY)
_PRINTED = (Report.Status.RUNNING, Report.Status.DONE)  # a report that is still queued will print the new value


def follow_sample(*, instance: Sample, **_: Any) -> None:
    if instance._state.adding:
        return
    citing = LabTest.objects.filter(kind__in=IN_PLACE, sources__sample=instance.pk, sources__kind=REFERENCE.name)
    if not _issued(Q(test__in=citing.values("pk").union(instance.tests.order_by().values("pk")))).exists():
        return
    stored = Sample.objects.select_related("project").get(pk=instance.pk)
    _follow_soil(stored, instance, citing)
    before, after = _printed(stored), _printed(instance)
    for name in before:
        _note(Q(test__sample=instance.pk), name, before[name], after[name])
    chosen = stored.governing.items() ^ instance.governing.items()
    kinds = {each for kind, _ in chosen for each in alike(kind)}
    _note(Q(test__sample=instance.pk, test__kind__in=kinds), _GOVERNING, _choices(stored), _choices(instance))


def _choices(sample: Sample) -> str:
    """Tell a sample's tests of one kind apart by the order in which they were made."""
    named = []
    for kind, pk in sorted(sample.governing.items()):
        made = sample.tests.filter(kind__in=alike(kind)).order_by("created_at").values_list("pk", flat=True)
        place = next((place for place, each in enumerate(made, 1) if str(each) == pk), 0)
        named.append(f"{KINDS[kind].label}, test {place}")
    return "; ".join(named) or "not chosen"


def _follow_soil(stored: Sample, sample: Sample, citing: QuerySet[LabTest]) -> None:
    """Field reports name the soil of each curve that they cite: by its description, or else material or reference."""
    before, after = ([" ".join(getattr(each, name).split()) for name in SOIL_NAMES] for each in (stored, sample))
    printed, now = (next(filter(None, names), "") for names in (before, after))
    if printed == now:
        return
    if after[before.index(printed)] == printed:  # a blank was filled in, which makes nothing wrong
        printed = ""
    curves = [str(pk) for pk in sample.tests.filter(kind=REFERENCE.name).values_list("pk", flat=True)]
    entries = _issued(Q(test__in=citing, revision__calculated__inputs__max_dry_density_mg_m3__source__in=curves))
    reports = entries.exclude(report__template__in=(Template.SUMMARY, Template.CLASSIFICATION)).values_list("report")
    _record({(report, sample.pk) for [report] in reports}, _SOIL, printed, now)


def follow_location(*, instance: Location, **_: Any) -> None:
    if not instance._state.adding:
        before = Location.objects.values_list("name", flat=True).get(pk=instance.pk)
        _note(Q(test__sample__location=instance.pk), "Location", before, instance.name)


def follow_project(*, instance: Project, **_: Any) -> None:
    if not instance._state.adding:
        stored = Project.objects.get(pk=instance.pk)
        for name in ("code", "name", "site", "client"):
            before, after = (str(getattr(each, name) or "") for each in (stored, instance))
            _note_heading(Q(project=instance.pk), name.capitalize(), before, after)


def follow_client(*, instance: Client, **_: Any) -> None:
    """Only the name is followed: a client's move does not make earlier reports wrong."""
    if not instance._state.adding:
        before = Client.objects.values_list("name", flat=True).get(pk=instance.pk)
        _note_heading(Q(project__client=instance.pk), "Client", before, instance.name)


def follow_clearing(*, instance: LabTest, update_fields: frozenset[str] | None, **_: Any) -> None:
    """A failure that a report calls cleared may open again, and a field test that it calls not cleared may be."""
    if "cleared_by" in (update_fields or ()) and instance.standing and instance.standing.verdict != "pass":
        retests = LabTest.objects.values_list("cleared_by", flat=True).get(pk=instance.pk), instance.cleared_by_id
        numbers = dict(LabTest.objects.filter(pk__in=filter(None, retests)).values_list("pk", "number"))
        still_open = NOT_CLEARED if instance.declaration.in_place and instance.standing.verdict == "fail" else ""
        before, after = (numbers[each] or "a retest" if each else still_open for each in retests)
        _note(Q(test=instance.pk), PASSING_RETEST, before, after)


def _printed(sample: Sample) -> dict[str, str]:
    project = ProjectRecord("", "", units=sample.project.units)

    def depth(metres: float | None) -> str:
        return "" if metres is None else f"{project.length(metres)} {project.unit('depth_m')}"

    return {
        "Reference": sample.reference,
        "Location": str(sample.location or ""),
        "Top depth": depth(sample.depth_top_m),
        "Base depth": depth(sample.depth_base_m),
        "Sample type": sample.type,
        "Description": " ".join(sample.description.split()),
        "Date sampled": day_text(sample.sampled_on),
        "Date received": day_text(sample.received_on),
    }


def _issued(which: Q) -> Any:
    return Entry.objects.filter(which, report__draft=False, report__status__in=_PRINTED)


def _note(which: Q, name: str, before: str, after: str) -> None:
    if before == after:
        return
    entries = _issued(which) if name in _IN_TABLES else _issued(which).exclude(report__template__in=_TABLES)
    _record(set(entries.values_list("report", "test__sample")), name, before, after)


def _record(printed: Collection[tuple[UUID, UUID]], name: str, before: str, after: str) -> None:
    """`printed` holds the ids of a report and of a sample."""
    Correction.objects.bulk_create(
        [
            Correction(report_id=report, sample_id=sample, name=name, printed=before, now=after)
            for report, sample in printed
        ],
        update_conflicts=True,
        unique_fields=["report", "sample", "name"],
        update_fields=["now"],  # a second correction keeps what was printed
    )
    Correction.objects.filter(sample__in={sample for _, sample in printed}, printed=F("now")).delete()


def _note_heading(which: Q, name: str, before: str, after: str) -> None:
    if before == after:
        return
    reports = Report.objects.filter(which, draft=False, status__in=_PRINTED).values_list("pk", flat=True)
    first = [Correction(report_id=report, name=name, printed=before) for report in reports]
    Correction.objects.bulk_create(first, ignore_conflicts=True)  # a second correction keeps what was printed
    noted = Correction.objects.filter(report__in=reports.all(), sample=None, name=name)
    noted.update(now=after)
    noted.filter(printed=after).delete()
