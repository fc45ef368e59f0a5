"""The routes that only clients have. `routing` names those that they share with the staff."""

from django.urls import path

from . import views

urlpatterns = [
    path("projects/<uuid:pk>/overview/", views.overview, name="project-overview"),
    path("certificates.zip", views.archive, name="certificates-zip"),
    path("letterhead.png", views.logo, name="letterhead-logo"),
]
