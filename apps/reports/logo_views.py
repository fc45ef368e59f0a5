"""The Laboratory page: the details and the logo that head every report."""

from typing import Any

from django import forms
from django.contrib import messages
from django.db import transaction
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect
from django.template.loader import render_to_string
from django.views.decorators.http import require_POST

from apps.accounts.access import MANAGERS, allow, user_of
from apps.accounts.forms import LaboratoryForm
from apps.accounts.models import Laboratory
from apps.accounts.services import save_laboratory
from apps.core.errors import RefusalError
from apps.core.files import read_file
from apps.core.pages import form_page, posted
from apps.core.uploads import content_of, download

from .logo import MOST_LOGO_MB, save_logo


class LetterheadForm(LaboratoryForm):
    file = forms.FileField(label="Logo", required=False, widget=forms.FileInput({"accept": "image/png,image/jpeg"}))
    remove_logo = forms.BooleanField(label="Remove the logo", required=False)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        about = {"logo": self.instance.logo, "most_mb": MOST_LOGO_MB}
        self.fields["file"].help_text = render_to_string("reports/logo.html", about)
        if not self.instance.logo:
            del self.fields["remove_logo"]


@allow(MANAGERS)
def laboratory(request: HttpRequest) -> HttpResponse:
    @transaction.atomic
    def save(file: Any, remove_logo: bool = False, **fields: Any) -> str:
        save_laboratory(actor=user_of(request), **fields)
        if file or remove_logo:
            save_logo(content_of(file, most_mb=MOST_LOGO_MB) if file else None, actor=user_of(request))
        return request.path

    form = LetterheadForm(posted(request), request.FILES or None, instance=Laboratory.current())
    return form_page(request, form, save, title="Laboratory", note="These details head every report made from now on.")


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
    if not (name := Laboratory.current().logo):
        raise Http404
    return download(read_file(name), name="logo.png", content_type="image/png", inline=True)
