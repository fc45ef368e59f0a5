"""A project's specifications as pages."""

from typing import Any
from uuid import UUID

from django.contrib import messages
from django.db.models import Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from apps.accounts.access import ENGINEERS, EVERYONE, allow, user_of
from apps.core.errors import InvalidError, RefusalError
from apps.core.history import acting
from apps.core.pages import posted
from apps.domain.measures.rounding import plain
from apps.domain.specifications.decisions import RULE_TEXTS, decision_words
from apps.domain.specifications.verdicts import DECISION_RULE, range_text, rules_in_words
from apps.labtests.judging import specification_for
from apps.labtests.models import Status
from apps.projects.models import Specification
from apps.projects.selectors import visible_projects

from . import services
from .forms import ReasonForm, SpecificationForm, sieve_text
from .rejudging import differs, judged_anew

MOST_LISTED = 100


def _in_words(specification: Specification, standard: str) -> list[tuple[str, str]]:
    def sieve(size_mm: float) -> str:
        """Verdicts give the opening, so it stands beside the name."""
        name, opening = sieve_text(size_mm, standard), f"{plain(size_mm)} mm"
        return name if name == opening else f"{name} ({opening})"

    envelope = [
        (f"Passing {sieve(row['size_mm'])}", range_text(row["least_pct"], row["most_pct"], "%"))
        for row in specification.rules.get("grading", ())
    ]
    return rules_in_words(specification.rules) + envelope


@allow(EVERYONE)
def specifications(request: HttpRequest, pk: UUID) -> HttpResponse:
    user = user_of(request)
    project = get_object_or_404(visible_projects(user), pk=pk)
    found = list(project.specifications.order_by("withdrawn", "material"))
    in_use = dict.fromkeys(RULE_TEXTS.get(each.rules.get("decision_rule"), DECISION_RULE) for each in found)
    context: dict[str, Any] = {"project": project, "decision_rules": list(in_use)}
    context["specifications"] = [(each, _in_words(each, project.standard)) for each in found]
    if found and not user.is_client:
        named = project.samples.exclude(material="").values_list("material", flat=True).order_by("material").distinct()
        context["unspecified"] = [each for each in named[:MOST_LISTED] if not specification_for(each, found)]
        context["stale"] = project.tests.filter(stale=True).exclude(verdict="").exists()
    return render(request, "specifications/list.html", context)


@allow(ENGINEERS)
def edit(request: HttpRequest, project_pk: UUID, pk: UUID | None = None) -> HttpResponse:
    user = user_of(request)
    project = get_object_or_404(visible_projects(user), pk=project_pk)
    first = not project.specifications.filter(withdrawn=False).exists()
    record = get_object_or_404(project.specifications, pk=pk) if pk else Specification(project=project, default=first)
    title, form = f"Edit {record.material}" if pk else "New specification", SpecificationForm(posted(request), record)
    if "more" in request.POST:
        form.errors.clear()  # it is not finished yet
    elif form.is_valid():
        try:
            with acting(why=form.cleaned_data.pop("change_reason", "")):
                services.save_specification(record, actor=user, **form.values())
        except InvalidError as refusal:
            for field, _, message in refusal.faults:
                form.refuse(field, message)
        except RefusalError as refusal:
            form.refuse(None, str(refusal))
        else:
            messages.success(request, "Saved. Tests that are not yet approved were judged against it.")
            return redirect("project-specifications", project.pk)
    return render(request, "specifications/form.html", {"project": project, "form": form, "title": title})


@allow(ENGINEERS)
def rejudge(request: HttpRequest, pk: UUID) -> HttpResponse:
    user, form = user_of(request), ReasonForm(posted(request))
    project = get_object_or_404(visible_projects(user), pk=pk)
    if form.is_valid():
        count = services.rejudge_approved(project, actor=user, **form.cleaned_data)
        messages.success(request, f"Approved tests judged again: {count}.")
        return redirect("project-specifications", project.pk)
    count, changing, changes = 0, 0, []
    for test, judgement in judged_anew(project, Q(status=Status.APPROVED)):
        count += differs(test, judgement)
        if judgement.get("outcome", "") != test.verdict and (changing := changing + 1) <= MOST_LISTED:
            changes.append((test, decision_words(judgement) or "No verdict"))
    context = {"project": project, "form": form, "count": count, "changing": changing, "changes": changes}
    return render(request, "specifications/rejudge.html", context)
