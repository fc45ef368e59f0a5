"""Reports by REST."""

from typing import Any

import django_filters
from django.db.models import QuerySet
from django.http import HttpResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers, views, viewsets
from rest_framework.decorators import action
from rest_framework.parsers import MultiPartParser
from rest_framework.renderers import JSONRenderer
from rest_framework.request import Request
from rest_framework.response import Response

from apps.accounts.access import ENGINEERS, EVERYONE, STAFF, user_of
from apps.core.api import StrictSerializer, by_id
from apps.core.jobs import JobSerializer
from apps.core.uploads import content_of
from apps.projects.api import InProject
from apps.projects.models import Project
from apps.samples.models import Sample

from .contents import MOST_TESTS
from .models import LONGEST_WITHDRAWAL, Report, Template
from .selectors import STATES, pdf_of, report_with_file, visible_reports
from .services import issue_report, request_report, withdraw_report


class SubjectSerializer(StrictSerializer):
    tests = serializers.ListField(child=serializers.UUIDField(), max_length=MOST_TESTS, required=False)
    sample = by_id(Sample.objects.all(), required=False)
    project = by_id(Project.objects.all(), required=False)
    template = serializers.ChoiceField(Template.choices, required=False)
    date_from = serializers.DateField(required=False, allow_null=True)
    date_to = serializers.DateField(required=False, allow_null=True)


class NewReportSerializer(SubjectSerializer):
    """Give `tests`, or `sample`, or `project` and `template`. Dates are for `field_density`."""

    draft = serializers.BooleanField(required=False, help_text="Make a preview, whoever asks.")
    notes = serializers.DictField(
        child=serializers.BooleanField(), required=False, help_text="Whether an optional note prints, by its `key`."
    )
    weighings = serializers.BooleanField(required=False, help_text="Add a page of raw readings to each certificate.")
    uncertainty = serializers.BooleanField(
        required=False,
        allow_null=True,
        help_text="Print ± U beside the main results. Left out, the laboratory's choice.",
    )


class WithdrawalSerializer(StrictSerializer):
    reason = serializers.CharField(max_length=LONGEST_WITHDRAWAL, help_text="The client reads it.")


class ReportNoteSerializer(serializers.Serializer[Any]):
    key = serializers.CharField()
    lead = serializers.CharField()
    words = serializers.CharField()
    tests = serializers.CharField()
    printed = serializers.BooleanField()
    optional = serializers.BooleanField()


class ReportSerializer(JobSerializer):
    tests = serializers.SerializerMethodField()
    stale = serializers.BooleanField(read_only=True)
    state = serializers.CharField(read_only=True, help_text="Once done: draft, issued, stale, replaced or withdrawn.")
    warnings = serializers.ListField(child=serializers.CharField(), read_only=True)
    notes = ReportNoteSerializer(many=True, read_only=True, help_text="On a draft of approved tests.")
    withdrawal_reason = serializers.CharField(source="withdrawal.reason", read_only=True, allow_null=True)

    class Meta:
        model = Report
        fields = (
            *JobSerializer.Meta.fields,
            *("number", "project", "template", "sample", "tests", "date_from", "date_to", "weighings", "uncertainty"),
            *("draft", "stale", "state", "replaces", "sha256", "warnings", "notes", "withdrawal_reason"),
        )
        read_only_fields = fields

    def get_tests(self, report: Report) -> list[str]:
        return [str(entry.test_id) for entry in report.entries.all() if not entry.supporting]


def pdf_response(report: Report) -> HttpResponse:
    name = report.number.replace("/", "_")  # a laboratory's pattern may have slashes
    headers = {"Content-Disposition": f'inline; filename="{name}.pdf"', "Cache-Control": "private"}
    return HttpResponse(pdf_of(report), content_type="application/pdf", headers=headers)


class ReportFilter(InProject):
    state = django_filters.ChoiceFilter(
        choices=[(name, name) for name in STATES], method=lambda reports, _, state: reports.filter(STATES[state])
    )


class Reports(viewsets.ReadOnlyModelViewSet[Report]):
    read_roles, write_roles = EVERYONE, STAFF
    queryset = Report.objects.none()
    serializer_class = ReportSerializer
    filterset_class = ReportFilter

    def get_queryset(self) -> QuerySet[Report]:
        return visible_reports(user_of(self.request)).select_related("withdrawal").prefetch_related("entries")

    def perform_content_negotiation(self, request: Request, force: bool = False) -> Any:
        # A client may well ask for application/pdf; refusals are JSON all the same.
        if self.action == "pdf":
            return JSONRenderer(), JSONRenderer.media_type
        return super().perform_content_negotiation(request, force)

    @extend_schema(request=NewReportSerializer, responses={202: ReportSerializer})
    def create(self, request: Request) -> Response:
        asked = NewReportSerializer(data=request.data)
        asked.is_valid(raise_exception=True)
        report = request_report(actor=user_of(request), **asked.validated_data)
        return self._answer(report, 202)

    @extend_schema(request=None, responses={202: ReportSerializer})
    @action(detail=True, methods=["post"], write_roles=ENGINEERS)
    def issue(self, request: Request, pk: str) -> Response:
        """Issue a draft, and answer with the job of the issued report. 409 if what the draft printed has changed."""
        draft = self.get_object()
        StrictSerializer(data=request.data).is_valid(raise_exception=True)
        return self._answer(issue_report(draft, actor=user_of(request)), 202)

    @extend_schema(request=WithdrawalSerializer, responses=ReportSerializer)
    @action(detail=True, methods=["post"], write_roles=ENGINEERS)
    def withdraw(self, request: Request, pk: str) -> Response:
        """Take back an issued report. Its number and its file stay."""
        report, given = self.get_object(), WithdrawalSerializer(data=request.data)
        given.is_valid(raise_exception=True)
        return self._answer(withdraw_report(report, actor=user_of(request), **given.validated_data), 200)

    def _answer(self, report: Report, status: int) -> Response:
        return Response(ReportSerializer(self.get_queryset().get(pk=report.pk)).data, status=status)

    @extend_schema(responses={(200, "application/pdf"): OpenApiTypes.BINARY})
    @action(detail=True)
    def pdf(self, request: Request, pk: str) -> HttpResponse:
        return pdf_response(self.get_object())


class FileToCheckSerializer(StrictSerializer):
    file = serializers.FileField()


class CheckedFileSerializer(serializers.Serializer[Any]):
    issued = serializers.BooleanField(
        help_text="Whether the laboratory issued exactly this file. See also its `state`."
    )
    report = ReportSerializer(allow_null=True, help_text="The report or draft that the file is, if any.")


class ReportCheck(views.APIView):
    """Tell whether a PDF is, byte for byte, one in the register. It stores nothing."""

    write_roles, stores_nothing = EVERYONE, True
    parser_classes = (MultiPartParser,)

    @extend_schema(request=FileToCheckSerializer, responses=CheckedFileSerializer)
    def post(self, request: Request) -> Response:
        given = FileToCheckSerializer(data=request.data)
        given.is_valid(raise_exception=True)
        report = report_with_file(content_of(given.validated_data["file"]), user_of(request))
        return Response(CheckedFileSerializer({"issued": bool(report and not report.draft), "report": report}).data)
