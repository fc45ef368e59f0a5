"""A person, their phone and their mailbox."""

import base64
import re
import time

import requests
from cryptography.hazmat.primitives.hashes import SHA1
from cryptography.hazmat.primitives.twofactor.totp import TOTP
from django.test import Client

from apps.accounts.services import create_user
from apps.accounts.sign_in import factors
from apps.mail.models import Mail

PASSWORD, NEW_PASSWORD = "moist brown loam", "stiff grey clay"
KEY = "GEZDGNBVGY3TQOJQGEZDGNBVGY3TQOJQ"
SITE = "https://lab.example.org"


def person(username="bench", role="technician", password=PASSWORD, **fields):
    fields = {"email": f"{username}@example.org"} | fields
    return create_user(username=username, role=role, password=password, actor=None, **fields)


def set_up_mail(settings, site=SITE):
    """No worker runs, so mail stays in the outbox."""
    settings.GEOLAB_URL, settings.GEOLAB_SMTP_HOST, settings.GEOLAB_MAIL_FROM = site, "127.0.0.1", "lab@example.org"


def mailed_link():
    return re.search(r"\S+/sign-in/link/\S+", Mail.objects.latest("created_at").body)[0]


def code_of(key=KEY, periods_on=0):
    """What an authenticator app shows, worked out by another library than the one that checks it."""
    phone = TOTP(base64.b32decode(key.replace(" ", "")), 6, SHA1(), 30)
    return phone.generate(int(time.time()) + 30 * periods_on).decode()


def give_factor(user):
    """Return the recovery codes."""
    return factors.set_up(user, secret=KEY, first_code="")


def browser_of(user):
    browser = Client()
    user.refresh_from_db()
    browser.force_login(user)
    return browser


def sign_in(browser, username="bench", password=PASSWORD, **more):
    return browser.post("/sign-in/", {"username": username, "password": password, **more})


def use_link(browser, link, password=NEW_PASSWORD):
    """Return the answer to the new password, or None if the link is refused."""
    opened = browser.get(link.removeprefix(SITE))
    if opened.status_code != 302:
        assert "no longer works" in opened.text
        return None
    return browser.post(opened.url, {"password1": password, "password2": password})


def who(browser):
    return browser.get("/api/v1/me/").json().get("username")


def register_with(issuer, site):
    """Return the entries of the single sign-on page, as the provider gives them out."""
    wanted = {"redirect_uris": [f"{site}/sign-in/sso/callback/"], "token_endpoint_auth_method": "client_secret_basic"}
    made = requests.post(f"{issuer}/oauth2/clients", json=wanted, timeout=10).json()
    return {
        "provider_name": "Acme",
        "issuer": issuer,
        "client_id": made["client_id"],
        "new_secret": made["client_secret"],
    }


def employ(issuer, subject, **claims):
    claims = {"email": "bench@example.org", "email_verified": True} | claims
    requests.put(f"{issuer}/users/{subject}", json=claims, timeout=10).raise_for_status()
