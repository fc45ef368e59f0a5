"""A stored test's budget, and the laboratory's precision figures, by REST."""

from typing import Any
from uuid import UUID

from django.shortcuts import get_object_or_404
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import exceptions, mixins, serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.accounts.access import MANAGERS, STAFF, user_of
from apps.core.api import RecordViewSet, VersionedSerializer
from apps.labtests.api.uncertainty import budget_json
from apps.labtests.selectors import visible_tests

from . import selectors, services
from .models import PrecisionFigure
from .records import WITH_SAMPLING, LabTestBudget, precision_is


class StoredBudgetSerializer(serializers.Serializer[Any]):
    frozen = serializers.BooleanField(help_text="It is that of an approved revision, and never changes.")
    problem = serializers.CharField(help_text="Why there is no budget, if there is none.")
    uncertainty = serializers.DictField(help_text="By result, in the form of `calculate/KIND/`, with `not_included`.")


def _of_result(whole: LabTestBudget, path: str) -> dict[str, Any]:
    budget = whole.results[path]
    described = budget_json(budget)
    return described | {
        "budget": [line | {"source": row.source} for line, row in zip(described["budget"], budget.rows, strict=True)],
        "includes_sampling": precision_is(budget, WITH_SAMPLING),
        "not_included": [{"label": each.label, "why": each.why} for each in whole.omitted_from(path)],
    }


class StoredBudget(APIView):
    read_roles = STAFF

    @extend_schema(parameters=[OpenApiParameter("revision", int)], responses=StoredBudgetSerializer)
    def get(self, request: Request, pk: UUID) -> Response:
        """Each result's budget, in stored units. An unapproved test's is worked out now."""
        test, asked = get_object_or_404(visible_tests(user_of(request)), pk=pk), request.query_params
        content = selectors.revision_of(test, asked["revision"]) if "revision" in asked else test
        if not content:
            raise exceptions.NotFound("This test has no such revision.")
        whole = selectors.budget_of(test, content)
        results = {path: _of_result(whole, path) for path in whole.known}
        return Response({"frozen": bool(content.approved_at), "problem": whole.problem, "uncertainty": results})


class PrecisionFigureSerializer(VersionedSerializer):
    class Meta:
        model = PrecisionFigure
        fields = "__all__"
        extra_kwargs = {"standard": {"required": False}}


class PrecisionFigures(mixins.DestroyModelMixin, RecordViewSet):
    read_roles, write_roles = STAFF, MANAGERS
    http_method_names = (*RecordViewSet.http_method_names, "delete")  # type: ignore[assignment]
    queryset = PrecisionFigure.objects.none()
    serializer_class = PrecisionFigureSerializer
    filterset_fields = ("kind",)
    selector = staticmethod(selectors.visible_figures)
    service = staticmethod(services.save_figure)

    def perform_destroy(self, instance: PrecisionFigure) -> None:
        services.remove_figure(instance, actor=user_of(self.request))
