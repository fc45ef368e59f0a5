"""Narrowing the list of charges, on its page and by REST."""

from datetime import date

import django_filters
from django.db.models import Q

from apps.core.time_zones import end_of, start_of
from apps.projects.api import InProject

from .models import FLAGGED, OWED, UNPRICED, ChargeStatus
from .selectors import Charges, project_with_code

VIEWS = {
    "open": ("To invoice", OWED),
    "unpriced": ("No price", UNPRICED),
    "invoiced": ("Invoiced", Q(status=ChargeStatus.INVOICED)),
    "flagged": ("Flagged", FLAGGED),
    "settled": ("Settled", Q(status=ChargeStatus.SETTLED)),
}


class ChargeFilter(InProject):
    status = django_filters.ChoiceFilter(
        choices=[(name, label) for name, (label, _) in VIEWS.items()],
        method="in_view",
        help_text="`unpriced` is a part of `open`, and `flagged` of `invoiced`.",
    )
    test = django_filters.UUIDFilter()
    code = django_filters.CharFilter(method="of_code", help_text="The project's code.")
    reference = django_filters.CharFilter(help_text="The invoice's.")
    approved_from = django_filters.DateFilter(method="from_day", help_text="By the day of first approval.")
    approved_to = django_filters.DateFilter(method="to_day")
    tested_to = django_filters.DateFilter("test__tested_on", "lte", help_text="By the day of the test.")

    def in_view(self, charges: Charges, name: str, view: str) -> Charges:
        return charges.filter(VIEWS[view][1])

    def of_code(self, charges: Charges, name: str, code: str) -> Charges:
        project = project_with_code(code)
        return charges.filter(project=project) if project else charges.none()

    def from_day(self, charges: Charges, name: str, day: date) -> Charges:
        return charges.filter(created_at__gte=start_of(day))

    def to_day(self, charges: Charges, name: str, day: date) -> Charges:
        return charges.filter(created_at__lte=end_of(day))
