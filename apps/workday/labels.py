"""QR labels. The code holds the lab number alone, so a label outlives any change of the server's address."""

from dataclasses import dataclass
from typing import Any
from uuid import UUID

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils.safestring import SafeString, mark_safe

from apps.accounts.access import STAFF, allow, user_of
from apps.accounts.models import Laboratory
from apps.labtests.pages.rows import depth_of
from apps.projects.selectors import visible_projects

from .batches import chosen_samples

MOST_SAMPLES = 500
MOST_COPIES = 10


@dataclass(frozen=True)
class Stock:
    """Sizes in mm. The labels lie in the middle of their page."""

    name: str
    page: tuple[float, float]
    label: tuple[float, float]
    across: int = 1
    down: int = 1
    gap: float = 0


STOCKS = {
    "a4": Stock("A4 sheet, 21 labels of 63.5 × 38.1 mm", (210, 297), (63.5, 38.1), 3, 7, 2.54),
    "us-letter": Stock("Letter sheet, 30 labels of 2⅝ × 1 in", (215.9, 279.4), (66.675, 25.4), 3, 10, 3.175),
    "62x29": Stock("Label printer, 62 × 29 mm", (62, 29), (62, 29)),
    "57x32": Stock("Label printer, 57 × 32 mm (2¼ × 1¼ in)", (57, 32), (57, 32)),
}


class LabelForm(forms.Form):
    stock = forms.ChoiceField(label="Labels", choices=[(key, stock.name) for key, stock in STOCKS.items()])
    copies = forms.IntegerField(label="For each sample", min_value=1, max_value=MOST_COPIES)
    used = forms.IntegerField(label="Already used on the first sheet", min_value=0, max_value=29)


def qr_code(text: str) -> SafeString:
    import segno

    # Bags get muddy, and a lab number fits the smallest code even with a quarter of it spare.
    code = segno.make_qr(text, error="q")
    return mark_safe(code.svg_inline(omitsize=True, border=0, svgclass="qr", lineclass=None))


@allow(STAFF)
def labels(request: HttpRequest, pk: UUID) -> HttpResponse:
    project = get_object_or_404(visible_projects(user_of(request)), pk=pk)
    usual = {"stock": request.session.get("label_stock") or Laboratory.current().paper, "copies": 1, "used": 0}
    form = LabelForm(usual | request.GET.dict())
    samples = list(chosen_samples(request, project)[: MOST_SAMPLES + 1])
    context: dict[str, Any] = {
        "title": "Labels",
        "project": project,
        "form": form,
        "cut_to": samples[MOST_SAMPLES:] and MOST_SAMPLES,
    }
    if form.is_valid():
        if (chosen := form.cleaned_data["stock"]) != usual["stock"]:
            request.session["label_stock"] = chosen
        stock = STOCKS[chosen]
        a_page = stock.across * stock.down
        places: list[Any] = [None] * (form.cleaned_data["used"] % a_page) if samples else []
        for sample in sorted(samples[:MOST_SAMPLES], key=lambda sample: sample.created_at):
            label = {"sample": sample, "depth": depth_of(sample), "code": qr_code(sample.lab_number)}
            places += [label] * form.cleaned_data["copies"]
        context |= {"stock": stock, "pages": [places[at : at + a_page] for at in range(0, len(places), a_page)]}
    return render(request, "workday/labels.html", context)
