"""Fitting allauth's OpenID Connect client to GeoLab. It is imported only when someone uses single sign-on."""

import logging
from typing import Any, NoReturn

from allauth.account.utils import get_next_redirect_url
from allauth.core.exceptions import ImmediateHttpResponse
from allauth.core.internal import ratelimit
from allauth.socialaccount.adapter import DefaultSocialAccountAdapter
from allauth.socialaccount.models import SocialApp, SocialLogin
from allauth.socialaccount.providers.base.constants import AuthError, AuthProcess
from allauth.socialaccount.providers.oauth2.views import OAuth2CallbackView
from allauth.socialaccount.providers.openid_connect.provider import OpenIDConnectProvider
from allauth.socialaccount.providers.openid_connect.views import OpenIDConnectOAuth2Adapter
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from requests import RequestException

from apps.core.errors import ForbiddenError, RefusalError, UnavailableError

from .link_pages import SIGNATURE_REMOVED
from .providers import Provider, admit, callback_address, current_provider
from .steps import begin_sign_in

# allauth takes a provider's answers as they come, so one of the wrong shape raises the latter three.
_PROVIDER_FAULTS = (RequestException, LookupError, ValueError, AttributeError)


class _Endpoints(OpenIDConnectOAuth2Adapter):
    @property
    def basic_auth(self) -> bool:
        """A provider that lists no way to be given the secret takes HTTP Basic, by OpenID Connect Discovery."""
        return "token_endpoint_auth_methods_supported" not in self.openid_config or super().basic_auth

    def get_callback_url(self, request: HttpRequest, app: SocialApp) -> str:
        return callback_address()


class _Client(OpenIDConnectProvider):
    oauth2_adapter_class = _Endpoints

    def __init__(self, request: HttpRequest) -> None:
        provider = current_provider()
        if not (provider and callback_address()):
            raise ForbiddenError("Single sign-on is not set up. It needs a provider, and GeoLab's own address.")
        if provider.client_secret is None:
            raise UnavailableError("Single sign-on is off until a manager enters its client secret again.")
        self.trusted: Provider = provider
        app = SocialApp(
            provider=self.id,
            provider_id=provider.key,
            name=provider.name,
            client_id=provider.client_id,
            secret=provider.client_secret,
            settings={"server_url": provider.issuer.rstrip("/"), "oauth_pkce_enabled": True},
        )
        super().__init__(request, app=app)


class ProviderAdapter(DefaultSocialAccountAdapter):
    def get_provider(self, request: HttpRequest, provider: str, client_id: str | None = None) -> _Client:
        return _Client(request)

    def pre_social_login(self, request: HttpRequest, sociallogin: SocialLogin) -> NoReturn:
        """Take over from allauth here, before it could sign anyone up."""
        subject, answers = sociallogin.account.uid, sociallogin.account.extra_data
        if str(answers["id_token"]["sub"]) != subject:
            raise ValueError("The ID token and the user's details name different people.")
        admitted = admit(sociallogin.provider.trusted, subject=subject, claims=list(answers.values()))
        response = begin_sign_in(request, admitted.user, then=sociallogin.get_redirect_url(request))
        if admitted.lost_signature:
            messages.warning(request, SIGNATURE_REMOVED)
        raise ImmediateHttpResponse(response)

    def on_authentication_error(
        self, request: HttpRequest, provider: _Client, error: str = "", exception: Exception | None = None, **_: Any
    ) -> NoReturn:
        if exception:
            raise _unusable(exception)
        if error == AuthError.CANCELLED:
            raise ForbiddenError("The provider did not sign you in.")
        raise ForbiddenError("That single sign-on was not finished, or was begun in another browser. Try again.")


def leave_for_provider(request: HttpRequest) -> HttpResponse:
    client = _Client(request)
    if not ratelimit.consume(request, app="allauth.account", action="login", limit_get=True):
        raise UnavailableError("Too many single sign-ons were begun from this network. Try again in a minute.")
    try:
        response: HttpResponse = client.redirect(request, AuthProcess.LOGIN, get_next_redirect_url(request))
    except _PROVIDER_FAULTS as fault:
        raise _unusable(fault) from fault
    return response


def return_from_provider(request: HttpRequest) -> HttpResponse:
    view = OAuth2CallbackView.adapter_view(_Client(request).get_oauth2_adapter(request))
    try:
        response: HttpResponse = view(request)
    except _PROVIDER_FAULTS as fault:
        raise _unusable(fault) from fault
    return response


def _unusable(fault: Exception) -> RefusalError:
    logging.getLogger(__name__).warning("Single sign-on failed: %r", fault)
    return UnavailableError(
        "The provider cannot be reached, or refused GeoLab's client ID or secret. The server's log has the cause."
    )
