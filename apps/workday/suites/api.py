"""Suites and working days by REST."""

from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import generics, serializers
from rest_framework.request import Request
from rest_framework.response import Response

from apps.accounts.access import MANAGERS, STAFF, user_of
from apps.accounts.selectors import active_staff
from apps.core.api import RecordViewSet, StrictSerializer, VersionedSerializer
from apps.core.errors import InvalidError
from apps.samples.models import Sample
from apps.workday.models import Calendar, Suite

from .selectors import visible_suites
from .services import MOST_HOLIDAYS, MOST_KINDS, save_calendar, save_suite, schedule_suite


class SuiteSerializer(VersionedSerializer):
    kinds = serializers.ListField(
        child=serializers.CharField(max_length=80),
        max_length=MOST_KINDS,
        help_text="Names from `kinds/`. A defined test is `other-` and its definition's id.",
    )

    class Meta:
        model = Suite
        fields = "__all__"


class SuiteSchedulingSerializer(StrictSerializer):
    samples = serializers.ListField(
        child=serializers.UUIDField(), min_length=1, max_length=1000, help_text="All of one project."
    )
    start_on = serializers.DateField(required=False, help_text="The turnaround runs from this day, or from today.")
    due_on = serializers.DateField(required=False, help_text="In place of the day that the turnaround gives.")
    assignee = serializers.PrimaryKeyRelatedField(
        queryset=active_staff(), pk_field=serializers.IntegerField(), required=False, allow_null=True
    )


class SuiteScheduledSerializer(serializers.Serializer[Any]):
    due_on = serializers.DateField()
    added = serializers.ListField(child=serializers.UUIDField(), help_text="The new tests.")
    brought_forward = serializers.ListField(child=serializers.UUIDField(), help_text="Open tests that took `due_on`.")
    disposed_of = serializers.ListField(
        child=serializers.UUIDField(), help_text="Samples that were given a test, though no soil is left of them."
    )
    left_out = serializers.ListField(child=serializers.CharField(), help_text="Its kinds that are no longer offered.")


class Suites(RecordViewSet):
    """Named sets of tests, each with a turnaround in working days."""

    read_roles, write_roles = STAFF, MANAGERS
    queryset = Suite.objects.none()
    serializer_class = SuiteSerializer
    filterset_fields = ("retired",)
    selector = staticmethod(visible_suites)
    service = staticmethod(save_suite)


class ScheduleSuite(generics.GenericAPIView[Suite]):
    write_roles = STAFF
    queryset = Suite.objects.all()

    @extend_schema(request=SuiteSchedulingSerializer, responses=SuiteScheduledSerializer)
    def post(self, request: Request, pk: object) -> Response:
        """Give each sample those of the suite's tests that it lacks."""
        suite, body = self.get_object(), SuiteSchedulingSerializer(data=request.data)
        body.is_valid(raise_exception=True)
        if not (first := Sample.objects.filter(pk=body.validated_data["samples"][0]).first()):
            raise InvalidError.at("samples", "There is no such sample.", "does_not_exist")
        done = schedule_suite(suite=suite, project=first.project, actor=user_of(request), **body.validated_data)
        return Response(
            {
                "due_on": done.due_on,
                "added": [test.pk for test in done.added],
                "brought_forward": [test.pk for test in done.brought_forward],
                "disposed_of": sorted({test.sample_id for test in done.added if test.sample.disposed_on}),
                "left_out": [kind.key for kind in done.offer.left_out],
            }
        )


class CalendarSerializer(StrictSerializer):
    weekdays = serializers.ListField(child=serializers.IntegerField(), max_length=7, help_text="Monday is 1.")
    holidays = serializers.ListField(child=serializers.DateField(), max_length=MOST_HOLIDAYS)


class WorkingDays(generics.GenericAPIView[Calendar]):
    """The laboratory's working week and holidays."""

    read_roles, write_roles = STAFF, MANAGERS
    serializer_class = CalendarSerializer

    def get(self, request: Request) -> Response:
        return Response(CalendarSerializer(Calendar.current()).data)

    def put(self, request: Request) -> Response:
        body = CalendarSerializer(data=request.data)
        body.is_valid(raise_exception=True)
        return Response(CalendarSerializer(save_calendar(actor=user_of(request), **body.validated_data)).data)
