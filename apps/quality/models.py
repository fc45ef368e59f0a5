"""Reference soils, proficiency rounds, and the alerts that control charts raise."""

import pgtrigger
from django.db import models
from django.db.models.functions import Lower

from apps.accounts.models import User
from apps.core.history import tracked
from apps.core.models import Record, Versioned
from apps.domain.measures.standards import STANDARD_NAMES
from apps.labtests.models import LabTest

LONGEST_ACTION = 2000


class ReferenceSoil(Versioned):
    """A uniform soil that the laboratory keeps, and tests again and again."""

    name = models.CharField(max_length=100)
    description = models.TextField(max_length=2000, blank=True, help_text="Its source, batch and certificate.")
    retired = models.BooleanField(default=False, help_text="It keeps its charts, and takes no more tests.")

    class Meta:
        constraints = (
            models.UniqueConstraint(
                Lower("name"), name="reference_soil_name", violation_error_message="A reference soil has that name."
            ),
        )
        triggers = (tracked(),)

    def __str__(self) -> str:
        return self.name


class AssignedValue(Versioned):
    """What one result of a reference soil should be, in the result's stored unit."""

    soil = models.ForeignKey(ReferenceSoil, models.PROTECT, related_name="assigned_values")
    kind = models.CharField(max_length=80, help_text="For a defined test, `other-` and its definition's id.")
    standard = models.CharField(max_length=8, choices=STANDARD_NAMES)
    result = models.CharField(max_length=100)
    value = models.FloatField("assigned value")
    deviation = models.FloatField(
        "standard deviation", null=True, blank=True, help_text="If it is blank, the soil's first results give it."
    )

    class Meta:
        constraints = (
            models.UniqueConstraint(
                fields=["soil", "kind", "standard", "result"],
                name="assigned_once",
                violation_error_message="This soil has an assigned value for that result. Edit that one.",
            ),
        )
        triggers = (tracked(under="soil"),)

    def __str__(self) -> str:
        return f"Assigned value of {self.soil}"


class ProficiencyRound(Versioned):
    scheme = models.CharField(max_length=100, help_text="Who runs it.")
    name = models.CharField("round", max_length=100)
    held_on = models.DateField(help_text="The day that its results were due.")

    class Meta:
        constraints = (
            models.UniqueConstraint(
                fields=["scheme", "name"], name="round_once", violation_error_message="This scheme has that round."
            ),
        )
        indexes = (models.Index(fields=["held_on"], name="round_held"),)
        triggers = (tracked(),)

    def __str__(self) -> str:
        return f"{self.scheme}, {self.name}"


class Membership(Record):
    """The reference soil or the round that a control test is of. The test's own history records it."""

    test = models.OneToOneField(LabTest, models.PROTECT, related_name="membership")
    soil = models.ForeignKey(ReferenceSoil, models.PROTECT, null=True, related_name="memberships")
    round = models.ForeignKey(ProficiencyRound, models.PROTECT, null=True, related_name="memberships")

    class Meta:
        constraints = (
            models.CheckConstraint(condition=models.Q(soil=None) ^ models.Q(round=None), name="of_soil_or_round"),
        )

    def __str__(self) -> str:
        return str(self.soil or self.round)


class Score(Versioned):
    """What a scheme reports for one result of a proficiency test, in the result's stored unit."""

    round = models.ForeignKey(ProficiencyRound, models.PROTECT, related_name="scores")
    test = models.ForeignKey(LabTest, models.PROTECT, related_name="+")
    result = models.CharField(max_length=100)
    assigned = models.FloatField("assigned value")
    deviation = models.FloatField(
        "standard deviation for proficiency", null=True, blank=True, help_text="The scheme's σ. It gives z."
    )
    assigned_expanded = models.FloatField(
        "expanded uncertainty of the assigned value", null=True, blank=True, help_text="The scheme's U. En needs it."
    )
    own_expanded = models.FloatField(
        "the laboratory's expanded uncertainty",
        null=True,
        blank=True,
        help_text="If it is blank, En takes U from the budget that was frozen when the test was approved.",
    )

    class Meta:
        constraints = (
            models.UniqueConstraint(
                fields=["test", "result"],
                name="scored_once",
                violation_error_message="That result has a score. Edit that one.",
            ),
        )
        triggers = (tracked(under="round"),)

    def __str__(self) -> str:
        return f"Score in {self.round}"


class Alert(Record):
    """A point that broke a rule, as it stood then, and what the manager did about it."""

    class Level(models.TextChoices):
        WARNING = "warning", "Look into"
        ACTION = "action", "Act"

    test = models.ForeignKey(LabTest, models.PROTECT, related_name="+")
    soil = models.ForeignKey(ReferenceSoil, models.PROTECT, null=True, related_name="alerts")  # null on a range chart
    standard = models.CharField(max_length=8, choices=STANDARD_NAMES)
    result = models.CharField(max_length=100)
    tested_on = models.DateField()
    value = models.FloatField(help_text="The result, or the pair's range.")
    level = models.CharField(max_length=8, choices=Level)
    chart = models.TextField(help_text="The title of its chart.")
    words = models.TextField("what was seen")
    action = models.TextField("what was done", max_length=LONGEST_ACTION, blank=True)
    answered_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    answered_at = models.DateTimeField(null=True)

    class Meta:
        constraints = (models.UniqueConstraint(fields=["test", "result", "value", "level"], name="alerted_once"),)
        indexes = (
            models.Index(fields=["tested_on"], name="alert_open", condition=models.Q(answered_at=None)),
            models.Index(fields=["tested_on"], name="alert_tested"),
        )
        triggers = (
            tracked(),
            pgtrigger.Protect(name="kept", operation=pgtrigger.Delete),
            pgtrigger.Protect(
                name="stays_answered", operation=pgtrigger.Update, condition=pgtrigger.Q(old__answered_at__isnull=False)
            ),
        )

    def __str__(self) -> str:
        return f"Alert on {self.chart}"
