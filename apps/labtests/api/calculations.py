"""Calculating without storing."""

from functools import cache
from typing import Any

from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework.exceptions import NotFound
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.accounts.access import EVERYONE, STAFF, require_role, user_of
from apps.accounts.selectors import accredited_methods
from apps.domain.calculation.declaration import Kind
from apps.domain.calculation.engine import evaluate
from apps.domain.calculation.outcome import Calculation
from apps.domain.registry import KINDS, declaration_of
from apps.domain.tools import TOOLS
from apps.domain.uncertainty import Measurement
from apps.labtests.services import refuse_errors, require_definable, require_standard
from apps.recordings.selectors import tables_for

from .serializers import (
    CalculateSerializer,
    CalculationSerializer,
    CalculationWithUncertaintySerializer,
    KindListSerializer,
)
from .uncertainty import uncertainty_of


def kind_in_route(name: str) -> Kind:
    if name not in KINDS:
        raise NotFound(f"The kinds of test are {', '.join(KINDS)}.")
    return KINDS[name]


def _answer(calculation: Calculation) -> dict[str, Any]:
    refuse_errors(calculation)
    keys = ["results", "reported", "findings", "working", *(["method"] if calculation.method else [])]
    return {key: getattr(calculation, key) for key in keys}


class Calculate(APIView):
    """Calculate one test's results from its readings, and on request their uncertainty."""

    write_roles = EVERYONE
    stores_nothing = True

    @extend_schema(
        request=CalculateSerializer,
        responses=CalculationWithUncertaintySerializer,
        parameters=[OpenApiParameter("kind", location="path", enum=list(KINDS))],
    )
    def post(self, request: Request, kind: str) -> Response:
        declaration, body = kind_in_route(kind), CalculateSerializer(data=request.data)
        body.is_valid(raise_exception=True)
        if definition := body.validated_data.get("definition"):
            require_role(user_of(request), STAFF, "use the laboratory's definitions")
            require_definable(declaration)
            declaration = declaration_of(kind, definition.stored())
        standard = body.validated_data["standard"]
        require_standard(declaration, standard)
        readings = body.validated_data["readings"]
        recordings = tables_for(declaration.readings, readings, user_of(request))
        calculation = evaluate(declaration, readings, standard, accredited=accredited_methods(), recordings=recordings)
        answer = _answer(calculation)
        uncertainties, precision = body.validated_data.get("uncertainties"), body.validated_data.get("precision")
        if uncertainties is not None or precision is not None:
            measurement = Measurement(declaration, readings, standard, recordings=recordings)
            answer["uncertainty"] = uncertainty_of(measurement, uncertainties or {}, precision or {})
        return Response(answer)


class Tool(APIView):
    """Run a tool on the inputs at the top level of the body."""

    write_roles = EVERYONE
    stores_nothing = True

    @extend_schema(
        request=OpenApiTypes.OBJECT,
        responses=CalculationSerializer,
        parameters=[OpenApiParameter("tool", location="path", enum=list(TOOLS))],
    )
    def post(self, request: Request, tool: str) -> Response:
        if tool not in TOOLS:
            raise NotFound(f"The tools are {', '.join(TOOLS)}.")
        return Response(_answer(evaluate(TOOLS[tool], request.data)))


@cache
def _described_kinds() -> list[dict[str, Any]]:
    return [
        {
            "name": kind.name,
            "title": kind.label,
            "standards": kind.standards,
            "uses": kind.uses,
            "schema": kind.readings.model_json_schema(),
        }
        for kind in KINDS.values()
    ]


class Kinds(APIView):
    """Each kind of test, with its standards and the JSON Schema of its readings."""

    read_roles = EVERYONE

    @extend_schema(responses=KindListSerializer)
    def get(self, request: Request) -> Response:
        return Response({"next": None, "results": _described_kinds()})
