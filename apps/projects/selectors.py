"""Reading projects as a user may see them."""

from django.db.models import Q, QuerySet

from apps.accounts.models import User

from .models import Client, Location, Project, Specification

MOST_MATERIALS = 100


def shared_with(user: User, project: str = "project") -> Q:
    """Match the records of the projects that a client's user may see. `project` is the path to it, or "" for itself.

    A chosen project counts only while it belongs to one of the user's clients.
    """
    path = f"{project}__" if project else ""
    of_their_clients = Q(**{f"{path}client__users": user})
    return of_their_clients if user.all_projects else of_their_clients & Q(**{f"{path}chosen_for": user})


def projects_on_offer(user: User) -> QuerySet[Project]:
    """Return the projects from which a manager may choose for a client's user."""
    return Project.objects.filter(client__users=user).select_related("client").order_by("client__name", "code")


def visible_clients(user: User) -> QuerySet[Client]:
    return Client.objects.filter(users=user) if user.is_client else Client.objects.all()


def visible_projects(user: User) -> QuerySet[Project]:
    projects = Project.objects.select_related("client")
    return projects.filter(shared_with(user, "")) if user.is_client else projects


def visible_locations(user: User) -> QuerySet[Location]:
    return Location.objects.filter(shared_with(user)) if user.is_client else Location.objects.all()


def visible_specifications(user: User) -> QuerySet[Specification]:
    return Specification.objects.filter(shared_with(user)) if user.is_client else Specification.objects.all()


def materials_of(project: Project) -> list[str]:
    """Return the materials that the project has a specification for."""
    return list(project.specifications.filter(withdrawn=False).order_by("material").values_list("material", flat=True))


def known_materials(project: Project) -> list[str]:
    """Return the materials to offer as one is typed: the specified ones, then the others that its samples name."""
    named = project.samples.exclude(material="").order_by("material").values_list("material", flat=True).distinct()
    return list(dict.fromkeys([*materials_of(project), *named[:MOST_MATERIALS]]))
