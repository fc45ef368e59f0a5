"""Keeping the outbox small. The register's record of who was sent each report stays for good."""

from datetime import timedelta

from django.utils import timezone

from apps.mail.models import Mail

KEPT_FOR = timedelta(days=90)
PRUNE_EVERY = timedelta(days=1)


def prune_outbox() -> None:
    """A failed mail about a report keeps its text, as it can still be sent again."""
    ended = (Mail.Status.SENT, Mail.Status.CANCELLED, Mail.Status.FAILED)
    old = Mail.objects.filter(status__in=ended, queued_at__lt=timezone.now() - KEPT_FOR)
    old.filter(delivery=None).only("pk").delete()
    old.exclude(status=Mail.Status.FAILED).exclude(body="").update(body="")
