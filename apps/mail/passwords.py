"""The mail server's password is stored under the installation's secret key, which no backup holds."""

from base64 import urlsafe_b64encode

from cryptography.fernet import Fernet, InvalidToken
from django.utils.crypto import salted_hmac


def seal(password: str) -> str:
    return _cipher().encrypt(password.encode()).decode() if password else ""


def unseal(sealed: str) -> str | None:
    """Return None if it was sealed under another key."""
    try:
        return _cipher().decrypt(sealed).decode() if sealed else ""
    except InvalidToken:
        return None


def _cipher() -> Fernet:
    return Fernet(urlsafe_b64encode(salted_hmac("apps.mail", "password", algorithm="sha256").digest()))
