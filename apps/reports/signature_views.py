"""The page on which an engineer or a manager sets what they sign reports with. No route names another person."""

from typing import Any

from django import forms
from django.db import transaction
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.urls import reverse
from django.views.decorators.cache import never_cache

from apps.accounts.access import ENGINEERS, allow, user_of
from apps.accounts.models import User
from apps.accounts.services import save_signatory
from apps.core.pages import form_page, posted

from .logo import save_signature
from .picture_fields import ask_picture, picture_response, take_picture


class SignatureForm(forms.Form):
    title = forms.CharField(max_length=60, required=False, help_text="Such as Principal Engineer.")
    licence = forms.CharField(
        label="Licence number", max_length=60, required=False, help_text="Printed as you type it, such as PE 12345."
    )

    def __init__(self, data: Any, files: Any, user: User) -> None:
        super().__init__(data, files, initial={"title": user.title, "licence": user.licence})
        advice = "Sign in dark ink on white paper, and crop it closely."
        ask_picture(self, "signature", stored=user.signature, route="signature-picture", advice=advice)


@allow(ENGINEERS)
def signature(request: HttpRequest) -> HttpResponse:
    user = user_of(request)

    @transaction.atomic
    def save(title: str, licence: str, signature_file: Any, remove_signature: bool = False) -> str:
        save_signatory(user, actor=user, title=title, licence=licence)
        if signature_file or remove_signature:
            save_signature(take_picture(signature_file, "signature_file"), actor=user)
        return request.path

    note = (
        "These print with your name on each report that you issue, here or with one of your API tokens. "
        "They are never on a draft, and nobody else can set or apply them."
    )
    form = SignatureForm(posted(request), request.FILES or None, user=user)
    return form_page(request, form, save, title="Your signature", note=note, back=reverse("account"))


@allow(ENGINEERS)
@never_cache
def picture(request: HttpRequest) -> HttpResponseBase:
    return picture_response(user_of(request).signature, "signature.png")
