"""The Laboratory page: what every report prints of the laboratory, and a sample certificate that shows it."""

from typing import Any

from django import forms
from django.contrib import messages
from django.db import transaction
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from apps.accounts.access import MANAGERS, allow, user_of
from apps.accounts.forms import LaboratoryForm
from apps.accounts.models import Laboratory
from apps.accounts.services import save_laboratory
from apps.core.errors import RefusalError
from apps.core.pages import form_page, posted
from apps.core.uploads import content_of, download

from .logo import MOST_LOGO_MB, save_logo, save_mark
from .picture_fields import ask_picture, picture_response, take_picture
from .sample_certificate import SampleCertificate

_GROUPS = {
    "Letterhead": ("name", "contact", "address", "file", "remove_logo"),
    "Accreditation": ("accreditation", "mark_file", "remove_mark"),
    "Reports": ("number_pattern", "paper", "disclaimer"),
    "Working": ("time_zone", "retention_days", "self_approval", "change_reason"),
}


class LetterheadForm(LaboratoryForm):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        advice = "It is printed 11 mm high and up to 45 mm wide, at the head of each page."
        ask_picture(self, "logo", field="file", stored=self.instance.logo, route="logo-picture", advice=advice)
        advice = "Use the artwork that your accreditation body gave you."
        ask_picture(self, "mark", stored=self.instance.mark, route="mark-picture", advice=advice)

    def groups(self) -> list[tuple[str, list[forms.BoundField]]]:
        return [(title, [self[name] for name in names if name in self.fields]) for title, names in _GROUPS.items()]


@allow(MANAGERS)
def laboratory(request: HttpRequest) -> HttpResponse:
    actor = user_of(request)

    @transaction.atomic
    def save(file: Any, mark_file: Any, remove_logo: bool = False, remove_mark: bool = False, **fields: Any) -> str:
        save_laboratory(actor=actor, **fields)
        if file or remove_logo:
            save_logo(take_picture(file, "file"), actor=actor)
        if mark_file or remove_mark:
            save_mark(take_picture(mark_file, "mark_file"), actor=actor)
        return request.path

    return form_page(
        request,
        LetterheadForm(posted(request), request.FILES or None, instance=Laboratory.current()),
        save,
        title="Laboratory",
        note="These go on every report made from now on. Reports that are already issued stay as they are.",
        template="accounts/laboratory.html",
        sample=SampleCertificate.current(),
    )


@allow(MANAGERS)
@require_POST
def change(request: HttpRequest) -> HttpResponse:
    """Change the logo alone."""
    try:
        content = None if "remove" in request.POST else content_of(request.FILES.get("file"), most_mb=MOST_LOGO_MB)
        save_logo(content, actor=user_of(request))
        messages.success(request, "Saved. Reports made before now stay as they are.")
    except RefusalError as refusal:
        messages.error(request, str(refusal))
    return redirect("laboratory")


@allow(MANAGERS)
def picture(request: HttpRequest) -> HttpResponseBase:
    return picture_response(Laboratory.current().logo, "logo.png")


@allow(MANAGERS)
def mark_picture(request: HttpRequest) -> HttpResponseBase:
    return picture_response(Laboratory.current().mark, "mark.png")


@allow(MANAGERS)
@never_cache
def sample_pdf(request: HttpRequest) -> HttpResponseBase:
    pdf = SampleCertificate.current().pdf()
    return download(pdf, name="sample-certificate.pdf", content_type="application/pdf", inline=True)


@allow(MANAGERS)
@never_cache
def sample_picture(request: HttpRequest) -> HttpResponseBase:
    png = SampleCertificate.current().picture()
    return download(png, name="sample-certificate.png", content_type="image/png", inline=True)
