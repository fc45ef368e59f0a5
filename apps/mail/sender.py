"""Emptying the outbox. One thread in the whole laboratory does so at a time, and it holds no row while it waits."""

import logging
from datetime import timedelta

from django.db import connection
from django.db.models import DateTimeField, F, QuerySet, Value
from django.db.models.functions import Greatest, Least
from django.utils import timezone

from apps.core.errors import FileStoreError
from apps.core.jobs.queue import for_ever

from .message import message_of
from .models import Mail
from .selectors import mail_server, waiting_mail
from .services import finish
from .smtp import Answer, ServerError, Session, connected, in_words
from .waking import woken

logger = logging.getLogger(__name__)
LOOK_EVERY = timedelta(seconds=10)  # for what is due again, and for a wake-up that was lost
SHORTEST_WAIT, LONGEST_WAIT = timedelta(seconds=10), timedelta(minutes=5)
GIVE_UP_AFTER = timedelta(days=5)
MOST_UNANSWERED = 3
SENDER_LOCK = 0x6E01AE  # geolab.launch has the three before it


def send_for_ever() -> None:
    def send_once_woken() -> None:
        woken.wait(LOOK_EVERY.total_seconds())
        woken.clear()
        send_due()

    woken.set()
    for_ever(send_once_woken, timedelta(seconds=0.1), "send mail")


def send_due() -> None:
    """Try each mail that is due, unless another worker is doing so. With none due it takes one query."""
    if not (_due().exists() and _advisory("pg_try_advisory_lock")):
        return
    try:
        while _due().exists():
            with connected(mail_server()) as session:
                _send_until_broken(session)
    except ServerError as error:
        logger.warning("Mail waits: %s", error)
        _delay(_due(), str(error))
    finally:
        _advisory("pg_advisory_unlock")


def _due() -> QuerySet[Mail]:
    return waiting_mail().filter(next_attempt_at__lte=timezone.now())


def _advisory(function: str) -> bool:
    with connection.cursor() as cursor:
        cursor.execute(f"SELECT {function}(%s)", [SENDER_LOCK])
        return bool(cursor.fetchone()[0])


def _send_until_broken(session: Session) -> None:
    """Somebody is watching for a test or a one-time link, so those go first."""
    while mail := _due().order_by("-trial", "-secret", "next_attempt_at").first():
        row = waiting_mail().filter(pk=mail.pk)
        try:
            _send(mail, session)
        except FileStoreError as error:
            _delay(row, str(error))
        except OSError as error:
            _delay(row, in_words(error, session.server))
            return


def _send(mail: Mail, session: Session) -> None:
    row = Mail.objects.filter(pk=mail.pk)
    waiting = row.filter(status=Mail.Status.WAITING)
    if mail.unanswered >= MOST_UNANSWERED:
        why = f"The server was handed it {mail.unanswered} times and never confirmed it. It may have arrived."
        finish(waiting, status=Mail.Status.FAILED, answer=why)
        return
    message = message_of(mail, session.server)
    if not (answer := session.offer(mail.address)).accepts:
        _refuse(waiting, answer, "this address")
        return
    if not waiting.update(unanswered=F("unanswered") + 1):
        return  # it has just been cancelled
    if (answer := session.hand_over(message)).accepts:
        finish(row, status=Mail.Status.SENT, answer=f"{session.server} took it: {answer}")
    else:
        row.update(unanswered=F("unanswered") - 1)
        _refuse(waiting, answer, "the message")


def _refuse(mails: QuerySet[Mail], answer: Answer, what: str) -> None:
    if answer.is_final:
        finish(mails, status=Mail.Status.FAILED, answer=f"The server refused {what}: {answer}")
    else:
        _delay(mails, f"The server put off {what}: {answer}")


def _delay(mails: QuerySet[Mail], why: str) -> None:
    """Each waits as long again as it has waited so far, within bounds."""
    now = timezone.now()
    finish(mails.filter(trial=True), status=Mail.Status.FAILED, answer=why)
    too_old = mails.filter(queued_at__lt=now - GIVE_UP_AFTER)
    finish(too_old, status=Mail.Status.FAILED, answer=f"Given up after {GIVE_UP_AFTER.days} days. {why}")
    moment = Value(now, DateTimeField())
    wait = Least(Greatest(moment - F("queued_at"), Value(SHORTEST_WAIT)), Value(LONGEST_WAIT))
    mails.update(answer=why, next_attempt_at=moment + wait)
