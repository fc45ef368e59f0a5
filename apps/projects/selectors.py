"""Reading projects as a user may see them."""

from django.db.models import QuerySet

from apps.accounts.models import User

from .models import Client, Location, Project, Specification

MOST_MATERIALS = 100


def visible_clients(user: User) -> QuerySet[Client]:
    return Client.objects.filter(users=user) if user.is_client else Client.objects.all()


def visible_projects(user: User) -> QuerySet[Project]:
    projects = Project.objects.select_related("client")
    return projects.filter(client__users=user) if user.is_client else projects


def visible_locations(user: User) -> QuerySet[Location]:
    return Location.objects.filter(project__client__users=user) if user.is_client else Location.objects.all()


def visible_specifications(user: User) -> QuerySet[Specification]:
    return Specification.objects.filter(project__client__users=user) if user.is_client else Specification.objects.all()


def materials_of(project: Project) -> list[str]:
    """Return the materials that the project has a specification for."""
    return list(project.specifications.filter(withdrawn=False).order_by("material").values_list("material", flat=True))


def known_materials(project: Project) -> list[str]:
    """Return the materials to offer as one is typed: the specified ones, then the others that its samples name."""
    named = project.samples.exclude(material="").order_by("material").values_list("material", flat=True).distinct()
    return list(dict.fromkeys([*materials_of(project), *named[:MOST_MATERIALS]]))
