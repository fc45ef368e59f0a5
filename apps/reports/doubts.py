"""What an engineer should know before issuing a preview: who will see it, and what is doubtful."""

from dataclasses import dataclass, field

from django.db.models import Case, QuerySet, When

from apps.accounts.models import Laboratory, User
from apps.domain.measures.words import count_of
from apps.labtests.models import LabTest, Status
from apps.projects.models import Project
from apps.projects.selectors import visible_projects

from .contents import left_out
from .models import Entry, Report, Template
from .selectors import STATES, visible_reports

MOST_NAMED = 8
_SERIOUS = (
    "Open conflict",
    "Set aside",
    "Unapproved source",
    "Departure",
    "Self-approved",
    "Fails",
)  # how their leads begin


@dataclass(frozen=True)
class Doubt:
    words: str
    tests: list[LabTest] = field(default_factory=list)
    others: int = 0  # the tests that are not named


def readers_of(project: Project) -> list[User]:
    """Return the client's users who can open the project's issued reports."""
    users = project.client.users.filter(is_active=True).order_by("username") if project.client else ()
    return [user for user in users if visible_projects(user).filter(pk=project.pk).exists()]


def doubts_on(draft: Report) -> list[Doubt]:
    held = LabTest.objects.filter(pk__in=draft.entries.values("test"))
    judged = LabTest.objects.filter(pk__in=draft.printed.values("test"), cleared_by=None)
    about_tests = [
        (" ".join(draft.omissions), left_out(draft)),
        ("Stale: something that it draws on has changed.", held.filter(stale=True)),
        ("Being amended. The last approved revision prints.", held.filter(status__in=(Status.DRAFT, Status.SUBMITTED))),
        ("Fails its specification, and no retest has passed.", judged.filter(standing__verdict="fail")),
        ("Its specification can neither pass nor fail it.", judged.filter(standing__verdict="cannot_tell")),
    ]
    doubts = [doubt for words, tests in about_tests if words and (doubt := _about(words, tests))]
    leads = dict.fromkeys(note["lead"] for note in draft.notes if note["lead"].startswith(_SERIOUS))
    doubts += [Doubt(f"{lead}. See the notes.") for lead in leads]
    printed = [note["printed"] for note in draft.notes if note["lead"].startswith("Warning")]
    for count, fate in ((printed.count(True), "will print"), (printed.count(False), "will not print")):
        if count:
            doubts.append(Doubt(f"{count_of(count, 'warning')} {fate}. See the notes."))
    if others := _also_reported_in(draft):
        doubts.append(Doubt(f"A test in it is also in {', '.join(others)}, which this one will not replace."))
    if withdrawn := _withdrawn_with(draft):
        doubts.append(Doubt(f"It holds a result, unchanged, of the withdrawn {', '.join(withdrawn)}."))
    doubts += [Doubt(warning) for warning in draft.warnings if warning not in draft.omissions]
    if not Laboratory.current().address:
        doubts.append(Doubt("The laboratory has no address. A manager gives it under Laboratory."))
    return doubts


def _about(words: str, tests: QuerySet[LabTest]) -> Doubt | None:
    naming = ("kind", "definition", "standard", "number", "status", "verdict", "sample__lab_number")
    named = tests.select_related("sample").only(*naming)
    first = list(named.order_by(Case(When(verdict="fail", then=0), default=1), "created_at")[:MOST_NAMED])
    return Doubt(words, first, tests.count() - len(first)) if first else None


def _also_reported_in(draft: Report) -> list[str]:
    """Return the numbers of the issued reports of the same sort that share a test with it."""
    if draft.template not in (Template.TESTS, Template.FIELD_DENSITY):
        return []
    sharing = Entry.objects.filter(test__in=draft.printed.values("test"), supporting=False).values("report")
    issued = visible_reports(draft.created_by).filter(STATES["issued"] | STATES["stale"], template=draft.template)
    others = issued.filter(pk__in=sharing).exclude(number=draft.replaces.number if draft.replaces else "")
    return list(others.order_by("-created_at").values_list("number", flat=True)[:MOST_NAMED])


def _withdrawn_with(draft: Report) -> list[str]:
    """Withdrawing a report leaves its tests approved, so a result that was taken back could go out again."""
    same = Entry.objects.filter(revision__in=draft.entries.values("revision"), supporting=False).values("report")
    withdrawn = Report.objects.filter(pk__in=same, withdrawal__isnull=False)
    return list(withdrawn.order_by("-created_at").values_list("number", flat=True)[:MOST_NAMED])
