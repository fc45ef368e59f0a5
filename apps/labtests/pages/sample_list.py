"""The filters above a list of samples, which leaves out the spots where only field tests were made."""

from typing import Any

from django import forms
from django.contrib.postgres.aggregates import BoolAnd
from django.db.models import OuterRef, Q, QuerySet, Subquery
from django.db.models.functions import Coalesce
from django.http import HttpRequest

from apps.core.pages import search_words
from apps.domain.registry import KINDS
from apps.labtests.models import LabTest
from apps.projects.models import Project
from apps.samples.models import IN_CONFLICT

from .filters import Filters


def every_test(condition: Q) -> Coalesce:
    """Return whether a sample has tests, and all of them meet `condition`.

    As an aggregate it is worked out for each sample that is read, where NOT EXISTS could first read every test.
    """
    tests = LabTest.objects.filter(sample=OuterRef("pk")).order_by().values("sample")
    return Coalesce(Subquery(tests.annotate(met=BoolAnd(condition)).values("met")), False)


def made_in_place() -> Q:
    return Q(kind__in=[name for name, kind in KINDS.items() if kind.in_place])


class SampleFilters(Filters):
    def __init__(self, request: HttpRequest, project: Project | None = None) -> None:
        super().__init__(request, project)
        self.searching = bool(search_words(request))
        if not self.user.is_client:
            self.fields["conflict"] = forms.BooleanField(label="Tests disagree", required=False)
        self.fields["field"] = forms.BooleanField(label="Field tests too", required=False)

    def clean(self) -> None:
        """Neither box is a lookup, so they are kept apart from those."""
        self.conflict = self.cleaned_data.pop("conflict", False)
        self.field_too = self.cleaned_data.pop("field", False)

    def narrow(self, records: QuerySet[Any]) -> QuerySet[Any]:
        """Give each sample `field_only`. Whoever searches for something in particular finds those samples too."""
        found = super().narrow(records).annotate(field_only=every_test(made_in_place()))
        if self.conflict:
            return found.filter(IN_CONFLICT)
        if self.field_too or self.searching or self.figures.in_use:
            return found
        return found.filter(field_only=False)
