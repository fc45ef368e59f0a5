"""Charges as a table for the accounts package."""

from collections.abc import Iterator, Sequence

from django.http import FileResponse, Http404
from django.utils import timezone

from apps.core.errors import TooLargeError
from apps.core.spreadsheets import CONTENT_TYPES, download_table

from .selectors import MOST_ADDED_UP, Charges, count_up_to, with_names

HEADINGS = (
    *("Client", "Project", "Project name", "Lab number", "Sample", "Test", "Test number", "Tested", "First approved"),
    *("Amount", "Currency", "Status", "Invoice reference", "Marked as invoiced", "Note", "Test id"),
)


def download_charges(charges: Charges, file_type: str) -> FileResponse:
    if file_type not in CONTENT_TYPES:
        raise Http404
    if count_up_to(charges, MOST_ADDED_UP) > MOST_ADDED_UP:
        raise TooLargeError(f"A file holds at most {MOST_ADDED_UP:,} tests. Choose a project or fewer days.")
    return download_table(_rows(charges), name=f"billing-{timezone.localdate()}", format=file_type)


def _rows(charges: Charges) -> Iterator[Sequence[object]]:
    yield HEADINGS
    for charge in with_names(charges).order_by("project__code", "created_at", "pk"):
        project, sample, test = charge.project, charge.sample, charge.test
        yield (
            project.client,
            project.code,
            project.name,
            sample.lab_number,
            sample.reference,
            test.kind_label,
            test.number,
            test.tested_on,
            timezone.localdate(charge.created_at),
            charge.exact_amount,
            charge.currency,
            charge.standing,
            charge.reference,
            charge.invoiced_at and timezone.localdate(charge.invoiced_at),
            charge.note,
            test.pk,
        )
