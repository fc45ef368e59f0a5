"""Registering, editing, voiding and restoring a sample."""

from collections.abc import Callable
from typing import Any
from uuid import UUID

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse

from apps.accounts.access import STAFF, allow, user_of
from apps.core.newest import newest_page
from apps.core.pages import form_page, posted
from apps.projects.selectors import visible_projects

from .forms import ReasonForm, SampleForm
from .models import Sample
from .selectors import visible_samples, void_samples
from .services import save_sample
from .voiding import restore_sample, void_sample


@allow(STAFF)
def new_sample(request: HttpRequest, pk: UUID) -> HttpResponse:
    project = get_object_or_404(visible_projects(user_of(request)), pk=pk)
    back = reverse("project-samples", args=[pk])
    return _form(request, Sample(project=project), f"New sample in {project.code}", back)


@allow(STAFF)
def edit_sample(request: HttpRequest, pk: UUID) -> HttpResponse:
    sample = get_object_or_404(visible_samples(user_of(request)), pk=pk)
    return _form(request, sample, f"Edit {sample}", reverse("sample", args=[pk]))


@allow(STAFF)
def void(request: HttpRequest, pk: UUID) -> HttpResponse:
    note = (
        "Void a sample that was registered in error. It leaves every list, summary and export, and the client's pages. "
        "Its scheduled tests are voided with it. The sample can be restored."
    )
    return _ask_why(request, pk, void_sample, "Void", note)


@allow(STAFF)
def restore(request: HttpRequest, pk: UUID) -> HttpResponse:
    note = "It returns to the lists under the same lab number. Its void tests stay void, so schedule them again."
    return _ask_why(request, pk, restore_sample, "Restore", note)


def _ask_why(request: HttpRequest, pk: UUID, service: Callable[..., Sample], verb: str, note: str) -> HttpResponse:
    user, back = user_of(request), reverse("sample", args=[pk])
    sample = get_object_or_404(visible_samples(user, void_too=True), pk=pk)

    def save(reason: str) -> str:
        service(sample_id=pk, actor=user, reason=reason)
        return back

    form, title = ReasonForm(posted(request)), f"{verb} {sample} ({sample.reference})"
    return form_page(request, form, save, title=title, back=back, note=note, button=f"{verb} sample")


@allow(STAFF)
def void_list(request: HttpRequest) -> HttpResponse:
    page = newest_page(request, void_samples(user_of(request)))
    return render(request, "records/void_samples.html", {"page": page})


def _form(request: HttpRequest, sample: Sample, title: str, back: str) -> HttpResponse:
    def save(**fields: Any) -> str:
        return reverse("sample", args=[save_sample(sample, actor=user_of(request), **fields).pk])

    return form_page(request, SampleForm(posted(request), sample), save, title=title, back=back)
