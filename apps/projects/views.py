"""Listing and editing clients, projects and locations."""

from typing import Any
from uuid import UUID

from django.db.models import Count
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse

from apps.accounts.access import ENGINEERS, EVERYONE, MANAGERS, STAFF, allow, user_of
from apps.accounts.models import Role, User
from apps.core.pages import ask_why, form_page, page_of, posted, searched

from . import services
from .forms import ChosenProjectsForm, ClientForm, LocationForm, NewProjectForm, ProjectForm
from .models import Client, Location, Project
from .selectors import visible_clients, visible_projects


@allow(STAFF)
def clients(request: HttpRequest) -> HttpResponse:
    found = searched(request, visible_clients(user_of(request)), "name", "contact").prefetch_related("users")
    found = found.annotate(project_count=Count("projects")).order_by("name")
    return render(request, "records/clients.html", {"page": page_of(request, found)})


@allow(ENGINEERS)
def edit_client(request: HttpRequest, pk: UUID | None = None) -> HttpResponse:
    user, back = user_of(request), reverse("clients")
    client = get_object_or_404(visible_clients(user), pk=pk) if pk else Client()
    form = ClientForm(posted(request), instance=client)
    if user.role not in MANAGERS:
        del form.fields["users"]

    def save(**fields: Any) -> str:
        (services.save_client_with_users if "users" in fields else services.save_client)(client, actor=user, **fields)
        return back

    return form_page(request, form, save, title=f"Edit {client}" if pk else "New client", back=back)


@allow(MANAGERS)
def choose_projects(request: HttpRequest, pk: int) -> HttpResponse:
    user, back = get_object_or_404(User, pk=pk, role=Role.CLIENT), reverse("users")
    form = ChosenProjectsForm(posted(request), user)
    ask_why(form, user)

    def save(**fields: Any) -> str:
        services.choose_projects(user, actor=user_of(request), **fields)
        return back

    if names := ", ".join(user.clients.order_by("name").values_list("name", flat=True)):
        note = f"A user of {names}. The choice holds at once, in pages, files, exports and the API."
    else:
        note = "They see nothing until you tick them on their client's page. Its projects are then listed here."
    return form_page(request, form, save, title=f"Projects that {user} sees", back=back, note=note)


@allow(EVERYONE)
def projects(request: HttpRequest) -> HttpResponse:
    found = searched(request, visible_projects(user_of(request)), "code", "name", "site", "client__name")
    return render(request, "records/projects.html", {"page": page_of(request, found.order_by("-created_at"))})


@allow(ENGINEERS)
def edit_project(request: HttpRequest, pk: UUID | None = None) -> HttpResponse:
    user = user_of(request)
    project = get_object_or_404(visible_projects(user), pk=pk) if pk else Project()
    address = reverse("project", args=[project.pk])

    def save(**fields: Any) -> str:
        services.save_project(project, actor=user, **fields)
        return address

    return form_page(
        request,
        (ProjectForm if pk else NewProjectForm)(posted(request), instance=project),
        save,
        title=f"Edit {project}" if pk else "New project",
        back=address if pk else reverse("projects"),
        note="New tests start with this standard. Sheets and reports use these units.",
    )


@allow(STAFF)
def edit_location(request: HttpRequest, project_pk: UUID, pk: UUID | None = None) -> HttpResponse:
    user, back = user_of(request), reverse("project-samples", args=[project_pk])
    project = get_object_or_404(visible_projects(user), pk=project_pk)
    location = get_object_or_404(project.locations, pk=pk) if pk else Location(project=project)

    def save(**fields: Any) -> str:
        services.save_location(location, actor=user, **fields)
        return back

    title = f"Edit {location}" if pk else f"New location in {project.code}"
    return form_page(request, LocationForm(posted(request), instance=location), save, title=title, back=back)
