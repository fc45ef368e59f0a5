"""Registering and editing a sample."""

from typing import Any
from uuid import UUID

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse

from apps.accounts.access import STAFF, allow, user_of
from apps.core.pages import form_page, posted
from apps.projects.selectors import visible_projects

from .forms import SampleForm
from .models import Sample
from .selectors import visible_samples
from .services import save_sample


@allow(STAFF)
def new_sample(request: HttpRequest, pk: UUID) -> HttpResponse:
    project = get_object_or_404(visible_projects(user_of(request)), pk=pk)
    return _form(request, Sample(project=project), f"New sample in {project.code}", reverse("project", args=[pk]))


@allow(STAFF)
def edit_sample(request: HttpRequest, pk: UUID) -> HttpResponse:
    sample = get_object_or_404(visible_samples(user_of(request)), pk=pk)
    return _form(request, sample, f"Edit {sample}", reverse("sample", args=[pk]))


def _form(request: HttpRequest, sample: Sample, title: str, back: str) -> HttpResponse:
    def save(**fields: Any) -> str:
        return reverse("sample", args=[save_sample(sample, actor=user_of(request), **fields).pk])

    return form_page(request, SampleForm(posted(request), sample), save, title=title, back=back)
