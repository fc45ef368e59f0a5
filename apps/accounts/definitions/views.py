"""The pages on which a manager defines tests."""

from uuid import UUID

from django.contrib import messages
from django.db.models.functions import Lower
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from apps.accounts.access import MANAGERS, allow, user_of
from apps.accounts.models import Definition
from apps.core.errors import InvalidError, RefusalError
from apps.core.history import acting
from apps.core.pages import page_of, posted, searched
from apps.domain.measures.bounds import is_same_unit

from .forms import DefinitionForm, rounding_in_words
from .selectors import visible_definitions
from .services import save_definition


@allow(MANAGERS)
def definitions(request: HttpRequest) -> HttpResponse:
    found = searched(request, visible_definitions(user_of(request)), "name", "method", "subcontractor")
    page = page_of(request, found.order_by("retired", Lower("name")))
    rows = [(each, [(result, rounding_in_words(result)) for result in each.defined.results]) for each in page]
    return render(request, "definitions/list.html", {"page": page, "rows": rows})


@allow(MANAGERS)
def edit(request: HttpRequest, pk: UUID | None = None) -> HttpResponse:
    user = user_of(request)
    record = get_object_or_404(visible_definitions(user), pk=pk) if pk else Definition()
    title, form = f"Edit {record}" if pk else "Define a test", DefinitionForm(posted(request), record)
    units_before = {row["key"]: row.get("unit", "") for row in record.results}
    if "more" in request.POST:
        form.errors.clear()  # it is not finished yet
    elif form.is_valid():
        try:
            with acting(why=form.cleaned_data.pop("change_reason", "")):
                save_definition(record, actor=user, **form.values())
        except InvalidError as refusal:
            for field, _, message in refusal.faults:
                form.refuse(field, message)
        except RefusalError as refusal:
            form.refuse(None, str(refusal))
        else:
            _tell_what_follows(request, record, units_before)
            return redirect("definitions")
    return render(request, "definitions/form.html", {"form": form, "title": title, "is_new": not pk})


def _tell_what_follows(request: HttpRequest, saved: Definition, units_before: dict[str, str]) -> None:
    if not units_before:
        messages.success(request, f"Saved. {saved} is on the schedule and each sample's page, under Other tests.")
        return
    messages.success(request, "Saved. Tests that exist already stay as they were made.")
    for result in saved.defined.results:
        if not is_same_unit(units_before.get(result.key, result.unit), result.unit):
            advice = "A specification that limits it in the old unit cannot judge new tests until it is set again."
            messages.warning(request, f'The unit of "{result.label}" has changed. {advice}')
