"""The pages on which a manager names suites and sets the working days."""

from calendar import day_name
from datetime import date
from typing import Any
from uuid import UUID

from django import forms
from django.db.models.functions import Lower
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils import timezone

from apps.accounts.access import MANAGERS, allow, user_of
from apps.accounts.definitions.selectors import menu_keeping
from apps.core.pages import form_page, posted
from apps.domain.measures.typed_dates import read_date
from apps.domain.measures.words import day_text
from apps.workday.models import Calendar, Suite

from .selectors import offers_of, visible_suites
from .services import MOST_HOLIDAYS, save_calendar, save_suite

WEEKDAYS = dict(enumerate(day_name, 1))
HOLIDAYS_SHOWN = 6


@allow(MANAGERS)
def suites(request: HttpRequest) -> HttpResponse:
    calendar, today = Calendar.current(), timezone.localdate()
    context = {
        "offers": offers_of(list(visible_suites(user_of(request)).order_by("retired", Lower("name")))),
        "weekdays": [WEEKDAYS[number] for number in calendar.weekdays],
        "holidays": [day for day in map(date.fromisoformat, calendar.holidays) if day >= today][:HOLIDAYS_SHOWN],
    }
    return render(request, "suites/list.html", context)


class SuiteForm(forms.ModelForm):  # type: ignore[type-arg]
    kinds = forms.MultipleChoiceField(
        label="Tests", widget=forms.CheckboxSelectMultiple, error_messages={"required": "Tick at least one test."}
    )

    class Meta:
        model = Suite
        fields = ("name", "turnaround_days", "kinds", "retired")
        help_texts = {
            "name": "Such as Classification or Fill approval.",
            "turnaround_days": "The day of receipt is not counted.",
            "retired": "It is no longer offered at receipt or on the schedule.",
        }

    def __init__(self, data: Any, suite: Suite) -> None:
        super().__init__(data, instance=suite)
        self.fields["kinds"].choices = menu_keeping(suite.kinds).choices()  # type: ignore[attr-defined]
        if suite._state.adding:
            del self.fields["retired"]


@allow(MANAGERS)
def edit(request: HttpRequest, pk: UUID | None = None) -> HttpResponse:
    user = user_of(request)
    suite = get_object_or_404(visible_suites(user), pk=pk) if pk else Suite()

    def save(**fields: Any) -> str:
        save_suite(suite, actor=user, **fields)
        return reverse("suites")

    title, form = f"Edit {suite}" if pk else "Add a suite", SuiteForm(posted(request), suite)
    return form_page(request, form, save, title=title, back=reverse("suites"), template="suites/form.html")


class CalendarForm(forms.Form):
    weekdays = forms.TypedMultipleChoiceField(
        label="Working week",
        choices=WEEKDAYS,
        coerce=int,
        widget=forms.CheckboxSelectMultiple,
        error_messages={"required": "Tick at least one day."},
    )
    holidays = forms.CharField(
        required=False,
        max_length=30 * MOST_HOLIDAYS,
        widget=forms.Textarea({"class": "tall"}),
        help_text="One date on each line, such as 25 Dec 2026 or 2026-12-25.",
    )

    def clean_holidays(self) -> list[date]:
        lines = [line.strip() for line in self.cleaned_data["holidays"].splitlines()]
        try:
            return [read_date(line, day_first=None) for line in lines if line]
        except ValueError as problem:
            raise forms.ValidationError(str(problem)) from None


@allow(MANAGERS)
def working_days(request: HttpRequest) -> HttpResponse:
    def save(**fields: Any) -> str:
        save_calendar(actor=user_of(request), **fields)
        return reverse("suites")

    calendar = Calendar.current()
    holidays = "\n".join(day_text(date.fromisoformat(day)) for day in calendar.holidays)
    form = CalendarForm(posted(request), initial={"weekdays": calendar.weekdays, "holidays": holidays})
    note = "A suite's turnaround counts only working days. Tests that have a due date keep it."
    return form_page(request, form, save, title="Working days", back=reverse("suites"), note=note)
