"""A job as the API shows it."""

from typing import Any

from rest_framework import serializers


class JobSerializer(serializers.ModelSerializer[Any]):
    class Meta:
        fields: tuple[str, ...] = ("id", "status", "progress", "error", "created_at")
        read_only_fields = fields
