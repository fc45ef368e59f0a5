"""The shapes of tests and calculations on the wire."""

from typing import Any

from rest_framework import serializers

from apps.accounts.definitions.selectors import definition_in_use
from apps.accounts.models import User
from apps.core.api import Quantity, Reason, RecordSerializer, StrictSerializer, by_id
from apps.core.history.origin import LONGEST_REASON
from apps.domain.measures.standards import STANDARDS
from apps.domain.registry import KINDS
from apps.labtests.models import LabTest
from apps.projects.days import Day
from apps.projects.models import Specification
from apps.samples.models import Sample

from .uncertainty import BudgetsField, StandardUncertaintiesField


class FindingSerializer(StrictSerializer):
    code = serializers.CharField()
    level = serializers.ChoiceField(["info", "warning", "error"])
    message = serializers.CharField()
    field = serializers.CharField(allow_null=True)
    tests = serializers.ListField(child=serializers.UUIDField(), required=False, help_text="The tests to choose from.")


class DefinitionField(serializers.UUIDField):
    """Takes the id of a definition that is in use, and gives what it defines."""

    def __init__(self) -> None:
        super().__init__(required=False, allow_null=True, help_text="For the kind `other`: an id from `definitions/`.")

    def to_internal_value(self, data: Any) -> Any:
        return definition_in_use(super().to_internal_value(data)).defined


class CalculateSerializer(StrictSerializer):
    definition = DefinitionField()
    standard = serializers.ChoiceField(STANDARDS)
    readings = serializers.DictField(default=dict, help_text="`kinds/` gives the JSON Schema for each kind.")
    uncertainties = StandardUncertaintiesField(
        help_text='Standard uncertainties by a reading\'s path, such as "trials.0.dry_g". '
        "With `*` for the row, one error is shared by every row."
    )
    precision = StandardUncertaintiesField(
        help_text="Standard deviations of repeated tests, by a result's path. Each applies to its own result alone."
    )


class CalculationSerializer(StrictSerializer):
    method = serializers.CharField(required=False, help_text="What the readings followed. A tool has none.")
    results = serializers.DictField()
    reported = serializers.DictField()
    findings = FindingSerializer(many=True)
    working = serializers.ListField(child=serializers.DictField())


class CalculationWithUncertaintySerializer(CalculationSerializer):
    uncertainty = BudgetsField(
        required=False,
        help_text="Budgets, nested as the results are. Only when `uncertainties` or `precision` was sent.",
    )


class KindSerializer(StrictSerializer):
    name = serializers.CharField()
    title = serializers.CharField()
    standards = serializers.ListField(child=serializers.CharField())
    uses = serializers.ListField(child=serializers.CharField())
    schema = serializers.DictField()


class KindListSerializer(StrictSerializer):
    next = serializers.URLField(allow_null=True)
    results = KindSerializer(many=True)


class ListedTestSerializer(RecordSerializer):
    readings = serializers.DictField(source="calculated.readings")
    method = serializers.CharField(source="calculated.method")
    results = serializers.DictField(source="calculated.results")
    reported = serializers.DictField(source="calculated.reported")
    findings = FindingSerializer(source="calculated.findings", many=True)
    inputs = serializers.DictField(source="calculated.inputs", help_text="Where each drawn input came from.")
    uses = serializers.DictField(child=serializers.UUIDField())
    tested_by = serializers.CharField(allow_null=True)
    submitted_by = serializers.CharField(allow_null=True)
    approved_by = serializers.CharField(allow_null=True)
    assignee = serializers.CharField(source="assignee_id", allow_null=True, help_text="An id from `users/`.")

    class Meta:
        model = LabTest
        exclude = ("calculated", "standing", "sources", "external", "released_at", "taken_back")


class WholeTestSerializer(ListedTestSerializer):
    working = serializers.ListField(source="calculated.working", child=serializers.DictField())
    typed_readings = serializers.DictField(source="readings", help_text="As typed, unreadable entries too.")


class ContentSerializer(StrictSerializer):
    standard = serializers.ChoiceField(STANDARDS, required=False)
    readings = serializers.DictField(required=False, help_text="Replaces all the readings.")
    uses = serializers.DictField(child=serializers.UUIDField(), required=False)
    tested_on = Day()
    remarks = serializers.CharField(required=False, allow_blank=True)
    departures = serializers.CharField(required=False, allow_blank=True)
    assignee = serializers.PrimaryKeyRelatedField(
        queryset=User.objects.all(), pk_field=serializers.CharField(), required=False, allow_null=True
    )
    due_on = Day()
    specification = by_id(
        Specification.objects.all(),
        required=False,
        allow_null=True,
        help_text="Only to choose another than that of the sample's material.",
    )
    station_m = Quantity()
    offset_m = Quantity()
    lift = serializers.CharField(required=False, allow_blank=True)
    elevation_m = Quantity()
    easting_m = Quantity()
    northing_m = Quantity()
    latitude_deg = Quantity()
    longitude_deg = Quantity()

    def project_lookup(self) -> dict[str, object]:
        test = self.context.get("test")
        return {"tests": test} if test else {"samples": self.initial_data.get("sample")}


def earlier_test(*, required: bool) -> Any:
    return by_id(LabTest.objects.all(), required=required, allow_null=True)


class RetestLinkSerializer(StrictSerializer):
    version = serializers.IntegerField()
    retest_of = earlier_test(required=True)


class NewTestSerializer(ContentSerializer):
    sample = by_id(Sample.objects.all())
    kind = serializers.ChoiceField(list(KINDS))
    definition = DefinitionField()
    retest_of = earlier_test(required=False)


class EditSerializer(ContentSerializer):
    version = serializers.IntegerField()
    reason = Reason()


class StepSerializer(StrictSerializer):
    version = serializers.IntegerField()
    reason = serializers.CharField(required=False, allow_blank=True, help_text="Needed to return, amend or void.")


class RetestSerializer(StrictSerializer):
    version = serializers.IntegerField(required=False)
    reason = serializers.CharField(required=False, allow_blank=True, max_length=LONGEST_REASON)
