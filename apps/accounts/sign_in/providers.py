"""Single sign-on: which provider is trusted, and whom its word admits."""

import hashlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from allauth.socialaccount.models import SocialAccount
from django.conf import settings
from django.db import transaction
from django.urls import reverse

from apps.accounts.access import MANAGERS, require_role
from apps.accounts.models import SignInSettings, User
from apps.accounts.selectors import users_at
from apps.accounts.services import end_sessions, remove_signature
from apps.core.errors import ConflictError, ForbiddenError, InvalidError
from apps.core.history import acting, attributed
from apps.core.services import save_checked
from apps.core.text import is_storable
from apps.mail.passwords import seal, unseal
from apps.mail.selectors import site_address

_UNNAMED = "single sign-on"
# Microsoft Entra ID has a claim of its own for a verified address.
_VERIFIED_CLAIMS = ("email_verified", "xms_edov")


@dataclass(frozen=True)
class Provider:
    name: str
    issuer: str
    client_id: str
    client_secret: str | None = field(repr=False)  # None if it was stored under another secret key

    @property
    def key(self) -> str:
        """What identities are filed under. Another issuer may use the same subject for another person."""
        return hashlib.sha256(self.issuer.rstrip("/").encode()).hexdigest()[:32]


@dataclass(frozen=True)
class Admission:
    user: User
    lost_signature: bool = False


def is_set_by_environment() -> bool:
    return bool(settings.GEOLAB_OIDC_ISSUER)


def current_provider() -> Provider | None:
    if is_set_by_environment():
        client = (settings.GEOLAB_OIDC_CLIENT_ID, settings.GEOLAB_OIDC_CLIENT_SECRET)
        return Provider(settings.GEOLAB_OIDC_NAME or _UNNAMED, settings.GEOLAB_OIDC_ISSUER, *client)
    stored = SignInSettings.current()
    if not stored.issuer:
        return None
    return Provider(stored.provider_name or _UNNAMED, stored.issuer, stored.client_id, unseal(stored.client_secret))


def callback_address() -> str:
    """Return where the provider sends people back to, or "" while GeoLab's own address is not configured."""
    site = site_address()
    return site + reverse("single-sign-on-callback") if site else ""


@transaction.atomic
@attributed
def save_provider(*, actor: User, provider_name: str, issuer: str, client_id: str, new_secret: str) -> None:
    """A blank issuer turns single sign-on off. A blank secret keeps the stored one, but never for another issuer."""
    require_role(actor, MANAGERS, "set up single sign-on")
    if is_set_by_environment():
        raise ConflictError("Single sign-on is set in the server's environment.")
    stored, _ = SignInSettings.objects.select_for_update().get_or_create(pk=1)
    if not issuer:
        save_checked(stored, provider_name="", issuer="", client_id="", client_secret="")
        return
    secret = seal(new_secret) or (stored.client_secret if issuer == stored.issuer else "")
    if not client_id:
        raise InvalidError.at("client_id", "Give the client ID that the provider made for GeoLab.")
    if not secret:
        raise InvalidError.at("new_secret", "Give the secret that this provider made for GeoLab.")
    save_checked(stored, provider_name=provider_name, issuer=issuer, client_id=client_id, client_secret=secret)


@transaction.atomic
def admit(provider: Provider, *, subject: str, claims: Sequence[Mapping[str, Any]]) -> Admission:
    """Return whom the provider's `subject` stands for. Nobody is ever made.

    The first time, a verified address finds their account. From then on the subject does, so that a newcomer who is
    given a leaver's address does not get the leaver's account.
    """
    identities = SocialAccount.objects.filter(provider=provider.key)
    if known := identities.filter(uid=subject).select_related("user").first():
        if not known.user.is_active:
            raise ForbiddenError("Your account may no longer sign in. Ask the laboratory's manager.")
        return Admission(known.user)

    address = _verified_address(claims)
    found = list(users_at(address).select_for_update(no_key=True))
    if not found:
        raise ForbiddenError(f"No account here may sign in as {address}. Ask the laboratory's manager to add you.")
    if len(found) > 1:
        raise ForbiddenError(f"Several accounts have the address {address}. Ask a manager to give each its own.")
    [user] = found
    identity, _ = identities.get_or_create(provider=provider.key, user=user, defaults={"uid": subject})
    if identity.uid != subject:
        raise ForbiddenError(f"The account of {address} is tied to another identity. A manager can untie it.")
    admission = Admission(user, lost_signature=user.is_signatory)
    with acting(user, why="First single sign-on"):
        remove_signature(user)
    return admission


def _verified_address(claims: Sequence[Mapping[str, Any]]) -> str:
    for each in claims:
        address = each.get("email")
        verified = any(each.get(name) in (True, "true") for name in _VERIFIED_CLAIMS)
        if verified and address and isinstance(address, str) and is_storable(address):
            return address
    raise ForbiddenError("The provider has not verified your e-mail address, so it cannot sign you in here.")


@transaction.atomic
def untie(user: User, *, actor: User) -> None:
    """Forget their identity at the provider, so that their next single sign-on goes by their address again."""
    require_role(actor, MANAGERS, "change users")
    SocialAccount.objects.filter(user=user).delete()
    with acting(actor, why="Single sign-on untied"):
        end_sessions(user)
