"""The worksheet page, and the requests that it makes as the technician types."""

from collections.abc import Mapping
from typing import Any
from uuid import UUID

from django.http import Http404, HttpRequest, HttpResponse
from django.middleware.csrf import get_token
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils import timezone
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe
from pydantic_core import to_json
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from apps.accounts.access import EVERYONE, allow, user_of
from apps.accounts.models import User
from apps.core.encodings import ENCODINGS
from apps.domain.calculation.equipment import equipment_types
from apps.domain.calculation.recording import takes_recordings
from apps.domain.measures.shown_units import is_us
from apps.domain.measures.sieve_sizes import US_NAMES
from apps.domain.presentation.entries import show_entries
from apps.domain.presentation.layout import layout
from apps.equipment.selectors import choices_on
from apps.labtests.models import LabTest, Status
from apps.labtests.selectors import as_seen_by, visible_tests
from apps.labtests.specifications.on_worksheet import judged_answer

from .actions import actions_for
from .changes import READINGS, ChangesSerializer, SheetView, save_entries
from .header import header_layout, show_header
from .imported import only_reported
from .links import next_tool_link
from .questions import questions_of


def _state(test: LabTest, user: User, units: str, rejected: Mapping[str, str] | None = None) -> dict[str, Any]:
    """Return the sheet as the server holds it."""
    kind = test.declaration
    return {
        "version": test.version,
        "status": test.status,
        "statusLabel": test.get_status_display(),
        "editable": test.editable and not user.is_client,
        "units": units,
        "values": show_header(test, with_sources=not user.is_client, units=units)
        | show_entries(kind.readings, test.readings, units, READINGS),
        "rejected": rejected or {},
        "waterTool": next_tool_link(test),
        "questions": [] if user.is_client else questions_of(test, units),
        "answer": judged_answer(test, user, units),
    }


def _is_set_up_by_file(test: LabTest) -> bool:
    words = test.declaration.asked_as
    return bool(test.external and words and words.sets_up)


@allow(EVERYONE)
@require_safe
@never_cache  # the Back button must not bring up older readings
def worksheet(request: HttpRequest, pk: UUID) -> HttpResponse:
    user = user_of(request)
    test = as_seen_by(get_object_or_404(visible_tests(user), pk=pk), user)
    types = equipment_types(test.declaration.readings) if test.editable else ()
    cells = layout(test.declaration.readings, test.project.units, test.dialect)
    sheet = {
        "id": test.pk,
        "kind": test.kind,
        "url": reverse("test-entries", args=[pk]),
        "label": str(test),
        "user": user.pk,
        "userName": user.username,
        "engineer": user.is_engineer,
        "header": header_layout(test, with_sources=not (user.is_client or test.outside_lab)),
        "layout": only_reported(cells, test.readings) if test.outside_lab else cells,
        "equipment": choices_on(test.tested_on or timezone.localdate(), types),
        "copiedSetup": test.status == Status.SCHEDULED and bool(test.readings) and not _is_set_up_by_file(test),
        "sieveNames": US_NAMES if is_us(test.project.units) or test.standard in ("astm", "aashto") else {},
        "recordings": {"encodings": ENCODINGS} if takes_recordings(test.declaration.readings) else None,
        "schedules": test.declaration.schedules,
        "stageCharts": reverse("test-stage-charts", args=[pk]) if test.declaration.loading else None,
        "state": _state(test, user, test.project.units),
    }
    # A warning that still stands is read with the others, under Checks.
    standing = {finding["code"] for finding in test.calculation.findings}
    gone = test.worded([each for each in test.warnings_seen if each["code"] not in standing])
    context = {"test": test, "sheet": sheet, "actions": actions_for(test, user), "warnings_gone": gone}
    return render(request, "worksheet/sheet.html", context)


class Session(SheetView):
    def get(self, request: Request) -> Response:
        """Say who is signed in now, which need not be who opened the page."""
        return Response({"user": request.user.pk, "csrf": get_token(request)}, headers={"Cache-Control": "no-store"})


class EntriesSerializer(ChangesSerializer):
    version = serializers.IntegerField()


class Entries(SheetView):
    def post(self, request: Request, pk: UUID) -> HttpResponse:
        """Save the retyped cells. Answers with the whole sheet: 200 when they went in, 409 when it had moved on."""
        user, body = user_of(request), self.sent(request, EntriesSerializer)
        try:
            test, rejected = save_entries(
                test_id=pk, version=body["version"], units=body["units"], changes=body["changes"], actor=user
            )
        except LabTest.DoesNotExist:
            raise Http404 from None
        state = to_json(_state(test, user, body["units"], rejected))
        return HttpResponse(state, "application/json", 409 if rejected is None else 200)
