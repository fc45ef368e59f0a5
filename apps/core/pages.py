"""What the record pages share: a form that saves through a service, a search and a pager."""

from collections.abc import Callable
from typing import Any

from django import forms
from django.contrib import messages
from django.core.paginator import Page, Paginator
from django.db.models import BLANK_CHOICE_DASH, Q, QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse

from .errors import InvalidError, RefusalError
from .history.origin import LONGEST_REASON, acting
from .history.triggers import Tracked, models_with
from .rivals import merge

PAGE_SIZE = 50
MOST_SEARCH_WORDS = 8


def posted(request: HttpRequest) -> Any:
    return request.POST if request.method == "POST" else None


def show_refusal(form: forms.BaseForm, refusal: RefusalError) -> None:
    for field, _, message in refusal.told if isinstance(refusal, InvalidError) else [(None, "", str(refusal))]:
        form.add_error(field if field in form.fields else None, message)


def form_page(
    request: HttpRequest,
    form: forms.BaseForm,
    save: Callable[..., str],
    *,
    title: str,
    back: str = "",
    note: str = "",
    button: str = "Save",
    template: str = "records/form.html",
    **shown: Any,
) -> HttpResponse:
    """Show `form`, or give its values to `save` and go to the address that it returns. A refusal keeps the entries."""
    _name_blank_choices(form)
    rivalry, history = merge(form), ask_why(form, getattr(form, "instance", None))
    if form.is_valid() and not rivalry.get("clashes"):
        try:
            with acting(why=form.cleaned_data.pop("change_reason", "")):
                address = save(**form.cleaned_data)
        except RefusalError as refusal:
            show_refusal(form, refusal)
        else:
            messages.success(request, "Saved.")
            return redirect(address)
    context = {"form": form, "title": title, "back": back, "note": note, "button": button, "history": history}
    return render(request, template, context | rivalry | shown)


def _name_blank_choices(form: forms.BaseForm) -> None:
    """Django's row of dashes says nothing."""
    for field in form.fields.values():
        word = "Choose…" if field.required else "None"
        if isinstance(field, forms.ModelChoiceField):
            field.empty_label = word if field.empty_label == BLANK_CHOICE_DASH[0][1] else field.empty_label
        elif isinstance(field, forms.ChoiceField):
            choices: Any = field.choices
            field.choices = [("", word) if each in BLANK_CHOICE_DASH else each for each in choices]


def ask_why(form: forms.BaseForm, record: Any) -> str:
    """Let a change to a stored record give its reason. Returns the address of that record's history."""
    if record is None or record._state.adding or type(record) not in models_with(Tracked):
        return ""
    form.fields["change_reason"] = forms.CharField(
        label="Reason for this change", required=False, max_length=LONGEST_REASON, help_text="Kept in the history."
    )
    return reverse("record-history", args=[record._meta.model_name, record.pk])


def search_words(request: HttpRequest) -> list[str]:
    return request.GET.get("q", "").replace("\0", " ").split()[:MOST_SEARCH_WORDS]


def searched(request: HttpRequest, records: QuerySet[Any], *fields: str) -> QuerySet[Any]:
    """Keep the records that hold each word of `?q=` in one of `fields`."""
    for word in search_words(request):
        records = records.filter(Q(*((f"{field}__icontains", word) for field in fields), _connector=Q.OR))
    return records


def page_of(request: HttpRequest, records: QuerySet[Any]) -> "Page[Any]":
    return Paginator(records, PAGE_SIZE).get_page(request.GET.get("page"))
