"""The field sheet, its service worker, and the request that brings a test in."""

from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.views.decorators.cache import never_cache
from django.views.decorators.gzip import gzip_page
from django.views.decorators.http import require_safe
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from apps.accounts.access import STAFF, allow, user_of
from apps.domain.presentation.display import show_results
from apps.domain.specifications.verdicts import OUTCOMES, check_text
from apps.labtests.models import LabTest
from apps.labtests.worksheet.changes import ChangesSerializer, SheetView

from .selectors import IN_PLACE, field_sheet
from .services import record_field_test


@allow(STAFF)
@require_safe
@never_cache
@gzip_page  # it is opened where the signal is poor
def sheet(request: HttpRequest) -> HttpResponse:
    user = user_of(request)
    config = field_sheet() | {"url": reverse("field-tests"), "user": user.pk, "userName": user.username}
    return render(request, "field/sheet.html", {"sheet": config})


@allow(STAFF)
@require_safe
@never_cache
def worker(request: HttpRequest) -> HttpResponse:
    """A service worker serves only the pages under its own address, so it cannot be a static file."""
    return render(request, "field/worker.js", content_type="text/javascript")


class FieldTestSerializer(ChangesSerializer):
    id = serializers.UUIDField()
    project = serializers.UUIDField()
    kind = serializers.ChoiceField(list(IN_PLACE))


def _receipt(test: LabTest) -> dict[str, Any]:
    kind, calculation, units = test.declaration, test.calculation, test.project.units
    headlines = (each for each in show_results(kind, calculation, units) if each.headline and each.text)
    return {
        "id": test.pk,
        "page": reverse("test", args=[test.pk]),
        "number": test.number,
        "labNumber": test.sample.lab_number,
        "results": [f"{each.label} {each.text} {each.unit}" for each in headlines],
        "verdict": test.verdict,
        "verdictLabel": OUTCOMES.get(test.verdict, ""),
        "reasons": [*map(check_text, test.deciding_checks), *test.roundings],
        "findings": test.worded(calculation.findings),
    }


class FieldTests(SheetView):
    read_roles = STAFF

    def post(self, request: Request) -> Response:
        """Take in one test, however often it is sent. Answers with its results."""
        body = self.sent(request, FieldTestSerializer)
        test = record_field_test(
            test_id=body["id"],
            project_id=body["project"],
            kind=body["kind"],
            changes=body["changes"],
            units=body["units"],
            actor=user_of(request),
        )
        return Response(_receipt(test))
