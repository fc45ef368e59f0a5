"""Taking steps on the tests ticked in a list."""

from collections.abc import Sequence
from uuid import UUID

from django import forms
from django.contrib import messages
from django.http import HttpRequest

from apps.accounts.access import user_of
from apps.core.errors import RefusalError, StaleVersionError
from apps.labtests.models import LabTest
from apps.labtests.workflow import NEED_REASON, STEPS, take_steps

MOST_TICKED = 200


class Ticks(forms.Field):
    """Each tick is "id:version", so a step is never taken on figures that the page did not show."""

    widget = forms.MultipleHiddenInput

    def to_python(self, value: Sequence[str] | None) -> dict[UUID, int]:
        if len(value or ()) > MOST_TICKED:
            raise forms.ValidationError(f"Tick at most {MOST_TICKED} tests at a time.")
        try:
            return {UUID(key): int(version) for key, version in (tick.split(":") for tick in value or ())}
        except ValueError:
            raise forms.ValidationError("These are not tests from this page.") from None


class Decision(forms.Form):
    tests = Ticks(error_messages={"required": "Tick at least one test."})
    step = forms.CharField()
    reason = forms.CharField(required=False, max_length=2000)


def decide(request: HttpRequest, offered: dict[str, tuple[str, ...]]) -> list[UUID]:
    """Take the steps that the pressed button stands for, and say how it went. Returns the tests that were refused.

    Each test stands alone: one that is refused holds up no other.
    """
    form = Decision(request.POST)
    if form.is_valid():
        steps, reason = offered.get(form.cleaned_data["step"], ()), form.cleaned_data["reason"]
        if not steps:
            form.add_error("step", "This page offers no such step.")
        elif steps[0] in NEED_REASON and not reason:
            form.add_error("reason", f"Say why: a test is not {STEPS[steps[0]][2]} without a reason.")
    ticks = form.cleaned_data.get("tests", {})
    if form.errors:
        messages.error(request, " ".join(str(error) for errors in form.errors.values() for error in errors))
        return list(ticks)
    tests = LabTest.objects.select_related("sample").only("kind", "sample__lab_number").in_bulk(ticks)
    refused = []
    for key, version in ticks.items():
        if refusal := _take(request, key, version, steps, reason) if key in tests else "There is no such test.":
            refused.append(key)
            messages.error(request, f"{tests[key]}: {refusal}" if key in tests else refusal)
    if done := [key for key in ticks if key not in refused]:
        which = tests[done[0]] if len(done) == 1 else f"{len(done)} tests"
        messages.success(request, f"{' and '.join(STEPS[step][2] for step in steps).capitalize()} {which}.")
    return refused


def _take(request: HttpRequest, key: UUID, version: int, steps: tuple[str, ...], reason: str) -> str:
    try:
        take_steps(steps, test_id=key, version=version, actor=user_of(request), reason=reason)
    except StaleVersionError:
        return "It has changed since this page showed it. Look at it again."
    except RefusalError as refusal:
        return str(refusal)
    return ""
