"""The pages of imports and exports."""

from contextlib import suppress
from datetime import datetime
from typing import Any
from uuid import UUID

from django import forms
from django.http import FileResponse, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.views.decorators.http import require_POST

from apps.accounts.access import ENGINEERS, EVERYONE, STAFF, allow, user_of
from apps.core.errors import RefusalError
from apps.core.pages import PAGE_SIZE, posted, show_refusal
from apps.core.uploads import MOST_UPLOAD_MB, content_of
from apps.domain.registry import KINDS
from apps.projects.models import Project
from apps.projects.selectors import visible_projects

from .api import export_response, original_response
from .formats import FORMATS
from .models import Import
from .selectors import visible_exports, visible_imports
from .services import confirm_import, request_export, request_import


class ImportForm(forms.Form):
    file = forms.FileField(label="AGS file", help_text=f"Edition 3 or 4, up to {MOST_UPLOAD_MB} MB.")
    project = forms.ModelChoiceField(
        Project.objects.order_by("code"),
        required=False,
        empty_label="The one that the file names",
        help_text="If no project has the file's code, a new one is made.",
    )
    soundings = forms.BooleanField(
        label="Also take soundings, such as DCP tests",
        required=False,
        initial=True,
        help_text="AGS gives them no sample, so each gets one of its own.",
    )


def _jobs(request: HttpRequest, **where: Any) -> dict[str, Any]:
    """Return a page of imports and exports together, newest first. A preview gives way to its import."""
    with suppress(ValueError, OverflowError):
        where["created_at__lt"] = datetime.fromisoformat(request.GET.get("before", "")).astimezone(
            timezone.get_current_timezone()
        )
    user = user_of(request)
    imports = visible_imports(user).filter(confirmation=None).defer("findings", "changes", "unread_groups")
    found = [
        job
        for jobs in (imports, visible_exports(user).defer("findings"))
        for job in jobs.filter(**where).order_by("-created_at")[: PAGE_SIZE + 1]
    ]
    found.sort(key=lambda job: job.created_at, reverse=True)
    older = found[PAGE_SIZE - 1].created_at.isoformat() if len(found) > PAGE_SIZE else ""
    return {"jobs": [(job, isinstance(job, Import)) for job in found[:PAGE_SIZE]], "older": older}


@allow(EVERYONE)
def exchange(request: HttpRequest) -> HttpResponse:
    return render(request, "exchange/all.html", _jobs(request))


@allow(EVERYONE)
def project_exchange(request: HttpRequest, pk: UUID) -> HttpResponse:
    user = user_of(request)
    project = get_object_or_404(visible_projects(user), pk=pk)
    if request.method == "POST":
        return redirect("export", request_export(actor=user, project=pk, format=request.POST.get("format", "")).pk)
    context = {"project": project, "formats": FORMATS, **_jobs(request, project=project)}
    return render(request, "exchange/project.html", context)


@allow(STAFF)
def new_import(request: HttpRequest) -> HttpResponse:
    form = ImportForm(posted(request), request.FILES or None, initial={"project": request.GET.get("project")})
    if form.is_valid():
        upload, project = form.cleaned_data["file"], form.cleaned_data["project"]
        try:
            job = request_import(
                actor=user_of(request),
                name=upload.name,
                content=content_of(upload),
                project=project,
                dry_run=True,
                soundings=form.cleaned_data["soundings"],
            )
        except RefusalError as refusal:
            show_refusal(form, refusal)
        else:
            return redirect("import", job.pk)
    return render(request, "exchange/new.html", {"form": form})


@allow(STAFF)
def import_page(request: HttpRequest, pk: UUID) -> HttpResponse:
    job = get_object_or_404(visible_imports(user_of(request)), pk=pk)
    added = [(label, job.counts.get(label.lower(), 0)) for label in ("Locations", "Samples")]
    added += [(_counted_as(kind), count) for kind, count in job.counts.get("tests", {}).items()]
    context = {
        "job": job,
        "added": added,
        "does_anything": job.changes or any(count for _, count in added) or not job.project,
        "confirmation": Import.objects.filter(preview=job).values_list("pk", flat=True).first(),
    }
    return render(request, "exchange/import.html", context)


@allow(ENGINEERS)
@require_POST
def confirm(request: HttpRequest, pk: UUID) -> HttpResponse:
    preview = get_object_or_404(visible_imports(user_of(request)), pk=pk)
    return redirect("import", confirm_import(preview_id=preview.pk, actor=user_of(request)).pk)


@allow(STAFF)
def import_file(request: HttpRequest, pk: UUID) -> FileResponse:
    return original_response(get_object_or_404(visible_imports(user_of(request)), pk=pk))


@allow(EVERYONE)
def export_page(request: HttpRequest, pk: UUID) -> HttpResponse:
    return render(request, "exchange/export.html", {"job": get_object_or_404(visible_exports(user_of(request)), pk=pk)})


@allow(EVERYONE)
def export_file(request: HttpRequest, pk: UUID) -> FileResponse:
    return export_response(get_object_or_404(visible_exports(user_of(request)), pk=pk))


def _counted_as(kind: str) -> str:
    return "Chemical and defined tests" if KINDS[kind].defined_as else KINDS[kind].label
