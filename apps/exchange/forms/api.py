"""Taught forms, and imports of many files, by REST."""

from typing import Any

from django.http import FileResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers, viewsets
from rest_framework.decorators import action
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from apps.accounts.access import STAFF, user_of
from apps.core.api import Reason, StrictSerializer, WithFiles, by_id
from apps.core.errors import InvalidError
from apps.core.files import read_file
from apps.core.history import acting
from apps.core.jobs import JobSerializer
from apps.core.parsers import BoundedJSONParser
from apps.core.spreadsheets import CONTENT_TYPES
from apps.core.uploads import content_of, download
from apps.domain.registry import KINDS
from apps.projects.api import InProject
from apps.projects.models import Project

from ..tables.api import TextByName
from .differences import download_differences
from .models import FormImport, TaughtForm
from .reading import MOST_MB
from .selectors import all_forms
from .services import create_form, repeat_form_import, request_form_import, update_form

_ANSWERS = "The choice for each question, by its name."
_FILE = {(200, "*/*"): OpenApiTypes.BINARY}


class _Cells(serializers.JSONField):
    def __init__(self, *, required: bool) -> None:
        told = 'Maps each reading to "B4:B9", "Sheet2!C3", {"at", "unit"} or {"value"}.'
        super().__init__(required=required, help_text=told)

    def to_internal_value(self, data: Any) -> Any:
        try:
            value = super().to_internal_value(data)
            if isinstance(value, dict) and _depth(value) <= 6:
                return value
        except RecursionError:
            pass
        raise serializers.ValidationError("Give a JSON object that maps each reading to its cells.")


def _depth(tree: Any) -> int:
    inner = list(tree.values()) if isinstance(tree, dict) else tree if isinstance(tree, list) else None
    return 0 if inner is None else 1 + max(map(_depth, inner), default=0)


class TaughtFormSerializer(serializers.ModelSerializer[TaughtForm]):
    kinds = serializers.ListField(child=serializers.CharField(), help_text="Every kind of test that it gives.")
    created_by = serializers.CharField()
    tests = serializers.IntegerField(help_text="How many tests it has given.")

    class Meta:
        model = TaughtForm
        exclude = ("file", "pattern")


class NewFormSerializer(StrictSerializer):
    file = serializers.FileField(allow_empty_file=True, help_text="A filled-in example.")
    kind = serializers.ChoiceField(list(KINDS))
    name = serializers.CharField(max_length=100)
    cells = _Cells(required=True)
    answers = TextByName(_ANSWERS)


class FormChangeSerializer(StrictSerializer):
    version = serializers.IntegerField(required=False, help_text="If sent, it must be the one last read.")
    name = serializers.CharField(max_length=100, required=False)
    retired = serializers.BooleanField(required=False, allow_null=True)
    kind = serializers.ChoiceField(list(KINDS), required=False)
    cells = _Cells(required=False)
    file = serializers.FileField(required=False, allow_empty_file=True, help_text="Another example.")
    answers = TextByName(_ANSWERS)
    reason = Reason()


class RetireSerializer(StrictSerializer):
    version = serializers.IntegerField(required=False)
    reason = Reason()


def _asked(serializer: type[StrictSerializer], request: Request) -> dict[str, Any]:
    asked = serializer(data=request.data)
    asked.is_valid(raise_exception=True)
    return dict(asked.validated_data)


def _with_example(given: dict[str, Any]) -> dict[str, Any]:
    if (upload := given.pop("file", None)) is None:
        return given
    return given | {"content": content_of(upload, most_mb=MOST_MB), "file_name": upload.name}


class Forms(WithFiles, viewsets.ReadOnlyModelViewSet[TaughtForm]):
    """A laboratory's own spreadsheets, each taught once. A form is retired, never deleted."""

    read_roles = write_roles = STAFF
    queryset = all_forms()
    serializer_class = TaughtFormSerializer
    filterset_fields = ("kind", "retired")
    parser_classes = (BoundedJSONParser, MultiPartParser)

    def _answer(self, form: TaughtForm, status: int = 200) -> Response:
        return Response(TaughtFormSerializer(all_forms().get(pk=form.pk)).data, status=status)

    def _change(self, request: Request, given: dict[str, Any]) -> Response:
        with acting(why=given.pop("reason", "")):
            return self._answer(update_form(actor=user_of(request), form_id=self.get_object().pk, **given))

    @extend_schema(request={"multipart/form-data": NewFormSerializer}, responses={201: TaughtFormSerializer})
    def create(self, request: Request) -> Response:
        return self._answer(
            create_form(actor=user_of(request), **_with_example(_asked(NewFormSerializer, request))), 201
        )

    @extend_schema(request=FormChangeSerializer)
    def partial_update(self, request: Request, pk: str) -> Response:
        """Rename or correct a form, retire it or bring it back. The tests that it gave stay as they are."""
        return self._change(request, _with_example(_asked(FormChangeSerializer, request)))

    @extend_schema(request=RetireSerializer)
    @action(detail=True, methods=["post"])
    def retire(self, request: Request, pk: str) -> Response:
        """No further file is read by it."""
        return self._change(request, _asked(RetireSerializer, request) | {"retired": True})

    @extend_schema(responses=_FILE)
    @action(detail=True)
    def file(self, request: Request, pk: str) -> FileResponse:
        """The example that it was taught on."""
        form = self.get_object()
        return download(read_file(form.file), name=form.file_name or "example", content_type="application/octet-stream")


class FormImportSerializer(JobSerializer):
    class Meta:
        model = FormImport
        fields = (*JobSerializer.Meta.fields, "project", "name", "dry_run", "add_samples", "answers", "counts", "lines")
        read_only_fields = fields


class ListedFormImportSerializer(FormImportSerializer):
    class Meta(FormImportSerializer.Meta):
        fields = read_only_fields = FormImportSerializer.Meta.fields[:-1]  # type: ignore[assignment]


class NewFormImportSerializer(StrictSerializer):
    file = serializers.ListField(
        child=serializers.FileField(allow_empty_file=True), help_text="Repeat it for each file. Any may be a ZIP."
    )
    project = by_id(Project.objects.all())
    dry_run = serializers.BooleanField(default=False, help_text="Say what would happen, and store no test.")
    add_samples = serializers.BooleanField(default=False, help_text="Add the samples that the project lacks.")
    answers = TextByName(_ANSWERS)


class ConfirmSerializer(StrictSerializer):
    add_samples = serializers.BooleanField(required=False, allow_null=True)
    answers = TextByName(_ANSWERS)


class FormImports(WithFiles, viewsets.ReadOnlyModelViewSet[FormImport]):
    """Many files, each read by its taught form into draft tests."""

    read_roles = write_roles = STAFF
    queryset = FormImport.objects.all()
    filterset_class = InProject
    parser_classes = (BoundedJSONParser, MultiPartParser)

    def get_queryset(self) -> Any:
        return super().get_queryset().defer("lines") if self.action == "list" else super().get_queryset()

    def get_serializer_class(self) -> type[FormImportSerializer]:
        return ListedFormImportSerializer if self.action == "list" else FormImportSerializer

    @extend_schema(request={"multipart/form-data": NewFormImportSerializer}, responses={202: FormImportSerializer})
    def create(self, request: Request) -> Response:
        given = _asked(NewFormImportSerializer, request)
        files = [(upload.name, content_of(upload)) for upload in given.pop("file")]
        job = request_form_import(actor=user_of(request), files=files, **given)
        return Response(FormImportSerializer(job).data, status=202)

    @extend_schema(request=ConfirmSerializer, responses={202: FormImportSerializer})
    @action(detail=True, methods=["post"])
    def confirm(self, request: Request, pk: str) -> Response:
        """Import the files of a finished job, without sending them again."""
        given = _asked(ConfirmSerializer, request)
        job = repeat_form_import(actor=user_of(request), job_id=self.get_object().pk, dry_run=False, **given)
        return Response(FormImportSerializer(job).data, status=202)

    @extend_schema(responses=_FILE, parameters=[OpenApiParameter("file_type", enum=list(CONTENT_TYPES))])
    @action(detail=True)
    def differences(self, request: Request, pk: str) -> FileResponse:
        """Where the sheets' own answers differ from GeoLab's."""
        if (file_type := request.query_params.get("file_type", "csv")) not in CONTENT_TYPES:
            raise InvalidError.at("file_type", "The types are csv and xlsx.", "invalid_choice")
        return download_differences(self.get_object(), file_type)
