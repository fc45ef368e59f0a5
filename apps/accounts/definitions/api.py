"""Definitions by REST."""

from rest_framework import serializers

from apps.accounts.access import MANAGERS, STAFF
from apps.accounts.models import Definition
from apps.core.api import RecordViewSet, VersionedSerializer
from apps.domain.calculation.definition import MOST_RESULTS

from .selectors import visible_definitions
from .services import save_definition

_RESULTS = (
    "Each has a `label`, and may have `unit`, one of `places`, `figures` and `text`, `optional`, `usual_from` with "
    "`usual_to`, `ags_code` and `ags_type`. Its `key` names it among a test's readings and results. Replaces them all."
)


class DefinitionSerializer(VersionedSerializer):
    results = serializers.ListField(child=serializers.DictField(), max_length=MOST_RESULTS, help_text=_RESULTS)

    class Meta:
        model = Definition
        fields = "__all__"


class Definitions(RecordViewSet):
    """The tests that the laboratory has defined. A test of the kind `other` names one."""

    read_roles, write_roles = STAFF, MANAGERS
    queryset = Definition.objects.none()
    serializer_class = DefinitionSerializer
    filterset_fields = ("retired",)
    selector = staticmethod(visible_definitions)
    service = staticmethod(save_definition)
