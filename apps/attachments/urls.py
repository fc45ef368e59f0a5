"""Routes of attached files."""

from django.urls import path

from . import views

urlpatterns = [
    path("projects/<uuid:pk>/files/", views.of_project, name="project-files"),
    path("samples/<uuid:pk>/attach/", views.add, {"page": "sample"}, name="sample-attach"),
    path("tests/<uuid:pk>/attach/", views.add, {"page": "test"}, name="test-attach"),
    path("attachments/<uuid:pk>/", views.file, name="attachment"),
    path("attachments/<uuid:pk>/small/", views.file, {"small": True}, name="attachment-small"),
    path("attachments/<uuid:pk>/edit/", views.change, name="attachment-edit"),
    path("attachments/<uuid:pk>/remove/", views.remove, name="attachment-remove"),
]
