"""Writing users and tokens."""

import hashlib
import secrets
from typing import Any

from apps.core.services import save_checked

from .access import MANAGERS, require_role
from .models import Token, User


def create_user(*, username: str, role: str, password: str | None, actor: User | None, **fields: Any) -> User:
    """Make a user. `actor` is None for the first manager and the demo."""
    if actor:
        require_role(actor, MANAGERS, "add users")
    user = User(username=username, role=role, **fields)
    user.set_password(password)
    return save_checked(user)


def token_digest(secret: str) -> str:
    return hashlib.sha256(secret.encode()).hexdigest()


def create_token(*, user: User, name: str) -> tuple[Token, str]:
    """Return a new token and its secret, which cannot be had again."""
    secret = f"geolab_{secrets.token_urlsafe(32)}"
    return save_checked(Token(user=user, name=name, digest=token_digest(secret))), secret
