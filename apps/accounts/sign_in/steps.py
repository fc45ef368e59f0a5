"""The one path from a known person to a session.

Nobody is signed in until their second factor has been given, or set up if their role needs one. So no page or API
route has to check for it, and an autosave pays nothing.
"""

from typing import Any

from allauth.account.adapter import DefaultAccountAdapter
from allauth.account.stages import LoginStage, LoginStageController
from allauth.account.utils import perform_login
from django.contrib.auth import login, logout
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from apps.accounts.models import User
from apps.accounts.selectors import has_second_factor, needs_second_factor

BACKEND = "django.contrib.auth.backends.ModelBackend"  # stored in every session


def begin_sign_in(request: HttpRequest, user: User, *, then: str | None = None) -> HttpResponse:
    """Sign in someone who has shown a password, a one-time link or a provider's word, or ask for their code."""
    if request.user.is_authenticated:
        logout(request)
    request.session.cycle_key()  # whoever knew the old key must not share the half-finished sign-in
    response: HttpResponse = perform_login(request, user, redirect_url=then)
    return response


class SecondFactorStage(LoginStage):
    key = "second_factor"

    def handle(self) -> tuple[HttpResponse | None, bool]:
        user = self.login.user
        waits = has_second_factor(user) or needs_second_factor(user)
        return (redirect("sign-in-code") if waits else None), True


def waiting_stage(request: HttpRequest) -> SecondFactorStage | None:
    """Return the sign-in that waits for a code. It lapses after 15 minutes, or when the person's sessions end."""
    stage: SecondFactorStage | None = LoginStageController.enter(request, SecondFactorStage.key)
    return stage


class AccountAdapter(DefaultAccountAdapter):
    error_messages = DefaultAccountAdapter.error_messages | dict.fromkeys(
        ("too_many_login_attempts", "rate_limited"),
        "Too many codes were wrong. Wait five minutes. If that does not help, ask a manager.",
    )

    def is_open_for_signup(self, request: HttpRequest) -> bool:
        return False

    def get_login_stages(self) -> list[str]:
        return [f"{__name__}.SecondFactorStage"]

    def login(self, request: HttpRequest, user: User) -> None:
        login(request, user, BACKEND)

    def add_message(self, *args: Any, **kwargs: Any) -> None:
        """GeoLab's pages say what happened in their own words."""
