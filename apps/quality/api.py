"""Quality control by REST."""

from collections.abc import Callable
from typing import Any
from uuid import UUID

import django_filters
from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.serializers import Serializer
from rest_framework.views import APIView

from apps.accounts.access import ENGINEERS, MANAGERS, STAFF, user_of
from apps.core.api import RecordViewSet
from apps.labtests.api.serializers import WholeTestSerializer
from apps.labtests.selectors import stored_test, visible_tests

from . import marking, selectors, serializers, services
from .alerting import answer_alerts
from .models import Alert, AssignedValue, ProficiencyRound, ReferenceSoil, Score
from .precisions import method_precisions
from .scores import WITH_TEST


def _checked(shape: type[Serializer[Any]], data: Any) -> dict[str, Any]:
    given = shape(data=data)
    given.is_valid(raise_exception=True)
    return dict(given.validated_data)


class MakeDuplicate(APIView):
    write_roles = STAFF

    @extend_schema(request=serializers.DuplicateSerializer, responses={201: WholeTestSerializer})
    def post(self, request: Request, pk: UUID) -> Response:
        """Schedule a duplicate of this test, and answer with it."""
        user, body = user_of(request), _checked(serializers.DuplicateSerializer, request.data)
        get_object_or_404(visible_tests(user), pk=pk)
        duplicate = marking.make_duplicate(test_id=pk, actor=user, **body)
        return Response(WholeTestSerializer(stored_test(duplicate.pk)).data, 201)


class Mark(APIView):
    write_roles = STAFF

    @extend_schema(request=serializers.MarkSerializer, responses=WholeTestSerializer)
    def post(self, request: Request, pk: UUID) -> Response:
        """Make this test a control test, or the client's test again."""
        user, body = user_of(request), _checked(serializers.MarkSerializer, request.data)
        get_object_or_404(visible_tests(user), pk=pk)
        return Response(WholeTestSerializer(marking.mark_test(test_id=pk, actor=user, **body)).data)


class Precisions(APIView):
    read_roles = STAFF

    @extend_schema(responses=serializers.PrecisionListSerializer)
    def get(self, request: Request) -> Response:
        """The laboratory's precision for each method's results, from its approved duplicates."""
        return Response(serializers.PrecisionListSerializer({"next": None, "results": method_precisions()}).data)


class Charts(APIView):
    read_roles = STAFF

    @extend_schema(parameters=[serializers.PeriodSerializer], responses=serializers.ControlChartListSerializer)
    def get(self, request: Request) -> Response:
        """The range charts and the reference soils' charts, with their limits and their points."""
        charts = selectors.control_charts(**_checked(serializers.PeriodSerializer, request.query_params))
        return Response(serializers.ControlChartListSerializer({"next": None, "results": charts}).data)


class _Register(RecordViewSet):
    """These records are the laboratory's own, so all the staff see all of them."""

    read_roles, write_roles = STAFF, ENGINEERS

    def get_queryset(self) -> Any:
        return self.queryset.all()  # type: ignore[union-attr]


class _Removable(_Register):
    http_method_names = (*RecordViewSet.http_method_names, "delete")  # type: ignore[assignment]
    removal: Callable[..., None]

    def destroy(self, request: Request, pk: str) -> Response:
        self.removal(self.get_object(), actor=user_of(request))
        return Response(status=204)


class ReferenceSoils(_Register):
    queryset = ReferenceSoil.objects.all()
    serializer_class = serializers.ReferenceSoilSerializer
    filterset_fields = ("retired",)
    service = staticmethod(services.save_soil)


class AssignedValues(_Removable):
    queryset = AssignedValue.objects.all()
    serializer_class = serializers.AssignedValueSerializer
    filterset_fields = ("soil",)
    service = staticmethod(services.save_assigned_value)
    removal = staticmethod(services.remove_assigned_value)


class ProficiencyRounds(_Register):
    queryset = ProficiencyRound.objects.all()
    serializer_class = serializers.ProficiencyRoundSerializer
    service = staticmethod(services.save_round)


class Scores(_Removable):
    queryset = Score.objects.select_related(*WITH_TEST)
    serializer_class = serializers.ScoreSerializer
    filterset_fields = ("round",)
    service = staticmethod(services.save_score)
    removal = staticmethod(services.remove_score)


class AlertFilter(django_filters.FilterSet):
    open = django_filters.BooleanFilter("answered_at", "isnull")


class Alerts(viewsets.ReadOnlyModelViewSet[Alert]):
    read_roles, write_roles = STAFF, MANAGERS
    queryset = Alert.objects.none()
    serializer_class = serializers.AlertSerializer
    filterset_class = AlertFilter

    def get_queryset(self) -> QuerySet[Alert]:
        return selectors.alerts()

    @extend_schema(request=serializers.AnswerSerializer)
    @action(detail=True, methods=["post"])
    def answer(self, request: Request, pk: str) -> Response:
        """Record what was done. It cannot be changed afterwards."""
        body = _checked(serializers.AnswerSerializer, request.data)
        answer_alerts(ids=[self.get_object().pk], actor=user_of(request), **body)
        return Response(self.get_serializer(self.get_object()).data)
