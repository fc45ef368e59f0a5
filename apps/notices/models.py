"""Who gets a project's reports, what each was sent, and the notices that staff have chosen."""

from datetime import datetime, timedelta

from django.db import models

from apps.accounts.models import User
from apps.core.history import tracked
from apps.core.models import Record
from apps.labtests.models import LabTest
from apps.mail.models import Mail
from apps.projects.models import Project
from apps.reports.models import Report

LINK_LASTS = timedelta(days=365)


class SendAs(models.TextChoices):
    ATTACHMENT = "attachment", "An attachment"
    LINK = "link", "A link"


class Distribution(Record):
    project = models.OneToOneField(Project, models.PROTECT, related_name="distribution")
    recipients = models.JSONField(default=list, blank=True)  # each a `reports.recipients.Recipient`
    send_as = models.CharField(max_length=10, choices=SendAs, default=SendAs.ATTACHMENT)
    on_issue = models.BooleanField("send each report when it is issued", default=True)

    class Meta:
        verbose_name = "distribution list"
        triggers = (tracked(under="project"),)

    def __str__(self) -> str:
        return f"of {self.project.code}"


class Delivery(Record):
    """One mail about an issued report."""

    class Purpose(models.TextChoices):
        REPORT = "report", "The report"
        REPLACED = "replaced", "Notice that it is replaced"
        WITHDRAWN = "withdrawn", "Notice that it is withdrawn"

    report = models.ForeignKey(Report, models.PROTECT, related_name="deliveries")
    mail = models.OneToOneField(Mail, models.PROTECT, related_name="delivery")
    purpose = models.CharField(max_length=10, choices=Purpose, default=Purpose.REPORT)
    send_as = models.CharField(max_length=10, choices=SendAs, blank=True)  # blank on a notice
    link = models.CharField(max_length=50, null=True, unique=True)  # the secret part of its link
    sent_by = models.ForeignKey(User, models.PROTECT, related_name="+", db_index=False)

    def __str__(self) -> str:
        return f"{self.report} to {self.mail.address}"

    @property
    def link_ends_at(self) -> datetime:
        return self.mail.queued_at + LINK_LASTS


class Subscription(Record):
    """The notices that one of the staff has chosen. Nobody gets any until they choose."""

    user = models.OneToOneField(User, models.CASCADE, related_name="subscription")
    returned = models.BooleanField("a test is returned to me", default=False)
    failed_field_test = models.BooleanField("a field test fails", default=False)
    digest = models.BooleanField("a daily digest of what is due", default=False)
    last_digest_at = models.DateTimeField(null=True, editable=False)

    class Meta:
        triggers = (tracked(skip=["last_digest_at"], under="user"),)

    def __str__(self) -> str:
        return f"of {self.user}"


class ToldFailure(models.Model):
    """A failed field test whose notice has gone out."""

    test = models.OneToOneField(LabTest, models.CASCADE, primary_key=True, related_name="+")

    def __str__(self) -> str:
        return str(self.test)
