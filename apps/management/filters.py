"""The filters above the lists that the manager's figures open."""

from datetime import date

from django import forms
from django.db.models import Q, QuerySet
from django.http import HttpRequest
from django.utils import timezone

from apps.accounts.models import Role, User
from apps.domain.measures.words import day_text
from apps.labtests.models import LabTest
from apps.labtests.pages.filters import KindFilters

from .backlog import NOBODY, URGENCIES, open_tests
from .turnaround import STAGES, mondays


class BacklogFilters(KindFilters):
    def __init__(self, request: HttpRequest) -> None:
        super().__init__(request)
        self._offer("due", URGENCIES.items(), "Due any time")
        asked = self.data.get("person", "")
        # Someone who has left the staff may still hold tests.
        holder = Q(pk=int(asked)) if asked.isdecimal() and len(asked) < 10 else Q(pk=None)
        people = User.objects.filter(holder | Q(is_active=True) & ~Q(role=Role.CLIENT)).order_by("username")
        self._offer("person", [(NOBODY, "Not assigned"), *((each.pk, str(each)) for each in people)], "With anyone")
        self.order_fields(["due", "person", "kind", "project"])

    def narrow(self, records: QuerySet[LabTest]) -> QuerySet[LabTest]:
        if not self.is_valid():
            return records.none()
        own = {name: self.cleaned_data.pop(name) for name in ("due", "person", "kind")}
        return super().narrow(open_tests(records, today=timezone.localdate(), **own))


class TurnaroundFilters(forms.Form):
    def __init__(self, request: HttpRequest, today: date) -> None:
        super().__init__(request.GET)
        weeks = [(day.isoformat(), f"Issued in the week from {day_text(day)}") for day in reversed(mondays(today))]
        self.fields["week"] = forms.TypedChoiceField(
            choices=[("", "Issued in any week"), *weeks],
            coerce=date.fromisoformat,
            required=False,
            widget=forms.Select({"aria-label": "Week"}),
        )
        stages = [(name, f"Longest {label.lower()}") for name, label in STAGES.items()]
        self.fields["stage"] = forms.ChoiceField(
            choices=[("", "Longest in all"), *stages], required=False, widget=forms.Select({"aria-label": "Order"})
        )
