"""Tests of a figure or two, such as water content, as the rows of one table for each method."""

from collections.abc import Sequence
from functools import partial

from apps.domain.measures.words import day_text

from . import blocks, verdicts
from .blocks import Block, Section
from .joint import joint_notes, joint_signatures, provenance
from .notes import OUTSIDE_MARK
from .particulars import named_method, project_facts, stale_alert
from .parts import Certified
from .readings import weighings_of
from .records import LabTestRecord, ProjectRecord, SampleRecord
from .uncertainty import StatedUncertainties

_SAMPLE_HEADS = [(label, "") for label in ("Lab number", "Reference", "Location, depth", "Description")]


def small_tests(project: ProjectRecord, tests: Sequence[LabTestRecord]) -> Section:
    by_method: dict[str, list[LabTestRecord]] = {}
    for test in sorted(tests, key=lambda each: each.kind_order):
        by_method.setdefault(named_method(test, ": "), []).append(test)
    labels = list(dict.fromkeys(alike[0].label for alike in by_method.values()))
    about = [pair for pair in provenance(tests) if pair[0] in ("Sampled", "Received", "Tested at")]
    samples = list(dict.fromkeys(test.sample for test in tests))
    repeated = len(samples) < len(tests)  # so each is described once, in a table of its own
    described = [[sample.number, *_described(project, sample)] for sample in samples] if repeated else []
    # A laboratory's own name for a test may start with a capital that matters, as "BRE suite" does.
    own_names = {test.label for test in tests if test.definition}
    later = (label if label in own_names else label[0].lower() + label[1:] for label in labels[1:])
    uncertainties = StatedUncertainties(project)
    tables = [
        _table(project, title, alike, uncertainties, describes=not repeated) for title, alike in by_method.items()
    ]
    notes = [uncertainties.note(), *verdicts.rules_used(tests), *verdicts.failures(tests)]
    return Section(
        title=labels[0] if len(labels) == 1 else "Test results",
        subtitle=f"{len(tests)} tests",
        entry=", ".join([labels[0], *later]),
        blocks=[
            *stale_alert(tests),
            blocks.two_lists(project_facts(project), about),
            blocks.table("Samples", _SAMPLE_HEADS, described, words=range(len(_SAMPLE_HEADS))),
            *tables,
            joint_notes(project, tests, notes, in_full=True),
        ],
        signatures=joint_signatures(tests),
        weighings=partial(weighings_of, project, tests),
    )


def _described(project: ProjectRecord, sample: SampleRecord) -> list[str]:
    return [sample.reference, sample.place(project), sample.description]


def _table(
    project: ProjectRecord,
    title: str,
    tests: Sequence[LabTestRecord],
    uncertainties: StatedUncertainties,
    *,
    describes: bool,
) -> Block:
    figures, headlines = [], set()
    for certified in (Certified(project, test) for test in tests):
        shown = [*certified.headline_figures(), *certified.figures(list(certified.certificate.entries()))]
        results = certified.calculation.results
        shown = [uncertainties.in_text(each, results.get(each.key), certified.tests) for each in shown]
        figures.append({(each.label, each.unit): each.text or "–" for each in shown})
        headlines |= {(each.label, each.unit) for each in certified.headline_figures()}
    columns = list(dict.fromkeys(head for each in figures for head in each))
    rows = []
    for test, own in zip(tests, figures, strict=True):
        number = test.sample.number + (f"\u00a0{OUTSIDE_MARK}" if test.outside_lab else "")
        number += ", set aside" if test.set_aside else ""
        sample = _described(project, test.sample) if describes else [test.sample.reference, "", ""]
        day = day_text(test.tested_on).replace(" ", "\u00a0")
        rows.append([number, *sample, day, *(own.get(head, "") for head in columns), verdicts.verdict_of(test)])
    heads = [*_SAMPLE_HEADS, ("Tested", ""), *columns, (blocks.VERDICT, "")]
    words = [index for index, head in enumerate(heads) if head not in columns]
    return blocks.table(title, heads, rows, words=words, strong=[heads.index(head) for head in headlines])
