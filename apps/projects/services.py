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
from .selectors import projects_on_offer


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


@transaction.atomic
@attributed
def choose_projects(user: User, *, actor: User, all_projects: bool, projects: Iterable[Project] = ()) -> None:
    """Let a client's user see all that client's projects, later ones too, or only `projects`, which may be none."""
    require_role(actor, MANAGERS, "give access to a client's results")
    user = User.objects.select_for_update(no_key=True).get(pk=user.pk)  # two managers' choices must not mingle
    if not user.is_client:
        raise InvalidError.at("all_projects", f"{user} is on the staff, who see every project.")
    chosen = set(projects)
    if all_projects and chosen:
        raise InvalidError.at("all_projects", "Some projects are ticked. Choose “Only” those, or untick them.")
    if foreign := chosen - set(projects_on_offer(user)):
        codes = ", ".join(sorted(project.code for project in foreign))
        raise InvalidError.at("projects", f"{user} is not a user of the client of {codes}.")
    user.all_projects = all_projects
    user.save(update_fields=["all_projects"])
    user.chosen_projects.set(chosen)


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
