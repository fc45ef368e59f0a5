"""Imports of lists, and the column matches that users have corrected."""

from django.db import models

from apps.domain.registry import KINDS
from apps.labtests.models import LabTest
from apps.projects.models import Project

from ..models import FileImport

_MOST_BYTES_IN_SMALL_JOB = 20_000


class Holds(models.TextChoices):
    SAMPLES = "samples"
    TINS = "tins"
    TESTS = "tests"


class TableImport(FileImport):
    """A list of samples, tins or tests."""

    holds = models.CharField(max_length=10, choices=Holds)
    kind = models.CharField(max_length=40, blank=True)
    project = models.ForeignKey(Project, models.PROTECT, null=True, blank=True, related_name="+")
    corrections = models.JSONField(default=dict, blank=True)  # columns, units and answers, as in `Options`
    columns = models.JSONField(default=list, blank=True)
    questions = models.JSONField(default=list, blank=True)
    rows = models.JSONField(default=list, blank=True)  # the first of the records, and what becomes of each

    class Meta:
        indexes = (models.Index(fields=["created_at"], name="table_import_created"),)

    runner = "apps.exchange.tables.lists.run_import"

    @property
    def is_large(self) -> bool:
        return self.size_bytes > _MOST_BYTES_IN_SMALL_JOB

    @property
    def subject(self) -> str:
        """What its columns are matched to: samples, tins, or a kind of test."""
        return self.kind or self.holds

    @property
    def units(self) -> str:
        return self.project.units if self.project else "mg_m3"

    @property
    def label(self) -> str:
        return f"{KINDS[self.kind].label} readings" if self.kind else self.get_holds_display()

    @property
    def obstacles(self) -> list[str]:
        errors = [finding["message"] for finding in self.findings if finding["level"] == "error"]
        return [question["message"] for question in self.questions if not question["answer"]] + errors


class ColumnMatch(models.Model):
    subject = models.CharField(max_length=40)
    heading = models.TextField()
    field = models.CharField(max_length=100, blank=True)  # blank when the column is left out
    unit = models.CharField(max_length=20, blank=True)

    class Meta:
        constraints = (models.UniqueConstraint(fields=["subject", "heading"], name="heading_matched_once"),)

    def __str__(self) -> str:
        return self.heading


class LoadedTest(models.Model):
    """What a list gave a test, so that the list adds nothing again even after the test has been edited."""

    test = models.OneToOneField(LabTest, models.PROTECT, primary_key=True, related_name="+")
    digest = models.CharField(max_length=64)

    def __str__(self) -> str:
        return self.digest
