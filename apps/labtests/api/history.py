"""A test's history on the wire."""

from typing import Any

from rest_framework import serializers

from apps.labtests.history.sittings import sitting_of


class ChangeSerializer(serializers.Serializer[Any]):
    id = serializers.CharField()
    who = serializers.CharField(allow_null=True)
    when = serializers.DateTimeField()
    via = serializers.CharField(help_text="The way in, such as `browser`, `API` or `import`.")
    action = serializers.CharField()
    why = serializers.CharField()
    before = serializers.DictField()
    after = serializers.DictField()
    overwritten = serializers.DictField(help_text="Values that were typed and replaced within this one sitting.")

    def to_representation(self, instance: Any) -> dict[str, Any]:
        return super().to_representation(self.values_of(instance))

    def values_of(self, change: Any) -> dict[str, Any]:
        return self.heading_of(change) | vars(sitting_of([change, *change.continuations.all()]))

    def heading_of(self, change: Any) -> dict[str, Any]:
        return {name: getattr(change, name) for name in ("id", "who", "via", "action", "why")} | {
            "when": change.created_at
        }
