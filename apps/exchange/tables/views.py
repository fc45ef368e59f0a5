"""The pages for importing a list, and the preview of a table on a worksheet."""

from collections.abc import Mapping
from typing import Any
from uuid import UUID

from django import forms
from django.http import FileResponse, Http404, HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.template.loader import render_to_string
from django.views.decorators.http import require_POST, require_safe

from apps.accounts.access import EVERYONE, STAFF, allow, user_of
from apps.accounts.selectors import offered_menu
from apps.core.errors import RefusalError
from apps.core.files import read_file
from apps.core.pages import posted, show_refusal
from apps.core.uploads import MOST_UPLOAD_MB, content_of
from apps.domain.calculation.declaration import Kind
from apps.domain.measures.shown_units import UNIT_SYSTEMS
from apps.domain.registry import KINDS
from apps.labtests.models import LabTest
from apps.labtests.selectors import visible_tests
from apps.projects.models import Project

from ..forms.outcomes import FormReading
from ..forms.selectors import read_one_by_form
from ..forms.storing import note_loaded
from ..teaching.examples import can_be_taught, carried_example
from .blank_tables import template_response
from .models import Holds, TableImport
from .preview import as_cells, cells_to_load, corrections_from, is_in_doubt, match_form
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
    if "teach" in request.POST and job.kind and job.project:
        return redirect(carried_example(read_file(job.file), job.name, job.kind, job.project, "list", pk).address())
    if request.method == "POST":
        corrections, confirm = corrections_from(request.POST), "import" in request.POST
        again = repeat_table_import(job, actor=user_of(request), corrections=corrections, confirm=confirm)
        return redirect("table-import", again.pk)
    fields = fields_of(job.subject, job.units)
    context = {"job": job, "total": sum(job.counts.values()), **match_form(vars(job), fields, job.corrections)}
    context["offer"] = _offer(job)
    return render(request, "tables/import.html", context)


def _offer(job: TableImport) -> str:
    """Return "teach" or "correct" where that would help to read the job's file."""
    if not job.kind or not job.is_finished or not job.dry_run:
        return ""
    codes = {each["code"] for each in job.findings}
    if "misfit" in codes:
        return "correct"
    if job.status == TableImport.Status.FAILED:
        return "teach" if job.size_bytes <= MOST_MB * 2**20 and can_be_taught(read_file(job.file)) else ""
    return "teach" if "form" not in codes and is_in_doubt(vars(job)) else ""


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
    return _previewed(request, test.declaration, test.project.units, test)


@allow(EVERYONE)
@require_POST
def calculator_table(request: HttpRequest, kind: str) -> JsonResponse:
    """The same for a sheet that stores nothing."""
    if kind not in KINDS:
        raise Http404
    return _previewed(request, KINDS[kind], "mg_m3", None)


def _previewed(request: HttpRequest, kind: Kind, usual_units: str, test: LabTest | None) -> JsonResponse:
    """A taught form reads the file if one knows it, and else the guesser. `offer` invites teaching or correcting it."""
    user, units, content = user_of(request), request.POST.get("unit_system", ""), b""
    units = units if units in UNIT_SYSTEMS else usual_units
    loads_into = test if "load" in request.POST else None
    try:
        corrections, upload = corrections_from(request.POST), request.FILES.get("file")
        content, standard = content_of(upload, most_mb=MOST_MB), test.standard if test else "astm"
        answers = corrections.get("answers")
        reading = read_one_by_form(
            user=user, content=content, kind=kind, answers=answers, standard=standard, units=units
        )
        if reading:
            if reading.is_sound and loads_into:
                note_loaded(test=loads_into, reading=reading, name=str(upload), content=content, actor=user)
            return JsonResponse(_by_form(reading, kind, units, corrections))
        table, typed = read_for(user, content, kind, corrections, units)
    except RefusalError as refusal:
        offer = "teach" if test and not loads_into and can_be_taught(content) else ""
        return JsonResponse({"errors": [{"detail": str(refusal)}], "offer": offer}, status=refusal.status)
    cells, preview = cells_to_load(kind, table, typed, units), table.preview()
    if cells is not None and loads_into:
        remember_match(subject=kind.name, table=table, actor=user)
    html = render_to_string("tables/match.html", match_form(preview, table.fields, corrections))
    return JsonResponse({"html": html, "cells": cells, "offer": "teach" if is_in_doubt(preview) else ""})


def _by_form(reading: FormReading, kind: Kind, units: str, corrections: Mapping[str, Any]) -> dict[str, Any]:
    preview = {"columns": [], "questions": reading.questions, "findings": reading.findings}
    context = match_form(preview, (), corrections)
    if not reading.is_sound:
        offer = "correct" if reading.form and reading.errors else ""
        return {"html": render_to_string("tables/match.html", context), "cells": None, "offer": offer}
    html = render_to_string("teaching/recognised.html", context | {"taught": reading.form, "test": reading.tests[0]})
    return {"html": html, "cells": as_cells(kind, reading.tests[0].readings, units), "form": str(reading.form)}
