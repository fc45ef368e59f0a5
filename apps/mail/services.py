"""Putting mail in the outbox. Nothing here speaks to a server, so nothing here waits for one."""

from django.conf import settings
from django.db.models import Case, F, QuerySet, TextField, Value, When
from django.utils import timezone

from apps.core.errors import ConflictError, InvalidError
from apps.core.text import require_storable

from .message import is_address, one_line
from .models import LONGEST_NAME, LONGEST_SUBJECT, Mail
from .selectors import waiting_mail
from .waking import wake_sender


def send_mail(
    *,
    to: str,
    subject: str,
    body: str,
    secret: bool = False,
    name: str = "",
    file: str = "",
    file_name: str = "",
    trial: bool = False,
) -> Mail:
    """Queue a mail to one address. It goes once the transaction commits, and never from the demo.

    A `secret` body is shown only in the demo's outbox, and is wiped once it is sent or given up.
    `file` is the name of a PDF in the file store, which is attached as `file_name`.
    """
    if not is_address(to):
        raise InvalidError.at("to", f"“{one_line(to)[:80]}” is not a mail address.")
    require_storable(body, "body")
    mail = Mail.objects.create(
        address=to,
        name=one_line(name)[:LONGEST_NAME],
        subject=one_line(subject)[:LONGEST_SUBJECT],
        body=body,
        secret=secret,
        file=file,
        file_name=one_line(file_name),
        trial=trial,
        status=Mail.Status.KEPT if settings.GEOLAB_DEMO else Mail.Status.WAITING,
    )
    wake_sender()
    return mail


def send_again(mail: Mail) -> None:
    """Put a mail that failed back in the queue."""
    now = timezone.now()
    failed = Mail.objects.filter(pk=mail.pk, status=Mail.Status.FAILED)
    again = {"status": Mail.Status.WAITING, "answer": "", "queued_at": now, "next_attempt_at": now}
    if not (mail.can_be_sent_again and failed.update(**again, unanswered=min(mail.unanswered, 1))):
        raise ConflictError("Only a mail that failed can be sent again, and never a test or a one-time link.")
    wake_sender()


def try_now() -> None:
    """Cut short the wait of all that is delayed."""
    waiting_mail().update(next_attempt_at=timezone.now())
    wake_sender()


def finish(mails: QuerySet[Mail], *, status: Mail.Status, answer: str) -> None:
    """End the wait of `mails`, and wipe the secret ones."""
    mails.update(
        status=status,
        answer=answer,
        sent_at=timezone.now() if status == Mail.Status.SENT else None,
        body=Case(When(secret=True, then=Value("")), default=F("body"), output_field=TextField()),
    )
