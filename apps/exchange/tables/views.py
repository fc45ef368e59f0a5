"""The pages for importing a list, and the preview of a table on a worksheet."""

from uuid import UUID

from django import forms
from django.http import FileResponse, Http404, HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.template.loader import render_to_string
from django.views.decorators.http import require_POST, require_safe

from apps.accounts.access import EVERYONE, STAFF, allow, user_of
from apps.accounts.selectors import offered_menu
from apps.core.errors import RefusalError
from apps.core.pages import posted, show_refusal
from apps.core.uploads import MOST_UPLOAD_MB, content_of
from apps.domain.calculation.declaration import Kind
from apps.domain.measures.units import UNIT_SYSTEMS
from apps.domain.registry import KINDS
from apps.labtests.selectors import visible_tests
from apps.projects.models import Project

from .blank_tables import template_response
from .models import Holds, TableImport
from .preview import cells_to_load, corrections_from, match_form
from .reading.one_test import MOST_MB
from .selectors import fields_of, read_for
from .services import remember_match, repeat_table_import, request_table_import

_RECENT = 15


class ListForm(forms.Form):
    subject = forms.ChoiceField(
        label="The file holds",
        choices=[*Holds.choices[:2], ("Readings of many tests", [(name, kind.label) for name, kind in KINDS.items()])],
    )
    project = forms.ModelChoiceField(Project.objects.order_by("code"), required=False, help_text="Tins need none.")
    file = forms.FileField(
        help_text=f"CSV, XLSX, XLS or ODS, up to {MOST_UPLOAD_MB} MB.",
        widget=forms.FileInput({"accept": ".csv,.tsv,.txt,.xlsx,.xlsm,.xls,.ods"}),
    )


@allow(STAFF)
def new_import(request: HttpRequest) -> HttpResponse:
    form = ListForm(posted(request), request.FILES or None, initial=request.GET.dict())
    if form.is_valid():
        subject, project, upload = (form.cleaned_data[name] for name in ("subject", "project", "file"))
        try:
            job = request_table_import(
                actor=user_of(request),
                holds=Holds.TESTS if subject in KINDS else subject,
                kind=subject,
                project=project,
                name=upload.name,
                content=content_of(upload),
                dry_run=True,
            )
        except RefusalError as refusal:
            show_refusal(form, refusal)
        else:
            return redirect("table-import", job.pk)
    recent = TableImport.objects.filter(dry_run=False).select_related("project", "created_by").order_by("-created_at")
    lists, groups = Holds.choices[:2], offered_menu().keeping(form["subject"].value() or "").choices()
    form.fields["subject"].widget.choices = [*lists, *groups]
    (_, main), *others = groups
    context = {
        "form": form,
        "subjects": [*lists, *main],
        "other_subjects": others,
        "recent": recent.defer("columns", "findings", "rows")[:_RECENT],
    }
    return render(request, "tables/new.html", context)


@allow(STAFF)
def table_import(request: HttpRequest, pk: UUID) -> HttpResponse:
    job = get_object_or_404(TableImport.objects.select_related("project", "created_by"), pk=pk)
    if request.method == "POST":
        corrections, confirm = corrections_from(request.POST), "import" in request.POST
        again = repeat_table_import(job, actor=user_of(request), corrections=corrections, confirm=confirm)
        return redirect("table-import", again.pk)
    fields = fields_of(job.subject, job.units)
    context = {"job": job, "total": sum(job.counts.values()), **match_form(vars(job), fields, job.corrections)}
    return render(request, "tables/import.html", context)


@allow(EVERYONE)
@require_safe
def template(request: HttpRequest, subject: str, file_type: str) -> FileResponse:
    units = request.GET.get("units", "")
    return template_response(subject, file_type, units if units in UNIT_SYSTEMS else "mg_m3")


@allow(STAFF)
@require_POST
def worksheet_table(request: HttpRequest, pk: UUID) -> JsonResponse:
    """Answer with the preview, and the cells that the file would fill. The worksheet enters and saves them itself."""
    test = get_object_or_404(visible_tests(user_of(request)), pk=pk)
    return _previewed(request, test.declaration, test.project.units, remember="load" in request.POST)


@allow(EVERYONE)
@require_POST
def calculator_table(request: HttpRequest, kind: str) -> JsonResponse:
    """The same for a sheet that stores nothing."""
    if kind not in KINDS:
        raise Http404
    return _previewed(request, KINDS[kind], "mg_m3", remember=False)


def _previewed(request: HttpRequest, kind: Kind, usual_units: str, *, remember: bool) -> JsonResponse:
    user, units = user_of(request), request.POST.get("unit_system", "")
    units = units if units in UNIT_SYSTEMS else usual_units
    try:
        corrections = corrections_from(request.POST)
        content = content_of(request.FILES.get("file"), most_mb=MOST_MB)
        table, typed = read_for(user, content, kind, corrections, units)
    except RefusalError as refusal:
        return JsonResponse({"errors": [{"detail": str(refusal)}]}, status=refusal.status)
    cells = cells_to_load(kind, table, typed, units)
    if cells is not None and remember:
        remember_match(subject=kind.name, table=table, actor=user)
    html = render_to_string("tables/match.html", match_form(table.preview(), table.fields, corrections))
    return JsonResponse({"html": html, "cells": cells})
