"""Reports, and the revision of each test that they print."""

import pgtrigger
from django.db import models

from apps.accounts.models import User
from apps.core.history import append_only, tracked
from apps.core.jobs import Job
from apps.domain.measures.words import day_text
from apps.labtests.models import LabTest, Revision
from apps.projects.models import Project
from apps.samples.models import Sample

MOST_TESTS_IN_SMALL_JOB = 20
LONGEST_WITHDRAWAL = 500
PASSING_RETEST = "Passing retest"  # the name of a `Correction` to whether a failure is cleared
NOT_CLEARED = "none"  # its value where a report says so


class Template(models.TextChoices):
    TESTS = "tests", "Test report"
    CLASSIFICATION = "classification", "Classification sheet"
    SUMMARY = "summary", "Summary of results"
    FIELD_DENSITY = "field_density", "Field density report"
    FULL = "full", "Full report"


class Report(Job):
    number = models.CharField(max_length=20, unique=True)
    project = models.ForeignKey(Project, models.PROTECT, related_name="reports")
    template = models.CharField(max_length=20, choices=Template)
    sample = models.ForeignKey(Sample, models.PROTECT, null=True, blank=True, related_name="reports")
    date_from = models.DateField(null=True, blank=True)
    date_to = models.DateField(null=True, blank=True)
    draft = models.BooleanField()
    # On a preview, the report that it would replace once issued.
    replaces = models.ForeignKey("self", models.PROTECT, null=True, blank=True, related_name="replacements")
    file = models.CharField(max_length=100, blank=True)  # its name in the file store
    pdf = models.BinaryField(default=b"")  # the file itself, in reports from before there was a store
    sha256 = models.CharField(max_length=64, blank=True, db_index=True)
    warnings = models.JSONField(default=list, blank=True)
    preview = models.ForeignKey("self", models.PROTECT, null=True, blank=True, related_name="issues")
    omissions = models.JSONField(default=list, db_default=[], blank=True)  # what it says that it leaves out
    # Whether an optional note prints, by its key, where that was chosen. With null, every one prints.
    chosen_notes = models.JSONField(null=True, blank=True)
    weighings = models.BooleanField(default=False, db_default=False)  # raw readings follow each certificate
    uncertainty = models.BooleanField(default=False, db_default=False)  # ± U stands beside the main results
    # What a draft keeps for its issue: the notes that it has, and a digest of each part of what it printed.
    notes = models.JSONField(default=list, db_default=[], blank=True)
    digests = models.JSONField(default=dict, db_default={}, blank=True)

    # Annotated by `selectors.visible_reports`.
    stale: bool
    replaced: bool
    withdrawn: bool
    # Set by `finding.described`.
    title: str
    subject: str

    class Meta:
        indexes = (
            models.Index(fields=["created_at"], name="report_created"),
            models.Index(fields=["project", "created_at"], name="report_project_created"),
        )
        constraints = (
            models.UniqueConstraint(fields=["preview"], condition=~models.Q(status="failed"), name="issued_once"),
        )
        triggers = (
            pgtrigger.Protect(
                name="issued_is_frozen",
                operation=pgtrigger.Update | pgtrigger.Delete,
                condition=pgtrigger.Q(old__status="done", old__draft=False),
            ),
        )

    def __str__(self) -> str:
        return self.number

    runner = "apps.reports.building.build"

    @property
    def printed(self) -> "models.QuerySet[Entry]":
        """The entries of the tests that it reports on."""
        return self.entries.filter(supporting=False)

    @property
    def has_certificates(self) -> bool:
        return self.template in (Template.TESTS, Template.FULL)

    @property
    def can_state_uncertainty(self) -> bool:
        return self.has_certificates or self.template == Template.FIELD_DENSITY

    def certifies(self, *, in_place: bool) -> bool:
        """Whether a test gets a certificate. In a full report, the field density tests have their table instead."""
        in_table = self.template == Template.FULL and in_place and not self.weighings
        return self.has_certificates and not in_table

    @property
    def is_approved(self) -> bool:
        return not self.entries.filter(revision=None).exists()

    @property
    def is_large(self) -> bool:
        return self.printed.count() > MOST_TESTS_IN_SMALL_JOB

    @property
    def state(self) -> str:
        """Its word in the register."""
        if self.status != Job.Status.DONE:
            return self.status
        if self.draft:
            return "draft"
        if self.withdrawn:
            return "withdrawn"
        if self.replaced:
            return "replaced"
        return "stale" if self.stale else "issued"


class Entry(models.Model):
    """One test in a report. Without a revision, it is the unapproved work that is printed."""

    report = models.ForeignKey(Report, models.PROTECT, related_name="entries")
    test = models.ForeignKey(LabTest, models.PROTECT, related_name="+")
    revision = models.ForeignKey(Revision, models.PROTECT, null=True, blank=True, related_name="+")
    # It has no page of its own. Another test's certificate shows its results, as a Proctor's shows the limits.
    supporting = models.BooleanField(default=False, db_default=False)

    class Meta:
        ordering = ("pk",)
        triggers = (pgtrigger.Protect(name="append_only", operation=pgtrigger.Update | pgtrigger.Delete),)

    def __str__(self) -> str:
        return f"{self.test} in {self.report}"


class Withdrawal(models.Model):
    """The laboratory takes back an issued report. It is a row of its own, because the report's never changes."""

    report = models.OneToOneField(Report, models.PROTECT, related_name="withdrawal")
    reason = models.TextField(max_length=LONGEST_WITHDRAWAL)  # the client reads it
    withdrawn_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    created_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        triggers = (tracked(), *append_only())

    def __str__(self) -> str:
        return f"of {self.report}"


class Correction(models.Model):
    """A particular of a sample, or without one of the project, that is no longer as an issued report prints it."""

    report = models.ForeignKey(Report, models.PROTECT, related_name="corrections", db_index=False)
    sample = models.ForeignKey(Sample, models.PROTECT, null=True, blank=True, related_name="+")
    name = models.CharField(max_length=20)
    printed = models.TextField(blank=True)
    now = models.TextField(blank=True)

    class Meta:
        ordering = ("pk",)
        constraints = (
            models.UniqueConstraint(fields=["report", "sample", "name"], name="corrected_once"),
            models.UniqueConstraint(
                fields=["report", "name"], condition=models.Q(sample=None), name="project_corrected_once"
            ),
        )

    def __str__(self) -> str:
        subject = self.sample or "the project"
        if self.name == PASSING_RETEST and self.now in ("", NOT_CLEARED):
            return f"The failure on {subject} is open again"
        if self.name == PASSING_RETEST:
            return f"The failure on {subject} has since been cleared by {self.now}"
        return f'{self.name} of {subject}, from "{self.printed}" to "{self.now}"'


class AssessorPack(Job):
    """One PDF of a period's budgets, control charts and proficiency rounds, with the software's verification."""

    date_from = models.DateField()
    date_to = models.DateField()
    file = models.CharField(max_length=100, blank=True)  # its name in the file store
    warnings = models.JSONField(default=list, blank=True)

    runner = "apps.reports.assessor.building.build"

    class Meta:
        indexes = (models.Index(fields=["created_at"], name="assessor_pack_created"),)

    def __str__(self) -> str:
        return f"Quality record, {self.period}"

    @property
    def period(self) -> str:
        return f"{day_text(self.date_from)} to {day_text(self.date_to)}"

    @property
    def is_large(self) -> bool:
        return True
