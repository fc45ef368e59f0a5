"""The outbox, and the mail server that a manager has set up."""

from django.db import models
from django.utils import timezone

from apps.core.history import tracked
from apps.core.models import OneRow, Record

LONGEST_NAME = 100
LONGEST_SUBJECT = 250


class Security(models.TextChoices):
    STARTTLS = "starttls", "STARTTLS"
    TLS = "tls", "TLS"
    NONE = "none", "Not encrypted"


class MailSettings(OneRow):
    """The one row that the mail page saves. The environment overrides it."""

    host = models.CharField("mail server", max_length=253, blank=True)
    port = models.PositiveIntegerField(null=True, blank=True)
    security = models.CharField("encryption", max_length=10, choices=Security, default=Security.STARTTLS)
    username = models.CharField("user name", max_length=254, blank=True)
    password = models.TextField(blank=True, editable=False)  # as `passwords.seal` returns it
    from_address = models.EmailField("sender's address", blank=True)
    from_name = models.CharField("sender's name", max_length=LONGEST_NAME, blank=True)
    site_address = models.CharField("GeoLab's address", max_length=200, blank=True)

    class Meta:
        verbose_name = verbose_name_plural = "mail settings"
        triggers = (tracked(secret=["password"]),)

    def __str__(self) -> str:
        return self.host or "with no server"


class Mail(Record):
    """One message to one person, so that a refusal of one address touches no other."""

    class Status(models.TextChoices):
        WAITING = "waiting"
        SENT = "sent"
        FAILED = "failed"
        CANCELLED = "cancelled"
        KEPT = "kept", "Kept in the demo"

    address = models.EmailField()
    name = models.CharField(max_length=LONGEST_NAME, blank=True)
    subject = models.CharField(max_length=LONGEST_SUBJECT)
    body = models.TextField(blank=True)
    secret = models.BooleanField(default=False)  # the body holds a one-time link, and is wiped once the wait is over
    file = models.CharField(max_length=100, blank=True)  # an attachment's name in the file store
    file_name = models.CharField(max_length=100, blank=True)
    trial = models.BooleanField(default=False)  # from the test button, so tried only once
    status = models.CharField(max_length=10, choices=Status, default=Status.WAITING)
    answer = models.TextField(blank=True)  # how the last attempt ended
    # How often the server was handed the whole text without saying whether it took it.
    unanswered = models.PositiveSmallIntegerField(default=0)
    queued_at = models.DateTimeField(default=timezone.now)
    next_attempt_at = models.DateTimeField(default=timezone.now)
    sent_at = models.DateTimeField(null=True, blank=True)

    class Meta:
        indexes = (
            models.Index(fields=["next_attempt_at"], name="mail_waiting", condition=models.Q(status="waiting")),
            models.Index(fields=["status", "created_at"], name="mail_status_created"),
            models.Index(fields=["created_at"], name="mail_trials", condition=models.Q(trial=True)),
        )

    def __str__(self) -> str:
        return f"{self.subject}, to {self.address}"

    @property
    def recipient(self) -> str:
        return f"{self.name} <{self.address}>" if self.name else self.address

    @property
    def is_leaving(self) -> bool:
        return self.status == Mail.Status.WAITING and not self.answer

    @property
    def is_delayed(self) -> bool:
        return self.status == Mail.Status.WAITING and bool(self.answer)

    @property
    def may_have_arrived(self) -> bool:
        return self.status in (Mail.Status.SENT, Mail.Status.KEPT) or self.unanswered > 0

    @property
    def can_be_sent_again(self) -> bool:
        return self.status == Mail.Status.FAILED and not (self.secret or self.trial)
