"""Name a mistyped setting, before it becomes a traceback or is passed over."""

import logging
import os
import re
import sys
from collections.abc import Callable
from ipaddress import ip_network
from zoneinfo import ZoneInfo

from apps.accounts.sign_in.issuers import is_issuer
from geolab.launch import LaunchError


def _is_time_zone(name: str) -> bool:
    try:
        ZoneInfo(name)
    except (LookupError, OSError, ValueError):
        return False
    return True


def _are_networks(text: str) -> bool:
    try:
        for part in filter(None, map(str.strip, text.split(","))):
            ip_network(part, strict=False)
    except ValueError:
        return False
    return True


_FORMS: dict[str, tuple[Callable[[str], object], str]] = {
    "GEOLAB_URL": (re.compile(r"https?://\w|https?://\[").match, "an address such as https://lab.example.org"),
    "REDIS_URL": (re.compile(r"[\w+]+://").match, "an address such as redis://host:6379/0"),
    "GEOLAB_TRUSTED_PROXIES": (
        _are_networks,
        "addresses or networks with commas between, such as 10.0.0.5,10.1.0.0/16",
    ),
    "GEOLAB_OIDC_ISSUER": (is_issuer, "an address that starts with https://, such as https://id.example.org"),
    "GEOLAB_TIME_ZONE": (_is_time_zone, "the name of a time zone, such as Asia/Kolkata"),
    "GEOLAB_WEB_PROCESSES": (lambda text: text.strip().isdecimal(), "a whole number"),
    "GEOLAB_API_RATE": (lambda text: text.strip().isdecimal(), "a whole number of requests a minute"),
    "GEOLAB_BACKUP_AT": (re.compile(r"off|([01]?[0-9]|2[0-3]):[0-5][0-9]").fullmatch, "a time such as 02:00, or off"),
    "GEOLAB_BACKUP_KEEP": (re.compile(r"[1-9][0-9]*").fullmatch, "a number of backups, 1 or more"),
    "GEOLAB_UPLOAD_IDLE_SECONDS": (lambda text: text.strip().isdecimal() and int(text), "a whole number above zero"),
    "GEOLAB_SMTP_PORT": (lambda text: text.strip().isdecimal() and 0 < int(text) < 2**16, "a number from 1 to 65535"),
    "GEOLAB_SMTP_SECURITY": (lambda text: text in ("starttls", "tls", "none"), "starttls, tls or none"),
    "GEOLAB_LOG_LEVEL": (lambda text: text in logging.getLevelNamesMapping(), "DEBUG, INFO, WARNING or ERROR"),
}
# The pages work without these, and an upgrade must not stop a server that has been running so.
_ONLY_WARNED_OF = ("GEOLAB_URL", "REDIS_URL")


def check_settings() -> None:
    """A blank setting counts as unset. No message repeats a value, as an address may hold a password."""
    for name, (fits, form) in _FORMS.items():
        if (value := os.environ.get(name)) and not fits(value):
            if name not in _ONLY_WARNED_OF:
                raise LaunchError(f"{name} must be {form}.")
            print(f"Warning: {name} will not work. It must be {form}.", file=sys.stderr)
    if os.environ.get("GEOLAB_OIDC_ISSUER"):
        for name in ("GEOLAB_OIDC_CLIENT_ID", "GEOLAB_OIDC_CLIENT_SECRET"):
            if not os.environ.get(name):
                raise LaunchError(f"{name} must be set along with GEOLAB_OIDC_ISSUER.")
