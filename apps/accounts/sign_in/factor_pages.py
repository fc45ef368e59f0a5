"""Giving a code when signing in, and setting up or changing one's own second factor."""

import time
from typing import Any

from allauth.mfa.base.forms import AuthenticateForm
from allauth.mfa.totp.forms import ActivateTOTPForm
from allauth.mfa.totp.internal.auth import clear_totp_secret
from django import forms
from django.contrib import messages
from django.contrib.auth import authenticate, update_session_auth_hash
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.cache import never_cache

from apps.accounts.access import EVERYONE, PUBLIC, allow, user_of
from apps.accounts.models import User
from apps.accounts.selectors import has_second_factor, needs_second_factor
from apps.core.pages import posted

from . import factors
from .steps import waiting_stage

_PROVED_AT = "second_factor_proved_at"  # in the session: when they last showed that it is theirs
_PROOF_LASTS_SECONDS = 15 * 60


def _code_field(help_text: str = "") -> forms.CharField:
    entry = {"autocomplete": "one-time-code", "inputmode": "numeric", "autofocus": True}
    return forms.CharField(label="Code", max_length=20, help_text=help_text, widget=forms.TextInput(entry))


class CodeForm(AuthenticateForm):
    code = _code_field("The six digits in your authenticator app, or one of your recovery codes.")


class FirstCodeForm(ActivateTOTPForm):
    code = _code_field()


class PasswordForm(forms.Form):
    """Someone who signs in by single sign-on alone has no password, and is asked for nothing."""

    password = forms.CharField(
        label="Your password", strip=False, widget=forms.PasswordInput({"autocomplete": "current-password"})
    )

    def __init__(self, data: Any, *, request: HttpRequest) -> None:
        super().__init__(data)
        self.request = request
        if not user_of(request).has_usable_password():
            del self.fields["password"]

    def clean_password(self) -> None:
        if not authenticate(self.request, username=self.request.user.username, password=self.cleaned_data["password"]):
            raise forms.ValidationError("This is not your password.")


@allow(PUBLIC)
@never_cache
def sign_in_code(request: HttpRequest) -> HttpResponse:
    """The second step of signing in."""
    if not (stage := waiting_stage(request)):
        return redirect("home" if request.user.is_authenticated else "sign-in")
    user = stage.login.user
    if not has_second_factor(user):
        first = FirstCodeForm(posted(request), user=user)
        if not first.is_valid():
            return _scan_page(request, first, required=True)
        codes = _set_up(request, first)
        return _codes_page(request, codes, then=stage.exit().url)
    form = CodeForm(posted(request), user=user)
    if not form.is_valid():
        return render(request, "accounts/sign_in/code.html", {"form": form, "person": user})
    form.save()
    response: HttpResponse = stage.exit()
    if form.authenticator.type == form.authenticator.Type.RECOVERY_CODES:
        left = factors.recovery_codes_left(user)
        messages.warning(request, f"Recovery codes left: {left}. Your account page makes more, or sets up a new phone.")
    return response


@allow(EVERYONE)
@never_cache
def second_factor(request: HttpRequest) -> HttpResponse:
    """Each change asks for a code or the password, so that an unattended browser cannot make it."""
    user = user_of(request)
    has_factor = has_second_factor(user)
    form = CodeForm(posted(request), user=user) if has_factor else PasswordForm(posted(request), request=request)
    step = request.POST.get("step")
    if step == "set-up" and form.is_valid():
        request.session[_PROVED_AT] = time.time()
        return redirect("second-factor-set-up")
    if step == "renew" and has_factor and form.is_valid():
        return _codes_page(request, factors.renew_recovery_codes(user), then=reverse("account"))
    if step == "turn-off" and has_factor and form.is_valid():
        factors.turn_off(user)
        update_session_auth_hash(request, user)
        messages.success(request, "Your second factor is off.")
        return redirect("account")
    state = {"has_factor": has_factor, "required": needs_second_factor(user), "left": factors.recovery_codes_left(user)}
    return render(request, "accounts/sign_in/second_factor.html", {"form": form, **state})


@allow(EVERYONE)
@never_cache
def set_up(request: HttpRequest) -> HttpResponse:
    if time.time() - request.session.get(_PROVED_AT, 0) > _PROOF_LASTS_SECONDS:
        return redirect("second-factor")
    user = user_of(request)
    form = FirstCodeForm(posted(request), user=user)
    if not form.is_valid():
        return _scan_page(request, form, required=False)
    codes = _set_up(request, form)
    del request.session[_PROVED_AT]
    update_session_auth_hash(request, user)
    return _codes_page(request, codes, then=reverse("account"))


def _set_up(request: HttpRequest, form: FirstCodeForm) -> list[str]:
    clear_totp_secret(request)
    return factors.set_up(form.user, secret=form.secret, first_code=form.cleaned_data["code"])


def _scan_page(request: HttpRequest, form: FirstCodeForm, *, required: bool) -> HttpResponse:
    import segno

    user: User = form.user
    address = factors.FactorAdapter().build_totp_url(user, form.secret)
    context = {
        "form": form,
        "person": user,
        "required": required,
        "picture": segno.make(address).svg_data_uri(light="white", omitsize=True),
        "key": " ".join(form.secret[start : start + 4] for start in range(0, len(form.secret), 4)),
    }
    return render(request, "accounts/sign_in/scan.html", context)


def _codes_page(request: HttpRequest, codes: list[str], *, then: str) -> HttpResponse:
    return render(request, "accounts/sign_in/recovery_codes.html", {"codes": codes, "then": then})
