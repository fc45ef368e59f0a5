"""Django's EMAIL_BACKEND: what a library sends goes into the outbox too."""

from collections.abc import Sequence
from email.utils import parseaddr

from django.core.mail import EmailMessage
from django.core.mail.backends.base import BaseEmailBackend
from django.db import transaction

from .services import send_mail


class OutboxBackend(BaseEmailBackend):
    """Takes plain text. It cannot tell whether a body holds a one-time link, so every one counts as secret."""

    @transaction.atomic
    def send_messages(self, email_messages: Sequence[EmailMessage]) -> int:
        for message in email_messages:
            if message.attachments:
                raise ValueError("Give an attachment to apps.mail.services.send_mail.")
            for name, address in map(parseaddr, message.recipients()):
                send_mail(to=address, name=name, subject=str(message.subject), body=str(message.body), secret=True)
        return len(email_messages)
