"""The routes of the client, project and location pages."""

from django.urls import path

from . import views

urlpatterns = [
    path("clients/", views.clients, name="clients"),
    path("clients/new/", views.edit_client, name="client-new"),
    path("clients/<uuid:pk>/", views.edit_client, name="client-edit"),
    path("users/<int:pk>/projects/", views.choose_projects, name="user-projects"),
    path("projects/", views.projects, name="projects"),
    path("projects/new/", views.edit_project, name="project-new"),
    path("projects/<uuid:pk>/edit/", views.edit_project, name="project-edit"),
    path("projects/<uuid:project_pk>/locations/new/", views.edit_location, name="location-new"),
    path("projects/<uuid:project_pk>/locations/<uuid:pk>/", views.edit_location, name="location-edit"),
]
