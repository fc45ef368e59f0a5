"""Asking for a list to be imported, and remembering a corrected match."""

import re
from collections.abc import Mapping
from typing import Any

from django.db import transaction

from apps.accounts.access import STAFF, require_role
from apps.accounts.models import User
from apps.core.errors import InvalidError
from apps.core.files import read_file
from apps.core.jobs import enqueue
from apps.core.text import require_storable
from apps.domain.registry import KINDS
from apps.projects.models import Project

from ..services import keep_upload
from .models import ColumnMatch, Holds, TableImport
from .reading.headings import heading_key
from .reading.table import Table


@transaction.atomic
def request_table_import(
    *,
    actor: User,
    holds: str,
    name: str,
    content: bytes,
    kind: str = "",
    project: Project | None = None,
    dry_run: bool = False,
    corrections: Mapping[str, Any] | None = None,
) -> TableImport:
    require_role(actor, STAFF, "import lists")
    if holds == Holds.TESTS and kind not in KINDS:
        raise InvalidError.at("kind", f"Say which kind of test the file holds: {', '.join(KINDS)}.", "required")
    if holds != Holds.TINS and not project:
        raise InvalidError.at("project", "Choose the project that these belong to.", "required")
    require_storable(corrections)
    job = TableImport.objects.create(
        holds=holds,
        kind=kind if holds == Holds.TESTS else "",
        project=None if holds == Holds.TINS else project,
        dry_run=dry_run,
        corrections=corrections or {},
        created_by=actor,
        **keep_upload(name, content),
    )
    enqueue(job)
    return job


def repeat_table_import(job: TableImport, *, actor: User, corrections: Mapping[str, Any], confirm: bool) -> TableImport:
    """Read a job's file again. Only what has been previewed gets imported: a further correction gets a preview."""
    same = {name: getattr(job, name) for name in ("holds", "kind", "project", "name")}
    dry_run = not (confirm and corrections == job.corrections)
    content = read_file(job.file)
    return request_table_import(actor=actor, content=content, corrections=corrections, dry_run=dry_run, **same)


def remember_match(*, subject: str, table: Table, actor: User) -> None:
    """Keep the user's corrections for the next file with these headings. Answers hold for one file only."""
    require_role(actor, STAFF, "correct column matches")
    options = table.report.options
    moved, converted = ({heading_key(each) for each in said} for said in (options.columns, options.units))
    for column in table.columns:
        key = heading_key(column.heading)
        if key in moved | converted and not re.fullmatch(r"column [a-z]+", key):  # a bare position says nothing
            unit = column.unit[:20] if key in converted else ""
            match = {"field": column.field.path if column.field else "", "unit": unit}
            ColumnMatch.objects.update_or_create(subject=subject, heading=key, defaults=match)
