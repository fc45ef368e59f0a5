"""Items of equipment, their calibrations and their history."""

from datetime import date

import pgtrigger
from django.db import models

from apps.accounts.models import User
from apps.core.history import tracked
from apps.core.models import Record, Versioned
from apps.domain.measures.words import day_text
from apps.domain.registry import EQUIPMENT_TYPES

LONGEST_CODE = 40
USUAL_COVERAGE_FACTOR = 2.0
WITH_UNCERTAINTY = ~models.Q(uncertainties={}) | models.Q(resolution__isnull=False)


def key_of(item_type: str, code: str) -> str:
    """Return what a worksheet's entry and an item are matched by. Case and outer spaces do not count."""
    return f"{item_type}:{code.strip().casefold()}"


def type_choices() -> list[tuple[str, str]]:
    return [(name, each.label) for name, each in EQUIPMENT_TYPES.items()]


class Item(Versioned):
    type = models.CharField(max_length=20, choices=type_choices)
    code = models.CharField(max_length=LONGEST_CODE, help_text="As marked on the item and typed on worksheets.")
    key = models.TextField(unique=True, editable=False)
    maker = models.CharField(max_length=100, blank=True)
    serial = models.CharField("serial number", max_length=100, blank=True)
    withdrawn_on = models.DateField(null=True, blank=True, help_text="Tests from this day on get a warning.")

    class Meta:
        triggers = (tracked(skip=["key"]),)

    def __str__(self) -> str:
        return f"{EQUIPMENT_TYPES[self.type].label} {self.code}"

    def calibration_on(self, day: date) -> "Calibration | None":
        """Return the latest calibration up to `day` that is not void. Prefetch `calibrations` for many items."""
        valid = (each for each in self.calibrations.all() if not each.voided_at and each.calibrated_on <= day)
        return max(valid, key=lambda each: each.calibrated_on, default=None)


class Calibration(Record):
    item = models.ForeignKey(Item, models.PROTECT, related_name="calibrations")
    calibrated_on = models.DateField()
    due_on = models.DateField(null=True, blank=True, help_text="The last day that it holds. Blank if it never lapses.")
    values = models.JSONField(default=dict, blank=True)
    certificate = models.CharField("certificate or note", max_length=200, blank=True)
    recorded_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    voided_at = models.DateTimeField(null=True, blank=True)
    voided_by = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+")
    void_reason = models.TextField(max_length=2000, blank=True)
    # For uncertainty budgets. They change no result, so unlike the values they may be added or corrected later.
    uncertainties = models.JSONField(
        default=dict, db_default={}, blank=True, help_text="The certificate's expanded uncertainty U, by name."
    )
    coverage_factor = models.FloatField(default=USUAL_COVERAGE_FACTOR, db_default=USUAL_COVERAGE_FACTOR)
    resolution = models.FloatField(null=True, blank=True, help_text="The smallest step that is read.")
    usual_up_to = models.FloatField(
        null=True, blank=True, help_text="Readings up to this size are put down to it, unless a test names another."
    )

    class Meta:
        indexes = (models.Index(fields=["item"], name="calibration_with_uncertainty", condition=WITH_UNCERTAINTY),)
        triggers = (
            tracked(under="item"),
            pgtrigger.Protect(name="kept", operation=pgtrigger.Delete),
            pgtrigger.ReadOnly(
                name="as_recorded", fields=["item", "calibrated_on", "due_on", "values", "certificate", "recorded_by"]
            ),
            pgtrigger.Protect(
                name="stays_void", operation=pgtrigger.Update, condition=pgtrigger.Q(old__voided_at__isnull=False)
            ),
        )

    def __str__(self) -> str:
        return f"{self.item}, calibrated {day_text(self.calibrated_on)}"


class ItemChange(models.Model):
    item = models.ForeignKey(Item, models.PROTECT, related_name="changes")
    created_at = models.DateTimeField(auto_now_add=True)
    who = models.ForeignKey(User, models.PROTECT, related_name="+")
    what = models.CharField(max_length=40)
    before = models.TextField(blank=True)
    after = models.TextField(blank=True)

    class Meta:
        triggers = (pgtrigger.Protect(name="append_only", operation=pgtrigger.Update | pgtrigger.Delete),)

    def __str__(self) -> str:
        return f"{self.what} by {self.who}"
