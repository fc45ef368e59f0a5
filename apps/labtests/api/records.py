"""Stored tests by REST."""

from typing import Any

from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from drf_spectacular.utils import extend_schema
from rest_framework import viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.serializers import Serializer

from apps.accounts.access import EVERYONE, STAFF, require_role, user_of
from apps.core.long_lists import compress, takes_fields, wanted_fields
from apps.core.paging import CursorPages
from apps.labtests import retesting, services, workflow
from apps.labtests.history.sittings import entries_of
from apps.labtests.models import LabTest
from apps.labtests.selectors import as_seen_by, mirrored_tests, visible_tests

from . import listing, serializers
from .filters import LabTestFilter
from .history import ChangeSerializer


def _step(name: str) -> Any:
    def view(self: "Tests", request: Request, pk: str) -> Response:
        test_id = self.get_object().pk
        return self.answer(workflow.take_step(name, test_id=test_id, **self.arguments(serializers.StepSerializer)))

    view.__name__ = f"{name}_test"
    described = extend_schema(request=serializers.StepSerializer)
    return described(action(detail=True, methods=["post"], url_path=name)(view))


class Tests(viewsets.GenericViewSet[LabTest]):
    read_roles, write_roles = EVERYONE, STAFF
    queryset = LabTest.objects.none()
    serializer_class = serializers.WholeTestSerializer
    filterset_class = LabTestFilter

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        response = super().dispatch(request, *args, **kwargs)
        del self.response  # a view lies in a reference cycle, which would keep megabytes until the next collection
        return response

    def get_queryset(self) -> QuerySet[LabTest]:
        mirroring = self.action == "list" and self.request.query_params.get("updated_since")
        return (mirrored_tests if mirroring else visible_tests)(user_of(self.request))

    def arguments(self, shape: type[Serializer[Any]]) -> dict[str, Any]:
        body = shape(data=self.request.data, context={"test": self.kwargs.get("pk")})
        body.is_valid(raise_exception=True)
        return {**body.validated_data, "actor": self.request.user}

    def answer(self, test: LabTest, status: int = 200) -> Response:
        if self.action != "retrieve":
            test.refresh_from_db(fields=["updated_at"])  # the database has the last word on it
        return Response(self.get_serializer(as_seen_by(test, user_of(self.request))).data, status)

    @takes_fields(serializers.ListedTestSerializer, "ListedTest")
    def list(self, request: Request) -> HttpResponse:
        pages, names = CursorPages(), wanted_fields(request, listing.listed_fields())
        rows = listing.rows_of(self.filter_queryset(self.get_queryset()), user_of(request), names)
        page = pages.paginate_queryset(rows, request)
        content = listing.page_json(page, pages.next_link, names)
        return compress(request, HttpResponse(content, content_type="application/json"))

    def retrieve(self, request: Request, pk: str) -> Response:
        return self.answer(self.get_object())

    @extend_schema(request=serializers.NewTestSerializer, responses={201: serializers.WholeTestSerializer})
    def create(self, request: Request) -> Response:
        return self.answer(services.create_test(**self.arguments(serializers.NewTestSerializer)), 201)

    @extend_schema(request=serializers.EditSerializer)
    def partial_update(self, request: Request, pk: str) -> Response:
        test_id = self.get_object().pk
        return self.answer(services.update_test(test_id=test_id, **self.arguments(serializers.EditSerializer)))

    @extend_schema(responses=ChangeSerializer(many=True), filters=False)
    @action(detail=True)
    def history(self, request: Request, pk: str) -> Response:
        test = self.get_object()
        require_role(user_of(request), STAFF, "read a test's history")
        page = self.paginate_queryset(entries_of(test.changes.all()))  # type: ignore[arg-type, unused-ignore]
        return self.get_paginated_response(ChangeSerializer(page, many=True).data)

    @extend_schema(request=serializers.RetestSerializer, responses={201: serializers.WholeTestSerializer})
    @action(detail=True, methods=["post"])
    def retest(self, request: Request, pk: str) -> Response:
        """Answers with the new test."""
        test_id = self.get_object().pk
        return self.answer(retesting.retest(test_id=test_id, **self.arguments(serializers.RetestSerializer)), 201)

    @extend_schema(request=serializers.RetestLinkSerializer)
    @action(detail=True, methods=["post"])
    def link(self, request: Request, pk: str) -> Response:
        """Make this test the retest of an earlier one, or with null of none."""
        test_id = self.get_object().pk
        return self.answer(retesting.link_retest(test_id=test_id, **self.arguments(serializers.RetestLinkSerializer)))

    submit_test = _step("submit")
    recall_test = _step("recall")
    approve_test = _step("approve")
    return_test = _step("return")
    amend_test = _step("amend")
    void_test = _step("void")
