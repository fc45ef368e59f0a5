"""Importing many files by their taught forms."""

from collections import Counter
from collections.abc import Callable
from typing import Any
from uuid import UUID

from django import forms
from django.conf import settings
from django.core.paginator import Paginator
from django.http import FileResponse, Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST, require_safe

from apps.accounts.access import STAFF, allow, user_of
from apps.core.errors import RefusalError
from apps.core.files import read_file
from apps.core.pages import PAGE_SIZE, posted, search_words, show_refusal
from apps.core.spreadsheets import CONTENT_TYPES
from apps.core.uploads import MOST_UPLOAD_MB, content_of
from apps.projects.models import Project

from ..forms.bundle import MOST_FILES, members
from ..forms.differences import download_differences
from ..forms.lines import Line
from ..forms.models import FormImport, TaughtForm
from ..forms.services import repeat_form_import, request_form_import
from ..tables.preview import corrections_from
from .examples import carried_example
from .form_views import SPREADSHEETS

_RECENT = 15
_MOST_KINDS_OF_DIFFERENCE = 8
# Each view of the lines, by its name in the address.
_VIEWS: dict[str, tuple[str, Callable[[Line], bool]]] = {
    "": ("All", lambda line: True),
    "refused": ("Refused", lambda line: line["outcome"] == "refused"),
    "differences": ("With differences", lambda line: any(test["differences"] for test in line["tests"])),
    "warnings": ("With warnings", lambda line: any(each["warnings"] for each in (line, *line["tests"]))),
    "unchanged": ("Already in", lambda line: line["outcome"] == "unchanged"),
}


class _ManyFiles(forms.FileInput):
    allow_multiple_selected = True


class _FilesField(forms.FileField):
    def clean(self, data: Any, initial: Any = None) -> list[Any]:
        return [super(_FilesField, self).clean(each, initial) for each in data or [None]]


class FilesForm(forms.Form):
    file = _FilesField(
        label="Drop the files or a ZIP here, or choose them",
        help_text=f"Up to {MOST_UPLOAD_MB} MB at once. A ZIP may hold {MOST_FILES:,} files, in folders too.",
        allow_empty_file=True,  # it gets a line of its own, and does not stop the others
        widget=_ManyFiles(
            {
                "accept": f"{SPREADSHEETS},.zip",
                "data-most-mb": MOST_UPLOAD_MB,
                "data-most-files": settings.DATA_UPLOAD_MAX_NUMBER_FILES,
            }
        ),
    )
    project = forms.ModelChoiceField(Project.objects.order_by("code"), empty_label="Choose…")
    add_samples = forms.BooleanField(label="Add the samples that the project lacks", required=False, initial=True)


@allow(STAFF)
def new_import(request: HttpRequest) -> HttpResponse:
    form = FilesForm(posted(request), request.FILES or None, initial=request.GET.dict())
    if form.is_valid():
        try:
            files = [(upload.name, content_of(upload)) for upload in form.cleaned_data.pop("file")]
            job = request_form_import(actor=user_of(request), files=files, dry_run=True, **form.cleaned_data)
        except RefusalError as refusal:
            show_refusal(form, refusal)
        else:
            return redirect("form-import", job.pk)
    recent = FormImport.objects.filter(confirmation=None).select_related("project", "created_by").defer("lines")
    context = {
        "form": form,
        "forms_in_use": TaughtForm.objects.filter(retired=False).count(),
        "recent": recent.order_by("-created_at")[:_RECENT],
    }
    return render(request, "teaching/new_import.html", context)


@allow(STAFF)
def form_import(request: HttpRequest, pk: UUID) -> HttpResponse:
    job = get_object_or_404(FormImport.objects.select_related("project", "created_by"), pk=pk)
    if request.method == "POST":
        return redirect("form-import", _repeat(request, job).pk)
    view = request.GET.get("show", "") if request.GET.get("show") in _VIEWS else ""
    words = [word.casefold() for word in search_words(request)]
    shown = [(number, line) for number, line in enumerate(job.lines) if _VIEWS[view][1](line) and _holds(line, words)]
    tests = [test for line in job.lines for test in line["tests"]]
    differences = Counter((test["label"], each["label"]) for test in tests for each in test["differences"])
    context = {
        "job": job,
        "page": Paginator(shown, PAGE_SIZE).get_page(request.GET.get("page")),
        "view": view,
        "views": [(name, label, sum(map(holds, job.lines))) for name, (label, holds) in _VIEWS.items()],
        "questions": {each["name"]: each for line in reversed(job.lines) for each in line["questions"]}.values(),
        "lacks_samples": any(line["code"] == "no_sample" for line in job.lines),
        "compared": sum(test["compared"] for test in tests),
        "differences": differences.most_common(_MOST_KINDS_OF_DIFFERENCE),
        "confirmation": FormImport.objects.filter(preview=job).values_list("pk", flat=True).first(),
    }
    return render(request, "teaching/import.html", context)


def _holds(line: Line, words: list[str]) -> bool:
    text = " ".join([line["file"], line["form_name"], *(test["sample"] for test in line["tests"])]).casefold()
    return all(word in text for word in words)


def _repeat(request: HttpRequest, job: FormImport) -> FormImport:
    """Only what has been previewed gets imported: an answer or another choice gets a preview."""
    actor = user_of(request)
    if "import" in request.POST and job.dry_run:
        return repeat_form_import(actor=actor, job_id=job.pk, dry_run=False)
    given = {name: answer for name, answer in corrections_from(request.POST).get("answers", {}).items() if answer}
    answers = {} if "forget" in request.POST else job.answers | given
    add_samples = job.add_samples or "add_samples" in request.POST
    return repeat_form_import(actor=actor, job_id=job.pk, dry_run=True, add_samples=add_samples, answers=answers)


@allow(STAFF)
@require_POST
def teach_line(request: HttpRequest, pk: UUID, number: int) -> HttpResponse:
    """Open the teaching page on one of the files, to teach its form or to correct it."""
    job = get_object_or_404(FormImport.objects.select_related("project").defer("lines"), pk=pk)
    files = members(read_file(job.file))
    if number >= len(files):
        raise Http404
    name = files[number].name.rpartition("/")[2]
    return redirect(carried_example(files[number].read(), name, "", job.project, "files", pk).address())


@allow(STAFF)
@require_safe
def differences(request: HttpRequest, pk: UUID, file_type: str) -> FileResponse:
    if file_type not in CONTENT_TYPES:
        raise Http404
    return download_differences(get_object_or_404(FormImport, pk=pk), file_type)
