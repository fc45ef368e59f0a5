"""Choosing notices, on the account page."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.views.decorators.http import require_POST

from apps.accounts.access import STAFF, allow, user_of

from .services import choose_notices


@allow(STAFF)
@require_POST
def choose(request: HttpRequest) -> HttpResponse:
    ticks = {name: name in request.POST for name in ("returned", "failed_field_test", "digest")}
    choose_notices(actor=user_of(request), **ticks)
    messages.success(request, "Your notices are saved.")
    return redirect("account")
