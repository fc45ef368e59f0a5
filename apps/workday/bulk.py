"""Acting on the tests ticked in any list. What cannot be taken back, or needs an answer, has a page first."""

from collections import defaultdict
from functools import partial
from typing import Any
from urllib.parse import urlencode
from uuid import UUID

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.http import url_has_allowed_host_and_scheme
from django.views.decorators.http import require_POST

from apps.accounts.access import STAFF, allow, user_of
from apps.accounts.models import User
from apps.audit.forecast import forecast_together
from apps.core.errors import ForbiddenError, RefusalError
from apps.labtests.models import LabTest, Status
from apps.labtests.review.account import CHANGED, Account, named, refusal_of
from apps.labtests.review.actions import Action, actions_for
from apps.labtests.review.signing import signing_rows
from apps.labtests.review.ticked import Decision, complain, decide, ticked_tests
from apps.labtests.services import update_test
from apps.labtests.workflow import NEED_REASON
from apps.reports.issuing_views import MOST_AT_ONCE
from apps.reports.services import open_report

NOBODY = "nobody"


class PlanForm(forms.Form):
    """Who is to do the ticked tests, and by when."""

    due_on = forms.DateField(
        label="Due",
        required=False,
        widget=forms.DateInput({"type": "date"}),
        help_text="Left blank, each keeps its own.",
    )

    def __init__(self, data: Any) -> None:
        super().__init__(data)
        self.staff = {str(each.pk): each for each in User.objects.filter(role__in=STAFF, is_active=True)}
        people = sorted(((key, str(each)) for key, each in self.staff.items()), key=lambda choice: choice[1])
        choices = [("", "Whoever has it now"), *people, (NOBODY, "Nobody")]
        self.fields["assignee"] = forms.ChoiceField(label="Assign to", required=False, choices=choices)
        self.order_fields(["assignee", "due_on"])

    def clean(self) -> None:
        if not self.errors and not any(self.cleaned_data.values()):
            raise forms.ValidationError("Choose a person, a due date or both.")

    @property
    def plan(self) -> dict[str, Any]:
        plan = {name: value for name, value in self.cleaned_data.items() if value}
        if "assignee" in plan:
            plan["assignee"] = self.staff.get(plan["assignee"])
        return plan


@allow(STAFF)
@require_POST
def act_on_ticked(request: HttpRequest) -> HttpResponse:
    form, back = Decision(request.POST), _back(request)
    if not form.is_valid():
        complain(request, form)
        return redirect(back)
    step, ticks = form.cleaned_data["step"], form.cleaned_data["tests"]
    if not (action := next((each for each in actions_for(user_of(request)) if each.name == step), None)):
        raise ForbiddenError("Your role has no such action on tests.")
    if not (tests := ticked_tests(ticks)):
        messages.error(request, "There is no such test.")
        return redirect(back)
    if step == "bench-sheets":
        return _bench_sheets(request, tests) or redirect(back)
    if step == "report":
        return _report(request, tests) or redirect(back)

    confirmed = "confirmed" in request.POST
    plan = PlanForm(request.POST if confirmed else None) if step == "assign" else None
    lacks_reason = step in NEED_REASON and not form.cleaned_data["reason"]
    if action.guard and (not confirmed or lacks_reason or (plan and not plan.is_valid())):
        context = {"back": back, "plan": plan, "reason": form.cleaned_data["reason"]}
        context["lacks_reason"] = confirmed and lacks_reason
        return render(request, "lists/confirm.html", context | _preview(action, tests, ticks, user_of(request)))
    if plan:
        _assign(request, tests, ticks, plan.plan)
    else:
        decide(request, {step: (step,)})
    return redirect(back)


def _back(request: HttpRequest) -> str:
    address = request.POST.get("back", "")
    is_ours = address.startswith("/") and address.isprintable() and url_has_allowed_host_and_scheme(address, None)
    return address if is_ours else reverse("tests")


def _preview(action: Action, tests: list[LabTest], ticks: dict[UUID, int], user: User) -> dict[str, Any]:
    """Ask each test's guard. The services ask again, under their lock."""
    assert action.guard
    allowed, refused = [], defaultdict(list)
    for test in tests:
        if refusal := CHANGED if test.version != ticks[test.pk] else refusal_of(partial(action.guard, test, user)):
            refused[refusal].append(test)
        else:
            allowed.append(test)
    rows = signing_rows(allowed, user)
    signing = action.name == "approve"
    return {
        "action": action,
        "rows": rows,
        "refused": dict(refused),
        "needs_reason": action.name in NEED_REASON,
        "signing": signing,
        "held_count": sum(bool(row["cautions"]) for row in rows) if signing else 0,
        "forecasts": forecast_together(action.name, allowed, user) if action.name in ("approve", "void") else [],
    }


def _assign(request: HttpRequest, tests: list[LabTest], ticks: dict[UUID, int], plan: dict[str, Any]) -> None:
    def assign(test: LabTest) -> None:
        update_test(test_id=test.pk, version=ticks[test.pk], actor=user_of(request), lenient=True, **plan)

    account = Account()
    for test in tests:
        account.attempt(test, "assigned" if plan.get("assignee") else "changed the plan of", assign)
    account.tell(request, "Not assigned")


def _bench_sheets(request: HttpRequest, tests: list[LabTest]) -> HttpResponse | None:
    if closed := [test for test in tests if not test.editable]:
        messages.warning(request, f"No bench sheet for {named(closed)}. Only scheduled tests and drafts have one.")
    if keys := [test.pk for test in tests if test.editable]:
        return redirect(f"{reverse('ticked-sheets')}?{urlencode({'test': keys}, doseq=True)}")
    return None


def _report(request: HttpRequest, tests: list[LabTest]) -> HttpResponse | None:
    """Open one preview for each project, as a report goes to one client."""
    if empty := [test for test in tests if test.status in (Status.VOID, Status.SCHEDULED)]:
        messages.warning(request, f"Not reported: {named(empty)}. A void or scheduled test has no results.")
    by_project = defaultdict(list)
    for test in tests:
        if test not in empty:
            by_project[test.project_id].append(test)
    if len(by_project) > MOST_AT_ONCE:
        messages.error(request, f"Report on at most {MOST_AT_ONCE} projects at once.")
        return None
    reports = []
    for own in by_project.values():
        try:
            reports.append(open_report(actor=user_of(request), tests=[test.pk for test in own]).pk)
        except RefusalError as refusal:
            messages.error(request, f"Not reported: {named(own)}. {refusal}")
    if len(reports) > 1:
        return redirect(f"{reverse('report-batch')}?{urlencode({'report': reports}, doseq=True)}")
    return redirect("report", reports[0]) if reports else None
