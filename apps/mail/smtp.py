"""Speaking to the mail server, and saying in plain words what it answered."""

import smtplib
import socket
import ssl
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass

from django.core.mail.backends.smtp import EmailBackend

from .message import is_address, one_line, wire_address
from .models import Security
from .selectors import Server

TIMEOUT_SECONDS = 15
# A server may scan a message before it answers. Giving up meanwhile would send it twice.
MESSAGE_TIMEOUT_SECONDS = 120
LONGEST_ANSWER = 400


class ServerError(Exception):
    """No mail at all can go just now."""


@dataclass(frozen=True)
class Answer:
    code: int
    text: bytes | str

    def __str__(self) -> str:
        text = self.text.decode(errors="replace") if isinstance(self.text, bytes) else self.text
        return f"“{self.code} {one_line(text)[:LONGEST_ANSWER]}”"

    @property
    def accepts(self) -> bool:
        return 200 <= self.code < 300

    @property
    def is_final(self) -> bool:
        return self.code >= 500


@dataclass(frozen=True)
class Session:
    """An open connection. Its steps raise OSError if it breaks."""

    server: Server
    smtp: smtplib.SMTP

    def offer(self, address: str) -> Answer:
        """Start a mail, and return whether the server takes its recipient."""
        self._wait_at_most(TIMEOUT_SECONDS)
        self.smtp.ehlo_or_helo_if_needed()
        self.smtp.rset()
        sender = Answer(*self.smtp.mail(wire_address(self.server.from_address)))
        if not sender.accepts:
            raise ServerError(f"{self.server} takes no mail from {self.server.from_address}: {sender}")
        return Answer(*self.smtp.rcpt(wire_address(address)))

    def hand_over(self, message: bytes) -> Answer:
        self._wait_at_most(MESSAGE_TIMEOUT_SECONDS)
        try:
            return Answer(*self.smtp.data(message))
        except smtplib.SMTPDataError as refusal:
            return Answer(refusal.smtp_code, refusal.smtp_error)

    def _wait_at_most(self, seconds: float) -> None:
        if self.smtp.sock:
            self.smtp.sock.settimeout(seconds)


@contextmanager
def connected(server: Server | None) -> Iterator[Session]:
    if not server:
        raise ServerError("No mail server is set up.")
    if not is_address(server.from_address):
        raise ServerError("GEOLAB_MAIL_FROM must give the sender's address, such as lab@example.org.")
    if server.password is None:
        raise ServerError(
            "The mail server's password was saved under another secret key. A manager must type it again."
        )
    backend = EmailBackend(
        host=server.host,
        port=server.port,
        username=server.username,
        password=server.password,
        use_tls=server.security == Security.STARTTLS,
        use_ssl=server.security == Security.TLS,
        timeout=TIMEOUT_SECONDS,
    )
    try:
        yield _opened(backend, server)
    finally:
        if backend.connection and backend.connection.sock:
            backend.connection.sock.settimeout(TIMEOUT_SECONDS)
        with suppress(OSError):
            backend.close()


def _opened(backend: EmailBackend, server: Server) -> Session:
    try:
        backend.open()
    except OSError as error:
        raise ServerError(in_words(error, server)) from error
    except UnicodeError as error:  # its own message would quote the password
        raise ServerError(
            "The server's name, the user name or the password has a character that SMTP lacks."
        ) from error
    assert backend.connection
    return Session(server, backend.connection)


def in_words(error: OSError, server: Server) -> str:
    if isinstance(error, smtplib.SMTPAuthenticationError):
        return f"{server} refused the user name or password: {Answer(error.smtp_code, error.smtp_error)}"
    if isinstance(error, smtplib.SMTPResponseException):
        return f"{server} answered {Answer(error.smtp_code, error.smtp_error)}"
    if isinstance(error, socket.gaierror):
        return f"No computer named {server.host} was found."
    if isinstance(error, ConnectionRefusedError):
        return f"{server} refused the connection. The server is down, or the port is wrong."
    if isinstance(error, ssl.SSLCertVerificationError):
        return f"The certificate of {server} is not trusted: {error.verify_message}."
    if isinstance(error, ssl.SSLError):
        return f"{server} did not start TLS ({error.reason}). Check that the port and the encryption belong together."
    if isinstance(error, TimeoutError) or isinstance(error.__context__, TimeoutError):
        return f"{server} did not answer in time."
    if isinstance(error, smtplib.SMTPServerDisconnected):
        return f"{server} closed the connection."
    return f"{server} cannot be used: {one_line(error.strerror or str(error))}"
