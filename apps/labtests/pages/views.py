"""A project, a sample and the lists."""

from typing import Any
from uuid import UUID

from django.contrib import messages
from django.db.models import Q, QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from apps.accounts.access import EVERYONE, STAFF, allow, user_of
from apps.accounts.definitions.selectors import menu_with_defined
from apps.core.errors import RefusalError
from apps.core.newest import newest_page
from apps.core.ordering import naturally
from apps.domain.menus import Choices, choices_of
from apps.domain.registry import DEFINABLE, KINDS
from apps.labtests.finding import searchable_defined
from apps.labtests.models import LabTest, Status
from apps.labtests.numbering import number_in, with_number
from apps.labtests.starting import start_test
from apps.projects.models import Project
from apps.projects.selectors import visible_projects
from apps.samples.models import Sample
from apps.samples.search import SEARCHED, labelled_sample, with_words
from apps.samples.selectors import visible_samples

from .filters import LabTestFilters
from .paging import sorted_page
from .rows import coordinates_of, lab_test_rows, listed_tests, sample_results, sample_row
from .sample_list import SampleFilters
from .short_filters import ShortFilters
from .sorting import Sorting


def _sample_list(request: HttpRequest, within: Project | None = None) -> dict[str, Any]:
    user, filters = user_of(request), SampleFilters(request, within)
    page = newest_page(request, filters.narrow(visible_samples(user)), SEARCHED, with_words)
    rows = [sample_row(each, user) for each in page.records]
    return {"project": within, "filters": filters, "page": page, "rows": rows}


@allow(EVERYONE)
def project(request: HttpRequest, pk: UUID) -> HttpResponse:
    shown = get_object_or_404(visible_projects(user_of(request)), pk=pk)
    locations = [(each, coordinates_of(each, shown.units)) for each in shown.locations.order_by(naturally("name"))]
    context = _sample_list(request, shown) | {"locations": locations}
    return render(request, "records/project.html", context)


@allow(EVERYONE)
def samples(request: HttpRequest) -> HttpResponse:
    """List the samples. A label that is scanned into the list's own box opens its sample."""
    if labelled := labelled_sample(user_of(request), request.GET.get("q", "")):
        return redirect("sample", labelled)
    return render(request, "records/samples.html", _sample_list(request))


@allow(EVERYONE)
def sample(request: HttpRequest, pk: UUID) -> HttpResponse:
    user = user_of(request)
    shown = get_object_or_404(visible_samples(user, void_too=True), pk=pk)
    sorting = Sorting(request, usual="added")
    rows = lab_test_rows(sorting.sort(listed_tests(user).filter(sample=shown)), user)
    if shown.voided_at:
        return render(request, "records/void_sample.html", {"rows": rows} | sample_row(shown, user))
    live = [row["test"] for row in rows if row["test"].status not in (Status.VOID, Status.SCHEDULED)]
    live = sorted((test for test in live if not test.control), key=lambda test: test.created_at)
    filters = ShortFilters(request, [row["test"] for row in rows])
    context = {
        "rows": [row for row in rows if filters.keep(row["test"])],
        "sorting": sorting,
        "short_filters": filters,
        "live": live,
        "provisional": any(not test.standing_id for test in live),
        **({} if user.is_client else _new_tests(shown.project.standard)),
    }
    return render(request, "records/sample.html", context | sample_row(shown, user) | sample_results(shown, user))


def _new_tests(standard: str) -> dict[str, Choices | dict[str, Choices]]:
    """Return the main kinds, which have a button each, and the others by their headings."""
    menu = menu_with_defined()
    groups = {heading: [k for k in kinds if standard in k.standards] for heading, kinds in menu.families.items()}
    groups["Under another standard"] = [k for k in menu.kinds if not (k.is_main or standard in k.standards)]
    others = {heading: choices_of(kinds, standard) for heading, kinds in groups.items() if kinds}
    return {"main_kinds": choices_of(menu.main, standard), "other_kinds": others}


@allow(STAFF)
@require_POST
def add_test(request: HttpRequest, pk: UUID) -> HttpResponse:
    user, kind = user_of(request), request.POST.get("kind", "")
    tested = get_object_or_404(visible_samples(user), pk=pk)
    try:
        return redirect("test", start_test(sample=tested, kind=kind, actor=user).pk)
    except RefusalError as refusal:
        messages.error(request, str(refusal))
        return redirect("sample", pk)


@allow(EVERYONE)
def tests(request: HttpRequest, pk: UUID | None = None) -> HttpResponse:
    """List the laboratory's tests, or those of the project `pk`."""
    user = user_of(request)
    within = get_object_or_404(visible_projects(user), pk=pk) if pk else None
    filters, sorting = LabTestFilters(request, within), Sorting(request)
    fields = ("kind", "definition__name", "number", *(f"sample__{field}" for field in SEARCHED))
    page = sorted_page(request, filters.narrow(listed_tests(user)), sorting, fields, _on_samples_with)
    rows = lab_test_rows(page.records, user)
    context = {"project": within, "filters": filters, "sorting": sorting, "page": page, "rows": rows}
    return render(request, "project/tests.html" if within else "records/tests.html", context)


def _on_samples_with(found: QuerySet[LabTest], words: list[str]) -> QuerySet[LabTest]:
    defined = {kind.key: kind.label.lower() for kind in searchable_defined()}
    of_samples = [word for word in words if not any(word.lower() in name for name in (*KINDS, *defined.values()))]
    candidates = with_words(Sample.objects.all(), of_samples or words).values("pk")
    if number := number_in(" ".join(words))[0]:
        candidates = candidates.union(with_number(LabTest.objects.all(), number).values("sample"))
    kinds = [kind for kind in KINDS if all(word.lower() in kind for word in words)]
    if any(all(word.lower() in name for word in words) for name in defined.values()):
        kinds.append(DEFINABLE.name)
    if kinds:  # under another order than by age, the first tests may hold none of that kind
        return found.filter(Q(sample__in=candidates) | Q(kind__in=kinds))
    return found.filter(sample__in=candidates)
