"""A date in a REST request, which may be written as the project's people write it."""

from datetime import date
from typing import Any

from django.core.exceptions import ValidationError
from rest_framework import serializers

from apps.domain.measures.typed_dates import is_ambiguous, is_day_first, read_date

from .models import Project


class Day(serializers.DateField):
    """An optional date. Its serializer's `project_lookup()` finds the project, for a date such as 12/10/2026."""

    def __init__(self, **options: Any) -> None:
        super().__init__(required=False, allow_null=True, **options)

    def to_internal_value(self, value: Any) -> date:
        try:
            return super().to_internal_value(value)
        except serializers.ValidationError:
            if not isinstance(value, str):
                raise
        try:
            return self._read(value)
        except ValueError as problem:
            raise serializers.ValidationError(str(problem)) from None

    def _read(self, text: str) -> date:
        standard = self._standard() if is_ambiguous(text) else None
        return read_date(text, day_first=is_day_first(standard) if standard else None)

    def _standard(self) -> str | None:
        owner: Any = self.parent
        try:
            lookup = {name: str(key) for name, key in owner.project_lookup().items()}
            return Project.objects.filter(**lookup).values_list("standard", flat=True).first()
        except ValidationError:  # not an id, which its own field will say
            return None
