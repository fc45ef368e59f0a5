"""Leaving for the single sign-on provider, and coming back."""

from collections.abc import Callable

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.views.decorators.cache import never_cache

from apps.accounts.access import PUBLIC, allow
from apps.core.errors import RefusalError


@allow(PUBLIC)
@never_cache
def start(request: HttpRequest) -> HttpResponse:
    from .openid import leave_for_provider

    return _or_back_to_sign_in(request, leave_for_provider)


@allow(PUBLIC)
@never_cache
def callback(request: HttpRequest) -> HttpResponse:
    from .openid import return_from_provider

    return _or_back_to_sign_in(request, return_from_provider)


def _or_back_to_sign_in(request: HttpRequest, step: Callable[[HttpRequest], HttpResponse]) -> HttpResponse:
    try:
        return step(request)
    except RefusalError as refusal:
        messages.error(request, str(refusal))
        return redirect("sign-in")
