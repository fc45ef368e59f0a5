"""Prices and what to bill, by REST."""

from collections.abc import Callable
from typing import Any

import django_filters
from django.http import FileResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import generics, mixins, serializers, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from apps.accounts.access import MANAGERS, user_of
from apps.core.api import Reason, StrictSerializer, WithFiles, by_id
from apps.core.history import acting
from apps.core.history.origin import LONGEST_REASON
from apps.core.spreadsheets import CONTENT_TYPES
from apps.projects.api import InProject
from apps.projects.models import Project

from . import services, steps
from .download import download_charges
from .filters import ChargeFilter
from .models import LONGEST_REFERENCE, Charge, Price
from .selectors import current_currency, visible_charges, visible_prices

_AMOUNT = "A decimal string, in the laboratory's currency."
_KIND = "A kind's name. One defined test is `other-` and its definition's id."


class PriceChangeSerializer(StrictSerializer):
    amount = serializers.CharField(max_length=40, help_text=_AMOUNT)
    reason = Reason()


class NewPriceSerializer(PriceChangeSerializer):
    kind = serializers.CharField(max_length=80, help_text=_KIND)
    project = by_id(Project.objects.all(), required=False, allow_null=True)


class PriceSerializer(serializers.ModelSerializer[Price]):
    amount = serializers.CharField(source="exact_amount")

    class Meta:
        model = Price
        fields = ("id", "kind", "project", "amount", "currency", "created_at", "updated_at")


class CurrencySerializer(StrictSerializer):
    currency = serializers.CharField(allow_blank=True, help_text="An ISO 4217 code. Blank until it is named.")


class PriceFilter(InProject):
    kind = django_filters.CharFilter()


def _sent(request: Request, shape: type[StrictSerializer]) -> dict[str, Any]:
    body = shape(data=request.data)
    body.is_valid(raise_exception=True)
    return dict(body.validated_data)


class Prices(mixins.ListModelMixin, mixins.RetrieveModelMixin, viewsets.GenericViewSet[Price]):
    """The prices in force. One without a `project` is the list's."""

    read_roles = write_roles = MANAGERS
    queryset = Price.objects.none()
    serializer_class = PriceSerializer
    filterset_class = PriceFilter

    def get_queryset(self) -> Any:
        return visible_prices(user_of(self.request))

    def _set(self, reason: str = "", **fields: Any) -> Any:
        with acting(why=reason):
            return PriceSerializer(services.set_price(actor=user_of(self.request), **fields)).data

    @extend_schema(request=NewPriceSerializer, responses={201: PriceSerializer})
    def create(self, request: Request) -> Response:
        """Set a price from now on, in place of any that this kind has in the same project or in the list."""
        return Response(self._set(**_sent(request, NewPriceSerializer)), 201)

    @extend_schema(request=PriceChangeSerializer)
    def partial_update(self, request: Request, pk: str) -> Response:
        price = self.get_object()
        return Response(self._set(kind=price.kind, project=price.project, **_sent(request, PriceChangeSerializer)))

    def destroy(self, request: Request, pk: str) -> Response:
        price = self.get_object()
        services.remove_price(kind=price.kind, project=price.project, actor=user_of(request))
        return Response(status=204)

    @extend_schema(request=CurrencySerializer, responses=CurrencySerializer)
    @action(detail=False, methods=["get", "post"])
    def currency(self, request: Request) -> Response:
        """The laboratory's currency. Changing it converts and relabels nothing."""
        if request.method == "POST":
            services.set_currency(actor=user_of(request), **_sent(request, CurrencySerializer))
        return Response({"currency": current_currency()})


class ChargeSerializer(serializers.ModelSerializer[Charge]):
    amount = serializers.CharField(source="exact_amount", allow_null=True, help_text="Null when it has no price.")
    approved_at = serializers.DateTimeField(source="created_at", help_text="Its first approval.")
    flagged = serializers.BooleanField(help_text="Invoiced, and since voided or marked as quality control.")
    exemption = serializers.CharField(allow_blank=True, help_text="Blank, or why it was flagged: `void` or `control`.")

    class Meta:
        model = Charge
        fields = (
            *("id", "test", "project", "sample", "kind", "approved_at", "amount", "currency"),
            *("status", "reference", "invoiced_at", "note", "flagged", "exemption"),
        )


class BilledTestsSerializer(StrictSerializer):
    tests = serializers.ListField(child=serializers.UUIDField(), min_length=1, max_length=1000)


class InvoicingSerializer(BilledTestsSerializer):
    reference = serializers.CharField(max_length=LONGEST_REFERENCE)


class BillingReasonSerializer(BilledTestsSerializer):
    reason = serializers.CharField(max_length=LONGEST_REASON)


class BilledAmountSerializer(BillingReasonSerializer):
    amount = serializers.CharField(max_length=40, help_text=_AMOUNT)


class BillingOutcomeSerializer(serializers.Serializer[Any]):
    changed = serializers.IntegerField()


class _OfCharges(generics.GenericAPIView[Charge]):
    read_roles = write_roles = MANAGERS
    queryset = Charge.objects.none()
    serializer_class = ChargeSerializer
    filterset_class = ChargeFilter

    def get_queryset(self) -> Any:
        return visible_charges(user_of(self.request))


class Billing(mixins.ListModelMixin, viewsets.ViewSetMixin, _OfCharges):
    """A row for each billable test. A step is taken on all the `tests` that it names, or on none."""

    def _step(self, step: steps.Step, service: Callable[..., int], shape: type[StrictSerializer]) -> Response:
        body = _sent(self.request, shape)
        choice = steps.choose_tests(body.pop("tests"), step)
        return Response({"changed": service(choice=choice, actor=user_of(self.request), **body)})

    @extend_schema(request=InvoicingSerializer, responses=BillingOutcomeSerializer, description=steps.INVOICE.rule)
    @action(detail=False, methods=["post"])
    def invoice(self, request: Request) -> Response:
        return self._step(steps.INVOICE, services.mark_invoiced, InvoicingSerializer)

    @extend_schema(request=BilledTestsSerializer, responses=BillingOutcomeSerializer, description=steps.PRICE.rule)
    @action(detail=False, methods=["post"])
    def price(self, request: Request) -> Response:
        return self._step(steps.PRICE, services.price_from_list, BilledTestsSerializer)

    @extend_schema(
        request=BilledAmountSerializer, responses=BillingOutcomeSerializer, description=steps.SET_AMOUNT.rule
    )
    @action(detail=False, methods=["post"], url_path="set-amount")
    def set_amount(self, request: Request) -> Response:
        return self._step(steps.SET_AMOUNT, services.set_amount, BilledAmountSerializer)

    @extend_schema(request=BillingReasonSerializer, responses=BillingOutcomeSerializer, description=steps.SETTLE.rule)
    @action(detail=False, methods=["post"])
    def settle(self, request: Request) -> Response:
        return self._step(steps.SETTLE, services.settle, BillingReasonSerializer)

    @extend_schema(request=BillingReasonSerializer, responses=BillingOutcomeSerializer, description=steps.REOPEN.rule)
    @action(detail=False, methods=["post"])
    def reopen(self, request: Request) -> Response:
        return self._step(steps.REOPEN, services.reopen, BillingReasonSerializer)


class BillingFile(WithFiles, _OfCharges):
    @extend_schema(
        parameters=[OpenApiParameter("file_type", str, "path", enum=list(CONTENT_TYPES))],
        responses={(200, "*/*"): OpenApiTypes.BINARY},
        filters=True,
    )
    def get(self, request: Request, file_type: str) -> FileResponse:
        """The rows of `billing/`, with the same filters, as a file for the accounts package."""
        return download_charges(self.filter_queryset(self.get_queryset()), file_type)
