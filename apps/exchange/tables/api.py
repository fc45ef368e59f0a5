"""Spreadsheets by REST."""

from typing import Any

from django.http import FileResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers, viewsets
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.accounts.access import EVERYONE, STAFF, user_of
from apps.core.api import StrictSerializer, by_id
from apps.core.errors import InvalidError
from apps.core.jobs import JobSerializer
from apps.core.text import require_storable
from apps.core.uploads import content_of
from apps.domain.measures.shown_units import UNIT_SYSTEMS
from apps.domain.registry import KINDS
from apps.labtests.api.calculations import kind_in_route
from apps.projects.api import InProject
from apps.projects.models import Project

from ..forms.outcomes import FormReading, as_fault
from ..forms.selectors import read_one_by_form
from .blank_tables import SUBJECTS, template_response
from .models import Holds, TableImport
from .reading.one_test import MOST_MB, as_numbers
from .selectors import read_for
from .services import request_table_import

_CORRECTIONS = ("columns", "units", "answers")
_MOST_CORRECTIONS = 500


class TextByName(serializers.JSONField):
    def __init__(self, help_text: str) -> None:
        super().__init__(required=False, help_text=help_text)

    def to_internal_value(self, data: Any) -> Any:
        try:
            value = super().to_internal_value(data)
        except RecursionError:
            value = None
        if (
            not isinstance(value, dict)
            or len(value) > _MOST_CORRECTIONS
            or {type(each) for each in value.values()} - {str}
        ):
            raise serializers.ValidationError(f"Give a JSON object of at most {_MOST_CORRECTIONS} strings.")
        require_storable(value, self.field_name or "")
        return value


class _TableSerializer(StrictSerializer):
    file = serializers.FileField(allow_empty_file=True, help_text="CSV, XLSX, XLSM, XLS or ODS.")
    columns = TextByName('A field for each heading that is matched wrongly; "" leaves its column out.')
    units = TextByName("A unit for each heading that names none, or the wrong one.")
    answers = TextByName("The choice for each question, by its name.")

    @property
    def corrections(self) -> dict[str, Any]:
        return {name: self.validated_data[name] for name in _CORRECTIONS if name in self.validated_data}


class ReadTableSerializer(_TableSerializer):
    unit_system = serializers.ChoiceField(list(UNIT_SYSTEMS), default="mg_m3", help_text="Of numbers with no unit.")


class TableReadingsSerializer(serializers.Serializer[Any]):
    readings = serializers.DictField()
    findings = serializers.ListField(child=serializers.DictField())
    columns = serializers.ListField(child=serializers.DictField())
    form = serializers.UUIDField(allow_null=True, help_text="The taught form that it was read by, if any.")


def _read_by_form(reading: FormReading) -> dict[str, Any]:
    if not reading.is_sound or not reading.form:
        faults = [("file", each.code, each.message) for each in reading.errors]
        raise InvalidError([*map(as_fault, reading.open_questions), *faults])
    readings = as_numbers(KINDS[reading.tests[0].kind], reading.tests[0].readings)
    return {"readings": readings, "findings": reading.findings, "columns": [], "form": str(reading.form.pk)}


class Read(APIView):
    """Read one test's readings from a CSV file or a workbook. Nothing is stored."""

    write_roles = EVERYONE
    stores_nothing = True
    parser_classes = (MultiPartParser,)

    @extend_schema(
        request=ReadTableSerializer,
        responses=TableReadingsSerializer,
        parameters=[OpenApiParameter("kind", location="path", enum=list(KINDS))],
    )
    def post(self, request: Request, kind: str) -> Response:
        declaration, asked = kind_in_route(kind), ReadTableSerializer(data=request.data)
        asked.is_valid(raise_exception=True)
        content, units = content_of(asked.validated_data["file"], most_mb=MOST_MB), asked.validated_data["unit_system"]
        user, corrections = user_of(request), asked.corrections
        if not (corrections.get("columns") or corrections.get("units")):  # those are meant for the guesser
            answers = corrections.get("answers")
            if reading := read_one_by_form(user=user, content=content, kind=declaration, answers=answers, units=units):
                return Response(_read_by_form(reading))
        table, typed = read_for(user, content, declaration, corrections, units)
        report = table.report
        if report.open_questions:  # its answer may settle the rest
            raise InvalidError([as_fault(report.open_questions[0])])
        if report.errors:
            raise InvalidError([(each["field"] or "file", each["code"], each["message"]) for each in report.errors])
        readings, columns = as_numbers(declaration, typed), table.preview()["columns"]
        return Response({"readings": readings, "findings": report.findings, "columns": columns, "form": None})


class NewTableImportSerializer(_TableSerializer):
    holds = serializers.ChoiceField(Holds.choices)
    kind = serializers.ChoiceField(list(KINDS), required=False, help_text="For tests.")
    project = by_id(Project.objects.all(), required=False, help_text="Not for tins.")
    dry_run = serializers.BooleanField(default=False, help_text="Say what would happen, and store no record.")


class TableImportSerializer(JobSerializer):
    class Meta:
        model = TableImport
        fields = (
            *JobSerializer.Meta.fields,
            *("holds", "kind", "project", "name", "dry_run", "corrections"),
            *("columns", "questions", "findings", "rows", "counts"),
        )
        read_only_fields = fields


class TableImports(viewsets.ReadOnlyModelViewSet[TableImport]):
    read_roles = write_roles = STAFF
    queryset = TableImport.objects.all()
    serializer_class = TableImportSerializer
    filterset_class = InProject
    parser_classes = (MultiPartParser,)

    @extend_schema(request=NewTableImportSerializer, responses={202: TableImportSerializer})
    def create(self, request: Request) -> Response:
        asked = NewTableImportSerializer(data=request.data)
        asked.is_valid(raise_exception=True)
        given = {name: value for name, value in asked.validated_data.items() if name not in _CORRECTIONS}
        upload = given.pop("file")
        job = request_table_import(
            actor=user_of(request), name=upload.name, content=content_of(upload), corrections=asked.corrections, **given
        )
        return Response(TableImportSerializer(job).data, status=202)


class Template(APIView):
    """An empty table with the headings for samples, tins or a kind of test."""

    read_roles = EVERYONE

    @extend_schema(
        responses={(200, "*/*"): OpenApiTypes.BINARY},
        parameters=[
            OpenApiParameter("subject", location="path", enum=list(SUBJECTS)),
            OpenApiParameter("file_type", location="path", enum=["csv", "xlsx"]),
        ],
    )
    def get(self, request: Request, subject: str, file_type: str) -> FileResponse:
        return template_response(subject, file_type)
