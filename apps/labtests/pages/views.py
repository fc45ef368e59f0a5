"""Home, a project, a sample, the lists and a test's history."""

from typing import Any
from uuid import UUID

from django.contrib import messages
from django.db.models import Count, Q, QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from apps.accounts.access import EVERYONE, STAFF, allow, user_of
from apps.core.errors import RefusalError
from apps.core.pages import page_of, searched
from apps.domain.registry import KINDS
from apps.labtests.models import OPEN, LabTest, Status
from apps.labtests.selectors import visible_tests
from apps.labtests.services import create_test
from apps.projects.models import Project
from apps.projects.selectors import visible_projects
from apps.samples.selectors import visible_samples

from .filters import Filters, LabTestFilters, kind_choices
from .rows import changed_values, lab_test_rows, sample_results, sample_row

QUEUE_LENGTH = 12
_SAMPLE_WORDS = ("lab_number", "reference", "description", "location__name", "project__code")


@allow(EVERYONE)
def home(request: HttpRequest) -> HttpResponse:
    user = user_of(request)
    seen = visible_tests(user)

    def queue(title: str, found: QuerySet[LabTest], query: str = "", empty: str = "") -> dict[str, Any]:
        rows = lab_test_rows(found[: QUEUE_LENGTH + 1], user)
        more = len(rows) > QUEUE_LENGTH
        return {"title": title, "rows": rows[:QUEUE_LENGTH], "more": more, "query": query, "empty": empty}

    counts: dict[str, int] = {}
    if user.is_client:
        queues = [queue("Latest approved results", seen.order_by("-standing__approved_at"), empty="None yet.")]
    else:
        oldest = seen.order_by("updated_at")
        states = (*OPEN, Status.SUBMITTED, Status.APPROVED)
        counts = seen.aggregate(**{state.value: Count("pk", filter=Q(status=state)) for state in states})
        drafts = seen.filter(status=Status.DRAFT).order_by("-updated_at")
        queues = [
            queue("Returned or reopened", drafts.exclude(reason=""), "status=draft"),
            queue("Your drafts", drafts.filter(tested_by=user, reason=""), "status=draft"),
            queue("To be tested", oldest.filter(status=Status.SCHEDULED), "status=scheduled"),
        ]
        if user.is_engineer:
            queues[:0] = [
                queue(
                    "Review queue", oldest.filter(status=Status.SUBMITTED), "status=submitted", "Nothing is waiting."
                ),
                queue("A source changed since approval", oldest.filter(stale=True), "stale=on"),
            ]
    context = {"queues": queues, "counts": counts, "projects": visible_projects(user).order_by("-created_at")[:6]}
    return render(request, "records/home.html", context)


def _sample_list(request: HttpRequest, within: Project | None = None) -> dict[str, Any]:
    user, filters = user_of(request), Filters(request, within)
    found = visible_samples(user).filter(project=within) if within else visible_samples(user)
    page = page_of(request, searched(request, filters.narrow(found), *_SAMPLE_WORDS).order_by("-created_at"))
    return {"project": within, "filters": filters, "page": page, "rows": [sample_row(each, user) for each in page]}


@allow(EVERYONE)
def project(request: HttpRequest, pk: UUID) -> HttpResponse:
    shown = get_object_or_404(visible_projects(user_of(request)), pk=pk)
    context = _sample_list(request, shown) | {"locations": shown.locations.order_by("name")}
    return render(request, "records/project.html", context)


@allow(EVERYONE)
def samples(request: HttpRequest) -> HttpResponse:
    return render(request, "records/samples.html", _sample_list(request))


@allow(EVERYONE)
def sample(request: HttpRequest, pk: UUID) -> HttpResponse:
    user = user_of(request)
    shown = get_object_or_404(visible_samples(user), pk=pk)
    rows = lab_test_rows(visible_tests(user).filter(sample=shown).order_by("created_at"), user)
    live = [row["test"] for row in rows if row["test"].status not in (Status.VOID, Status.SCHEDULED)]
    context = {
        "rows": rows,
        "live": live,
        "provisional": any(not test.standing_id for test in live),
        "kinds": [choice for choice in kind_choices() if shown.project.standard in KINDS[choice[0]].standards],
        "other_kinds": [
            choice for choice in kind_choices() if shown.project.standard not in KINDS[choice[0]].standards
        ],
    }
    return render(request, "records/sample.html", context | sample_row(shown, user) | sample_results(shown, user))


@allow(STAFF)
@require_POST
def add_test(request: HttpRequest, pk: UUID) -> HttpResponse:
    user, kind = user_of(request), request.POST.get("kind", "")
    tested = get_object_or_404(visible_samples(user), pk=pk)
    standard = tested.project.standard
    if kind in KINDS and standard not in KINDS[kind].standards:
        standard = KINDS[kind].standards[0]
    try:
        return redirect("test", create_test(sample=tested, kind=kind, actor=user, standard=standard).pk)
    except RefusalError as refusal:
        messages.error(request, str(refusal))
        return redirect("sample", pk)


@allow(EVERYONE)
def tests(request: HttpRequest) -> HttpResponse:
    user, filters = user_of(request), LabTestFilters(request)
    found = searched(request, filters.narrow(visible_tests(user)), "kind", *(f"sample__{w}" for w in _SAMPLE_WORDS))
    page = page_of(request, found.order_by("-created_at"))
    return render(request, "records/tests.html", {"filters": filters, "page": page, "rows": lab_test_rows(page, user)})


@allow(STAFF)
def history(request: HttpRequest, pk: UUID) -> HttpResponse:
    test = get_object_or_404(visible_tests(user_of(request)), pk=pk)
    page = page_of(request, test.changes.select_related("who").order_by("-pk"))
    entries = [(change, changed_values(test, change)) for change in page]
    return render(request, "records/history.html", {"test": test, "page": page, "entries": entries})
