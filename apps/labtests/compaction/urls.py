"""Routes of the compaction log and of failures."""

from django.urls import path

from . import views

urlpatterns = [
    path("projects/<uuid:pk>/compaction/", views.log, name="project-compaction"),
    path("failures/", views.failures, name="open-failures"),
    path("tests/<uuid:pk>/link/", views.link, name="test-link"),
]
