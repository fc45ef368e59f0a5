"""One address serves staff and clients, so that a link sent from the laboratory opens for both."""

from typing import Any

from django.http import HttpRequest, HttpResponse
from django.utils.deprecation import MiddlewareMixin

from . import views

# By the name of the staff's route.
CLIENT_PAGES = {
    "home": views.home,
    "projects": views.projects,
    "test": views.result,
    "reports": views.certificates,
    "project-reports": views.certificates,
    "report": views.certificate,
}


class ClientPages(MiddlewareMixin):
    """Answer a client with their own page. It stands last, so that every other middleware has had its say."""

    def process_view(self, request: HttpRequest, view: Any, args: Any, kwargs: dict[str, Any]) -> HttpResponse | None:
        name = request.resolver_match and request.resolver_match.url_name
        if name in CLIENT_PAGES and getattr(request.user, "is_client", False):
            page: HttpResponse = CLIENT_PAGES[name](request, **kwargs)
            return page
        return None
