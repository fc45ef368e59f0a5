"""Prices, and the charge for each approved test."""

import uuid
from decimal import Decimal

import pgtrigger
from django.db import models
from django.db.models import Q
from django.utils import timezone

from apps.core.history import tracked
from apps.core.history.triggers import Tracked
from apps.core.models import Record
from apps.domain.calculation.declaration import split_key
from apps.domain.registry import KINDS
from apps.labtests.models import LabTest
from apps.projects.models import Project
from apps.samples.models import Sample

from .money import MOST_PLACES, MOST_WHOLE_DIGITS, in_places, money_text

LONGEST_REFERENCE = 100
_DIGITS = MOST_WHOLE_DIGITS + MOST_PLACES


class PriceList(models.Model):
    """The one row that names the laboratory's currency."""

    currency = models.CharField(max_length=3, blank=True)  # blank until a manager names it

    class Meta:
        triggers = (tracked(),)

    def __str__(self) -> str:
        return "of the laboratory"


class Price(Record):
    """What a kind of test costs from now on. It is in force only while its currency is the laboratory's."""

    kind = models.CharField(max_length=80)  # a `Kind.key`
    name = models.CharField("test", max_length=200)  # as it was called when the price was set, for the history
    project = models.ForeignKey(Project, models.PROTECT, null=True, blank=True, related_name="+")
    amount = models.DecimalField(max_digits=_DIGITS, decimal_places=MOST_PLACES)
    currency = models.CharField(max_length=3, blank=True)

    class Meta:
        constraints = (
            models.UniqueConstraint(fields=["kind", "currency"], condition=Q(project=None), name="price_in_list"),
            models.UniqueConstraint(fields=["project", "kind", "currency"], name="price_in_project"),
            models.CheckConstraint(condition=Q(amount__gte=0), name="price_not_negative"),
        )
        triggers = (tracked(skip=["kind"]),)  # not `under` its project, whose history all staff read

    def __str__(self) -> str:
        return f"of {self.name}{' in one project' if self.project_id else ''}"

    @property
    def exact_amount(self) -> Decimal:
        return in_places(self.amount, self.currency)


class ChargeStatus(models.TextChoices):
    OPEN = "open", "To invoice"
    INVOICED = "invoiced"
    SETTLED = "settled"  # dealt with in some other way


class Exemption(models.TextChoices):
    VOID = "void"
    CONTROL = "control", "Quality control"


OWED = Q(status=ChargeStatus.OPEN, exemption="")
UNPRICED = OWED & Q(amount=None)
FLAGGED = Q(status=ChargeStatus.INVOICED, exemption__gt="")
LISTED = Q(exemption="") | Q(reference__gt="")  # what has been on an invoice never drops out of sight


class _TrackedChanges(Tracked):
    """A charge begins with an approval, which the test's own history holds."""

    operation = pgtrigger.Update


class Charge(models.Model):
    """What one test is billed at, fixed when it was first approved."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    test = models.OneToOneField(LabTest, models.PROTECT, related_name="+")
    project = models.ForeignKey(Project, models.PROTECT, related_name="+", db_index=False)
    sample = models.ForeignKey(Sample, models.PROTECT, related_name="+", db_index=False)
    kind = models.CharField(max_length=80)  # a `Kind.key`
    created_at = models.DateTimeField("first approved", default=timezone.now)
    amount = models.DecimalField(max_digits=_DIGITS, decimal_places=MOST_PLACES, null=True)  # null: it has no price
    currency = models.CharField(max_length=3, blank=True)
    status = models.CharField(max_length=10, choices=ChargeStatus, default=ChargeStatus.OPEN)
    reference = models.CharField("invoice reference", max_length=LONGEST_REFERENCE, blank=True)
    invoiced_at = models.DateTimeField("marked as invoiced", null=True)
    note = models.TextField(blank=True)  # why it is settled
    exemption = models.CharField("not billable, as", max_length=10, choices=Exemption, blank=True)  # see `BilledTest`

    class Meta:
        indexes = (
            models.Index(fields=["created_at", "id"], name="charge_created"),
            models.Index(fields=["project", "created_at"], name="charge_project"),
            models.Index(fields=["status", "created_at"], name="charge_status"),
            models.Index(fields=["created_at"], name="charge_owed", condition=OWED),
            models.Index(fields=["created_at"], name="charge_unpriced", condition=UNPRICED),
            models.Index(fields=["created_at"], name="charge_flagged", condition=FLAGGED),
            models.Index(fields=["reference", "created_at"], name="charge_reference"),
        )
        constraints = (
            models.CheckConstraint(condition=Q(amount__gte=0), name="charge_not_negative"),
            models.CheckConstraint(
                condition=~Q(status=ChargeStatus.INVOICED) | Q(amount__isnull=False, reference__gt=""),
                name="charge_invoiced_whole",
            ),
        )
        triggers = (_TrackedChanges(skip=(), secret=(), under=""),)

    def __str__(self) -> str:
        return f"for {KINDS[split_key(self.kind)[0]].label} on {self.sample.lab_number}"

    @property
    def exact_amount(self) -> Decimal | None:
        return None if self.amount is None else in_places(self.amount, self.currency)

    @property
    def amount_text(self) -> str:
        return "" if self.amount is None else money_text(self.amount, self.currency)

    @property
    def flagged(self) -> bool:
        return self.status == ChargeStatus.INVOICED and bool(self.exemption)

    @property
    def standing(self) -> str:
        """Where it stands, in a few words."""
        if self.flagged:
            return "Voided after invoicing" if self.exemption == Exemption.VOID else "Quality control, but invoiced"
        if self.status == ChargeStatus.OPEN and self.amount is None:
            return "No price"
        return self.get_status_display()


class BilledTest(LabTest):
    """Holds the trigger that keeps `Charge.exemption`, so that totals need not read the tests."""

    class Meta:
        proxy = True
        triggers = (
            pgtrigger.Trigger(
                name="exempts_charge",
                when=pgtrigger.After,
                operation=pgtrigger.UpdateOf("status", "control"),
                condition=pgtrigger.Condition(
                    "((OLD.status = 'void') <> (NEW.status = 'void') OR OLD.control <> NEW.control)"
                ),
                func="""
                    UPDATE billing_charge SET exemption =
                        CASE WHEN NEW.status = 'void' THEN 'void' WHEN NEW.control <> '' THEN 'control' ELSE '' END
                    WHERE test_id = NEW.id;
                    RETURN NULL;
                """,
            ),
        )
