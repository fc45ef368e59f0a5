"""A sample's tests that disagree, and the engineer's choice among them."""

from collections.abc import Sequence
from dataclasses import dataclass
from uuid import UUID

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.views.decorators.http import require_POST

from apps.accounts.access import ENGINEERS, allow, user_of
from apps.core.errors import RefusalError
from apps.core.history import acting
from apps.core.history.origin import LONGEST_REASON
from apps.domain.across_tests.repeats import alike
from apps.domain.across_tests.together import CONFLICT, SET_ASIDE
from apps.domain.calculation.sheet import Finding
from apps.labtests.worksheet.questions import Candidate, candidates
from apps.samples.governing import with_choice
from apps.samples.models import Sample
from apps.samples.selectors import visible_samples
from apps.samples.services import save_sample


@dataclass(frozen=True)
class Choice:
    open: bool
    message: str
    candidates: list[Candidate]


def choices_of(sample: Sample, findings: Sequence[Finding]) -> list[Choice]:
    choices = []
    for finding in findings:
        if finding["code"] not in (CONFLICT, SET_ASIDE):
            continue
        ids = list(finding["tests"])
        if finding["code"] == SET_ASIDE:
            kinds = alike(str(finding["field"]).removeprefix("governing."))
            ids[:0] = [pk for kind, pk in sample.governing.items() if kind in kinds]
        choices.append(Choice(finding["code"] == CONFLICT, finding["message"], candidates(ids, sample.project.units)))
    return choices


@allow(ENGINEERS)
@require_POST
def choose_governing(request: HttpRequest, pk: UUID) -> HttpResponse:
    user = user_of(request)
    sample = get_object_or_404(visible_samples(user), pk=pk)
    kind, _, test_id = request.POST.get("choose", "").partition(":")
    reason = "".join(filter(str.isprintable, request.POST.get("reason", "")))[:LONGEST_REASON]
    try:
        with acting(why=reason):
            save_sample(sample, actor=user, governing=with_choice(sample.governing, kind, test_id or None))
    except RefusalError as refusal:
        messages.error(request, str(refusal))
    return redirect("sample", pk)
