"""A manager's pages: how one person gets in, who needs a second factor, and the single sign-on provider."""

from typing import Any

from allauth.socialaccount.models import SocialAccount
from django import forms
from django.contrib import messages
from django.contrib.auth import update_session_auth_hash
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.cache import never_cache

from apps.accounts.access import MANAGERS, allow, user_of
from apps.accounts.models import Role, SignInSettings, User
from apps.accounts.selectors import has_second_factor, needs_second_factor
from apps.core.pages import form_page, posted

from . import factors, links, providers


class RolesForm(forms.Form):
    roles = forms.MultipleChoiceField(
        label="Required of", choices=Role.choices, required=False, widget=forms.CheckboxSelectMultiple
    )


class ProviderForm(forms.ModelForm):  # type: ignore[type-arg]
    # Not the model's field, whose stored value a form would put in the page.
    new_secret = forms.CharField(
        label="Client secret",
        required=False,
        max_length=1000,
        widget=forms.PasswordInput({"autocomplete": "new-password"}),
    )

    class Meta:
        model = SignInSettings
        fields = ("issuer", "provider_name", "client_id")
        help_texts = {
            "issuer": "Such as https://id.example.org. Blank turns single sign-on off.",
            "provider_name": "The sign-in page says “Continue with” this name.",
        }

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if self.instance.client_secret:
            self.fields["new_secret"].help_text = "One is stored, and is never shown. Leave blank to keep it."


@allow(MANAGERS)
@never_cache
def access(request: HttpRequest, pk: int) -> HttpResponse:
    person, actor, link = get_object_or_404(User, pk=pk), user_of(request), ""
    match request.POST.get("step"):
        case "make-link":
            link = links.make_link(person, actor=actor)
        case "mail-link":
            links.mail_link(person, actor=actor)
            return _done(request, f"A link is on its way to {person.email}.")
        case "reset-factor":
            factors.reset(person, actor=actor)
            return _done(request, f"The second factor of {person} is removed, and they are signed out.")
        case "untie":
            providers.untie(person, actor=actor)
            if person == actor:
                update_session_auth_hash(request, person)
            return _done(request, "Their next single sign-on goes by their e-mail address.")
    provider = providers.current_provider()
    context = {
        "person": person,
        "link": link,
        "can_mail": links.can_mail(),
        "has_factor": has_second_factor(person),
        "required": needs_second_factor(person),
        "provider": provider,
        "identity": provider and SocialAccount.objects.filter(user=person, provider=provider.key).first(),
    }
    return render(request, "accounts/sign_in/access.html", context)


def _done(request: HttpRequest, message: str) -> HttpResponse:
    messages.success(request, message)
    return redirect(request.path)


@allow(MANAGERS)
def required_roles(request: HttpRequest) -> HttpResponse:
    def save(roles: list[str]) -> str:
        if count := factors.require_of(roles, actor=user_of(request)):
            people = "1 person" if count == 1 else f"{count} people"
            messages.info(request, f"{people} must set up a second factor when they next sign in.")
        return reverse("second-factor-roles")

    form = RolesForm(posted(request), initial={"roles": SignInSettings.current().second_factor_roles})
    return form_page(request, form, save, title="Second factor", template="accounts/sign_in/roles.html")


@allow(MANAGERS)
def provider(request: HttpRequest) -> HttpResponse:
    def save(**fields: str) -> str:
        providers.save_provider(actor=user_of(request), **fields)
        return reverse("single-sign-on-settings")

    return form_page(
        request,
        ProviderForm(posted(request), instance=SignInSettings.current()),
        save,
        title="Single sign-on",
        template="accounts/sign_in/provider.html",
        provider=providers.current_provider(),
        by_environment=providers.is_set_by_environment(),
        callback=providers.callback_address(),
    )
