"""The field sheet, its service worker, and the requests that it makes."""

from typing import Any
from uuid import UUID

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
from apps.core.api import StrictSerializer
from apps.labtests.worksheet.changes import ChangesSerializer, SheetView

from .receipts import listed_for, receipt_on_arrival, receipts_of
from .selectors import IN_PLACE, field_sheet
from .services import issue_field_book, record_field_test, submit_field_tests

MOST_SUBMITTED = 200
_PROBE_DEPTH = "readings.probe_depth_mm"


@allow(STAFF)
@require_safe
@never_cache
@gzip_page  # it is opened where the signal is poor
def sheet(request: HttpRequest) -> HttpResponse:
    user, config = user_of(request), field_sheet()
    config |= {
        "url": reverse("field-tests"),
        "submitUrl": reverse("field-submit"),
        "bookUrl": reverse("field-book"),
        "user": user.pk,
        "userName": user.username,
        "tests": listed_for(user, [UUID(pk) for pk in config["projects"]]),
    }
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
    retest_of = serializers.UUIDField(default=None)
    correction = serializers.IntegerField(default=0, min_value=0, max_value=1000)
    layout = serializers.IntegerField(default=1)

    def validate(self, body: dict[str, Any]) -> dict[str, Any]:
        """The first layout headed a probe's depth in mm on every project. A phone may still hold that sheet."""
        depth = body["changes"].get(_PROBE_DEPTH, "").strip()
        if body["layout"] == 1 and body["units"] == "pcf" and depth[-1:].isdigit():
            body["changes"][_PROBE_DEPTH] = f"{depth} mm"
        return body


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
            retest_of=body["retest_of"],
            correction=body["correction"],
        )
        return Response(receipt_on_arrival(test.pk))


class _Seen(StrictSerializer):
    id = serializers.UUIDField()
    version = serializers.IntegerField()


class _Submission(StrictSerializer):
    tests: Any = serializers.ListField(child=_Seen(), min_length=1, max_length=MOST_SUBMITTED)


class Submission(SheetView):
    read_roles = STAFF

    def post(self, request: Request) -> Response:
        """Submit several tests. Answers with how each now stands, and the reason for each that was refused."""
        body = _Submission(data=request.data)
        body.is_valid(raise_exception=True)
        versions = {each["id"]: each["version"] for each in body.validated_data["tests"]}
        refused = submit_field_tests(versions=versions, actor=user_of(request))
        return Response({"refused": {str(pk): why for pk, why in refused.items()}, "tests": receipts_of(versions)})


class FieldBook(SheetView):
    read_roles = STAFF

    def post(self, request: Request) -> Response:
        return Response({"book": issue_field_book()})
