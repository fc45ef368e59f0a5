"""The precision figures that a manager enters, the budgets that approval freezes, and the laboratory's choice."""

from django.db import models

from apps.core.history import append_only, tracked
from apps.core.models import Versioned
from apps.domain.measures.standards import STANDARD_NAMES
from apps.labtests.models import LabTest

from .records import LabTestBudget

LIMIT_IN_DEVIATIONS = 2.8  # 1.96 × √2: two results differ by more than this one time in twenty


class PrecisionFigure(Versioned):
    """A method's scatter, which budgets use until the laboratory has enough duplicates."""

    class Basis(models.TextChoices):
        DEVIATION = "deviation", "The standard deviation of one result"
        LIMIT = "limit", "The limit for two results (d2s)"

    kind = models.CharField("test", max_length=80, help_text="A kind's name, or a defined test's key.")
    result = models.CharField(max_length=80, help_text="A result's name, or passing.*.passing_pct for every sieve.")
    standard = models.CharField(max_length=8, choices=STANDARD_NAMES, blank=True, help_text="Blank for any.")
    figure = models.FloatField(help_text="In the result's stored unit or, if `relative`, in percent of the result.")
    relative = models.BooleanField("in percent of the result", default=False)
    basis = models.CharField(max_length=10, choices=Basis, default=Basis.DEVIATION)
    source = models.CharField(max_length=200, help_text="Where the figure comes from. Each budget quotes this.")
    published = models.BooleanField("a published figure", default=False)
    includes_sampling = models.BooleanField(default=False)

    class Meta:
        constraints = (models.UniqueConstraint(fields=["kind", "result", "standard"], name="one_figure_for_a_result"),)
        triggers = (tracked(),)

    def __str__(self) -> str:
        return f"Precision of {self.kind}: {self.result}"

    @property
    def deviation(self) -> float:
        """The standard deviation of one result, in its unit or, if `relative`, as a fraction of it."""
        deviation = self.figure / LIMIT_IN_DEVIATIONS if self.basis == self.Basis.LIMIT else self.figure
        return deviation / 100 if self.relative else deviation


class FrozenBudget(models.Model):
    """A test's budget as it was at an approval.

    It goes by the time of that approval, because a change of specification makes further revisions that differ only
    in their verdict, and those share it.
    """

    test = models.ForeignKey(LabTest, models.PROTECT, related_name="frozen_budgets", db_index=False)
    approved_at = models.DateTimeField(db_index=True)
    # The test's `kind_key` and its method's designation, by which the assessor's PDF picks its budgets.
    kind = models.CharField(max_length=80)
    method = models.TextField(blank=True)
    budget = models.JSONField()  # as `LabTestBudget.stored` gives it
    problem = models.TextField(blank=True)  # why it is empty, if it is

    class Meta:
        constraints = (models.UniqueConstraint(fields=["test", "approved_at"], name="one_budget_for_an_approval"),)
        triggers = append_only("frozen")

    def __str__(self) -> str:
        return f"Budget of {self.test}"

    def read(self) -> LabTestBudget:
        return LabTestBudget.from_stored(self.budget, self.problem)


class UncertaintySettings(models.Model):
    """The one row that holds the laboratory's choice."""

    on_certificates = models.BooleanField("new reports state the uncertainty", default=False)

    class Meta:
        verbose_name = verbose_name_plural = "uncertainty settings"
        triggers = (tracked(),)

    def __str__(self) -> str:
        return "Uncertainty settings"

    @classmethod
    def current(cls) -> "UncertaintySettings":
        return cls.objects.filter(pk=1).first() or cls(pk=1)
