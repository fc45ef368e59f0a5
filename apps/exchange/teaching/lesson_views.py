"""The teaching page, and what its script asks for."""

from collections.abc import Callable
from functools import wraps
from pathlib import PurePosixPath
from typing import Any
from urllib.parse import urlencode
from uuid import UUID

from django.contrib import messages
from django.http import FileResponse, HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.views.decorators.http import require_POST, require_safe
from pydantic import BaseModel, ValidationError

from apps.accounts.access import STAFF, allow, user_of
from apps.accounts.models import User
from apps.accounts.selectors import offered_menu
from apps.core.errors import InvalidError, NotFoundError, RefusalError
from apps.core.text import require_storable
from apps.core.uploads import content_of, download
from apps.domain.calculation.declaration import Kind
from apps.domain.registry import KINDS
from apps.labtests.selectors import visible_tests

from ..forms.models import TaughtForm
from ..forms.reading import MOST_MB
from ..forms.recognising import read_file
from ..forms.services import create_form, repeat_form_import, update_form
from ..sheets.report import quoted
from ..tables.models import TableImport
from ..tables.services import repeat_table_import
from .examples import Example, carried_example
from .picture import picture_of
from .prompts import catalogue_of
from .reopening import entries_of
from .trial import trial_of

_PAGES = {"test": "test", "list": "table-import", "files": "form-import"}  # the route of each origin
_LONGEST_NAME = 100


class _Taught(BaseModel):
    kind: str
    cells: dict[str, Any]
    answers: dict[str, str] = {}
    name: str = ""
    version: int | None = None  # of the form that is corrected. Without it, a new form is made


def _as_json(view: Callable[..., Any]) -> Callable[..., JsonResponse]:
    """Answer with what the view returns, or with its refusal as the API words one."""

    @wraps(view)
    def answer(request: HttpRequest, **kwargs: Any) -> JsonResponse:
        try:
            return JsonResponse(view(request, **kwargs))
        except RefusalError as refusal:
            return JsonResponse({"errors": [{"detail": str(refusal)}]}, status=refusal.status)

    return answer


def _example(request: HttpRequest) -> Example:
    return Example.named_by(request.GET.get("example", ""))


def _kind(name: str) -> Kind:
    if name not in KINDS:
        raise InvalidError.at("kind", f"The kinds of test are {', '.join(KINDS)}.", "invalid_choice")
    return KINDS[name]


def _taught(request: HttpRequest) -> _Taught:
    try:
        taught = _Taught.model_validate_json(request.body)
    except ValidationError:
        raise InvalidError.at("cells", "Send a JSON object with the form's kind and its cells.") from None
    _kind(taught.kind)
    require_storable(taught.model_dump())
    return taught


@allow(STAFF)
@require_safe
def lesson(request: HttpRequest) -> HttpResponse:
    example = _example(request)
    form = get_object_or_404(TaughtForm, pk=example.form) if example.form else None
    entries = entries_of(form, example) if form else [{"kind": example.kind, "cells": {}, "specimens": 0}]
    kinds = form.kinds if form else [example.kind]
    menu = offered_menu().keeping(*kinds).choices(example.standard)
    config = {
        "key": f"teaching.{user_of(request).pk}.{example.file}.{example.form or example.kind}",
        "name": form.name if form else PurePosixPath(example.name).stem[:_LONGEST_NAME],
        "version": form.version if form else None,
        "entries": entries,
        "answers": form.learnt.answers if form and form.file == example.file else {},
        "sheets": [grid.name for grid in example.grids],
        "sheet": picture_of(example.grids[0], example.content),
        "kinds": {name: label for _, choices in menu for name, label in choices},
        "urls": {name: example.address(f"teach-{name}") for name in ("sheet", "prompts", "trial", "save")},
    }
    is_other_file = bool(form and form.file != example.file)
    reading = read_file(example.content, [form], {"form": example.form}) if form and is_other_file else None
    context = {
        "title": f"Correct {form.name}" if form else "Teach a form",
        "example": example,
        "config": config,
        "catalogues": {kind: catalogue_of(KINDS[kind], example) for kind in kinds},
        "menu": menu,
        "is_other_file": is_other_file,
        "misfit": next((each.message for each in reading.errors if each.code == "misfit"), "") if reading else "",
        "longest_name": _LONGEST_NAME,
        "back": reverse(_PAGES[example.origin], args=[example.origin_id]) if example.origin else reverse("forms"),
    }
    return render(request, "teaching/teach.html", context)


@allow(STAFF)
@require_safe
@_as_json
def sheet(request: HttpRequest) -> Any:
    example = _example(request)
    grids = {str(number): grid for number, grid in enumerate(example.grids)}
    if not (grid := grids.get(request.GET.get("sheet", ""))):
        raise NotFoundError("The file has no such sheet.")
    return picture_of(grid, example.content)


@allow(STAFF)
@require_safe
@_as_json
def prompts(request: HttpRequest) -> Any:
    return catalogue_of(_kind(request.GET.get("kind", "")), _example(request))


@allow(STAFF)
@require_POST
@_as_json
def trial(request: HttpRequest) -> Any:
    example, taught = _example(request), _taught(request)
    return trial_of(example, taught.kind, taught.cells, taught.answers)


@allow(STAFF)
@require_POST
@_as_json
def save(request: HttpRequest) -> Any:
    example, taught, actor = _example(request), _taught(request), user_of(request)
    given = taught.model_dump(exclude={"version"}) | {"content": example.content, "file_name": example.name}
    if example.form and taught.version is not None:
        form = update_form(actor=actor, form_id=UUID(example.form), version=taught.version, **given)
    else:
        if example.form and TaughtForm.objects.filter(pk=example.form, name=taught.name.strip()).exists():
            given["name"] = f"{taught.name[:60]} ({PurePosixPath(example.name).stem[:35]})"  # to tell the two apart
        form = create_form(actor=actor, **given)
    messages.success(request, f"The form {quoted(form.name)} is saved.")
    return {"next": _way_back(example, actor)}


def _way_back(example: Example, actor: User) -> str:
    """Return the page that the user came from, with its file being read again."""
    if example.origin == "test":
        return f"{reverse('test', args=[example.origin_id])}?{example.query}&{urlencode({'name': example.name})}"
    if example.origin == "list":
        job = TableImport.objects.get(pk=example.origin_id)
        return reverse("table-import", args=[repeat_table_import(job, actor=actor, corrections={}, confirm=False).pk])
    if example.origin == "files":
        again = repeat_form_import(actor=actor, job_id=UUID(example.origin_id), dry_run=True)
        return reverse("form-import", args=[again.pk])
    return reverse("forms")


@allow(STAFF)
@require_POST
@_as_json
def from_worksheet(request: HttpRequest, pk: UUID) -> Any:
    """Take the file that a worksheet could not read, and answer with the address of its teaching page."""
    test, upload = get_object_or_404(visible_tests(user_of(request)), pk=pk), request.FILES.get("file")
    content, name = content_of(upload, most_mb=MOST_MB), upload.name if upload else ""
    return {"next": carried_example(content, name or "", test.kind, test.project, "test", pk).address()}


@allow(STAFF)
@require_safe
def example_file(request: HttpRequest) -> FileResponse:
    example = _example(request)
    return download(example.content, name=example.name, content_type="application/octet-stream")
