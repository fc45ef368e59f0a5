"""The logo's part of the Laboratory page."""

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect
from django.views.decorators.http import require_POST

from apps.accounts.access import MANAGERS, allow, user_of
from apps.accounts.models import Laboratory
from apps.core.errors import RefusalError
from apps.core.files import read_file
from apps.core.uploads import content_of, download

from .logo import MOST_LOGO_MB, save_logo


@allow(MANAGERS)
@require_POST
def change(request: HttpRequest) -> HttpResponse:
    try:
        content = None if "remove" in request.POST else content_of(request.FILES.get("file"), most_mb=MOST_LOGO_MB)
        save_logo(content, actor=user_of(request))
        messages.success(request, "Saved. Reports made before now stay as they are.")
    except RefusalError as refusal:
        messages.error(request, str(refusal))
    return redirect("laboratory")


@allow(MANAGERS)
def picture(request: HttpRequest) -> HttpResponseBase:
    if not (name := Laboratory.current().logo):
        raise Http404
    return download(read_file(name), name="logo.png", content_type="image/png", inline=True)
