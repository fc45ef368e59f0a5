"""The help pages. They hold nothing of the laboratory's, and someone who cannot sign in needs them too."""

from django.http import FileResponse, Http404, HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.http import require_safe

from apps.accounts.access import PUBLIC, allow

from .pages import CONTENTS, files, page
from .topics import help_with


@allow(PUBLIC)
@require_safe
def manual(request: HttpRequest, address: str = CONTENTS) -> HttpResponseBase:
    if address not in files():
        raise Http404
    if not address.endswith(".md"):
        return FileResponse(files()[address].open("rb"))
    return render(request, "manual/page.html", {"page": page(address), "is_contents": address == CONTENTS})


@allow(PUBLIC)
@require_safe
def topic(request: HttpRequest, topic: str) -> HttpResponse:
    """Go to the help on a topic, or else to the contents."""
    return redirect(reverse("manual") + (help_with(topic) or ""))
