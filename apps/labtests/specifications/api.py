"""Specifications by REST."""

from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from apps.accounts.access import ENGINEERS, EVERYONE, user_of
from apps.core.api import RecordViewSet, StrictSerializer, VersionedSerializer, by_id
from apps.projects.api import InProject
from apps.projects.models import Project, Specification
from apps.projects.selectors import visible_specifications

from . import services

_RULES = (
    "Any of `grading` ([{size_mm, least_pct, most_pct}]), `limits` ([{result, least, most, unit, kind, definition}]), "
    "`least_compaction_pct`, `least_from_optimum_pct` and `most_from_optimum_pct`. "
    "`decision_rule` is `simple`, the default, `guard_band` or `four_outcomes`. "
    'Send limits as strings: "95" and "95.0" differ. Replaces all the rules.'
)


class SpecificationSerializer(VersionedSerializer):
    rules = serializers.DictField(help_text=_RULES)

    class Meta:
        model = Specification
        fields = "__all__"


class RejudgeSerializer(StrictSerializer):
    project = by_id(Project.objects.all(), write_only=True)
    reason = serializers.CharField(max_length=2000, write_only=True)
    revised = serializers.IntegerField(read_only=True, help_text="How many tests got a new revision.")


class Specifications(RecordViewSet):
    read_roles, write_roles = EVERYONE, ENGINEERS
    queryset = Specification.objects.none()
    serializer_class = SpecificationSerializer
    filterset_class = InProject
    selector = staticmethod(visible_specifications)
    service = staticmethod(services.save_specification)

    @extend_schema(request=RejudgeSerializer, responses=RejudgeSerializer)
    @action(detail=False, methods=["post"])
    def rejudge(self, request: Request) -> Response:
        """Hold a project's approved tests to its specifications as they are now."""
        body = RejudgeSerializer(data=request.data)
        body.is_valid(raise_exception=True)
        fields: dict[str, Any] = body.validated_data
        return Response({"revised": services.rejudge_approved(**fields, actor=user_of(request))})
