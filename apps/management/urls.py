"""The routes of the manager's page and its lists."""

from django.urls import path

from . import views

urlpatterns = [
    path("", views.overview, name="manage"),
]
