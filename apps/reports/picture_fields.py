"""Asking for a logo, a mark or a signature on a form, and showing the one that is kept."""

from typing import Any

from django import forms
from django.http import Http404, HttpResponseBase
from django.template.loader import render_to_string

from apps.core.errors import InvalidError, TooLargeError
from apps.core.files import read_file
from apps.core.uploads import content_of, download

from .logo import MOST_LOGO_MB


def ask_picture(form: forms.BaseForm, name: str, *, stored: str, route: str, advice: str, field: str = "") -> None:
    """Add the fields `NAME_file` and, while a picture is `stored`, `remove_NAME`."""
    about = {"name": name, "stored": stored, "route": route, "advice": advice, "most_mb": MOST_LOGO_MB}
    form.fields[field or f"{name}_file"] = forms.FileField(
        label=name.capitalize(),
        required=False,
        widget=forms.FileInput({"accept": "image/png,image/jpeg"}),
        help_text=render_to_string("reports/picture_help.html", about),
    )
    if stored:
        form.fields[f"remove_{name}"] = forms.BooleanField(label=f"Remove the {name}", required=False)


def take_picture(upload: Any, field: str) -> bytes | None:
    try:
        return content_of(upload, most_mb=MOST_LOGO_MB) if upload else None
    except TooLargeError as refusal:
        raise InvalidError.at(field, str(refusal)) from None


def picture_response(stored: str, name: str) -> HttpResponseBase:
    if not stored:
        raise Http404
    return download(read_file(stored), name=name, content_type="image/png", inline=True)
