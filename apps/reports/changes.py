"""What a report says has changed since the one that it replaces."""

from collections.abc import Collection, Iterator
from uuid import UUID

from django.db.models import Exists, OuterRef

from apps.domain.across_tests.certified import classes_of
from apps.domain.across_tests.together import source_of, sum_together
from apps.domain.measures.spelling import spelt
from apps.domain.presentation.moved_figures import moved_figures
from apps.labtests.models import Revision
from apps.samples.models import Sample

from .models import Entry, Report, Template
from .selectors import misprints

MOST_CHANGES_NAMED = 30
MOST_FIGURES_NAMED = 3  # of one test


def changes_of(report: Report) -> list[str]:
    """Return the sentences that name them, if the report replaces another."""
    if not (earlier := report.replaces):
        return []
    most = MOST_CHANGES_NAMED
    printed = report.entries.filter(revision=OuterRef("revision"))
    moved = list(earlier.entries.filter(~Exists(printed)).select_related("test__sample", "revision")[: most + 1])
    revised = report.entries.filter(test__in=[each.test_id for each in moved]).select_related("revision")
    now = {each.test_id: each.revision for each in revised}
    added = report.entries.exclude(test__in=earlier.entries.values("test")).select_related("test__sample")[: most + 1]
    changes = [f"{each.test.cited_as}, {_how(each, now.get(each.test_id), report.project.units)}" for each in moved]
    changes += [f"{each.test.cited_as}, added" for each in added]
    changes += map(str, misprints().filter(report=earlier).select_related("sample")[: most + 1])
    changes[:0] = _changed_classes(earlier, report, {each.test.sample_id for each in (*moved, *added)})
    named = "; ".join([*changes[:most], *(["and others"] if changes[most:] else [])])
    return [f"This replaces report {earlier} in full. Changed: {named or 'no result'}."]


def _changed_classes(earlier: Report, report: Report, samples: Collection[UUID]) -> Iterator[str]:
    if report.template == Template.FIELD_DENSITY or not samples:
        return
    then, now = _classes(earlier, samples), _classes(report, samples)
    for (sample, system), before in then.items():
        if before != (after := now.get((sample, system), "none")):
            yield f'Class of {sample} ({system}), from "{before}" to "{after}"'


def _classes(report: Report, samples: Collection[UUID]) -> dict[tuple[Sample, str], str]:
    """Return the classes that a report prints for these samples, by sample and system."""
    entries = report.entries.filter(test__sample__in=samples).select_related("test__sample", "revision")
    by_sample: dict[Sample, list[Entry]] = {}
    for entry in entries.order_by("test__created_at"):
        by_sample.setdefault(entry.test.sample, []).append(entry)
    found: dict[tuple[Sample, str], str] = {}
    for sample, own in by_sample.items():
        printed = (each.test.declaration.certificate for each in own if not each.supporting)
        if report.template == Template.TESTS and not any(certificate.classified for certificate in printed):
            continue
        sources = [
            source_of(each.test.declaration, each.revision.calculation, id=str(each.test_id), label="", approved=True)
            for each in own
            if each.revision
        ]
        summary = sum_together(sources, tuple(sample.governing.values()))
        found |= {(sample, system): text for system, text in classes_of(summary, report.project.standard)}
    return found


def _how(entry: Entry, now: Revision | None, units: str) -> str:
    then = entry.revision
    if not (then and now):
        return "withdrawn"
    moved = moved_figures(entry.test.declaration, then.calculation, now.calculation, units)
    figures = [
        f"{spelt(each.label, now.calculation.standard)} from {each.before or 'none'} to {each.after or 'none'}"
        for each in moved
    ]
    if figures[MOST_FIGURES_NAMED:]:
        figures[MOST_FIGURES_NAMED:] = ["and others"]
    if then.verdict != now.verdict:
        figures.insert(0, f"Verdict from {then.verdict_label or 'none'} to {now.verdict_label or 'none'}")
    return f"revised ({', '.join(figures)})" if figures else "revised"
