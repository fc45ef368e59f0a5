"""Bearer tokens."""

from typing import Any

from drf_spectacular.extensions import OpenApiAuthenticationExtension
from rest_framework.authentication import TokenAuthentication
from rest_framework.exceptions import AuthenticationFailed

from apps.core.time_zones import activate_zone, stored_zone
from apps.domain.measures.words import day_text

from .models import Token, User
from .services import token_digest


class BearerAuthentication(TokenAuthentication):
    keyword = "Bearer"

    def authenticate_credentials(self, key: str) -> tuple[User, Token]:
        tokens = Token.objects.select_related("user").annotate(zone=stored_zone())
        token = tokens.filter(digest=token_digest(key), user__is_active=True).first()
        if not token:
            raise AuthenticationFailed("This token is not valid.")
        activate_zone(token.zone)
        if token.expired:
            raise AuthenticationFailed(
                f"This token expired on {day_text(token.expires_on)}. Make a new one on your account page."
            )
        return token.user, token


class BearerScheme(OpenApiAuthenticationExtension):  # type: ignore[no-untyped-call, unused-ignore]
    target_class = BearerAuthentication
    name = "bearer"

    def get_security_definition(self, auto_schema: Any) -> dict[str, str]:
        return {"type": "http", "scheme": "bearer"}
