"""Setting up the mail server, and trying it."""

import re
from typing import Any

from django.core.exceptions import ValidationError
from django.core.validators import validate_ipv6_address
from django.db import transaction

from apps.accounts.access import MANAGERS, require_role
from apps.accounts.models import User
from apps.core.errors import ConflictError, InvalidError
from apps.core.history.origin import attributed
from apps.core.services import save_checked
from apps.mail.message import is_address
from apps.mail.models import Mail, MailSettings
from apps.mail.passwords import seal
from apps.mail.selectors import can_send, site_address, waiting_mail
from apps.mail.services import finish, send_mail, try_now
from apps.notices.letters import letter

_NAME = r"[\w-]{1,63}(\.[\w-]{1,63})*\.?"
_HOST = re.compile(_NAME, re.ASCII)
_SITE = re.compile(rf"https?://({_NAME}|\[[0-9a-fA-F:]+\])(:\d{{1,5}})?", re.ASCII)


@attributed
@transaction.atomic
def save_mail_settings(*, actor: User, new_password: str = "", **fields: Any) -> MailSettings:
    """A blank `new_password` keeps the saved one, but only for the same user at the same server."""
    require_role(actor, MANAGERS, "set up mail")
    stored, saved = MailSettings.current(), MailSettings.current()
    for name, value in fields.items():
        setattr(saved, name, value)
    saved.site_address = saved.site_address.rstrip("/")
    if not (new_password.isascii() and saved.username.isascii()):
        raise InvalidError.at("new_password", "A mail server's user name and password can have no accented letters.")
    if new_password and not saved.username:
        raise InvalidError.at("username", "A password needs a user name.")
    if not (saved.host and saved.username):
        saved.password = ""
    elif new_password:
        saved.password = seal(new_password)
    elif not stored.password or _account(saved) != _account(stored):
        raise InvalidError.at("new_password", "Type the password. A saved one is never sent by another way.")
    _check(saved)
    save_checked(saved)
    try_now()
    return saved


def _account(saved: MailSettings) -> tuple[object, ...]:
    return saved.host, saved.port, saved.security, saved.username


def _check(saved: MailSettings) -> None:
    if saved.host and not _is_host(saved.host):
        raise InvalidError.at("host", "Give only the server's name, such as smtp.example.org.")
    if saved.port is not None and not 1 <= saved.port <= 65535:
        raise InvalidError.at("port", "A port is a number from 1 to 65535.")
    if saved.host and not is_address(saved.from_address):
        raise InvalidError.at("from_address", "Give the address that mail comes from, such as lab@example.org.")
    if saved.site_address and not _SITE.fullmatch(saved.site_address):
        raise InvalidError.at("site_address", "Give an address such as https://lab.example.org, with nothing after it.")


def _is_host(text: str) -> bool:
    try:
        validate_ipv6_address(text)
    except ValidationError:
        return bool(_HOST.fullmatch(text))
    return True


@transaction.atomic
def send_trial(*, actor: User, to: str) -> Mail:
    """It goes the way of any other mail, so it tries the worker too. At most one waits."""
    require_role(actor, MANAGERS, "send a test mail")
    if not can_send():
        raise ConflictError("Save a mail server first.")
    finish(waiting_mail().filter(trial=True), status=Mail.Status.CANCELLED, answer="A later test took its place.")
    site = site_address()
    links = f"Links in mail will start with {site}" if site else "GeoLab's address is not set, so mail has no links."
    body = letter(f"{actor} sent this from GeoLab to try the mail server. It works.", links)
    return send_mail(to=to.strip(), subject="A test from GeoLab", body=body, trial=True)
