from typing import Any

from rest_framework import serializers


class JobSerializer(serializers.ModelSerializer[Any]):
    """Subclass with `Meta.model`, and `fields = [*JobSerializer.Meta.fields, ...]`."""

    class Meta:
        fields = ["id", "status", "progress", "error", "created_at", "started_at", "finished_at"]
        read_only_fields = fields
