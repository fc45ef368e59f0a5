"""The list of what to bill, and the page that confirms a step on its rows."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any
from urllib.parse import urlencode
from uuid import UUID

import django_filters
from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import redirect, render
from django.template.defaultfilters import pluralize
from django.urls import reverse
from django.utils import timezone

from apps.accounts.access import MANAGERS, allow, user_of
from apps.core.errors import InvalidError, RefusalError
from apps.core.history.origin import LONGEST_REASON
from apps.core.newest import newest_page
from apps.core.pages import show_refusal
from apps.domain.measures.words import day_text

from . import selectors, services, steps
from .download import download_charges
from .filters import VIEWS, ChargeFilter
from .models import LONGEST_REFERENCE
from .selectors import MOST_ADDED_UP, Charges
from .steps import Choice, Step

MOST_PROJECTS = 8  # in the totals by project
MOST_COUNTED = 999  # beside the name of a view


class PageFilter(ChargeFilter):
    # When the list was drawn. Its file and its steps leave out what has been approved since.
    shown_at = django_filters.IsoDateTimeFilter("created_at", "lte")


class StepForm(forms.Form):
    count = forms.IntegerField(widget=forms.HiddenInput)
    total = forms.CharField(required=False, widget=forms.HiddenInput)


class InvoiceForm(StepForm):
    reference = forms.CharField(
        label="Invoice reference", max_length=LONGEST_REFERENCE, help_text="As the accounts package has it."
    )


class ReasonForm(StepForm):
    reason = forms.CharField(max_length=LONGEST_REASON, help_text="Kept in the history.")


class AmountForm(ReasonForm):
    amount = forms.CharField(
        label="Amount for each test", max_length=40, help_text="In the laboratory's currency, in place of any it has."
    )
    field_order = ("amount",)


@dataclass(frozen=True)
class Action:
    step: Step
    form: type[StepForm]
    service: Callable[..., int]


ACTIONS = {
    action.step.name: action
    for action in (
        Action(steps.INVOICE, InvoiceForm, services.mark_invoiced),
        Action(steps.PRICE, StepForm, services.price_from_list),
        Action(steps.SET_AMOUNT, AmountForm, services.set_amount),
        Action(steps.SETTLE, ReasonForm, services.settle),
        Action(steps.REOPEN, ReasonForm, services.reopen),
    )
}
OFFERED = {
    "open": (steps.INVOICE, steps.PRICE, steps.SET_AMOUNT, steps.SETTLE),
    "unpriced": (steps.PRICE, steps.SET_AMOUNT, steps.SETTLE),
    "invoiced": (steps.REOPEN,),
    "flagged": (steps.SETTLE, steps.REOPEN),
    "settled": (steps.REOPEN,),
}


def _filters(request: HttpRequest, **instead: str) -> PageFilter:
    asked = request.GET.dict() | {"status": request.GET.get("status") or "open"} | instead
    return PageFilter(asked, selectors.visible_charges(user_of(request)))


def _listed(request: HttpRequest) -> Charges:
    """Return the rows that the address asks for. A filter that cannot be read must not widen them."""
    filters = _filters(request)
    if not filters.is_valid():
        raise InvalidError([(name, "invalid", str(errors[0])) for name, errors in filters.errors.items()])
    found: Charges = filters.qs
    return found


def _in_words(filters: PageFilter) -> list[str]:
    """Say how the list is narrowed, since a date that was typed but never shown narrows nothing."""
    given = filters.form.cleaned_data if filters.is_valid() else {}
    days = {"approved_from": "approved from", "approved_to": "approved up to", "tested_to": "tested up to"}
    texts = {"code": "project", "reference": "invoice"}
    return [
        *(f"{words} {given[name]}" for name, words in texts.items() if given.get(name)),
        *(f"{words} {day_text(given[name])}" for name, words in days.items() if given.get(name)),
    ]


def _totals(found: Charges) -> dict[str, Any]:
    tallies = selectors.tallies_by_project(found)
    return {
        "tally": selectors.added_up(tallies.values()),
        "projects": selectors.largest_projects(tallies, MOST_PROJECTS),
        "more_projects": max(len(tallies) - MOST_PROJECTS, 0),
    }


@allow(MANAGERS)
def charges(request: HttpRequest) -> HttpResponse:
    shown_at, found, view = timezone.now(), _listed(request), request.GET.get("status") or "open"
    page = newest_page(request, selectors.with_names(found))
    waiting = {
        name: selectors.count_up_to(_filters(request, status=name).qs, MOST_COUNTED) for name in ("unpriced", "flagged")
    }
    context = {
        "page": page,
        "view": view,
        "views": [(name, label, waiting.get(name)) for name, (label, _) in VIEWS.items()],
        "waiting": waiting,
        "steps": OFFERED[view],
        "shown_at": shown_at.isoformat(),
        "narrowed": any(request.GET.get(name) for name in PageFilter.base_filters if name != "status"),
        "codes": selectors.newest_project_codes(),
        "most_counted": MOST_COUNTED,
        "most_added_up": f"{MOST_ADDED_UP:,}",
    }
    if selectors.count_up_to(found, MOST_ADDED_UP) <= MOST_ADDED_UP:
        context |= _totals(found)
    return render(request, "billing/charges.html", context)


@allow(MANAGERS)
def download(request: HttpRequest, file_type: str) -> HttpResponseBase:
    return download_charges(_listed(request), file_type)


def _chosen(request: HttpRequest) -> Charges:
    if "all" in request.POST:
        return _listed(request)
    try:
        return _listed(request).filter(test__in=[UUID(each) for each in request.POST.getlist("tests")])
    except ValueError:
        raise InvalidError.at("tests", "This is not a test of the list.") from None


@allow(MANAGERS)
def take_step(request: HttpRequest) -> HttpResponse:
    """Say what a step would do to the ticked rows, or to all that are listed, and do it once that is confirmed."""
    if request.method != "POST":  # such as a reload after signing in again
        return redirect("billing")
    if not (action := ACTIONS.get(request.POST.get("step", ""))):
        raise InvalidError.at("step", "There is no such step.")
    chosen, step = _chosen(request), action.step
    query = {name: value for name, value in request.GET.items() if name != "shown_at"}
    back = f"{reverse('billing')}?{urlencode(query)}"
    form = action.form(request.POST if "count" in request.POST else None)
    if form.is_valid():
        values = dict(form.cleaned_data)
        choice = Choice(chosen, values.pop("count"), values.pop("total"))
        try:
            count = action.service(choice=choice, actor=user_of(request), **values)
        except RefusalError as refusal:
            show_refusal(form, refusal)
        else:
            messages.success(request, f"{count:,} test{pluralize(count)} {step.done}.")
            return redirect(back)
    context = _totals(step.among(chosen))
    ticked = request.POST.getlist("tests")
    context |= {
        "form": form,
        "step": step,
        "back": back,
        "ticked": ticked,
        "narrowed_to": _in_words(_filters(request)),
        "left_out": (len(set(ticked)) or chosen.count()) - context["tally"].count,
        "at_limit": context["tally"].count == steps.MOST_IN_A_STEP,
    }
    return render(request, "billing/confirm.html", context)
