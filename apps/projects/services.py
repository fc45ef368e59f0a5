"""Writing clients, projects and locations. Each service takes a new or a stored record."""

from collections.abc import Iterable
from typing import Any

from django.db import transaction

from apps.accounts.access import ENGINEERS, MANAGERS, STAFF, require_role
from apps.accounts.models import User
from apps.core.errors import InvalidError
from apps.core.history import attributed
from apps.core.services import save_checked

from .models import Client, Location, Project


@attributed
def save_client(client: Client, *, actor: User, **fields: Any) -> Client:
    require_role(actor, ENGINEERS, "change clients")
    return save_checked(client, **fields)


@transaction.atomic
@attributed
def save_client_with_users(client: Client, *, actor: User, users: Iterable[User], **fields: Any) -> Client:
    """Save a client and say who may see its results, which is a manager's call."""
    require_role(actor, MANAGERS, "give access to a client's results")
    save_client(client, actor=actor, **fields).users.set(users)
    return client


@attributed
def save_project(project: Project, *, actor: User, **fields: Any) -> Project:
    require_role(actor, ENGINEERS, "change projects")
    return save_checked(project, **fields)


@attributed
def save_location(location: Location, *, actor: User, **fields: Any) -> Location:
    require_role(actor, STAFF, "change locations")
    keep_project(location, fields)
    return save_checked(location, **fields)


def keep_project(record: Any, fields: dict[str, Any]) -> None:
    """Refuse to move a stored record to another project, whose client would then see it."""
    if not record._state.adding and fields.get("project", record.project) != record.project:
        raise InvalidError.at("project", "A record cannot move to another project.")
