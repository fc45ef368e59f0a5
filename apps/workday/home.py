"""The home page, which depends on the role."""

from dataclasses import dataclass, field
from datetime import timedelta
from typing import Any

from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils import timezone

from apps.accounts.access import EVERYONE, allow, user_of
from apps.accounts.models import Laboratory, Role, User
from apps.domain.measures.rounding import plain
from apps.domain.presentation.waiting import next_reading, waiting_tins
from apps.domain.registry import LOADED_IN_STAGES
from apps.equipment.models import Item
from apps.equipment.selectors import calibrations_due
from apps.labtests.failures import open_failures
from apps.labtests.models import LabTest, Status
from apps.labtests.pages.rows import lab_test_rows, listed_tests
from apps.labtests.propagation.rechecking import open_rechecks
from apps.labtests.queues import QUEUES, in_oven, settling
from apps.operations.checks import backup_warning
from apps.projects.models import Client, Project
from apps.projects.selectors import visible_projects
from apps.quality.selectors import open_alerts
from apps.samples.models import Sample

from .frames import frames_due

SHOWN = 5
MOST_COUNTED = 99
MOST_TIMED = 12
ABANDONED = timedelta(days=7)  # a cylinder left so long must not hide those that are due now


@dataclass
class Pile:
    """One list of tests. It is counted only so far, since a count reads all that it counts."""

    title: str
    address: str
    keys: list[Any]
    urgent: bool = False
    sorted_at: str = ""  # the list that its headings lead to, where `address` is not one that sorts
    rows: list[dict[str, Any]] = field(default_factory=list)

    @property
    def count(self) -> str:
        return str(len(self.keys)) if len(self.keys) <= MOST_COUNTED else f"{MOST_COUNTED}+"


def _pile(title: str, address: str, tests: QuerySet[LabTest], *, urgent: bool = False, sorted_at: str = "") -> Pile:
    keys = list(tests.values_list("pk", flat=True)[: MOST_COUNTED + 1])
    return Pile(title, address, keys, urgent, sorted_at or address)


@allow(EVERYONE)
def home(request: HttpRequest) -> HttpResponse:
    """A client's is `portal.views.home`."""
    user = user_of(request)
    projects = list(visible_projects(user).order_by("-created_at")[:SHOWN])
    today = timezone.localdate()
    context: dict[str, Any] = {"projects": projects, "today": today}
    context["calibrations"] = list(calibrations_due(today)[:SHOWN])
    context["frames"] = frames_due(timezone.now())
    if user.is_engineer:
        context["rechecks"] = open_rechecks().count()
    if user.role == Role.MANAGER:
        context["first_steps"] = _first_steps(projects)
        context["backup_warning"] = backup_warning()
        context["quality_alerts"] = open_alerts().count()
    return render(request, "workday/home.html", context | _work_of(user))


def _piles_of(user: User) -> list[Pile]:
    tests, listing = LabTest.objects.all(), reverse("tests")
    piles = [
        _pile(queue.title, f"{listing}?work={name}", queue.of(tests, user), urgent=name in ("returned", "overdue"))
        for name, queue in QUEUES.items()
    ]
    if user.is_engineer:
        submitted = tests.filter(status=Status.SUBMITTED).order_by("updated_at")
        stale = tests.filter(stale=True).order_by("updated_at")
        piles[:0] = [
            _pile("Review queue", reverse("review"), submitted, sorted_at=f"{listing}?status=submitted"),
            _pile("Open failures", reverse("open-failures"), open_failures(user), urgent=True),
            _pile("Stale results", reverse("stale"), stale, urgent=True, sorted_at=f"{listing}?stale=on"),
        ]
    return piles


def _work_of(user: User) -> dict[str, Any]:
    piles = _piles_of(user)
    oven = _pile("Tests in the oven", reverse("oven"), in_oven(LabTest.objects.all()))
    now = timezone.now()
    running = settling(LabTest.objects.filter(reading_due_at__gt=now - ABANDONED).exclude(kind__in=LOADED_IN_STAGES))
    timed = list(running.values_list("pk", flat=True)[:MOST_TIMED])
    wanted: dict[Any, Pile] = {}
    for pile in piles:  # a test stands once on the page, in the most pressing of its piles
        wanted |= dict.fromkeys([key for key in pile.keys if key not in wanted][:SHOWN], pile)
    tests = listed_tests(user).in_bulk([*wanted, *oven.keys[:SHOWN], *timed])
    for key, pile in wanted.items():
        pile.rows += lab_test_rows([tests[key]], user)
    return {
        "piles": piles,
        "tiles": [pile for pile in (*piles, oven) if pile.keys or not pile.urgent],
        "idle": not wanted,
        "timed": [
            {"test": test, "minutes": plain(due[1]), "late": bool(test.reading_due_at and test.reading_due_at < now)}
            for test in map(tests.__getitem__, timed)
            if (due := next_reading(test.calculation.readings, test.declaration.timed))
        ],
        "drying": [
            {"test": test, "tins": len(waiting_tins(test.declaration.readings, test.readings, test.calculation))}
            for test in map(tests.__getitem__, oven.keys[:SHOWN])
        ],
    }


def _first_steps(projects: list[Project]) -> list[tuple[str, str, bool]]:
    """Return what setting up takes, as (step, address, done), until the laboratory has a test."""
    if LabTest.objects.exists():
        return []
    schedule = reverse("schedule", args=[projects[0].pk]) if projects else reverse("projects")
    return [
        ("Give the reports an address and a logo", reverse("laboratory"), bool(Laboratory.current().address)),
        ("Add the staff", reverse("users"), User.objects.all()[1:].exists()),
        ("Register tins and other equipment", reverse("equipment"), Item.objects.exists()),
        ("Add a client, to share results with", reverse("clients"), Client.objects.exists()),
        ("Start a project", reverse("project-new"), bool(projects)),
        ("Receive its samples", reverse("receive-start"), Sample.objects.exists()),
        ("Schedule their tests", schedule, False),
    ]
