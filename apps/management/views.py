"""The manager's page."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from apps.accounts.access import MANAGERS, allow


@allow(MANAGERS)
def overview(request: HttpRequest) -> HttpResponse:
    return render(request, "management/overview.html")
