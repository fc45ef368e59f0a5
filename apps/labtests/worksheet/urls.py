"""The worksheet's routes."""

from django.urls import path

from . import views

urlpatterns = [
    path("tests/<uuid:pk>/", views.worksheet, name="test"),
    path("tests/<uuid:pk>/entries/", views.Entries.as_view(), name="test-entries"),
    path("worksheet/session/", views.Session.as_view(), name="worksheet-session"),
]
