"""Which roles may do what. A view that states no rule is open to nobody."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from django.contrib.auth.views import redirect_to_login
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest
from rest_framework.permissions import SAFE_METHODS, BasePermission

from apps.core.errors import ForbiddenError

from .models import User

MANAGERS = frozenset({"manager"})
ENGINEERS = MANAGERS | {"engineer"}
STAFF = ENGINEERS | {"technician"}
CLIENTS = frozenset({"client"})
EVERYONE = STAFF | CLIENTS
PUBLIC = EVERYONE | {"anonymous"}

View = Callable[..., Any]


def require_role(actor: User, roles: frozenset[str], action: str) -> None:
    if actor.role not in roles:
        raise ForbiddenError(f"The {actor.role} role may not {action}.")


def user_of(request: Any) -> User:
    """Return the user of a request that `allow` or `HasRole` let through."""
    user: User = request.user
    return user


def allow(roles: frozenset[str]) -> Callable[[View], View]:
    """Open a page to `roles`."""

    def decorate(view: View) -> View:
        @wraps(view)
        def guarded(request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
            role = getattr(request.user, "role", "anonymous")
            if role in roles:
                return view(request, *args, **kwargs)
            if role == "anonymous":
                return redirect_to_login(request.get_full_path())
            raise PermissionDenied(f"The {role} role may not open this page.")

        guarded.roles = roles  # type: ignore[attr-defined]
        return guarded

    return decorate


class HasRole(BasePermission):
    """Holds an API view to its `read_roles` and `write_roles`. A read-only token may POST where `stores_nothing`."""

    message = "Your role may not do this."

    def has_permission(self, request: Any, view: Any) -> bool:
        reads = request.method in SAFE_METHODS
        if getattr(request.auth, "read_only", False) and not (reads or getattr(view, "stores_nothing", False)):
            self.message = "This token is read-only."
            return False
        roles = getattr(view, "read_roles" if reads else "write_roles", ())
        return getattr(request.user, "role", "anonymous") in roles
