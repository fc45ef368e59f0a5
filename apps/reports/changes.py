"""What a report says has changed since the one that it replaces."""

from django.db.models import Exists, OuterRef

from apps.domain.presentation.display import moved_results
from apps.labtests.models import Revision

from .models import Entry, Report
from .selectors import misprints

MOST_CHANGES_NAMED = 30
MOST_FIGURES_NAMED = 3  # of one test


def changes_of(report: Report) -> list[str]:
    """Return the closing line that names them, if the report replaces another."""
    if not (earlier := report.replaces):
        return []
    most = MOST_CHANGES_NAMED
    printed = report.entries.filter(revision=OuterRef("revision"))
    moved = list(earlier.entries.filter(~Exists(printed)).select_related("test__sample", "revision")[: most + 1])
    revised = report.entries.filter(test__in=[each.test_id for each in moved]).select_related("revision")
    now = {each.test_id: each.revision for each in revised}
    added = report.entries.exclude(test__in=earlier.entries.values("test")).select_related("test__sample")
    changes = [f"{each.test.cited_as}, {_how(each, now.get(each.test_id), report.project.units)}" for each in moved]
    changes += [f"{each.test.cited_as}, added" for each in added[: most + 1]]
    changes += map(str, misprints().filter(report=earlier).select_related("sample")[: most + 1])
    named = "; ".join([*changes[:most], *(["and others"] if changes[most:] else [])])
    return [f"This replaces report {earlier} in full. Changed: {named or 'no result'}."]


def _how(entry: Entry, now: Revision | None, units: str) -> str:
    then = entry.revision
    if not (then and now):
        return "withdrawn"
    moved = moved_results(entry.test.declaration, then.calculation, now.calculation, units)
    figures = [f"{each.label} from {each.before or 'none'} to {each.after or 'none'}" for each in moved]
    if figures[MOST_FIGURES_NAMED:]:
        figures[MOST_FIGURES_NAMED:] = ["and others"]
    if then.verdict != now.verdict:
        figures.insert(0, f"Verdict from {then.verdict_label or 'none'} to {now.verdict_label or 'none'}")
    return f"revised ({', '.join(figures)})" if figures else "revised"
