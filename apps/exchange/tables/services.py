"""Asking for a list to be imported, and remembering a corrected match."""

import re
from collections.abc import Mapping
from typing import Any

from django.db import transaction

from apps.accounts.access import STAFF, require_role
from apps.accounts.models import User
from apps.core.errors import InvalidError
from apps.core.files import keep_file
from apps.core.jobs import enqueue
from apps.core.text import require_storable
from apps.domain.registry import KINDS
from apps.projects.models import Project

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
        file=keep_file(content),
        name="".join(filter(str.isprintable, name))[-255:],
        size_bytes=len(content),
        corrections=corrections or {},
        created_by=actor,
    )
    enqueue(job)
    return job


def remember_match(*, subject: str, table: Table, actor: User) -> None:
    """Keep the user's corrections for the next file with these headings. Answers hold for one file only."""
    require_role(actor, STAFF, "correct column matches")
    options = table.report.options
    moved, converted = ({heading_key(each) for each in said} for said in (options.columns, options.units))
    for column in table.columns:
        key = heading_key(column.heading)
        if key in moved | converted and not re.fullmatch(r"column [a-z]+", key):  # a bare position says nothing
            match = {"field": column.field.path if column.field else "", "unit": column.unit[:20] * (key in converted)}
            ColumnMatch.objects.update_or_create(subject=subject, heading=key, defaults=match)
