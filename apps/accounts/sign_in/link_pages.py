"""Asking for a reset, and choosing a password through a one-time link."""

from typing import Any

from allauth.account import views as allauth_views
from allauth.account.forms import ResetPasswordKeyForm
from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.urls import reverse_lazy

from apps.accounts.models import Laboratory

from . import links
from .steps import begin_sign_in

SIGNATURE_REMOVED = "Your signature was removed, in case this was not you. Enter it again on your account page."


class ResetForm(forms.Form):
    email = forms.EmailField(label="E-mail address", widget=forms.EmailInput({"autocomplete": "email"}))

    def save(self, request: HttpRequest) -> None:
        links.mail_reset(self.cleaned_data["email"])
        messages.success(request, "If an account has that address, a link is on its way. It works once, for two hours.")


class AskForReset(allauth_views.PasswordResetView):
    form_class = ResetForm
    template_name = "accounts/sign_in/reset.html"
    success_url = reverse_lazy("sign-in")

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return {**super().get_context_data(**kwargs), "can_mail": links.can_mail(), "laboratory": Laboratory.current()}


class NewPasswordForm(ResetPasswordKeyForm):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for name, label in (("password1", "Password"), ("password2", "Password again")):
            self.fields[name].label = label
            self.fields[name].widget.attrs.pop("placeholder", None)
        self.fields["password1"].help_text = "At least 8 characters."


class ChoosePassword(allauth_views.PasswordResetFromKeyView):
    form_class = NewPasswordForm
    template_name = "accounts/sign_in/choose_password.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return {**super().get_context_data(**kwargs), "person": self.reset_user, "laboratory": Laboratory.current()}

    def get_form(self, form_class: Any = None) -> NewPasswordForm | None:
        return super().get_form(form_class) if self.reset_user else None

    def form_valid(self, form: NewPasswordForm) -> HttpResponse:
        user = links.set_password(self.reset_user, token=self.key, password=form.cleaned_data["password1"])
        response = begin_sign_in(self.request, user)
        messages.success(self.request, f"Your password is set. Your username is {user.username}.")
        if self.reset_user.is_signatory:
            messages.warning(self.request, SIGNATURE_REMOVED)
        return response
