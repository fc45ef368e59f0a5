"""The pages that add, open, change and remove an attachment."""

from typing import Any
from uuid import UUID

from django import forms
from django.contrib import messages
from django.db import transaction
from django.http import FileResponse, Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.template.defaultfilters import pluralize
from django.urls import reverse
from django.views.decorators.http import require_POST

from apps.accounts.access import EVERYONE, STAFF, allow, user_of
from apps.core.errors import RefusalError
from apps.core.files import read_file
from apps.core.pages import form_page, page_of, posted
from apps.core.text import require_storable
from apps.core.uploads import content_of, download
from apps.labtests.selectors import visible_tests
from apps.projects.selectors import visible_projects
from apps.samples.selectors import visible_samples

from .models import ANY_FILE, MOST_MB, Attachment
from .selectors import visible_attachments
from .services import attach, change_attachment, is_removable, remove_attachment


def file_response(attachment: Attachment, *, small: bool = False) -> FileResponse:
    """Only a photo opens in the browser. Anything else is a download, which can run nothing on this site."""
    stored, content_type = (attachment.thumbnail, "image/jpeg") if small else (attachment.file, attachment.content_type)
    if not stored:
        raise Http404
    response = download(
        read_file(stored), name=attachment.name, content_type=content_type, inline=content_type != ANY_FILE
    )
    response["Content-Security-Policy"] = "default-src 'none'; style-src 'unsafe-inline'; sandbox"
    response["Cache-Control"] = "private, max-age=3600"
    return response


@allow(EVERYONE)
def file(request: HttpRequest, pk: UUID, small: bool = False) -> FileResponse:
    return file_response(get_object_or_404(visible_attachments(user_of(request)), pk=pk), small=small)


@allow(STAFF)
@require_POST
def add(request: HttpRequest, pk: UUID, page: str) -> HttpResponse:
    user, caption = user_of(request), request.POST.get("caption", "")
    record: Any = get_object_or_404((visible_tests if page == "test" else visible_samples)(user), pk=pk)
    uploads: list[Any] = request.FILES.getlist("file") or [None]  # type: ignore[list-item]
    try:
        require_storable(caption, "caption")
        with transaction.atomic():
            for upload in uploads:
                content = content_of(upload, most_mb=MOST_MB)
                attach(to=record, name=upload.name, content=content, caption=caption, actor=user)
    except RefusalError as refusal:
        messages.error(request, f"Nothing was attached. {refusal}")
        return redirect(page, pk)
    messages.success(request, f"Attached {len(uploads)} file{pluralize(uploads)}.")
    return redirect(f"{reverse(page, args=[pk])}#files")


@allow(EVERYONE)
def of_project(request: HttpRequest, pk: UUID) -> HttpResponse:
    user = user_of(request)
    project = get_object_or_404(visible_projects(user), pk=pk)
    found = visible_attachments(user).filter(sample__project=project, removed_at=None).select_related("sample")
    page = page_of(request, found.defer("sample__summary", "sample__approved_summary").order_by("-created_at"))
    attached = [(each, is_removable(each, user)) for each in page]
    return render(request, "attachments/project.html", {"project": project, "page": page, "attached": attached})


class ChangeForm(forms.Form):
    caption = forms.CharField(max_length=200, required=False)
    shared = forms.BooleanField(
        label="Show it to the client", required=False, help_text="A test's file shows only once the test is approved."
    )


class RemovalForm(forms.Form):
    reason = forms.CharField(max_length=2000, widget=forms.Textarea)


def _page_of(attachment: Attachment) -> str:
    return (
        reverse("test", args=[attachment.test_id])
        if attachment.test_id
        else reverse("sample", args=[attachment.sample_id])
    )


@allow(STAFF)
def change(request: HttpRequest, pk: UUID) -> HttpResponse:
    user = user_of(request)
    attachment = get_object_or_404(visible_attachments(user), pk=pk)
    form = ChangeForm(posted(request), initial={"caption": attachment.caption, "shared": attachment.shared})
    if not user.is_engineer:
        del form.fields["shared"]

    def save(**fields: Any) -> str:
        return _page_of(change_attachment(attachment_id=pk, actor=user, **fields))

    return form_page(request, form, save, title=attachment.name, back=_page_of(attachment))


@allow(STAFF)
def remove(request: HttpRequest, pk: UUID) -> HttpResponse:
    attachment = get_object_or_404(visible_attachments(user_of(request)), pk=pk)

    def save(reason: str) -> str:
        return _page_of(remove_attachment(attachment_id=pk, actor=user_of(request), reason=reason))

    note = "The file stays on record, where staff can still open it."
    title, back = f"Remove {attachment}", _page_of(attachment)
    return form_page(request, RemovalForm(posted(request)), save, title=title, back=back, note=note)
