"""Asking for an assessor's PDF."""

from datetime import date

from django.db import transaction

from apps.accounts.access import MANAGERS, require_role
from apps.accounts.models import User
from apps.core.errors import InvalidError
from apps.core.jobs import enqueue
from apps.reports.models import AssessorPack

LONGEST_PERIOD_YEARS = 5  # an accreditation cycle


@transaction.atomic
def request_pack(*, actor: User, date_from: date, date_to: date) -> AssessorPack:
    require_role(actor, MANAGERS, "make the assessor's PDF")
    if date_to < date_from:
        raise InvalidError.at("date_to", "The last day is before the first. Are they swapped?")
    if (date_to - date_from).days > 366 * LONGEST_PERIOD_YEARS:
        raise InvalidError.at("date_from", f"One PDF covers at most {LONGEST_PERIOD_YEARS} years.")
    pack = AssessorPack.objects.create(date_from=date_from, date_to=date_to, created_by=actor)
    enqueue(pack)
    return pack
