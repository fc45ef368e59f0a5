"""The approved results that an upgrade would calculate otherwise."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.cache import never_cache

from apps.accounts.access import STAFF, allow, user_of
from apps.core.errors import RefusalError
from apps.core.history.origin import LONGEST_REASON
from apps.core.pages import page_of
from apps.labtests.propagation.rechecking import is_rechecking, let_stand, open_rechecks

_MOST_TICKED = 1000
_BULKY = ("sample__summary", "sample__approved_summary", "revision__calculated", "revision__test__calculated")


@allow(STAFF)
@never_cache
def rechecks(request: HttpRequest) -> HttpResponse:
    if request.method == "POST":
        _let_ticked_stand(request)
        return redirect("rechecks")
    entries = open_rechecks().select_related("sample__project", "revision__test").defer(*_BULKY)
    return render(request, "stale/rechecks.html", {"page": page_of(request, entries), "running": is_rechecking()})


def _let_ticked_stand(request: HttpRequest) -> None:
    ticked = [int(each) for each in request.POST.getlist("entries") if each.isdecimal() and len(each) < 18]
    reason = "".join(filter(str.isprintable, request.POST.get("reason", "")))[:LONGEST_REASON]
    try:
        count = let_stand(ids=ticked[:_MOST_TICKED], actor=user_of(request), reason=reason)
    except RefusalError as refusal:
        messages.error(request, str(refusal))
    else:
        messages.success(request, f"{count} taken off the list, unchanged." if count else "Nothing was ticked.")
