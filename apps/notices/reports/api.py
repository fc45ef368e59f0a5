"""Distribution lists and the sending of reports, by REST."""

from typing import Any
from uuid import UUID

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import generics, serializers, views
from rest_framework.request import Request
from rest_framework.response import Response

from apps.accounts.access import ENGINEERS, STAFF, user_of
from apps.core.api import StrictSerializer
from apps.mail.message import LONGEST_ADDRESS
from apps.mail.models import LONGEST_NAME, Mail
from apps.notices.models import Delivery, SendAs
from apps.projects.selectors import visible_projects
from apps.reports.selectors import visible_reports

from .recipients import MOST_RECIPIENTS
from .selectors import deliveries, distribution_of
from .services import save_distribution, send_report


class RecipientSerializer(StrictSerializer):
    name = serializers.CharField(max_length=LONGEST_NAME, allow_blank=True, default="")
    address = serializers.EmailField(max_length=LONGEST_ADDRESS)


class SendingSerializer(StrictSerializer):
    recipients = serializers.ListField(child=RecipientSerializer(), max_length=MOST_RECIPIENTS, required=False)
    send_as = serializers.ChoiceField(SendAs.choices, required=False)


class DistributionSerializer(SendingSerializer):
    on_issue = serializers.BooleanField(required=False, help_text="Send each report when it is issued.")


class DeliverySerializer(serializers.ModelSerializer[Delivery]):
    name = serializers.CharField(source="mail.name")
    address = serializers.CharField(source="mail.address")
    status = serializers.CharField(source="mail.status", help_text=f"One of: {', '.join(Mail.Status.values)}.")
    send_as = serializers.CharField(help_text="`attachment` or `link`; blank on a notice.")
    sent_at = serializers.DateTimeField(source="mail.sent_at", allow_null=True)
    answer = serializers.CharField(source="mail.answer", help_text="How the last attempt ended.")

    class Meta:
        model = Delivery
        fields = ("id", "purpose", "name", "address", "send_as", "status", "created_at", "sent_at", "answer")


class QueuedSerializer(serializers.Serializer[Any]):
    results = DeliverySerializer(many=True)


class ProjectDistribution(views.APIView):
    """Who gets a project's issued reports by mail."""

    read_roles, write_roles = STAFF, ENGINEERS

    @extend_schema(responses=DistributionSerializer)
    def get(self, request: Request, pk: UUID) -> Response:
        project = get_object_or_404(visible_projects(user_of(request)), pk=pk)
        return Response(DistributionSerializer(distribution_of(project)).data)

    @extend_schema(request=DistributionSerializer, responses=DistributionSerializer)
    def patch(self, request: Request, pk: UUID) -> Response:
        project = get_object_or_404(visible_projects(user_of(request)), pk=pk)
        given = DistributionSerializer(data=request.data)
        given.is_valid(raise_exception=True)
        saved = save_distribution(project, actor=user_of(request), **given.validated_data)
        return Response(DistributionSerializer(saved).data)


class ReportDeliveries(generics.ListAPIView[Delivery]):
    """Each mail about a report, and what became of it."""

    read_roles, write_roles = STAFF, ENGINEERS
    queryset = Delivery.objects.none()
    serializer_class = DeliverySerializer

    def get_queryset(self) -> QuerySet[Delivery]:
        report = get_object_or_404(visible_reports(user_of(self.request)), pk=self.kwargs["pk"])
        return deliveries().filter(report=report)

    @extend_schema(request=SendingSerializer, responses={202: QueuedSerializer})
    def post(self, request: Request, pk: UUID) -> Response:
        """Send an issued report. What is left out comes from its project's distribution list."""
        report = get_object_or_404(visible_reports(user_of(request)), pk=pk)
        given = SendingSerializer(data=request.data)
        given.is_valid(raise_exception=True)
        queued = send_report(report, actor=user_of(request), **given.validated_data)
        return Response(QueuedSerializer({"results": queued}).data, status=202)
