"""Taking steps on the tests ticked in a list."""

from collections.abc import Mapping, Sequence
from uuid import UUID

from django import forms
from django.contrib import messages
from django.http import HttpRequest

from apps.accounts.access import user_of
from apps.domain.measures.words import listed
from apps.labtests.models import LabTest
from apps.labtests.workflow import NEED_REASON, STEPS, take_steps

from .account import Account
from .signing import is_correction, with_links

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


def ticked_tests(ticks: Mapping[UUID, int]) -> list[LabTest]:
    """Return the tests in the order that they were ticked in."""
    found = with_links(LabTest.objects.select_related("project", "sample__location")).in_bulk(ticks)
    return [found[key] for key in ticks if key in found]


def complain(request: HttpRequest, form: forms.Form) -> None:
    messages.error(request, " ".join(str(error) for errors in form.errors.values() for error in errors))


def decide(request: HttpRequest, offered: dict[str, tuple[str, ...]]) -> list[UUID]:
    """Take the steps that the pressed button stands for, and say how it went. Returns the tests that were refused."""
    form = Decision(request.POST)
    if form.is_valid():
        steps, reason = offered.get(form.cleaned_data["step"], ()), form.cleaned_data["reason"]
        if not steps:
            form.add_error("step", "This page offers no such step.")
        elif steps[0] in NEED_REASON and not reason:
            form.add_error("reason", f"Say why: a test is not {STEPS[steps[0]][2]} without a reason.")
    ticks = form.cleaned_data.get("tests", {})
    if form.errors:
        complain(request, form)
        return list(ticks)

    def take(test: LabTest) -> None:
        take_steps(steps, test_id=test.pk, version=ticks[test.pk], actor=user_of(request), reason=reason)

    tests, account, done = ticked_tests(ticks), Account(), listed([STEPS[step][2] for step in steps])
    if len(tests) < len(ticks):
        messages.error(request, "There is no such test.")
    if "approve" in steps:  # corrections first, or figures that they change would be approved and at once turn stale
        tests.sort(key=lambda test: not is_correction(test))
    for test in tests:
        account.attempt(test, done, take)
    account.tell(request, f"Not {done}")
    taken = {test.pk for test in account.done[done]}
    return [key for key in ticks if key not in taken]
