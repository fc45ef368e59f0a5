"""A test's budget, a sample's close calls, and the Quality page's tab for what budgets are made of."""

from collections.abc import Collection
from dataclasses import dataclass
from uuid import UUID

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST, require_safe

from apps.accounts.access import MANAGERS, STAFF, allow, user_of
from apps.accounts.definitions.selectors import menu_with_defined
from apps.core.pages import form_page, posted
from apps.equipment.uncertainties import shown_uncertainty
from apps.labtests.selectors import visible_tests
from apps.quality.selectors import results_with_enough_duplicates
from apps.samples.selectors import visible_samples

from . import services
from .classes import close_calls_on
from .examples import published_examples
from .forms import FigureForm, KindForm
from .instruments import standing_instruments, usual_instruments
from .models import PrecisionFigure, UncertaintySettings
from .precision import figure_text, result_labels
from .selectors import budget_of, kind_called, revision_of, visible_figures
from .showing import show_budgets

_FROM_EXAMPLE = (
    "This is a published example. Check it against the method, and change it to suit your own soils and staff."
)
_USED = "Budgets use it until the laboratory has enough duplicates. Approved tests keep the budgets that they have."


@allow(STAFF)
@require_safe
@never_cache
def budget(request: HttpRequest, pk: UUID) -> HttpResponse:
    test = get_object_or_404(visible_tests(user_of(request)), pk=pk)
    content = revision_of(test, request.GET["revision"]) if "revision" in request.GET else test
    if not content:
        raise Http404
    whole, asked = budget_of(test, content), request.GET.get("result", "")
    results = show_budgets(test.declaration, content.calculation, whole, test.project.units, test.dialect)
    chosen = next((each for each in results if each.budget.result == asked), None)
    context = {
        "test": test,
        "content": content,
        "revisions": test.revisions.order_by("number").values_list("number", flat=True),
        "revision": content.number if content is not test else None,
        "problem": whole.problem,
        "headlines": [each for each in results if each.headline],
        "others": [each for each in results if not each.headline],
        "shown": chosen or next(iter(results), None),
        "asked_in_vain": bool(asked and not chosen),
    }
    return render(request, "uncertainty/budget.html", context)


@allow(STAFF)
@require_safe
@never_cache
def close_calls(request: HttpRequest, pk: UUID) -> HttpResponse:
    """A part of the sample's page. The calls may rest on unapproved tests, so a client is not shown them."""
    sample = get_object_or_404(visible_samples(user_of(request), void_too=True), pk=pk)
    return render(request, "uncertainty/close_calls.html", {"calls": close_calls_on(sample)})


@dataclass(frozen=True)
class FigureLine:
    figure: PrecisionFigure
    test: str
    result: str
    text: str
    outranked: bool = False  # some budgets of this result use the laboratory's duplicates instead


def _line(figure: PrecisionFigure, duplicated: Collection[tuple[str, str, str]] = ()) -> FigureLine:
    kind = kind_called(figure.kind)
    result = result_labels(kind).get(figure.result) if kind else None
    outranked = any(
        (key, name) == (figure.kind, figure.result) and figure.standard in ("", standard)
        for key, standard, name in duplicated
    )
    label = kind.label if kind else figure.kind
    return FigureLine(figure, label, result or figure.result, figure_text(figure), outranked)


@allow(STAFF)
@require_safe
def overview(request: HttpRequest) -> HttpResponse:
    today, figures = (
        timezone.localdate(),
        list(visible_figures(user_of(request)).order_by("kind", "result", "standard")),
    )
    entered, offered = {(each.kind, each.result) for each in figures}, {kind.key for kind in menu_with_defined().kinds}
    examples = [
        each for each in published_examples() if each.kind in offered and (each.kind, each.result) not in entered
    ]
    duplicated = results_with_enough_duplicates() if figures else ()
    context = {
        "instruments": [
            (each, shown_uncertainty(each)) for each in usual_instruments(standing_instruments(today), today)
        ],
        "figures": [_line(each, duplicated) for each in figures],
        "examples": [*map(_line, examples)],
        "kinds": KindForm(),
        "choice": UncertaintySettings.current(),
    }
    return render(request, "uncertainty/overview.html", context)


@allow(MANAGERS)
def edit_figure(request: HttpRequest, pk: UUID | None = None) -> HttpResponse:
    user, back = user_of(request), reverse("uncertainty")
    figure = get_object_or_404(visible_figures(user), pk=pk) if pk else _new_figure(request)
    if not (kind := kind_called(figure.kind)):
        return redirect(back)

    def save(**fields: object) -> str:
        services.save_figure(figure, actor=user, **fields)
        return back

    note = f"{_FROM_EXAMPLE} {_USED}" if figure.published and not pk else _USED
    form = FigureForm(posted(request), figure, kind)
    return form_page(request, form, save, title=f"Precision: {kind.label}", back=back, note=note)


def _new_figure(request: HttpRequest) -> PrecisionFigure:
    kind, example = request.GET.get("kind", ""), request.GET.get("example")
    examples = (each for each in published_examples() if (each.kind, each.result) == (kind, example))
    return next(examples, PrecisionFigure(kind=kind))


@allow(MANAGERS)
@require_POST
def remove_figure(request: HttpRequest, pk: UUID) -> HttpResponse:
    user = user_of(request)
    services.remove_figure(get_object_or_404(visible_figures(user), pk=pk), actor=user)
    messages.success(request, "Removed. Approved tests keep their budgets.")
    return redirect("uncertainty")


@allow(MANAGERS)
@require_POST
def choose_for_certificates(request: HttpRequest) -> HttpResponse:
    services.choose_for_certificates(actor=user_of(request), on_certificates="on_certificates" in request.POST)
    messages.success(request, "Saved.")
    return redirect("uncertainty")
