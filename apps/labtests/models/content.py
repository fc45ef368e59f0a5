"""What a test and its approved revisions both hold."""

from typing import Any

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models

from apps.accounts.models import User
from apps.domain.calculation.declaration import Kind
from apps.domain.calculation.outcome import Calculation
from apps.domain.calculation.sheet import Finding
from apps.domain.measures.standards import STANDARD_NAMES
from apps.domain.presentation.dialect import reworded
from apps.domain.specifications.decisions import decision_words, with_note
from apps.domain.specifications.verdicts import OUTCOMES, Check, deciding_checks

NO_SPECIFICATION = "no_specification"


def _within(degrees: int) -> list[Any]:
    return [MinValueValidator(-degrees), MaxValueValidator(degrees)]


class Content(models.Model):
    """What a test says. An approved revision is a frozen copy of it."""

    standard = models.CharField(max_length=8, choices=STANDARD_NAMES)
    readings = models.JSONField(default=dict, blank=True)  # as typed, unreadable entries too
    readings_version = models.PositiveSmallIntegerField(default=1)
    uses = models.JSONField(default=dict, blank=True)  # the sources that someone chose, by kind
    definition = models.JSONField(
        null=True, blank=True, editable=False, help_text="Of a defined test: its own copy, as it was when it was made."
    )
    calculated = models.JSONField(default=dict, blank=True)
    calculation_version = models.PositiveSmallIntegerField(default=1)
    tested_on = models.DateField(null=True, blank=True)
    remarks = models.TextField(max_length=4000, blank=True)
    departures = models.TextField("departures from the method", max_length=4000, blank=True)
    tested_by = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+")
    submitted_by = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+")
    approved_by = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+")
    approved_at = models.DateTimeField(null=True, blank=True)
    warnings_seen = models.JSONField(default=list, blank=True)  # the findings that stood when it was approved
    outside_lab = models.CharField(max_length=200, blank=True)  # who tested it, when the results were imported
    # Where a test in place was made.
    station_m = models.FloatField("station", null=True, blank=True)
    offset_m = models.FloatField("offset", null=True, blank=True)
    lift = models.CharField(max_length=40, blank=True)
    elevation_m = models.FloatField("elevation", null=True, blank=True)
    easting_m = models.FloatField("easting", null=True, blank=True)
    northing_m = models.FloatField("northing", null=True, blank=True)
    latitude_deg = models.FloatField("latitude", null=True, blank=True, validators=_within(90))
    longitude_deg = models.FloatField("longitude", null=True, blank=True, validators=_within(180))
    verdict = models.CharField(max_length=12, blank=True)  # blank when no specification applies
    judgement = models.JSONField(default=dict, blank=True)  # the rules behind the verdict, as they stood

    class Meta:
        abstract = True

    @property
    def calculation(self) -> Calculation:
        return Calculation(**self.calculated)

    @property
    def verdict_label(self) -> str:
        """Such as "Conditional pass". A list that has not read the judgement gets the verdict's own word."""
        judgement = vars(self).get("judgement") or {}
        return decision_words(judgement) if "decision" in judgement else OUTCOMES.get(self.verdict, "")

    @property
    def dialect(self) -> str:
        """The standard in whose words it is shown."""
        return self.standard

    @property
    def deciding_checks(self) -> list[Check]:
        return reworded([*map(with_note, deciding_checks(self.judgement))], self.dialect)

    def upgrade_readings(self, kind: Kind) -> None:
        """Put the readings as this release names them. The results stay as they are."""
        if self.readings_version < kind.readings_version:
            self.readings = kind.upgraded(self.readings, self.readings_version)
            self.calculated["readings"] = kind.upgraded(self.calculated["readings"], self.readings_version)
            self.readings_version = kind.readings_version

    def take_judgement(self, judgement: dict[str, Any]) -> None:
        self.judgement, self.verdict = judgement, judgement.get("outcome", "")

    def note_unspecified(self, findings: list[Finding]) -> None:
        """Replace what the calculation says of a material that has no specification."""
        others = [each for each in self.calculated["findings"] if each["code"] != NO_SPECIFICATION]
        self.calculated = self.calculated | {"findings": [*others, *findings]}

    @property
    def unspecified(self) -> list[Finding]:
        return [each for each in self.calculated["findings"] if each["code"] == NO_SPECIFICATION]

    def content(self) -> dict[str, Any]:
        return {field.attname: getattr(self, field.attname) for field in Content._meta.fields}
