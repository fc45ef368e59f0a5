"""Routes of a project's specifications."""

from django.urls import path

from . import views

urlpatterns = [
    path("projects/<uuid:pk>/specifications/", views.specifications, name="project-specifications"),
    path("projects/<uuid:pk>/specifications/rejudge/", views.rejudge, name="specification-rejudge"),
    path("projects/<uuid:project_pk>/specifications/new/", views.edit, name="specification-new"),
    path("projects/<uuid:project_pk>/specifications/<uuid:pk>/", views.edit, name="specification-edit"),
]
