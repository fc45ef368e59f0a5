"""A test's approved revisions and its history. Neither is ever rewritten."""

from typing import Any, Self

from django.contrib.postgres.functions import TransactionNow
from django.db import models

from apps.accounts.models import User
from apps.core.history import append_only
from apps.core.history.origin import current_via
from apps.domain.registry import KINDS

from .content import Content
from .lab_test import LabTest


class Revision(Content):
    test = models.ForeignKey(LabTest, models.PROTECT, related_name="revisions")
    number = models.PositiveIntegerField()

    class Meta:
        constraints = (models.UniqueConstraint(fields=["test", "number"], name="revision_number_in_test"),)
        indexes = (models.Index(fields=["test"], name="revision_superseding", condition=models.Q(number__gt=1)),)
        triggers = append_only("frozen")

    def __str__(self) -> str:
        return f"Revision {self.number}"

    @classmethod
    def from_db(cls, *row: Any, **options: Any) -> Self:
        """A revision is never rewritten, so readings of an earlier version are brought up each time they are read."""
        revision = super().from_db(*row, **options)
        if any(kind.upgrades for kind in KINDS.values()) and "readings" in vars(revision):
            revision.upgrade_readings(revision.test.declaration)
        return revision


class Change(models.Model):
    """One entry of a test's history. `before` and `after` hold only the changed values, by path."""

    test = models.ForeignKey(LabTest, models.PROTECT, related_name="changes")
    created_at = models.DateTimeField(auto_now_add=True)
    who = models.ForeignKey(User, models.PROTECT, null=True, related_name="+", db_index=False)
    via = models.TextField(blank=True, default=current_via, db_default="")
    action = models.CharField(max_length=20)
    why = models.TextField(blank=True)
    before = models.JSONField()
    after = models.JSONField()
    # The first autosave of the sitting that this one belongs to.
    continues = models.ForeignKey("self", models.PROTECT, null=True, related_name="continuations")
    # Tells the `Trace` trigger that a service has recorded this transaction's change.
    transaction_began = models.DateTimeField(null=True, db_default=TransactionNow())

    class Meta:
        indexes = (
            models.Index(fields=["created_at"], name="change_created", condition=models.Q(continues=None)),
            models.Index(fields=["who", "created_at"], name="change_who_created"),
            models.Index(
                fields=["test", "created_at"], name="change_submitted", condition=models.Q(action="submitted")
            ),
        )
        triggers = append_only()

    def __str__(self) -> str:
        return f"{self.action} by {self.who}"
