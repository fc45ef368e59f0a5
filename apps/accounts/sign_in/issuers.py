"""What may stand as the address of an OpenID Connect provider. The `geolab` command asks before Django is set up."""

from urllib.parse import urlsplit

from django.core.exceptions import ValidationError

_THIS_COMPUTER = ("localhost", "127.0.0.1", "::1")


def is_issuer(address: str) -> bool:
    """Only TLS proves that an answer is the provider's, so plain HTTP will do on this computer alone."""
    try:
        parts = urlsplit(address)
    except ValueError:
        return False
    if not parts.hostname or parts.username or any(map(str.isspace, address)):
        return False
    return parts.scheme == "https" or (parts.scheme == "http" and parts.hostname in _THIS_COMPUTER)


def validate_issuer(address: str) -> None:
    if not is_issuer(address):
        raise ValidationError("Give an address that starts with https://, such as https://id.example.org.")
