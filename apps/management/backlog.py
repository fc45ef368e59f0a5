"""The tests that are scheduled or begun, and not yet submitted: how many, how pressing, and with whom."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any

from django.db.models import Count, Max, Q, QuerySet
from django.db.models.fields.json import KT

from apps.accounts.models import User
from apps.domain.calculation.declaration import split_key
from apps.domain.measures.spelling import spelt
from apps.domain.registry import DEFINABLE, KINDS
from apps.labtests.models import OPEN, WORKER, LabTest
from apps.labtests.selectors import KIND_KEY

from .figures import Figure, address_of

NOBODY = "nobody"
URGENCIES = {"late": "Late", "week": "Due this week", "later": "Due later or undated"}
MOST_PRESSING = 6

Tests = QuerySet[LabTest]


def end_of_week(today: date) -> date:
    """The week is the seven days from today, so a Friday still shows what is due on Monday."""
    return today + timedelta(days=6)


def with_urgency(urgency: str, today: date) -> Q:
    last = end_of_week(today)
    return {
        "late": Q(due_on__lt=today),
        "week": Q(due_on__gte=today, due_on__lte=last),
        "later": Q(due_on__gt=last) | Q(due_on=None),
    }[urgency]


def open_tests(tests: Tests, *, today: date, due: str = "", person: str = "", kind: str = "") -> Tests:
    """Return the tests behind one figure. `person` is a user's id or `NOBODY`, and `kind` is a `Kind.key`."""
    found: Any = tests.filter(status__in=OPEN).alias(worker=WORKER, key=KIND_KEY)
    if due:
        found = found.filter(with_urgency(due, today))
    if person:
        found = found.filter(worker=None if person == NOBODY else int(person))
    if kind:
        found = found.filter(kind=split_key(kind)[0], key=kind)
    return found  # type: ignore[no-any-return]


@dataclass(frozen=True)
class Load:
    """The open tests of one person, of one kind, or of the whole laboratory."""

    label: str
    late: Figure
    week: Figure
    later: Figure
    total: Figure


@dataclass(frozen=True)
class Backlog:
    whole: Load
    by_person: list[Load]
    by_kind: list[Load]
    pressing: list[LabTest]


def backlog(today: date) -> Backlog:
    whole = Counter[str]()
    of_person: dict[int | None, Counter[str]] = defaultdict(Counter)
    of_kind: dict[str, Counter[str]] = defaultdict(Counter)
    labels = {name: spelt(kind.label, "") for name, kind in KINDS.items()}
    for group in _groups(today):
        key, counts = group.get("key", group["kind"]), {name: group[name] for name in ("total", "late", "week")}
        labels.setdefault(key, group.get("name", ""))
        for tally in (whole, of_person[group["worker"]], of_kind[key]):
            tally.update(counts)
    users = User.objects.filter(pk__in=[pk for pk in of_person if pk]).in_bulk()
    people = [
        _load(_name_of(users[pk]) if pk else "Not assigned", tally, person=str(pk or NOBODY))
        for pk, tally in of_person.items()
    ]
    kinds = [_load(labels[key], tally, kind=key) for key, tally in of_kind.items()]
    return Backlog(_load("All", whole), _worst_first(people), _worst_first(kinds), _pressing(today))


def _groups(today: date) -> list[dict[str, Any]]:
    """Count by person and kind. The index `test_open_due` alone answers for all but the defined tests."""
    tests: Any = open_tests(LabTest.objects.all(), today=today)
    counts = {name: Count("kind", filter=with_urgency(name, today)) for name in ("late", "week")}
    built_in = tests.exclude(kind=DEFINABLE.name).values("kind", worker=WORKER)
    defined = tests.filter(kind=DEFINABLE.name).values("kind", worker=WORKER, key=KIND_KEY)
    return [
        *built_in.annotate(total=Count("*"), **counts),
        *defined.annotate(total=Count("*"), name=Max(KT("definition__name")), **counts),
    ]


def _name_of(user: User) -> str:
    return str(user) if user.is_active else f"{user} (deactivated)"


def _load(label: str, tally: Counter[str], **filters: str) -> Load:
    def figure(count: int, due: str = "") -> Figure:
        return Figure(count, address_of("manage-backlog", due=due, **filters))

    late, week, total = tally["late"], tally["week"], tally["total"]
    return Load(label, figure(late, "late"), figure(week, "week"), figure(total - late - week, "later"), figure(total))


def _worst_first(loads: list[Load]) -> list[Load]:
    """Only the first few are in view, and one late test matters more than many that can wait."""
    return sorted(loads, key=lambda load: (-load.late.count, -load.week.count, -load.total.count, load.label))


def _pressing(today: date) -> list[LabTest]:
    due = LabTest.objects.filter(status__in=OPEN, due_on__lte=end_of_week(today)).order_by("due_on", "kind")
    keys = list(due.values_list("pk", flat=True)[:MOST_PRESSING])
    first = LabTest.objects.filter(pk__in=keys).order_by("due_on", "kind", "created_at")
    named = first.select_related("project", "sample", "assignee", "tested_by")  # joins only what is shown
    bulky = ("readings", "calculated", "judgement", "external", "sample__summary", "sample__approved_summary")
    return list(named.defer(*bulky))
