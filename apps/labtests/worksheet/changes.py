"""What a sheet sends: the text of cells by name, and who typed it under which units."""

from typing import Any
from uuid import UUID

from rest_framework import serializers
from rest_framework.authentication import SessionAuthentication
from rest_framework.request import Request
from rest_framework.views import APIView

from apps.accounts.access import EVERYONE, STAFF
from apps.accounts.models import User
from apps.core.api import StrictSerializer
from apps.core.errors import ForbiddenError, InvalidError
from apps.domain.measures.shown_units import UNIT_SYSTEMS
from apps.domain.presentation.entries import apply_entries
from apps.labtests.models import LabTest
from apps.labtests.services import editing, save_typing

from .header import read_header

READINGS = "readings."
MOST_ENTRIES = 5000


class ChangesSerializer(StrictSerializer):
    user = serializers.IntegerField()
    units = serializers.ChoiceField(list(UNIT_SYSTEMS))  # those of the headings that they were typed under
    changes = serializers.DictField()

    def validate_changes(self, changes: dict[str, Any]) -> dict[str, str]:
        if len(changes) > MOST_ENTRIES or not all(isinstance(text, str) for text in changes.values()):
            raise serializers.ValidationError(f"Send the text of at most {MOST_ENTRIES} cells, by name.")
        return changes


class SheetView(APIView):
    """Not part of the REST API, but it answers refusals in the same form."""

    schema = None
    authentication_classes = (SessionAuthentication,)
    throttle_classes = ()
    read_roles, write_roles = EVERYONE, STAFF

    def sent(self, request: Request, shape: type[ChangesSerializer]) -> dict[str, Any]:
        """Return the request's body, provided that the user who sends it is the one who typed it."""
        body = shape(data=request.data)
        body.is_valid(raise_exception=True)
        if body.validated_data["user"] != request.user.pk:
            raise ForbiddenError("These entries were typed by someone else, who must sign in to send them.")
        return dict(body.validated_data)


def read_changes(test: LabTest, changes: dict[str, str], units: str) -> tuple[dict[str, Any], dict[str, str]]:
    """Return the fields of `test` that these cells set, and the reason for each header cell that cannot be kept."""
    cells = {name.removeprefix(READINGS): text for name, text in changes.items() if name.startswith(READINGS)}
    header = {name: text for name, text in changes.items() if not name.startswith(READINGS)}
    try:
        fields, rejected = read_header(test, header, units)
        if cells:
            fields["readings"] = apply_entries(test.declaration.readings, test.readings, cells, units)
    except ValueError as problem:
        raise InvalidError.at("changes", str(problem)) from None
    return fields, rejected


def save_entries(
    *, test_id: UUID, version: int, units: str, changes: dict[str, str], actor: User
) -> tuple[LabTest, dict[str, str] | None]:
    """Return the test and why any header cell was not kept, or None in place of that when the test had moved on."""
    with editing(test_id, version=None, relinks=any(name.startswith("uses.") for name in changes)) as test:
        if test.version != version or not test.editable:
            return test, None
        fields, rejected = read_changes(test, changes, units)
        return save_typing(test, fields, actor=actor) if fields else test, rejected
