"""A mail as it goes over the wire. Whatever a name or a subject holds, the reader sees it as text."""

import re
from base64 import b64encode
from email.charset import QP, Charset
from email.header import Header
from email.message import Message
from email.mime.application import MIMEApplication
from email.mime.multipart import MIMEMultipart
from email.mime.text import MIMEText
from email.policy import compat32
from email.utils import format_datetime, formataddr

from django.core.exceptions import ValidationError
from django.core.validators import validate_email
from django.utils import timezone

from apps.core.files import read_file

from .models import Mail
from .selectors import Server

LONGEST_ADDRESS = 254
_CONTROLS = re.compile("[\0-\x1f\x7f-\x9f\ud800-\udfff]")


def one_line(text: str) -> str:
    return " ".join(_CONTROLS.sub(" ", text).split())


def is_address(text: str) -> bool:
    """Whether it is one plain address, which any server can be given."""
    try:
        validate_email(text)
        wire = wire_address(text)
    except (ValidationError, UnicodeError):
        return False
    return wire.isascii() and len(wire) <= LONGEST_ADDRESS and '"' not in wire and "=?" not in wire


def wire_address(address: str) -> str:
    mailbox, _, domain = address.rpartition("@")
    return f"{mailbox}@{domain.encode('idna').decode()}"


def message_of(mail: Mail, server: Server) -> bytes:
    charset = Charset("utf-8")
    charset.body_encoding = QP  # any server takes it, however long the lines
    message: Message = MIMEText(mail.body, "plain", charset)  # type: ignore[arg-type]
    if mail.file:
        attachment = MIMEApplication(read_file(mail.file), "pdf")
        attachment.add_header("Content-Disposition", "attachment", filename=mail.file_name)
        message = MIMEMultipart(_subparts=[message, attachment])
    message["From"] = _mailbox(one_line(server.from_name), server.from_address)
    message["To"] = _mailbox(mail.name, mail.address)
    message["Subject"] = mail.subject if _is_plain(mail.subject) else Header(mail.subject, "utf-8").encode()
    message["Date"] = format_datetime(timezone.now())
    # The same at every attempt, so that a mailbox can drop a second copy.
    message["Message-ID"] = f"<{mail.pk.hex}@{wire_address(server.from_address).rpartition('@')[2]}>"
    message["Auto-Submitted"] = "auto-generated"
    return message.as_bytes(policy=compat32.clone(linesep="\r\n", max_line_length=0))


def _is_plain(text: str) -> bool:
    """A reader would decode "=?utf-8?…?=" that somebody typed, unless it is itself encoded."""
    return text.isascii() and "=?" not in text


def _mailbox(name: str, address: str) -> str:
    if _is_plain(name):
        return formataddr((name, wire_address(address)))
    return f"=?utf-8?b?{b64encode(name.encode()).decode()}?= <{wire_address(address)}>"
