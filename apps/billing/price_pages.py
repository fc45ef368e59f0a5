"""The price list, a project's own prices, and the currency."""

from dataclasses import dataclass, replace
from typing import Any

from django import forms
from django.contrib import messages
from django.db.models import Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse

from apps.accounts.access import MANAGERS, allow, user_of
from apps.accounts.definitions.selectors import menu_keeping
from apps.core.errors import RefusalError
from apps.core.pages import form_page, posted, show_refusal
from apps.domain.calculation.declaration import Kind
from apps.domain.registry import DEFINABLE

from .models import Price
from .selectors import current_currency, newest_project_codes, project_with_code, projects_with_prices, visible_prices
from .services import set_currency, set_prices


@dataclass(frozen=True)
class PriceRow:
    field: forms.BoundField
    price: Price | None


class PricesForm(forms.Form):
    """Each amount carries the one that it started from, so only those that were retyped are saved."""

    currency = forms.CharField(required=False, widget=forms.HiddenInput)

    def add_kind(self, kind: Kind, own: Price | None, fallback: Price | None) -> PriceRow:
        hint = str(fallback.exact_amount) if fallback else "No price"
        self.fields[kind.key] = forms.CharField(
            label="Any other defined test" if kind is DEFINABLE else kind.label,
            required=False,
            max_length=40,
            initial=str(own.exact_amount) if own else "",
            show_hidden_initial=True,
            widget=forms.TextInput({"inputmode": "decimal", "placeholder": hint, "autocomplete": "off"}),
        )
        return PriceRow(self[kind.key], own)

    def retyped(self) -> dict[str, str]:
        return {key: self.cleaned_data[key] for key in self.changed_data if key != "currency" and key in self.data}


def _groups(priced: set[str]) -> dict[str, list[Kind]]:
    """Return the kinds that are offered or have a price, under their headings."""
    menu = menu_keeping(priced)
    if menu.defined or DEFINABLE.name in priced:
        menu = replace(menu, defined=[*menu.defined, DEFINABLE])
    return menu.groups


@allow(MANAGERS)
def prices(request: HttpRequest) -> HttpResponse:
    user, code = user_of(request), request.GET.get("code", "").replace("\0", "").strip()
    project = project_with_code(code) if code else None
    if code and not project:
        messages.error(request, f'No project has the code "{code[:40]}".')
        return redirect("prices")
    found = list(visible_prices(user).filter(Q(project=project) | Q(project=None)))
    own = {price.kind: price for price in found if bool(price.project_id) == bool(project)}
    listed = {price.kind: price for price in found if project and not price.project_id}

    def fallback(kind: Kind) -> Price | None:
        of_all_defined = own.get(kind.name) if kind.key != kind.name else None
        return of_all_defined or listed.get(kind.key) or listed.get(kind.name)

    form = PricesForm(posted(request), initial={"currency": current_currency()})
    groups = {
        heading: [form.add_kind(kind, own.get(kind.key), fallback(kind)) for kind in kinds]
        for heading, kinds in _groups({price.kind for price in found}).items()
    }
    if form.is_valid():
        try:
            set_prices(amounts=form.retyped(), currency=form.cleaned_data["currency"], project=project, actor=user)
        except RefusalError as refusal:
            show_refusal(form, refusal)
        else:
            messages.success(request, "Saved. These prices are for the tests that are first approved from now on.")
            return redirect(request.get_full_path())
    context = {"form": form, "groups": groups, "project": project, "currency": form.initial["currency"]}
    choosing = {"own_prices": projects_with_prices(), "codes": newest_project_codes()}
    return render(request, "billing/prices.html", context | choosing)


class CurrencyForm(forms.Form):
    currency = forms.CharField(max_length=3, help_text="Its code of three letters, such as USD, EUR, GBP or INR.")


@allow(MANAGERS)
def currency(request: HttpRequest) -> HttpResponse:
    def save(**values: Any) -> str:
        set_currency(actor=user_of(request), **values)
        return reverse("prices")

    note = "Amounts have the decimal places that the currency has."
    if now := current_currency():
        note = (
            f"Nothing is converted. Tests that have a price keep it in {now}, and the price lists start empty in "
            f"another currency. The prices in {now} return if you change back."
        )
    form = CurrencyForm(posted(request), initial={"currency": now})
    return form_page(request, form, save, title="The laboratory's currency", back=reverse("prices"), note=note)
