"""The pages for importing a list, and the preview of a table on a worksheet."""

from typing import Any
from uuid import UUID

from django import forms
from django.http import FileResponse, HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.template.loader import render_to_string
from django.views.decorators.http import require_POST, require_safe

from apps.accounts.access import STAFF, allow, user_of
from apps.core.errors import InvalidError, RefusalError
from apps.core.files import read_file
from apps.core.pages import posted
from apps.core.uploads import MOST_UPLOAD_MB, content_of
from apps.domain.entries import show_entries
from apps.domain.registry import KINDS
from apps.domain.units import UNIT_SYSTEMS
from apps.labtests.selectors import visible_tests
from apps.projects.models import Project

from .blank_tables import SUBJECTS, template_response
from .models import Holds, TableImport
from .preview import corrections_from, match_form
from .reading.one_test import MOST_MB, read_one_test
from .selectors import fields_of, items_in_sets, options_for
from .services import remember_match, request_table_import

_RECENT = 15


class ListForm(forms.Form):
    subject = forms.ChoiceField(
        label="The file holds",
        choices=[*Holds.choices[:2], ("Readings of many tests", [(name, kind.label) for name, kind in KINDS.items()])],
    )
    project = forms.ModelChoiceField(Project.objects.order_by("code"), required=False, help_text="Tins need none.")
    file = forms.FileField(
        help_text=f"CSV or XLSX, up to {MOST_UPLOAD_MB} MB.",
        widget=forms.FileInput({"accept": ".csv,.tsv,.txt,.xlsx,.xlsm"}),
    )


@allow(STAFF)
def new_import(request: HttpRequest) -> HttpResponse:
    form = ListForm(posted(request), request.FILES or None, initial=request.GET.dict())
    if form.is_valid():
        subject, project, upload = (form.cleaned_data[name] for name in ("subject", "project", "file"))
        holds, content = Holds.TESTS if subject in KINDS else subject, content_of(upload)
        try:
            job = request_table_import(
                actor=user_of(request),
                holds=holds,
                kind=subject,
                project=project,
                name=upload.name,
                content=content,
                dry_run=True,
            )
        except InvalidError as refusal:
            form.add_error("project", str(refusal))
        else:
            return redirect("table-import", job.pk)
    recent = TableImport.objects.filter(dry_run=False).select_related("project", "created_by").order_by("-created_at")
    context = {"form": form, "subjects": SUBJECTS, "recent": recent.defer("columns", "findings", "rows")[:_RECENT]}
    return render(request, "tables/new.html", context)


@allow(STAFF)
def table_import(request: HttpRequest, pk: UUID) -> HttpResponse:
    job = get_object_or_404(TableImport.objects.select_related("project", "created_by"), pk=pk)
    if request.method == "POST":
        corrections = corrections_from(request.POST)
        # Only what has been previewed gets imported: a further correction gets a further preview.
        confirmed = "import" in request.POST and corrections == job.corrections
        same = {name: getattr(job, name) for name in ("holds", "kind", "project", "name")}
        again = request_table_import(
            actor=user_of(request), content=read_file(job.file), corrections=corrections, dry_run=not confirmed, **same
        )
        return redirect("table-import", again.pk)
    fields = fields_of(job.subject, job.project.units if job.project else "mg_m3")
    context = {"job": job, "total": sum(job.counts.values()), **match_form(vars(job), fields, job.corrections)}
    return render(request, "tables/import.html", context)


@allow(STAFF)
@require_safe
def template(request: HttpRequest, subject: str, file_type: str) -> FileResponse:
    units = request.GET.get("units", "")
    return template_response(subject, file_type, units if units in UNIT_SYSTEMS else "mg_m3")


@allow(STAFF)
@require_POST
def worksheet_table(request: HttpRequest, pk: UUID) -> JsonResponse:
    """Answer with the preview, and the cells that the file would fill. The worksheet enters and saves them itself."""
    user = user_of(request)
    test = get_object_or_404(visible_tests(user), pk=pk)
    kind, units = test.declaration, request.POST.get("unit_system", "")
    units = units if units in UNIT_SYSTEMS else test.project.units
    try:
        corrections = corrections_from(request.POST)
        content = content_of(request.FILES.get("file"), most_mb=MOST_MB)
        table, typed = read_one_test(content, kind, options_for(kind.name, corrections), units, items_in_sets())
    except RefusalError as refusal:
        return JsonResponse({"errors": [{"detail": str(refusal)}]}, status=refusal.status)
    # A cell that cannot be read is loaded as written, to be mended on the sheet. Other faults would not show there.
    ready = bool(typed) and all(each["code"] in ("not_a_number", "impossible") for each in table.report.errors)
    if ready and "load" in request.POST:
        remember_match(subject=kind.name, table=table, actor=user)
    cells = {"readings.cumulative": ""} if kind.name == "sieve" and "sieves" in typed else {}  # unless the file says so
    answer: dict[str, Any] = {
        "html": render_to_string("tables/match.html", match_form(table.preview(), table.fields, corrections)),
        "cells": cells | show_entries(kind.readings, typed, units, "readings.") if ready else None,
    }
    return JsonResponse(answer)
