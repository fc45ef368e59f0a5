"""The page on which a manager ticks the kinds of test that the laboratory offers."""

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from apps.core.pages import posted
from apps.domain.menus import Menu, choices_of

from .access import MANAGERS, allow, user_of
from .selectors import offered_menu
from .services import offer_kinds


class OfferForm(forms.Form):
    kinds = forms.MultipleChoiceField(choices=lambda: choices_of(Menu().kinds, ""), required=False)
    only_main = forms.BooleanField(required=False)


@allow(MANAGERS)
def tests_offered(request: HttpRequest) -> HttpResponse:
    form = OfferForm(posted(request))
    if form.is_valid():
        offer_kinds([] if form.cleaned_data["only_main"] else form.cleaned_data["kinds"], actor=user_of(request))
        messages.success(request, "Saved. Menus now list the ticked tests.")
        return redirect("tests-offered")
    context = {"form": form, "groups": Menu().groups, "offered": offered_menu().kinds}
    return render(request, "accounts/tests_offered.html", context)
