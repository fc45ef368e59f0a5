"""The pages of alerts and duplicates, and marking a test from its worksheet."""

from contextlib import suppress
from typing import Any
from uuid import UUID

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST, require_safe

from apps.accounts.access import MANAGERS, STAFF, allow, user_of
from apps.core.errors import RefusalError
from apps.core.pages import form_page, page_of, posted, show_refusal
from apps.domain.quality.precision import FEWEST_PAIRS
from apps.labtests.selectors import visible_tests

from . import marking
from .alerting import answer_alerts
from .charts import ControlChart, range_charts
from .forms import AnswerForm, MarkForm
from .guards import is_weighty
from .pairs import MOST_PAIRS
from .precisions import method_precisions
from .selectors import alerts, open_alerts

MOST_OPEN_SHOWN = 100
_MARK_NOTE = "A duplicate, a reference soil or a proficiency sample is never the client's result, and is not billed."
_APPROVED_NOTE = "This test is approved: its mark decides whether the client sees it, and whether its sample counts it."


def drawn(charts: list[ControlChart]) -> list[dict[str, Any]]:
    """Return what `quality/charts.html` takes."""
    return [
        {"id": f"chart-{number}", "chart": chart, "drawing": chart.drawing.as_json()}
        for number, chart in enumerate(charts)
    ]


def _alerts_page(request: HttpRequest, form: AnswerForm, ticked: list[UUID]) -> HttpResponse:
    answered = page_of(request, alerts().exclude(answered_at=None))
    context = {"open": open_alerts()[:MOST_OPEN_SHOWN], "page": answered, "form": form, "ticked": ticked}
    return render(request, "quality/alerts.html", context)


@allow(STAFF)
@require_safe
def alert_list(request: HttpRequest) -> HttpResponse:
    return _alerts_page(request, AnswerForm(), [])


@allow(MANAGERS)
@require_POST
def answer(request: HttpRequest) -> HttpResponse:
    form, ticked = AnswerForm(request.POST), []
    for text in request.POST.getlist("alerts")[:MOST_OPEN_SHOWN]:
        with suppress(ValueError):
            ticked.append(UUID(text))
    if not ticked:
        form.add_error(None, "Tick the alerts that this answers.")
    if form.is_valid():
        try:
            answer_alerts(ids=ticked, action=form.cleaned_data["action"], actor=user_of(request))
        except RefusalError as refusal:
            show_refusal(form, refusal)
        else:
            messages.success(request, "Recorded.")
            return redirect("quality")
    return _alerts_page(request, form, ticked)


@allow(STAFF)
@require_safe
def duplicates(request: HttpRequest) -> HttpResponse:
    context = {"precisions": method_precisions(), "fewest": FEWEST_PAIRS, "most": MOST_PAIRS}
    return render(request, "quality/duplicates.html", context)


@allow(STAFF)
@require_safe
def method(request: HttpRequest, kind: str, standard: str) -> HttpResponse:
    if not (charts := range_charts(kind_key=kind, standard=standard)):
        raise Http404
    context = {
        "method": charts[0].measure.method,
        "charts": drawn(charts),
        "precisions": method_precisions(kind_key=kind, standard=standard),
        "fewest": FEWEST_PAIRS,
    }
    return render(request, "quality/method.html", context)


@allow(STAFF)
@require_POST
def make_duplicate(request: HttpRequest, pk: UUID) -> HttpResponse:
    user = user_of(request)
    original = get_object_or_404(visible_tests(user), pk=pk)
    try:
        return redirect("test", marking.make_duplicate(test_id=original.pk, actor=user).pk)
    except RefusalError as refusal:
        messages.error(request, str(refusal))
        return redirect("test", pk)


@allow(STAFF)
def mark(request: HttpRequest, pk: UUID) -> HttpResponse:
    user, back = user_of(request), reverse("test", args=[pk])
    test = get_object_or_404(visible_tests(user), pk=pk)
    form = MarkForm(posted(request), test)
    form.fields["reason"].required = is_weighty(test)

    def save(**fields: Any) -> str:
        marking.mark_test(test_id=pk, actor=user, **fields)
        return back

    note = f"{_MARK_NOTE} {_APPROVED_NOTE}" if test.standing_id else _MARK_NOTE
    return form_page(
        request, form, save, title=f"Mark {test.cited_as}", back=back, note=note, template="quality/mark.html"
    )
