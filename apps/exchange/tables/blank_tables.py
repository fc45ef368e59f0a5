"""Empty tables to fill in, headed as the reader knows them."""

from django.http import FileResponse, Http404

from apps.core.spreadsheets import CONTENT_TYPES, download_table
from apps.domain.registry import KINDS

from .selectors import fields_of

SUBJECTS = {"samples": "Samples", "tins": "Tins"} | {name: kind.label for name, kind in KINDS.items()}


def template_headings(subject: str, units: str) -> list[str]:
    """Return each usual heading once: the trials of both Atterberg limits share their columns."""
    return list(dict.fromkeys(each.heading for each in fields_of(subject, units) if not each.rare))


def template_response(subject: str, file_type: str, units: str = "mg_m3") -> FileResponse:
    if subject not in SUBJECTS or file_type not in CONTENT_TYPES:
        raise Http404
    return download_table([template_headings(subject, units)], name=subject, format=file_type)
