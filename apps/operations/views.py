"""The manager's status page."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from apps.accounts.access import MANAGERS, allow

from .checks import run_checks


@allow(MANAGERS)
def status(request: HttpRequest) -> HttpResponse:
    return render(request, "operations/status.html", {"checks": run_checks()})
